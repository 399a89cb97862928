//! A permutation, with a counter for each diagonal.
#![allow(unsafe_code)]

/// Queen `i` stands at `rows[i], columns[i]`; the pinned queens come last.
///
/// The step loop indexes without checks. It relies on `movable <= n`, on `n` rows and columns
/// that are all below `n`, and on `2n` counters of each kind; `new` establishes all three.
#[derive(Clone, Debug)]
pub(super) struct Permutation {
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
    pub(super) movable: usize,
    /// Queens on each diagonal `row + column`. Even all N on one cannot wrap a counter.
    pub(super) sums: Vec<u32>,
    /// Queens on each diagonal `column − row + n`.
    pub(super) differences: Vec<u32>,
    pub(super) energy: u64,
}

impl Permutation {
    /// `None` unless the queens lie on their board.
    pub(super) fn new(rows: Vec<u32>, columns: Vec<u32>, movable: usize) -> Option<Self> {
        let n = rows.len();
        let inside = rows.iter().chain(&columns).all(|&at| (at as usize) < n);
        if !inside || columns.len() != n || movable > n {
            return None;
        }
        let (mut sums, mut differences, mut energy) = (vec![0; 2 * n], vec![0; 2 * n], 0);
        for (&row, &column) in rows.iter().zip(&columns) {
            let (row, column) = (row as usize, column as usize);
            for count in [&mut sums[row + column], &mut differences[column + n - row]] {
                energy += u64::from(*count);
                *count += 1;
            }
        }
        Some(Self { rows, columns, movable, sums, differences, energy })
    }

    #[inline(always)]
    pub(super) fn n(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub(super) fn cell(&self, queen: usize) -> (usize, usize) {
        // SAFETY: every queen is drawn below `movable`, counted below `n`, or checked by `refresh`.
        unsafe {
            (*self.rows.get_unchecked(queen) as usize, *self.columns.get_unchecked(queen) as usize)
        }
    }

    #[inline(always)]
    pub(super) fn diagonals(&self, queen: usize) -> [usize; 2] {
        let (row, column) = self.cell(queen);
        [row + column, column + self.n() - row]
    }

    /// The queens on the two diagonals through a cell. One standing on it counts twice.
    #[inline(always)]
    pub(super) fn load(&self, row: usize, column: usize) -> u32 {
        // SAFETY: rows and columns are below n, so every offset is below 2n.
        unsafe {
            *self.sums.as_ptr().add(row).add(column)
                + *self.differences.as_ptr().add(self.n()).sub(row).add(column)
        }
    }

    #[inline(always)]
    fn count(&mut self, row: usize, column: usize, change: i32) {
        let n = self.n();
        // SAFETY: as in `load`.
        let counts = unsafe {
            [
                self.sums.get_unchecked_mut(row + column),
                self.differences.get_unchecked_mut(column + n - row),
            ]
        };
        for count in counts {
            *count = count.wrapping_add_signed(change);
        }
    }

    /// Exchanges the columns of two queens, which changes the energy by `delta`.
    #[inline(always)]
    pub(super) fn swap(&mut self, [first, second]: [usize; 2], delta: i64) {
        let ((r1, c1), (r2, c2)) = (self.cell(first), self.cell(second));
        self.count(r1, c1, -1);
        self.count(r2, c2, -1);
        self.count(r1, c2, 1);
        self.count(r2, c1, 1);
        self.columns.swap(first, second);
        self.energy = self.energy.wrapping_add_signed(delta);
    }
}
