//! The results of a sweep: the settings of each size, best first.

use itertools::Itertools;
use queens_experiment::SweepSummary;
use queens_view::{Measure, Standing};

use super::flags::Flags;
use super::layout::{Column, fits, paragraph};
use super::measurements::chain_lines;
use super::numbers::{duration, relative, significant, with_error};
use super::settings::Settings;
use crate::output::grouped;

struct Row<'a> {
    summary: &'a SweepSummary,
    /// `best`, `tie` or nothing.
    place: &'static str,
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
    let labels: Vec<_> = rows.iter().map(|row| &row.summary.label).collect();
    let settings = Settings::new(&labels, false);

    let mut flags = Flags::default();
    if summaries.iter().all(|summary| summary.chain.is_some()) {
        let table = chain_lines(summaries, &mut flags);
        return [settings.heading(), table, flags.lines()].concat();
    }
    let columns = columns(&rows, &mut flags);
    let is_stuck = |rivals: &[&SweepSummary]| rivals.iter().all(|own| own.solved == 0);
    let needs_energies = by_size.chunk_by(|a, b| a.label.n == b.label.n).any(is_stuck);
    let table = narrow_table(&settings, columns, needs_energies);
    let rungs = rows.iter().flat_map(|row| rung_note(row.summary, &settings)).collect();
    let chains = chain_lines(summaries, &mut flags);
    [settings.heading(), table, verdict(&rows, &measures), chains, flags.lines(), rungs].concat()
}

/// Leaves out as little as it must to fit. The `summary` table has every figure.
fn narrow_table(
    settings: &Settings<'_>,
    mut columns: Vec<Column>,
    needs_energies: bool,
) -> Vec<String> {
    if !needs_energies {
        for spare in [LOWEST_ENERGY, MEAN_ENERGY] {
            if !fits(&settings.spelt_table(&columns)) {
                columns.retain(|column| column.title != spare);
            }
        }
    }
    for spare in [SECONDS, MEAN_ENERGY] {
        if !fits(&settings.table(&columns)) {
            columns.retain(|column| column.title != spare);
        }
    }
    settings.table(&columns)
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
        Row { summary: rivals[at], place }
    };
    ranked.iter().copied().chain(by_energy).unique().map(row).collect()
}

const SECONDS: &str = "time/solution";
const LOWEST_ENERGY: &str = "lowest energy";
const MEAN_ENERGY: &str = "mean lowest";

fn columns(rows: &[Row<'_>], flags: &mut Flags) -> Vec<Column> {
    let solved = rows.iter().map(|Row { summary, .. }| match summary.impossible {
        0 => format!("{}/{}", grouped(summary.solved), grouped(summary.chains)),
        _ => "impossible".to_owned(),
    });
    let mut cost = |spelt: Option<String>, [cost, error]: [Option<f64>; 2], reason| {
        let share =
            error.zip(cost).map(|(error, cost)| if error > 0.0 { error / cost } else { 0.0 });
        spelt.map(|value| [value, relative(share) + &flags.mark(reason)]).unwrap_or_default()
    };
    let (mut steps, mut times) = (Vec::new(), Vec::new());
    for Row { summary: own, .. } in rows {
        let [count, time] = [own.steps_per_solution, own.seconds_per_solution];
        steps.push(cost(
            count.map(significant),
            [count, own.steps_per_solution_error],
            Measure::Steps.diagnostic(own),
        ));
        times.push(cost(
            time.map(duration),
            [time, own.seconds_per_solution_error],
            Measure::Seconds.diagnostic(own),
        ));
    }
    // Where some chains found a solution, its cost says more than their energies do.
    let is_stuck = |own: &SweepSummary| own.solved == 0 && own.impossible == 0;
    let lowest = rows.iter().map(|Row { summary, .. }| {
        summary.best_energy.filter(|_| is_stuck(summary)).map(grouped).unwrap_or_default()
    });
    let means = rows.iter().map(|Row { summary, .. }| {
        let mean = summary.mean_best_energy.filter(|_| is_stuck(summary));
        let cell = mean.map(|mean| with_error(mean, summary.mean_best_energy_error));
        cell.map(|[mean, error]| [mean, error + &flags.mark(Measure::Energy.diagnostic(summary))])
            .unwrap_or_default()
    });
    vec![
        Column::numbers("solved", solved),
        Column::estimates("steps/solution", steps.into_iter()),
        Column::estimates(SECONDS, times.into_iter()),
        Column::numbers(LOWEST_ENERGY, lowest),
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
    let tie = if has_tie { " A tie has no clear winner: add ‹chains›." } else { "" };
    let sizes = rows.chunk_by(|a, b| a.summary.label.n == b.summary.label.n);
    let mut sizes = sizes.map(|size| size.iter().map(|row| row.summary.label.rules()));
    let mixed = match sizes.all(|mut rules| rules.all_equal()) {
        true => "",
        false => " The puzzles differ, so a rank also says which is easier.",
    };
    paragraph(
        "",
        &format!("Ranked by {}.{tie}{mixed}", measures.iter().map(name).unique().join(", or by ")),
    )
}

fn rung_note(summary: &SweepSummary, settings: &Settings<'_>) -> Vec<String> {
    if summary.rungs == 0 || summary.chain.is_some() {
        return Vec::new();
    }
    let reach = summary.equilibrated_beta.map(|beta| {
        let is_tiny = beta > 0.0 && beta < 0.01;
        format!(", up to β = {}", if is_tiny { significant(beta) } else { format!("{beta:.2}") })
    });
    let doubt = summary.rungs_warning.map(|why| format!("; the rest are unreliable: {why}"));
    let text = format!(
        "{}: {} of {} equilibrated{}{}",
        settings.name(&summary.label),
        summary.equilibrated_rungs,
        summary.rungs,
        reach.unwrap_or_default(),
        doubt.unwrap_or_default()
    );
    paragraph("Rungs at ", &text)
}
