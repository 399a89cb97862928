//! The cells that must stay empty.

use queens_mcmc::Invalid;
use serde::{Deserialize, Serialize};

use super::queens::Queens;
use super::shape::{Cell, Shape};
use crate::bits::{Bits, ones};

/// The cells of a board or cube that must stay empty. They do not stop attacks.
///
/// They take eight bytes each, or a bit for each cell of the board if that is less.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Blocked {
    n: usize,
    /// A cube is held as a board of N² rows: the cell (x, y, z) is in row xN + y and column z.
    cube: bool,
    cells: Cells,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Cells {
    /// Sorted.
    Listed(Vec<[u32; 2]>),
    /// Bit `row * n + column`.
    Mapped(Bits),
}

#[derive(Deserialize)]
#[serde(rename = "Blocked")]
struct Unchecked {
    n: usize,
    #[serde(default)]
    cube: bool,
    cells: Cells,
}

impl TryFrom<Unchecked> for Blocked {
    type Error = Invalid;

    fn try_from(Unchecked { n, cube, cells }: Unchecked) -> Result<Self, Invalid> {
        let unchecked = Self { n, cube, cells };
        Self::of(unchecked.shape(), n, unchecked.iter())
    }
}

impl Blocked {
    /// These `[row, column]` cells, counted from 0, in any order and with any repeats.
    ///
    /// # Errors
    /// When `n` is out of range, or a cell is outside the board.
    pub fn new(n: usize, cells: impl IntoIterator<Item = [u32; 2]>) -> Result<Self, Invalid> {
        Self::of(Shape::Board, n, cells.into_iter().map(|[row, column]| [row, column, 0]))
    }

    /// As [`Blocked::new`], for a board or a cube.
    ///
    /// # Errors
    /// Likewise.
    pub fn of(
        shape: Shape,
        n: usize,
        cells: impl IntoIterator<Item = Cell>,
    ) -> Result<Self, Invalid> {
        shape.check_size(n)?;
        let (most_listed, cube) = (shape.cells(n) / 64, shape == Shape::Cube);
        let checked =
            |cell| shape.check_cell(n, cell, "blocked cell").map(|()| flat(n, cube, cell));
        let (mut cells, mut listed) = (cells.into_iter().map(checked), Vec::new());
        for cell in cells.by_ref().take(most_listed + 1) {
            listed.push(cell?);
        }
        if listed.len() > most_listed {
            let (mut bits, mut distinct) = (Bits::new(shape.cells(n)), 0);
            for cell in listed.drain(..).map(Ok).chain(cells) {
                let [row, column] = cell?;
                distinct += usize::from(bits.insert(row as usize * n + column as usize));
            }
            let mapped = Self { n, cube, cells: Cells::Mapped(bits) };
            if distinct > most_listed {
                return Ok(mapped);
            }
            listed.extend(mapped.cells());
        }
        listed.sort_unstable();
        listed.dedup();
        listed.shrink_to_fit();
        Ok(Self { n, cube, cells: Cells::Listed(listed) })
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        if self.cube { Shape::Cube } else { Shape::Board }
    }

    /// The side.
    pub fn n(&self) -> usize {
        self.n
    }

    /// How many cells are blocked.
    pub fn count(&self) -> usize {
        match &self.cells {
            Cells::Listed(cells) => cells.len(),
            Cells::Mapped(bits) => bits.count(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(&self.cells, Cells::Listed(cells) if cells.is_empty())
    }

    /// The cells of a board or cube, ascending.
    pub fn iter(&self) -> impl Iterator<Item = Cell> + '_ {
        let n = self.n as u32;
        self.cells()
            .map(move |[row, at]| if self.cube { [row / n, row % n, at] } else { [row, at, 0] })
    }

    /// Whether a cell is one of these. It lies inside.
    #[inline(always)]
    pub(crate) fn holds(&self, cell: Cell) -> bool {
        let [row, column] = flat(self.n, self.cube, cell);
        self.contains(row as usize, column as usize)
    }

    /// The cells of a board, ascending. [`Blocked::iter`] serves a cube too.
    pub fn cells(&self) -> Box<dyn Iterator<Item = [u32; 2]> + '_> {
        match &self.cells {
            Cells::Listed(cells) => Box::new(cells.iter().copied()),
            Cells::Mapped(bits) => {
                Box::new(bits.iter().map(|at| [(at / self.n) as u32, (at % self.n) as u32]))
            }
        }
    }

    /// The queens of a board of this size that stand on blocked cells.
    pub fn trespassers<'a>(&'a self, queens: &'a Queens) -> impl Iterator<Item = [u32; 2]> + 'a {
        let cells = queens.cells().map(|[row, column, _]| [row, column]);
        cells.filter(|cell| {
            let [row, column] = cell.map(|at| at as usize);
            !self.cube && row.max(column) < self.n && self.contains(row, column)
        })
    }

    #[inline(always)]
    pub(crate) fn contains(&self, row: usize, column: usize) -> bool {
        match &self.cells {
            Cells::Listed(cells) => cells.binary_search(&[row as u32, column as u32]).is_ok(),
            Cells::Mapped(bits) => bits.contains(row * self.n + column),
        }
    }

    /// Which of the 64 cells of `row` from `start` on are blocked. Bits past the edge are arbitrary.
    #[inline]
    pub(crate) fn window(&self, row: usize, start: usize) -> u64 {
        match &self.cells {
            Cells::Mapped(bits) => bits.window(row * self.n + start),
            Cells::Listed(cells) => {
                let (row, start) = (row as u32, start as u32);
                let later = cells[cells.partition_point(|cell| *cell < [row, start])..].iter();
                let within = later.take_while(|cell| cell[0] == row && cell[1] - start < 64);
                within.fold(0, |bits, cell| bits | 1 << (cell[1] - start))
            }
        }
    }

    /// Sets the values of the blocked cells of `row`, in a slice with one for each column.
    #[inline]
    pub(crate) fn fill_row<T: Copy>(&self, row: usize, values: &mut [T], value: T) {
        if let Cells::Listed(cells) = &self.cells {
            let later = cells[cells.partition_point(|cell| (cell[0] as usize) < row)..].iter();
            let within = later.take_while(|cell| cell[0] as usize == row);
            return within.for_each(|cell| values[cell[1] as usize] = value);
        }
        for (word, values) in values[..self.n].chunks_mut(64).enumerate() {
            let within = u64::MAX >> (64 - values.len());
            ones(self.window(row, 64 * word) & within).for_each(|at| values[at] = value);
        }
    }

    /// The same cells with rows and columns exchanged.
    pub(crate) fn transposed(&self) -> Self {
        Self::new(self.n, self.cells().map(|[row, column]| [column, row]))
            .expect("the board is square")
    }

    /// A hash of the cells that is the same on every machine.
    pub(crate) fn fingerprint(&self) -> u128 {
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        self.cells().flatten().for_each(|at| hash.update(&at.to_le_bytes()));
        hash.digest128()
    }
}

#[inline(always)]
fn flat(n: usize, cube: bool, [x, y, z]: Cell) -> [u32; 2] {
    if cube { [x * n as u32 + y, z] } else { [x, y] }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn both_forms_hold_just_the_cells_given(n in 1..80u32, cells in vec([0..80u32, 0..80u32], 0..150)) {
            let cells: Vec<_> = cells.into_iter().map(|cell| cell.map(|at| at % n)).collect();
            let (blocked, side) = (Blocked::new(n as usize, cells.clone()).unwrap(), n as usize);
            prop_assert_eq!(&blocked, &Blocked::new(side, cells.repeat(3)).unwrap());
            prop_assert_eq!(blocked.count(), blocked.cells().count());
            for (row, column) in (0..side * side).map(|at| (at / side, at % side)) {
                let (is_given, start) = (cells.contains(&[row as u32, column as u32]), column.saturating_sub(row % 64));
                prop_assert_eq!(blocked.contains(row, column), is_given);
                prop_assert_eq!(blocked.window(row, start) >> (column - start) & 1 == 1, is_given);
            }
        }
    }
}
