//! Chooses between two readings of a file: with its first line as data, and as a heading.

use super::data::Data;
use super::heading::Heading;
use crate::document::Document;
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::placement::series::MIN_SIDE;
use crate::placement::stated::state_size;
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::tokens;

type Boards = Result<Vec<BoardReading>>;

/// From this size on, a permutation below the first line is no accident. Below it, only a
/// solution is that rare.
const TELLING_SIDE: usize = 8;

pub(super) struct FirstLine<'r, 'a> {
    pub(super) document: Document<'a>,
    pub(super) data: &'r Data<'a>,
    pub(super) heading: Heading<'a>,
    pub(super) options: &'r ReadOptions,
    /// Reads what follows the given line.
    pub(super) read_below: &'r dyn Fn(&'a str, &ReadOptions) -> Boards,
}

impl FirstLine<'_, '_> {
    /// `whole` reads the file with its first line as data.
    pub(super) fn read(&self, whole: impl FnOnce() -> Boards) -> Boards {
        let Self { data, options, .. } = *self;
        let is_wide = |row| tokens(row).nth(MIN_SIDE - 1).is_some();
        if options.header == Some(true) {
            return self.below(options.base);
        }
        match (self.heading.is_like_entry, is_wide(data.first)) {
            (true, true) => self.above_matrix(whole()),
            (true, false) => self.above_list(whole()),
            (false, _) => match self.below(options.base) {
                Ok(boards) if self.is_borne_out(&boards) => Ok(boards),
                Err(refusal) if refusal.is_final => Err(refusal),
                Err(refusal) if options.pins || data.second.is_some_and(is_wide) => {
                    whole().or(Err(refusal))
                }
                _ => whole(),
            },
        }
    }

    fn below(&self, base: Option<Base>) -> Boards {
        let Heading { last, noun, size, .. } = self.heading;
        let mut options = ReadOptions { base, ..self.options.clone() };
        match (size, options.n) {
            (Some(n), Some(known)) if options.pins && n != known => {
                let fault =
                    format!("is neither the size, N = {known}, nor the number of cells below it");
                return Err(self.document.blame(self.data.first, fault));
            }
            (Some(n), _) => state_size(self.document, self.data.first, n, &mut options)?,
            (None, _) => {}
        }
        let boards = (self.read_below)(last, &options)?;
        Ok(boards.into_iter().map(|board| self.noting(board, noun)).collect())
    }

    /// A pair that has lost a number looks like a size, so the rest must show that it is one.
    fn is_borne_out(&self, below: &[BoardReading]) -> bool {
        let is_full = |BoardReading { queens, form, .. }: &BoardReading| {
            let is_telling = queens.cells().len() >= MIN_SIDE && !self.options.all_blocked;
            *form == Form::Grid || (queens.is_full() && (is_telling || !self.heading.is_like_entry))
        };
        self.heading.may_head_part || below.iter().all(is_full)
    }

    fn above_matrix(&self, whole: Boards) -> Boards {
        let is_one = |boards: &[BoardReading]| matches!(boards[0].form, Form::Grid | Form::Heights);
        match (whole, self.below(self.options.base)) {
            (Ok(boards), _) if is_one(&boards) => Ok(boards),
            (_, Ok(boards)) if is_one(&boards) => Ok(boards),
            (Ok(_), Ok(_)) if self.data.first.contains([',', ';', '\t']) => {
                self.refuse("may be a board or a header; pass ‹header=false› or ‹header=true›")
            }
            (whole, _) => whole,
        }
    }

    fn above_list(&self, whole: Boards) -> Boards {
        let Heading { noun, size, may_head_part, .. } = self.heading;
        let below =
            |base| self.below(base).ok().filter(|it| it.len() == 1 && self.is_borne_out(it));
        // Any first column could be a size, so a long list is read again only if it would fill that.
        let may_fill = |BoardReading { queens, .. }: &BoardReading| {
            let count = queens.cells().len();
            size.is_none_or(|n| n < count && queens.shape().queens(n) + 1 == count)
        };
        let whole = match whole {
            Ok(mut boards) if boards.len() == 1 && (may_head_part || may_fill(&boards[0])) => {
                boards.swap_remove(0)
            }
            Ok(boards) => return Ok(boards),
            Err(_) if may_head_part && size.is_some() => return self.below(self.options.base),
            Err(refusal) => return below(self.options.base).ok_or(refusal),
        };
        // Pins below the size may show no base of their own.
        let base_of_whole = whole.bases.first().copied().filter(|_| self.options.pins);
        let below = below(self.options.base).or_else(|| below(Some(base_of_whole?)));
        let Some(below) = below.and_then(|mut boards| boards.pop()) else {
            let is_in_doubt =
                self.options.pins && size.is_none() && whole.form == Form::Coordinates;
            let what = "a cell; if it is a header, write `row,col` there";
            return Ok(vec![if is_in_doubt { self.noting(whole, what) } else { whole }]);
        };
        let [with, without] = [&whole, &below].map(|board| board.queens.n());
        match is_entry(size.is_some(), &whole, &below) {
            Some(false) => Ok(vec![below]),
            // Nobody writes a size or a header as `0.0e+00`.
            Some(true) if self.data.first.contains('.') => Ok(vec![whole]),
            Some(true) => Ok(vec![self.noting(whole, &format!("a queen; if it is {noun}, pass ‹size={without}›"))]),
            None if with == without => {
                self.refuse("may be a queen or the size; head the cells `row,col`, or write the size as `N = …`")
            }
            None => self.refuse(&format!(
                "may be a queen of N = {with}, or {noun} above N = {without}; pass ‹size={with}› \
                 or ‹size={without}›"
            )),
        }
    }

    fn noting(&self, board: BoardReading, what: &str) -> BoardReading {
        board.noting(format!("line {} is {what}", self.document.line(self.data.first)))
    }

    fn refuse(&self, fault: &str) -> Boards {
        let first = self.data.first;
        Err(self.document.blame(first, fault).finally())
    }
}

/// Whether the first line is an entry, where both readings are valid. `None` if both are likely.
fn is_entry(may_be_size: bool, whole: &BoardReading, below: &BoardReading) -> Option<bool> {
    if whole.queens.n() == below.queens.n() {
        return below.queens.is_full().then_some(false);
    }
    if may_be_size && whole.form != Form::Columns {
        return whole.queens.columns().is_none().then_some(false);
    }
    // The `columns` and `csv` formats can start like this, and must be read back.
    if whole.is_permutation() {
        return (whole.is_solution() || !below.is_solution()).then_some(true);
    }
    Some(!below.is_permutation() || (below.queens.n() < TELLING_SIDE && !below.is_solution()))
}
