//! A first line that looks like an entry, but may be the size, `8 8`, or pandas' header, `0,1`.

use super::Entries;
use super::series::{MIN_SIDE, place_all};
use super::stated::state_size;
use super::survey::place;
use crate::document::quoted;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::reading::BoardReading;

/// From this size on, a permutation below the first line is no accident. Below it, only a
/// solution is that rare.
const TELLING_SIDE: usize = 8;

/// What the first line is, if it is no queen.
#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Size(usize),
    Header,
}

impl Heading {
    fn of(entries: Entries<'_, '_>, options: &ReadOptions) -> Option<Self> {
        let first = entries.iter().next()?;
        let below = entries.len() - 1;
        let n = first[0] as usize;
        let is_square = n > 0 && first.iter().all(|&side| side == first[0]);
        let fills = below == if entries.width == 3 { n.saturating_mul(n) } else { n };
        // Contests write the size and the number of cells, with a space between.
        let counts_cells = options.n == Some(n)
            && matches!(*first, [_, count] if count as usize == below || count as usize == n)
            && !entries.first.contains([',', ';']);
        match options.header {
            _ if below == 0 => None,
            Some(false) => None,
            Some(true) => Some(if is_square { Self::Size(n) } else { Self::Header }),
            None if counts_cells && n >= MIN_SIDE => Some(Self::Size(n)),
            None if below < MIN_SIDE || options.all_blocked => None,
            None if is_square && fills => Some(Self::Size(n)),
            None => first.iter().copied().eq(0..entries.width as u32).then_some(Self::Header),
        }
    }

    fn noun(self) -> &'static str {
        if self == Self::Header { "a header" } else { "the size" }
    }
}

/// Reads entries that stand one on a line.
pub(crate) fn place_lines(
    entries: Entries<'_, '_>,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let Some(heading) = Heading::of(entries, options) else { return place_all(entries, options) };
    let Entries { document, first, .. } = entries;
    let (line, noun) = (document.line(first), heading.noun());
    let below = |base| {
        let mut options = ReadOptions { base, ..options.clone() };
        if let Heading::Size(n) = heading {
            state_size(document, first, n, &mut options)?;
        }
        place(entries.rest(), &options).map(|board| board.noting(format!("line {line} is {noun}")))
    };
    if options.header == Some(true) {
        return Ok(vec![below(options.base)?]);
    }
    let whole = place_all(entries, options);
    // Pins below the size may show no base of their own.
    let base_of_whole = whole.as_ref().ok().and_then(|boards| boards[0].bases.first().copied());
    let below = match below(options.base).or_else(|_| below(base_of_whole.or(options.base))) {
        Ok(below) if below.queens.is_full() || heading != Heading::Header => below,
        _ => return whole,
    };
    let whole = match whole {
        Ok(boards) if boards.len() > 1 => return Ok(boards),
        Ok(mut boards) => boards.swap_remove(0),
        Err(_) => return Ok(vec![below]),
    };
    match judge(heading, entries.width, &whole, &below) {
        Some(Choice::Below) => Ok(vec![below]),
        // Nobody writes a size or a header as `0.0e+00`.
        Some(Choice::Whole) if first.contains('.') => Ok(vec![whole]),
        Some(Choice::Whole) => {
            let note = format!(
                "line {line} is a queen; if it is {noun}, pass ‹size={}›",
                below.queens.n()
            );
            Ok(vec![whole.noting(note)])
        }
        None => {
            let [with, without] = [whole, below].map(|board| board.queens.n());
            let fault = if with == without {
                "may be a queen or the size; head the queens `row,col`, or write the size as \
                 `N = …`"
                    .to_owned()
            } else {
                format!(
                    "may be a queen of N = {with}, or {noun} above N = {without}; pass \
                     ‹size={with}› or ‹size={without}›"
                )
            };
            Err(document.refuse(first, format!("{} {fault}", quoted(first))).finally())
        }
    }
}

enum Choice {
    Whole,
    Below,
}

/// Chooses between two valid readings, unless both are likely.
fn judge(
    heading: Heading,
    width: usize,
    whole: &BoardReading,
    below: &BoardReading,
) -> Option<Choice> {
    if whole.queens.n() == below.queens.n() {
        return below.queens.is_full().then_some(Choice::Below);
    }
    if width > 1 && heading != Heading::Header {
        return whole.queens.columns().is_none().then_some(Choice::Below);
    }
    // The `columns` and `csv` formats can start like this, and must be read back.
    if whole.is_permutation() {
        return (whole.is_solution() || !below.is_solution()).then_some(Choice::Whole);
    }
    let is_telling = below.queens.n() >= TELLING_SIDE || below.is_solution();
    Some(if below.is_permutation() && is_telling { Choice::Below } else { Choice::Whole })
}
