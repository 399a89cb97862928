//! The symmetries of the square that keep an instance.

use super::Instance;
use crate::geometry::bits::Bits;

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
        image.map(move |at| if self.reverses[1] { last as u32 - at } else { at })
    }

    /// Two queens that are each other's mirror image share a line, so only turns keep a solution.
    fn is_turn(self) -> bool {
        self.transposes == (self.reverses[0] != self.reverses[1])
    }
}

/// The symmetries that map an instance onto itself, but for the identity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symmetries(Vec<Symmetry>);

impl Symmetries {
    pub(crate) fn of(instance: &Instance) -> Self {
        let n = instance.n;
        let keeps = |symmetry: &Symmetry| {
            let keeps_pin = |&pin| instance.pins.binary_search(&symmetry.apply(n, pin)).is_ok();
            instance.pins.iter().all(keeps_pin)
                && instance.blocked.iter().all(|blocked| {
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

    /// Whether a solution comes first among its images, by its columns. `rows` is room for as many.
    #[inline]
    pub(crate) fn is_first(&self, columns: &[u32], rows: &mut [u32]) -> bool {
        if self.0.is_empty() {
            return true;
        }
        (0..).zip(columns).for_each(|(row, &column)| rows[column as usize] = row);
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
    pub(crate) fn classes(&self, instance: &Instance, total: u128) -> u128 {
        if instance.n == 1 || total == 0 {
            return total;
        }
        let turns = self.0.iter().filter(|symmetry| symmetry.is_turn());
        let kept: u128 = turns.map(|&turn| Orbits::new(instance, turn).count()).sum();
        (total + kept) / (self.0.len() as u128 + 1)
    }
}

/// Counts the solutions that a turn keeps, by placing each queen together with its images.
struct Orbits<'a> {
    instance: &'a Instance,
    turn: Symmetry,
    /// The rows, columns and diagonals that are taken.
    taken: Bits,
    /// The rows and columns without a pin.
    free: [Vec<usize>; 2],
}

impl<'a> Orbits<'a> {
    fn new(instance: &'a Instance, turn: Symmetry) -> Self {
        let n = instance.n;
        let mut orbits = Self { instance, turn, taken: Bits::new(6 * n), free: Default::default() };
        instance.pins.iter().for_each(|&pin| orbits.toggle(pin));
        orbits.free = [0, n]
            .map(|first| (0..n).filter(|line| !orbits.taken.contains(first + line)).collect());
        orbits
    }

    fn lines(&self, [row, column]: [usize; 2]) -> [usize; 4] {
        let n = self.instance.n;
        [row, n + column, 2 * n + row + column, 5 * n + column - row]
    }

    fn toggle(&mut self, cell: [usize; 2]) {
        self.lines(cell).into_iter().for_each(|line| self.taken.toggle(line));
    }

    fn is_open(&self, cell: [usize; 2]) -> bool {
        self.lines(cell).iter().all(|&line| !self.taken.contains(line))
            && !self
                .instance
                .blocked
                .as_ref()
                .is_some_and(|blocked| blocked.contains(cell[0], cell[1]))
    }

    fn count(&mut self) -> u128 {
        // The row with the fewest open cells, which keeps the tree of a sparse instance small.
        let open_in =
            |row: usize| self.free[1].iter().filter(|&&column| self.is_open([row, column])).count();
        let rows = self.free[0].iter().copied().filter(|&row| !self.taken.contains(row));
        let Some(row) = rows.min_by_key(|&row| open_in(row)) else { return 1 };
        (0..self.free[1].len())
            .map(|at| self.count_with([row, self.free[1][at]], [row, self.free[1][at]]))
            .sum()
    }

    /// The solutions with a queen on `cell`, and on its images as far as `first`.
    fn count_with(&mut self, cell: [usize; 2], first: [usize; 2]) -> u128 {
        if !self.is_open(cell) {
            return 0;
        }
        self.toggle(cell);
        let image = self.turn.apply(self.instance.n, cell);
        let solutions = if image == first { self.count() } else { self.count_with(image, first) };
        self.toggle(cell);
        solutions
    }
}
