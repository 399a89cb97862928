//! Decides how the data of a file is laid out, and hands it to the reader for that layout.

use queens_core::Queens;

use super::document::{Document, quoted};
use super::fields::tokens;
use super::header::Naming;
use super::kind::{Kind, resembles};
use super::list::{Form, List};
use super::number::whole;
use super::preamble::Preamble;
use super::{ReadOptions, Result, grid, placement};

/// Reads `body`, which is the document or the list of queens in it.
pub(super) fn read<'a>(
    document: Document<'a>,
    body: &'a str,
    options: &ReadOptions,
) -> Result<Queens> {
    let mut preamble = Preamble::new(document);
    let data = preamble.find_data(body)?;
    let options = &preamble.take_size(options)?;
    let Some(mut data) = data.or_else(|| preamble.take_captioned_list()) else {
        return preamble.read_nothing(options);
    };
    let kind = Kind::of(data.first);
    let header = preamble.header(&data, kind)?;
    let named = header.as_ref().is_some_and(|header| header.naming != Naming::Absent);
    if data.second.is_none() && !named && matches!(kind, Kind::Numbers | Kind::Marks) {
        data = data.regroup(document, kind == Kind::Marks)?;
    }
    let indexed = header.is_some();
    if !named && (kind == Kind::Marks || grid::is_matrix(&data.rows, indexed, options)?) {
        preamble.titles().last().map_or(Ok(()), |title| grid::check_title(document, title))?;
        return grid::read(document, data.padded, indexed, options);
    }
    let form = match (header, kind) {
        (Some(header), _) => Form::Headed(header),
        (None, Kind::Labelled) => Form::Labelled,
        (None, Kind::Squares) => Form::Squares,
        _ if data.second.is_none() && !data.is_one_cell(options) => Form::Flat,
        _ => Form::Plain,
    };
    if let Some(title) = preamble.titles().iter().find(|title| resembles(title, data.first)) {
        let fault = tokens(title).find_map(|token| whole(token).err());
        let misfit = || format!("{} is unlike the entries below it; mend it", quoted(title));
        return Err(document.refuse(title, fault.unwrap_or_else(misfit)));
    }
    placement::place(&List::new(document, data.rows, data.first, form)?, options)
}
