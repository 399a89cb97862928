//! The baseline for the cube.

use multiversion::multiversion;
use queens_core::{Queens, Shape};
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::Baseline;
use crate::baseline::{accepts, below};

/// The `free` space with no counters: each proposal is compared with all N² queens.
pub struct CubeRescan {
    n: usize,
    /// Each coordinate of every cell of the cube. The first N² cells hold the queens.
    axes: [Vec<u8>; 3],
    energy: i64,
}

#[inline(always)]
fn attacks(a: [u8; 3], b: [u8; 3]) -> i8 {
    let [x, y, z] = [a[0].abs_diff(b[0]), a[1].abs_diff(b[1]), a[2].abs_diff(b[2])];
    let longest = x.max(y).max(z);
    let fits = |gap: u8| (gap == 0) | (gap == longest);
    i8::from(fits(x) & fits(y) & fits(z))
}

/// The queens that attack `to`, less those that attack `from`. That fits a byte at any size that
/// is timed, and bytes make the widest vectors.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn threats_gained(xs: &[u8], ys: &[u8], zs: &[u8], from: [u8; 3], to: [u8; 3]) -> i8 {
    let mut gained = 0i8;
    for ((&x, &y), &z) in xs.iter().zip(ys).zip(zs) {
        gained = gained.wrapping_add(attacks([x, y, z], to) - attacks([x, y, z], from));
    }
    gained
}

impl CubeRescan {
    #[inline]
    fn cell(&self, at: usize) -> [u8; 3] {
        self.axes.each_ref().map(|axis| axis[at])
    }
}

impl Baseline for CubeRescan {
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self {
        let mut cells: Vec<usize> = (0..n.pow(3)).collect();
        cells.shuffle(rng);
        let axes = [n * n, n, 1].map(|unit| cells.iter().map(|at| (at / unit % n) as u8).collect());
        let mut chain = Self { n, axes, energy: 0 };
        chain.energy = chain.queens().energy() as i64;
        chain
    }

    #[inline]
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg) {
        let queens = self.n * self.n;
        let (mover, target) = (below(queens, rng), queens + below(queens * (self.n - 1), rng));
        let ([xs, ys, zs], from, to) = (&self.axes, self.cell(mover), self.cell(target));
        // The mover is among the queens, and threatens neither of its cells.
        let delta =
            i64::from(threats_gained(&xs[..queens], ys, zs, from, to) + 1 - attacks(from, to));
        if accepts(delta, beta, rng) {
            self.axes.iter_mut().for_each(|axis| axis.swap(mover, target));
            self.energy += delta;
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn queens(&self) -> Queens {
        let cells = (0..self.n * self.n).map(|at| self.cell(at).map(u32::from)).collect();
        Queens::new(Shape::Cube, self.n, cells).expect("the cells are distinct")
    }
}
