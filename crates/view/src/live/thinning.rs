//! Which steps the curves show. That depends on the setting alone, and never on the speed.

use queens_core::Setting;
use queens_driver::Tracing;

/// A trace is too sparse to watch, so each of its gaps is cut in at least this many...
const CUTS: u64 = 4;
/// ...and no gap is more than this fraction of the steps so far.
const EARLY_DIVISOR: u64 = 64;

/// Every step that a sweep would trace by default, and some between them.
pub(super) struct Thinning {
    setting: Setting,
    due: u64,
    /// The traced steps on either side of `due`.
    traced: [u64; 2],
}

impl Thinning {
    pub(super) fn new(setting: Setting) -> Self {
        Self { setting, due: 0, traced: [0, 0] }
    }

    /// The next step to show.
    pub(super) fn due(&self) -> u64 {
        self.due
    }

    pub(super) fn advance(&mut self) {
        if self.due == self.traced[1] {
            let next = Tracing::default().next_step(&self.setting, self.due);
            self.traced = [self.due, next.unwrap_or(u64::MAX)];
        }
        let [last, next] = self.traced;
        let gap = (next - last).div_ceil(CUTS).min(self.due / EARLY_DIVISOR).max(1);
        self.due = next.min(self.due + gap);
    }
}

#[cfg(test)]
mod tests {
    use queens_core::{MAX_STEPS, Method, Shape};

    use super::*;

    #[test]
    fn no_budget_gives_more_points_than_a_page_can_hold() {
        for budget in [1, 1000, 2_000_000, MAX_STEPS] {
            let mut setting = Setting::new(Shape::Board, 8, Method::Metropolis);
            setting.max_steps = budget;
            let mut thinning = Thinning::new(setting);
            let mut points = 0;
            while thinning.due() < budget {
                thinning.advance();
                points += 1;
                assert!(points < 4000, "{budget}");
            }
        }
    }
}
