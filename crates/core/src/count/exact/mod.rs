//! Exact counts: by `colours`, or by walking the tree of all solutions.

mod colours;
mod cost;
mod enumeration;
mod leaves;
#[cfg(test)]
mod tests;

use queens_mcmc::{Invalid, Stream, require};

use self::enumeration::Enumeration;
use super::estimator::{Estimator, Pooling, SetUp, Verdict};
use super::replica::Replica;
use super::setting::CountSetting;
use crate::board::{Packing, PackingSearch};
use crate::{Parameter, Puzzle, Simd};

/// A count is cut into this many jobs.
pub(super) const PIECES: u64 = 256;
pub(super) const MAX_N: usize = 10_000;
/// A count that would take one core longer than about this is refused unless forced.
const UNREASONABLE: f64 = 6.0 * 3600.0;
/// What all the pieces of a count by colour take to start.
const SECONDS_TO_DEAL: f64 = 0.01;
/// A smaller empty board is quicker row by row.
const EMPTY_BY_COLOUR_FROM: usize = 15;

#[derive(Debug)]
pub(super) struct Exact {
    puzzle: Puzzle,
    by_colour: bool,
    simd: Simd,
}

/// An empty board must fit a word.
fn is_listable(puzzle: &Puzzle) -> bool {
    puzzle.n() <= Enumeration::MAX_UNPINNED_N || !puzzle.is_empty() || !puzzle.is_permutation()
}

/// Roughly the seconds that one core needs to go through all the solutions. Past `enough` it only
/// says "more".
pub(crate) fn seconds_to_list(puzzle: &Puzzle, enough: f64) -> f64 {
    match puzzle.is_ordinary() {
        _ if !is_listable(puzzle) => f64::INFINITY,
        true => cost::seconds(puzzle, enough),
        false => cost::seconds_to_pack(puzzle, true, enough),
    }
}

/// As [`seconds_to_list`], for a count, which may go by colour.
pub(super) fn seconds_to_count(puzzle: &Puzzle, enough: f64) -> f64 {
    if !puzzle.is_ordinary() {
        return cost::seconds_to_pack(puzzle, false, enough);
    }
    let by_colour = colours::seconds(puzzle);
    by_colour.min(seconds_to_list(puzzle, enough.min(by_colour)))
}

/// Whether a count by colour seems the quicker.
pub(super) fn suits_colours(puzzle: &Puzzle) -> bool {
    if !puzzle.is_ordinary() {
        return false;
    }
    if puzzle.is_empty() {
        return (EMPTY_BY_COLOUR_FROM..=colours::MAX_N).contains(&puzzle.n());
    }
    let by_colour = colours::seconds(puzzle) + SECONDS_TO_DEAL;
    by_colour.is_finite() && by_colour < seconds_to_list(puzzle, by_colour)
}

impl Estimator for Exact {
    type State = Enumeration;
    type Pooling = Sum;

    const PARAMETERS: &[Parameter] = &[Parameter::Force];
    const PIECES: Option<u64> = Some(PIECES);

    fn max_n(puzzle: &Puzzle) -> Result<usize, String> {
        Ok(if puzzle.is_ordinary() { MAX_N } else { Packing::max_n(puzzle) })
    }

    fn check(setting: &CountSetting) -> Result<(), Invalid> {
        let (n, most) = (setting.n, colours::MAX_N);
        require!(
            setting.by_colour != Some(true) || n <= most,
            "counts go by colour up to N = {most}, not {n}"
        );
        require!(
            setting.by_colour != Some(true) || setting.puzzle().is_ordinary(),
            "only ordinary queens are counted by colour"
        );
        Ok(())
    }

    fn memory(setting: &CountSetting) -> u64 {
        let by_colour = setting.by_colour == Some(true);
        let puzzle = setting.puzzle();
        100 * setting.n as u64
            + 100_000
            + if puzzle.is_ordinary() { 0 } else { PackingSearch::memory(&puzzle) }
            + if by_colour { colours::memory(&puzzle) } else { 0 }
    }

    fn admit(puzzle: &Puzzle, setting: &CountSetting) -> Result<(), Invalid> {
        let (time, remedy) = match is_listable(puzzle) {
            true => ("many hours or far longer", ", or insist with ‹force›"),
            false => ("millennia", ""),
        };
        require!(
            (setting.force && is_listable(puzzle))
                || seconds_to_count(puzzle, UNREASONABLE) <= UNREASONABLE,
            "an exact count of N = {} would take {time}; \
             estimate it with ‹method=smc› or ‹method=tempering›{remedy}",
            puzzle.n()
        );
        Ok(())
    }

    fn identity(_: &CountSetting) -> String {
        String::new()
    }

    fn prepare(
        puzzle: Puzzle,
        setting: &CountSetting,
        _: &mut Stream,
        _: SetUp<'_>,
    ) -> Option<Self> {
        Some(Self { puzzle, by_colour: setting.by_colour == Some(true), simd: setting.simd })
    }

    fn start(&self, piece: u64, _: Stream) -> Enumeration {
        Enumeration::new(&self.puzzle, self.by_colour, [piece, PIECES], self.simd)
    }

    fn advance(enumeration: &mut Enumeration, units: u64) -> Option<Replica> {
        enumeration.advance(units).map(Replica::piece)
    }
}

/// The solutions in the pieces so far.
#[derive(Debug, Default)]
pub(super) struct Sum(u128);

impl Pooling for Sum {
    fn add(&mut self, piece: &Replica) {
        self.0 += u128::from(piece.exact.unwrap_or(0));
    }

    fn verdict(&self) -> Verdict {
        let ln_count = (self.0 > 0).then(|| (self.0 as f64).ln());
        Verdict { ln_count, std_error: Some(0.0), exact: Some(self.0), flaw: None }
    }
}
