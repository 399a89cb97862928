//! Parsers for single values. Their errors leave out the flag, which the caller adds.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use itertools::Itertools;
use queens_core::{Cell, Queens, Shape};
use serde_json::Value;

/// More sizes than this are surely a slip of the finger.
const MAX_SIZES: u64 = 10_000;

pub(crate) type Parsed<T> = Result<T, String>;

/// Any value that parses itself.
pub(crate) fn named<T: FromStr<Err: Display>>(text: &str) -> Parsed<T> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

/// A whole number, written as `1000000`, `1_000_000` or `1e6`.
pub(crate) fn whole(range: RangeInclusive<u64>) -> impl Fn(&str) -> Parsed<u64> {
    move |text| {
        let digits = text.trim().replace('_', "");
        let is_exact =
            |number: &f64| number.fract() == 0.0 && (number.abs() < 9e15 || digits.len() < 16);
        let from_float = || digits.parse().ok().filter(is_exact).map(|number: f64| number as i128);
        let Some(number) = digits.parse::<i128>().ok().or_else(from_float) else {
            return Err(format!("`{text}` is not a whole number"));
        };
        match u64::try_from(number) {
            Ok(number) if range.contains(&number) => Ok(number),
            _ if number < (*range.start()).into() => {
                Err(format!("must be at least {}, not {text}", range.start()))
            }
            _ => Err(format!("must be at most {}, not {text}", range.end())),
        }
    }
}

pub(crate) fn real(text: &str) -> Parsed<f64> {
    let number =
        text.trim().replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
    number.map(|number| number + 0.0).ok_or_else(|| format!("`{text}` is not a finite number"))
}

/// A relative error: `0.05` or `5%`.
pub(crate) fn relative_error(text: &str) -> Parsed<f64> {
    let error = match text.trim().strip_suffix('%') {
        Some(percent) => real(percent)? / 100.0,
        None => real(text)?,
    };
    if error > 0.0 { Ok(error) } else { Err(format!("must be above 0, not {text}")) }
}

pub(crate) fn switch(text: &str) -> Parsed<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(format!("`{text}` is neither true nor false")),
    }
}

/// `90s`, `5m`, `1h 30m`, or a bare number of seconds.
pub(crate) fn duration(text: &str) -> Parsed<Duration> {
    let seconds = real(text).ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text.trim()).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| format!("`{text}` is not a time above 0, such as 90s, 5m or 2h"))
}

/// `1000`, `8,12,100`, `4..27` or `100..1000:100`, or any mix of them.
pub(crate) fn sizes(text: &str) -> Parsed<Vec<u64>> {
    let number = whole(1..=u64::MAX);
    let mut sizes = Vec::new();
    for item in text.split(',') {
        if item.starts_with('0') && item.len() == 3 && !sizes.is_empty() {
            return Err(format!("in `{text}` a comma separates sizes; write 1000 or 1_000"));
        }
        let (range, step) = item.split_once(':').unwrap_or((item, "1"));
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        let (first, last) = (number(first)?, number(last.trim_start_matches('='))?);
        let step = number(step).map_err(|error| format!("the step of `{item}` {error}"))?;
        if first > last {
            return Err(format!("the range `{range}` runs backward; write {last}..{first}"));
        }
        if (last - first) / step >= MAX_SIZES - sizes.len() as u64 {
            return Err(format!(
                "`{text}` has more than {MAX_SIZES} sizes; add a step, as in 100..1000:100"
            ));
        }
        sizes.extend((first..=last).step_by(step as usize));
    }
    Ok(sizes)
}

/// A value that may be left to the program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OrAuto<T>(pub(crate) Option<T>);

pub(crate) fn or_auto<T>(parse: impl Fn(&str) -> Parsed<T>) -> impl Fn(&str) -> Parsed<OrAuto<T>> {
    move |text| match text.trim().eq_ignore_ascii_case("auto") {
        true => Ok(OrAuto(None)),
        false => parse(text).map(|value| OrAuto(Some(value))),
    }
}

impl<T: Display> Display for OrAuto<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("auto"),
        }
    }
}

/// The coordinates of a cell: `4,1`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Coordinates(pub(crate) Vec<u32>);

pub(crate) fn coordinates(text: &str) -> Parsed<Coordinates> {
    let parts = text.trim().trim_matches(['(', ')', '[', ']']).split(',');
    let numbers = parts.map(|part| whole(0..=u32::MAX.into())(part).map(|number| number as u32));
    numbers.collect::<Parsed<_>>().map(Coordinates).map_err(|error| format!("in `{text}`: {error}"))
}

impl Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().format(",").fmt(f)
    }
}

/// A cell as [`coordinates`] reads it.
pub(crate) fn spell(cell: &Cell, shape: Shape) -> String {
    cell[..shape.dimensions()].iter().join(",")
}

pub(crate) fn spell_all(queens: &Queens) -> String {
    queens.cells().map(|cell| spell(&cell, queens.shape())).join(" ")
}

/// Numbers and switches go into JSON as such, and the rest as text.
pub(crate) fn typed(value: &impl Display) -> Value {
    let text = value.to_string();
    serde_json::from_str(&text).unwrap_or(Value::String(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_come_in_three_spellings() {
        let parse = whole(0..=u64::MAX);
        for text in ["1000000", "1_000_000", "1e6", "1.0e6", " 1E6 "] {
            assert_eq!(parse(text), Ok(1_000_000), "{text}");
        }
        assert_eq!(parse("9223372036854775807"), Ok(i64::MAX as u64));
        assert_eq!(parse("1e18"), Ok(10u64.pow(18)));
        for text in ["", "1.5", "-1", "nan", "inf", "1e30", "ten", "9223372036854775807.0"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn ranges_include_both_ends() {
        assert_eq!(sizes("8,4..6,100..350:100"), Ok(vec![8, 4, 5, 6, 100, 200, 300]));
        for text in ["0", "9..4", "4..9:0", "1..1e9", "4..", "", "8,,9", "1,000"] {
            assert!(sizes(text).is_err(), "{text}");
        }
    }
}
