//! The faster step loops against the plain one, on a user's problem.

#[allow(dead_code)]
#[path = "../examples/ising.rs"]
mod example;

use example::{Ising, SPINS};
use queens_mcmc::{Accept, Chain, Choices, Draw, Problem, Segment, Stream, Temperature, Walked};

#[derive(Clone, Copy, Debug)]
enum Loop {
    Plain,
    Sieved,
    InBulk,
    Screened,
}

/// One that is `frozen` never changes, so every step is a fresh trial.
#[derive(Clone)]
struct Looped {
    ising: Ising,
    kind: Loop,
    is_frozen: bool,
}

impl Problem for Looped {
    type State = [bool; SPINS];
    type Move = usize;

    fn state(&self) -> &Self::State {
        self.ising.state()
    }

    fn energy(&self) -> u64 {
        self.ising.energy()
    }

    fn ln_states(&self) -> f64 {
        self.ising.ln_states()
    }

    fn propose(&self, draw: &mut Draw) -> usize {
        self.ising.propose(draw)
    }

    fn delta(&self, site: usize) -> i64 {
        if self.is_frozen { 1 } else { self.ising.delta(site) }
    }

    fn make(&mut self, site: usize, delta: i64) {
        if !self.is_frozen {
            self.ising.make(site, delta);
        }
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        let (spins, site) = (Choices::Below([SPINS, 1]), |[site, _]: [usize; 2]| site);
        match self.kind {
            Loop::Plain => segment.run(self, stream),
            Loop::Sieved => {
                segment.run_sieved(self, stream, |it, draw| it.delta(it.propose(draw)) > 0)
            }
            Loop::InBulk => segment.run_in_bulk(self, stream, spins, site),
            Loop::Screened => segment
                .run_screened(self, stream, spins, site, |it, site| it.delta(site) as i32 - 1),
        }
    }
}

#[test]
fn a_screen_or_a_sieve_changes_no_step_wherever_segments_end() {
    for (seed, &rule) in (0..40).zip(Accept::all().iter().cycle()) {
        let walk = |kind, block| {
            let mut stream = Stream::for_job("", seed, 0);
            let problem = Looped { ising: Ising::random(&mut stream), kind, is_frozen: false };
            let schedule = "table:0=9,200=0,400=4,900=0".parse().unwrap();
            let mut chain = Chain::new(problem, rule, schedule, 1001, stream);
            (0..1001 / block).for_each(|_| chain.advance(block));
            (chain.walked(), *chain.current().state(), chain.best().state)
        };
        assert_eq!(walk(Loop::Sieved, 7), walk(Loop::Plain, 1001));
        assert_eq!(walk(Loop::Screened, 13), walk(Loop::InBulk, 1001));
    }
}

/// The first 16 bits of a coin alone would give 1 or 2 moves in 2^16, or at the second odds 0 or 1. The
/// tolerance is 4 standard errors.
#[test]
fn a_coin_in_bulk_is_finer_than_its_first_16_bits() {
    for (kind, per_head) in [(Loop::InBulk, 1.5), (Loop::Screened, 1.5), (Loop::Screened, 0.5)] {
        let (temperature, mut stream) = (
            Temperature::new(Accept::Metropolis, f64::ln(65_536.0 / per_head)),
            Stream::for_job("", 0, 0),
        );
        let mut problem = Looped { ising: Ising::random(&mut stream), kind, is_frozen: true };
        let moves = problem.walk(temperature.segment(400 << 16), &mut stream).accepted as f64;
        assert!(
            (moves - 400.0 * per_head).abs() < 4.0 * f64::sqrt(400.0 * per_head),
            "{kind:?}: {moves}"
        );
    }
}
