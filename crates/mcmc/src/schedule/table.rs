//! Schedules given as a table of steps and β: linear between its rows, and level beyond them.

use super::curve::{MAX_BETA, Schedule};
use super::interned::{Interned, Knot};
use crate::error::Invalid;
use crate::require;

/// Reads `0=1,1000=5`.
pub(super) fn parse(text: &str) -> Result<Interned, Invalid> {
    let mut knots: Vec<Knot> = Vec::new();
    for row in text.split(',').map(str::trim) {
        let number = |text: &str| text.trim().replace('_', "").parse::<f64>().ok();
        let numbers = row.split_once('=').and_then(|(step, beta)| number(step).zip(number(beta)));
        let Some((step, beta)) = numbers else {
            return Err(Invalid::new(format!("`{row}` is not STEP=BETA, as in table:1=2,1e5=8")));
        };
        let is_step = (0.0..=1e18).contains(&step) && step.fract() == 0.0;
        require!(is_step, "in `{row}`, the step must be a whole number from 0 to 1e18");
        require!(beta >= 0.0, "in `{row}`, β must be a number that is not negative");
        let rises = knots.last().is_none_or(|last| last.0 < step as u64);
        require!(rises, "in `{row}`, the step must be later than the one before");
        knots.push((step as u64, beta.abs().min(MAX_BETA)));
    }
    let most = Schedule::MAX_TABLE_ROWS;
    require!(knots.len() <= most, "a table can have at most {most} rows, not {}", knots.len());
    Ok(Interned::new(knots))
}

/// The first knot after `step`, by position.
pub(super) fn next_knot(knots: &[Knot], step: u64) -> usize {
    knots.partition_point(|knot| knot.0 <= step)
}

pub(super) fn beta(knots: &[Knot], step: u64) -> f64 {
    let (before, after) = knots.split_at(next_knot(knots, step));
    match (before.last(), after.first()) {
        (Some(&(first, from)), Some(&(last, to))) => {
            from + (to - from) * ((step - first) as f64 / (last - first) as f64)
        }
        (before, after) => before.or(after).map_or(0.0, |knot| knot.1),
    }
}
