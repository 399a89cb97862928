//! A counter for every line of the cube, in all 13 directions.
//!
//! The twelve lines through a cell that are not vertical have their counters at
//! `bases[pillar] + z`. So the counters of a whole pillar are twelve contiguous runs.
#![allow(unsafe_code)]

use std::sync::Arc;

use crate::Cell;
use crate::bits::Bits;
use crate::puzzle::diagonals;
use crate::simd::{COUNTER_PADDING, Pillar};

/// A cell, packed as `x | y << 8 | z << 16`.
pub(super) type Site = u32;

#[inline(always)]
pub(super) fn pack([x, y, z]: [usize; 3]) -> Site {
    (x | y << 8 | z << 16) as Site
}

#[inline(always)]
pub(super) fn unpack(site: Site) -> [usize; 3] {
    [0, 8, 16].map(|shift| (site >> shift & 0xff) as usize)
}

pub(super) fn site_of(cell: Cell) -> Site {
    pack(cell.map(|at| at as usize))
}

#[inline(always)]
pub(super) fn cell_of(site: Site) -> Cell {
    unpack(site).map(|at| at as u32)
}

#[inline(always)]
pub(super) fn at_height(site: Site, z: usize) -> Site {
    let [x, y, _] = unpack(site);
    pack([x, y, z])
}

#[inline(always)]
pub(super) fn height(site: Site) -> usize {
    unpack(site)[2]
}

#[derive(Clone, Debug)]
pub(super) struct LineCounts {
    n: usize,
    /// On the torus each row of counters is stored twice, so that runs need not wrap.
    torus: bool,
    /// The length of a row of counters: a power of two, at least 2N.
    stride: usize,
    bases: Arc<[[u32; 12]]>,
    /// A line has at most N queens, and N is below 256.
    counts: Vec<u8>,
    /// Queens on each vertical line.
    pillars: Vec<u8>,
    energy: u64,
}

impl LineCounts {
    pub(super) fn new(n: usize, torus: bool, sites: &[Site]) -> Self {
        let stride = (2 * n).next_power_of_two();
        let planes_per_diagonal = if torus { n } else { 2 * n };
        let bases = (0..n * n).map(|pillar| {
            let (x, y) = (pillar / n, pillar % n);
            // Each vertical plane through the pillar holds a level, a falling and a rising line.
            let [sum, difference] = diagonals(n, x, y).map(|plane| plane % planes_per_diagonal);
            let planes = [
                (y, x),
                (n + x, y),
                (2 * n + sum, x),
                (2 * n + planes_per_diagonal + difference, x),
            ];
            std::array::from_fn(|line| {
                let (plane, along) = planes[line / 3];
                let [falling, rising] = diagonals(n, along, 0);
                ((3 * plane + line % 3) * stride + [0, falling, rising][line % 3]) as u32
            })
        });
        let counts = vec![0; 6 * (n + planes_per_diagonal) * stride + COUNTER_PADDING];
        let pillars = vec![0; n * n];
        let mut lines =
            Self { n, torus, stride, bases: bases.collect(), counts, pillars, energy: 0 };
        sites.iter().for_each(|&site| lines.add(site));
        lines
    }

    pub(super) fn rebuild(&mut self, sites: &[Site]) {
        self.counts.fill(0);
        self.pillars.fill(0);
        self.energy = 0;
        sites.iter().for_each(|&site| self.add(site));
    }

    #[inline(always)]
    pub(super) fn energy(&self) -> u64 {
        self.energy
    }

    /// The queens on the 13 lines through a cell. One standing on it counts 13 times.
    #[inline(always)]
    pub(super) fn load(&self, site: Site) -> i64 {
        let [x, y, z] = unpack(site);
        assert!(z < self.n);
        let (pillar, counts) = (x * self.n + y, &self.counts[z..]);
        // SAFETY: `new` puts every base at most N into a row of at least 2N counters.
        let count = |&base: &u32| u32::from(unsafe { *counts.get_unchecked(base as usize) });
        let slanted: u32 = self.bases[pillar].iter().map(count).sum();
        i64::from(slanted + u32::from(self.pillars[pillar]))
    }

    /// Visits every cell that holds none of `sites`, in order, with its load.
    pub(super) fn for_each_vacancy(&self, sites: &[Site], mut visit: impl FnMut(Site, usize)) {
        let n = self.n;
        let (mut occupied, mut loads) = (Bits::new(n * n * n), vec![0u16; n]);
        for [x, y, z] in sites.iter().map(|&site| unpack(site)) {
            occupied.toggle((x * n + y) * n + z);
        }
        for (pillar, bases) in self.bases.iter().enumerate() {
            loads.fill(self.pillars[pillar].into());
            for &base in bases {
                let counts = &self.counts[base as usize..];
                loads.iter_mut().zip(counts).for_each(|(load, &count)| *load += u16::from(count));
            }
            let foot = pack([pillar / n, pillar % n, 0]);
            for z in (0..n).filter(|z| !occupied.contains(pillar * n + z)) {
                visit(at_height(foot, z), loads[z].into());
            }
        }
    }

    /// The `count` least attacked cells that hold none of `sites`.
    pub(super) fn best_vacancies(&self, sites: &[Site], count: usize) -> Vec<Site> {
        let mut by_load = vec![Vec::new(); 13 * self.n + 1];
        self.for_each_vacancy(sites, |site, load| {
            if by_load[load].len() < count {
                by_load[load].push(site);
            }
        });
        by_load.into_iter().flatten().take(count).collect()
    }

    /// For each of `sites` in turn, the positions of the others that share a line with it; and where
    /// each of these lists starts. Not for the torus.
    pub(super) fn neighbours(&self, sites: &[Site]) -> (Vec<u32>, Vec<u32>) {
        const NONE: u32 = u32::MAX;
        let lines_of = |site: Site| {
            let [x, y, z] = unpack(site);
            let (pillar, slanted) = (x * self.n + y, self.bases[x * self.n + y]);
            slanted
                .into_iter()
                .map(move |base| base as usize + z)
                .chain([self.counts.len() + pillar])
        };
        // The cells of each line are a linked list, with 13 links for each cell.
        let (mut heads, mut links) =
            (vec![NONE; self.counts.len() + self.pillars.len()], Vec::new());
        for line in sites.iter().flat_map(|&site| lines_of(site)) {
            links.push(std::mem::replace(&mut heads[line], links.len() as u32));
        }
        let (mut neighbours, mut firsts) = (Vec::new(), vec![0]);
        for (at, &site) in (0..).zip(sites) {
            for line in lines_of(site) {
                let members = std::iter::successors(Some(heads[line]), |&link| {
                    Some(links[link as usize]).filter(|&next| next != NONE)
                });
                neighbours.extend(members.map(|link| link / 13).filter(|&other| other != at));
            }
            firsts.push(neighbours.len() as u32);
        }
        (neighbours, firsts)
    }

    /// The number of lines through both of two distinct cells.
    #[inline(always)]
    pub(super) fn shared(&self, first: Site, second: Site) -> i64 {
        let (first, second) = (unpack(first), unpack(second));
        if self.torus {
            return self.shared_on_torus(first, second);
        }
        let gaps = [0, 1, 2].map(|axis| first[axis].abs_diff(second[axis]));
        let longest = gaps[0].max(gaps[1]).max(gaps[2]);
        i64::from(gaps.iter().fold(true, |aligned, &gap| aligned & ((gap == 0) | (gap == longest))))
    }

    /// The most that [`Self::shared`] can give.
    #[inline(always)]
    pub(super) fn most_shared(&self) -> u8 {
        if self.torus && self.n.is_multiple_of(2) { 4 } else { 1 }
    }

    /// When N is even, two wrapped lines can meet twice.
    #[inline(always)]
    fn shared_on_torus(&self, first: [usize; 3], second: [usize; 3]) -> i64 {
        let n = self.n as i64;
        let [a, b, c] = [0, 1, 2].map(|axis| first[axis] as i64 - second[axis] as i64);
        let zero = |gap: i64| i64::from((gap == 0) | (gap.abs() == n));
        let slopes = |along: i64| zero(c) + zero(c - along) + zero(c + along);
        zero(a) * (zero(b) + slopes(b)) + (zero(b) + zero(a - b) + zero(a + b)) * slopes(a)
    }

    #[inline(always)]
    pub(super) fn pillar(&self, pillar: usize, height: usize) -> Pillar<'_> {
        // SAFETY: as in `load`, and the padding follows the last row.
        unsafe { Pillar::new(&self.counts, &self.bases[pillar], self.n, height) }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, site: Site) {
        self.energy += self.change(site, 1);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, site: Site) {
        self.energy -= self.change(site, -1) - 13;
    }

    #[inline(always)]
    pub(super) fn relocate(&mut self, from: Site, to: Site) {
        self.remove(from);
        self.add(to);
    }

    /// Changes the 13 counters of a cell, and returns their sum from before.
    #[inline(always)]
    fn change(&mut self, site: Site, by: i8) -> u64 {
        let [x, y, z] = unpack(site);
        let (n, pillar, counts) = (self.n, x * self.n + y, &mut self.counts[..]);
        let mut before = u64::from(self.pillars[pillar]);
        self.pillars[pillar] = self.pillars[pillar].wrapping_add_signed(by);
        let (torus, in_row) = (self.torus, self.stride - 1);
        for &base in &self.bases[pillar] {
            let at = base as usize + z;
            let count = counts[at];
            before += u64::from(count);
            counts[at] = count.wrapping_add_signed(by);
            if torus {
                let twin = if at & in_row < n { at + n } else { at - n };
                counts[twin] = count.wrapping_add_signed(by);
            }
        }
        before
    }
}
