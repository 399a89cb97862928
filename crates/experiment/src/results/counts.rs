//! From the estimates of a count to its rows of `counts`.

use std::f64::consts::LN_10;

use itertools::Itertools;
use queens_board_file::rules_of;
use queens_core::{Estimate, Flaw, Rung};
use queens_driver::Ledger;

use crate::label::Label;
use crate::summary::{CountSummary, RungSummary};

/// One row for each setting that has a result, by size. `rungs` are those of each setting.
pub(super) fn summaries(
    labels: &[Label],
    ledger: &Ledger,
    rungs: &[Vec<RungSummary>],
) -> Vec<CountSummary> {
    let results = labels.iter().zip(ledger.estimates());
    let rows = results.filter_map(|(label, result)| Some(summary(label, result?)));
    let rows = rows.sorted_by_key(|row| row.n).collect_vec();
    let sizes = rows.chunk_by(|a, b| a.n == b.n);
    let compared =
        sizes.flat_map(|size| size.iter().map(move |row| (row, size))).map(|(row, size)| {
            let others = || size.iter().filter(|other| other.setting != row.setting);
            let spread = |other: &&CountSummary| other.std_error.unwrap_or(0.0);
            let truth = others()
                .filter(|other| other.reliable)
                .min_by(|a, b| spread(a).total_cmp(&spread(b)));
            let setting = row.setting as usize;
            let crossing =
                truth.and_then(|truth| crossing(&labels[setting], &rungs[setting], truth));
            let rivals = others().filter(|other| row.disagrees(other) == Some(true));
            CountSummary {
                beta_star: crossing.map(|crossing| crossing.0),
                beta_star_error: crossing.and_then(|crossing| crossing.1),
                disagrees_with: rivals.map(|other| other.method).collect(),
                ..row.clone()
            }
        });
    compared.collect()
}

fn summary(label: &Label, (estimate, complete): (Estimate, bool)) -> CountSummary {
    let puzzle = label.puzzle().expect("only queens are counted");
    CountSummary {
        n: label.n,
        method: label.method,
        ln_count: estimate.ln_count,
        std_error: estimate.std_error,
        exact: estimate.exact.map(|count| count.to_string()),
        distinct: None,
        reliable: estimate.flaw.is_none(),
        seed: label.seed,
        log10_count: estimate.ln_count.map(|ln_count| ln_count / LN_10),
        reason: estimate.flaw.map(Flaw::explanation),
        replicas: estimate.replicas,
        seconds: estimate.seconds,
        complete,
        pins: label.pins,
        blocked: label.blocked,
        piece: puzzle.variation().piece.name(),
        wrap: puzzle.variation().wrap,
        queens: puzzle.queens() as u64,
        proof: puzzle.obstruction(),
        rules: rules_of(&puzzle),
        beta_star: None,
        beta_star_error: None,
        disagrees_with: Vec::new(),
        setting: label.setting,
    }
}

/// β* and its error. It has none if ln Z is so flat there that one error away it never crosses.
fn crossing(
    label: &Label,
    rows: &[RungSummary],
    truth: &CountSummary,
) -> Option<(f64, Option<f64>)> {
    let (method, ln_count) = (label.count()?.method, truth.ln_count?);
    let rungs: Vec<Rung> = rows.iter().map(|row| row.rung).collect();
    let beta_star = method.beta_star(&rungs, ln_count)?;
    let error = || {
        let colder = rows.iter().find(|row| row.rung.beta >= beta_star)?;
        let error = colder.ln_z_error?.hypot(truth.std_error?);
        let [warm, cold] = [error, -error].map(|shift| method.beta_star(&rungs, ln_count + shift));
        Some((cold? - warm?) / 2.0)
    };
    Some((beta_star, error()))
}
