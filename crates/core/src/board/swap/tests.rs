use proptest::prelude::*;

use queens_mcmc::{Accept, Chain, Problem, Stream, Temperature};

use super::{SwapBoard, VariedBoard};
use crate::Queens;
use crate::engine::{Arrangement, Engine, Reading};
use crate::testing::{
    assert_walks_as_enumerated, distance_from_boltzmann, pairwise_energy, permutations, puzzle,
    sampler,
};

fn board(n: usize, pins: Vec<[usize; 2]>, from: Option<&Queens>, seed: u64) -> SwapBoard {
    SwapBoard::new(&puzzle(n, &pins, &[]), from, &mut Stream::for_job("board", seed, 0))
}

proptest! {
    /// The schedules cross the energies at which the bookkeeping changes, both ways. A chain's segment stops
    /// at each new record, and at each new low of a reheating.
    #[test]
    fn the_fast_kernel_takes_the_steps_of_the_varied_one(
        n in 3..120usize,
        is_pinned: bool,
        is_blocked: bool,
        rule in prop::sample::select(Accept::all()),
        schedule in prop::sample::select(&[
            "constant:1", "constant:6", "log", "linear:from=9,to=2", "table:0=3,40=30,80=3,120=30,160=3",
            "reheat:t0=0.3,alpha=0.999,patience=200,gamma=1",
        ]),
        seed: u64,
    ) {
        let puzzle = puzzle(n, &[[1, 0]][..is_pinned.into()], &[[0, 1], [2, 2]][..2 * usize::from(is_blocked)]);
        let (stream, schedule) = (Stream::for_job("", seed, 0), schedule.parse().unwrap());
        let mut fast = Chain::new(SwapBoard::new(&puzzle, None, &mut stream.clone()), rule, schedule, 3000, stream.clone());
        let mut varied = Chain::new(VariedBoard::new(&puzzle, None, &mut stream.clone()), rule, schedule, 3000, stream);
        for steps in [0, 1, 2999] {
            fast.advance(steps);
            varied.advance(steps);
            prop_assert_eq!((fast.walked(), fast.reading()), (varied.walked(), varied.reading()));
            prop_assert_eq!([fast.current().state(), &fast.best().state], [varied.current().state(), &varied.best().state]);
        }
    }

    #[test]
    fn the_energy_after_each_swap_equals_a_recount(n in 2..40usize, pin: Option<[u8; 2]>, beta in 0.0..3.0, seed: u64) {
        let pins = Vec::from_iter(pin.map(|pin| pin.map(|at| at as usize % n)));
        let (mut walker, mut stream) = (board(n, pins.clone(), None, seed), Stream::for_job("", seed, 1));
        let temperatures = [Temperature::new(Accept::Metropolis, beta), Temperature::informed(beta)];
        for step in 0..100 {
            walker.walk(temperatures[step / 10 % 2].segment(1), &mut stream);
            let queens = walker.queens();
            prop_assert_eq!(walker.energy(), pairwise_energy(&queens));
            prop_assert!(pins.iter().all(|&[row, column]| queens.columns().unwrap()[row] as usize == column));
        }
    }
}

#[test]
fn each_kernel_and_rule_has_the_enumerated_acceptance_and_energy() {
    for (pins, blocked) in [(&[][..], &[][..]), (&[[1, 3]], &[[0, 1], [2, 2]])] {
        let (puzzle, stream) =
            (puzzle(5 + pins.len(), pins, blocked), &mut Stream::for_job("", 0, 0));
        let boards = permutations(puzzle.n() as u32).into_iter();
        let boards = boards.filter(|it| pins.iter().all(|pin| it[pin[0]] as usize == pin[1]));
        let energy = |queens: &Queens| {
            pairwise_energy(queens)
                + queens.cells().filter(|it| blocked.contains(&[it[0], it[1]])).count() as u64
        };
        let states: Vec<_> =
            boards.map(Queens::of_columns).map(|it| (it.clone(), energy(&it))).collect();
        assert_walks_as_enumerated(&SwapBoard::new(&puzzle, None, stream), &states, 2, 1.5);
        assert_walks_as_enumerated(&VariedBoard::new(&puzzle, None, stream), &states, 2, 1.5);
    }
}

/// A chain uses them only when cold, where it seldom meets a crowd. Here each swap goes one queen
/// nearer to the diagonal.
#[test]
fn the_cold_tables_follow_crowded_diagonals_until_a_byte_is_too_small() {
    let (puzzle, mut stream) = (puzzle(40, &[], &[[0, 1], [2, 2]]), Stream::for_job("", 0, 0));
    let mut board = SwapBoard::new(&puzzle, None, &mut stream);
    board.cold.take_over(&board.queens, board.blocked.as_deref());
    for row in 0..39 {
        assert!(board.cold.are_used || row > 20);
        let holder = board.state().iter().position(|&column| column as usize == row).unwrap();
        let others = [[row, holder], [39, row + stream.below(39 - row) + 1]];
        for pair in others.into_iter().filter(|pair| pair[0] != pair[1]) {
            board.make(pair, board.delta(pair) + board.surcharge(pair));
            assert_eq!(board.energy(), puzzle.energy_of(&board.queens()));
        }
    }
    assert!(!board.cold.are_used);
    board.cold.take_over(&board.queens, None);
    assert!(!board.cold.are_used && board.energy() == 40 * 39 / 2 + 1);
}

#[test]
fn a_counter_holds_every_queen_on_one_diagonal() {
    let n = 70_000;
    let diagonal = Queens::of_columns((0..n).collect());
    let mut walker = board(n as usize, Vec::new(), Some(&diagonal), 0);
    assert_eq!(walker.energy(), u64::from(n) * u64::from(n - 1) / 2);
    walker.walk(
        Temperature::new(Accept::Metropolis, 5.0).segment(20_000),
        &mut Stream::for_job("", 0, 0),
    );
    assert_eq!(walker.energy(), walker.queens().energy());
}

/// Sampling noise alone gives a distance of about 0.008 here.
#[test]
fn visits_follow_the_boltzmann_distribution_and_wrong_samplers_do_not() {
    const TOLERANCE: f64 = 0.015;
    let boards = permutations(5).into_iter().map(Queens::of_columns);
    let states: Vec<_> = boards.map(|queens| (queens.clone(), pairwise_energy(&queens))).collect();
    let distance = |rule, beta| {
        let visits = sampler(board(5, Vec::new(), None, 0), Temperature::new(rule, beta), 21);
        distance_from_boltzmann(&states, 0.7, 300_000, visits)
    };
    assert!(distance(Accept::Metropolis, 0.7) < TOLERANCE);
    assert!(distance(Accept::HeatBath, 0.7) < TOLERANCE);
    assert!(distance(Accept::Metropolis, 0.77) > 2.0 * TOLERANCE);
    assert!(distance(Accept::Always, 0.7) > 2.0 * TOLERANCE);
}

#[test]
fn focused_swaps_keep_the_boltzmann_distribution_with_and_without_a_pin() {
    for (n, pins, beta) in [(5, vec![], 1.5), (5, vec![], 2.5), (6, vec![[2, 0]], 1.5)] {
        let boards = permutations(n).into_iter().filter(|columns| {
            pins.iter().all(|&[row, column]: &[usize; 2]| columns[row] as usize == column)
        });
        let states: Vec<_> = boards
            .map(Queens::of_columns)
            .map(|queens| (queens.clone(), pairwise_energy(&queens)))
            .collect();
        let distance = |sampled_beta| {
            let visits = sampler(
                board(n as usize, pins.clone(), None, 0),
                Temperature::informed(sampled_beta),
                100,
            );
            distance_from_boltzmann(&states, beta, 200_000, visits)
        };
        let (right, wrong) = (distance(beta), distance(0.85 * beta));
        assert!(right < 0.015 && wrong > 0.025, "N = {n}, β = {beta}: {right}, {wrong}");
    }
}

#[test]
fn greedy_moves_only_downhill_and_always_moves_every_step() {
    let mut stream = Stream::for_job("", 0, 0);
    let mut walker = board(50, Vec::new(), None, 0);
    assert_eq!(
        walker.walk(Temperature::new(Accept::Always, 9.0).segment(500), &mut stream).accepted,
        500
    );
    let mut moves = 0;
    for _ in 0..2000 {
        let before = walker.energy();
        let moved =
            walker.walk(Temperature::new(Accept::Greedy, 0.0).segment(1), &mut stream).accepted;
        assert!(if moved == 1 { walker.energy() < before } else { walker.energy() == before });
        moves += moved;
    }
    assert!(moves > 10);
}

#[test]
fn reheating_holds_cools_and_restarts_as_its_rule_says() {
    let reheat = "reheat:t0=2,alpha=0.99,patience=150,gamma=0.3".parse().unwrap();
    let walker = board(200, Vec::new(), None, 0);
    let mut chain = Chain::new(walker, Accept::Metropolis, reheat, 5000, Stream::for_job("", 0, 0));
    let (mut temperature, mut low, mut idle, mut reheats) = (2.0, chain.reading().energy, 0, 0);
    for _ in 0..5000 {
        chain.advance(1);
        let Reading { energy, beta, .. } = chain.reading();
        assert!((beta.unwrap() * temperature - 1.0).abs() < 1e-9);
        idle += 1;
        if energy < low {
            (low, idle) = (energy, 0);
        } else if idle == 150 {
            (temperature, low, idle, reheats) = (0.6, energy, 0, reheats + 1);
        } else {
            temperature *= 0.99;
        }
    }
    assert!(reheats > 3);
}
