//! Steps whose random numbers are drawn hundreds at a time, in vector lanes.
//!
//! A step gets two whole numbers, which name its move, and the first 16 bits of its coin. The rest
//! of the coin is drawn only where those leave the decision open.

use crate::acceptance::COIN_TAIL_BITS;
use crate::block::{Block, Choices, STEPS};
use crate::control_variate::ControlVariate;
use crate::problem::Problem;
use crate::segment::{Segment, Walked};
use crate::stream::Stream;

impl Segment<'_> {
    /// Has the law of [`Segment::run`], with fewer instructions in each step. `change` names the
    /// move of each of the `choices`, which must be what [`Problem::propose`] picks from.
    #[inline]
    pub fn run_in_bulk<P: Problem>(
        self,
        problem: &mut P,
        stream: &mut Stream,
        choices: Choices,
        change: impl Fn([usize; 2]) -> P::Move,
    ) -> Walked {
        match self.control {
            _ if !choices.fit_16_bits() => self.run(problem, stream),
            None => self.run_whole::<_, false>(problem, stream, choices, change),
            Some(_) => self.run_whole::<_, true>(problem, stream, choices, change),
        }
    }

    /// Takes the very steps of [`Segment::run_in_bulk`], but faster where most are rejected.
    /// `least_delta` is a quick lower bound on a move's ΔE; mark it `#[inline(always)]`.
    #[inline]
    pub fn run_screened<P: Problem>(
        self,
        problem: &mut P,
        stream: &mut Stream,
        choices: Choices,
        change: impl Fn([usize; 2]) -> P::Move,
        least_delta: impl Fn(&P, P::Move) -> i32,
    ) -> Walked {
        if !choices.fit_16_bits() {
            return self.run_sieved(problem, stream, |problem, draw| {
                least_delta(problem, problem.propose(draw)) > 0
            });
        }
        if self.control.is_some() {
            return self.run_whole::<_, true>(problem, stream, choices, change);
        }
        let screen = (&change, &least_delta);
        self.in_runs(stream, choices, |block, stream, end, walked| {
            let start = block.next;
            let is_level = block.allow(self.thresholds.levels());
            loop {
                let at = match is_level {
                    true => next_survivor(problem, screen, block, end, |_| 0),
                    false => next_survivor(problem, screen, block, end, |at| block.allowances[at]),
                };
                block.next = end.min(at + 1);
                if at == end {
                    return false;
                }
                let (change, number) =
                    (change(block.choice(at)), walked.steps + (at - start) as u64);
                let delta = problem.delta(change) + problem.surcharge(change);
                if self.accepts_by(delta, block.head(at), stream, number) {
                    problem.make(change, delta);
                    walked.accepted += 1;
                    if problem.objective() < self.stop_below {
                        return true;
                    }
                }
            }
        })
    }

    /// With the whole ΔE of every proposal, and no branch of its own on the decision.
    #[inline(never)]
    fn run_whole<P: Problem, const IS_CONTROLLED: bool>(
        self,
        problem: &mut P,
        stream: &mut Stream,
        choices: Choices,
        change: impl Fn([usize; 2]) -> P::Move,
    ) -> Walked {
        let mut variate = ControlVariate::default();
        let walked = self.in_runs(stream, choices, |block, stream, end, walked| {
            let (start, mut accepted) = (block.next, 0);
            let last = (start..end.min(STEPS)).find(|&at| {
                let (change, number) =
                    (change(block.choice(at)), walked.steps + (at - start) as u64);
                let delta = problem.delta(change) + problem.surcharge(change);
                let is_made = self.accepts_by(delta, block.head(at), stream, number);
                if IS_CONTROLLED {
                    variate.offer(delta, self.thresholds.threshold(delta, || self.beta(1)));
                    variate.accept(std::hint::select_unpredictable(is_made, delta, 0));
                }
                problem.make_if(is_made, change, delta);
                accepted += u64::from(is_made);
                problem.objective() < self.stop_below && is_made
            });
            block.next = last.map_or(end, |last| last + 1);
            walked.accepted += accepted;
            last.is_some()
        });
        self.report(variate);
        walked
    }

    /// Cuts the segment into runs within one block. `run` takes the block's steps up to an end, counts
    /// its moves, and says whether the segment ends early.
    #[inline(always)]
    fn in_runs(
        &self,
        stream: &mut Stream,
        choices: Choices,
        mut run: impl FnMut(&mut Block, &mut Stream, usize, &mut Walked) -> bool,
    ) -> Walked {
        let (mut block, mut walked) = (stream.take_block(), Walked::default());
        while walked.steps < self.steps {
            block.renew(choices, &mut stream.pcg);
            let start = block.next;
            let end = start + (self.steps - walked.steps).min((STEPS - start) as u64) as usize;
            let has_stopped = run(&mut block, stream, end, &mut walked);
            walked.steps += (block.next - start) as u64;
            if has_stopped {
                break;
            }
        }
        stream.put_block(block);
        walked
    }

    /// Whether the step after `steps` others makes a move of this ΔE, if its coin begins with `head`.
    #[inline(always)]
    fn accepts_by(&self, delta: i64, head: u16, stream: &mut Stream, steps: u64) -> bool {
        let (is_sure, is_open) = self.thresholds.judge(delta, head);
        if is_open { self.settle(delta, head, stream, steps) } else { is_sure }
    }

    /// Whether the tail is drawn depends on the exact threshold alone, and so not on the table.
    #[cold]
    #[inline(never)]
    fn settle(&self, delta: i64, head: u16, stream: &mut Stream, steps: u64) -> bool {
        let threshold = self.rule().threshold(delta, self.beta(self.first_step + steps));
        match threshold.saturating_sub(u64::from(head) << COIN_TAIL_BITS) {
            0 => false,
            tails => tails >> COIN_TAIL_BITS > 0 || stream.draw().coin() >> u16::BITS < tails,
        }
    }
}

/// The next step that might move, or else `end`. A function of its own that changes no state has all
/// that it reads in registers.
#[inline(never)]
fn next_survivor<P: Problem>(
    problem: &P,
    (change, least_delta): (&impl Fn([usize; 2]) -> P::Move, &impl Fn(&P, P::Move) -> i32),
    block: &Block,
    end: usize,
    allowance: impl Fn(usize) -> i32,
) -> usize {
    const UNROLLED: usize = 8;
    let mut at = block.next;
    while at < end {
        // The steps past the end are proper moves too, so they do no harm.
        for at in (0..UNROLLED).map(|more| at % STEPS + more) {
            if least_delta(problem, change(block.choice(at))) <= allowance(at) {
                return at.min(end);
            }
        }
        at += UNROLLED;
    }
    end
}
