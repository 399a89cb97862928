//! The baselines, and the workloads that both benchmarks time.
//!
//! A baseline is a simple algorithm, made as fast as that algorithm allows. It has the product's
//! generator and compiler flags, and like the product it picks its vector code at run time.

mod baseline;
mod board;
mod cube;

pub use baseline::{Baseline, walk_baseline};
pub use board::{Rescan, Textbook};
pub use cube::CubeRescan;
use queens_core::{Launcher, Method, Setting, Shape};

/// A Metropolis chain at a constant β.
pub fn chain_setting(shape: Shape, n: usize, beta: f64) -> Setting {
    let mut setting = Setting::new(shape, n, Method::Metropolis);
    setting.schedule = format!("constant:{beta}").parse().expect("β is a number");
    setting
}

/// Takes `steps` steps with the product, starting a new chain whenever one ends.
pub fn walk(setting: &Setting, steps: u64) {
    let launcher = launcher(setting);
    let (mut left, mut chain) = (steps, 0);
    while left > 0 {
        let mut search = launcher.start(chain);
        search.advance(left);
        (left, chain) = (left - search.steps(), chain + 1);
    }
}

/// Runs the first `chains` chains to their ends, and returns their steps.
pub fn run_chains(setting: &Setting, chains: u64) -> u64 {
    let launcher = launcher(setting);
    let steps = |chain| {
        let mut search = launcher.start(chain);
        search.advance(u64::MAX);
        search.steps()
    };
    (0..chains).map(steps).sum()
}

fn launcher(setting: &Setting) -> Launcher {
    Launcher::new(setting, 0, &|| true).ok().flatten().expect("the setting is valid")
}
