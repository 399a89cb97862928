//! The results of a sweep: the settings of each size, best first.

use itertools::Itertools;
use queens_experiment::SweepSummary;
use queens_view::{Measure, Standing};

use super::layout::{Column, fits, paragraph};
use super::numbers::{duration, relative, significant, with_error};
use super::settings::Settings;
use crate::output::{grouped, with_flags};

struct Row<'a> {
    summary: &'a SweepSummary,
    /// `best`, `tie` or nothing.
    place: &'static str,
    /// What follows each number that may be wrong.
    flag: String,
}

pub(super) fn lines(summaries: &[SweepSummary]) -> Vec<String> {
    if summaries.is_empty() {
        return Vec::new();
    }
    let by_size: Vec<_> = summaries.iter().sorted_by_key(|summary| summary.label.n).collect();
    let (mut rows, mut measures) = (Vec::new(), Vec::new());
    for rivals in by_size.chunk_by(|a, b| a.label.n == b.label.n) {
        let standing =
            (rivals.len() > 1).then(|| Standing::of(rivals).into_iter().next()).flatten();
        rows.extend(in_order(rivals, standing.as_ref()));
        measures.extend(standing.map(|standing| standing.measure));
    }
    let reasons = flag(&mut rows);
    let labels: Vec<_> = rows.iter().map(|row| &row.summary.label).collect();
    let settings = Settings::new(&labels, false);

    let mut columns = columns(&rows);
    let mut table = settings.table(&columns);
    // The `summary` table has these too.
    for spare in [MEAN_ENERGY, SECONDS] {
        if !fits(&table) {
            columns.retain(|column| column.title != spare);
            table = settings.table(&columns);
        }
    }
    let rungs = rows.iter().flat_map(|row| rung_note(row.summary, &settings)).collect();
    [settings.heading(), table, verdict(&rows, &measures), reasons, rungs].concat()
}

fn in_order<'a>(rivals: &[&'a SweepSummary], standing: Option<&Standing>) -> Vec<Row<'a>> {
    let (ranked, contenders) =
        standing.map_or((&[][..], &[][..]), |it| (&it.ranked[..], &it.contenders[..]));
    let energy = |&at: &usize| rivals[at].mean_best_energy.unwrap_or(f64::INFINITY);
    let by_energy = (0..rivals.len()).sorted_by(|a, b| energy(a).total_cmp(&energy(b)));
    // A setting that has not begun may yet win.
    let is_open = contenders.len() > 1 || rivals.iter().any(|own| own.chains == 0);
    let row = |at: usize| {
        let place = match (contenders.contains(&at), is_open) {
            (false, _) => "",
            (true, true) => "tie",
            (true, false) => "best",
        };
        Row { summary: rivals[at], place, flag: String::new() }
    };
    ranked.iter().copied().chain(by_energy).unique().map(row).collect()
}

/// Gives each unreliable row the mark of its reason, and returns the lines that explain the marks.
fn flag(rows: &mut [Row<'_>]) -> Vec<String> {
    let reason = |row: &Row<'_>| row.summary.reason.filter(|_| row.summary.chains > 0);
    let reasons: Vec<_> = rows.iter().filter_map(reason).unique().zip('a'..='z').collect();
    for row in rows {
        if let Some((_, letter)) = reasons.iter().find(|known| Some(known.0) == reason(row)) {
            row.flag = format!(" ?{letter}");
        }
    }
    let explain = |&(reason, letter): &(&str, char)| {
        paragraph(&format!("?{letter}  "), &format!("unreliable: {}", with_flags(reason)))
    };
    reasons.iter().flat_map(explain).collect()
}

const SECONDS: &str = "time/solution";
const MEAN_ENERGY: &str = "mean lowest";

fn columns(rows: &[Row<'_>]) -> Vec<Column> {
    let solved = rows.iter().map(|Row { summary, .. }| match summary.impossible {
        0 => format!("{}/{}", grouped(summary.solved), grouped(summary.chains)),
        _ => "impossible".to_owned(),
    });
    let costs = |title, spell: fn(f64) -> String, of: fn(&SweepSummary) -> [Option<f64>; 2]| {
        let cell = |row: &Row<'_>| match of(row.summary) {
            [Some(cost), error] if !row.summary.label.measure => {
                let share = error.map(|error| if error > 0.0 { error / cost } else { 0.0 });
                [spell(cost), relative(share) + &row.flag]
            }
            _ => Default::default(),
        };
        Column::estimates(title, rows.iter().map(cell))
    };
    // Where some chains found a solution, its cost says more than their energies do.
    let is_stuck = |own: &SweepSummary| own.solved == 0 && own.impossible == 0;
    let lowest = rows.iter().map(|Row { summary, .. }| {
        summary.best_energy.filter(|_| is_stuck(summary)).map(grouped).unwrap_or_default()
    });
    let means = rows.iter().map(|Row { summary, flag, .. }| {
        let mean = summary.mean_best_energy.filter(|_| is_stuck(summary));
        let cell = mean.map(|mean| with_error(mean, summary.mean_best_energy_error));
        cell.map(|[mean, error]| [mean, error + flag]).unwrap_or_default()
    });
    vec![
        Column::numbers("solved", solved),
        costs("steps/solution", significant, |it| {
            [it.steps_per_solution, it.steps_per_solution_error]
        }),
        costs(SECONDS, duration, |it| [it.seconds_per_solution, it.seconds_per_solution_error]),
        Column::numbers("lowest energy", lowest),
        Column::estimates(MEAN_ENERGY, means),
        Column::text("", rows.iter().map(|row| row.place.to_owned())),
    ]
}

fn verdict(rows: &[Row<'_>], measures: &[Measure]) -> Vec<String> {
    if measures.is_empty() {
        return Vec::new();
    }
    let name = |measure: &Measure| match measure {
        Measure::Steps => "steps per solution",
        Measure::Seconds => "time per solution",
        _ => "the mean of the chains' lowest energies",
    };
    let has_tie = rows.iter().any(|row| row.place == "tie");
    let tie = if has_tie { " A tie has no clear winner: add --chains." } else { "" };
    paragraph(
        "",
        &format!("Ranked by {}.{tie}", measures.iter().map(name).unique().join(", or by ")),
    )
}

fn rung_note(summary: &SweepSummary, settings: &Settings<'_>) -> Vec<String> {
    if summary.rungs == 0 {
        return Vec::new();
    }
    let reach = summary.equilibrated_beta.map(|beta| format!(", up to β = {beta:.2}"));
    let doubt = summary.rungs_warning.map(|why| format!("; the rest are unreliable: {why}"));
    let text = format!(
        "{}: {} of {} equilibrated{}{}",
        settings.name(&summary.label),
        summary.equilibrated_rungs,
        summary.rungs,
        reach.unwrap_or_default(),
        doubt.unwrap_or_default()
    );
    paragraph("Rungs at ", &with_flags(&text))
}
