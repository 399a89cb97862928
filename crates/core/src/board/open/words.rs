//! Exhaustive search of up to 64 rows, with the open cells of each row and column in one word.
//!
//! Placing a queen is one AND over all the words, and the search goes on in the row or column that
//! has the fewest cells left. Both are a few vector instructions.

use std::ops::{BitAnd, BitOr, ControlFlow, Not, Shl};

use super::cells::OpenCell;
use super::effort::Effort;
use crate::bits::ones;
use crate::simd::{Lanes, Simd, Vectorised};

/// With more rows than this left, a better choice of line repays the cost of thirty nodes.
const CAREFUL_ROWS: usize = 20;

/// Scratch for searches of each width. Narrow words make a node cheaper.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    short: Tables<u16, 32>,
    middle: Tables<u32, 64>,
    long: Tables<u64, 128>,
}

/// How a search ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Searched {
    /// Its work, in about nanoseconds.
    pub(crate) work: u64,
    /// Whether it saw every completion, instead of being stopped or running out of work.
    pub(crate) is_complete: bool,
}

impl Words {
    pub(crate) const MOST_ROWS: usize = 64;

    /// Gives `visit` each way to fill `rows` rows with `cells`, whose lines are numbered below
    /// `lines`, until it breaks or about `most_work` is done.
    pub(crate) fn search(
        &mut self,
        simd: Simd,
        (cells, rows, lines): (&[OpenCell], usize, usize),
        most_work: u64,
        visit: &mut dyn FnMut(&[OpenCell]) -> ControlFlow<()>,
    ) -> Searched {
        let problem = Subproblem { cells, rows, lines, most_work, visit };
        match rows {
            0 => Searched { work: 1, is_complete: (problem.visit)(&[]).is_continue() },
            1..=16 => simd.run((&mut self.short, problem)),
            17..=32 => simd.run((&mut self.middle, problem)),
            _ => simd.run((&mut self.long, problem)),
        }
    }
}

struct Subproblem<'a> {
    cells: &'a [OpenCell],
    rows: usize,
    lines: usize,
    most_work: u64,
    visit: &'a mut dyn FnMut(&[OpenCell]) -> ControlFlow<()>,
}

trait Word:
    Copy
    + Default
    + Ord
    + From<u16>
    + Into<u64>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Not<Output = Self>
    + Shl<usize, Output = Self>
{
    /// The work of one node.
    const WORK: u64;

    fn ones(self) -> Self;
}

macro_rules! words {
    ($($word:ty: $work:literal),+) => {$(
        impl Word for $word {
            const WORK: u64 = $work;

            #[inline(always)]
            fn ones(self) -> Self {
                self.count_ones() as Self
            }
        }
    )+};
}
words!(u16: 10, u32: 16, u64: 45);

/// A word for each row, with a bit for each column, and from `L / 2` on the other way round.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Board<W, const L: usize>([W; L]);

#[derive(Clone, Copy, Debug)]
struct Frame<W, const L: usize> {
    open: Board<W, L>,
    /// Each line's own number, or all ones once it has its queen.
    tags: Board<W, L>,
    /// The line that is branched on, and its cells still to try.
    line: usize,
    untried: u64,
}

#[derive(Clone, Debug, Default)]
struct Tables<W, const L: usize> {
    /// For each line that has cells, its place in a board or in `on_line`.
    places: Vec<u16>,
    on_line: Vec<Board<W, L>>,
    /// For each cell, the cells that it leaves open.
    spared: Vec<Board<W, L>>,
    /// The cell at each bit of each word.
    cell_at: Vec<u16>,
    frames: Vec<Frame<W, L>>,
    /// By row and column, each cell with its lines as `places` numbers them.
    placed: Vec<OpenCell>,
    left: Vec<OpenCell>,
    effort: Effort,
}

impl<W: Word, const L: usize> Tables<W, L> {
    /// Returns the open cells, unless some row or column has none.
    #[inline(always)]
    fn load(&mut self, problem: &Subproblem<'_>) -> Option<Board<W, L>> {
        let blank = Board([W::default(); L]);
        let (mut open, mut next) = (blank, [0, L / 2, L]);
        self.places.clear();
        self.places.resize(problem.lines, u16::MAX);
        self.on_line.clear();
        self.on_line.resize(L, blank);
        self.cell_at.resize(L * L / 2, 0);
        self.placed.resize(L * L / 4, [0; 4]);
        for (index, cell) in problem.cells.iter().enumerate() {
            for (kind, &line) in cell.iter().enumerate() {
                if self.places[usize::from(line)] == u16::MAX {
                    self.places[usize::from(line)] = next[kind.min(2)] as u16;
                    next[kind.min(2)] += 1;
                    self.on_line.resize(next[2], blank);
                }
            }
            let places = cell.map(|line| usize::from(self.places[usize::from(line)]));
            self.placed[places[0] * L / 2 + places[1] - L / 2] = places.map(|place| place as u16);
            for [word, bit] in [[places[0], places[1] - L / 2], [places[1], places[0]]] {
                self.cell_at[word * L / 2 + bit] = index as u16;
                let add =
                    |board: &mut Board<W, L>| board.0[word] = board.0[word] | W::from(1) << bit;
                add(&mut open);
                places.iter().for_each(|&place| add(&mut self.on_line[place]));
            }
        }
        self.spared.clear();
        for cell in problem.cells {
            let [a, b, c, d] =
                cell.map(|line| &self.on_line[usize::from(self.places[usize::from(line)])].0);
            let mut spared = blank;
            for at in 0..L {
                spared.0[at] = !(a[at] | b[at] | c[at] | d[at]);
            }
            self.spared.push(spared);
        }
        (next[0] == problem.rows && next[1] == L / 2 + problem.rows).then_some(open)
    }
}

impl<W: Word, const L: usize> Frame<W, L> {
    /// Chooses the line with the fewest open cells.
    #[inline(always)]
    fn choose(&mut self) {
        let mut least = !W::default();
        for at in 0..L {
            least = least.min(self.open.0[at].ones() << 8 | self.tags.0[at]);
        }
        self.line = least.into() as usize % L;
        self.untried = self.open.0[self.line].into();
    }

    /// Chooses the line by [`Effort`], and returns the work that this took.
    #[inline(always)]
    fn choose_with_care(
        &mut self,
        placed: &[OpenCell],
        left: &mut Vec<OpenCell>,
        effort: &mut Effort,
        lines: usize,
    ) -> u64 {
        left.clear();
        for (columns, placed) in self.open.0.iter().zip(placed.chunks(L / 2)) {
            ones((*columns).into()).for_each(|column| left.push(placed[column]));
        }
        let mut sizes = [0; L];
        for (size, word) in sizes.iter_mut().zip(self.open.0) {
            *size = word.ones().into() as u32;
        }
        self.line = effort.easiest_line(left, &sizes, lines);
        self.untried = self.open.0[self.line].into();
        (6 * left.len() + 2 * L) as u64
    }
}

impl<W: Word, const L: usize> Vectorised for (&mut Tables<W, L>, Subproblem<'_>) {
    type Output = Searched;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Searched {
        let (tables, problem) = self;
        let mut work = (problem.cells.len() + L) as u64 * W::WORK;
        let Some(open) = tables.load(&problem) else { return Searched { work, is_complete: true } };
        let tag = |at: usize| {
            if at % (L / 2) < problem.rows { W::from(at as u16) } else { !W::default() }
        };
        let mut first = Frame { open, tags: Board(std::array::from_fn(tag)), line: 0, untried: 0 };
        first.choose();
        tables.frames.resize(L / 2 + 1, first);
        tables.frames[0] = first;

        let (mut depth, mut taken) = (0, [[0; 4]; Words::MOST_ROWS]);
        while work < problem.most_work {
            let [frame, child] = &mut tables.frames[depth..depth + 2] else { unreachable!() };
            if frame.untried == 0 {
                let Some(parent) = depth.checked_sub(1) else {
                    return Searched { work, is_complete: true };
                };
                depth = parent;
                continue;
            }
            let bit = frame.untried.trailing_zeros() as usize;
            frame.untried &= frame.untried - 1;
            let cell = usize::from(tables.cell_at[frame.line * L / 2 + bit]);
            taken[depth] = problem.cells[cell];
            if depth + 1 == problem.rows {
                if (problem.visit)(&taken[..problem.rows]).is_break() {
                    break;
                }
                continue;
            }
            let across = if frame.line < L / 2 { L / 2 + bit } else { bit };
            let (filled, spared) =
                ([frame.line, across].map(|line| W::from(line as u16)), &tables.spared[cell]);
            for at in 0..L {
                let tag = frame.tags.0[at];
                child.open.0[at] = frame.open.0[at] & spared.0[at];
                child.tags.0[at] =
                    if (tag == filled[0]) | (tag == filled[1]) { !W::default() } else { tag };
            }
            child.choose();
            if child.untried.count_ones() > 1 && problem.rows - depth > CAREFUL_ROWS {
                work += child.choose_with_care(
                    &tables.placed,
                    &mut tables.left,
                    &mut tables.effort,
                    tables.on_line.len(),
                );
            }
            depth += usize::from(child.untried != 0);
            work += W::WORK;
        }
        Searched { work, is_complete: false }
    }
}
