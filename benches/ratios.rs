//! The speed figures of the manual, each a ratio within this one run.
//!
//! The two sides of a ratio take turns, and the median of the pairs is reported with their range,
//! so a machine whose speed drifts still gives a fair answer. Arguments select sections by name.

use std::time::Instant;

use queens_benches::{
    CubeRescan, Rescan, Textbook, chain_setting, run_chains, walk, walk_baseline,
};
use queens_core::{
    Accept, CountMethod, CountSetting, Method, Piece, Prices, Setting, Shape, Simd, Space,
};
use queens_driver::{Control, Count, Goal};
use queens_experiment::{Command, Request};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections: [(&str, fn()); 8] = [
        ("step", step),
        ("sweep", sweep),
        ("threads", threads),
        ("vectors", vectors),
        ("gain", gain),
        ("solve", solve),
        ("cube", cube),
        ("variations", variations),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("{name}");
            section();
        }
    }
}

/// The seconds that `work` takes for each of its `units`.
fn time<T>(units: u64, work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    std::hint::black_box(work());
    started.elapsed().as_secs_f64() / units as f64
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Prints how many times as long `slow` takes as `fast`.
fn compare(name: &str, turns: usize, slow: impl Fn() -> f64, fast: impl Fn() -> f64) {
    let pairs: Vec<[f64; 2]> = (0..turns).map(|_| [slow(), fast()]).collect();
    let ratios = sorted(pairs.iter().map(|[slow, fast]| slow / fast));
    let [slow, fast] =
        [0, 1].map(|side| match sorted(pairs.iter().map(|pair| pair[side]))[turns / 2] {
            seconds if seconds < 1e-5 => format!("{:.1} ns", seconds * 1e9),
            seconds if seconds < 1e-2 => format!("{:.1} µs", seconds * 1e6),
            seconds => format!("{seconds:.2} s"),
        });
    let (median, least, most) = (ratios[turns / 2], ratios[0], ratios[turns - 1]);
    println!("  {name:44} {median:8.2}×  ({least:.2} to {most:.2})  {slow} / {fast}");
}

fn our_step(setting: &Setting) -> f64 {
    time(4_000_000, || walk(setting, 4_000_000))
}

/// Never inlined, so that every section times the same machine code.
#[inline(never)]
fn textbook_step(beta: f64) -> f64 {
    time(4_000_000, || walk_baseline::<Textbook>(1000, beta, 4_000_000))
}

fn rescan_step() -> f64 {
    time(100_000, || walk_baseline::<Rescan>(1000, 7.0, 100_000))
}

fn step() {
    let swap = |beta| move || our_step(&chain_setting(Shape::Board, 1000, beta));
    compare("N = 1000, β = 7: Textbook / swap", 15, || textbook_step(7.0), swap(7.0));
    compare("N = 1000, β = 1: Textbook / swap", 15, || textbook_step(1.0), swap(1.0));
    compare("N = 1000, β = 7: Rescan / swap", 15, rescan_step, swap(7.0));
}

/// A whole run into a new folder, as the command line would make it.
fn experiment(command: Command, flags: &str, threads: usize) -> f64 {
    let (folder, mut request) = (tempfile::tempdir().unwrap(), Request::new(command));
    for flag in flags.split(' ').chain([&*format!("threads={threads}")]) {
        let (key, value) = flag.split_once('=').unwrap();
        request.add(key, value).unwrap();
    }
    request.add("out", folder.path().to_str().unwrap()).unwrap();
    let experiment = request.experiment().unwrap();
    time(1, || experiment.run(&experiment.running().control(), &|_| ()).unwrap())
}

fn sweep() {
    compare(
        "N = 1000, β = 7: whole sweep / bare loop",
        9,
        || experiment(Command::Sweep, "sizes=1000 schedule=constant:7 chains=300", 1),
        || time(1, || run_chains(&chain_setting(Shape::Board, 1000, 7.0), 300)),
    );
}

fn threads() {
    for (name, command, flags) in [
        ("sweep, N = 20", Command::Sweep, "sizes=20 chains=1e5"),
        ("sweep, N = 1000", Command::Sweep, "sizes=1000 schedule=constant:7 chains=600"),
        ("smc, N = 20", Command::Count, "sizes=20 method=smc error=0.003"),
        ("smc, N = 1000", Command::Count, "sizes=1000 method=smc error=0.03"),
        ("tempering, N = 20", Command::Count, "sizes=20 method=tempering error=0.01"),
        ("tempering, N = 1000", Command::Count, "sizes=1000 method=tempering error=0.1"),
    ] {
        let on = |threads| move || experiment(command, flags, threads);
        let turns = if name == "tempering, N = 1000" { 3 } else { 7 };
        compare(&format!("{name}: 1 thread / 2"), turns, on(1), on(2));
    }
}

/// The standard error of a count on one thread, and its seconds with all preparation.
fn count(setting: &CountSetting, replicas: u64, seed: u64) -> (f64, f64) {
    let mut count = Count::new(vec![setting.clone()], Goal::Replicas(replicas)).unwrap();
    count.seed = seed;
    let (control, mut estimates) =
        (Control::default().with_threads(1.try_into().unwrap()), Vec::new());
    let seconds = time(1, || estimates = count.estimate(&control).unwrap());
    (estimates[0].as_ref().and_then(|estimate| estimate.std_error).unwrap(), seconds)
}

fn vectors() {
    for &simd in &Simd::available()[1..] {
        let smc = |simd| {
            let mut setting = CountSetting::new(1000, CountMethod::Smc);
            setting.simd = simd;
            move || count(&setting, 12, 0).1
        };
        compare(&format!("smc, N = 1000: portable / {simd}"), 5, smc(Simd::Portable), smc(simd));
        let heat_bath = |simd| {
            let mut setting = chain_setting(Shape::Cube, 17, 1.5);
            (setting.space, setting.accept, setting.simd) =
                (Space::Heights, Accept::HeatBath, simd);
            move || time(500_000, || walk(&setting, 500_000))
        };
        compare(
            &format!("heat-bath, N = 17: portable / {simd}"),
            15,
            heat_bath(Simd::Portable),
            heat_bath(simd),
        );
    }
}

/// How many times less work a count needs than an ideal ladder of Textbook steps.
fn gain() {
    const IDEAL_VARIANCE_TIMES_STEPS: f64 = 2.8e7;
    const TURNS: u64 = 8;
    for (method, replicas) in [(CountMethod::Smc, 100), (CountMethod::Tempering, 16)] {
        let turn = |seed| {
            let (before, (error, seconds)) =
                (textbook_step(7.0), count(&CountSetting::new(1000, method), replicas, seed));
            [error * error, seconds, f64::midpoint(before, textbook_step(7.0))]
        };
        let turns: Vec<[f64; 3]> = (0..TURNS).map(turn).collect();
        let [variance, seconds, step] =
            [0, 1, 2].map(|at| turns.iter().map(|turn| turn[at]).sum::<f64>() / TURNS as f64);
        let gain = IDEAL_VARIANCE_TIMES_STEPS * step / (variance * seconds);
        // A variance from k degrees of freedom is itself uncertain by √(2/k).
        let uncertainty = gain * (2.0 / (TURNS * (replicas - 1)) as f64).sqrt();
        println!(
            "  {:44} {gain:8.1} ± {uncertainty:.1}  ±{:.3} in {seconds:.1} s; Textbook {:.1} ns",
            format!("{method}, N = 1000"),
            variance.sqrt(),
            step * 1e9
        );
    }
}

fn solve() {
    let chain_steps = run_chains(&chain_setting(Shape::Board, 1000, 7.0), 200) as f64 / 200.0;
    for (method, solves) in [(Method::Auto, 2000), (Method::MinConflicts, 30)] {
        compare(
            &format!("N = 1000: Rescan chain / {method}"),
            9,
            || rescan_step() * chain_steps,
            || time(solves, || run_chains(&Setting::new(Shape::Board, 1000, method), solves)),
        );
    }
}

fn cube() {
    for space in [Space::Free, Space::Heights] {
        let mut setting = chain_setting(Shape::Cube, 16, 2.0);
        setting.space = space;
        let rescan = || time(100_000, || walk_baseline::<CubeRescan>(16, 2.0, 100_000));
        compare(&format!("N = 16, β = 2: rescan / {space}"), 9, rescan, || our_step(&setting));
    }
}

fn variations() {
    for (shape, n, betas) in [
        (Shape::Board, 100, &[1.0, 3.0, 9.0][..]),
        (Shape::Board, 1000, &[1.0, 3.0, 9.0]),
        (Shape::Cube, 10, &[1.0, 3.0]),
    ] {
        // From 0 to 3, with no pattern.
        let prices = (0..(n as u64).pow(shape.dimensions() as u32))
            .map(|at| (at.wrapping_pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 62) as u32);
        let prices = Some(Prices::from_values(shape, n, prices.collect()).unwrap().into());
        for &beta in betas {
            let plain = chain_setting(shape, n, beta);
            let [mut torus, mut priced] = [(); 2].map(|()| plain.clone());
            (torus.variation.wrap, priced.variation.prices) = (true, prices.clone());
            for (name, setting) in [("torus", torus), ("prices", priced)] {
                let name = format!("{shape}, N = {n}, β = {beta}: {name} / plain");
                compare(&name, 9, || our_step(&setting), || our_step(&plain));
            }
        }
    }
    for piece in [Piece::Semiqueen, Piece::Superqueen] {
        let cost = |piece| {
            let mut setting = CountSetting::new(1000, CountMethod::Smc);
            setting.variation.piece = piece;
            let (error, seconds) = count(&setting, 200, 0);
            seconds * (error / 0.05).powi(2)
        };
        compare(
            &format!("smc to ±5%, N = 1000: {piece} / queen"),
            3,
            || cost(piece),
            || cost(Piece::Queen),
        );
    }
}
