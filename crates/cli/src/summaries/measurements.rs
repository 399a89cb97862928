//! Averages in equilibrium: those of `thermo`, and of single chains that measure.

use itertools::Itertools;
use queens_core::Diagnostic;
use queens_experiment::{Label, RungSummary, SweepSummary, ThermoRow};

use super::flags::Flags;
use super::layout::{Column, fits, paragraph, table};
use super::numbers::significant;
use super::settings::Settings;

/// A table for each setting.
pub(crate) fn thermo_lines(rows: &[ThermoRow], labels: &[Label]) -> Vec<String> {
    let by_setting = rows.chunk_by(|a, b| a.setting == b.setting).collect_vec();
    let labels = by_setting.iter().map(|rows| &labels[rows[0].setting as usize]).collect_vec();
    let (settings, mut flags) = (Settings::new(&labels, false), Flags::default());
    let mut lines = settings.heading();
    for (rows, label) in by_setting.into_iter().zip(&labels) {
        let of = |title, pick: fn(&ThermoRow) -> [Option<f64>; 2]| {
            estimates(title, rows.iter().map(pick))
        };
        let marks = rows.iter().map(|row| flags.mark(row.averages.doubt.map(Diagnostic::from)));
        let marks = Column::text("", marks.map(|mark| mark.trim().to_owned()));
        let [beta, temperature, ln_z, energy, heat, entropy] = &[
            Column::numbers("β", rows.iter().map(|row| short(row.beta))),
            Column::numbers("T", rows.iter().map(|row| short(row.temperature))),
            of("ln Z", |row| [row.averages.ln_z, row.averages.ln_z_error]),
            of("energy", |row| [Some(row.averages.mean_energy), row.averages.mean_energy_error]),
            of("heat capacity", |row| {
                [Some(row.averages.heat_capacity), row.averages.heat_capacity_error]
            }),
            of("entropy", |row| [row.averages.entropy, row.averages.entropy_error]),
        ];
        lines.push(String::new());
        lines.extend(paragraph("", &settings.name(label)));
        let whole = table([beta, temperature, ln_z, energy, heat, entropy, &marks]);
        if fits(&whole) {
            lines.extend(whole);
        } else {
            lines.extend(table([beta, temperature, energy, heat, &marks]));
            lines.extend(table([beta, temperature, ln_z, entropy, &marks]));
        }
    }
    lines.extend(flags.lines());
    lines
}

/// One table of those settings that are single chains that measure.
pub(super) fn chain_lines(summaries: &[SweepSummary], flags: &mut Flags) -> Vec<String> {
    let measured = summaries.iter().filter_map(|it| Some((&it.label, it.chain.as_ref()?)));
    let (labels, rows): (Vec<_>, Vec<_>) = measured.sorted_by_key(|it| it.0.n).unzip();
    if rows.is_empty() {
        return Vec::new();
    }
    let of = |title, pick: fn(&&RungSummary) -> [Option<f64>; 2]| {
        estimates(title, rows.iter().map(pick))
    };
    let times = rows.iter().map(|row| row.correlation_time.map(significant).unwrap_or_default());
    let marks = rows.iter().map(|row| flags.mark(row.warning.map(Diagnostic::new)));
    Settings::new(&labels, false).table(&[
        of("mean energy", |row| [Some(row.rung.mean_energy), row.mean_energy_error]),
        of("heat capacity", |row| [Some(row.rung.heat_capacity), row.heat_capacity_error]),
        Column::numbers("τ in steps", times),
        Column::text("", marks.map(|mark| mark.trim().to_owned())),
    ])
}

/// Each value to the second digit of its error, which follows in brackets: 1.7123(45).
fn estimates(title: &str, cells: impl Iterator<Item = [Option<f64>; 2]>) -> Column {
    Column::numbers(
        title,
        cells.map(|[value, error]| value.map_or_else(String::new, |it| bracketed(it, error))),
    )
}

fn bracketed(value: f64, error: Option<f64>) -> String {
    match error {
        None => format!("{}(?)", short(value)),
        Some(error) if error < 1e-8 => short(value),
        Some(error) => {
            let decimals = (1.0 - error.log10().floor()).max(0.0);
            format!("{value:.*}({:.0})", decimals as usize, error * 10f64.powf(decimals))
        }
    }
}

/// Five digits, without zeros at the end.
fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    match rounded.abs() {
        f64::INFINITY => "∞".to_owned(),
        0.0 | 1e-4..1e5 => rounded.to_string(),
        1e5..1e12 => format!("{value:.0}"),
        _ => format!("{rounded:e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_stands_for_the_last_two_digits() {
        let cases = [
            (1.712_34, Some(0.004_51)),
            (5912.3, Some(130.0)),
            (10.604_603, Some(0.0)),
            (0.25, None),
        ];
        let shown = cases.map(|(value, error)| bracketed(value, error));
        assert_eq!(shown, ["1.7123(45)", "5912(130)", "10.605", "0.25(?)"]);
    }
}
