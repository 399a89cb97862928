//! The prices that a request gives. A run keeps them, so that it outlives the file.

use std::iter;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use queens_board_file::PriceReading;
use queens_core::{Prices, Shape};

use super::Command;
use super::board_files::{name_of, read_named};
use super::given::arrays_of;
use super::paths::path;
use super::reader::Reader;
use super::request::CELL_PRICES;
use crate::error::{Result, usage};
use crate::options::values::{Parsed, named};

/// Each size has a table of its own, and this many prices take 400 MB.
const MOST_PRICES: usize = 100_000_000;

/// For each size. Like pins, the cells of a list must fit the smallest.
pub(super) fn read_prices(
    reader: &mut Reader<'_>,
    shape: Shape,
    sizes: &[usize],
) -> Result<Vec<Option<Arc<Prices>>>> {
    let stored = reader.given(CELL_PRICES, |text| unpack(text, shape))?;
    let prices = match stored {
        _ if reader.has("prices") => read_given(reader, shape, sizes)?,
        Some(stored) => stored,
        None => return Ok(vec![None; sizes.len()]),
    };
    let cells = sizes.iter().map(|n| n.saturating_pow(shape.dimensions() as u32));
    if sizes.len() > 1 && cells.fold(0, usize::saturating_add) > MOST_PRICES {
        return Err(usage!("with ‹prices›, the sizes can have 1e8 cells in all; split the sweep"));
    }
    if reader.command() == Command::Sweep {
        reader.write_down(CELL_PRICES, pack(&prices).into());
    }
    let prices = Arc::new(prices);
    let at_size = |&n: &usize| match n == prices.n() {
        true => Ok(Some(prices.clone())),
        false => Ok(Some(Arc::new(resized(&prices, n)?))),
    };
    sizes.iter().map(at_size).collect()
}

fn read_given(reader: &mut Reader<'_>, shape: Shape, sizes: &[usize]) -> Result<Prices> {
    let (path, base, n) = (reader.given("prices", path)?, reader.given("base", named)?, sizes[0]);
    let reading = match (&path, &arrays_of(reader, "prices").flatten().collect_vec()[..]) {
        (Some(path), []) => {
            reader.check_may_read("prices")?;
            read_named(path, |source| queens_board_file::read_prices(source, shape, n, base))?
        }
        (None, [array]) => array.prices(shape, n, base).map_err(|why| usage!("‹prices›: {why}"))?,
        _ => return Err(usage!("‹prices› is given several times, but a puzzle has one set")),
    };
    if reading.base.is_none() && sizes.len() > 1 {
        return Err(usage!("a matrix of ‹prices› has one size, so give only that size"));
    }
    path.iter().for_each(|path| give_account(reader, path, &reading));
    Ok(reading.prices)
}

/// So that a misreading cannot pass in silence.
fn give_account(reader: &mut Reader<'_>, path: &Path, reading: &PriceReading) {
    let form = match (reading.base, reading.prices.shape()) {
        (Some(base), _) => format!("a list of cells, base {}", base.first()),
        (None, Shape::Board) => "a matrix".to_owned(),
        (None, _) => "a matrix, by x, then y, then z".to_owned(),
    };
    let (name, n) = (name_of(path).display(), reading.prices.n());
    reader.note(format_args!(
        "{name} is read as {form}: N = {n}, prices {}",
        outline(&reading.prices)
    ));
}

/// `up to 4, on 500 of 1000 cells, 2000 in all`.
#[doc(hidden)]
pub fn outline(prices: &Prices) -> String {
    let values = prices.values();
    let (highest, priced) =
        (values.iter().max().unwrap_or(&0), values.iter().filter(|&&it| it > 0));
    let total: u64 = priced.clone().map(|&price| u64::from(price)).sum();
    format!("up to {highest}, on {} of {} cells, {total} in all", priced.count(), values.len())
}

fn resized(prices: &Prices, n: usize) -> Result<Prices> {
    let (side, shape) = (prices.n(), prices.shape());
    let cell = |at: usize| match shape {
        Shape::Board => [at / side, at % side, 0],
        Shape::Cube => [at / side / side, at / side % side, at % side],
    };
    let priced = prices.values().iter().enumerate().filter(|(_, price)| **price > 0);
    Ok(Prices::new(shape, n, priced.map(|(at, &price)| (cell(at).map(|at| at as u32), price)))?)
}

/// The side, and the price of each cell in order. A run of equal ones has its length: `2: 0*3 4`.
fn pack(prices: &Prices) -> String {
    let runs = prices.values().iter().dedup_with_count().format_with(" ", |(length, price), f| {
        if length == 1 { f(price) } else { f(&format_args!("{price}*{length}")) }
    });
    format!("{}: {runs}", prices.n())
}

fn unpack(text: &str, shape: Shape) -> Parsed<Prices> {
    let (n, runs) = text.split_once(':').ok_or("it must start with the side and a colon")?;
    let (n, mut values) = (named(n.trim())?, Vec::new());
    let cells = Prices::new(shape, n, []).map_err(|why| why.to_string())?.values().len();
    for run in runs.split_whitespace() {
        let (price, length) = run.split_once('*').unwrap_or((run, "1"));
        // One too many is enough to be refused.
        let length = named::<usize>(length)?.min(cells + 1 - values.len());
        values.extend(iter::repeat_n(named::<u32>(price)?, length));
    }
    Prices::from_values(shape, n, values).map_err(|why| why.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spelling_is_the_stored_one() {
        let prices = Prices::from_values(Shape::Cube, 2, vec![0, 0, 0, 4, 1, 1, 0, 9]).unwrap();
        assert_eq!(pack(&prices), "2: 0*3 4 1*2 0 9");
        assert_eq!(unpack("2: 0*3 4 1*2 0 9", Shape::Cube), Ok(prices));
        for damaged in ["0*4", "2: 0*3", "2: 0*99999999999 1*7", "2: -1*4", "0:"] {
            assert!(unpack(damaged, Shape::Board).is_err(), "{damaged}");
        }
    }
}
