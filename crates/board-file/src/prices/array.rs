//! Prices that come as numbers.

use itertools::Itertools;
use queens_core::Shape;

use super::{Entry, Extent, PriceReading, price};
use crate::error::{Refusal, Result};
use crate::options::Base;

#[derive(Clone, Debug)]
pub(crate) struct PriceArray {
    pub(crate) values: Vec<f64>,
    pub(crate) dimensions: Vec<usize>,
    pub(crate) is_list: bool,
}

impl PriceArray {
    pub(crate) fn read(&self, shape: Shape, n: usize, base: Option<Base>) -> Result<PriceReading> {
        let extent = Extent::new(shape, n, base)?;
        let (whole, width) = (vec![n; shape.dimensions()], shape.dimensions() + 1);
        match self.dimensions[..] {
            _ if self.dimensions == whole && !self.is_list => self.matrix(extent),
            [_, given] if given == width => self.list(extent),
            [rows, given] if (rows * given, given) == (extent.cells(), n) && !self.is_list => {
                self.matrix(extent)
            }
            _ => Err(Refusal::new(format!(
                "the shape is ({}), but a {shape} of N = {n} takes ({}), or rows of `{}`",
                self.dimensions.iter().join(", "),
                whole.iter().join(", "),
                extent.header()
            ))),
        }
    }

    fn matrix(&self, extent: Extent) -> Result<PriceReading> {
        let checked = |(index, &number): (usize, &f64)| {
            price(number).map_err(|fault| {
                let powers = (0..extent.dimensions() as u32).rev().map(|axis| extent.n.pow(axis));
                let cell = powers.map(|power| index / power % extent.n).join(", ");
                Refusal::new(format!("at [{cell}], {number} {fault}"))
            })
        };
        extent.matrix(self.values.iter().enumerate().map(checked).try_collect()?)
    }

    fn list(&self, extent: Extent) -> Result<PriceReading> {
        let place = |at: usize| format!("entry {at}");
        let entry = |(at, row): (usize, &[f64])| {
            let refuse = |number, fault| Refusal::new(format!("{}: {number} {fault}", place(at)));
            let (mut cell, last) = ([0; 3], row[row.len() - 1]);
            for (slot, &number) in cell.iter_mut().zip(&row[..row.len() - 1]) {
                *slot = number as u32;
                if f64::from(*slot) != number {
                    return Err(refuse(number, "is no coordinate"));
                }
            }
            Ok(Entry { cell, price: price(last).map_err(|fault| refuse(last, fault))? })
        };
        let rows = self.values.chunks_exact(extent.dimensions() + 1).enumerate();
        extent.list(&rows.map(entry).collect::<Result<Vec<_>>>()?, place)
    }
}
