//! First boards: permutations that hold some given queens.

use queens_mcmc::Stream;

use crate::bits::Bits;
use crate::{Puzzle, Queens};

/// The pins, and then the queens of a board to start from.
pub(super) fn given_cells<'a>(
    puzzle: &'a Puzzle,
    from: Option<&'a Queens>,
) -> impl Iterator<Item = [usize; 2]> + 'a {
    puzzle.pinned().chain(from.into_iter().flat_map(Queens::rows_and_columns))
}

/// The rows and the columns of a swap chain's queens, with the pins last. They hold whatever of
/// `from` fits a permutation; the rest is uniformly random.
pub(super) fn first_queens(
    puzzle: &Puzzle,
    from: Option<&Queens>,
    stream: &mut Stream,
) -> [Vec<u32>; 2] {
    let by_row = fill_permutation(puzzle.n(), given_cells(puzzle, from), |it| stream.shuffle(it));
    let mut rows = Vec::with_capacity(puzzle.n());
    rows.extend(puzzle.free_rows().chain(puzzle.pinned().map(|pin| pin[0])).map(|row| row as u32));
    let columns = rows.iter().map(|&row| by_row[row as usize]).collect();
    [rows, columns]
}

/// The board whose queen `i` stands at `rows[i], columns[i]`.
pub(super) fn queens_at(rows: &[u32], columns: &[u32]) -> Queens {
    let mut by_row = vec![0; columns.len()];
    rows.iter().zip(columns).for_each(|(&row, &column)| by_row[row as usize] = column);
    Queens::of_columns(by_row)
}

/// A whole board that holds the pins and `placed`, with the other queens on any cells.
pub(crate) fn any_board(puzzle: &Puzzle, placed: impl Iterator<Item = [usize; 2]>) -> Queens {
    if puzzle.is_permutation() {
        return Queens::of_columns(fill_permutation(
            puzzle.n(),
            puzzle.pinned().chain(placed),
            |_| (),
        ));
    }
    let cells = placed.map(|[row, column]| [row as u32, column as u32, 0]);
    let cells = puzzle.scatter(cells, &mut Stream::for_job("", 0, 0));
    Queens::of_cells(puzzle.shape(), puzzle.n(), cells.into_iter())
}

/// Takes each of `cells` whose row and column are still empty, then deals the spare columns to
/// the empty rows in the order that `arrange` gives them.
pub(super) fn fill_permutation(
    n: usize,
    cells: impl Iterator<Item = [usize; 2]>,
    arrange: impl FnOnce(&mut [u32]),
) -> Vec<u32> {
    const EMPTY: u32 = u32::MAX;
    let (mut columns, mut unused) = (vec![EMPTY; n], Bits::full(n));
    for [row, column] in cells {
        if columns[row] == EMPTY && unused.contains(column) {
            columns[row] = column as u32;
            unused.toggle(column);
        }
    }
    let mut spare = Vec::with_capacity(n);
    spare.extend(unused.iter().map(|column| column as u32));
    arrange(&mut spare);
    columns.iter_mut().filter(|slot| **slot == EMPTY).zip(spare).for_each(|(slot, to)| *slot = to);
    columns
}
