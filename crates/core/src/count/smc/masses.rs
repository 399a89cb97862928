//! The mass that many rows put on each line, worked out by several threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::guide::Guide;
use crate::count::estimator::SetUp;
use crate::simd::{Lanes, Simd, Vectorised};

/// A task has at least so many rows and so many cells, which outweighs the adding of its result.
const ROWS_PER_TASK: usize = 64;
const CELLS_PER_TASK: usize = 1 << 17;
/// `keep_going` is asked after this many tasks, which take one thread under a second.
const TASKS_AT_ONCE: usize = 64;
/// Tasks add whole multiples of this, so their order changes nothing. A mass is at most N.
const UNIT: f64 = 1.0 / (1u64 << 45) as f64;

impl Guide {
    /// Adds μ along the rows with these numbers to the masses of some families of lines. Returns what
    /// [`Guide::weigh_row`] does for each, or `None` if `keep_going` said no first.
    pub(super) fn add_rows(
        &self,
        numbers: Range<usize>,
        families: Range<usize>,
        masses: &mut [f64],
        (simd, set_up): (Simd, SetUp<'_>),
    ) -> Option<Vec<f64>> {
        let (rows, each) = (&self.rows[numbers], ROWS_PER_TASK.max(CELLS_PER_TASK / self.layout.n));
        let add = |rows, masses: &mut [f64]| {
            simd.run(Rows { guide: self, rows, families: families.clone(), masses })
        };
        if rows.len() <= each {
            return (set_up.keep_going)().then(|| add(rows, masses));
        }
        let all = self.layout.families();
        let lines = all[families.start].start..all[families.end - 1].end;
        let sums = Mutex::new((vec![0_i64; lines.len()], vec![0.0; rows.len()]));
        for first in (0..rows.len()).step_by(each * TASKS_AT_ONCE) {
            (set_up.keep_going)().then_some(())?;
            (set_up.parallel_for)(
                (rows.len() - first).div_ceil(each).min(TASKS_AT_ONCE),
                &|task| {
                    let (first, mut own) = (first + task * each, vec![0.0; lines.end]);
                    let totals = add(&rows[first..rows.len().min(first + each)], &mut own);
                    let units: Vec<i64> =
                        own.drain(lines.clone()).map(|mass| (mass / UNIT) as i64).collect();
                    let mut sums = sums.lock().unwrap_or_else(PoisonError::into_inner);
                    sums.0.iter_mut().zip(units).for_each(|(sum, units)| *sum += units);
                    sums.1[first..][..totals.len()].copy_from_slice(&totals);
                },
            );
        }
        let (units, totals) = sums.into_inner().unwrap_or_else(PoisonError::into_inner);
        masses[lines].iter_mut().zip(units).for_each(|(mass, units)| *mass += units as f64 * UNIT);
        Some(totals)
    }
}

struct Rows<'a> {
    guide: &'a Guide,
    rows: &'a [usize],
    families: Range<usize>,
    masses: &'a mut [f64],
}

impl Vectorised for Rows<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Vec<f64> {
        let (mut density, mut totals) =
            (vec![0.0; self.guide.layout.n], vec![0.0; self.rows.len()]);
        for (&row, total) in self.rows.iter().zip(&mut totals) {
            *total = self.guide.add_row(row, 1.0, self.families.clone(), self.masses, &mut density);
        }
        totals
    }
}
