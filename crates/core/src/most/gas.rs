//! Queens that may not attack each other, on a few of the cells, moved without rejections.
//!
//! A move puts a queen on an empty cell and evicts its attackers (Andrade, Resende and Werneck,
//! J. Heuristics 18, 525, 2012). A cell with none is filled at once, one with one leaves the number as
//! it is, and one with two loses a queen, as heat does.

use std::collections::HashMap;

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use crate::{Cell, Puzzle};

/// Empty cells are listed by their attackers, up to so many.
const LISTS: usize = 3;
/// The attackers of a cell with a queen, which is in no list.
const TAKEN: u16 = 1000;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct HardCoreGas {
    cells: Vec<Cell>,
    sites: Vec<Site>,
    /// Those that attack cell `i` are `neighbours[firsts[i]..firsts[i + 1]]`.
    neighbours: Vec<u32>,
    firsts: Vec<u32>,
    /// Each list has room for all the cells, and they lie one after the other.
    lists: Vec<u32>,
    lengths: [usize; LISTS],
    queens: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Site {
    attackers: u16,
    /// The XOR of the attackers, which names a lone one.
    blame: u32,
    /// Where it is in its list.
    place: u32,
}

impl HardCoreGas {
    pub(super) fn new(puzzle: &Puzzle, queens: &[Cell], vacancies: &[Cell]) -> Self {
        let cells = [queens, vacancies].concat();
        let (count, (neighbours, firsts)) = (cells.len(), neighbours(puzzle, &cells));
        let sites = vec![Site { attackers: 0, blame: 0, place: 0 }; count];
        let (lists, lengths) = (vec![0; LISTS * count], [0; LISTS]);
        let mut gas =
            Self { cells, sites, neighbours, firsts, lists, lengths, queens: queens.len() };
        for queen in 0..queens.len() {
            gas.sites[queen].attackers = TAKEN;
            for slot in gas.firsts[queen]..gas.firsts[queen + 1] {
                let site = &mut gas.sites[gas.neighbours[slot as usize] as usize];
                (site.attackers, site.blame) = (site.attackers + 1, site.blame ^ queen as u32);
            }
        }
        (0..count).for_each(|at| gas.list(at));
        gas
    }

    pub(super) fn queens(&self) -> usize {
        self.queens
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.cells.iter().zip(&self.sites).filter(|it| it.1.attackers == TAKEN).map(|it| *it.0)
    }

    /// Makes one move. A cell with two attackers is chosen `loss` times as often as one with one.
    #[inline]
    pub(super) fn step(&mut self, loss: f64, stream: &mut Stream) {
        let [free, level, losing] = self.lengths;
        let list = match free {
            0 if level + losing == 0 => return,
            0 if losing == 0
                || stream.unit() * (level as f64 + loss * losing as f64) < level as f64 =>
            {
                1
            }
            0 => 2,
            _ => 0,
        };
        let at = self.lists[list * self.sites.len() + stream.below(self.lengths[list])] as usize;
        if list == 2 {
            let around = &self.neighbours[self.firsts[at] as usize..];
            let queen = around.iter().find(|&&other| self.sites[other as usize].attackers == TAKEN);
            queen.copied().into_iter().for_each(|queen| self.toggle(queen as usize));
        }
        if list > 0 {
            self.toggle(self.sites[at].blame as usize);
        }
        self.toggle(at);
    }

    #[inline(always)]
    fn toggle(&mut self, at: usize) {
        let change = if self.sites[at].attackers == TAKEN { -1 } else { 1 };
        self.queens = self.queens.wrapping_add_signed(change.into());
        self.attack(at, change * TAKEN as i16);
        for slot in self.firsts[at]..self.firsts[at + 1] {
            let other = self.neighbours[slot as usize] as usize;
            self.sites[other].blame ^= at as u32;
            self.attack(other, change);
        }
    }

    #[inline(always)]
    fn attack(&mut self, at: usize, change: i16) {
        let Site { attackers, place, .. } = self.sites[at];
        if let Some(length) = self.lengths.get_mut(usize::from(attackers)) {
            let first = usize::from(attackers) * self.sites.len();
            *length -= 1;
            let last = self.lists[first + *length];
            self.lists[first + place as usize] = last;
            self.sites[last as usize].place = place;
        }
        self.sites[at].attackers = attackers.wrapping_add_signed(change);
        self.list(at);
    }

    #[inline(always)]
    fn list(&mut self, at: usize) {
        let list = usize::from(self.sites[at].attackers);
        if let Some(length) = self.lengths.get_mut(list) {
            self.lists[list * self.sites.len() + *length] = at as u32;
            self.sites[at].place = *length as u32;
            *length += 1;
        }
    }
}

/// For each of `cells` in turn, the positions of the others that attack it; and where each of these
/// lists starts.
fn neighbours(puzzle: &Puzzle, cells: &[Cell]) -> (Vec<u32>, Vec<u32>) {
    const NONE: u32 = u32::MAX;
    let lines: Vec<usize> =
        cells.iter().flat_map(|cell| puzzle.lines_through(cell.map(|at| at as usize))).collect();
    // The cells of each line are a linked list, with one link for each line of each cell.
    let (each, mut heads) = (lines.len() / cells.len().max(1), vec![NONE; puzzle.lines()]);
    let link = |(at, &line): (usize, &usize)| {
        (std::mem::replace(&mut heads[line], at as u32), (at / each) as u32)
    };
    let links: Vec<(u32, u32)> = lines.iter().enumerate().map(link).collect();
    let leapers = cells.iter().filter(|_| puzzle.variation().piece.leaps());
    let positions: HashMap<_, u32> =
        leapers.map(|&[row, column, _]| [row as usize, column as usize]).zip(0..).collect();
    // On the torus, two lines can meet twice.
    let (mut neighbours, mut firsts, mut seen_by) = (Vec::new(), vec![0], vec![NONE; cells.len()]);
    for (at, cell) in cells.iter().enumerate() {
        seen_by[at] = at as u32;
        let mut meet = |other: u32| {
            if std::mem::replace(&mut seen_by[other as usize], at as u32) != at as u32 {
                neighbours.push(other);
            }
        };
        for &line in &lines[at * each..][..each] {
            let mut link = heads[line];
            while let Some(&(next, other)) = links.get(link as usize) {
                meet(other);
                link = next;
            }
        }
        let leaps = puzzle.leaps_from([cell[0] as usize, cell[1] as usize]);
        leaps.filter_map(|to| positions.get(&to).copied()).for_each(meet);
        firsts.push(neighbours.len() as u32);
    }
    (neighbours, firsts)
}
