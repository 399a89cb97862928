//! What a chain needs from a problem, and the step that it takes.

use std::panic::RefUnwindSafe;

use crate::control_variate::ControlVariate;
use crate::draw::Draw;
use crate::segment::{Segment, Walked};
use crate::stream::Stream;
use crate::zero_variance::Drift;

/// A finite set of states, each with an energy, and random moves between them.
///
/// Energies are whole numbers from 0 up, so scale and shift a cost to fit. The provided methods
/// are right for any problem; override them for speed.
///
/// ```
/// use queens_mcmc::{Accept, Chain, Draw, Problem, Stream};
///
/// /// Coins, each of which costs 1 while it shows heads.
/// #[derive(Clone)]
/// struct Coins(Vec<bool>, u64);
///
/// impl Problem for Coins {
///     type State = Vec<bool>;
///     type Move = usize;
///
///     fn state(&self) -> &Vec<bool> { &self.0 }
///     fn energy(&self) -> u64 { self.1 }
///     fn ln_states(&self) -> f64 { self.0.len() as f64 * 2f64.ln() }
///     fn propose(&self, draw: &mut Draw) -> usize { draw.below(self.0.len()) }
///     fn delta(&self, coin: usize) -> i64 { if self.0[coin] { -1 } else { 1 } }
///     fn make(&mut self, coin: usize, delta: i64) {
///         self.0[coin] ^= true;
///         self.1 = self.1.wrapping_add_signed(delta);
///     }
/// }
///
/// let (heads, stream) = (Coins(vec![true; 50], 50), Stream::for_job("coins", 0, 0));
/// let mut chain = Chain::new(heads, Accept::Metropolis, "log".parse()?, 10_000, stream);
/// chain.advance(10_000);
/// assert_eq!(chain.best().state, [false; 50]);
/// # Ok::<(), queens_mcmc::Invalid>(())
/// ```
pub trait Problem: Clone {
    /// What is kept of a state that sets a record: the configuration, without any counters.
    type State: Clone;
    /// A proposed change.
    type Move: Copy;

    /// The present state.
    fn state(&self) -> &Self::State;

    /// Its energy, E. A chain at β samples e^(−βE). This is called after each move, so keep it.
    fn energy(&self) -> u64;

    /// The logarithm of the number of states, which is ln Z at β = 0.
    fn ln_states(&self) -> f64;

    /// A random move. It must be as likely as the move that undoes it, and moves must connect
    /// all the states.
    fn propose(&self, draw: &mut Draw) -> Self::Move;

    /// What the move would add to the energy, ΔE, less any [`Self::surcharge`].
    fn delta(&self, change: Self::Move) -> i64;

    /// Makes a move, whose whole ΔE is `delta`.
    fn make(&mut self, change: Self::Move, delta: i64);

    /// Makes a move if it was accepted. Where about half are, code without a branch may be faster.
    #[inline(always)]
    fn make_if(&mut self, is_accepted: bool, change: Self::Move, delta: i64) {
        if is_accepted {
            self.make(change, delta);
        }
    }

    /// A part of ΔE that is never negative and seldom positive. Most moves are rejected without it.
    #[inline(always)]
    fn surcharge(&self, _change: Self::Move) -> i64 {
        0
    }

    /// What a search wants low, and stops on at 0, where that is not the energy.
    #[inline(always)]
    fn objective(&self) -> u64 {
        self.energy()
    }

    /// What a [`Pilot`](crate::Pilot) should ask of this problem on the rung at `beta`, where the
    /// energy is about `energy` or a little less.
    fn plan_rung(&self, _beta: f64, _energy: f64) -> RungPlan {
        RungPlan::default()
    }

    /// The zero-variance control variate of this state, for a problem that can evaluate many moves
    /// much faster than it steps.
    fn drift(&mut self, _beta: f64, _stream: &mut Stream) -> Drift {
        Drift::default()
    }

    /// Takes the steps of a segment. Any other loop must keep the same distribution.
    #[inline]
    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        segment.run(self, stream)
    }
}

/// How one rung of a ladder is sampled. The default is ordinary steps.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RungPlan {
    /// Whether it takes [`Informed`] proposals, under the Metropolis–Hastings rule.
    pub informed: bool,
    /// Whether each sample has its [`Problem::drift`].
    pub zero_variance: bool,
}

/// A problem that also has proposals which depend on its state and on β. Its [`Problem::walk`]
/// should begin with [`Segment::run_informed`].
pub trait Informed: Problem {
    /// What is worked out once for each temperature, and shared by the states that visit it.
    type Tables: Send + Sync + RefUnwindSafe + 'static;

    /// The tables at this β.
    fn tables(beta: f64) -> Self::Tables;

    /// Takes the steps of a segment, with the Hastings ratio that keeps e^(−βE).
    fn walk_informed(
        &mut self,
        tables: &Self::Tables,
        segment: Segment<'_>,
        stream: &mut Stream,
    ) -> Walked;
}

impl Segment<'_> {
    /// Takes informed steps, or returns `None` if this segment asks for ordinary ones.
    #[inline]
    pub fn run_informed<P: Informed>(self, problem: &mut P, stream: &mut Stream) -> Option<Walked> {
        self.informed(P::tables).map(|tables| problem.walk_informed(tables, self, stream))
    }

    /// The usual step loop, compiled for each problem.
    #[inline]
    pub fn run(self, problem: &mut impl Problem, stream: &mut Stream) -> Walked {
        match self.control {
            None => self.run_plain(problem, stream),
            Some(_) => self.run_controlled(problem, stream),
        }
    }

    /// Proposes one move, and returns the new objective if it is accepted.
    #[inline(always)]
    pub fn step(self, problem: &mut impl Problem, stream: &mut Stream, number: u64) -> Option<u64> {
        self.step_by(problem, stream.draw(), number)
    }

    #[inline(always)]
    pub(crate) fn step_by(
        self,
        problem: &mut impl Problem,
        mut draw: Draw,
        number: u64,
    ) -> Option<u64> {
        let change = problem.propose(&mut draw);
        let coin = draw.coin();
        let least_delta = problem.delta(change);
        if self.thresholds.surely_rejects(least_delta, coin) {
            return None;
        }
        // Not always rare, but the hint keeps the registers for the rejections.
        std::hint::cold_path();
        let delta = least_delta + problem.surcharge(change);
        if !self.accepts(delta, coin, number) {
            return None;
        }
        problem.make(change, delta);
        Some(problem.objective())
    }

    #[inline(never)]
    fn run_plain(self, problem: &mut impl Problem, stream: &mut Stream) -> Walked {
        self.repeat(stream, |stream, number| self.step(problem, stream, number))
    }

    /// The same sequence of states, but with the whole ΔE of every proposal, for the control variate.
    #[inline(never)]
    fn run_controlled(self, problem: &mut impl Problem, stream: &mut Stream) -> Walked {
        let mut variate = ControlVariate::default();
        let walked = self.repeat(stream, |stream, number| {
            let mut draw = stream.draw();
            let change = problem.propose(&mut draw);
            let delta = problem.delta(change) + problem.surcharge(change);
            variate.offer(delta, self.thresholds.threshold(delta, || self.beta(number)));
            if !self.accepts(delta, draw.coin(), number) {
                return None;
            }
            variate.accept(delta);
            problem.make(change, delta);
            Some(problem.objective())
        });
        self.report(variate);
        walked
    }
}
