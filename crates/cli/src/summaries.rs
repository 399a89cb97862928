//! The results of a count or sweep, for people.

use queens_experiment::{CountSummary, Summaries, SweepSummary};

use crate::output::grouped;

pub(crate) fn lines(summaries: &Summaries) -> Vec<String> {
    match summaries {
        Summaries::Count(counts) => count_lines(counts),
        Summaries::Sweep(settings) => sweep_lines(settings),
    }
}

/// Pads the cells so that they line up in columns.
pub(crate) fn align(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).filter(|cell| *cell.1 > 0);
        let padded: String = cells.map(|(cell, width)| format!("{cell:width$}   ")).collect();
        padded.trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// One line for each size, with the methods side by side, and any warnings beneath it.
fn count_lines(counts: &[CountSummary]) -> Vec<String> {
    let sizes: Vec<_> = counts.chunk_by(|a, b| a.n == b.n).collect();
    let row = |size: &&[CountSummary]| {
        [format!("N = {}", size[0].n)]
            .into_iter()
            .chain(size.iter().flat_map(count_cells))
            .collect()
    };
    let rows = align(&sizes.iter().map(row).collect::<Vec<_>>());
    let with_notes = |(row, size): (String, &[CountSummary])| {
        [row].into_iter().chain(size.iter().flat_map(count_notes)).collect::<Vec<_>>()
    };
    rows.into_iter().zip(sizes).flat_map(with_notes).collect()
}

fn count_cells(count: &CountSummary) -> [String; 3] {
    let (value, error) = match (&count.exact, count.log10_count) {
        (Some(exact), _) => return [exact.clone(), "exact".to_owned(), String::new()],
        (None, Some(log10)) => (scientific(log10, count.std_error), relative(count.std_error)),
        (None, None) => ("none found".to_owned(), String::new()),
    };
    [value, error, count.method.to_owned()]
}

fn count_notes(count: &CountSummary) -> impl Iterator<Item = String> {
    let rivals = count.disagrees_with.iter().filter(|&&other| other < count.method);
    let notes = [
        count.reason.map(|reason| format!("is unreliable: {reason}")),
        (!count.complete && count.ln_count.is_some())
            .then(|| "stopped short of its goal".to_owned()),
        count.beta_star.map(|beta| format!("crosses the count at β* = {beta:.3}")),
    ];
    let disagreements =
        rivals.map(|other| format!("and {other} disagree by more than 3 standard errors"));
    notes
        .into_iter()
        .flatten()
        .chain(disagreements)
        .map(|note| format!("    {} {note}", count.method))
}

/// With one more digit than the error justifies, and at least three.
fn scientific(log10: f64, error: Option<f64>) -> String {
    let decimals = error.filter(|&error| error > 0.0).map_or(2.0, |error| -error.log10().floor());
    let decimals = decimals.clamp(2.0, 8.0) as usize;
    // Rounding may carry 9.996 into the next power of ten, which `{:e}` takes care of.
    let rounded = format!("{:.decimals$e}", 10f64.powf(log10 - log10.floor()));
    let (mantissa, carry) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    format!("{mantissa}e{}", log10.floor() as i64 + i64::from(carry == "1"))
}

fn relative(error: Option<f64>) -> String {
    match error.map(|error| 100.0 * error) {
        None => "± unknown".to_owned(),
        Some(percent) if percent >= 100.0 => format!("×/÷ {:.1}", (percent / 100.0).exp()),
        Some(percent) => {
            let decimals = (1.0 - percent.log10().floor()).clamp(0.0, 6.0) as usize;
            let digits = format!("{percent:.decimals$}");
            let digits = if decimals > 0 {
                digits.trim_end_matches('0').trim_end_matches('.')
            } else {
                &digits
            };
            format!("± {digits}%")
        }
    }
}

fn sweep_lines(settings: &[SweepSummary]) -> Vec<String> {
    let budget =
        |summary: &SweepSummary| (summary.label.n, summary.label.method, summary.label.max_steps);
    let budgets_vary = settings
        .windows(2)
        .map(|pair| (budget(&pair[0]), budget(&pair[1])))
        .any(|(a, b)| (a.0, a.1) == (b.0, b.1) && a.2 != b.2);
    let row = |summary: &SweepSummary| {
        let steps = summary.mean_steps.map(|mean| {
            let error =
                summary.steps_std_error.map(|error| format!(" ± {}", grouped(error.round())));
            format!("mean steps {}{}", grouped(mean.round()), error.unwrap_or_default())
        });
        let energies = summary
            .best_energy
            .zip(summary.mean_best_energy)
            .filter(|_| summary.solved < summary.chains);
        let cells = [
            Some(format!("N = {}", summary.label.n)),
            Some(summary.label.to_string()),
            summary
                .label
                .max_steps
                .filter(|_| budgets_vary)
                .map(|steps| format!("max steps {}", grouped(steps))),
            Some(format!("solved {} of {}", grouped(summary.solved), grouped(summary.chains))),
            steps,
            energies.map(|(best, mean)| format!("lowest energy {best} (mean {mean:.1})")),
            (summary.impossible > 0).then(|| "proved impossible".to_owned()),
        ];
        cells.into_iter().map(Option::unwrap_or_default).collect()
    };
    align(&settings.iter().map(row).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_has_the_digits_that_its_error_justifies() {
        assert_eq!(scientific(2158.0374, Some(0.05)), "1.09e2158");
        assert_eq!(scientific(2158.0374, Some(0.002)), "1.090e2158");
        assert_eq!(scientific(2.99999, None), "1.00e3");
        assert_eq!(scientific(-0.01, Some(0.05)), "9.77e-1");
    }

    #[test]
    fn an_error_has_two_digits() {
        let shown = [0.05, 0.047, 0.1, 0.0023, 0.0, 2.0].map(|error| relative(Some(error)));
        assert_eq!(shown, ["± 5%", "± 4.7%", "± 10%", "± 0.23%", "± 0%", "×/÷ 7.4"]);
    }
}
