//! The baseline for the cube.

use queens_core::{Cell, Queens, Shape};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::Baseline;
use crate::baseline::accepts;

/// The `free` space with no counters: each proposal is compared with all N² queens.
pub struct CubeRescan {
    n: usize,
    /// Every cell of the cube. The first N² hold the queens.
    cells: Vec<Cell>,
    energy: i64,
}

impl CubeRescan {
    /// The queens other than `mover` that attack `cell`.
    #[inline]
    fn threats(&self, cell: Cell, mover: usize) -> i64 {
        let attacks = |other: &Cell| {
            let gaps = [0, 1, 2].map(|axis| cell[axis].abs_diff(other[axis]));
            let longest = gaps[0].max(gaps[1]).max(gaps[2]);
            i32::from(gaps.iter().fold(true, |all, &gap| all & ((gap == 0) | (gap == longest))))
        };
        let all: i32 = self.cells[..self.n * self.n].iter().map(attacks).sum();
        i64::from(all - attacks(&self.cells[mover]))
    }
}

impl Baseline for CubeRescan {
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self {
        let side = n as u32;
        let mut cells: Vec<Cell> =
            (0..side.pow(3)).map(|at| [at / side / side, at / side % side, at % side]).collect();
        cells.shuffle(rng);
        let mut chain = Self { n, cells, energy: 0 };
        chain.energy = chain.queens().energy() as i64;
        chain
    }

    #[inline]
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg) {
        let queens = self.n * self.n;
        let (mover, target) =
            (rng.random_range(0..queens), rng.random_range(queens..self.cells.len()));
        let delta =
            self.threats(self.cells[target], mover) - self.threats(self.cells[mover], mover);
        if accepts(delta, beta, rng) {
            self.cells.swap(mover, target);
            self.energy += delta;
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn queens(&self) -> Queens {
        Queens::new(Shape::Cube, self.n, self.cells[..self.n * self.n].to_vec())
            .expect("the cells are distinct")
    }
}
