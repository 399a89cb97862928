//! The symmetries of the square that keep an instance.

use crate::Puzzle;
use crate::bits::Bits;

/// The column of a row that has no queen.
pub(crate) const EMPTY_ROW: u32 = u32::MAX;

/// One of the eight: exchange rows and columns or not, then reverse either or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Symmetry {
    transposes: bool,
    reverses: [bool; 2],
}

impl Symmetry {
    #[inline]
    fn apply(self, n: usize, [row, column]: [usize; 2]) -> [usize; 2] {
        let cell = if self.transposes { [column, row] } else { [row, column] };
        [0, 1].map(|axis| if self.reverses[axis] { n - 1 - cell[axis] } else { cell[axis] })
    }

    /// The columns of the image of a solution, given its columns by row and its rows by column.
    #[inline]
    fn image<'a>(self, columns: &'a [u32], rows: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        let (source, last) = (if self.transposes { rows } else { columns }, columns.len() - 1);
        let image =
            (0..last + 1).map(move |row| source[if self.reverses[0] { last - row } else { row }]);
        image.map(move |at| if self.reverses[1] && at != EMPTY_ROW { last as u32 - at } else { at })
    }

    /// Two ordinary queens that are each other's mirror image share a line, so only turns keep a solution.
    fn is_turn(self) -> bool {
        self.transposes == (self.reverses[0] != self.reverses[1])
    }
}

/// The symmetries that map an instance onto itself, but for the identity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symmetries(Vec<Symmetry>);

impl Symmetries {
    pub(crate) fn of(puzzle: &Puzzle) -> Self {
        let (n, pins) = (puzzle.n(), Vec::from_iter(puzzle.pinned()));
        let keeps = |symmetry: &Symmetry| {
            let keeps_pin = |&pin| pins.binary_search(&symmetry.apply(n, pin)).is_ok();
            // Reversing one axis exchanges the two kinds of diagonal.
            (puzzle.variation().piece.has_sums() || symmetry.reverses[0] == symmetry.reverses[1])
                && pins.iter().all(keeps_pin)
                && puzzle.blocked().into_iter().all(|blocked| {
                    let images =
                        blocked.cells().map(|cell| symmetry.apply(n, cell.map(|at| at as usize)));
                    images.into_iter().all(|[row, column]| blocked.contains(row, column))
                })
        };
        let all = (1..8).map(|bits| Symmetry {
            transposes: bits & 4 != 0,
            reverses: [bits & 2 != 0, bits & 1 != 0],
        });
        Self(all.filter(keeps).collect())
    }

    /// Whether a solution comes first among its images, by its columns. `rows` is scratch for as many.
    #[inline]
    pub(crate) fn is_first(&self, columns: &[u32], rows: &mut [u32]) -> bool {
        if self.0.is_empty() {
            return true;
        }
        rows.fill(EMPTY_ROW);
        let queens = (0..).zip(columns).filter(|queen| *queen.1 != EMPTY_ROW);
        queens.for_each(|(row, &column)| rows[column as usize] = row);
        self.0.iter().all(|symmetry| columns.iter().copied().le(symmetry.image(columns, rows)))
    }

    /// Sets `class` to a solution and its other images, one after the other, each once. `rows` is
    /// as [`Self::is_first`] leaves it.
    pub(crate) fn class_of(&self, columns: &[u32], rows: &[u32], class: &mut Vec<u32>) {
        class.clear();
        class.extend(columns);
        for symmetry in &self.0 {
            let before = class.len();
            class.extend(symmetry.image(columns, rows));
            let (earlier, image) = class.split_at(before);
            if earlier.chunks(image.len()).any(|other| other[0] == image[0] && other == image) {
                class.truncate(before);
            }
        }
    }

    /// The number of classes among `total` solutions. By Burnside's lemma, it is the mean number of
    /// solutions that a symmetry keeps.
    pub(crate) fn classes(&self, puzzle: &Puzzle, total: u128) -> u128 {
        if puzzle.n() == 1 || total == 0 {
            return total;
        }
        let keeping = self.0.iter().filter(|symmetry| symmetry.is_turn() || !puzzle.is_ordinary());
        let kept: u128 = keeping.map(|&symmetry| Orbits::new(puzzle, symmetry).count()).sum();
        (total + kept) / (self.0.len() as u128 + 1)
    }
}

/// Counts the solutions that a symmetry keeps, by placing each queen together with its images.
struct Orbits<'a> {
    puzzle: &'a Puzzle,
    symmetry: Symmetry,
    /// The lines that hold a queen.
    taken: Bits,
    /// The column of each row's queen, and the rows that are to stay empty.
    columns: Vec<u32>,
    passed_rows: Bits,
    /// How many more rows may stay empty, and how many more queens are needed.
    spare_rows: usize,
    needed: usize,
    /// The rows and columns without a pin.
    free: [Vec<usize>; 2],
}

impl<'a> Orbits<'a> {
    fn new(puzzle: &'a Puzzle, symmetry: Symmetry) -> Self {
        let (taken, free_rows) = (Bits::new(puzzle.lines()), puzzle.free_rows().collect());
        let mut free_columns = Bits::full(puzzle.n());
        puzzle.pinned().for_each(|[_, column]| free_columns.toggle(column));
        let mut orbits = Self {
            puzzle,
            symmetry,
            taken,
            columns: vec![EMPTY_ROW; puzzle.n()],
            passed_rows: Bits::new(puzzle.n()),
            spare_rows: puzzle.n() - puzzle.queens(),
            needed: puzzle.queens(),
            free: [free_rows, free_columns.iter().collect()],
        };
        puzzle.pinned().for_each(|pin| orbits.toggle(pin));
        orbits
    }

    fn toggle(&mut self, [row, column]: [usize; 2]) {
        self.puzzle.lines_through([row, column, 0]).for_each(|line| self.taken.toggle(line));
        let is_put = self.columns[row] == EMPTY_ROW;
        self.columns[row] = if is_put { column as u32 } else { EMPTY_ROW };
        self.needed = if is_put { self.needed - 1 } else { self.needed + 1 };
    }

    fn is_open(&self, [row, column]: [usize; 2]) -> bool {
        self.puzzle.lines_through([row, column, 0]).all(|line| !self.taken.contains(line))
            && !self.puzzle.is_blocked([row as u32, column as u32, 0])
            && !self.passed_rows.contains(row)
            && self.puzzle.leaps_from([row, column]).all(|[row, it]| self.columns[row] != it as u32)
    }

    fn count(&mut self) -> u128 {
        // The row with the fewest open cells, which keeps the tree of a sparse instance small.
        let open_in =
            |row: usize| self.free[1].iter().filter(|&&column| self.is_open([row, column])).count();
        let is_left =
            |&row: &usize| self.columns[row] == EMPTY_ROW && !self.passed_rows.contains(row);
        let rows = self.free[0].iter().copied().filter(is_left).filter(|_| self.needed > 0);
        let Some(row) = rows.min_by_key(|&row| open_in(row)) else { return 1 };
        let mut solutions = (0..self.free[1].len())
            .map(|at| self.count_with([row, self.free[1][at]], [row, self.free[1][at]]))
            .sum();
        if self.spare_rows > 0 {
            self.passed_rows.toggle(row);
            self.spare_rows -= 1;
            solutions += self.count();
            self.spare_rows += 1;
            self.passed_rows.toggle(row);
        }
        solutions
    }

    /// The solutions with a queen on `cell`, and on its images as far as `first`.
    fn count_with(&mut self, cell: [usize; 2], first: [usize; 2]) -> u128 {
        if self.needed == 0 || !self.is_open(cell) {
            return 0;
        }
        self.toggle(cell);
        let image = self.symmetry.apply(self.puzzle.n(), cell);
        let solutions = if image == first { self.count() } else { self.count_with(image, first) };
        self.toggle(cell);
        solutions
    }
}
