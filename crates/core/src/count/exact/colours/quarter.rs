//! The ways to place queens on some rows of one quarter, sorted by the columns that they take.

use super::grid::{Grid, Set};
use crate::bits::ones;

/// Four bits for each row, from the lowest: the number of its queen's column.
pub(super) type Placement = u64;

#[derive(Clone, Debug, Default)]
pub(super) struct Placements {
    /// The rows on the board.
    pub(super) rows: Vec<usize>,
    /// The parity of the columns.
    pub(super) parity: usize,
    sorted: Vec<Placement>,
    /// Where those on each set of columns begin, and then where the last end.
    starts: Vec<u32>,
    /// The set of rows that all this is for.
    loaded: Option<Set>,
    levels: [Vec<Node>; 2],
}

/// The queens of the first rows. Within a quarter, diagonals are numbered as on a board of 16.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    placement: Placement,
    columns: Set,
    sums: u32,
    differences: u32,
}

impl Placements {
    /// `parities` are those of the rows and the columns, and the same at every call.
    pub(super) fn load(&mut self, grid: &Grid, parities: [usize; 2], rows: Set) {
        if self.loaded.replace(rows) == Some(rows) {
            return;
        }
        self.parity = parities[1];
        self.rows.clear();
        self.rows.extend(ones(rows.into()).map(|number| 2 * number + parities[0]));

        let [level, next] = &mut self.levels;
        level.clear();
        level.push(Node::default());
        for (slot, &row) in self.rows.iter().enumerate() {
            let (open, [down, up]) = (grid.open[row][self.parity], [row / 2, 15 - row / 2]);
            next.clear();
            for node in &*level {
                let attacked = node.columns | (node.sums >> down | node.differences >> up) as Set;
                next.extend(ones((open & !attacked).into()).map(|column| Node {
                    placement: node.placement | (column as u64) << (4 * slot),
                    columns: node.columns | 1 << column,
                    sums: node.sums | 1 << (column + down),
                    differences: node.differences | 1 << (column + up),
                }));
            }
            std::mem::swap(level, next);
        }

        // A counting sort. Each end moves down to its start as the placements are filed.
        self.starts.clear();
        self.starts.resize((1 << grid.n.div_ceil(2)) + 1, 0);
        level.iter().for_each(|node| self.starts[usize::from(node.columns)] += 1);
        let mut end = 0;
        for start in &mut self.starts {
            end += *start;
            *start = end;
        }
        self.sorted.resize(level.len(), 0);
        for node in &*level {
            let start = &mut self.starts[usize::from(node.columns)];
            *start -= 1;
            self.sorted[*start as usize] = node.placement;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.sorted.len()
    }

    /// Those that take just these columns.
    #[inline(always)]
    pub(super) fn on(&self, columns: Set) -> &[Placement] {
        let at = usize::from(columns);
        &self.sorted[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// The sets of columns that have a placement.
    pub(super) fn column_sets(&self) -> impl Iterator<Item = Set> {
        let bounds = self.starts.windows(2).zip(0..);
        bounds.filter_map(|(bounds, set)| (bounds[0] < bounds[1]).then_some(set))
    }
}
