//! Populations on a large, empty board, where the weights vary so slowly that 32 columns can share
//! one. That makes a row many times cheaper than it is with a weight for each cell.

mod group;
mod plan;

use std::sync::Arc;

pub(crate) use plan::Plan;
use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use self::group::{BIN, LANES, Row};
use self::plan::{ENDGAME_ROWS, Weights};
use super::endgame::Endgame;
use super::guide::BitLayout;
use super::resampling::{growth, ln_mean, systematic};
use crate::Puzzle;
use crate::simd::{Lanes, Simd, U32x16, Vectorised, WORD_GROUP, Weight};

/// Rows are taken this many at a time. A product of so many row sums cannot overflow.
const ROWS_PER_UNIT: usize = 32;
const GROWTH: f64 = 0.8;
/// An endgame costs many times what a stage does, so one particle in this many plays it.
const ENDGAME_THINNING: usize = 2;
/// Below this size a bin is too large a part of a row.
const LEAST_N: usize = 400;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BinnedPopulation {
    plan: Arc<Plan>,
    /// The groups of particles, one after the other.
    words: Vec<U32x16>,
    /// For each particle, the logarithm of the weight gathered in this stage, less its last
    /// look-ahead.
    ln_weights: Vec<f64>,
    ln_look_aheads: Vec<f64>,
    first_size: usize,
    stage: usize,
    /// The next row to place or to look ahead at, in the guide's order. After the last stage, the
    /// next particle to finish.
    next: usize,
    /// The sum of the logarithms of the mean weights so far.
    ln_estimate: f64,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
    #[serde(skip)]
    scratch: Option<Box<Scratch>>,
}

#[derive(Clone, Debug)]
struct Scratch {
    placing: Weights,
    values: Vec<f32>,
    /// The weights of the bins of a unit's rows.
    weights: Vec<Weight>,
    bins: Vec<[U32x16; 2]>,
    /// Where the next generation is built.
    words: Vec<U32x16>,
    parents: Vec<usize>,
    particle: Vec<u64>,
    endgame: Endgame,
}

/// The words of one particle. The last lets a window start at any line.
fn words_of(layout: BitLayout) -> usize {
    2 * layout.words() + 2
}

impl BinnedPopulation {
    /// Pins and blocked cells make the weights rough, and a small population would not fill a group.
    pub(crate) fn suits(puzzle: &Puzzle, size: usize) -> bool {
        puzzle.is_empty() && puzzle.n() >= LEAST_N && size >= LANES
    }

    pub(crate) fn new(plan: Arc<Plan>, size: usize, simd: Simd, stream: Stream) -> Self {
        let (guide, size) = (&plan.endgame.guide, size.next_multiple_of(LANES));
        let mut group = vec![U32x16::default(); words_of(guide.layout)];
        for (word, factors) in group.iter_mut().zip(guide.factors.chunks(BIN)) {
            word.0.fill(
                factors.iter().rev().fold(0, |bits, &factor| bits << 1 | u32::from(factor > 0.0)),
            );
        }
        Self {
            words: group.repeat(size / LANES),
            ln_weights: vec![0.0; size],
            ln_look_aheads: vec![0.0; size],
            first_size: size,
            stage: 0,
            next: 0,
            ln_estimate: 0.0,
            plan,
            stream,
            simd,
            scratch: None,
        }
    }

    /// Does `units` runs of rows, or endgames. Returns the logarithm of the estimate once there is
    /// one, which is −∞ for a population that died.
    pub(crate) fn advance(&mut self, units: u64) -> Option<f64> {
        self.simd.run(Advance { population: self, units });
        self.ln_weights.is_empty().then_some(self.ln_estimate)
    }

    /// Places the next rows of this stage, or once they are placed, sums some of those left.
    #[inline(always)]
    fn pass_rows(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let (guide, stage) = (&self.plan.endgame.guide, &self.plan.stages[self.stage]);
        let (layout, is_placing) = (guide.layout, self.next < stage.filled);
        let end = if is_placing { stage.filled } else { guide.rows.len() };
        let (rows, bins) =
            (&guide.rows[self.next..end.min(self.next + ROWS_PER_UNIT)], scratch.values.len());
        let (weights, sums) = if is_placing {
            self.plan.interpolate(self.stage, self.next + rows.len() / 2, &mut scratch.placing);
            (&scratch.placing, &mut self.ln_weights)
        } else {
            (&stage.looking, &mut self.ln_look_aheads)
        };
        for (&row, bins) in rows.iter().zip(scratch.weights.chunks_mut(bins)) {
            weights.of_row(layout, row, &mut scratch.values, bins);
        }
        let mut stream = self.stream.clone();
        for (group, sums) in
            self.words.chunks_mut(words_of(layout)).zip(sums.as_chunks_mut::<LANES>().0)
        {
            let mut products = [1.0; LANES];
            for (&row, weights) in rows.iter().zip(scratch.weights.chunks(bins)) {
                let row = Row { diagonals: layout.diagonals(row), weights };
                if is_placing {
                    row.place(lanes, group, &mut scratch.bins, &mut products, &mut stream);
                } else {
                    let row_sums = row.sums(
                        lanes,
                        group,
                        #[inline(always)]
                        |_, _, _| (),
                    );
                    for (product, sum) in products.iter_mut().zip(row_sums.0) {
                        *product *= f64::from(sum as i32);
                    }
                }
            }
            sums.iter_mut().zip(products).for_each(|(sum, product)| *sum += product.ln());
        }
        (self.stream, self.next) = (stream, self.next + rows.len());
        if self.next == guide.rows.len() {
            for (group, sums) in
                self.words.chunks(words_of(layout)).zip(self.ln_look_aheads.chunks_mut(LANES))
            {
                let line_sums = group::line_sums(lanes, group, &stage.line_terms);
                sums.iter_mut().zip(line_sums).for_each(|(sum, more)| *sum += more);
            }
            self.resample(scratch);
        }
    }

    fn resample(&mut self, scratch: &mut Scratch) {
        self.ln_weights
            .iter_mut()
            .zip(&self.ln_look_aheads)
            .for_each(|(weight, ahead)| *weight += ahead);
        let (guide, filled) = (&self.plan.endgame.guide, self.plan.stages[self.stage].filled);
        let n = guide.layout.n;
        let growth = growth(n, n as f64 / (n - filled) as f64, GROWTH);
        self.stage += 1;
        let is_last = self.stage == self.plan.stages.len();
        let first_size = self.first_size / if is_last { ENDGAME_THINNING } else { 1 };
        let size = ((first_size as f64 * growth) as usize).next_multiple_of(LANES);
        self.ln_estimate += systematic(
            self.ln_weights.iter().copied(),
            size,
            &mut self.stream,
            &mut scratch.parents,
        );

        let words = words_of(guide.layout);
        scratch.words.resize(scratch.parents.len() / LANES * words, U32x16::default());
        for (group, parents) in scratch.words.chunks_mut(words).zip(scratch.parents.chunks(LANES)) {
            for (lane, parent) in parents.iter().enumerate() {
                let from = &self.words[parent / LANES * words..][..words];
                group
                    .iter_mut()
                    .zip(from)
                    .for_each(|(to, from)| to.0[lane % LANES] = from.0[parent % LANES]);
            }
        }
        std::mem::swap(&mut self.words, &mut scratch.words);
        self.ln_weights.clear();
        self.ln_weights.extend(scratch.parents.iter().map(|&parent| -self.ln_look_aheads[parent]));
        self.ln_look_aheads.clear();
        self.ln_look_aheads.resize(self.ln_weights.len(), 0.0);
        self.next = if is_last { 0 } else { filled };
    }

    #[inline(always)]
    fn finish_particle(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let words = words_of(self.plan.endgame.guide.layout);
        let (group, lane) = (&self.words[self.next / LANES * words..][..words], self.next % LANES);
        for (word, [low, high]) in scratch.particle.iter_mut().zip(group.as_chunks().0) {
            *word = u64::from(low.0[lane]) | u64::from(high.0[lane]) << BIN;
        }
        self.ln_weights[self.next] += scratch.endgame.ln_completions(
            lanes,
            &scratch.particle,
            &self.plan.endgame,
            &mut self.stream,
            |_, _| (),
        );
        self.next += 1;
        if self.next == self.ln_weights.len() {
            self.ln_estimate += ln_mean(self.ln_weights.iter().copied());
            self.ln_weights.clear();
        }
    }
}

struct Advance<'a> {
    population: &'a mut BinnedPopulation,
    units: u64,
}

impl Vectorised for Advance<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes) {
        let Self { population, units } = self;
        let mut scratch = population.scratch.take().unwrap_or_else(|| {
            let layout = population.plan.endgame.guide.layout;
            let bins = layout.n.div_ceil(BIN);
            Box::new(Scratch {
                placing: Weights::default(),
                values: vec![0.0; bins],
                weights: vec![Weight::default(); ROWS_PER_UNIT * bins],
                bins: vec![Default::default(); bins],
                words: Vec::new(),
                parents: Vec::new(),
                particle: vec![0; layout.words() + 2 * WORD_GROUP],
                endgame: Endgame::new(layout, ENDGAME_ROWS),
            })
        });
        for _ in 0..units {
            if population.ln_weights.is_empty() {
                break;
            } else if population.stage < population.plan.stages.len() {
                population.pass_rows(lanes, &mut scratch);
            } else {
                population.finish_particle(lanes, &mut scratch);
            }
        }
        population.scratch = Some(scratch);
    }
}
