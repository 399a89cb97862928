//! The jobs of a dry run.

use itertools::Itertools;
use queens_experiment::{Experiment, Label};

use super::layout::Column;
use super::settings::Settings;
use crate::output::{counted, grouped};

const NUMBERS_SHOWN: u64 = 3;

pub(crate) fn plan_lines(experiment: &Experiment, labels: &[Label]) -> Vec<String> {
    let jobs = || labels.iter().map(|label| experiment.jobs(label));
    let numbers = labels.iter().zip(jobs()).map(|(label, jobs)| {
        let shown =
            (0..jobs.unwrap_or(u64::MAX).min(NUMBERS_SHOWN)).map(|repeat| label.job(repeat));
        let more = jobs.is_none_or(|jobs| jobs > NUMBERS_SHOWN).then(|| "…".to_owned());
        shown.map(|job| job.to_string()).chain(more).join(", ")
    });
    let columns = [
        Column::numbers(
            "jobs",
            jobs().map(|jobs| jobs.map_or("until --error is met".into(), grouped)),
        ),
        Column::text("numbered", numbers),
    ];
    let total = jobs().sum::<Option<u64>>().map(|jobs| format!("{} in ", counted(jobs, "job")));
    let last = format!(
        "{}{}, into {}",
        total.unwrap_or_default(),
        counted(labels.len() as u64, "setting"),
        experiment.folder().display()
    );
    let rows: Vec<_> = labels.iter().collect();
    let settings = Settings::new(&rows, true);
    [settings.heading(), settings.table(&columns), vec![last]].concat()
}
