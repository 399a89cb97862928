//! The steps that were drawn and are not yet taken.

mod choices;
mod lanes;
#[cfg(target_arch = "x86_64")]
mod x86;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

pub use self::choices::Choices;
#[cfg(not(target_arch = "x86_64"))]
use self::lanes as native;
pub(crate) use self::lanes::STEPS;
use self::lanes::{Lanes, PADDED, Steps, WIDTH};
#[cfg(target_arch = "x86_64")]
use self::x86 as native;
use crate::acceptance::Levels;

/// Fast loops read their tables unchecked, so the pair of every step from `next` on is one of the
/// choices, or else (0, 0).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub(crate) struct Block {
    steps: Steps,
    /// The largest ΔE that each coin might accept, under `allowed_by`.
    pub(crate) allowances: [i32; PADDED],
    allowed_by: Option<Levels>,
    /// The first step that is not yet taken.
    pub(crate) next: usize,
    /// Both are set by the first step.
    source: Option<(Choices, Lanes)>,
}

impl Default for Block {
    fn default() -> Self {
        let (steps, allowances) = (Steps::NONE, [0; PADDED]);
        Self { steps, allowances, allowed_by: None, next: STEPS, source: None }
    }
}

impl Block {
    pub(crate) fn is_begun(&self) -> bool {
        self.source.is_some()
    }

    #[inline(always)]
    pub(crate) fn choice(&self, step: usize) -> [usize; 2] {
        [self.steps.numbers[0][step].into(), self.steps.numbers[1][step].into()]
    }

    /// The first 16 bits of a step's coin.
    #[inline(always)]
    pub(crate) fn head(&self, step: usize) -> u16 {
        self.steps.heads[step]
    }

    /// Draws new steps, unless some of these `choices` are left. They must fit 16 bits.
    #[inline]
    pub(crate) fn renew(&mut self, choices: Choices, pcg: &mut Pcg64Mcg) {
        if self.next == STEPS || self.source.as_ref().is_none_or(|source| source.0 != choices) {
            self.refill(choices, pcg);
        }
    }

    fn refill(&mut self, choices: Choices, pcg: &mut Pcg64Mcg) {
        let source = self.source.get_or_insert_with(|| (choices, Lanes::seeded(pcg)));
        (source.0, self.next, self.allowed_by) = (choices, 0, None);
        let refused = native::fill(&mut source.1, choices, &mut self.steps);
        if refused == [0; STEPS / WIDTH] {
            return;
        }
        let (least, [firsts, seconds]) = (choices.least_fraction(), &mut self.steps.numbers);
        for (group, mut lanes) in refused.into_iter().enumerate() {
            while lanes != 0 {
                let at = WIDTH * group + lanes.trailing_zeros() as usize;
                let fraction;
                ([firsts[at], seconds[at]], fraction) = choices.cut(pcg.next_u64() as u32);
                lanes &= lanes - u16::from(fraction >= least);
            }
        }
    }

    /// Brings the allowances up to date, unless no coin of the block can take a move uphill. Returns
    /// whether none can.
    #[inline]
    pub(crate) fn allow(&mut self, levels: &Levels) -> bool {
        let is_level = self.steps.least_head > levels.last_uphill_head();
        if !is_level && self.allowed_by.as_ref() != Some(levels) {
            let (each, beyond) = levels.last_heads();
            native::allow(&self.steps.heads, each, beyond, &mut self.allowances);
            self.allowed_by = Some(*levels);
        }
        is_level
    }
}

/// The form in which a block is saved. Saved chains must go on, so these names never change.
#[derive(Serialize, Deserialize)]
struct Stored {
    source: Option<(Choices, Lanes)>,
    /// The two numbers and the head of each step that is left.
    steps: Vec<[u16; 3]>,
}

impl From<Block> for Stored {
    fn from(Block { steps: Steps { numbers, heads, .. }, next, source, .. }: Block) -> Self {
        let steps = (next..STEPS).map(|at| [numbers[0][at], numbers[1][at], heads[at]]);
        Self { source, steps: steps.collect() }
    }
}

impl TryFrom<Stored> for Block {
    type Error = &'static str;

    fn try_from(Stored { source, steps }: Stored) -> Result<Self, Self::Error> {
        const DAMAGED: &str = "not a block of steps";
        let next = STEPS.checked_sub(steps.len()).ok_or(DAMAGED)?;
        let mut block = Self { next, source, ..Self::default() };
        for (at, step) in (next..).zip(steps) {
            let Steps { numbers: [firsts, seconds], heads, .. } = &mut block.steps;
            [firsts[at], seconds[at], heads[at]] = step;
            block.source.as_ref().filter(|it| it.0.contain(block.choice(at))).ok_or(DAMAGED)?;
        }
        Ok(block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The patterns of 32 bits that give a pair follow each other, so each pair's can be listed.
    #[test]
    fn every_pair_is_cut_from_equally_many_patterns_of_bits() {
        for bounds in [[1000, 999], [400, 7600], [65_535, 43_691], [65_535, 65_535], [4096, 1024]] {
            let (choices, count) = (Choices::Below(bounds), (bounds[0] * bounds[1]) as u64);
            for pair in (0..count).step_by(count as usize / 199) {
                let [first, end] = [pair, pair + 1].map(|pair| (pair << 32).div_ceil(count));
                let cuts = (first.saturating_sub(2)..(end + 2).min(1 << 32))
                    .map(|it| choices.cut(it as u32));
                let wanted = [pair / bounds[1] as u64, pair % bounds[1] as u64].map(|it| it as u16);
                let kept = cuts.filter(|cut| cut.0 == wanted && cut.1 >= choices.least_fraction());
                assert_eq!(kept.count() as u64, (1 << 32) / count, "{bounds:?}");
            }
        }
    }

    /// With 2/3 · 2^32 pairs, half of them have two patterns of bits. Without refusals those would
    /// get 2/3 of the draws. The tolerance is 5 standard errors.
    #[test]
    fn a_block_draws_refused_bits_again() {
        let (choices, mut pcg) = (Choices::Below([65_535, 43_691]), Pcg64Mcg::new(1));
        let patterns_below = |pair: usize| ((pair as u64) << 32).div_ceil(65_535 * 43_691);
        let has_two = |[first, second]: [usize; 2]| {
            let pair = first * 43_691 + second;
            u32::from(patterns_below(pair + 1) - patterns_below(pair) == 2)
        };
        let (mut block, mut fair, mut unfair) = (Block::default(), 0, 0);
        for _ in 0..400 {
            block.refill(choices, &mut pcg);
            for at in 0..STEPS {
                fair += has_two(block.choice(at));
                unfair += has_two(choices.cut(pcg.next_u64() as u32).0.map(usize::from));
            }
        }
        assert!(fair.abs_diff(51_200) < 800 && unfair > 60_000, "{fair}, {unfair}");
    }

    #[test]
    fn a_saved_step_outside_its_choices_is_refused() {
        let source = Some((Choices::Distinct(8), Lanes::seeded(&mut Pcg64Mcg::new(1))));
        let restores = |step| Block::try_from(Stored { source: source.clone(), steps: vec![step] });
        assert!(restores([0, 7, 9]).is_ok() && restores([0, 8, 9]).is_err());
    }
}
