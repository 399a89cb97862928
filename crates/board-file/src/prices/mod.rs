//! What each cell costs: a list of cells with their prices, or a matrix.

mod array;
mod file;
mod table;

use queens_core::{Prices, Shape};

pub(crate) use self::array::PriceArray;
pub(crate) use self::file::read;
use crate::error::{Refusal, Result};
use crate::options::{Base, cell_at};

/// Prices, and how they were read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PriceReading {
    /// The price of every cell.
    pub prices: Prices,
    /// What the cells of a list count from. A matrix has none.
    pub base: Option<Base>,
}

/// The board or cube that the prices are for.
#[derive(Clone, Copy)]
struct Extent {
    shape: Shape,
    n: usize,
    base: Option<Base>,
}

/// A row of a list. A board leaves the third coordinate at 0.
struct Entry {
    cell: [u32; 3],
    price: u32,
}

/// Completes a sentence that starts with the number.
fn price(number: f64) -> Result<u32, &'static str> {
    match number {
        _ if number.is_nan() => Err("is not a number; write only digits, and 0 for a free cell"),
        ..0.0 => Err("is negative; add the same amount to the price of every cell, which changes \
                      no ranking"),
        _ if number > f64::from(Prices::MAX) => {
            Err("is too large: a price can be at most 1e9; divide the prices and ‹attack-cost› \
                 alike, or block the cell")
        }
        _ if number.fract() != 0.0 => Err(
            "is not a whole number; scale the prices: multiply all of them and ‹attack-cost› alike, \
             such as by 100, and divide energies by the same",
        ),
        _ => Ok(number as u32),
    }
}

impl Extent {
    /// Refuses a size that no table of prices can have, before any arithmetic is done with it.
    fn new(shape: Shape, n: usize, base: Option<Base>) -> Result<Self> {
        Prices::new(shape, n, [])?;
        Ok(Self { shape, n, base })
    }

    fn dimensions(self) -> usize {
        self.shape.dimensions()
    }

    fn cells(self) -> usize {
        self.n.pow(self.dimensions() as u32)
    }

    /// The header of a list.
    fn header(self) -> &'static str {
        if self.shape == Shape::Board { "row,col,price" } else { "x,y,z,price" }
    }

    fn matrix(self, values: Vec<u32>) -> Result<PriceReading> {
        Ok(PriceReading { prices: Prices::from_values(self.shape, self.n, values)?, base: None })
    }

    /// `place` names where the entry at a position came from.
    fn list(self, entries: &[Entry], place: impl Fn(usize) -> String) -> Result<PriceReading> {
        let Self { shape, n, .. } = self;
        let base = self.base.unwrap_or_else(|| self.evident_base(entries));
        let (mut values, mut sources) = (vec![0; self.cells()], vec![usize::MAX; self.cells()]);
        for (at, Entry { cell, price }) in entries.iter().enumerate() {
            let given = &cell[..self.dimensions()];
            let cell = cell_at(given, shape, n, base.first()).map_err(|why| {
                let may_be_from_one = self.base.is_none() && cell_at(given, shape, n, 1).is_ok();
                let mend =
                    if may_be_from_one { "; if they count from 1, pass ‹base=1›" } else { "" };
                Refusal::new(format!("{}: {why}{mend}", place(at)))
            })?;
            let index = cell[..self.dimensions()].iter().fold(0, |sum, &at| sum * n + at as usize);
            let earlier = std::mem::replace(&mut sources[index], at);
            if earlier != usize::MAX {
                let (here, there) = (place(at), place(earlier));
                let fault =
                    format!("{here}: this cell has a price already, from {there}; keep one");
                return Err(Refusal::new(fault));
            }
            values[index] = *price;
        }
        Ok(PriceReading { base: Some(base), ..self.matrix(values)? })
    }

    /// A lone N is more likely a slip than a sign that the list counts from 1.
    fn evident_base(self, entries: &[Entry]) -> Base {
        let runs_from_one = |axis: usize| {
            let along = || entries.iter().map(|entry| entry.cell[axis] as usize);
            (along().min(), along().max()) == (Some(1), Some(self.n))
        };
        let is_evident = entries.len() >= self.n && (0..self.dimensions()).all(runs_from_one);
        if is_evident { Base::One } else { Base::Zero }
    }
}
