//! The results of a count.

use queens_experiment::CountSummary;

use super::layout::{align, fits, paragraph};
use super::numbers::{relative, scientific};

/// One line for each size, with the methods side by side if they fit, and any notes beneath it.
pub(super) fn lines(counts: &[CountSummary]) -> Vec<String> {
    let mut groups: Vec<_> = counts.chunk_by(|a, b| a.n == b.n).collect();
    if !fits(&rows(&groups)) {
        groups = counts.chunks(1).collect();
    }
    let with_notes = |(row, group): (String, &[CountSummary])| {
        [row].into_iter().chain(group.iter().flat_map(notes)).collect::<Vec<_>>()
    };
    rows(&groups).into_iter().zip(groups).flat_map(with_notes).collect()
}

fn rows(groups: &[&[CountSummary]]) -> Vec<String> {
    let row = |group: &&[CountSummary]| {
        [format!("N = {}", group[0].n)].into_iter().chain(group.iter().flat_map(cells)).collect()
    };
    align(&groups.iter().map(row).collect::<Vec<_>>())
}

fn cells(count: &CountSummary) -> [String; 3] {
    let (value, error) = match (&count.exact, count.log10_count) {
        (Some(exact), _) => return [exact.clone(), "exact".to_owned(), String::new()],
        (None, Some(log10)) => (scientific(log10, count.std_error), relative(count.std_error)),
        (None, None) => ("none found".to_owned(), String::new()),
    };
    let is_doubted = !count.reliable || !count.disagrees_with.is_empty();
    [value + if is_doubted { " ?" } else { "" }, error, count.method.to_owned()]
}

fn notes(count: &CountSummary) -> impl Iterator<Item = String> {
    let rivals = count.disagrees_with.iter().filter(|&&other| other < count.method);
    let notes = [
        count.distinct.as_ref().map(|classes| format!("count up to symmetry: {classes} distinct")),
        count.reason.map(|reason| format!("is unreliable: {reason}")),
        (!count.complete && count.ln_count.is_some())
            .then(|| "stopped short of its goal".to_owned()),
        count.beta_star.map(|beta| {
            let error =
                count.beta_star_error.map_or("unknown".into(), |error| format!("{error:.3}"));
            format!("crosses the count at β* = {beta:.3} ± {error}")
        }),
    ];
    let disagreements =
        rivals.map(|other| format!("and {other} disagree by more than 3 standard errors"));
    let notes = notes.into_iter().flatten().chain(disagreements);
    notes.flat_map(|note| paragraph("    ", &format!("{} {note}", count.method)))
}
