//! Decides the shape, size and base of one list, and puts its queens on their cells.

use itertools::Itertools;
use queens_core::{Queens, Shape};

use super::Entries;
use super::stated::{assume_base, check_shape, check_size};
use crate::document::{counted, quoted};
use crate::error::{Refusal, Result};
use crate::options::{Base, ReadOptions};
use crate::reading::{BoardReading, Form};
use crate::syntax::header::Naming;

const AS_BOARD: &str = "for a board with an index, name `row` and `col` in a header";

pub(crate) fn place(list: Entries<'_, '_>, options: &ReadOptions) -> Result<BoardReading> {
    let shape = if list.width == 3 { Shape::Cube } else { Shape::Board };
    check_shape(list.document, list.first, shape, options)?;
    let count = list.len();
    let n = options.n.unwrap_or(if shape == Shape::Cube { count.isqrt() } else { count });
    let survey = Survey { list, options, shape, n, count };
    if let Some(n) = survey.spanned_size() {
        let board = place(list, &ReadOptions { n: Some(n), ..options.clone() })?;
        let doubt = format!("N = {n} is taken from the largest coordinate; if not, pass ‹size=N›");
        let note = Some(board.note.iter().chain([&doubt]).join("; "));
        return Ok(BoardReading { note, ..board });
    }
    check_size(shape, n)?;
    survey.check_count()?;
    let (bases, note) = survey.bases()?;
    survey.check_inside(bases)?;

    let queens = if list.width == 1 && list.naming != Naming::RowsOnly && !survey.has_gaps() {
        Queens::from_columns(list.values.iter().map(|column| column - bases[0]).collect())?
    } else {
        let cell = |(entry, index): (&[u32], u32)| match *entry {
            [row] if list.naming == Naming::RowsOnly => [row - bases[0], index, 0],
            [column] => [index, column - bases[0], 0],
            // Rank 1 is at the bottom.
            [rank, file] if list.form == Form::Squares => [n as u32 - rank, file - 1, 0],
            _ => std::array::from_fn(|axis| entry.get(axis).map_or(0, |at| at - bases[axis])),
        };
        let entries = list.iter().zip(0..).filter(|(entry, _)| !(*entry == [0] && bases[0] == 1));
        let mut cells = entries.map(cell).collect_vec();
        if options.all_blocked {
            cells.sort_unstable();
            cells.dedup();
        }
        Queens::new(shape, n, cells)
            .map_err(|invalid| repeated(list).unwrap_or_else(|| invalid.into()))?
    };
    let bases = match &bases[..list.width] {
        _ if list.form == Form::Squares => &[],
        bases if bases.iter().all_equal() => &bases[..1],
        bases => bases,
    };
    let bases =
        bases.iter().map(|&first| if first == 0 { Base::Zero } else { Base::One }).collect();
    let line = list.document.line(list.first);
    let board = BoardReading { bases, note, ..BoardReading::new(queens, list.form, line) };
    // Nobody pins every row with two queens in a column.
    if options.pins && options.base.is_none() && list.width == 1 && !board.is_permutation() {
        let fault = "as the column of each row, these numbers use a column twice; if 0 marks a row \
                     without a queen, pass ‹base=1›; if they are a size or pairs, write `row,col` \
                     lines; if they are all columns from 0, pass ‹base=0›";
        return Err(list.document.refuse(list.first, fault));
    }
    Ok(board)
}

/// The numbers of a list, and the size that they are held against.
struct Survey<'s, 'a> {
    list: Entries<'s, 'a>,
    options: &'s ReadOptions,
    shape: Shape,
    n: usize,
    count: usize,
}

impl Survey<'_, '_> {
    fn axis(&self, axis: usize) -> impl Iterator<Item = usize> {
        self.list.iter().map(move |entry| entry[axis] as usize)
    }

    fn has(&self, value: usize) -> bool {
        self.list.values.iter().any(|&other| other as usize == value)
    }

    fn is_full(&self) -> bool {
        self.count == self.shape.queens(self.n)
    }

    /// Whether these are pins by their columns from 1, with 0 for a row that has none.
    fn has_gaps(&self) -> bool {
        let is_from_one = self.options.base == Some(Base::One);
        self.options.pins && self.list.width == 1 && is_from_one && self.has(0)
    }

    /// The least size that holds the cells, where their number may be any and suggests no other.
    fn spanned_size(&self) -> Option<usize> {
        let Self { list, options, n, .. } = *self;
        let highest = *list.values.iter().max()? as usize;
        let is_from_one = options.base == Some(Base::One) || list.form == Form::Squares;
        let is_plain = self.is_full() && highest + usize::from(self.has(0)) == n;
        (options.is_free && !options.pins && options.n.is_none() && list.width > 1 && !is_plain)
            .then(|| highest + usize::from(!is_from_one))
    }

    /// The size that the coordinates call for, if it has more queens and no one slip explains that.
    fn larger_size(&self) -> Option<usize> {
        if self.options.n.is_some() || self.options.pins {
            return None;
        }
        let first =
            self.options.base.map_or(usize::from(!self.has(0)), |base| base.first() as usize);
        let highest = self.list.iter().flat_map(|entry| entry.iter().max());
        let beyond = highest.filter(|&&at| at as usize >= self.n + first).collect_vec();
        let n = **beyond.iter().max()? as usize + 1 - first;
        (n <= self.shape.max_n() && (beyond.len() > 1 || !self.is_full())).then_some(n)
    }

    fn check_count(&self) -> Result<()> {
        let Self { list, options, shape, n, count, .. } = *self;
        let queens = counted(count, "queen");
        let is_unsure = (shape, options.shape, list.naming) == (Shape::Cube, None, Naming::Absent)
            && !options.is_free;
        let fault = if options.pins && list.naming == Naming::Cartesian {
            "`x` and `y` do not say which is the row; name them `row` and `col`".into()
        } else if let Some(n) = self.larger_size() {
            format!(
                "the list lacks queens: it has {count}, but reaches N = {n}, where a {shape} has \
                 {}; is the file cut short? For a partial {shape}, pass ‹size=N›{}",
                shape.queens(n),
                if is_unsure { format!(" and ‹cube›; {AS_BOARD}") } else { String::new() }
            )
        } else if self.is_full() {
            return Ok(());
        } else if list.width == 1 {
            format!(
                "the list has {}, but N = {n}; make the sizes agree, or write a partial board as \
                 `row,col` lines",
                counted(count, "column")
            )
        } else if options.n.is_none() {
            format!(
                "the list has {queens}, but a full cube has a square number; mend it, or for a \
                 partial cube pass ‹size=N›; {AS_BOARD}"
            )
        } else if count > shape.queens(n) && !options.pins && !options.is_free {
            format!(
                "the list has {queens}, too many for a {shape} of N = {n}; check the size, or pass \
                 ‹queens={count}›"
            )
        } else if is_unsure {
            format!(
                "the list lacks queens: it has {count}, where a cube of N = {n} has {}; for a \
                 partial cube, pass ‹cube›; {AS_BOARD}",
                shape.queens(n)
            )
        } else {
            return Ok(());
        };
        Err(repeated(list).unwrap_or_else(|| list.document.refuse(list.first, fault)))
    }

    /// The number from which each axis counts, and a note if that is assumed.
    fn bases(&self) -> Result<([u32; 3], Option<String>)> {
        let Self { list, options, n, .. } = *self;
        let bases = match (options.base, self.has(0), self.has(n)) {
            _ if list.form == Form::Squares => [1; 3],
            (Some(Base::Zero), ..) | (None, true, false) => [0; 3],
            (Some(Base::One), ..) | (None, false, true) => [1; 3],
            (None, true, true) => {
                self.check_no_value_over(n)?;
                self.mixed_bases().ok_or_else(|| self.clash())?
            }
            // The energy is the same either way, and the product's own files count from 0.
            (None, false, false) if self.is_full() && (!options.pins || list.width == 1) => [0; 3],
            (None, false, false) => {
                self.check_no_value_over(n)?;
                let (first, note) = assume_base(list.document, list.first, options)?;
                return Ok(([first; 3], Some(note)));
            }
        };
        Ok((bases, None))
    }

    /// A base for each axis, if each runs through exactly 0 to N − 1 or 1 to N.
    fn mixed_bases(&self) -> Option<[u32; 3]> {
        let mut bases = (self.is_full() && !self.options.all_blocked).then_some([0; 3])?;
        for (axis, base) in bases.iter_mut().enumerate().take(self.list.width) {
            let mut seen = vec![false; self.n + 1];
            self.axis(axis).for_each(|value| seen[value] = true);
            *base = match seen.iter().positions(|seen| !seen).exactly_one().ok()? {
                0 => 1,
                unused if unused == self.n => 0,
                _ => return None,
            };
        }
        Some(bases)
    }

    fn clash(&self) -> Refusal {
        let Self { list, n, .. } = *self;
        let [zero] = list.find(|cell| cell.contains(&0));
        let [last] = list.find(|cell| cell.contains(&(n as u32)));
        let fault = format!(
            "is outside {}, which counts from 0 as line {} does; {}",
            self.extent(),
            list.document.line(zero),
            self.mend()
        );
        list.document.blame(last, fault)
    }

    fn check_no_value_over(&self, limit: usize) -> Result<()> {
        if self.list.values.iter().all(|&value| value as usize <= limit) {
            return Ok(());
        }
        Err(self.outside(|cell| cell.iter().any(|&value| value as usize > limit)))
    }

    fn check_inside(&self, bases: [u32; 3]) -> Result<()> {
        let Self { list, n, .. } = *self;
        if bases == [1; 3] && self.has(0) && !self.has_gaps() {
            let [zero] = list.find(|cell| cell.contains(&0));
            let fault = format!("{} has a 0, so it does not count from 1", quoted(zero));
            return Err(list.document.refuse(zero, format!("{fault}; pass ‹base=0›")));
        }
        let reach = |axis: usize| self.axis(axis).max().unwrap_or(0) + 1 - bases[axis] as usize;
        let reach = (0..list.width).map(reach).max().unwrap_or(0);
        if reach > n {
            let is_over = |(&value, base): (&u32, u32)| value as usize >= n + base as usize;
            return Err(self.outside(|cell| cell.iter().zip(bases).any(is_over)));
        }
        if reach < n && list.width == 2 && self.options.n.is_none() {
            let fault = format!(
                "the list has {}, but they span only N = {reach}; remove the extra lines, or \
                 pass ‹size=N›",
                counted(self.count, "queen")
            );
            return Err(repeated(list).unwrap_or_else(|| list.document.refuse(list.first, fault)));
        }
        Ok(())
    }

    fn outside(&self, is_outside: impl Fn(&[u32]) -> bool) -> Refusal {
        let [entry] = self.list.find(is_outside);
        let fault = format!("is outside {}; {}", self.extent(), self.mend());
        self.list.document.blame(entry, fault)
    }

    fn extent(&self) -> String {
        let Self { shape, n, count, .. } = *self;
        match self.options.n {
            Some(_) => format!("a {shape} of N = {n}"),
            None => format!("a {shape} of N = {n} (the size for {})", counted(count, "queen")),
        }
    }

    fn mend(&self) -> &'static str {
        match (self.options.n, self.options.base) {
            (_, None) if self.list.width == 1 && self.options.pins => {
                "mend it, write `row,col` lines, or pass ‹base=1› if 0 marks a row without a queen"
            }
            (None, _) if self.list.width == 1 && self.count > 3 => {
                "mend it, or add what is missing"
            }
            (None, _) => "mend it, or for a partial arrangement pass ‹size=N›",
            (Some(_), None) => "mend it, or check the size",
            (Some(_), Some(_)) => "mend it, or check the size and ‹base›",
        }
    }
}

/// The refusal for two entries that name the same cell, if there are any.
fn repeated(list: Entries<'_, '_>) -> Option<Refusal> {
    if list.width == 1 {
        return None;
    }
    let mut cells = list.iter().collect_vec();
    cells.sort_unstable();
    let twice = cells.windows(2).find(|pair| pair[0] == pair[1])?[0];
    let [first, second] = list.find(|cell| cell == twice);
    let lines = match [first, second].map(|entry| list.document.line(entry)) {
        [first, second] if first == second => format!("two entries on line {first}"),
        [first, second] => format!("lines {first} and {second}"),
    };
    let message = format!("{lines} name the same cell, {}; remove or mend one", quoted(first));
    Some(Refusal::new(message))
}
