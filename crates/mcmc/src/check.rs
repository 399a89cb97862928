//! A test of a [`Problem`], to run on a small instance before any result is trusted.

use std::collections::HashMap;
use std::hash::Hash;

use crate::acceptance::Accept;
use crate::diagnostics::z_score;
use crate::error::Invalid;
use crate::problem::Problem;
use crate::require;
use crate::stream::Stream;
use crate::temperature::Temperature;

/// A right problem passes each comparison but for a chance of under 10⁻⁶.
const LIMIT: f64 = 5.0;
const RECOUNTED_MOVES: u32 = 2000;
/// Symmetry is tested on so many moves, each with so many proposals from either end.
const TESTED_MOVES: u32 = 50;
const PROPOSALS: u32 = 4000;
/// Invariance is tested on walks of so many steps. It wants so many walks, and with fewer than the
/// least a wrong distribution would pass too.
const STEPS: u64 = 20;
const WALKS: usize = 20_000;
const FEWEST_WALKS: usize = 1000;
/// At most so many uniform states are drawn to get them.
const MOST_STARTS: u64 = 1_000_000;

/// Checks that a problem's energies are right, and that its moves keep e^(−βE).
///
/// `start` must give uniformly random states, and `recount` a state's energy from nothing but the
/// state. The instance should have at most a few hundred moves from each state. The tests are:
///
/// 1. `energy`, and `delta` plus `surcharge`, agree with `recount`.
/// 2. `propose` offers each move as often as the move that undoes it.
/// 3. `walk` leaves the distribution of the energy as it is at `beta`, under each thermal rule and
///    with informed proposals. This is an invariance test like that of Pigeons.jl.
///
/// It cannot see whether the moves connect all the states, or whether `ln_states` is right.
///
/// # Errors
/// With the first test that fails, or when the instance is too large to be tested.
pub fn check_problem<P: Problem<State: Eq + Hash>>(
    mut start: impl FnMut(&mut Stream) -> P,
    recount: impl Fn(&P::State) -> u64,
    beta: f64,
) -> Result<(), Invalid> {
    let stream = &mut Stream::for_job("check", 0, 0);
    check_deltas(start(stream), &recount, stream)?;
    check_symmetry(&mut start, stream)?;
    let metropolis = Temperature::try_new(Accept::Metropolis, beta)?;
    let samples = exact_samples(start, beta, stream);
    require!(
        samples.len() >= FEWEST_WALKS,
        "uniform states give too few samples at β = {beta}; check a smaller instance or a smaller β"
    );
    for (name, temperature) in [
        ("Metropolis's rule", metropolis),
        ("the heat-bath rule", Temperature::new(Accept::HeatBath, beta)),
        ("informed proposals", Temperature::informed(beta)),
    ] {
        check_invariance(&samples, &recount, &temperature, stream)
            .map_err(|why| Invalid::new(format!("with {name} at β = {beta}, {why}")))?;
    }
    Ok(())
}

fn check_energy<P: Problem>(
    problem: &P,
    recount: impl Fn(&P::State) -> u64,
    after: &str,
) -> Result<(), Invalid> {
    let (kept, recounted) = (problem.energy(), recount(problem.state()));
    require!(
        kept == recounted,
        "after {after}, `energy` is {kept} but a recount gives {recounted}"
    );
    Ok(())
}

/// Makes one random move, whatever it costs, and returns the ΔE that was claimed for it.
fn make_any_move(problem: &mut impl Problem, stream: &mut Stream) -> i64 {
    let change = problem.propose(&mut stream.draw());
    let delta = problem.delta(change) + problem.surcharge(change);
    problem.make(change, delta);
    delta
}

fn check_deltas<P: Problem>(
    mut problem: P,
    recount: impl Fn(&P::State) -> u64,
    stream: &mut Stream,
) -> Result<(), Invalid> {
    check_energy(&problem, &recount, "the start")?;
    for _ in 0..RECOUNTED_MOVES {
        let surcharge = problem.surcharge(problem.propose(&mut stream.draw()));
        require!(surcharge >= 0, "`surcharge` cannot be negative, but is {surcharge}");
        let before = problem.energy() as i64;
        let claimed = make_any_move(&mut problem, stream);
        let real = recount(problem.state()) as i64 - before;
        require!(claimed == real, "`delta` gives {claimed} for a move whose ΔE is {real}");
        check_energy(&problem, &recount, "`make`")?;
    }
    Ok(())
}

/// How often each state is proposed from this one.
fn proposals<P: Problem<State: Eq + Hash>>(
    from: &P,
    stream: &mut Stream,
) -> HashMap<P::State, f64> {
    let mut counts = HashMap::new();
    for _ in 0..PROPOSALS {
        let mut to = from.clone();
        make_any_move(&mut to, stream);
        *counts.entry(to.state().clone()).or_default() += 1.0;
    }
    counts
}

/// If a move is proposed a times and its reverse b times, (a − b)²/(a + b) has mean 1 and a
/// variance of at most 2. Their sum is tested as χ², in the normal form √(2χ²) − √(2k − 1).
fn check_symmetry<P: Problem<State: Eq + Hash>>(
    mut start: impl FnMut(&mut Stream) -> P,
    stream: &mut Stream,
) -> Result<(), Invalid> {
    let (mut chi_squared, mut seen) = (0.0, 0.0);
    for _ in 0..TESTED_MOVES {
        let from = start(stream);
        let mut to = from.clone();
        make_any_move(&mut to, stream);
        let [there, back] = [(&from, &to), (&to, &from)]
            .map(|(from, to)| proposals(from, stream).get(to.state()).copied().unwrap_or(0.0));
        chi_squared += (there - back).powi(2) / (there + back).max(1.0);
        seen += (there + back) / f64::from(TESTED_MOVES);
    }
    require!(seen >= 10.0, "a state has too many moves to test; check a smaller instance");
    let z = (2.0 * chi_squared).sqrt() - f64::from(2 * TESTED_MOVES - 1).sqrt();
    require!(z < LIMIT, "`propose` offers some moves more often than the moves that undo them");
    Ok(())
}

/// Rejection sampling: a uniform state is kept with probability e^(−β(E − lowest E drawn)).
fn exact_samples<P: Problem>(
    mut start: impl FnMut(&mut Stream) -> P,
    beta: f64,
    stream: &mut Stream,
) -> Vec<P> {
    let weight = |excess: u64| if excess == 0 { 1.0 } else { (-beta * excess as f64).exp() };
    let (mut lowest, mut kept) = (u64::MAX, Vec::new());
    for _ in 0..MOST_STARTS {
        let (problem, coin) = (start(stream), stream.unit());
        if problem.energy() < lowest {
            lowest = problem.energy();
            kept.retain(|(problem, coin): &(P, f64)| *coin < weight(problem.energy() - lowest));
        }
        if coin < weight(problem.energy() - lowest) {
            kept.push((problem, coin));
        }
        if kept.len() >= WALKS {
            break;
        }
    }
    kept.into_iter().map(|(problem, _)| problem).collect()
}

/// From exact samples, a walk that keeps the distribution crosses any level of the energy upward as
/// often as downward. That is a sign test.
fn check_invariance<P: Problem>(
    samples: &[P],
    recount: impl Fn(&P::State) -> u64,
    temperature: &Temperature,
    stream: &mut Stream,
) -> Result<(), Invalid> {
    let mut walks = Vec::new();
    for sample in samples {
        let mut problem = sample.clone();
        problem.walk(temperature.segment(STEPS), stream);
        check_energy(&problem, &recount, "`walk`")?;
        walks.push([sample.energy(), problem.energy()]);
    }
    walks.sort_unstable();
    for [level, _] in walks.iter().step_by(walks.len() / 50).copied() {
        let [up, down] = [[0, 1], [1, 0]].map(|[low, high]| {
            walks.iter().filter(|walk| walk[low] <= level && level < walk[high]).count() as f64
        });
        require!(
            z_score(up - down, (up + down).sqrt()) < LIMIT,
            "`walk` changes the distribution: it left E ≤ {level} {up} times and entered {down} \
             times. Or else the starts are not uniform"
        );
    }
    Ok(())
}
