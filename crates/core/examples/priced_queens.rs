//! The cheapest solution of a board on which every cell has a price, by tempering on all cores.
//!
//! `cargo run --release -p queens-core --example priced_queens`

use std::sync::Arc;

use queens_core::Queens;
use queens_mcmc::{Draw, Ladder, Pilot, Problem, Stream, check_problem};
use rayon::prelude::*;

const N: usize = 16;
/// What one attack costs. It must be more than the savings that it can buy.
const FINE: i64 = 12;

fn price(row: usize, column: usize) -> i64 {
    ((3 * row * row + 7 * row * column + 5 * column) % 10) as i64
}

#[derive(Clone)]
struct Priced {
    columns: [usize; N],
    cost: i64,
}

impl Priced {
    fn random(stream: &mut Stream) -> Self {
        let mut columns = std::array::from_fn(|row| row);
        stream.shuffle(&mut columns);
        Self::of(columns)
    }

    fn of(columns: [usize; N]) -> Self {
        let board = Self { columns, cost: 0 };
        Self { cost: (0..N).map(|row| board.cost_of(row, columns[row], 0..row)).sum(), ..board }
    }

    /// The price of a cell, and its fines for the queens of the `others` rows.
    fn cost_of(&self, row: usize, column: usize, others: impl Iterator<Item = usize>) -> i64 {
        let attacks = |&other: &usize| other.abs_diff(row) == self.columns[other].abs_diff(column);
        price(row, column) + FINE * others.filter(attacks).count() as i64
    }
}

impl Problem for Priced {
    type State = [usize; N];
    /// Two rows that swap their columns.
    type Move = [usize; 2];

    fn state(&self) -> &Self::State {
        &self.columns
    }

    fn energy(&self) -> u64 {
        self.cost as u64
    }

    fn ln_states(&self) -> f64 {
        (1..=N).map(|factor| (factor as f64).ln()).sum()
    }

    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        let first = draw.below(N);
        [first, draw.below_except(N, first)]
    }

    /// The two attack each other after the swap just if they did before.
    fn delta(&self, [a, b]: [usize; 2]) -> i64 {
        let others = || (0..N).filter(|&row| row != a && row != b);
        let cost = |row, like: usize| self.cost_of(row, self.columns[like], others());
        cost(a, b) + cost(b, a) - cost(a, a) - cost(b, b)
    }

    fn make(&mut self, [a, b]: [usize; 2], delta: i64) {
        self.columns.swap(a, b);
        self.cost += delta;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    check_problem(Priced::random, |&columns| Priced::of(columns).energy(), 0.03)?;
    let mut stream = Stream::for_job("pilot", 0, 0);
    let layout = Pilot::new(N, 0.6).run(Priced::random(&mut stream), &mut stream, &|| true);
    let layout = Arc::new(layout.expect("nothing stops the pilot"));
    let records = (0..16).into_par_iter().map(|number| {
        let stream = Stream::for_job("ladder", 0, number);
        let mut ladder = Ladder::search(layout.clone(), Priced::random, stream);
        ladder.advance(3_000_000);
        ladder.best().clone()
    });
    let best = records.min_by_key(|record| record.energy).expect("there are ladders");
    let queens = Queens::from_columns(best.state.iter().map(|&column| column as u32).collect())?;
    println!("lowest cost found: {}, with {} attacks", best.energy, queens.energy());
    println!("columns: {:?}", best.state);
    Ok(())
}
