//! The columns that differ from one run to another.

use itertools::Itertools;
use queens_core::{Method, Setting, Shape};
use serde::{Deserialize, Serialize};

use super::columns::{Columns, Declared};
use super::table::Table;
use super::tabulate::Tabulate;
use super::{count, rungs, samples, summary, sweep};
use crate::error::{Result, usage};
use crate::options::rules::RULES;
use crate::options::{Kind, OF_SEARCHES};

/// `chains` in a run of queens. Its parts must all be alike, so it never gains a column: `summary`
/// has every option, and is joined on `setting`.
const CHAINS_OF_QUEENS: [&str; 21] = [
    "job",
    "n",
    "problem",
    "method",
    "schedule",
    "chain",
    "seed",
    "status",
    "steps",
    "accepted",
    "energy",
    "best_energy",
    "seconds",
    "setting",
    "max_steps",
    "accept",
    "start",
    "space",
    "shuffle",
    "torus",
    "pins",
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Schemas {
    /// Those of [`Label::options`](crate::Label::options).
    pub(crate) options: Declared,
    pub(crate) chains: Declared,
    /// Besides `job`.
    pub(super) boards: Declared,
}

impl Schemas {
    pub(crate) fn of_queens(shape: Shape) -> Self {
        let rules = RULES.iter().map(|rule| (rule.column.to_owned(), rule.kind));
        let options = OF_SEARCHES.iter().map(|it| (it.column(), it.kind)).chain(rules).collect();
        let all = Self::of_task(&Setting::new(shape, 1, Method::Auto), options);
        let common = sweep::common_columns::<()>(&[], &[]).declared();
        let column = |name| match all.chains.iter().chain(&common).find(|column| column.0 == name) {
            Some((name, Kind::FlagOrNull)) => Some((name.clone(), Kind::Flag)),
            other => other.cloned(),
        };
        Self { chains: CHAINS_OF_QUEENS.into_iter().filter_map(column).collect(), ..all }
    }

    pub(crate) fn of_task(task: &impl Tabulate, options: Declared) -> Self {
        let mut chains = sweep::common_columns::<()>(&[], &[]).declared();
        chains.retain(|column| !["problem", "method", "pins"].contains(&column.0.as_str()));
        chains
            .extend(options.iter().cloned().chain(task.chain_columns(Columns::of([])).declared()));
        Self { options, chains, boards: task.board_columns(Columns::of([])).declared() }
    }

    pub(crate) fn has_boards(&self) -> bool {
        !self.boards.is_empty()
    }

    /// Refuses a name that a table would have twice.
    pub(crate) fn check(&self) -> Result<()> {
        for table in [Table::Chains, Table::Boards, Table::Summary, Table::Snapshots] {
            if let Some(name) =
                self.empty(table).schema().fields().iter().map(|it| it.name()).duplicates().next()
            {
                return Err(usage!(
                    "`{}` has a column `{name}` already; choose another name",
                    table.name()
                ));
            }
        }
        Ok(())
    }

    /// A table without rows.
    pub(crate) fn empty(&self, table: Table) -> arrow_array::RecordBatch {
        let with = |columns: Columns<'_, serde_json::Value>, declared: &Declared| {
            declared
                .iter()
                .fold(columns, |columns, (name, kind)| columns.of_kind(name, *kind, |row| row))
                .finish()
        };
        match table {
            Table::Traces => sweep::traces(&[]),
            Table::Boards => with(Columns::of([]).integer("job", |_| 0), &self.boards),
            Table::Ladders => rungs::ladders(&[]),
            Table::Diagnostics => rungs::diagnostics(&[]),
            Table::Trips => rungs::trips(&[]),
            Table::Pieces => count::pieces(&[]),
            Table::Replicas => count::replicas(&[]),
            Table::Chains => with(Columns::of([]), &self.chains),
            Table::Counts => count::counts(&[]),
            Table::Summary => summary::summary(&[], &self.options),
            Table::Rungs => rungs::rungs(&[]),
            Table::Histograms => samples::histograms(&[]),
            Table::Binning => samples::binning(&[]),
            Table::Snapshots => with(
                Columns::of([]),
                &[sweep::snapshot_columns::<()>(&[]).declared(), self.boards.clone()].concat(),
            ),
            Table::DensityOfStates => samples::density_of_states(&[]),
        }
    }
}
