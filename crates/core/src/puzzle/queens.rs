//! Queens standing on a board or in a cube, and the attacks between them.
//!
//! Given the directions of attack, nothing here shares code with the searches, not even the
//! numbering of lines. So it can serve as their judge.

use std::collections::{HashMap, HashSet};

use queens_mcmc::{Invalid, require};
use serde::{Deserialize, Serialize};

use super::piece::{Direction, Piece};
use super::shape::{Cell, Shape};
use crate::bits::Bits;

/// Queens on distinct cells: a full arrangement, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Queens {
    shape: Shape,
    n: usize,
    cells: Cells,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Cells {
    /// A board with one queen in each row, at a third of the memory.
    Columns(Vec<u32>),
    /// Anything else, sorted.
    Listed(Vec<Cell>),
}

#[derive(Deserialize)]
#[serde(rename = "Queens")]
struct Unchecked {
    shape: Shape,
    n: usize,
    cells: Cells,
}

impl TryFrom<Unchecked> for Queens {
    type Error = Invalid;

    fn try_from(Unchecked { shape, n, cells }: Unchecked) -> Result<Self, Invalid> {
        match cells {
            Cells::Listed(cells) => Self::new(shape, n, cells),
            Cells::Columns(columns) => {
                let rows = columns.len();
                require!(
                    (shape, n) == (Shape::Board, rows),
                    "{rows} columns are no {shape} of N = {n}"
                );
                Self::from_columns(columns)
            }
        }
    }
}

impl Queens {
    /// Queens on the given cells, in any order.
    ///
    /// # Errors
    /// When `n` is 0 or past [`Shape::max_n`], or a cell is outside or given twice.
    pub fn new(shape: Shape, n: usize, mut cells: Vec<Cell>) -> Result<Self, Invalid> {
        shape.check_size(n)?;
        let dimensions = shape.dimensions();
        cells.iter().try_for_each(|&cell| shape.check_cell(n, cell, "cell"))?;
        cells.sort_unstable();
        for pair in cells.windows(2) {
            require!(pair[0] != pair[1], "the cell {:?} is given twice", &pair[0][..dimensions]);
        }
        let one_in_each_row = cells.len() == n && (0..).zip(&cells).all(|(row, at)| at[0] == row);
        if shape == Shape::Board && one_in_each_row {
            return Ok(Self::of_columns(cells.iter().map(|cell| cell[1]).collect()));
        }
        Ok(Self { shape, n, cells: Cells::Listed(cells) })
    }

    /// A board with the queen of row `r` in `columns[r]`.
    ///
    /// # Errors
    /// When the list is empty, or a column is not below its length.
    pub fn from_columns(columns: Vec<u32>) -> Result<Self, Invalid> {
        let n = columns.len();
        Shape::Board.check_size(n)?;
        for &column in &columns {
            require!((column as usize) < n, "column {column} is outside a board of N = {n}");
        }
        Ok(Self::of_columns(columns))
    }

    pub(crate) fn of_columns(columns: Vec<u32>) -> Self {
        Self { shape: Shape::Board, n: columns.len(), cells: Cells::Columns(columns) }
    }

    /// The cells are distinct and inside.
    pub(crate) fn of_cells(shape: Shape, n: usize, cells: impl Iterator<Item = Cell>) -> Self {
        Self::new(shape, n, cells.collect()).expect("a search keeps its queens apart and inside")
    }

    pub(crate) fn of_cube(n: usize, mut cells: Vec<Cell>) -> Self {
        cells.sort_unstable();
        Self { shape: Shape::Cube, n, cells: Cells::Listed(cells) }
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The side.
    pub fn n(&self) -> usize {
        self.n
    }

    /// Whether there are exactly N queens on a board, or N² in a cube.
    pub fn is_full(&self) -> bool {
        self.cells().len() == self.shape.queens(self.n)
    }

    /// The column of each row, if this is a board with exactly one queen in each row.
    pub fn columns(&self) -> Option<&[u32]> {
        match &self.cells {
            Cells::Columns(columns) => Some(columns),
            Cells::Listed(_) => None,
        }
    }

    /// The occupied cells, ascending.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + Clone + '_ {
        let len = match &self.cells {
            Cells::Columns(columns) => columns.len(),
            Cells::Listed(cells) => cells.len(),
        };
        (0..len).map(|index| match &self.cells {
            Cells::Columns(columns) => [index as u32, columns[index], 0],
            Cells::Listed(cells) => cells[index],
        })
    }

    pub(crate) fn rows_and_columns(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.cells().map(|[row, column, _]| [row as usize, column as usize])
    }

    /// The number of unordered attacking pairs, in linear time if they are few. No queen blocks a line.
    pub fn energy(&self) -> u64 {
        self.attacking_pairs(Piece::Queen, false)
    }

    /// The pairs that attack each other, once for each line or leap between them.
    pub(super) fn attacking_pairs(&self, piece: Piece, wraps: bool) -> u64 {
        let on_lines: u64 = (piece.directions(self.shape))
            .iter()
            .map(|&direction| {
                let mut repeats = Vec::new();
                self.for_each_repeat(direction, wraps, |line| repeats.push(line));
                repeats.sort_unstable();
                let lines = repeats.chunk_by(|a, b| a == b).map(|repeats| repeats.len() as u64);
                lines.map(|others| others * (others + 1) / 2).sum::<u64>()
            })
            .sum();
        on_lines + self.leaping_pairs(piece, wraps).count() as u64
    }

    /// The pairs that are a leap apart.
    fn leaping_pairs(&self, piece: Piece, wraps: bool) -> impl Iterator<Item = [Cell; 2]> {
        let leapers = self.rows_and_columns().take(if piece.leaps() { usize::MAX } else { 0 });
        let pairs = leapers.flat_map(move |from| {
            let later = piece.leaps_from(self.n, wraps, from).filter(move |&to| to > from);
            later.map(move |to| [from, to].map(|[row, column]| [row as u32, column as u32, 0]))
        });
        pairs.filter(|pair| self.contains(pair[1]))
    }

    /// Whether a queen stands on a cell that is inside.
    pub(crate) fn contains(&self, cell: Cell) -> bool {
        match &self.cells {
            Cells::Columns(columns) => columns[cell[0] as usize] == cell[1],
            Cells::Listed(cells) => cells.binary_search(&cell).is_ok(),
        }
    }

    /// A hash of the cells that is the same on every machine.
    pub(crate) fn fingerprint(&self) -> u128 {
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        self.cells().flatten().for_each(|at| hash.update(&at.to_le_bytes()));
        hash.digest128()
    }

    /// Up to `limit` attacking pairs, ascending.
    pub fn attacks(&self, limit: usize) -> Vec<[Cell; 2]> {
        self.attacks_as(Piece::Queen, false, limit)
    }

    pub(super) fn attacks_as(&self, piece: Piece, wraps: bool, limit: usize) -> Vec<[Cell; 2]> {
        let mut pairs = Vec::from_iter(self.leaping_pairs(piece, wraps).take(limit));
        for &direction in piece.directions(self.shape) {
            let mut lines = HashSet::new();
            self.for_each_repeat(direction, wraps, |line| {
                if lines.len() < limit {
                    lines.insert(line);
                }
            });
            if lines.is_empty() {
                continue;
            }
            let mut members = HashMap::<usize, Vec<Cell>>::new();
            for cell in self.cells() {
                let line = self.line(direction, wraps, cell);
                if lines.contains(&line) && members.entry(line).or_default().len() <= limit {
                    let earlier = members.entry(line).or_default();
                    pairs.extend(earlier.iter().map(|&other| [other, cell]));
                    earlier.push(cell);
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs.truncate(limit);
        pairs
    }

    /// Calls `repeat` with the line of each queen that is not the first on its line.
    fn for_each_repeat(&self, direction: Direction, wraps: bool, mut repeat: impl FnMut(usize)) {
        let mut seen = Bits::new((2 * self.n).pow(self.shape.dimensions() as u32 - 1));
        let mut visit = |seen: &mut Bits, line| {
            if !seen.insert(line) {
                repeat(line);
            }
        };
        match (&self.cells, direction) {
            (Cells::Columns(_), [0, ..]) => {}
            // The one case that can be huge gets loops tight enough to overlap their cache misses.
            (Cells::Columns(columns), [_, slope, _]) if !wraps => {
                let offset = if slope > 0 { self.n as i64 } else { 0 };
                let line = |(row, &column): (i64, &u32)| {
                    (i64::from(column) - slope * row + offset) as usize
                };
                (0..).zip(columns).for_each(|queen| _ = seen.insert(line(queen)));
                if seen.count() < columns.len() {
                    seen.clear();
                    (0..).zip(columns).for_each(|queen| visit(&mut seen, line(queen)));
                }
            }
            _ => self.cells().for_each(|cell| visit(&mut seen, self.line(direction, wraps, cell))),
        }
    }

    /// Numbers the line through `cell` by where it crosses the plane in which the first moving
    /// coordinate is 0.
    fn line(&self, direction: Direction, wraps: bool, cell: Cell) -> usize {
        let lead = direction.iter().position(|&step| step != 0).unwrap_or(0);
        let n = self.n as i64;
        (0..self.shape.dimensions()).filter(|&axis| axis != lead).fold(0, |line, axis| {
            let crossing = i64::from(cell[axis]) - direction[axis] * i64::from(cell[lead]);
            let crossing = crossing + if direction[axis] > 0 { n } else { 0 };
            line * 2 * self.n + (if wraps { crossing % n } else { crossing }) as usize
        })
    }
}
