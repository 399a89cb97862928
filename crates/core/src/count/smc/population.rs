//! A population with a weight for each cell, which suits any instance.

use queens_mcmc::Stream;
use serde::{Deserialize, Serialize};

use super::ancestry::Ancestry;
use super::endgame::Endgame;
use super::guide::BitLayout;
use super::parts::Part;
use super::proposal::{ByteWeights, Proposal};
use super::resampling::{exponentiate, growth, ln_mean, systematic};
use crate::simd::{Lanes, Simd, Vectorised, WORD_GROUP};

/// The population grows as this power of the factor by which the rows left have shrunk.
const GROWTH: f64 = 0.875;
/// A product of this many row sums cannot overflow.
const FACTORS_PER_LOGARITHM: usize = 32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Population {
    proposal: Proposal,
    /// Each particle's free lines and slots, one after the other, and then some padding.
    boards: Vec<u64>,
    scores: Vec<ParticleWeight>,
    first_size: usize,
    phase: Phase,
    /// The sum of the logarithms of the mean weights so far.
    ln_estimate: f64,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
    #[serde(skip)]
    scratch: Option<Scratch>,
    #[serde(skip)]
    ancestry: Option<Box<Ancestry>>,
}

#[derive(Clone, Debug)]
struct Scratch {
    weights: ByteWeights,
    endgame: Endgame,
    /// Where the next generation is built.
    boards: Vec<u64>,
    scores: Vec<ParticleWeight>,
    parents: Vec<usize>,
    /// The particles' weights over the largest.
    relative: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct ParticleWeight {
    /// The logarithm of the weight gathered in this stage, less the last look-ahead.
    ln_weight: f64,
    ln_look_ahead: f64,
    /// Factors that are not yet in either logarithm.
    product: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Phase {
    /// Place the next row in every particle, until this many rows are left.
    Place {
        until: usize,
    },
    /// Sum this one of the rows left, in every particle.
    LookAhead {
        row: usize,
    },
    /// Run the endgame of this particle.
    Finish {
        particle: usize,
    },
    Done,
}

impl Population {
    pub(super) fn new(part: &Part, size: usize, simd: Simd, stream: Stream) -> Self {
        let guide = part.guide.clone();
        let mut board = vec![0; guide.particle_words()];
        for (line, &factor) in guide.factors.iter().enumerate() {
            board[line / 64] |= u64::from(factor > 0.0) << (line % 64);
        }
        let mut boards = board.repeat(size);
        boards.extend([0; 2 * WORD_GROUP]);
        let scores =
            vec![ParticleWeight { ln_weight: 0.0, ln_look_ahead: 0.0, product: 1.0 }; size];
        let mut population = Self {
            proposal: Proposal::new(guide),
            boards,
            scores,
            first_size: size,
            phase: Phase::Done,
            ln_estimate: part.chance.recip().ln(),
            stream,
            simd,
            scratch: None,
            ancestry: None,
        };
        population.begin_stage();
        population
    }

    /// Does `units` rows or endgames. Returns the logarithm of the estimate once there is one,
    /// which is −∞ for a population that died.
    pub(crate) fn advance(&mut self, units: u64) -> Option<f64> {
        self.simd.run(Advance { population: self, units });
        matches!(self.phase, Phase::Done).then_some(self.ln_estimate)
    }

    /// As [`Self::advance`], for about so many seconds of one core, reckoned from the work alone.
    /// Also returns the seconds spent.
    pub(super) fn work_for(&mut self, seconds: f64) -> (Option<f64>, f64) {
        let (n, mut spent) = (self.proposal.guide.layout.n, 0.0);
        while spent < seconds {
            let nanoseconds = match self.phase {
                Phase::Place { .. } => self.scores.len() * (25 + n / 32) + 8 * n,
                Phase::LookAhead { .. } => self.scores.len() * (10 + n / 32) + 2 * n,
                Phase::Finish { .. } => {
                    self.endgame_rows() * (40 + 3 * self.endgame_rows() + n / 32)
                }
                Phase::Done => break,
            };
            spent += 1e-9 * nanoseconds as f64;
            self.advance(1);
        }
        (self.advance(0), spent)
    }

    /// Keeps the queens too, for [`Self::solution`].
    pub(super) fn keep_ancestry(&mut self, stream: Stream) {
        self.ancestry = Some(Ancestry::new(self.scores.len(), stream).into());
        self.begin_stage();
    }

    /// The queens that it placed in one of its solutions, picked by weight.
    pub(super) fn solution(&self) -> impl Iterator<Item = [usize; 2]> {
        self.ancestry.iter().flat_map(|ancestry| ancestry.solution())
    }

    /// Two generations at their largest, with a checkpoint's copy, and the tables of the lines.
    pub(crate) fn memory(n: usize, first_size: usize) -> u64 {
        let size =
            first_size as f64 * growth(n, (n as f64 / endgame_rows(n) as f64).max(1.0), GROWTH);
        let particle = 8 * BitLayout { n }.words() + size_of::<ParticleWeight>();
        3 * size as u64 * particle as u64 + 300 * n as u64
    }

    fn endgame_rows(&self) -> usize {
        endgame_rows(self.proposal.guide.layout.n)
    }

    fn begin_stage(&mut self) {
        let (left, last) = (self.proposal.rows_left().len(), self.endgame_rows());
        let ends = &self.proposal.guide.stage_ends;
        let until = ends.iter().find(|&&end| end < left).map_or(left * 3 / 4, |&end| end).max(last);
        self.ancestry.iter_mut().for_each(|it| it.reserve(left.saturating_sub(until)));
        self.phase =
            if left <= last { Phase::Finish { particle: 0 } } else { Phase::Place { until } };
    }

    #[inline(always)]
    fn place_row(&mut self, lanes: impl Lanes, weights: &mut ByteWeights, until: usize) {
        let (guide, row) = (&*self.proposal.guide, self.proposal.rows_left()[0]);
        let (layout, words, filled) = (guide.layout, guide.particle_words(), self.proposal.filled);
        weights.load_row(&self.proposal, row);
        for (index, score) in self.scores.iter_mut().enumerate() {
            let board = &mut self.boards[index * words..];
            let close =
                |open: &mut [u64]| guide.leaps.close([row, filled], &board[layout.words()..], open);
            let Some((column, correction)) = weights.pick(lanes, board, close, &mut self.stream)
            else {
                score.product = 0.0;
                continue;
            };
            score.product *= correction;
            self.ancestry.iter_mut().for_each(|it| it.place(index, [row, column]));
            for (family, line) in layout.lines(row, column).into_iter().enumerate() {
                board[line / 64] ^= u64::from(guide.takes(family)) << (line % 64);
            }
            if let Some(slot) = guide.leaps.slot(row) {
                board[layout.words() + slot] = column as u64;
            }
        }
        self.proposal.pass_row();
        let left = self.proposal.rows_left().len();
        if (left - until).is_multiple_of(FACTORS_PER_LOGARITHM) {
            self.scores.iter_mut().for_each(|score| score.ln_weight += score.take_logarithm());
        }
        if left == until {
            self.proposal.renew();
            self.phase = Phase::LookAhead { row: 0 };
        }
    }

    #[inline(always)]
    fn look_ahead(&mut self, lanes: impl Lanes, scratch: &mut Scratch, row: usize) {
        let (words, weights) = (self.proposal.guide.particle_words(), &mut scratch.weights);
        let (rows, line_weights) = (self.proposal.rows_left(), &self.proposal.line_weights);
        weights.load_row(&self.proposal, rows[row]);
        for (index, score) in self.scores.iter_mut().enumerate() {
            score.product *= weights.row_sum(lanes, &self.boards[index * words..]) as f64;
        }
        let to_come = rows.len() - 1 - row;
        if to_come.is_multiple_of(FACTORS_PER_LOGARITHM) {
            self.scores.iter_mut().for_each(|score| score.ln_look_ahead += score.take_logarithm());
        }
        if to_come > 0 {
            self.phase = Phase::LookAhead { row: row + 1 };
            return;
        }
        let unit = weights.load_line_terms(line_weights);
        for (index, score) in self.scores.iter_mut().enumerate() {
            score.ln_look_ahead +=
                unit * weights.line_sum(lanes, &self.boards[index * words..]) as f64;
            score.ln_weight += score.ln_look_ahead;
        }
        self.resample(scratch);
    }

    #[inline(always)]
    fn finish(&mut self, lanes: impl Lanes, scratch: &mut Scratch, particle: usize) {
        let board = &self.boards[particle * self.proposal.guide.particle_words()..];
        let (ln_weight, ancestry) = (self.scores[particle].ln_weight, &mut self.ancestry);
        self.scores[particle].ln_weight += scratch
            .endgame
            .completions(lanes, board, &self.proposal, &mut self.stream, |weight, queens| {
                if let Some(ancestry) = ancestry {
                    ancestry.offer(particle, ln_weight + weight.ln(), queens);
                }
            })
            .ln();
        self.phase = Phase::Finish { particle: particle + 1 };
        if particle + 1 == self.scores.len() {
            self.weigh(&mut scratch.relative);
            self.ln_estimate += ln_mean(&scratch.relative);
            self.phase = Phase::Done;
        }
    }

    /// Sets the weights over the largest, and takes that into the estimate.
    fn weigh(&mut self, relative: &mut Vec<f64>) {
        relative.clear();
        relative.extend(self.scores.iter().map(|score| score.ln_weight));
        self.ln_estimate += exponentiate(relative);
    }

    /// The population grows, because late rows are cheap and noisy.
    fn resample(&mut self, next: &mut Scratch) {
        self.weigh(&mut next.relative);
        let guide = &self.proposal.guide;
        let shrinkage = guide.rows.len() as f64 / self.proposal.rows_left().len() as f64;
        let size =
            (self.first_size as f64 * growth(guide.layout.n, shrinkage, GROWTH)).round() as usize;
        self.ln_estimate += systematic(&next.relative, size, &mut self.stream, &mut next.parents);
        if next.parents.is_empty() {
            self.phase = Phase::Done;
            return;
        }
        let words = guide.particle_words();
        self.ancestry.iter_mut().for_each(|it| it.inherit(&next.parents));
        next.boards.clear();
        next.scores.clear();
        for &parent in &next.parents {
            next.boards.extend_from_slice(&self.boards[parent * words..][..words]);
            let ln_weight = -self.scores[parent].ln_look_ahead;
            next.scores.push(ParticleWeight { ln_weight, ln_look_ahead: 0.0, product: 1.0 });
        }
        next.boards.extend([0; 2 * WORD_GROUP]);
        std::mem::swap(&mut self.boards, &mut next.boards);
        std::mem::swap(&mut self.scores, &mut next.scores);
        self.begin_stage();
    }
}

/// The endgame ignores how crowded the diagonals are, so it suits a small share of the rows.
fn endgame_rows(n: usize) -> usize {
    (n / 8).clamp(8, 32)
}

impl ParticleWeight {
    fn take_logarithm(&mut self) -> f64 {
        std::mem::replace(&mut self.product, 1.0).ln()
    }
}

struct Advance<'a> {
    population: &'a mut Population,
    units: u64,
}

impl Vectorised for Advance<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes) {
        let Self { population, units } = self;
        let layout = population.proposal.guide.layout;
        let mut scratch = population.scratch.take().unwrap_or_else(|| Scratch {
            weights: ByteWeights::new(layout),
            endgame: Endgame::new(layout, population.endgame_rows()),
            boards: Vec::new(),
            scores: Vec::new(),
            parents: Vec::new(),
            relative: Vec::new(),
        });
        for _ in 0..units {
            match population.phase {
                Phase::Place { until } => population.place_row(lanes, &mut scratch.weights, until),
                Phase::LookAhead { row } => population.look_ahead(lanes, &mut scratch, row),
                Phase::Finish { particle } => population.finish(lanes, &mut scratch, particle),
                Phase::Done => break,
            }
        }
        population.scratch = Some(scratch);
    }
}
