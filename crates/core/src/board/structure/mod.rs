//! How the open cells of an instance are shared among its rows and columns.
//!
//! A few rows with hardly a choice change little in a count of blocked cells, yet they decide which
//! methods work. So the lines are measured here, and every method asks this one measurement.

mod matching;
mod ways;

pub(crate) use self::ways::Way;
use super::backtrack::{Backtrack, Line};
use crate::Puzzle;

/// The usual width is the mean of this many rows.
const SAMPLED_ROWS: usize = 64;
/// At most this many words are read in the search for narrow lines.
const MOST_WORDS: usize = 1 << 24;

/// The *width* of a row or column is the number of its cells that are neither blocked nor attacked
/// by a pin. It is *narrow* with under half of the usual width.
#[derive(Debug)]
pub(crate) struct OpenLines {
    /// `None` if too few cells are closed to matter, or a line need not have a queen.
    root: Option<Backtrack>,
    free: usize,
    usual_width: usize,
    /// With their widths, narrowest first.
    narrow: Vec<(usize, Line)>,
}

impl OpenLines {
    /// For a board whose pins do not attack each other.
    pub(crate) fn of(puzzle: &Puzzle) -> Self {
        let (n, free) = (puzzle.n(), puzzle.free());
        let (attacked, blocked) = (2 * n.saturating_sub(free), puzzle.blocked());
        let closed = attacked + blocked.map_or(0, |blocked| blocked.count());
        if 10 * closed <= free || free == 0 || !puzzle.is_permutation() {
            return Self { root: None, free, usual_width: free, narrow: Vec::new() };
        }
        let root = Backtrack::new(puzzle);
        let rows = root.empty_lines().take(free).step_by(free.div_ceil(SAMPLED_ROWS));
        let widths: Vec<usize> = rows.map(|row| root.width(row)).collect();
        let usual_width = widths.iter().sum::<usize>() / widths.len();

        let mut closed = [(); 2].map(|()| vec![0u32; n]);
        for cell in blocked.iter().flat_map(|blocked| blocked.cells()) {
            closed.iter_mut().zip(cell).for_each(|(closed, at)| closed[at as usize] += 1);
        }
        let least_width =
            |line: &Line| free.saturating_sub(attacked + closed[line.axis][line.number] as usize);
        let mut suspects: Vec<Line> =
            root.empty_lines().filter(|line| 2 * least_width(line) < usual_width.max(1)).collect();
        suspects.sort_by_key(|line| std::cmp::Reverse(closed[line.axis][line.number]));
        suspects.truncate((MOST_WORDS / n.div_ceil(64)).max(1));
        let mut narrow: Vec<_> = suspects.into_iter().map(|it| (root.width(it), it)).collect();
        narrow.retain(|&(width, _)| 2 * width < usual_width.max(1));
        narrow.sort_unstable();
        Self { root: Some(root), free, usual_width, narrow }
    }

    /// Whether a usual line has lost a tenth of its cells, so that solutions may be far between.
    pub(crate) fn are_crowded(&self) -> bool {
        10 * self.usual_width < 9 * self.free
    }

    /// Whether the instance is much like an empty board.
    pub(crate) fn are_wide(&self) -> bool {
        !self.are_crowded() && self.narrow.is_empty()
    }

    pub(crate) fn usual_width(&self) -> usize {
        self.usual_width
    }

    /// The width of the narrowest line, if it is narrow.
    pub(crate) fn narrowest(&self) -> Option<usize> {
        self.narrow.first().map(|&(width, _)| width)
    }

    /// The narrow lines of at most this width.
    pub(crate) fn narrow(&self, widest: usize) -> impl Iterator<Item = Line> {
        self.narrow.iter().take_while(move |it| it.0 <= widest).map(|it| it.1)
    }
}
