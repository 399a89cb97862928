//! A count in a run folder.

use std::f64::consts::LN_10;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use queens_core::{Flaw, Rung};
use queens_driver::{Count, CountOutcome, Estimate, Ledger};

use super::recorder::{Rows, batches};
use super::rungs::ladder_batches;
use super::{JobSet, Stored, read_parts};
use crate::error::Result;
use crate::folder::{Damage, Folder, PartFiles};
use crate::label::Label;
use crate::summary::{CountSummary, RungSummary};
use crate::tables::Table;
use crate::tables::count::{REPLICA_COLUMNS, ReplicaRow, counts, pieces, read_replica, replicas};

/// Two methods disagree when they are more than this many standard errors apart.
const DISAGREEMENT: f64 = 3.0;

pub(super) struct CountRows<'a> {
    labels: &'a [Label],
    pub(super) ledger: Ledger,
    /// Held while the summary is written, so that an older one cannot replace a newer one.
    /// `None` in a shard, which leaves the summary to the finishing run.
    summary_turn: Option<Mutex<()>>,
}

impl<'a> CountRows<'a> {
    /// Takes in the replicas that the folder already has.
    pub(super) fn load(
        count: &Count,
        labels: &'a [Label],
        folder: &Path,
        is_shard: bool,
    ) -> Result<(Stored<Self>, Vec<Damage>)> {
        let (ledger, mut done) = (Ledger::new(count), JobSet::default());
        let tables = [Table::Pieces, Table::Replicas];
        let damages = read_parts(
            folder,
            &tables,
            REPLICA_COLUMNS,
            read_replica,
            |(job, replica, seconds)| {
                if done.insert(job) {
                    ledger.add(job, &replica, seconds);
                }
            },
        )?;
        let summary_turn = (!is_shard).then(Mutex::default);
        Ok((Stored { rows: Self { labels, ledger, summary_turn }, done }, damages))
    }

    pub(super) fn summaries(&self, rungs: &[RungSummary]) -> Vec<CountSummary> {
        let estimates = self.labels.iter().zip(self.ledger.estimates());
        let results = estimates.filter_map(|(label, entry)| {
            entry.map(|(estimate, complete)| (label, estimate, complete))
        });
        let results: Vec<(&Label, Estimate, bool)> = results.collect();
        let mut summaries = Vec::new();
        for size in results.chunk_by(|a, b| a.0.n == b.0.n) {
            for (label, estimate, complete) in size {
                let others = || size.iter().filter(|other| other.0 != *label);
                let is_far = |other: &Estimate| {
                    estimate.distance(other).is_some_and(|gap| gap > DISAGREEMENT)
                };
                let trusted = others().map(|other| &other.1).filter(|other| other.flaw.is_none());
                let truth = trusted.min_by(|a, b| {
                    a.std_error.unwrap_or(0.0).total_cmp(&b.std_error.unwrap_or(0.0))
                });
                let beta_star = truth.and_then(|truth| {
                    let own = rungs.iter().filter(|row| row.setting == label.setting);
                    let own: Vec<Rung> = own.map(|row| row.rung).collect();
                    label.count()?.method.beta_star(&own, truth.ln_count?)
                });
                summaries.push(CountSummary {
                    beta_star,
                    disagrees_with: others()
                        .filter(|other| is_far(&other.1))
                        .map(|other| other.0.method)
                        .collect_vec(),
                    ..CountSummary::new(label, estimate, *complete)
                });
            }
        }
        summaries
    }
}

impl CountSummary {
    fn new(label: &Label, estimate: &Estimate, complete: bool) -> Self {
        Self {
            n: label.n,
            method: label.method,
            ln_count: estimate.ln_count,
            std_error: estimate.std_error,
            exact: estimate.exact.map(|count| count.to_string()),
            reliable: estimate.flaw.is_none(),
            seed: label.seed,
            log10_count: estimate.ln_count.map(|ln_count| ln_count / LN_10),
            reason: estimate.flaw.map(Flaw::explanation),
            replicas: estimate.replicas,
            seconds: estimate.seconds,
            complete,
            pins: label.pins,
            beta_star: None,
            disagrees_with: Vec::new(),
            setting: label.setting,
        }
    }
}

impl Rows for CountRows<'_> {
    type Outcome = CountOutcome;

    fn job(outcome: &CountOutcome) -> u64 {
        outcome.job
    }

    fn bytes(outcome: &CountOutcome) -> usize {
        size_of::<CountOutcome>() + size_of_val(&outcome.replica.rungs[..])
    }

    fn files<'a>(&'a self, outcomes: &'a [CountOutcome]) -> PartFiles<'a> {
        let rows = |exact: bool| {
            let kind =
                outcomes.iter().filter(move |outcome| outcome.replica.exact.is_some() == exact);
            kind.map(|outcome| ReplicaRow { outcome, label: &self.labels[outcome.setting] })
        };
        vec![
            (
                Table::Ladders,
                ladder_batches(
                    outcomes.iter().map(|outcome| (outcome.job, &outcome.replica.rungs[..])),
                ),
            ),
            (Table::Pieces, batches(rows(true), 8192, pieces)),
            (Table::Replicas, batches(rows(false), 8192, replicas)),
        ]
    }

    /// Keeps `counts` up to date as the run goes. It claims no jobs, since it is not final.
    fn written(&self, _: &[CountOutcome], folder: &Folder) -> Result<()> {
        let Some(turn) = &self.summary_turn else { return Ok(()) };
        let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
        folder.write_summary(Table::Counts, counts(&self.summaries(&[])), 0)
    }
}
