//! What a queen pays for standing on each cell.

use queens_mcmc::{Invalid, require};
use serde::{Deserialize, Serialize};

use super::shape::{Cell, Shape};

/// A table of so many prices takes 125 MB.
const MOST_CELLS: usize = 25_000_000;

/// A whole number for each cell of a board or cube.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Prices {
    shape: Shape,
    n: usize,
    /// By [`Shape::index`].
    values: Vec<u32>,
    /// The same, cut off at 255, to fit a nearer cache.
    #[serde(skip)]
    bytes: Vec<u8>,
    #[serde(skip)]
    range: [u32; 2],
}

#[derive(Deserialize)]
#[serde(rename = "Prices")]
struct Unchecked {
    shape: Shape,
    n: usize,
    values: Vec<u32>,
}

impl TryFrom<Unchecked> for Prices {
    type Error = Invalid;

    fn try_from(Unchecked { shape, n, values }: Unchecked) -> Result<Self, Invalid> {
        Self::from_values(shape, n, values)
    }
}

impl Prices {
    /// The highest price of a cell, and the highest attack cost.
    pub const MAX: u32 = 1_000_000_000;

    /// These prices. A cell that is left out is free, and the last price of a cell holds.
    ///
    /// # Errors
    /// When `n` is out of range, a cell is outside, or a price is above [`Prices::MAX`].
    pub fn new(
        shape: Shape,
        n: usize,
        prices: impl IntoIterator<Item = (Cell, u32)>,
    ) -> Result<Self, Invalid> {
        let mut values = vec![0; cells(shape, n)?];
        for (cell, price) in prices {
            shape.check_cell(n, cell, "priced cell")?;
            values[shape.index(n, cell)] = price;
        }
        Self::from_values(shape, n, values)
    }

    /// The price of every cell, with the last coordinate running fastest.
    ///
    /// # Errors
    /// As [`Prices::new`], or when there is not one price for each cell.
    pub fn from_values(shape: Shape, n: usize, values: Vec<u32>) -> Result<Self, Invalid> {
        let (cells, given) = (cells(shape, n)?, values.len());
        require!(given == cells, "a {shape} of N = {n} has {cells} cells, not {given}");
        let bytes = values.iter().map(|&price| price.min(255) as u8).collect();
        let [lowest, highest] =
            [values.iter().min(), values.iter().max()].map(|it| it.copied().unwrap_or(0));
        require!(highest <= Self::MAX, "a price can be at most {}, not {highest}", Self::MAX);
        Ok(Self { shape, n, values, bytes, range: [lowest, highest] })
    }

    /// Board or cube.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The side.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The price of every cell, with the last coordinate running fastest.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    #[inline(always)]
    pub(crate) fn at(&self, cell: Cell) -> u32 {
        let index = self.shape.index(self.n, cell);
        match self.bytes[index] {
            u8::MAX => self.values[index],
            price => price.into(),
        }
    }

    /// A lower bound on the price at an index.
    #[inline(always)]
    pub(crate) fn at_least(&self, index: usize) -> i32 {
        self.bytes[index].into()
    }

    pub(crate) fn highest(&self) -> u32 {
        self.range[1]
    }

    /// The highest less the lowest.
    pub(crate) fn spread(&self) -> u32 {
        self.range[1] - self.range[0]
    }

    /// A hash of the prices that is the same on every machine.
    pub(super) fn fingerprint(&self) -> u128 {
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        self.values.iter().for_each(|price| hash.update(&price.to_le_bytes()));
        hash.digest128()
    }
}

fn cells(shape: Shape, n: usize) -> Result<usize, Invalid> {
    shape.check_size(n)?;
    let (cells, most) = (shape.cells(n), MOST_CELLS.isqrt());
    require!(cells <= MOST_CELLS, "a board with ‹prices› can have at most N = {most}, not {n}");
    Ok(cells)
}
