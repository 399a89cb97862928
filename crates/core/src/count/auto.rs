//! Which method `auto` stands for, and whether a method takes its setting.

use queens_mcmc::{Invalid, require};

use super::setting::CountSetting;
use super::{CountMethod, exact, smc};
use crate::Puzzle;
use crate::walker::Walker;

/// On an empty board, an exact count is instant up to this size.
const INSTANT_N: usize = 14;
/// On any other it is chosen below the first of these times on one core, and never past the second.
const EXACT_SECONDS: [f64; 2] = [0.1, 600.0];
const TABLE_SECONDS: f64 = 2.0;
/// Where some rows stay empty, a larger board is estimated sooner by tempering.
const MOST_LOOSE_ROWS_FOR_SMC: usize = 64;
/// An exact answer is worth this many times the work of an estimate.
const WORTH_OF_EXACT: f64 = 1.5;

impl CountSetting {
    /// Checks the setting, and replaces `auto` by the method that it stands for.
    ///
    /// # Errors
    /// When a value is out of range, or an exact count would take too long and is not forced.
    pub fn resolve(mut self) -> Result<Self, Invalid> {
        let (n, method, puzzle) = (self.n, self.method, self.puzzle());
        let refusal = |why| Invalid::new(format!("the {method} method {why}"));
        puzzle.require_countable().map_err(|why| Invalid::new(format!("a count {why}")))?;
        // Pins that attack each other need no work, whatever the method, and nor does a theorem.
        let is_ruled_out = puzzle.check().is_ok() && puzzle.obstruction().is_some();
        let most = match method {
            _ if is_ruled_out => n,
            CountMethod::Auto if !puzzle.is_permutation() => Walker::max_n(&puzzle),
            _ => (method.facts().max_n)(&puzzle).map_err(refusal)?,
        };
        require!(n <= most, "the {method} method counts up to N = {most}, not {n}");
        puzzle.check()?;
        self.simd.check()?;
        CountMethod::all().iter().try_for_each(|method| (method.facts().check)(&self))?;
        let needs_work = !is_ruled_out && puzzle.conflicting_pins().is_none();
        match method {
            CountMethod::Auto if needs_work && !self.suits_exact(&puzzle) => {
                let is_loose = !puzzle.is_permutation() && n > MOST_LOOSE_ROWS_FOR_SMC;
                self.method = if is_loose { CountMethod::Tempering } else { CountMethod::Smc };
            }
            CountMethod::Auto => self.method = CountMethod::Exact,
            _ if needs_work => (method.facts().admit)(&puzzle, &self)?,
            _ => {}
        }
        if self.method == CountMethod::Exact && needs_work {
            self.by_colour.get_or_insert_with(|| exact::suits_colours(&puzzle));
        }
        Ok(self)
    }

    /// Tries both methods. Their seconds are reckoned from the work done, with streams of their
    /// own, so the choice depends on neither the clock, the threads nor the seed.
    fn suits_exact(&self, puzzle: &Puzzle) -> bool {
        if (puzzle.is_empty() && puzzle.is_ordinary()) || puzzle.n() > exact::MAX_N {
            return puzzle.n() <= INSTANT_N;
        }
        let [instant, longest] = EXACT_SECONDS;
        let seconds = exact::seconds_to_count(puzzle, longest);
        // A small table of a variation is worth a few seconds, as that of ordinary queens is.
        seconds <= if puzzle.is_empty() { TABLE_SECONDS } else { instant }
            || (seconds <= longest
                && puzzle.n() <= smc::max_n(puzzle)
                && !smc::is_quicker(puzzle, self, seconds / WORTH_OF_EXACT))
    }
}
