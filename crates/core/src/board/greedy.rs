//! The fast solver: fill the rows greedily, then find room for the few queens left over
//! (after Sosič and Gu, IEEE Trans. Knowl. Data Eng. 6, 1994).
//!
//! A queen is *seated* once it is in the diagonal sets. Seated queens never attack each other, so
//! one bit for each diagonal is enough, and a row can try 64 columns at once. Each try moves on to
//! the next 64, so all three sets are read in sequence and no size waits for memory.

use std::sync::Arc;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use super::start::given_cells;
use crate::bits::Bits;
use crate::puzzle::diagonals;
use crate::simd::{Lanes, Simd, Vectorised};
use crate::{Blocked, Puzzle, Queens};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Greedy {
    /// A permutation once the filling is over.
    columns: Vec<u32>,
    unused: Bits,
    /// The words of `unused` that were seen to be empty.
    #[serde(skip)]
    spent: Option<Bits>,
    diagonals: Diagonals,
    pinned: Bits,
    /// Rows that were seated before the filling began: the pins, and what a given board had right.
    preset: Bits,
    /// The row being filled, and the tries that it has had.
    row: usize,
    tries: usize,
    /// The word of `unused` to try next. It goes round and round.
    word: usize,
    /// The rows that found no seat.
    standing: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Diagonals {
    n: usize,
    sums: Bits,
    differences: Bits,
    #[serde(default)]
    blocked: Option<Arc<Blocked>>,
}

impl Diagonals {
    /// Which of the 64 cells of `row` from `column` on are attacked.
    #[inline(always)]
    fn attacked(&self, row: usize, column: usize) -> u64 {
        let [sum, difference] = diagonals(self.n, row, column);
        self.sums.window(sum) | self.differences.window(difference)
    }

    #[inline(always)]
    fn are_free(&self, row: usize, column: usize) -> bool {
        let [sum, difference] = diagonals(self.n, row, column);
        !(self.sums.contains(sum) | self.differences.contains(difference))
            && !self.blocked.as_ref().is_some_and(|blocked| blocked.contains(row, column))
    }

    #[inline(always)]
    fn toggle(&mut self, row: usize, column: usize) {
        let [sum, difference] = diagonals(self.n, row, column);
        self.sums.toggle(sum);
        self.differences.toggle(difference);
    }

    /// Takes the diagonals of a cell if both are free and it is not blocked.
    #[inline(always)]
    fn seat(&mut self, row: usize, column: usize) -> bool {
        let seated = self.are_free(row, column);
        if seated {
            self.toggle(row, column);
        }
        seated
    }
}

impl Greedy {
    pub(super) fn new(puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let n = puzzle.n();
        let mut greedy = Self {
            columns: vec![0; n],
            unused: Bits::new(n),
            spent: Some(Bits::new(n.div_ceil(64))),
            diagonals: Diagonals {
                n,
                sums: Bits::new(2 * n),
                differences: Bits::new(2 * n),
                blocked: puzzle.blocked().cloned(),
            },
            pinned: puzzle.pinned_rows(),
            preset: Bits::new(n),
            row: 0,
            tries: 0,
            word: 0,
            standing: Vec::with_capacity(256),
        };
        greedy.restart(puzzle, from, stream);
        greedy
    }

    pub(super) fn restart(&mut self, puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) {
        self.unused.fill(puzzle.n());
        self.diagonals.sums.clear();
        self.diagonals.differences.clear();
        self.preset.clear();
        self.spent.iter_mut().for_each(Bits::clear);
        self.standing.clear();
        for [row, column] in given_cells(puzzle, from) {
            let vacant = !self.preset.contains(row) && self.unused.contains(column);
            if vacant && self.diagonals.seat(row, column) {
                self.preset.toggle(row);
                self.unused.toggle(column);
                self.columns[row] = column as u32;
            }
        }
        (self.row, self.tries, self.word) = (self.open_row(0), 0, stream.below(self.words()));
    }

    #[inline(always)]
    fn words(&self) -> usize {
        self.columns.len().div_ceil(64)
    }

    /// The first row from `row` on that is not preset, or N.
    #[inline(always)]
    fn open_row(&self, mut row: usize) -> usize {
        while self.preset.contains(row) {
            row += 1;
        }
        row
    }

    pub(super) fn is_solved(&self) -> bool {
        self.row == self.columns.len() && self.standing.is_empty()
    }

    /// The board so far, as a permutation.
    pub(super) fn into_columns(mut self) -> Vec<u32> {
        self.deal_unused();
        self.columns
    }

    /// Gives the unused columns to the rows without one. Taking one from each word by turns keeps
    /// them off a common diagonal.
    fn deal_unused(&mut self) {
        let (n, words) = (self.columns.len(), self.words());
        let unfilled = (self.row..n).filter(|&row| !self.preset.contains(row));
        let mut rows = self.standing.iter().copied().chain(unfilled);
        let mut is_dealing = true;
        while std::mem::take(&mut is_dealing) {
            for word in 0..words {
                let bits = self.unused.word(word);
                if bits != 0
                    && let Some(row) = rows.next()
                {
                    let column = 64 * word + bits.trailing_zeros() as usize;
                    self.unused.toggle(column);
                    self.columns[row] = column as u32;
                    is_dealing = true;
                }
            }
        }
    }

    /// Makes up to `steps` tries, each of 64 columns in one row or of one swap.
    pub(super) fn advance(&mut self, steps: u64, stream: &mut Stream) -> Walked {
        let (n, mut walked) = (self.columns.len(), Walked::default());
        if self.row < n {
            walked += Simd::default().run(Fill { greedy: self, steps, stream });
            if self.row == n {
                self.deal_unused();
            }
        }
        while walked.steps < steps && !self.standing.is_empty() {
            walked += Walked { steps: 1, accepted: self.repair(stream).into() };
        }
        walked
    }

    /// Seats each row at random in the first word that has room for it.
    #[inline(always)]
    fn fill(
        &mut self,
        steps: u64,
        stream: &mut Stream,
        blocked: impl Fn(usize, usize) -> u64,
    ) -> Walked {
        let (n, words, mut walked) = (self.columns.len(), self.words(), Walked::default());
        // Local copies can live in registers.
        let (mut row, mut tries, mut word) = (self.row, self.tries, self.word);
        let mut local = stream.clone();
        let mut spent = self.spent.take().unwrap_or_else(|| Bits::new(words));
        while row < n && walked.steps < steps {
            let (first, mut free, mut passed) = (64 * word, self.unused.word(word), 1);
            if free == 0 {
                // Toward the end, nearly all words are used up.
                std::hint::cold_path();
                let most = (words - word.max(tries)).min((steps - walked.steps) as usize);
                spent.insert(word);
                passed = spent.run(word..word + most);
            } else {
                free &= !(self.diagonals.attacked(row, first) | blocked(row, first));
            }
            word = if word + passed == words { 0 } else { word + passed };
            tries += passed;
            walked.steps += passed as u64;
            if free != 0 {
                let turn = local.below(n.min(64)) as u32;
                let bit = (free.rotate_right(turn).trailing_zeros() + turn) as usize % 64;
                self.unused.toggle(first + bit);
                self.diagonals.toggle(row, first + bit);
                self.columns[row] = (first + bit) as u32;
                walked.accepted += 1;
            } else if tries == words {
                self.standing.push(row);
            } else {
                continue;
            }
            (row, tries) = (self.open_row(row + 1), 0);
        }
        (self.row, self.tries, self.word, *stream) = (row, tries, word, local);
        self.spent = Some(spent);
        walked
    }

    /// Swaps the columns of a standing queen and a random other, if at least one of them then has
    /// a seat. The number standing never grows, and the walk among equals escapes dead ends.
    fn repair(&mut self, stream: &mut Stream) -> bool {
        let mut draw = stream.draw();
        let (slot, other) = (draw.below(self.standing.len()), draw.below(self.columns.len()));
        let row = self.standing[slot];
        let (column, other_column) = (self.columns[row] as usize, self.columns[other] as usize);
        // The other queen shares a row or a column with both new cells, so no diagonal.
        let fits =
            self.diagonals.are_free(row, other_column) | self.diagonals.are_free(other, column);
        if !fits || self.pinned.contains(other) {
            return false;
        }
        if !self.standing.contains(&other) {
            self.diagonals.toggle(other, other_column);
        }
        let row_seated = self.diagonals.seat(row, other_column);
        let other_seated = self.diagonals.seat(other, column);
        self.columns.swap(row, other);
        self.standing.retain(|&standing| standing != row && standing != other);
        match (row_seated, other_seated) {
            (false, _) => self.standing.push(row),
            (_, false) if other != row => self.standing.push(other),
            _ => {}
        }
        true
    }
}

/// One attempt, whose queens attack as ordinary ones. It holds the pins that do not attack each other so.
pub(crate) fn greedy_board(puzzle: &Puzzle, stream: &mut Stream) -> Queens {
    let mut greedy = Greedy::new(puzzle, None, stream);
    greedy.advance(50 * puzzle.n() as u64, stream);
    Queens::of_columns(greedy.into_columns())
}

/// The filling has no vectors, but gains from the bit instructions that come with them.
struct Fill<'a> {
    greedy: &'a mut Greedy,
    steps: u64,
    stream: &'a mut Stream,
}

impl Vectorised for Fill<'_> {
    type Output = Walked;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Walked {
        let Self { greedy, steps, stream } = self;
        match greedy.diagonals.blocked.clone() {
            None => greedy.fill(steps, stream, |_, _| 0),
            Some(blocked) => greedy.fill(steps, stream, |row, first| blocked.window(row, first)),
        }
    }
}
