//! One part of the exhaustive search: line costs near the root, and words near the leaves.

use std::ops::ControlFlow;

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use crate::Simd;
use crate::board::open::{Aim, Effort, OpenCell, OpenCells, Scaling, Words};

/// The most rounds of scaling for a node, and the rounds for one in a dive.
const ROUNDS: u32 = 8;
const DIVE_ROUNDS: u32 = 3;
/// A node cannot be stopped, so a large one gets only the rounds that visit this many cells, or one.
const MOST_SCALED_CELLS: usize = 1 << 23;
/// Scaling stops once a round gains less than this share of the slack.
const LEAST_GAIN: f64 = 0.02;
/// A dive raises each cell's share by up to this much, at random.
const NOISE: f32 = 0.3;
/// A search in words cannot be stopped, so it is given up after this much work.
const MOST_WORK_IN_WORDS: f32 = 4e6;

/// A depth-first search below some queens.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Branch {
    /// The queens above the search, and then one for each node on its path.
    taken: Vec<OpenCell>,
    first_depth: usize,
    /// The path is `nodes[..depth]`. The others keep their allocations.
    nodes: Vec<Node>,
    depth: usize,
    #[serde(rename = "habits")]
    tuning: Tuning,
    /// Present in a dive, which follows the likeliest cells as this noise ranks them.
    noise: Option<Stream>,
    /// The nodes that were settled.
    pub(super) dead_ends: u64,
    pub(super) solution: Option<Vec<OpenCell>>,
    #[serde(skip)]
    scratch: Scratch,
}

/// What a search has learnt of its instance.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Tuning {
    /// A node with at most this many cells is searched in words.
    few_cells: f32,
    /// The share of the latest nodes that scaling refuted.
    refuted: f32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Node {
    /// Where the scaling of its children starts.
    weights: Vec<f32>,
    /// The cells of one line, with their shares. The likeliest is last.
    untried: Vec<(f32, OpenCell)>,
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    cells: Vec<OpenCell>,
    is_taken: Vec<bool>,
    effort: Effort,
    scaling: Scaling,
    words: Words,
}

impl Branch {
    /// The whole search, or with `noise` a dive.
    pub(super) fn whole(
        open: &OpenCells,
        weights: &[f32],
        noise: Option<Stream>,
        simd: Simd,
    ) -> Self {
        let root = Node { weights: weights.to_vec(), untried: Vec::new() };
        let tuning = Tuning { few_cells: 150.0, refuted: 0.1 };
        let mut whole = Self { depth: 0, noise, ..Self::below(Vec::new(), root, tuning) };
        whole.visit(open, simd);
        whole
    }

    fn below(taken: Vec<OpenCell>, node: Node, tuning: Tuning) -> Self {
        let (first_depth, nodes, scratch) = (taken.len(), vec![node], Scratch::default());
        Self {
            taken,
            first_depth,
            nodes,
            depth: 1,
            tuning,
            noise: None,
            dead_ends: 0,
            solution: None,
            scratch,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.depth == 0 && self.solution.is_none()
    }

    /// The depth of the highest child that could be given away, leaving this search something.
    pub(super) fn spare_depth(&self) -> Option<usize> {
        let path = &self.nodes[..self.depth];
        let has_two = path.iter().map(|node| node.untried.len()).sum::<usize>() >= 2;
        let highest = path.iter().position(|node| !node.untried.is_empty()).filter(|_| has_two);
        highest.map(|at| self.first_depth + at)
    }

    /// Gives away the child at [`Self::spare_depth`], to a search that reuses the scratch of `idle`.
    pub(super) fn split(&mut self, depth: usize, idle: Option<Self>) -> Self {
        let node = &mut self.nodes[depth - self.first_depth];
        let given =
            Node { weights: node.weights.clone(), untried: Vec::from_iter(node.untried.pop()) };
        let mut branch = Self::below(self.taken[..depth].to_vec(), given, self.tuning);
        if let Some(idle) = idle {
            branch.scratch = idle.scratch;
            branch.nodes.extend(idle.nodes.into_iter().skip(1));
        }
        branch
    }

    /// Does about `quantum` of work, and returns how much it was.
    pub(super) fn work(&mut self, open: &OpenCells, simd: Simd, quantum: u64) -> u64 {
        let mut work = 0;
        while work < quantum && self.depth > 0 && self.solution.is_none() {
            let Some((_, cell)) = self.nodes[self.depth - 1].untried.pop() else {
                self.depth -= 1;
                continue;
            };
            self.taken.truncate(self.first_depth + self.depth - 1);
            self.taken.push(cell);
            if self.nodes.len() == self.depth {
                self.nodes.push(Node::default());
            }
            let [parent, child] = &mut self.nodes[self.depth - 1..=self.depth] else {
                unreachable!()
            };
            child.weights.clone_from(&parent.weights);
            work += self.visit(open, simd);
        }
        work
    }

    /// Settles the node of `taken`, or else puts it on the path. Returns the work.
    fn visit(&mut self, open: &OpenCells, simd: Simd) -> u64 {
        let Scratch { cells, is_taken, .. } = &mut self.scratch;
        open.left_by(&self.taken, is_taken, cells);
        let mut work = (open.cells.len() + 4 * cells.len()) as u64;
        let is_settled =
            self.search_in_words(open, simd, &mut work) || self.refute_by_costs(open, &mut work);
        self.dead_ends += u64::from(is_settled);
        if !is_settled {
            self.branch(open);
            work += Scaling::work_of_round(&self.scratch.cells);
        }
        work
    }

    /// Returns whether the node was small enough to search, and that came to an end.
    fn search_in_words(&mut self, open: &OpenCells, simd: Simd, work: &mut u64) -> bool {
        let (rows, Scratch { cells, words, .. }) =
            (open.size - self.taken.len(), &mut self.scratch);
        if rows > Words::MOST_ROWS || cells.len() as f32 > self.tuning.few_cells {
            self.tuning.few_cells *= 1.001;
            return false;
        }
        // The more seldom costs refute a node, the larger the trees that are better left to words.
        let fair = Scaling::work_of_round(cells) as f32 * 8.0 / (self.tuning.refuted + 0.02);
        let most = (30.0 * fair).min(MOST_WORK_IN_WORDS) as u64;
        let searched = words.search(simd, (cells, rows, open.lines.len()), most, &mut |queens| {
            self.solution = Some([&self.taken, queens].concat());
            ControlFlow::Break(())
        });
        *work += searched.work;
        let is_long = searched.work as f32 > fair || !searched.is_complete;
        self.tuning.few_cells =
            (self.tuning.few_cells * if is_long { 0.98 } else { 1.01 }).clamp(20.0, 4096.0);
        searched.is_complete || self.solution.is_some()
    }

    /// Scales the node while that promises to refute it, and drops the cells that cost too much.
    fn refute_by_costs(&mut self, open: &OpenCells, work: &mut u64) -> bool {
        let (rows, lines) = (open.size - self.taken.len(), open.lines.len());
        let (Scratch { cells, scaling, .. }, weights) =
            (&mut self.scratch, &mut self.nodes[self.depth].weights);
        if !scaling.load(cells, rows, lines) {
            return true;
        }
        let mut bound = scaling.weigh(cells, weights);
        if !scaling.sizes()[..2 * open.size].contains(&1) {
            let is_dive = self.noise.is_some();
            let most = (MOST_SCALED_CELLS / cells.len().max(1)).max(1) as u32;
            for _ in 0..most.min(if is_dive { DIVE_ROUNDS } else { ROUNDS }) {
                if bound.refutes() {
                    break;
                }
                scaling.improve(cells, weights, if is_dive { Aim::Guide } else { Aim::Bound });
                let before = std::mem::replace(&mut bound, scaling.weigh(cells, weights));
                *work += Scaling::work_of_round(cells);
                if !is_dive && before.ln_count - bound.ln_count < LEAST_GAIN * bound.slack {
                    break;
                }
            }
            self.tuning.refuted += (f32::from(bound.refutes()) - self.tuning.refuted) / 32.0;
        }
        bound.refutes() || {
            scaling.drop_dear_cells(cells, bound);
            !scaling.load(cells, rows, lines)
        }
    }

    /// Puts the node on the path, with the cells of one line to try.
    fn branch(&mut self, open: &OpenCells) {
        let Scratch { cells, scaling, effort, .. } = &mut self.scratch;
        let (sizes, shares) = (&scaling.sizes()[..2 * open.size], scaling.shares().iter().copied());
        let forced = sizes.iter().position(|&size| size == 1);
        let mut likeliest = None;
        let line = forced.unwrap_or_else(|| match &mut self.noise {
            None => effort.easiest_line(cells, sizes, open.lines.len()),
            Some(stream) => {
                let blurred =
                    shares.clone().map(|share| share * (1.0 + NOISE * stream.unit() as f32));
                let best = blurred.zip(cells.iter()).max_by(|a, b| a.0.total_cmp(&b.0));
                likeliest = best.map(|(_, cell)| *cell);
                likeliest.map_or(0, |cell| cell[0].into())
            }
        });
        let untried = &mut self.nodes[self.depth].untried;
        untried.clear();
        untried.extend(
            shares
                .zip(cells.iter().copied())
                .filter(|(_, cell)| cell[..2].contains(&(line as u16))),
        );
        let rank =
            |(share, cell): &(f32, OpenCell)| (Some(*cell) == likeliest, share.to_bits(), *cell);
        untried.sort_unstable_by_key(rank);
        self.depth += 1;
    }
}
