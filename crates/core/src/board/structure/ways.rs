//! The ways to fill the tight lines of an instance, which split its solutions into parts.
//!
//! The queens of a few tight lines may be able to change places only all at once. Within a part
//! they are pinned, so no method has to cross between such clusters.

use super::OpenLines;
use crate::board::backtrack::Line;

/// A narrow line is *tight* up to the first of these widths. Where those have too many ways, only
/// the tighter are filled.
const TIGHT: [usize; 4] = [32, 12, 4, 2];
/// One listing reads at most this many words.
const MOST_WORDS: usize = 1 << 21;

/// A queen for each tight line, as `[row, column]`.
pub(crate) type Way = Vec<[usize; 2]>;

impl OpenLines {
    pub(crate) fn have_tight(&self) -> bool {
        self.narrow(TIGHT[0]).next().is_some()
    }

    /// One way, or `Some(None)` if there is none. `None` if that takes too long to tell.
    pub(crate) fn any_way(&self) -> Option<Option<Way>> {
        let (mut ways, is_complete) = self.list(&self.narrow(TIGHT[0]).collect::<Vec<_>>(), 1);
        (is_complete || !ways.is_empty()).then(|| ways.pop())
    }

    /// All the ways of as many tight lines as have `most` ways or fewer. At worst that is the one
    /// way to fill no line.
    pub(crate) fn ways(&self, most: usize) -> Vec<Way> {
        let mut choices = TIGHT.map(|widest| self.narrow(widest).collect::<Vec<_>>()).to_vec();
        choices.dedup();
        let all_ways = |lines: Vec<Line>| {
            let (ways, is_complete) = self.list(&lines, most + 1);
            (is_complete && ways.len() <= most).then_some(ways)
        };
        choices.into_iter().find_map(all_ways).unwrap_or_else(|| vec![Way::new()])
    }

    /// Up to `enough` ways to fill `lines`, and whether they are known to be all.
    fn list(&self, lines: &[Line], enough: usize) -> (Vec<Way>, bool) {
        let Some(mut tree) = self.root.clone() else { return (vec![Way::new()], true) };
        let (mut ways, words) = (Vec::new(), lines.len() * tree.puzzle().n().div_ceil(64));
        for _ in 0..(MOST_WORDS / words.max(1)).max(2 * lines.len().min(64)) {
            if tree.is_exhausted() || ways.len() == enough {
                break;
            }
            if !tree.descend_among(lines) {
                ways.push(tree.placed().collect());
                tree.skip();
            }
        }
        (ways, tree.is_exhausted())
    }
}
