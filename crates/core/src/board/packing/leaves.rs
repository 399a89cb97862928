//! Exhaustive search of a node whose open cells fit one word, with a bit for each.

use std::ops::ControlFlow;

use super::Packing;
use crate::board::open::OpenCell;
use crate::simd::{Lanes, Vectorised};

pub(super) const MOST_CELLS: usize = 64;
/// Where some rows stay empty, more queens than this could have billions of placements.
pub(super) const MOST_LOOSE_QUEENS: usize = 5;
/// Lines are looked at in whole vectors of so many.
const GROUP: usize = 8;

pub(super) type Visit<'a> = &'a mut dyn FnMut(&[OpenCell]) -> ControlFlow<()>;

/// Scratch.
#[derive(Clone, Debug, Default)]
pub(super) struct Leaves {
    /// By the number of a line, its cells. All 0 between searches.
    by_number: Vec<u64>,
    /// The cells of each line that is branched on.
    lines: Vec<u64>,
}

/// One search. Without `visit`, it only counts.
pub(super) struct Leaf<'a, 'b> {
    pub(super) scratch: &'a mut Leaves,
    pub(super) packing: &'a Packing,
    pub(super) cells: &'a [OpenCell],
    pub(super) needed: usize,
    pub(super) visit: Option<Visit<'b>>,
}

impl Leaf<'_, '_> {
    /// Sets the lines, and returns the cells that each cell leaves open.
    #[inline(always)]
    fn load(&mut self) -> [u64; MOST_CELLS] {
        let (Leaves { by_number, lines }, mut spared) = (&mut *self.scratch, [0; MOST_CELLS]);
        by_number.resize(self.packing.open.lines.len(), 0);
        for (bit, cell) in self.cells.iter().enumerate() {
            cell.iter().for_each(|&line| by_number[usize::from(line)] |= 1 << bit);
        }
        lines.clear();
        for (bit, (cell, spared)) in self.cells.iter().zip(&mut spared).enumerate() {
            let on = |family: usize| by_number[usize::from(cell[family])];
            let own = [on(0), on(1), on(2), on(3)];
            *spared = !(own[0] | own[1] | own[2] | own[3]);
            if let Some([rows, columns]) = self.packing.near(*cell) {
                let on = |line: u16| by_number.get(usize::from(line)).copied().unwrap_or(0);
                *spared &= !((on(rows[0]) | on(rows[1])) & (on(columns[2]) | on(columns[3])));
                *spared &= !((on(rows[2]) | on(rows[3])) & (on(columns[0]) | on(columns[1])));
            }
            let begun = own[..self.packing.covered.max(1)].iter();
            lines.extend(begun.filter(|line| line.trailing_zeros() as usize == bit));
        }
        lines.resize(lines.len().next_multiple_of(GROUP), 0);
        self.cells.as_flattened().iter().for_each(|&line| by_number[usize::from(line)] = 0);
        spared
    }
}

/// The open cells of the line that has the fewest, or none if fewer than `least` lines have any.
#[inline(always)]
fn tightest(lines: &[u64], open: u64, least: usize) -> u64 {
    let (mut keys, mut alive) = ([u64::MAX; GROUP], [0_u64; GROUP]);
    for (first, group) in (0..).step_by(GROUP).zip(lines.as_chunks::<GROUP>().0) {
        for lane in 0..GROUP {
            let width = u64::from((group[lane] & open).count_ones());
            keys[lane] = keys[lane].min(width.wrapping_sub(1) << 16 | (first + lane as u64));
            alive[lane] += u64::from(width > 0);
        }
    }
    let line = keys.into_iter().fold(u64::MAX, u64::min) as u16;
    match alive.iter().sum::<u64>() as usize >= least {
        true => lines[usize::from(line)] & open,
        false => 0,
    }
}

impl Vectorised for Leaf<'_, '_> {
    /// The solutions that it saw, and the nodes.
    type Output = [u64; 2];

    #[inline(always)]
    fn run(mut self, _: impl Lanes) -> [u64; 2] {
        let spared = self.load();
        let (lines, per_queen) = (&self.scratch.lines[..], self.packing.covered.max(1));
        // For each depth, the open cells and those still to try.
        let (mut stack, mut taken) = ([[0_u64; 2]; MOST_CELLS], [[0; 4]; MOST_CELLS]);
        let mut open = u64::MAX >> (MOST_CELLS - self.cells.len());
        let mut untried = tightest(lines, open, per_queen * self.needed);
        let (mut depth, mut solutions, mut nodes) = (0, 0, 1);
        loop {
            if untried == 0 && self.packing.has_slack() {
                // The row that was tried stays empty.
                untried = tightest(lines, open, self.needed - depth);
            }
            if untried == 0 {
                let Some(parent) = depth.checked_sub(1) else { return [solutions, nodes] };
                (depth, [open, untried]) = (parent, stack[parent]);
                continue;
            }
            let bit = untried.trailing_zeros() as usize;
            (open, untried) = (open ^ 1 << bit, untried ^ 1 << bit);
            let (below, left) = (open & spared[bit % MOST_CELLS], self.needed - depth - 1);
            match &mut self.visit {
                None if left <= 1 => {
                    solutions += if left == 0 { 1 } else { u64::from(below.count_ones()) };
                    continue;
                }
                None => {}
                Some(visit) => {
                    taken[depth] = self.cells[bit];
                    if left == 0 {
                        solutions += 1;
                        if visit(&taken[..=depth]).is_break() {
                            return [solutions, nodes];
                        }
                        continue;
                    }
                }
            }
            if below.count_ones() as usize >= left {
                stack[depth] = [open, untried];
                (depth, nodes) = (depth + 1, nodes + 1);
                (open, untried) = (below, tightest(lines, below, per_queen * left));
            }
        }
    }
}
