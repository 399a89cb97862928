//! The step loop of a cold chain, where nearly every proposal goes uphill and is rejected.

use crate::draw::{CERTAIN, Draw};
use crate::problem::Problem;
use crate::segment::{Segment, Walked};
use crate::stream::Stream;

/// The sieve pays while a move of ΔE = 1 is made less often than this.
const COLD: u64 = CERTAIN / 20;

impl Segment<'_> {
    /// Takes the very steps of [`Segment::run`], but faster where it is cold. `goes_uphill` must
    /// spend a draw as [`Problem::propose`] does, and may say yes only if that move's ΔE is positive.
    #[inline]
    pub fn run_sieved<P: Problem>(
        self,
        problem: &mut P,
        stream: &mut Stream,
        goes_uphill: impl Fn(&P, &mut Draw) -> bool,
    ) -> Walked {
        let uphill_below = self.thresholds.uphill_below();
        if self.control.is_some() || uphill_below > COLD {
            return self.run(problem, stream);
        }
        let (mut left, mut accepted) = (self.steps, 0);
        while left > 0 {
            let draw = next_survivor(
                problem,
                &goes_uphill,
                Draw::with_coin(uphill_below),
                stream,
                &mut left,
            );
            let number = self.first_step + (self.steps - left) - 1;
            if let Some(objective) = self.step_by(problem, draw, number) {
                accepted += 1;
                if objective < self.stop_below {
                    break;
                }
            }
        }
        Walked { steps: self.steps - left, accepted }
    }
}

/// Spends steps of `left`, which is not 0, up to one that might move or is the last, and returns
/// its draw. A function of its own that changes no state has all that it reads in registers.
#[inline(never)]
fn next_survivor<P>(
    problem: &P,
    goes_uphill: &impl Fn(&P, &mut Draw) -> bool,
    uphill_below: Draw,
    stream: &mut Stream,
    left: &mut u64,
) -> Draw {
    // Drawing one step ahead keeps the generator's latency out of the way of the loads.
    let (mut ahead, mut steps) = (stream.take(), *left);
    let mut whole = ahead.draw();
    loop {
        let mut rest = whole;
        steps -= 1;
        if !goes_uphill(problem, &mut rest) || rest.is_below(uphill_below) || steps == 0 {
            (*stream, *left) = (ahead, steps);
            return whole;
        }
        whole = ahead.draw();
    }
}
