//! Populations on an empty board, where the weights vary so slowly that eight columns can share one.
//! That makes a row many times cheaper than it is with a weight for each cell.

mod group;
mod look_ahead;
mod plan;
mod rows;
mod scarcity;

use std::sync::Arc;

pub(crate) use plan::Plan;
use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use self::group::{LANES, Part, WORD, close_leaps, fractions, inherit, multiply};
use self::look_ahead::{LookAhead, rough_exp};
use self::plan::LineWeights;
use self::rows::{MOST_ROWS, Rows};
use super::endgame::Endgame;
use super::resampling::{exponentiate, growth, largest, ln_mean, normalise, systematic};
use crate::Puzzle;
use crate::simd::{Lanes, Simd, U32x16, Vectorised, WORD_GROUP};

/// Groups share the weights of the rows as they look ahead: at most so many, with so many words to sum.
const GROUPS_PER_LOOK: usize = 16;
const WORDS_PER_LOOK: usize = 1 << 24;
/// The population grows as this power of the factor by which the rows left have shrunk, until so many
/// are left.
const GROWTH: f64 = 0.62;
const LAST_GROWTH_AT: usize = 8;
/// An endgame costs many times what a stage does, so one particle in this many plays it.
const ENDGAME_THINNING: f64 = 2.0;
/// One set of weights places at most one in this many of the rows left.
const RENEWAL_PARTS: usize = 16;
/// Below this size a bin is too large a part of a row.
const LEAST_N: usize = 16;
/// 2^32 over the golden ratio.
const GOLDEN_STRIDE: u32 = 0x9e37_79b9;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BinnedPopulation {
    plan: Arc<Plan>,
    /// The groups of particles, one after the other.
    words: Vec<U32x16>,
    /// For each group, the words of the columns that were scarce at the last look-ahead.
    #[serde(default)]
    scarce: Vec<U32x16>,
    /// For each particle, the weight gathered in this stage, over its last look-ahead.
    #[serde(alias = "ln_weights")]
    weights: Vec<f64>,
    /// The logarithms of the look-aheads of the first particles, once this stage's rows are placed.
    #[serde(default)]
    look_aheads: Vec<f64>,
    /// Format 2 has the logarithms of the weights, and looks ahead in another order.
    #[serde(default)]
    is_linear: bool,
    first_size: usize,
    stage: usize,
    /// The next row to place, in the guide's order. After the last stage, the next particle to finish.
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
    rows: Rows,
    parts: Vec<[Part; 2]>,
    /// The free columns that leaps close in the present row.
    leapt: Vec<U32x16>,
    look_ahead: LookAhead,
    used_words: Vec<usize>,
    /// Where the next generation's words and scarce columns are built.
    spare: [Vec<U32x16>; 2],
    parents: Vec<usize>,
    particle: Vec<u64>,
    endgame: Endgame,
}

impl Scratch {
    fn new(plan: &Plan) -> Self {
        Self {
            placing: LineWeights::default(),
            rows: Rows::new(plan.endgame.guide.clone()),
            parts: vec![Default::default(); plan.row_words()],
            leapt: vec![Default::default(); plan.row_words()],
            look_ahead: LookAhead::new(plan),
            used_words: plan.used_words().chain(plan.line_words()..plan.group_words()).collect(),
            spare: Default::default(),
            parents: Vec::new(),
            particle: vec![0; plan.endgame.guide.particle_words() + 2 * WORD_GROUP],
            endgame: Endgame::new(plan.layout(), plan.endgame.rows_left().len()),
        }
    }
}

impl BinnedPopulation {
    /// Pins and blocked cells make the weights rough, and a small population would not fill a group.
    pub(crate) fn suits(puzzle: &Puzzle, size: usize) -> bool {
        puzzle.is_empty() && puzzle.n() >= LEAST_N && size >= LANES
    }

    pub(crate) fn new(plan: Arc<Plan>, size: usize, simd: Simd, stream: Stream) -> Self {
        let (guide, size) = (&plan.endgame.guide, size.next_multiple_of(LANES));
        let mut group = vec![U32x16::default(); plan.group_words()];
        for (word, factors) in group.iter_mut().zip(guide.factors.chunks(WORD)) {
            word.0.fill(
                factors.iter().rev().fold(0, |bits, &factor| bits << 1 | u32::from(factor > 0.0)),
            );
        }
        Self {
            words: group.repeat(size / LANES),
            weights: vec![1.0; size],
            scarce: Vec::new(),
            look_aheads: Vec::new(),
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

    /// Does `units` runs of rows, look-aheads or endgames. Returns the logarithm of the estimate once there is
    /// one, which is −∞ for a population that died.
    pub(crate) fn advance(&mut self, units: u64) -> Option<f64> {
        if !std::mem::replace(&mut self.is_linear, true) {
            self.ln_estimate += exponentiate(&mut self.weights);
        }
        // No column is scarce before the first look-ahead.
        self.scarce.resize(self.weights.len() / LANES * self.plan.row_words(), U32x16::default());
        self.simd.run(Advance { population: self, units });
        self.weights.is_empty().then_some(self.ln_estimate)
    }

    /// Places the next rows of this stage.
    #[inline(always)]
    fn place(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let plan = &*self.plan;
        let most = ((plan.layout().n - self.next) / RENEWAL_PARTS).clamp(1, MOST_ROWS);
        let numbers = self.next..plan.stages[self.stage].filled.min(self.next + most);
        plan.interpolate(self.stage, numbers.clone(), &mut scratch.placing);
        scratch.rows.load(numbers.clone(), &scratch.placing, plan.odds(self.stage));
        let (mut stream, guide, line_words) =
            (self.stream.clone(), &*plan.endgame.guide, plan.line_words());
        let groups = self.words.chunks_exact_mut(plan.group_words());
        let groups = groups.zip(self.scarce.chunks_exact(plan.row_words()));
        for ((group, scarce), weights) in groups.zip(self.weights.as_chunks_mut::<LANES>().0) {
            let (mut totals, mut chosen) = (*weights, [1.0; LANES]);
            // Copies of one parent lie side by side, and even spacing sends them different ways.
            let mut are_copies = self.next == plan.first_row(self.stage);
            for (row, filled) in scratch.rows.iter().zip(numbers.clone()) {
                let mut draw = stream.draw();
                let [first, stride] = [(); 2].map(|()| draw.below(1 << 32) as u32);
                let stride = if std::mem::take(&mut are_copies) { GOLDEN_STRIDE } else { stride };
                let (number, (lines, slots)) = (guide.rows[filled], group.split_at_mut(line_words));
                let slot = guide.leaps.slot(number);
                if slot.is_some() {
                    let reaching = guide.leaps.reaching(number, filled);
                    close_leaps(
                        lanes,
                        &mut lines[..scratch.leapt.len()],
                        slots,
                        reaching,
                        &mut scratch.leapt,
                    );
                }
                let (fractions, has_sums) = (fractions(first, stride), guide.takes(1));
                let [total, weight, columns] =
                    row.place(lanes, (lines, scarce), &mut scratch.parts, fractions, has_sums);
                if let Some(slot) = slot {
                    slots[slot] = columns;
                    for (word, &leapt) in lines.iter_mut().zip(&scratch.leapt) {
                        *word = lanes.or(*word, leapt);
                    }
                }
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

    /// Takes the next few groups through all the rows left.
    #[inline(always)]
    fn look_ahead(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let (plan, stage) = (&*self.plan, &self.plan.stages[self.stage]);
        let words = plan.row_words() * (plan.layout().n - stage.filled);
        let first = self.look_aheads.len() / LANES;
        let end = (first + (WORDS_PER_LOOK / words).clamp(1, GROUPS_PER_LOOK))
            .min(self.weights.len() / LANES);
        let span = |words: usize| first * words..end * words;
        let groups =
            (&self.words[span(plan.group_words())], &mut self.scarce[span(plan.row_words())]);
        scratch.look_ahead.run(
            lanes,
            (plan, stage),
            &mut scratch.rows,
            groups,
            &mut self.look_aheads,
        );
    }

    #[inline(always)]
    fn resample(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let highest = largest(&self.look_aheads);
        for (look_ahead, weight) in self.look_aheads.iter_mut().zip(&mut self.weights) {
            *look_ahead = rough_exp(*look_ahead - highest);
            *weight *= *look_ahead;
        }
        let (n, filled) = (self.plan.layout().n, self.plan.stages[self.stage].filled);
        let growth = growth(n, n as f64 / (n - filled).max(LAST_GROWTH_AT) as f64, GROWTH);
        self.stage += 1;
        let is_last = self.stage == self.plan.stages.len();
        let thinning = if is_last { ENDGAME_THINNING } else { 1.0 };
        let size =
            ((self.first_size as f64 * growth / thinning) as usize).max(1).next_multiple_of(LANES);
        self.ln_estimate += systematic(&self.weights, size, &mut self.stream, &mut scratch.parents);

        let Scratch { parents, used_words, spare: [words, scarce], .. } = scratch;
        let columns = &used_words[..self.plan.row_words()];
        inherit(lanes, parents, (self.plan.group_words(), used_words), &mut self.words, words);
        inherit(lanes, parents, (columns.len(), columns), &mut self.scarce, scarce);
        self.weights.clear();
        self.weights.extend(scratch.parents.iter().map(|&parent| self.look_aheads[parent]));
        self.weights.iter_mut().for_each(|weight| *weight = weight.recip());
        self.look_aheads.clear();
        self.next = if is_last { 0 } else { filled };
    }

    #[inline(always)]
    fn finish_particle(&mut self, lanes: impl Lanes, scratch: &mut Scratch) {
        let words = self.plan.group_words();
        let (group, lane) = (&self.words[self.next / LANES * words..][..words], self.next % LANES);
        for (word, [low, high]) in scratch.particle.iter_mut().zip(group.as_chunks().0) {
            *word = u64::from(low.0[lane]) | u64::from(high.0[lane]) << WORD;
        }
        let slots = scratch.particle[self.plan.layout().words()..].iter_mut();
        slots
            .zip(&group[self.plan.line_words()..])
            .for_each(|(slot, it)| *slot = it.0[lane].into());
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
        let Self { population, mut units } = self;
        let mut scratch =
            population.scratch.take().unwrap_or_else(|| Scratch::new(&population.plan).into());
        let n = population.plan.layout().n;
        while units > 0 {
            units -= 1;
            match population.plan.stages.get(population.stage) {
                _ if population.weights.is_empty() => break,
                Some(stage) if population.next < stage.filled => {
                    population.place(lanes, &mut scratch)
                }
                Some(stage) if stage.filled == n => population.conclude(),
                Some(stage) => {
                    // On the largest boards, this takes as long as hundreds of runs of rows.
                    units = units.saturating_sub(((n - stage.filled) / MOST_ROWS / 4) as u64);
                    population.look_ahead(lanes, &mut scratch);
                    if population.look_aheads.len() == population.weights.len() {
                        population.resample(lanes, &mut scratch);
                    }
                }
                None => population.finish_particle(lanes, &mut scratch),
            }
        }
        population.scratch = Some(scratch);
    }
}
