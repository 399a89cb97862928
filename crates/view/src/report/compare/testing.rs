//! Made-up summaries, of chains whose true cost is known.

use queens_experiment::SweepSummary;
use rand::RngExt;
use rand_pcg::Pcg64;

/// A cost with its error, as if every chain had solved.
pub(super) fn measured(n: u64, chains: u64, cost: f64, error: Option<f64>) -> SweepSummary {
    let mut summary = SweepSummary::default();
    (summary.label.n, summary.chains, summary.solved) = (n, chains, chains);
    (summary.steps_per_solution, summary.steps_per_solution_error) = (Some(cost), error);
    (summary.seconds_per_solution, summary.seconds_per_solution_error) = (Some(cost), error);
    summary.reliable = true;
    summary
}

/// Chains that each take an exponential time with this mean.
pub(super) fn sampled(n: u64, chains: u64, mean: f64, random: &mut Pcg64) -> SweepSummary {
    let steps: Vec<f64> =
        (0..chains).map(|_| -mean * (1.0 - random.random::<f64>()).ln()).collect();
    let count = chains as f64;
    let cost = steps.iter().sum::<f64>() / count;
    let squares: f64 = steps.iter().map(|own| (own - cost).powi(2)).sum();
    measured(n, chains, cost, Some((squares / count / (count - 1.0)).sqrt()))
}
