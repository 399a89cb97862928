//! Why the averages at a rung may be wrong by more than their errors.

use crate::diagnostics::Diagnostic;

/// Why the averages at a rung may be wrong by more than their errors. ln Z is a sum from β = 0,
/// so every colder rung shares the doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Doubt {
    /// The samples came without the checks that a ladder makes.
    Unchecked,
    /// There are too few ladders to measure their spread.
    FewLadders,
    /// Two neighbouring rungs hardly ever exchanged.
    PoorOverlap,
    /// The burn-in was too few correlation times for the start to be forgotten.
    ShortBurnIn,
    /// The two halves of the runs disagree.
    Drifting,
    /// Each ladder is so short that its bias rivals the error of their mean.
    ShortLadders,
    /// The ladders stop at energy 0, so their samples lack the states near it.
    StopsAtZero,
    /// The energy changed too seldom for its spread to be known.
    FewSamples,
    /// States of a lower energy than the ladders can reach may outweigh those that they saw.
    HiddenStates,
    /// States may be trapped here, and too few went to a warmer rung and came back to energy 0.
    FewRoundTrips,
    /// There are too few single chains to measure their spread.
    FewChains,
    /// Single chains lasted too few correlation times to forget their start.
    ShortChains,
    /// The two halves of single chains disagree.
    DriftingChains,
    /// The temperature is colder than every rung, or warmer.
    OutsideRungs,
    /// The weight at this temperature lies on energies that were seldom sampled.
    SeldomSeen,
    /// Some of the ladders came without histograms.
    MissingHistograms,
}

impl Doubt {
    /// The finding and any remedy, in a sentence.
    pub fn explanation(self) -> &'static str {
        Diagnostic::from(self).explanation()
    }
}

impl From<Doubt> for Diagnostic {
    fn from(doubt: Doubt) -> Self {
        Self::new(match doubt {
            Doubt::Unchecked => "these samples have no checks of equilibrium",
            Doubt::FewLadders => "fewer than 10 ladders, too few to trust their spread",
            Doubt::PoorOverlap => "neighbouring rungs hardly exchange, as at a sudden freezing",
            Doubt::ShortBurnIn => "the burn-in was too short; measure with longer ladders",
            Doubt::Drifting => "the two halves of the runs disagree; measure with longer ladders",
            Doubt::ShortLadders => "the ladders' bias rivals the error; measure with longer ones",
            Doubt::StopsAtZero => "stopping at a solution selects the samples; measure instead",
            Doubt::FewSamples => "the energy changed too seldom for its spread to be known",
            Doubt::FewRoundTrips => {
                "too few states made a round trip; if there is a solution, measure with longer ladders"
            }
            Doubt::HiddenStates => "lower states than the ladders reach may outweigh those seen",
            Doubt::FewChains => "fewer than 10 chains, too few to trust their spread",
            Doubt::ShortChains => {
                "the chains last under 50 correlation times; measure with longer ones, or by tempering"
            }
            Doubt::DriftingChains => {
                "the two halves of the chains disagree; measure with longer ones, or by tempering"
            }
            Doubt::OutsideRungs => {
                "outside the temperatures that were sampled; measure with a rung there"
            }
            Doubt::SeldomSeen => {
                "the weight lies on energies that were seldom seen; measure for longer"
            }
            Doubt::MissingHistograms => {
                "ladders from an earlier version have no histograms, and are left out; measure into a new folder"
            }
        })
    }
}
