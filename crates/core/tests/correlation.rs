//! The correlation times of rungs, against those from a trace of every step.

mod common;

use common::setting;
use queens_core::{Launcher, Method, RungPool, Schedule, Setting, Shape};

/// τ = ½ + Σ ρ(t) within Sokal's window of 8τ, and its standard error.
fn time_of(trace: &[f64]) -> (f64, f64) {
    let mean = trace.iter().sum::<f64>() / trace.len() as f64;
    let sums = trace.iter().scan(0.0, |sum, energy| {
        *sum += energy - mean;
        Some(*sum)
    });
    let sums: Vec<f64> = sums.collect();
    let variance =
        trace.iter().map(|energy| (energy - mean).powi(2)).sum::<f64>() / trace.len() as f64;
    let mut window = 8;
    loop {
        let starts = trace.len() - window;
        let products = (0..starts).map(|at| (trace[at] - mean) * (sums[at + window] - sums[at]));
        let time = 0.5 + products.sum::<f64>() / starts as f64 / variance;
        if window as f64 >= 8.0 * time {
            return (time, time * (4.0 * window as f64 / trace.len() as f64).sqrt());
        }
        window *= 2;
    }
}

/// The coldest rung's τ from 16 ladders, and that from the trace of one more, each with its error.
fn both_times(setting: &Setting) -> [(f64, f64); 2] {
    let (launcher, mut pool) =
        (Launcher::new(setting, 0, &|| true).unwrap().unwrap(), RungPool::default());
    let mut strides = Vec::new();
    for chain in 0..16 {
        let mut search = launcher.start(chain);
        search.advance(u64::MAX);
        pool.add(&search.rungs());
        pool.add_samples(chain, &search.samples());
        strides = search.samples().iter().map(|rung| rung.blocks[0].steps).collect();
    }
    let coldest = *pool.rungs().last().unwrap();

    // In each round, the coldest rung takes its steps last.
    let (&own, warmer) = strides.split_last().unwrap();
    let mut long = setting.clone();
    long.max_steps *= 16;
    let mut search = Launcher::new(&long, 0, &|| true).unwrap().unwrap().start(16);
    let mut trace = Vec::new();
    while search.advance(warmer.iter().sum()).is_none() {
        for _ in 0..own {
            trace.push(search.reading().energy as f64);
            search.advance(1);
        }
    }
    let measured = (coldest.correlation_time.unwrap(), coldest.correlation_time_error.unwrap());
    [measured, time_of(&trace[trace.len() / 10..])]
}

/// At β = 0, τ is under a third of the steps between samples. At β = 3, the energy has several modes.
#[test]
fn they_agree_within_four_errors_which_rule_out_a_factor_of_two() {
    let measuring = |shape, n, method, beta| {
        setting(shape, n, method, |s| {
            (s.measure, s.max_steps, s.schedule) = (true, 250_000, Schedule::constant(beta));
            s.betas = beta.to_string().parse().unwrap();
        })
    };
    for setting in [
        measuring(Shape::Board, 12, Method::Metropolis, 0.0),
        measuring(Shape::Board, 10, Method::Metropolis, 3.0),
        measuring(Shape::Board, 32, Method::Metropolis, 2.0),
        measuring(Shape::Cube, 4, Method::Metropolis, 1.0),
        measuring(Shape::Board, 16, Method::Tempering, 3.0),
    ] {
        let [(measured, error), (traced, traced_error)] = both_times(&setting);
        println!("{measured:.2} ± {error:.2} against {traced:.2} ± {traced_error:.2}");
        let tolerance = 4.0 * error.hypot(traced_error);
        assert!((measured - traced).abs() < tolerance && tolerance < traced / 2.0, "{setting:?}");
    }
}
