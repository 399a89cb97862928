//! The classroom estimator: raise β in small steps, and multiply the ratios of neighbouring Z.
//!
//! This is stepping-stone sampling (Xie, Lewis, Fan, Kuo and Chen, Syst. Biol. 60, 150, 2011):
//! Z(β + δ)/Z(β) = ⟨e^(−δE)⟩ at β.

mod stones;

use queens_mcmc::{Invalid, Rung, Stream, require};

use self::stones::SteppingStones;
use super::estimator::{Estimator, Pooling, SetUp, Verdict};
use super::moments::Logarithms;
use super::replica::{Flaw, Replica};
use super::setting::{CountSetting, Stepping};
use crate::{Parameter, Puzzle};

#[derive(Debug)]
pub(super) struct Classroom {
    puzzle: Puzzle,
    options: Stepping,
}

impl Estimator for Classroom {
    type State = SteppingStones;
    type Pooling = Trials;

    const PARAMETERS: &[Parameter] =
        &[Parameter::Delta, Parameter::Samples, Parameter::BetaMax, Parameter::Restart];

    fn check(setting: &CountSetting) -> Result<(), Invalid> {
        let Stepping { delta, samples, beta_max, .. } = setting.stepping;
        require!((1e-9..=1.0).contains(&delta), "‹delta› must be from 1e-9 to 1, not {delta}");
        require!((1..=1_000_000_000).contains(&samples), "‹samples› must be from 1 to 1e9");
        require!(
            beta_max.is_none_or(|beta| beta > 0.0 && beta <= 100.0),
            "‹beta-max› must be above 0 and at most 100"
        );
        Ok(())
    }

    fn identity(setting: &CountSetting) -> String {
        let Stepping { delta, samples, beta_max, restart } = setting.stepping;
        format!("{delta} {samples} {} {restart}", beta_max.unwrap_or(0.0))
    }

    fn prepare(
        puzzle: Puzzle,
        setting: &CountSetting,
        _: &mut Stream,
        _: SetUp<'_>,
    ) -> Option<Self> {
        Some(Self { puzzle, options: setting.stepping })
    }

    fn start(&self, _: u64, stream: Stream) -> SteppingStones {
        SteppingStones::new(self.options, &self.puzzle, stream)
    }

    fn advance(stones: &mut SteppingStones, units: u64) -> Option<Replica> {
        stones.advance(units)
    }

    /// Where ln Z first falls to `ln_count`, between the rungs on either side.
    fn beta_star(rungs: &[Rung], ln_count: f64) -> Option<f64> {
        let at = rungs.iter().position(|rung| rung.ln_z <= ln_count)?;
        let (warm, cold) = (rungs[at.saturating_sub(1)], rungs[at]);
        let share = (warm.ln_z - ln_count) / (warm.ln_z - cold.ln_z);
        Some(if at == 0 { cold.beta } else { warm.beta + share * (cold.beta - warm.beta) })
    }
}

#[derive(Debug, Default)]
pub(super) struct Trials(Logarithms);

impl Pooling for Trials {
    fn add(&mut self, replica: &Replica) {
        self.0.add(replica);
    }

    fn verdict(&self) -> Verdict {
        // A chain that lags behind β is low by about half its variance, however many there are.
        let spread = self.0.moments.variance().zip(self.0.moments.std_error());
        let lags = spread.is_some_and(|(variance, error)| variance > error);
        self.0.verdict(lags.then_some(Flaw::Noisy))
    }
}
