//! The beam of a torus whose lines fit a word each, for eight nodes at a time.
//!
//! It keeps a uniform sample of each level of the tree that a [`Beam`] samples. But a node is only its
//! free rows, columns and diagonals, and the widths of its lines are counted in the bits of a few words.

use std::array::from_fn;

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use crate::Puzzle;
use crate::bits::ones;
use crate::board::Beam;
use crate::simd::{Lanes, Simd, Vectorised};

const LANES: usize = 8;
/// A wider beam would outgrow the caches, so it goes down the tree in several rounds.
const MOST_WIDTH: usize = 1 << 15;
/// The families of lines, in the order of a node's words.
const ROWS: usize = 0;
const COLUMNS: usize = 1;
const SUMS: usize = 2;
const DIFFERENCES: usize = 3;

type Words = [u64; LANES];

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TorusBeam {
    torus: Torus,
    root: [u64; 4],
    /// That of one round.
    width: usize,
    rounds: usize,
    /// The rounds that are over, and the sum of their estimates.
    finished: usize,
    total: f64,
    /// The queens that the root needs, and that the nodes of this level do.
    free: usize,
    needed: usize,
    /// The level, how many nodes it has, and how many of the tree each stands for.
    groups: Vec<Group>,
    nodes: usize,
    weight: f64,
    stream: Stream,
    #[serde(skip)]
    forks: Vec<Fork>,
    #[serde(skip)]
    simd: Simd,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Torus {
    n: u64,
    has_sums: bool,
}

/// The free lines of each family: `row + column` and `column − row` are taken modulo N.
type Group = [Words; 4];

/// A node that lives, with the line that it branches on.
#[derive(Clone, Copy, Debug, Default)]
struct Fork {
    free: [u64; 4],
    /// The columns of the open cells of a row, or the rows of those of another line.
    choices: u64,
    family: u8,
    line: u8,
}

impl Torus {
    /// Moves each bit down by `by`, round the torus. The bits from N on are arbitrary.
    #[inline(always)]
    fn down(self, word: u64, by: u64) -> u64 {
        word >> (by % 64) | word << (self.n.wrapping_sub(by) % 64)
    }

    #[inline(always)]
    fn up(self, word: u64, by: u64) -> u64 {
        self.down(word, self.n.wrapping_sub(by))
    }

    #[inline(always)]
    fn reduced(self, below_twice_n: u64) -> u64 {
        below_twice_n.min(below_twice_n.wrapping_sub(self.n))
    }

    #[inline(always)]
    fn with_queen(self, free: [u64; 4], row: u64, column: u64) -> [u64; 4] {
        let (sum, difference) = (self.reduced(row + column), self.reduced(column + self.n - row));
        let taken = [1 << row, 1 << column, u64::from(self.has_sums) << sum, 1 << difference];
        from_fn(|family| free[family] ^ taken[family])
    }

    /// For each node: its choices, which are none if it is dead, the bit or number and the family of
    /// their line, and its open cells. `seen` is scratch for each of the rows that it needs.
    #[inline(always)]
    fn survey(self, free: &Group, seen: &mut [[Words; 3]]) -> [Words; 4] {
        // The lines of the other families with at least one, two and three open cells.
        let mut at_least = [[[0; LANES]; 3]; 3];
        let (mut rows, mut open_cells) = (free[ROWS], [0_u64; LANES]);
        let (mut least, mut choices) = ([u64::MAX >> 1; LANES], [0; LANES]);
        for seen in seen.iter_mut() {
            for lane in 0..LANES {
                let lowest = rows[lane] & rows[lane].wrapping_neg();
                let row = u64::from(lowest.wrapping_sub(1).count_ones());
                let cells = free[COLUMNS][lane]
                    & self.down(free[SUMS][lane], row)
                    & self.up(free[DIFFERENCES][lane], row);
                let (width, lines) = (
                    u64::from(cells.count_ones()),
                    [cells, self.up(cells, row), self.down(cells, row)],
                );
                let key = width << 8 | row;
                let is_least = (key as i64) < least[lane] as i64;
                choices[lane] = if is_least { cells } else { choices[lane] };
                least[lane] = if is_least { key } else { least[lane] };
                rows[lane] ^= lowest;
                open_cells[lane] = open_cells[lane].wrapping_add(width);
                for family in 0..3 {
                    let [once, twice, thrice] = &mut at_least[family];
                    thrice[lane] |= twice[lane] & lines[family];
                    twice[lane] |= once[lane] & lines[family];
                    once[lane] |= lines[family];
                    seen[family][lane] = lines[family];
                }
            }
        }
        // Any line that is tighter than the tightest row.
        let (mut picked, mut lines, mut families) = ([[0; LANES]; 3], [0; LANES], [0; LANES]);
        let counted = [u64::MAX, if self.has_sums { u64::MAX } else { 0 }, u64::MAX];
        for lane in 0..LANES {
            let mut fewer = [[0; 3]; 3];
            for family in 0..3 {
                for cells in 0..3 {
                    fewer[cells][family] =
                        free[1 + family][lane] & counted[family] & !at_least[family][cells][lane];
                }
            }
            let any = |cells: usize| fewer[cells][0] | fewer[cells][1] | fewer[cells][2] != 0;
            let (is_dead, has_lone, width) = (any(0), any(1), least[lane] >> 8);
            let is_tighter = !is_dead & (width > if has_lone { 1 } else { 2 });
            lines[lane] = least[lane] & 0xff;
            let mut is_open = is_tighter;
            for family in 0..3 {
                let tight = if has_lone { fewer[1][family] } else { fewer[2][family] };
                let is_picked = is_open & (tight != 0);
                picked[family][lane] = if is_picked { tight & tight.wrapping_neg() } else { 0 };
                lines[lane] = if is_picked { tight } else { lines[lane] };
                families[lane] = if is_picked { 1 + family as u64 } else { families[lane] };
                is_open &= !is_picked;
            }
            choices[lane] = if is_dead | (families[lane] != 0) { 0 } else { choices[lane] };
        }
        rows = free[ROWS];
        for seen in seen.iter() {
            for lane in 0..LANES {
                let hit = seen[0][lane] & picked[0][lane]
                    | seen[1][lane] & picked[1][lane]
                    | seen[2][lane] & picked[2][lane];
                let later = rows[lane] & rows[lane].wrapping_sub(1);
                choices[lane] |= if hit != 0 { rows[lane] ^ later } else { 0 };
                rows[lane] = later;
            }
        }
        [choices, lines, families, open_cells]
    }
}

impl TorusBeam {
    /// A word has no room for blocked cells or leaps.
    pub(super) fn suits(puzzle: &Puzzle) -> bool {
        let variation = puzzle.variation();
        variation.wrap
            && puzzle.is_permutation()
            && puzzle.n() < 64
            && puzzle.blocked().is_none()
            && !variation.piece.leaps()
    }

    pub(super) fn new(puzzle: &Puzzle, width: usize, simd: Simd, stream: Stream) -> Self {
        let torus = Torus { n: puzzle.n() as u64, has_sums: puzzle.variation().piece.has_sums() };
        let pin =
            |free, [row, column]: [usize; 2]| torus.with_queen(free, row as u64, column as u64);
        let (root, rounds) =
            (puzzle.pinned().fold([(1 << torus.n) - 1; 4], pin), width.div_ceil(MOST_WIDTH));
        let (width, free, groups, forks) =
            (width / rounds, puzzle.free(), vec![Group::default()], Vec::new());
        let mut beam = Self {
            torus,
            root,
            width,
            rounds,
            finished: 0,
            total: 0.0,
            free,
            needed: 0,
            groups,
            nodes: 0,
            weight: 0.0,
            stream,
            forks,
            simd,
        };
        beam.begin_round();
        beam
    }

    fn begin_round(&mut self) {
        self.groups[0] = self.root.map(|lines| [lines; LANES]);
        (self.needed, self.nodes, self.weight) = (self.free, 1, 1.0);
    }

    /// Does `units` levels. Returns the logarithm of the estimate once there is one, which is −∞ for a
    /// beam that died.
    pub(super) fn advance(&mut self, units: u64) -> Option<f64> {
        for _ in 0..units {
            if self.finished == self.rounds {
                break;
            } else if self.needed > 0 && self.nodes > 0 {
                self.simd.run(&mut *self);
            } else {
                self.total += self.weight * self.nodes as f64;
                self.finished += 1;
                self.begin_round();
            }
        }
        (self.finished == self.rounds).then(|| (self.total / self.rounds as f64).ln())
    }

    /// Lists the nodes that live. Returns their children and their open cells.
    #[inline(always)]
    fn find_forks(&mut self) -> [u64; 2] {
        let (mut seen, mut alive, mut totals) = ([[[0; LANES]; 3]; 64], 0, [0; 2]);
        self.forks.resize(self.forks.len().max(self.nodes + LANES), Fork::default());
        for (first, group) in (0..self.nodes).step_by(LANES).zip(&self.groups) {
            let [choices, lines, families, open_cells] =
                self.torus.survey(group, &mut seen[..self.needed]);
            for lane in 0..LANES {
                let (is_row, lives) =
                    (families[lane] == 0, (choices[lane] != 0) & (first + lane < self.nodes));
                self.forks[alive] = Fork {
                    free: from_fn(|family| group[family][lane]),
                    choices: choices[lane],
                    family: families[lane] as u8,
                    line: if is_row {
                        lines[lane] as u8
                    } else {
                        lines[lane].trailing_zeros() as u8
                    },
                };
                alive += usize::from(lives);
                totals[0] += u64::from(lives) * u64::from(choices[lane].count_ones());
                totals[1] += u64::from(lives) * open_cells[lane];
            }
        }
        self.nodes = alive;
        totals
    }

    /// Makes the next level from some of their children, by systematic sampling.
    #[inline(always)]
    fn branch(&mut self, [children, open_cells]: [u64; 2]) {
        let (torus, forks) = (self.torus, &self.forks[..self.nodes]);
        let width =
            Beam::level_width(self.width, open_cells as f64 / forks.len() as f64, torus.has_sums);
        // Each child is kept with a chance of `width` in `children`.
        let (width, mut kept) = ((width as u64).min(children), 0);
        let mut due = self.stream.below(children as usize) as u64;
        self.groups.resize(self.groups.len().max(width as usize / LANES + 1), Group::default());
        for fork in forks {
            let line = u64::from(fork.line);
            for choice in ones(fork.choices).map(|choice| choice as u64) {
                if due >= width {
                    due -= width;
                    continue;
                }
                let columns = [choice, line, line + torus.n - choice, line + choice];
                let row = if fork.family == 0 { line } else { choice };
                let free = torus.with_queen(
                    fork.free,
                    row,
                    torus.reduced(columns[usize::from(fork.family % 4)]),
                );
                let group = &mut self.groups[kept / LANES];
                (0..4).for_each(|family| group[family][kept % LANES] = free[family]);
                (due, kept) = (due + children - width, kept + 1);
            }
        }
        self.weight *= children.max(1) as f64 / width.max(1) as f64;
        (self.nodes, self.needed) = (kept, self.needed - 1);
    }
}

impl Vectorised for &mut TorusBeam {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let totals = self.find_forks();
        self.branch(totals);
    }
}
