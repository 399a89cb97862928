//! The cost of a solution as a power of N.

use itertools::Itertools;
use serde::Serialize;

use super::contest::Entry;
use super::fit::{LinearFit, Point};
use super::score::{Measure, Score};

/// Points miss a line when χ² is this many of its own spreads too high, 0.2% to 1% by chance.
const MISFIT: f64 = 4.0;

#[derive(Clone, Debug, Serialize)]
pub(super) struct PowerLaw {
    pub(super) variant: usize,
    measure: Measure,
    /// The least and greatest N of the fit.
    sizes: [u64; 2],
    ln_factor: f64,
    exponent: f64,
    error: Option<f64>,
    warning: Option<&'static str>,
}

impl PowerLaw {
    /// Of the sizes of one variant, ascending, if at least two have a cost.
    pub(super) fn fit(entries: &[Entry<'_>], measure: Measure) -> Option<Self> {
        let cost = |entry: &Entry<'_>| measure.of(entry.summary).filter(|score| score.value > 0.0);
        let costs = entries.iter().filter_map(|own| Some((own.summary, cost(own)?))).collect_vec();
        let [(first, _), .., (last, _)] = costs[..] else { return None };

        let weight =
            |score: Score| Some((score.value / score.error.filter(|&error| error > 0.0)?).powi(2));
        let has_errors = costs.iter().all(|&(_, score)| weight(score).is_some());
        let points = costs.iter().map(|&(summary, score)| Point {
            x: (summary.label.n as f64).ln(),
            y: score.value.ln(),
            weight: weight(score).filter(|_| has_errors).unwrap_or(1.0),
        });
        let line = LinearFit::fit(&points.collect_vec());

        // Points that scatter more than their errors allow widen the error by as much.
        let freedom = (costs.len() - 2) as f64;
        let scatter = (freedom > 0.0).then(|| line.chi_squared / freedom);
        let widening = if has_errors { Some(scatter.unwrap_or(1.0).max(1.0)) } else { scatter };
        let misses = scatter.is_some_and(|scatter| scatter > 1.0 + MISFIT * (2.0 / freedom).sqrt());
        let has_gaps = entries.iter().any(|own| own.summary.solved + own.summary.impossible == 0);
        let is_shaky =
            !has_errors || costs.iter().any(|(summary, _)| measure.diagnostic(summary).is_some());
        let doubts = [
            (has_gaps, "sizes with no solution are left out, so it may be too low"),
            (is_shaky, "it rests on costs that may be wrong"),
            (misses, "the costs miss the line by more than their errors, so no one power fits"),
            (freedom == 0.0, "two sizes cannot show that the cost is a power of N"),
        ];
        Some(Self {
            variant: entries[0].variant,
            measure,
            sizes: [first.label.n, last.label.n],
            ln_factor: line.intercept,
            exponent: line.slope,
            error: widening.map(|widening| (widening * line.variance).sqrt()),
            warning: doubts.into_iter().find_map(|(holds, why)| holds.then_some(why)),
        })
    }
}

#[cfg(test)]
mod tests {
    use queens_experiment::SweepSummary;
    use rand::SeedableRng;
    use rand_pcg::Pcg64;

    use super::super::testing::{measured, sampled};
    use super::*;

    fn fit(summaries: &[SweepSummary]) -> Option<PowerLaw> {
        let entry = |summary| Entry { setting: 0, variant: 0, constant: None, summary };
        PowerLaw::fit(&summaries.iter().map(entry).collect_vec(), Measure::Steps)
    }

    /// Of 1,000 fits: how many are within 1.96 errors of 1.5, and how many are flagged.
    fn trials(cost: fn(f64) -> f64) -> (usize, usize) {
        let mut random = Pcg64::seed_from_u64(3);
        let mut sweep =
            || [10, 30, 100, 300, 1000].map(|n| sampled(n, 100, cost(n as f64), &mut random));
        let laws = (0..1000).map(|_| fit(&sweep()).unwrap()).collect_vec();
        let covers = |law: &&PowerLaw| (law.exponent - 1.5).abs() < 1.96 * law.error.unwrap();
        (
            laws.iter().filter(covers).count(),
            laws.iter().filter(|law| law.warning.is_some()).count(),
        )
    }

    #[test]
    fn the_error_covers_the_true_exponent_and_no_other() {
        let (covered, flagged) = trials(|n| 7.0 * n.powf(1.5));
        assert!((930..=980).contains(&covered) && flagged < 30, "{covered} {flagged}");
        assert!(trials(|n| 7.0 * n.powf(1.6)).0 < 200);
    }

    #[test]
    fn a_bend_is_flagged() {
        assert!(trials(|n| n + n.powi(3) / 1e4).1 > 950);
    }

    #[test]
    fn times_from_a_busy_machine_flag_the_exponent_of_seconds_alone() {
        let mut sweep = [10, 20, 40].map(|n| measured(n, 50, n as f64, Some(0.05 * n as f64)));
        sweep[1].seconds_per_solution_error = Some(10.0);
        let entries = sweep.each_ref().map(|summary| Entry {
            setting: 0,
            variant: 0,
            constant: None,
            summary,
        });
        let is_flagged = |measure| PowerLaw::fit(&entries, measure).unwrap().warning.is_some();
        assert!(is_flagged(Measure::Seconds) && !is_flagged(Measure::Steps));
    }

    #[test]
    fn few_or_missing_sizes_are_flagged() {
        let [small, large] = [10, 100].map(|n| measured(n, 50, (n * n) as f64, Some(n as f64)));
        assert!(fit(std::slice::from_ref(&small)).is_none());
        let two = fit(&[small.clone(), large.clone()]).unwrap();
        assert!((two.exponent - 2.0).abs() < 1e-9 && two.warning.unwrap().contains("two sizes"));
        let gap = fit(&[small, large, SweepSummary::default()]).unwrap();
        assert!(gap.warning.unwrap().contains("left out"));
    }
}
