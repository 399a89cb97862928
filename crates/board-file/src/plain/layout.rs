//! Decides how the data of a text is laid out, and hands it to the reader for that layout.

use queens_core::Shape;

use super::data::Data;
use super::first_line::FirstLine;
use super::heading::Heading;
use super::list::{self, Style};
use super::preamble::Preamble;
use super::{grid, numbers};
use crate::document::{Document, around, quoted};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::placement::stated::under_titles;
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::tokens;
use crate::syntax::header::{Naming, labelled};
use crate::syntax::kind::{Kind, resembles};
use crate::syntax::number::whole;
use crate::syntax::prose::lines;

/// So many lines at the end are searched for a size.
const MAX_FOOTERS: usize = 20;

/// Reads `body` as one run of data, with prose above and below it.
pub(super) fn read<'a>(
    document: Document<'a>,
    body: &'a str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let mut preamble = Preamble::new(document);
    let data = preamble.find_data(body)?.or_else(|| preamble.take_captioned_list());
    let (above, below) = around(body, data.as_ref().map_or(&body[body.len()..], |data| data.first));
    // In `n=1 row=0 col=4`, n numbers the entry.
    let footers =
        below.rsplit(['\n', '\r']).take(MAX_FOOTERS).filter(|line| labelled(line).is_none());
    let prose: Vec<_> = lines(above).chain(footers).collect();
    under_titles(document, &prose, options, |options| match data {
        None => {
            preamble.check_titles(options)?;
            Ok(vec![BoardReading::new(preamble.read_nothing(options)?, Form::Coordinates, 1)])
        }
        Some(data) => {
            let whole = || read_data(document, preamble.clone(), data.clone(), options);
            let read_below = &|heading, options: &ReadOptions| {
                preamble.clone().check_titles(options)?;
                let options = ReadOptions { header: Some(false), ..options.clone() };
                read(document, around(body, heading).1, &options)
            };
            // Below a header with names, or a damaged entry, what could be an entry is one.
            let is_entry = |heading: &Heading<'_>| {
                (heading.is_like_entry || options.pins)
                    && (preamble.titles().iter().any(|title| resembles(title, data.first))
                        || !matches!(
                            preamble.clone().header(&data, Kind::Numbers, options),
                            Ok(None)
                        ))
            };
            let may_be_heading = data.rows.are_lines() && options.header != Some(false);
            match may_be_heading
                .then(|| Heading::of(&data, options))
                .flatten()
                .filter(|it| !is_entry(it))
            {
                Some(heading) => {
                    FirstLine { document, data: &data, heading, options, read_below }.read(whole)
                }
                None => whole(),
            }
        }
    })
}

fn read_data<'a>(
    document: Document<'a>,
    mut preamble: Preamble<'a>,
    mut data: Data<'a>,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let kind = Kind::of(data.first);
    preamble.check_titles(options)?;
    let header = preamble.header(&data, kind, options)?;
    let named = header.as_ref().is_some_and(|header| header.naming != Naming::Absent);
    if data.second.is_none() && !named && matches!(kind, Kind::Numbers | Kind::Marks) {
        data = data.regroup(document, kind == Kind::Marks)?;
    }
    let indexed = header.is_some();
    let is_grid = match kind {
        _ if named => false,
        Kind::Numbers => numbers::are_a_grid(&data, indexed, options)?,
        kind => kind == Kind::Marks,
    };
    if is_grid {
        preamble.titles().last().map_or(Ok(()), |title| grid::check_title(document, title))?;
        return grid::read(document, data.padded, indexed, options);
    }
    let style = match (header, kind) {
        (Some(header), _) if header.places.len() > Shape::Cube.dimensions() => {
            Style::Matrix { width: header.places.len(), skip: 1 }
        }
        (Some(header), _) => Style::Headed(header),
        (None, Kind::Labelled) => Style::Labelled,
        (None, Kind::Squares) => Style::Squares,
        (None, _) => numbers::style(&data, options),
    };
    if let Some(title) = preamble.titles().iter().find(|title| resembles(title, data.first)) {
        let fault = tokens(title).find_map(|token| whole(token).err());
        let misfit = || format!("{} is unlike the entries below it; mend it", quoted(title));
        return Err(document.refuse(title, fault.unwrap_or_else(misfit)));
    }
    list::read(document, data.rows, data.first, style, options)
}
