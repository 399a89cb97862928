//! The classic exercise, in one call.

use std::sync::Arc;

use queens_mcmc::{Invalid, require};

use crate::{Ending, MAX_STEPS, Method, Queens, Search, Setting, Shape};

/// The text of a larger board would pass 400 MB.
const MAX_DRAWN_N: usize = 20_000;

/// Solves the N×N board with a queen that must stand at `(row, column)`, counted from 0.
///
/// Returns N lines of `.` and `Q`, each ending in `\n`, or the empty string if no solution has
/// that queen. That includes N = 0, and a queen outside the board.
///
/// ```
/// use queens_core::solve_with_queen;
///
/// assert_eq!(solve_with_queen(4, (0, 1))?, ".Q..\n...Q\nQ...\n..Q.\n");
/// assert_eq!(solve_with_queen(4, (0, 0))?, "");
/// assert_eq!(solve_with_queen(0, (0, 0))?, "");
/// # Ok::<(), queens_core::Invalid>(())
/// ```
///
/// # Errors
/// When N is above 20,000, which is too large to draw. [`Search`] takes larger boards.
pub fn solve_with_queen(n: usize, (row, column): (usize, usize)) -> Result<String, Invalid> {
    require!(n <= MAX_DRAWN_N, "a board can be drawn up to N = {MAX_DRAWN_N}, not {n}");
    if row >= n || column >= n {
        return Ok(String::new());
    }
    let mut setting = Setting::new(Shape::Board, n, Method::Auto);
    setting.pins =
        Some(Arc::new(Queens::new(Shape::Board, n, vec![[row as u32, column as u32, 0]])?));
    let mut search = Search::new(&setting, 0)?;
    if search.advance(MAX_STEPS) != Some(Ending::Solved) {
        return Ok(String::new());
    }
    let (dots, mut text) = (".".repeat(n), String::with_capacity(n * (n + 1)));
    for [_, column, _] in search.into_best().cells() {
        text.extend([&dots[..column as usize], "Q", &dots[column as usize + 1..], "\n"]);
    }
    Ok(text)
}
