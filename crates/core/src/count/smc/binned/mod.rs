//! Populations on an empty board, where the weights vary so slowly that eight columns can share one.
//! That makes a row many times cheaper than it is with a weight for each cell.

mod group;
mod look_ahead;
mod plan;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use plan::Plan;
use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use self::group::{LANES, Row, WORD, fractions, multiply};
use self::look_ahead::{LineTerms, rough_exp};
use self::plan::{BIN, LineWeights};
use super::endgame::Endgame;
use super::guide::BitLayout;
use super::resampling::{exponentiate, growth, largest, ln_mean, normalise, systematic};
use crate::Puzzle;
use crate::simd::{Lanes, Simd, U32x16, Vectorised, WORD_GROUP, Weights};

/// Rows are taken at most this many at a time. A product of so many row sums cannot overflow.
const ROWS_PER_UNIT: usize = 32;
/// Below this size a bin is too large a part of a row.
const LEAST_N: usize = 16;
/// 2^32 over the golden ratio.
const GOLDEN_STRIDE: u32 = 0x9e37_79b9;

pub(super) fn tune(at: usize) -> f64 {
    static VALUES: std::sync::LazyLock<Vec<f64>> = std::sync::LazyLock::new(|| std::env::var("TUNE").unwrap().split(',').map(|it| it.parse().unwrap()).collect());
    VALUES[at]
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BinnedPopulation {
    plan: Arc<Plan>,
    /// The groups of particles, one after the other.
    words: Vec<U32x16>,
    /// For each particle, the weight gathered in this stage, over its last look-ahead.
    #[serde(alias = "ln_weights")]
    weights: Vec<f64>,
    #[serde(alias = "ln_look_aheads")]
    look_aheads: Vec<f64>,
    /// Format 2 has the logarithms of both.
    #[serde(default)]
    is_linear: bool,
    first_size: usize,
    stage: usize,
    /// The next row to place or to look ahead at, in the guide's order. After the last stage, the
    /// next particle to finish.
    next: usize,
    /// The logarithm of the mean weights so far, and of the factors taken out of the present ones.
    ln_estimate: f64,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
    #[serde(skip)]
    scratch: Option<Box<Scratch>>,
}

#[derive(Clone, Debug)]
struct Scratch {
    placing: LineWeights,
    values: Vec<f32>,
    /// The weights of the bins of a unit's rows.
    weights: Vec<Weights>,
    row: Vec<[U32x16; 2]>,
    line_terms: LineTerms,
    /// For each particle, the logarithm of its look-ahead but for the row sums.
    terms: Vec<f64>,
    /// The words of a particle that have lines.
    used_words: Vec<usize>,
    /// Where the next generation is built.
    words: Vec<U32x16>,
    parents: Vec<usize>,
    particle: Vec<u64>,
    endgame: Endgame,
}

impl Scratch {
    fn new(plan: &Plan) -> Self {
        let layout = plan.endgame.guide.layout;
        let words = layout.n.div_ceil(WORD);
        let families = layout.families().into_iter();
        Self {
            placing: LineWeights::default(),
            values: vec![0.0; words * WORD / BIN],
            weights: vec![Weights::default(); ROWS_PER_UNIT * words],
            row: vec![Default::default(); words],
            line_terms: LineTerms::default(),
            terms: Vec::new(),
            used_words: families.flat_map(|lines| lines.start / WORD..lines.end.div_ceil(WORD)).collect(),
            words: Vec::new(),
            parents: Vec::new(),
            particle: vec![0; layout.words() + 2 * WORD_GROUP],
            endgame: Endgame::new(layout, plan.endgame.rows_left().len()),
        }
    }
}

/// The words of one particle. The last lets a window start at any line.
fn words_of(layout: BitLayout) -> usize {
    2 * layout.words() + 2
}

/// Sets the weights of the bins of some rows, and returns those rows.
#[inline(always)]
fn load_rows<'a>(
    plan: &'a Plan,
    (line_weights, numbers): (&LineWeights, Range<usize>),
    values: &mut [f32],
    weights: &'a mut [Weights],
) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
    let guide = &plan.endgame.guide;
    let (rows, words) = (&guide.rows[numbers], guide.layout.n.div_ceil(WORD));
    for (&row, weights) in rows.iter().zip(weights.chunks_mut(words)) {
        line_weights.of_row(guide.layout, row, values, weights);
    }
    let rows = rows.iter().zip(weights.chunks_exact(words));
    rows.map(|(&row, weights)| Row { diagonals: guide.layout.diagonals(row), weights })
}

impl BinnedPopulation {
    /// Pins and blocked cells make the weights rough, and a small population would not fill a group.
    pub(crate) fn suits(puzzle: &Puzzle, size: usize) -> bool {
        puzzle.is_empty() && puzzle.n() >= LEAST_N && size >= LANES
    }

    pub(crate) fn new(plan: Arc<Plan>, size: usize, simd: Simd, stream: Stream) -> Self {
        let (guide, size) = (&plan.endgame.guide, size.next_multiple_of(LANES));
        let mut group = vec![U32x16::default(); words_of(guide.layout)];
        for (word, factors) in group.iter_mut().zip(guide.factors.chunks(WORD)) {
            word.0.fill(
                factors.iter().rev().fold(0, |bits, &factor| bits << 1 | u32::from(factor > 0.0)),
            );
        }
        Self {
            words: group.repeat(size / LANES),
            weights: vec![1.0; size],
            look_aheads: vec![1.0; size],
            is_linear: true,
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
        if !std::mem::replace(&mut self.is_linear, true) {
            self.ln_estimate += exponentiate(&mut self.weights);
            exponentiate(&mut self.look_aheads);
        }
        self.simd.run(Advance { population: self, units });
        self.weights.is_empty().then_some(self.ln_estimate)
    }

    /// Places the next rows of this stage.
    #[inline(always)]
    fn place(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let (plan, layout) = (&*self.plan, self.plan.endgame.guide.layout);
        // The weights change at a rate of one over the rows left.
        let most = ((layout.n - self.next) / 16).clamp(1, ROWS_PER_UNIT);
        let numbers = self.next..plan.stages[self.stage].filled.min(self.next + most);
        plan.interpolate(self.stage, numbers.clone(), &mut scratch.placing);
        let rows = load_rows(plan, (&scratch.placing, numbers.clone()), &mut scratch.values, &mut scratch.weights);
        let mut stream = self.stream.clone();
        let groups = self.words.chunks_exact_mut(words_of(layout));
        for (group, weights) in groups.zip(self.weights.as_chunks_mut::<LANES>().0) {
            let (mut totals, mut chosen) = (*weights, [1.0; LANES]);
            // Copies of one parent lie side by side, and even spacing sends them different ways.
            let mut are_copies = self.next == plan.first_row(self.stage);
            for row in rows.clone() {
                let mut draw = stream.draw();
                let [first, stride] = [(); 2].map(|()| draw.below(1 << 32) as u32);
                let stride = if std::mem::take(&mut are_copies) { GOLDEN_STRIDE } else { stride };
                let [total, weight] = row.place(lanes, group, &mut scratch.row, fractions(first, stride));
                multiply(&mut totals, total);
                multiply(&mut chosen, weight);
            }
            for lane in 0..LANES {
                weights[lane] = totals[lane] / chosen[lane];
            }
        }
        (self.stream, self.next) = (stream, numbers.end);
        self.ln_estimate += normalise(&mut self.weights);
    }

    /// Sums some of the rows left.
    #[inline(always)]
    fn look_ahead(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let (plan, layout) = (&*self.plan, self.plan.endgame.guide.layout);
        let (stage, numbers) = (&plan.stages[self.stage], self.next..layout.n.min(self.next + ROWS_PER_UNIT));
        let rows = load_rows(plan, (&stage.looking, numbers.clone()), &mut scratch.values, &mut scratch.weights);
        let groups = self.words.chunks_exact(words_of(layout));
        for (group, look_aheads) in groups.zip(self.look_aheads.as_chunks_mut::<LANES>().0) {
            let mut products = *look_aheads;
            for row in rows.clone() {
                multiply(&mut products, row.sums(lanes, group, #[inline(always)] |_, _, _| ()));
            }
            *look_aheads = products;
        }
        normalise(&mut self.look_aheads);
        self.next = numbers.end;
    }

    /// Completes the look-ahead, and weighs the particles by it.
    #[inline(always)]
    fn add_line_terms(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let (stage, layout) = (&self.plan.stages[self.stage], self.plan.endgame.guide.layout);
        scratch.line_terms.load(&stage.line_terms, 64 * layout.words(), &scratch.used_words);
        scratch.terms.clear();
        for group in self.words.chunks_exact(words_of(layout)) {
            scratch.terms.extend(scratch.line_terms.sums(lanes, group));
        }
        let highest = largest(&scratch.terms);
        for ((look_ahead, weight), term) in self.look_aheads.iter_mut().zip(&mut self.weights).zip(&scratch.terms) {
            *look_ahead *= rough_exp(term - highest);
            *weight *= *look_ahead;
        }
    }

    #[inline(always)]
    fn resample(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let (layout, filled) = (self.plan.endgame.guide.layout, self.plan.stages[self.stage].filled);
        let growth = growth(layout.n, layout.n as f64 / (layout.n - filled).max(8) as f64, tune(1));
        self.stage += 1;
        let is_last = self.stage == self.plan.stages.len();
        let thinning = if is_last { tune(3) } else { 1.0 };
        let size = ((self.first_size as f64 * growth / thinning) as usize).max(1).next_multiple_of(LANES);
        self.ln_estimate += systematic(&self.weights, size, &mut self.stream, &mut scratch.parents);

        let words = words_of(layout);
        scratch.words.resize(scratch.parents.len() / LANES * words, U32x16::default());
        for (group, parents) in scratch.words.chunks_exact_mut(words).zip(scratch.parents.as_chunks::<LANES>().0) {
            // Parents are in order, so a group has them from one or two others.
            for source in parents[0] / LANES..=parents[LANES - 1] / LANES {
                let from = &self.words[source * words..][..words];
                let picks = U32x16(parents.map(|parent| parent.wrapping_sub(source * LANES) as u32));
                for &word in &scratch.used_words {
                    group[word] = lanes.pick_lanes(group[word], &from[word], picks);
                }
            }
        }
        std::mem::swap(&mut self.words, &mut scratch.words);
        self.weights.clear();
        self.weights.extend(scratch.parents.iter().map(|&parent| self.look_aheads[parent]));
        self.weights.iter_mut().for_each(|weight| *weight = weight.recip());
        self.look_aheads.clear();
        self.look_aheads.resize(self.weights.len(), 1.0);
        self.next = if is_last { 0 } else { filled };
    }

    #[inline(always)]
    fn finish_particle(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let words = words_of(self.plan.endgame.guide.layout);
        let (group, lane) = (&self.words[self.next / LANES * words..][..words], self.next % LANES);
        for (word, [low, high]) in scratch.particle.iter_mut().zip(group.as_chunks().0) {
            *word = u64::from(low.0[lane]) | u64::from(high.0[lane]) << WORD;
        }
        self.weights[self.next] *= scratch.endgame.completions(
            lanes,
            &scratch.particle,
            &self.plan.endgame,
            &mut self.stream,
            |_, _| (),
        );
        self.next += 1;
        if self.next == self.weights.len() {
            self.conclude();
        }
    }

    fn conclude(&mut self) {
        self.ln_estimate += ln_mean(&self.weights);
        self.weights.clear();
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
        let mut scratch = population.scratch.take().unwrap_or_else(|| Scratch::new(&population.plan).into());
        let n = population.plan.endgame.guide.layout.n;
        for _ in 0..units {
            match population.plan.stages.get(population.stage) {
                _ if population.weights.is_empty() => break,
                Some(stage) if population.next < stage.filled => population.place(lanes, &mut scratch),
                Some(stage) if stage.filled == n => population.conclude(),
                Some(_) => {
                    population.look_ahead(lanes, &mut scratch);
                    if population.next == n {
                        population.add_line_terms(lanes, &mut scratch);
                        population.resample(lanes, &mut scratch);
                    }
                }
                None => population.finish_particle(lanes, &mut scratch),
            }
        }
        population.scratch = Some(scratch);
    }
}
