//! Decides what each mark of a grid stands for: a queen, an empty cell or a blocked one.

use std::cmp::Reverse;

use itertools::Itertools;
use queens_core::{Cell, Queens, Shape};
use strum::VariantArray;

use crate::document::{Document, quoted};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::placement::stated::{check_shape, state_size};
use crate::reading::{BoardReading, Form};
use crate::syntax::mark::Mark;

/// The text and the marks of one row of a square grid.
pub(super) type Row<'r> = (&'r str, &'r [Mark]);

pub(super) fn read(
    document: Document<'_>,
    rows: &[Row<'_>],
    options: &ReadOptions,
) -> Result<BoardReading> {
    let grid = Grid(unframed(rows));
    let (n, top) = (grid.0.len(), grid.0[0].0);
    check_shape(document, top, Shape::Board, options)?;
    state_size(document, top, n, &mut options.clone())?;

    let legend = Legend::of(&grid, options);
    let cells = legend.queen.map(|queen| grid.cells_with(&[queen])).unwrap_or_default();
    let line_of = |cell: &Cell| grid.0[cell[0] as usize].0;
    let row_of_first = cells.first().map(line_of);
    let mut board =
        BoardReading::new(Queens::new(Shape::Board, n, cells)?, Form::Grid, document.line(top));
    let count = board.queens.cells().len();
    match row_of_first {
        None if !options.pins => return Err(document.refuse(top, "no queens in this grid")),
        Some(row) if legend.queen != Some(Mark::Queen) => {
            if legend.is_tied || (n > 2 && 2 * count > n * n) {
                let fault = "no mark of this grid stands out as the queens; draw them as `Q`";
                return Err(document.refuse(top, fault));
            }
            if options.pins && !board.is_solution() {
                let fault = "may be pins or blocked cells; draw a pin as `Q`";
                return Err(document
                    .refuse(row, format!("the marks in {} {fault}", quoted(row)))
                    .finally());
            }
            board.note =
                (count != n).then(|| "there is no `Q`, so the rarest mark is the queen".into());
        }
        _ => {}
    }

    let crossed =
        if options.instance || count < n { grid.cells_with(&legend.others) } else { Vec::new() };
    match crossed.first() {
        _ if options.instance => board.blocked = crossed,
        // On a full board, or where they are just the attacked cells, other marks change nothing.
        Some(first) if !are_the_attacked(&crossed, &board.queens) => {
            return Err(document.refuse_blocked(line_of(first)));
        }
        _ => {}
    }
    if options.pins && !board.is_solution() {
        return explain(document, &grid, &legend, board, options);
    }
    Ok(board)
}

/// Says how the marks of an instance were read, unless they speak for themselves. A mask may mark
/// its free cells instead, so it is refused where this reading plainly leaves no solution.
fn explain(
    document: Document<'_>,
    grid: &Grid<'_>,
    legend: &Legend,
    board: BoardReading,
    options: &ReadOptions,
) -> Result<BoardReading> {
    let (n, pins, blocked) = (board.queens.n(), board.queens.cells().len(), board.blocked.len());
    let vague = legend.others.iter().find(|mark| !matches!(mark, Mark::Cross | Mark::Hash));
    let is_bits = pins > 0 && !options.all_blocked && grid.symbol(Mark::Queen) == '1';
    let fills_row = || board.blocked.chunk_by(|a, b| a[0] == b[0]).any(|row| row.len() == n);
    let (mark, meaning, is_absurd) = match (vague, legend.background) {
        _ if is_bits => (Mark::Queen, "a pin", pins > n),
        (Some(&mark), _) if blocked > 0 => {
            (mark, "a blocked cell", 2 * blocked > n * n && fills_row())
        }
        (_, Some(mark)) if mark != Mark::Empty => (mark, "a free cell", false),
        _ => return Ok(board),
    };
    let reading = format!("`{}` is read as {meaning}", grid.symbol(mark));
    if !is_absurd {
        return Ok(board.noting(reading));
    }
    let (why, other) = match is_bits {
        true => {
            (format!("{pins} pins"), "; if it marks the blocked cells, give the file as ‹blocked›")
        }
        false => (format!("{blocked} blocked cells, with a whole row,"), ""),
    };
    let fault = format!(
        "{reading}, which makes {why} on a board of N = {n}; if it marks the free cells, draw those \
         as `.` and the blocked ones as `X`{other}"
    );
    Err(document.refuse(grid.0[0].0, fault).finally())
}

struct Grid<'r>(Vec<Row<'r>>);

impl Grid<'_> {
    fn marks(&self) -> impl Iterator<Item = (Cell, Mark)> {
        (0..).zip(&self.0).flat_map(|(row, (_, marks))| {
            let drawn =
                marks.iter().map(|&mark| if mark == Mark::Void { Mark::Empty } else { mark });
            (0..).zip(drawn).map(move |(column, mark)| ([row, column, 0], mark))
        })
    }

    /// How `mark` is drawn. A queen that is no letter or figure is a `1`.
    fn symbol(&self, mark: Mark) -> char {
        let mut symbols = self.0.iter().flat_map(|(text, _)| text.chars());
        symbols
            .find(|&symbol| symbol != '1' && Mark::of_symbol(symbol) == Some(mark))
            .unwrap_or('1')
    }

    fn cells_with(&self, wanted: &[Mark]) -> Vec<Cell> {
        if wanted.is_empty() {
            return Vec::new();
        }
        self.marks().filter(|(_, mark)| wanted.contains(mark)).map(|(cell, _)| cell).collect()
    }
}

/// The rows inside a wall of `#`, if they have one and no `#` of their own.
fn unframed<'r>(rows: &[Row<'r>]) -> Vec<Row<'r>> {
    let n = rows.len();
    let is_edge = |at| at == 0 || at == n - 1;
    let is_walled = |(row, (_, marks)): (usize, &Row<'_>)| {
        marks
            .iter()
            .enumerate()
            .all(|(at, &mark)| (mark == Mark::Hash) == (is_edge(row) || is_edge(at)))
    };
    if n < 5 || !rows.iter().enumerate().all(is_walled) {
        return rows.to_vec();
    }
    rows[1..n - 1].iter().map(|&(text, marks)| (text, &marks[1..n - 1])).collect()
}

struct Legend {
    queen: Option<Mark>,
    /// Another mark is as rare as the one that was taken for the queen.
    is_tied: bool,
    /// The mark of an empty cell, unless there are two colours.
    background: Option<Mark>,
    /// The marks that are neither the queen nor the background.
    others: Vec<Mark>,
}

impl Legend {
    fn of(grid: &Grid<'_>, options: &ReadOptions) -> Self {
        let mut by_colour = [[0_usize; 2]; Mark::VARIANTS.len()];
        for ([row, column, _], mark) in grid.marks() {
            by_colour[mark as usize][(row + column) as usize % 2] += 1;
        }
        let count = |mark: Mark| by_colour[mark as usize].iter().sum::<usize>();
        let drawn =
            Mark::VARIANTS.iter().copied().filter(|&mark| mark != Mark::Queen && count(mark) > 0);
        let mut marks = drawn.sorted_by_key(|&mark| Reverse(count(mark))).collect_vec();

        let is_shade = |mark| matches!(mark, Mark::Dark | Mark::Light);
        let colour = |mark: Mark| by_colour[mark as usize].iter().position(|&cells| cells == 0);
        let background = match marks[..] {
            // The two colours of a chessboard.
            [a, b, ..]
                if (is_shade(a) || is_shade(b))
                    && colour(a).zip(colour(b)).is_some_and(|(a, b)| a != b) =>
            {
                vec![a, b, Mark::Empty]
            }
            _ if count(Mark::Empty) > 0 => vec![Mark::Empty],
            [Mark::Cross | Mark::Star] if grid.0.len() == 1 => Vec::new(),
            // However many they are, crosses are the blocked cells of an instance.
            [Mark::Cross, free, ..] if options.instance => vec![free],
            [Mark::Cross] if options.instance && count(Mark::Queen) == 0 => Vec::new(),
            _ => marks.first().copied().into_iter().collect(),
        };
        marks.retain(|mark| !background.contains(mark));
        let lone = background.iter().copied().exactly_one().ok();
        if count(Mark::Queen) > 0 || options.instance {
            return Self {
                queen: Some(Mark::Queen),
                is_tied: false,
                background: lone,
                others: marks,
            };
        }
        let queen = marks.pop();
        let rivals = marks.iter().chain(background.iter().filter(|&&mark| mark != Mark::Empty));
        let is_tied =
            queen.is_some_and(|queen| rivals.clone().any(|&mark| count(mark) == count(queen)));
        Self { queen, is_tied, background: lone, others: marks }
    }
}

/// Whether `cells`, ascending, are exactly those that the queens attack.
fn are_the_attacked(cells: &[Cell], queens: &Queens) -> bool {
    let n = queens.n();
    let lines = |[row, column, _]: Cell| {
        let (row, column) = (row as usize, column as usize);
        [row, column, row + column, row + n - column]
    };
    let mut held = vec![[false; 4]; 2 * n];
    for queen in queens.cells() {
        (0..4).zip(lines(queen)).for_each(|(family, line)| held[line][family] = true);
    }
    let all = (0..n as u32).cartesian_product(0..n as u32).map(|(row, column)| [row, column, 0]);
    let attacked =
        all.filter(|&cell| (0..4).zip(lines(cell)).any(|(family, line)| held[line][family]));
    attacked.eq(queens.cells().merge(cells.iter().copied()))
}
