//! Decides the shape, size and base of one list, and puts its queens on their cells.

use itertools::Itertools;
use queens_core::{Queens, Shape};

use super::Entries;
use super::stated::{check_shape, check_size};
use crate::document::{counted, quoted};
use crate::error::{Refusal, Result};
use crate::options::{Base, ReadOptions};
use crate::reading::{BoardReading, Form};
use crate::syntax::header::Naming;

pub(crate) fn place(list: Entries<'_, '_>, options: &ReadOptions) -> Result<BoardReading> {
    let shape = if list.width == 3 { Shape::Cube } else { Shape::Board };
    check_shape(list.document, list.first, shape, options)?;
    let count = list.len();
    let n = options.n.unwrap_or(if shape == Shape::Cube { count.isqrt() } else { count });
    check_size(shape, n)?;
    let survey = Survey { list, options, shape, n, count };
    survey.check_count()?;
    let bases = survey.bases()?;
    survey.check_inside(bases)?;

    let queens = if list.width == 1 && list.naming != Naming::RowsOnly {
        Queens::from_columns(list.values.iter().map(|column| column - bases[0]).collect())?
    } else {
        let cell = |(entry, index): (&[u32], u32)| match *entry {
            [row] => [row - bases[0], index, 0],
            // Rank 1 is at the bottom.
            [rank, file] if list.form == Form::Squares => [n as u32 - rank, file - 1, 0],
            _ => std::array::from_fn(|axis| entry.get(axis).map_or(0, |at| at - bases[axis])),
        };
        let cells = list.iter().zip(0..).map(cell).collect();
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
    Ok(BoardReading {
        bases,
        ..BoardReading::new(queens, list.form, list.document.line(list.first))
    })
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

    fn check_count(&self) -> Result<()> {
        let Self { list, options, shape, n, count, .. } = *self;
        let queens = counted(count, "queen");
        let fault = if options.pins && list.naming == Naming::Cartesian {
            "`x` and `y` do not say which is the row; name them `row` and `col`".into()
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
                "the list has {queens}, but a full cube has a square number; mend it, give a \
                 partial cube's size with ‹size=N›, or name `row` and `col` in a header"
            )
        } else if count > shape.queens(n) && !options.pins {
            format!("the list has {queens}, too many for a {shape} of N = {n}; check the size")
        } else if shape == Shape::Cube && options.shape.is_none() && list.naming == Naming::Absent {
            "three fields may be a partial cube, or an index and a board; pass ‹cube›, or name \
             `row` and `col` in a header"
                .into()
        } else {
            return Ok(());
        };
        Err(repeated(list).unwrap_or_else(|| list.document.refuse(list.first, fault)))
    }

    /// The number from which each axis counts.
    fn bases(&self) -> Result<[u32; 3]> {
        if self.list.form == Form::Squares {
            return Ok([1; 3]);
        }
        match (self.options.base, self.has(0), self.has(self.n)) {
            (Some(Base::Zero), ..) | (None, true, false) => Ok([0; 3]),
            (Some(Base::One), ..) | (None, false, true) => Ok([1; 3]),
            (None, true, true) => {
                self.check_no_value_over(self.n)?;
                self.mixed_bases().ok_or_else(|| self.clash())
            }
            // The energy is the same either way, and the product's own files count from 0.
            (None, false, false) if self.is_full() && !self.options.pins => Ok([0; 3]),
            (None, false, false) => {
                self.check_no_value_over(self.n)?;
                let fault = format!(
                    "{} may count from 0 or from 1, for no coordinate is 0 or {}; \
                     pass ‹base=0› or ‹base=1›",
                    quoted(self.list.first),
                    self.n
                );
                Err(self.list.document.refuse(self.list.first, fault))
            }
        }
    }

    /// A base for each axis, if each runs through exactly 0 to N − 1 or 1 to N.
    fn mixed_bases(&self) -> Option<[u32; 3]> {
        let mut bases = self.is_full().then_some([0; 3])?;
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
            "{} is outside {}, which counts from 0 as line {} does; {}",
            quoted(last),
            self.extent(),
            list.document.line(zero),
            self.mend()
        );
        list.document.refuse(last, fault)
    }

    fn check_no_value_over(&self, limit: usize) -> Result<()> {
        if self.list.values.iter().all(|&value| value as usize <= limit) {
            return Ok(());
        }
        Err(self.outside(|cell| cell.iter().any(|&value| value as usize > limit)))
    }

    fn check_inside(&self, bases: [u32; 3]) -> Result<()> {
        let Self { list, n, .. } = *self;
        if bases == [1; 3] && self.has(0) {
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
                 give the size with ‹size=N›",
                counted(self.count, "queen")
            );
            return Err(repeated(list).unwrap_or_else(|| list.document.refuse(list.first, fault)));
        }
        Ok(())
    }

    fn outside(&self, is_outside: impl Fn(&[u32]) -> bool) -> Refusal {
        let [entry] = self.list.find(is_outside);
        let fault = format!("{} is outside {}; {}", quoted(entry), self.extent(), self.mend());
        self.list.document.refuse(entry, fault)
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
            (None, _) if self.list.width == 1 && self.count > 3 => {
                "mend it, or add what is missing"
            }
            (None, _) => "mend it, or give the size of a partial arrangement with ‹size=N›",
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
