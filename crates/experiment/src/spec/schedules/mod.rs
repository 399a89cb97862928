//! What a schedule may be besides one of the engine's: a range of them, or a table in a file.

mod cells;
mod header;
mod table;

use itertools::Itertools;
use queens_core::Schedule;

use super::paths::path;
use super::reader::Reader;
use super::text_file;
use crate::command::Command;
use crate::error::{Result, usage};
use crate::options::values::{OrAuto, Parsed, named, or_auto, real};

/// More schedules in a range than this are surely a slip of the finger.
const MAX_RANGE: usize = 10_000;
/// So much of a table is quoted in a warning.
const MAX_SHOWN: usize = 60;

/// Every schedule that the request names, each read by `parse` from its standard spelling.
pub(super) fn read<T>(
    reader: &mut Reader<'_>,
    parse: impl Fn(&str) -> Parsed<T>,
) -> Result<Vec<T>> {
    let (mut schedules, refuse) = (Vec::new(), |error| usage!("‹schedule›: {error}"));
    let mut heating = Vec::new();
    for text in reader.repeats("schedule", named::<String>)? {
        let each = match table_file(&text) {
            Some(file) => vec![read_table(reader, file)?.to_string()],
            None => match or_auto(expand)(&text).map_err(refuse)? {
                OrAuto(Some(range)) => range.iter().map(Schedule::to_string).collect(),
                OrAuto(None) => vec![text],
            },
        };
        for text in each {
            schedules.push(parse(&text).map_err(refuse)?);
            heating.extend(heats(&text).then_some(text));
        }
    }
    if reader.command() == Command::Solve && schedules.len() > 1 {
        return Err(usage!("‹schedule›: solve takes one schedule; use sweep for a range"));
    }
    if let Some(first) = heating.first().filter(|_| !reader.request().stored.contains("schedule")) {
        let shown = first.get(..MAX_SHOWN).map_or(first.clone(), |start| format!("{start}…"));
        let more = if heating.len() > 1 {
            format!(" and {} more", heating.len() - 1)
        } else {
            String::new()
        };
        reader.warn(format_args!(
            "beta only falls in ‹schedule› {shown}{more}, so the chains heat up; to cool them, beta = \
             1/T must rise, and a file of temperatures needs the header `step,temperature`"
        ));
    }
    Ok(schedules)
}

/// Whether β falls and never rises, in a schedule with its standard spelling.
fn heats(text: &str) -> bool {
    let Some((_, arguments)) = text.split_once(':') else { return false };
    let pair = |argument| {
        str::split_once(argument, '=').and_then(|(key, it)| Some((key, it.parse().ok()?)))
    };
    let pairs: Vec<(&str, f64)> = arguments.split(',').filter_map(pair).collect();
    match pairs[..] {
        [.., ("rate", rate)] => rate < 1.0,
        [.., ("alpha", alpha)] => alpha > 1.0,
        [(key, first), .., (_, last)] if key == "from" || text.starts_with("table") => {
            last < first && pairs.is_sorted_by(|a, b| a.1 >= b.1)
        }
        _ => false,
    }
}

/// The file that a schedule such as `table:cooling.csv` names. A table can also be spelt out.
pub(super) fn table_file(text: &str) -> Option<&str> {
    let (name, file) = text.split_once(':')?;
    let is_spelt_out =
        || file.contains('=') && file.chars().all(|it| "0123456789=,.eE+-_ ".contains(it));
    (name.trim().eq_ignore_ascii_case("table") && !is_spelt_out()).then(|| file.trim())
}

/// The schedule in a file of `step,beta` rows.
fn read_table(reader: &mut Reader<'_>, name: &str) -> Result<Schedule> {
    reader.check_may_read("schedule")?;
    if name.is_empty() {
        return Err(usage!("‹schedule›: name a file of step,beta rows, as in table:cooling.csv"));
    }
    let path = path(name).map_err(|error| usage!("‹schedule›: {error}"))?;
    let bytes = text_file::read(&path, "a schedule")?;
    let refuse = |error| usage!("{}: {error}", path.display());
    let (rows, note) =
        text_file::decode(&bytes).and_then(|text| table::parse(&text)).map_err(refuse)?;
    if let Some(note) = note {
        reader.note(format_args!("{}: {note}", path.display()));
    }
    named(&spell_table(&rows)).map_err(refuse)
}

/// The schedule, spelt out, that a file with this text holds.
///
/// # Errors
/// When that file would be refused.
pub fn table_schedule(text: &str) -> Result<String> {
    let (rows, _) = table::parse(text).map_err(|error| usage!("‹schedule›: {error}"))?;
    Ok(spell_table(&rows))
}

fn spell_table(rows: &[(u64, f64)]) -> String {
    format!("table:{}", rows.iter().map(|(step, beta)| format!("{step}={beta}")).join(","))
}

/// One schedule for each value of the ranges in `text`, as in `constant:6..10:0.5`.
fn expand(text: &str) -> Parsed<Vec<Schedule>> {
    let Some((name, arguments)) = text.split_once(':').filter(|_| text.contains("..")) else {
        return Ok(vec![named(text)?]);
    };
    let choices = arguments.split(',').map(|argument| {
        let Some((head, tail)) = argument.split_once("..") else {
            return Ok(vec![argument.into()]);
        };
        let (key, first) = head.split_at(head.find('=').map_or(0, |at| at + 1));
        let values = range(first, tail.trim_start_matches('='))?;
        Ok(values.into_iter().map(|value| format!("{key}{value}")).collect())
    });
    let choices: Vec<Vec<String>> = choices.collect::<Parsed<_>>()?;
    if choices.iter().fold(1, |all: usize, each| all.saturating_mul(each.len())) > MAX_RANGE {
        return Err(format!("`{text}` has more than {MAX_RANGE} schedules"));
    }
    let lists = choices.into_iter().multi_cartesian_product();
    lists.map(|arguments| named(&format!("{name}:{}", arguments.join(",")))).collect()
}

/// From `first` to `LAST` or `LAST:STEP`, with both ends.
fn range(first: &str, rest: &str) -> Parsed<Vec<f64>> {
    if rest.starts_with('.') {
        return Err(
            "a range has two dots and whole ends or leading zeros, as in 0.5..2:0.25".into()
        );
    }
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let (first, last, step) = (real(first)?, real(last)?, real(step)?);
    if first > last {
        return Err(format!("the range `{first}..{last}` runs backward; write {last}..{first}"));
    }
    if step <= 0.0 {
        return Err(format!("the step of a range must be above 0, not {step}"));
    }
    let steps = ((last - first) / step + 1e-9).floor();
    if steps >= MAX_RANGE as f64 {
        return Err(format!("`{first}..{last}` has more than {MAX_RANGE} values; raise its step"));
    }
    if steps == 0.0 && first < last {
        return Err(format!(
            "a step of {step} passes the end of `{first}..{last}`; give a smaller one, as in 0.1..0.5:0.1"
        ));
    }
    // A schedule's spelling seeds its chains, so 0.1 + 2 × 0.1 must be the 0.3 that one would type.
    (0..=steps as u32).map(|at| real(&format!("{:.13e}", first + f64::from(at) * step))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(text: &str) -> String {
        expand(text).unwrap().iter().join(" ").replace("constant:", "")
    }

    #[test]
    fn a_range_has_both_ends_and_the_values_that_one_would_type() {
        assert_eq!(spelt("constant:6..10:0.5"), "6 6.5 7 7.5 8 8.5 9 9.5 10");
        assert_eq!(spelt("constant:0.1..0.7:0.1"), "0.1 0.2 0.3 0.4 0.5 0.6 0.7");
        assert_eq!(spelt("Constant: beta = 6..8"), "6 7 8");
        assert_eq!(spelt("constant:6..9:2"), "6 8");
        assert_eq!(spelt("constant:T=0.1..0.2:0.1"), "10 5");
        assert_eq!(spelt("linear:from=1..2,to=5"), "linear:from=1,to=5 linear:from=2,to=5");
    }

    #[test]
    fn a_range_that_cannot_be_meant_is_refused() {
        let ranges =
            ["9..6", "6..9:0", "6..9:-1", "6..", "..9", "6...9", "0..1e9", "-1..1", "0.1..0.5"];
        for range in ranges {
            assert!(expand(&format!("constant:{range}")).is_err(), "{range}");
        }
        assert!(expand("linear:from=0..200,to=0..200").is_err());
    }

    #[test]
    fn a_table_is_either_spelt_out_or_in_a_file() {
        assert_eq!(table_file("Table: ../Beta=5.csv"), Some("../Beta=5.csv"));
        assert_eq!(table_file("table:0=1,1e3=5.5"), None);
        assert_eq!(table_file("constant:7"), None);
    }
}
