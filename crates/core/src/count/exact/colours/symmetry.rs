//! The eight symmetries of an empty board map terms of the sum to equal terms. Of each class, only the
//! one with the greatest even rows, even columns, odd rows and odd columns, in that order, is added.
//!
//! A set's *twin* is what a mirror makes of it. On an even board, a mirror exchanges the colours, and
//! the even lines across it with the odd ones; so there the twin is the complement. On an odd board
//! it is the set reversed.

use super::grid::{EVEN, Grid, ODD, Set};

#[derive(Clone, Copy)]
pub(super) enum Symmetry {
    None,
    /// With the number of lines of each parity.
    EvenBoard(u32),
    /// With the number of even lines, which is one more than that of the odd ones.
    OddBoard(u32),
}

#[inline(always)]
fn reversed(set: Set, lines: u32) -> Set {
    (u32::from(set.reverse_bits()) >> (Set::BITS - lines)) as Set
}

impl Symmetry {
    pub(super) fn of(grid: &Grid) -> Self {
        match grid.rows[EVEN].count_ones() {
            _ if !grid.is_empty => Self::None,
            lines if grid.n.is_multiple_of(2) => Self::EvenBoard(lines),
            lines => Self::OddBoard(lines),
        }
    }

    #[inline(always)]
    pub(super) fn order(self) -> u64 {
        if matches!(self, Self::None) { 1 } else { 8 }
    }

    /// Of a set of even lines.
    #[inline(always)]
    fn twin(self, set: Set) -> Option<Set> {
        match self {
            Self::None => None,
            Self::EvenBoard(lines) => Some(set ^ ((1 << lines) - 1)),
            Self::OddBoard(lines) => Some(reversed(set, lines)),
        }
    }

    /// The greatest set of even rows that a symmetry makes of these lines, if any makes one.
    #[inline(always)]
    fn as_even_rows(self, parity: usize, set: Set) -> Option<Set> {
        let set = match (self, parity) {
            (_, EVEN) => set,
            (Self::EvenBoard(lines), _) => reversed(set, lines),
            _ => return None,
        };
        Some(set.max(self.twin(set)?))
    }

    /// Whether a term that is added can have these even rows.
    pub(super) fn leads(self, even_rows: Set) -> bool {
        self.twin(even_rows) <= Some(even_rows)
    }

    /// Whether one with such even rows can have these odd rows.
    pub(super) fn follows(self, even_rows: Set, parity: usize, set: Set) -> bool {
        self.as_even_rows(parity, set) <= Some(even_rows)
    }

    /// The same for columns. On an odd board, a mirror reverses them and leaves the rows.
    pub(super) fn follows_as_columns(self, even_rows: Set, parity: usize, set: Set) -> bool {
        let is_mirrored = matches!((self, parity), (Self::OddBoard(_), EVEN));
        self.follows(even_rows, parity, set) && (!is_mirrored || self.leads(set))
    }

    #[inline(always)]
    pub(super) fn is_own_twin(self, even_lines: Set) -> bool {
        self.twin(even_lines) == Some(even_lines)
    }

    /// Whether the tests above cannot tell how many terms one with these lines stands for. If they
    /// can for all its lines, that is the order of the group.
    #[inline(always)]
    pub(super) fn is_tied(self, even_rows: Set, parity: usize, set: Set) -> bool {
        self.as_even_rows(parity, set) == Some(even_rows)
            || (parity == EVEN && self.is_own_twin(set))
    }

    /// How many terms this one stands for: the size of its class if it is the greatest, or else 0.
    pub(super) fn copies(self, rows: [Set; 2], columns: [Set; 2]) -> u64 {
        // A mirror reverses the lines that run across it, and on an even board all change colour.
        let (recoloured, mirrored): (Set, &dyn Fn([Set; 2]) -> [Set; 2]) = match self {
            Self::None => return 1,
            Self::EvenBoard(lines) => {
                ((1 << lines) - 1, &move |sets| [ODD, EVEN].map(|it| reversed(sets[it], lines)))
            }
            Self::OddBoard(lines) => {
                (0, &move |sets| [reversed(sets[EVEN], lines), reversed(sets[ODD], lines - 1)])
            }
        };
        let (flipped, turned) = (mirrored(rows), mirrored(columns));
        let key = |rows: [Set; 2], columns: [Set; 2], colour: Set| {
            let sets = [rows[EVEN], columns[EVEN], rows[ODD], columns[ODD]];
            sets.into_iter().fold(0, |key, set| key << Set::BITS | u64::from(set ^ colour))
        };
        let (own, mut fixed) = (key(rows, columns, 0), 0);
        for (rows, columns, colour) in [
            (rows, columns, 0),
            (flipped, columns, recoloured),
            (rows, turned, recoloured),
            (flipped, turned, 0),
        ] {
            for image in [key(rows, columns, colour), key(columns, rows, colour)] {
                if image > own {
                    return 0;
                }
                fixed += u64::from(image == own);
            }
        }
        8 / fixed
    }
}
