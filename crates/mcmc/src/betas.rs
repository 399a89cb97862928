//! A list of temperatures, as users type it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::error::Invalid;
use crate::require;
use crate::schedule::MAX_BETA;

/// More temperatures than this are surely a slip of the finger.
const MOST: usize = 100_000;
/// Two values of β that are this close, relative to their size, are one.
pub(crate) const SAME_BETA: f64 = 1e-9;
/// Fewer evenly spaced values than this are spelt out.
const SHORTEST_RANGE: usize = 4;

/// Values of β, or of T = 1/β: `1,2.5`, `0.5..6:0.5` or `T=0.15..1:0.05`. The default has none.
///
/// ```
/// let betas: queens_mcmc::Betas = "T=0.5..2:0.5,4".parse()?;
/// assert_eq!(betas.ascending(), [0.25, 0.5, 1.0 / 1.5, 1.0, 2.0]);
/// assert_eq!(betas.to_string(), "T=0.5..2:0.5,4");
/// # Ok::<(), queens_mcmc::Invalid>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Betas {
    values: Arc<[f64]>,
    are_temperatures: bool,
}

impl Betas {
    /// Each β with its T, in the order given. T is infinite at β = 0.
    pub fn with_temperatures(&self) -> impl Iterator<Item = (f64, f64)> {
        let pair = |&it: &f64| if self.are_temperatures { (1.0 / it, it) } else { (it, 1.0 / it) };
        self.values.iter().map(pair)
    }

    /// The distinct values of β, hottest first.
    pub fn ascending(&self) -> Vec<f64> {
        distinct(self.with_temperatures().map(|pair| pair.0).collect())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The distinct values of some lists, in order, so that equal sets are spelt alike.
    pub fn union(lists: &[Self]) -> Self {
        let are_temperatures = lists.iter().all(|list| list.are_temperatures);
        let pairs = lists.iter().flat_map(Self::with_temperatures);
        let values = pairs.map(|pair| if are_temperatures { pair.1 } else { pair.0 }).collect();
        Self { values: distinct(values).into(), are_temperatures }
    }
}

fn distinct(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    values.dedup_by(|next, kept| *next - *kept <= SAME_BETA * *kept);
    values
}

/// Without the rounding error of a sum of decimals.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

fn number(text: &str) -> Result<f64, Invalid> {
    require!(
        !text.trim().is_empty(),
        "a temperature is missing; write a list such as 1,2.5 or 0.5..6:0.5 or T=0.15..1:0.05"
    );
    require!(!text.contains('='), "`T=` applies to the whole list, so it goes first and only once");
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    // Adding 0 turns −0 into 0.
    value.map(|it| it + 0.0).ok_or_else(|| Invalid::new(format!("`{text}` is not a finite number")))
}

fn add_item(item: &str, values: &mut Vec<f64>) -> Result<(), Invalid> {
    let Some((first, rest)) = item.split_once("..") else {
        return number(item).map(|value| values.push(value));
    };
    let Some((last, step)) = rest.split_once(':') else {
        return Err(Invalid::new(format!("the range `{item}` needs a step, as in 0.5..6:0.5")));
    };
    let (first, last, step) = (number(first)?, number(last)?, number(step)?);
    require!(step > 0.0, "the step of `{item}` must be above 0");
    require!(first <= last, "the range `{item}` runs backward; write {last}..{first}:{step}");
    let gaps = ((last - first) / step + 1e-9).floor();
    require!(
        gaps + (values.len() as f64) < MOST as f64,
        "`{item}` makes more than {MOST} temperatures; take a larger step"
    );
    values.extend((0..=gaps as usize).map(|at| tidy(first + at as f64 * step)));
    Ok(())
}

impl FromStr for Betas {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let temperatures = text.split_once('=').filter(|it| it.0.trim().eq_ignore_ascii_case("t"));
        let (are_temperatures, mut values) = (temperatures.is_some(), Vec::new());
        for item in temperatures.map_or(text, |it| it.1).split(',') {
            add_item(item, &mut values)?;
        }
        for &value in &values {
            if are_temperatures {
                require!(value >= 0.0, "a temperature cannot be negative, but T is {value}");
                require!(value * MAX_BETA >= 1.0, "T must be at least 1e-12, but is {value}");
            } else {
                require!(value >= 0.0, "a temperature cannot be negative, but beta is {value}");
                require!(value <= MAX_BETA, "beta can be at most 1e12, but is {value:e}");
            }
        }
        Ok(Self { values: values.into(), are_temperatures })
    }
}

impl fmt::Display for Betas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut rest, mut lead) =
            (&self.values[..], if self.are_temperatures { "T=" } else { "" });
        while let Some(&first) = rest.first() {
            let step = rest.get(1).map_or(0.0, |second| tidy(second - first));
            let fits = |&(at, &value): &(usize, &f64)| value == tidy(first + at as f64 * step);
            let length = rest.iter().enumerate().take_while(fits).count();
            if length >= SHORTEST_RANGE && step > 1e-4 * first {
                write!(f, "{lead}{first}..{}:{step}", rest[length - 1])?;
                rest = &rest[length..];
            } else {
                write!(f, "{lead}{first}")?;
                rest = &rest[1..];
            }
            lead = ",";
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_are_spelt_alike_and_read_back() {
        for (lists, spelt) in [
            (&["2.5, 1", "1"][..], "1,2.5"),
            (&["0.3,0.1,0.2,0.4,7"], "0.1..0.4:0.1,7"),
            (&["t = 0.15..1:0.05", "T=0.235"], "T=0.15,0.2,0.235,0.25..1:0.05"),
            (&["T=0.5", "-0"], "0,2"),
        ] {
            let union =
                Betas::union(&lists.iter().map(|it| it.parse().unwrap()).collect::<Vec<_>>());
            assert_eq!((&*union.to_string(), spelt.parse()), (spelt, Ok(union)));
        }
    }

    #[test]
    fn what_is_no_temperature_is_refused_with_its_cause() {
        for (text, cause) in [
            ("", "missing"),
            ("T=", "missing"),
            ("1,,2", "missing"),
            ("1,-2", "negative"),
            ("T=-1..1:1", "negative"),
            ("T=0", "at least"),
            ("nan", "finite"),
            ("1e13", "at most"),
            ("1..2", "needs a step"),
            ("2..1:1", "backward"),
            ("1..2:0", "above 0"),
            ("0..1:1e-300", "more than"),
            ("1,T=2", "whole list"),
        ] {
            let complaint = text.parse::<Betas>().unwrap_err().to_string();
            assert!(complaint.contains(cause), "{text}: {complaint}");
        }
    }
}
