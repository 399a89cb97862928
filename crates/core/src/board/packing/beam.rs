//! An unbiased count of the leaves of a packing's tree, from a random part of each level.
//!
//! Every child of the nodes that were kept is kept in turn with a probability of min(1, c·p), and its
//! weight is divided by that (Fearnhead and Clifford, J. R. Stat. Soc. B 65, 887, 2003). Its
//! *priority* p is its weight times a guess at its solutions. No node is kept twice, and a beam that
//! is wide enough counts exactly.
//!
//! With E open cells and m queens to place, a node has a number of solutions that goes about as E^m. So
//! few have any that the variance is least with a guess near the root of that.

use std::ops::Range;
use std::sync::Arc;

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use super::{Fork, Packing};
use crate::Puzzle;
use crate::board::open::OpenCell;
use crate::simd::{Lanes, Simd, Vectorised};

const GUESS_POWER: f64 = 0.5;
const LEAST_WIDTH: f64 = 8.0;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Beam {
    packing: Arc<Packing>,
    width: usize,
    /// Without a guess, the beam is a uniform sample of each level.
    is_guided: bool,
    /// The queens that the nodes being built still need.
    needed: usize,
    /// The open cells of the nodes of the last level, and of those being built.
    cells: [Vec<OpenCell>; 2],
    /// The nodes to build, how many are built, and the children of those.
    kept: Vec<Child>,
    built: usize,
    offered: Vec<Child>,
    /// The logarithms of the unit of the weights, and of the level's first guess.
    ln_unit: f64,
    ln_first_guess: Option<f64>,
    ln_estimate: Option<f64>,
    stream: Stream,
    /// If the queens are wanted: each kept node's cell, and its parent's place here.
    #[serde(skip)]
    lineage: Option<Vec<(OpenCell, u32)>>,
    #[serde(skip)]
    widths: Vec<u16>,
    #[serde(skip)]
    simd: Simd,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Child {
    cell: OpenCell,
    /// Its parent's open cells, and its place in the lineage.
    among: Range<u32>,
    parent: u32,
    priority: f32,
    weight: f64,
}

impl Beam {
    pub(crate) fn new(
        packing: Arc<Packing>,
        width: usize,
        is_guided: bool,
        simd: Simd,
        stream: Stream,
    ) -> Self {
        let (needed, cells) = (packing.needed, [Vec::new(), packing.open.cells.clone()]);
        let (kept, offered, widths) = Default::default();
        let mut beam = Self {
            packing,
            width,
            is_guided,
            needed,
            cells,
            kept,
            built: 0,
            offered,
            ln_unit: 0.0,
            ln_first_guess: None,
            ln_estimate: (needed == 0).then_some(0.0),
            stream,
            lineage: None,
            widths,
            simd,
        };
        if needed > 0 {
            beam.offer(0, 1.0, u32::MAX);
        }
        beam
    }

    /// The nodes to keep of a level of the torus, if their parents have so many open `cells` each. Early
    /// levels add little variance, and for queens next to none beside the last.
    pub(crate) fn level_width(width: usize, cells: f64, has_sums: bool) -> f64 {
        let (cheap_cells, power) = if has_sums { (80.0, 7) } else { (40.0, 1) };
        (width as f64 / (cells / cheap_cells).max(1.0).powi(power))
            .max(LEAST_WIDTH.min(width as f64))
    }

    /// Two levels with their children, and a checkpoint's copy.
    pub(crate) fn memory(puzzle: &Puzzle, width: usize) -> u64 {
        let (rows, width) =
            (puzzle.n().saturating_sub(puzzle.pinned().count()) as u64, width as u64);
        match puzzle.is_permutation() {
            true => 4000 * width + 500 * rows * rows,
            false => 120 * rows * rows * (width + 1),
        }
    }

    /// Keeps the queens too, for [`Self::solution`].
    pub(crate) fn keep_lineage(&mut self) {
        self.lineage = Some(Vec::new());
    }

    /// The queens that it placed in one of its solutions, picked by weight.
    pub(crate) fn solution(&self) -> impl Iterator<Item = [usize; 2]> {
        let lineage = self.lineage.as_deref().unwrap_or_default();
        let line = std::iter::successors(lineage.last(), |node| lineage.get(node.1 as usize));
        line.map(|node| self.packing.on_board(node.0))
    }

    /// Builds `units` nodes. Returns the logarithm of the estimate once there is one, which is −∞ for
    /// a beam that died.
    pub(crate) fn advance(&mut self, units: u64) -> Option<f64> {
        self.simd.run((&mut *self, units));
        self.ln_estimate
    }

    /// As [`Self::advance`], for about so many seconds of one core, reckoned from the work alone.
    /// Also returns the seconds spent.
    pub(crate) fn work_for(&mut self, seconds: f64) -> (Option<f64>, f64) {
        let mut spent = 0.0;
        while spent < seconds && self.advance(1).is_none() {
            spent += 3e-9 * (50 + self.next_node().map_or(0, |node| node.1)) as f64;
        }
        (self.ln_estimate, spent)
    }

    /// The nodes of the tree that the next one stands for, and its parent's open cells.
    /// `None` between levels.
    pub(crate) fn next_node(&self) -> Option<(f64, usize)> {
        let node = self.kept.get(self.built)?;
        Some((node.weight * self.ln_unit.exp(), node.among.len()))
    }

    #[inline(always)]
    fn build(&mut self) {
        let Child { cell: chosen, among, weight, .. } = self.kept[self.built].clone();
        let ([parents, cells], packing) = (&mut self.cells, &*self.packing);
        let (open, first) = (&parents[among.start as usize..among.end as usize], cells.len());
        cells.extend_from_slice(open);
        let (own, mut kept) = (&mut cells[first..], 0);
        for &cell in open {
            own[kept] = cell;
            kept += usize::from(packing.spares(chosen, cell));
        }
        cells.truncate(first + kept);
        let earlier = self.lineage.as_ref().map_or(0, |it| it.len() - self.kept.len());
        self.offer(first, weight, (earlier + self.built) as u32);
        self.built += 1;
    }

    /// Offers the children of the node whose open cells are those from `first` on.
    #[inline(always)]
    fn offer(&mut self, first: usize, weight: f64, parent: u32) {
        let (packing, cells, needed) = (&*self.packing, &self.cells[1][first..], self.needed);
        packing.measure(cells, &mut self.widths);
        let Some(fork) = packing.fork(&self.widths, needed) else {
            return self.cells[1].truncate(first);
        };
        let (widths, before) = (&self.widths[..], self.offered.len());
        let (among, mut total) = (first as u32..(first + cells.len()) as u32, 0.0);
        let open_rows = OpenRows::of(packing, widths, fork);
        for &cell in cells {
            if fork.offers(cell) {
                let priority = match &open_rows {
                    Some(rows) if self.is_guided => rows.share(widths, cell, needed),
                    _ => 1.0,
                };
                total += priority;
                self.offered.push(Child { cell, among: among.clone(), parent, priority, weight });
            }
        }
        let guess = if self.is_guided {
            let ln_guess = match open_rows {
                Some(rows) => rows.ln_guess(cells.len(), needed) - f64::from(total).ln(),
                None => GUESS_POWER * needed as f64 * (cells.len() as f64).ln(),
            };
            let relative = (ln_guess - *self.ln_first_guess.get_or_insert(ln_guess)) as f32;
            relative.clamp(-25.0, 25.0).exp()
        } else {
            1.0
        };
        for child in &mut self.offered[before..] {
            child.priority = (child.priority * guess * weight as f32).max(f32::MIN_POSITIVE);
        }
    }

    /// Keeps some of the children that were offered, by systematic sampling.
    fn resample(&mut self) {
        let parents = self.offered.chunk_by(|a, b| a.among == b.among).count();
        let width = match self.packing.covered {
            covered @ 3.. if self.is_guided => Self::level_width(
                self.width,
                self.cells[1].len() as f64 / parents as f64,
                covered == 4,
            ),
            _ => self.width as f64,
        };
        let scale = scale_to_keep(&self.offered, width);
        let (mut due, mut total) = (self.stream.unit(), 0.0);
        self.kept.clear();
        for child in self.offered.drain(..) {
            let chance = (scale * f64::from(child.priority)).min(1.0);
            due -= chance;
            if due < 0.0 {
                due += 1.0;
                total +=
                    self.kept.push_mut(Child { weight: child.weight / chance, ..child }).weight;
            }
        }
        let mean = total / self.kept.len().max(1) as f64;
        self.kept.iter_mut().for_each(|child| child.weight /= mean);
        let nodes = self.kept.iter().map(|child| (child.cell, child.parent));
        self.lineage.iter_mut().for_each(|lineage| lineage.extend(nodes.clone()));
        self.cells.swap(0, 1);
        self.cells[1].clear();
        (self.ln_unit, self.ln_first_guess) = (self.ln_unit + mean.ln(), None);
        (self.needed, self.built) = (self.needed - 1, 0);
    }

    /// Each child that was offered last is a solution.
    fn conclude(&mut self) {
        let total: f64 = self.offered.iter().map(|child| child.weight).sum();
        let mut left = total * self.stream.unit();
        let is_picked = |child: &&Child| {
            left -= child.weight;
            left < 0.0
        };
        let picked = self.offered.iter().find(is_picked).or(self.offered.last());
        self.lineage.iter_mut().for_each(|it| it.extend(picked.map(|it| (it.cell, it.parent))));
        self.ln_estimate = Some(self.ln_unit + total.ln());
    }
}

impl Vectorised for (&mut Beam, u64) {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let (beam, units) = self;
        for _ in 0..units {
            match beam.ln_estimate {
                Some(_) => break,
                None if beam.built < beam.kept.len() => beam.build(),
                None if beam.needed == 1 || beam.offered.is_empty() => beam.conclude(),
                None => beam.resample(),
            }
        }
    }
}

/// About the c at which Σ min(1, c·p) is `width`. Any other would leave the estimate unbiased too.
fn scale_to_keep(children: &[Child], width: f64) -> f64 {
    if children.len() as f64 <= width {
        return f64::INFINITY;
    }
    (0..3).fold(0.0, |scale, _| {
        let (mut certain, mut others) = (0.0, 0.0);
        for priority in children.iter().map(|child| f64::from(child.priority)) {
            let is_certain = scale * priority >= 1.0;
            certain += f64::from(is_certain);
            others += if is_certain { 0.0 } else { priority };
        }
        ((width - certain) / others).max(scale)
    })
}

/// Where some rows stay empty: the r rows and the c columns that have an open cell. The guess is then
/// (r choose m) · (E/r)^m · c(c − 1)…(c − m + 1) / c^m.
struct OpenRows {
    rows: usize,
    columns: usize,
    /// The number of the first open row, and the mean step to the next.
    first: usize,
    spacing: f32,
}

impl OpenRows {
    #[inline(always)]
    fn of(packing: &Packing, widths: &[u16], fork: Fork) -> Option<Self> {
        matches!(fork, Fork::RowsUpTo(_)).then_some(())?;
        let (rows, columns) = widths.split_at(packing.open.size);
        let (first, last) =
            (rows.iter().position(|&it| it > 0)?, rows.iter().rposition(|&it| it > 0)?);
        let [rows, columns] =
            [rows, columns].map(|lines| lines.iter().filter(|&&it| it > 0).count());
        Some(Self { rows, columns, first, spacing: (last + 1 - first) as f32 / rows as f32 })
    }

    fn ln_guess(&self, cells: usize, needed: usize) -> f64 {
        let ln_distinct = |lines: usize| {
            (1..needed).map(|taken| (1.0 - taken as f64 / lines as f64).ln()).sum::<f64>()
        };
        needed as f64 * (cells as f64).ln() + ln_distinct(self.rows) + ln_distinct(self.columns)
    }

    /// The topmost of m queens leaves j rows above it with a chance of about (1 − j/r)^(m − 1).
    fn share(&self, widths: &[u16], cell: OpenCell, needed: usize) -> f32 {
        let above = (usize::from(cell[0]) - self.first) as f32 / self.spacing;
        let room = self.rows as f32 - (needed - 1) as f32 / 2.0;
        let chance = (1.0 - above / room).max(0.0).powi(needed as i32 - 1).max(1e-12);
        chance / f32::from(widths[usize::from(cell[0])])
    }
}
