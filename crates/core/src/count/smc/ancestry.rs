//! The queens of a population's particles, which a count does not need, and one solution among them.

use queens_mcmc::Stream;

const ROOT: usize = usize::MAX;

/// The particles share their early queens, so they are kept as a tree.
#[derive(Clone, Debug)]
pub(super) struct Ancestry {
    /// A cell, and the node before it.
    nodes: Vec<([u32; 2], usize)>,
    /// The latest node of each particle, and room for the next generation's.
    heads: [Vec<usize>; 2],
    /// The particle of the chosen solution, and the queens of its endgame.
    chosen: (usize, Vec<[usize; 2]>),
    highest_key: f64,
    stream: Stream,
}

impl Ancestry {
    pub(super) fn new(particles: usize, stream: Stream) -> Self {
        let (heads, chosen) = ([vec![ROOT; particles], Vec::new()], (0, Vec::with_capacity(32)));
        Self { nodes: Vec::new(), heads, chosen, highest_key: f64::NEG_INFINITY, stream }
    }

    pub(super) fn reserve(&mut self, rows: usize) {
        self.nodes.reserve(rows * self.heads[0].len());
    }

    pub(super) fn place(&mut self, particle: usize, cell: [usize; 2]) {
        let before = std::mem::replace(&mut self.heads[0][particle], self.nodes.len());
        self.nodes.push((cell.map(|at| at as u32), before));
    }

    pub(super) fn inherit(&mut self, parents: &[usize]) {
        let [old, new] = &mut self.heads;
        new.clear();
        new.extend(parents.iter().map(|&parent| old[parent]));
        self.heads.swap(0, 1);
    }

    /// Of all the solutions offered, each ends up chosen in proportion to its weight: the one with
    /// the highest ln weight plus Gumbel noise.
    pub(super) fn offer(
        &mut self,
        particle: usize,
        ln_weight: f64,
        last_queens: impl Iterator<Item = [usize; 2]>,
    ) {
        let key = ln_weight - (-self.stream.unit().ln()).ln();
        if key > self.highest_key {
            (self.highest_key, self.chosen.0) = (key, particle);
            self.chosen.1.clear();
            self.chosen.1.extend(last_queens);
        }
    }

    /// The queens of the chosen solution, without the pins.
    pub(super) fn solution(&self) -> impl Iterator<Item = [usize; 2]> {
        let last = self.nodes.get(self.heads[0][self.chosen.0]);
        let line = std::iter::successors(last, |node| self.nodes.get(node.1));
        line.map(|node| node.0.map(|at| at as usize)).chain(self.chosen.1.iter().copied())
    }
}
