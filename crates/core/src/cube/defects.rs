//! Annealing the defects of a crystal, without rejections. Cells are kept in classes of equal
//! weight, as in the n-fold way (Bortz, Kalos and Lebowitz, J. Comput. Phys. 17, 10, 1975).
//!
//! In a large crystal, a random queen and a random vacancy are almost never worth exchanging. So a
//! move here adds a queen on a vacancy chosen with weight e^(−β·attackers), and then removes one
//! chosen with weight e^(β·attackers). Only the queens' cells and the best vacancies take part.

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use super::lines::{LineCounts, Site};

/// More attackers than this count as this many in the choice of a cell.
const MOST_ATTACKERS: usize = 15;
/// The level of a queen without attackers. Vacancies lie below it, so that a cell that gains or loses a
/// queen has few levels to cross.
const QUEEN_LEVELS: usize = MOST_ATTACKERS + 1;

/// Some cells of a cube, sorted by whether they hold a queen and by their attackers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Defects {
    sites: Vec<Site>,
    cells: Vec<Cell>,
    /// The cells that share a line with cell `i` are `neighbours[firsts[i]..firsts[i + 1]]`.
    neighbours: Vec<u32>,
    firsts: Vec<u32>,
    /// The cells of level `l` are `order[starts[l]..starts[l + 1]]`.
    order: Vec<u32>,
    starts: Vec<u32>,
    energy: u64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Cell {
    /// Where it is in `order`.
    place: u32,
    attackers: u16,
    level: u8,
    has_queen: bool,
}

impl Defects {
    /// The queens on `queens`, and so many of the least attacked vacancies.
    pub(super) fn new(n: usize, queens: &[Site], vacancies: usize) -> Self {
        let lines = LineCounts::new(n, false, queens);
        let sites = [queens, &lines.best_vacancies(queens, vacancies)].concat();
        let (neighbours, firsts) = lines.neighbours(&sites);
        let cell = |(place, &site): (usize, &Site)| {
            let has_queen = place < queens.len();
            let attackers = (lines.load(site) - 13 * i64::from(has_queen)) as u16;
            Cell { place: 0, attackers, level: level_of(has_queen, attackers), has_queen }
        };
        let mut cells: Vec<Cell> = sites.iter().enumerate().map(cell).collect();
        let mut order: Vec<u32> = (0..sites.len() as u32).collect();
        order.sort_by_key(|&at| cells[at as usize].level);
        (0..).zip(&order).for_each(|(place, &at)| cells[at as usize].place = place);
        let start = |level| order.partition_point(|&at| cells[at as usize].level < level) as u32;
        let starts = (0..=2 * QUEEN_LEVELS as u8).map(start).collect();
        Self { sites, cells, neighbours, firsts, order, starts, energy: lines.energy() }
    }

    pub(super) fn energy(&self) -> u64 {
        self.energy
    }

    pub(super) fn queens(&self) -> impl Iterator<Item = Site> {
        self.order[self.starts[QUEEN_LEVELS] as usize..].iter().map(|&at| self.sites[at as usize])
    }

    /// Adds a queen and removes one, where `boltzmann` is e^(−β). Returns whether they differ.
    pub(super) fn exchange(&mut self, boltzmann: f64, stream: &mut Stream) -> bool {
        let added = self.choose(0, boltzmann, stream);
        self.toggle(added);
        let removed = self.choose(QUEEN_LEVELS, boltzmann, stream);
        self.toggle(removed);
        added != removed
    }

    /// A cell of the vacancies' or the queens' levels, where each level weighs e^(−β) times the next.
    fn choose(&self, first: usize, boltzmann: f64, stream: &mut Stream) -> usize {
        let starts = &self.starts[first..=first + QUEEN_LEVELS];
        let (mut running, mut total, mut weight) = ([0.0; QUEEN_LEVELS], 0.0, 1.0);
        for level in (0..QUEEN_LEVELS).rev() {
            total += weight * f64::from(starts[level + 1] - starts[level]);
            (running[level], weight) = (total, weight * boltzmann);
        }
        let target = total * stream.unit();
        let level = running.iter().filter(|&&sum| sum > target).count() - 1;
        let place =
            starts[level] as usize + stream.below((starts[level + 1] - starts[level]) as usize);
        self.order[place] as usize
    }

    fn toggle(&mut self, at: usize) {
        let cell = &mut self.cells[at];
        cell.has_queen ^= true;
        let change = if cell.has_queen { 1 } else { -1 };
        self.energy =
            self.energy.wrapping_add_signed(i64::from(change) * i64::from(cell.attackers));
        self.settle(at);
        for slot in self.firsts[at]..self.firsts[at + 1] {
            let other = self.neighbours[slot as usize] as usize;
            self.cells[other].attackers = self.cells[other].attackers.wrapping_add_signed(change);
            self.settle(other);
        }
    }

    /// Moves a cell to its level, by exchanging it with the cell at the edge of each on the way.
    #[inline(always)]
    fn settle(&mut self, at: usize) {
        let mut cell = self.cells[at];
        let wanted = level_of(cell.has_queen, cell.attackers);
        while cell.level != wanted {
            let rises = cell.level < wanted;
            let start = &mut self.starts[usize::from(cell.level) + usize::from(rises)];
            let edge = *start - u32::from(rises);
            *start = edge + u32::from(!rises);
            let other = self.order[edge as usize];
            self.order.swap(edge as usize, cell.place as usize);
            self.cells[other as usize].place = cell.place;
            (cell.place, cell.level) = (edge, cell.level + 2 * u8::from(rises) - 1);
        }
        self.cells[at] = cell;
    }
}

#[inline(always)]
fn level_of(has_queen: bool, attackers: u16) -> u8 {
    let attackers = usize::from(attackers).min(MOST_ATTACKERS);
    (if has_queen { QUEEN_LEVELS + attackers } else { MOST_ATTACKERS - attackers }) as u8
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::state::queens_at;
    use super::super::{Space, Start, first_sites};
    use super::*;

    proptest! {
        #[test]
        fn the_energy_equals_a_recount(n in 2..9usize, vacancies in 1..200usize, beta in 0.0..6.0f64, seed: u64) {
            let mut stream = Stream::for_job("", seed, 0);
            let mut defects = Defects::new(n, &first_sites(n, Space::Free, Start::Random, &mut stream), vacancies);
            for _ in 0..50 {
                defects.exchange((-beta).exp(), &mut stream);
                let queens = queens_at(n, &defects.queens().collect::<Vec<_>>());
                prop_assert!(queens.is_full());
                prop_assert_eq!(queens.energy(), defects.energy());
            }
        }
    }
}
