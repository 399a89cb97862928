//! Which method `auto` stands for, and whether a method takes its setting.

use queens_mcmc::{Invalid, require};

use super::setting::CountSetting;
use super::{CountMethod, exact};

impl CountSetting {
    /// Checks the setting, and replaces `auto` by the method that it stands for.
    ///
    /// # Errors
    /// When a value is out of range, or an exact count would take too long and is not forced.
    pub fn resolve(mut self) -> Result<Self, Invalid> {
        let (n, method, puzzle) = (self.n, self.method, self.puzzle());
        let most = (method.facts().max_n)(&puzzle);
        let most = most.map_err(|why| Invalid::new(format!("the {method} method {why}")))?;
        require!(n <= most, "the {method} method counts up to N = {most}, not {n}");
        puzzle.check()?;
        self.simd.check()?;
        CountMethod::all().iter().try_for_each(|method| (method.facts().check)(&self))?;
        // Pins that attack each other need no work, whatever the method.
        let needs_work = puzzle.conflicting_pins().is_none();
        match method {
            CountMethod::Auto if needs_work && !exact::is_instant(&puzzle) => {
                self.method = CountMethod::Smc;
            }
            CountMethod::Auto => self.method = CountMethod::Exact,
            _ if needs_work => (method.facts().admit)(&puzzle, &self)?,
            _ => {}
        }
        Ok(self)
    }
}
