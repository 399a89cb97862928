//! The results of a count.

use queens_core::{CountMethod, Parameter};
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
        let theorem = group[0].proof.map(|it| format!("no solution: {}", it.reason()));
        let theorem = theorem.into_iter().flat_map(|text| paragraph("    ", &text));
        let notes = theorem.chain(group.iter().flat_map(|it| notes(it, counts)));
        [row].into_iter().chain(notes).collect::<Vec<_>>()
    };
    let rules = counts.iter().map(|count| &count.rules).filter(|rules| !rules.is_empty());
    let heading = rules.take(1).flat_map(|rules| paragraph("", rules));
    heading.chain(rows(&groups).into_iter().zip(groups).flat_map(with_notes)).collect()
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

/// A reason names settings in backticks.
fn with_flags(reason: &str) -> String {
    let spell = |(at, piece): (usize, &str)| match at % 2 {
        0 => piece.to_owned(),
        _ => format!("--{}", piece.replace('=', " ")),
    };
    reason.split('`').enumerate().map(spell).collect()
}

/// For a method that would have a β*, beside another count of its size.
fn why_no_beta_star(count: &CountSummary, all: &[CountSummary]) -> Option<&'static str> {
    let method = count.method.parse::<CountMethod>().ok()?;
    let others = || all.iter().filter(|other| other.n == count.n && other.method != count.method);
    others().next().filter(|_| method.uses(Parameter::BetaMax) && count.beta_star.is_none())?;
    Some(match others().find(|other| other.reliable) {
        None => "the count to compare with is unreliable",
        Some(other) if other.ln_count.is_none() => "there is no solution",
        Some(_) => "its ln Z never falls to the count; raise --beta-max",
    })
}

fn notes(count: &CountSummary, all: &[CountSummary]) -> impl Iterator<Item = String> {
    let rivals = count.disagrees_with.iter().filter(|&&other| other < count.method);
    let notes = [
        count.distinct.as_ref().map(|classes| format!("count up to symmetry: {classes} distinct")),
        count.reason.map(|reason| format!("is unreliable: {}", with_flags(reason))),
        (!count.complete && count.ln_count.is_some())
            .then(|| "stopped short of its goal".to_owned()),
        count.beta_star.map(|beta| {
            let error =
                count.beta_star_error.map_or("unknown".into(), |error| format!("{error:.3}"));
            format!("crosses the count at β* = {beta:.3} ± {error}")
        }),
        why_no_beta_star(count, all).map(|why| format!("has no β*: {why}")),
    ];
    let disagreements =
        rivals.map(|other| format!("and {other} disagree by more than 3 standard errors"));
    let notes = notes.into_iter().flatten().chain(disagreements);
    notes.flat_map(|note| paragraph("    ", &format!("{} {note}", count.method)))
}
