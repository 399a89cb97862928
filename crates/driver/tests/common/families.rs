//! Seeded families of structured instances, each with a count that does not rest on their structure.

use std::collections::BTreeMap;
use std::sync::Arc;

use queens_core::{Blocked, CountMethod, CountSetting, Puzzle, Queens, Shape};
use queens_driver::Goal;
use queens_mcmc::Stream;

use super::estimate;

pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) puzzle: Puzzle,
    /// The ways to fill the restricted rows, if all the other rows are open.
    pub(crate) ways: Option<Vec<Vec<[usize; 2]>>>,
}

/// Some rows, and the only columns that each may take.
type Kept = BTreeMap<usize, Vec<usize>>;

pub(crate) const FAMILIES: [fn(&mut Stream, usize) -> Instance; 10] = [
    |stream, most| corner(size(stream, most), 4 + stream.below(4), 0),
    |stream, most| {
        let (n, side) = (size(stream, most), 5 + stream.below(3));
        corner(n, side, stream.below(n - side))
    },
    |stream, most| rings(stream, most, 1),
    |stream, most| rings(stream, most, 1).transposed(),
    |stream, most| rings(stream, most, 3),
    unequal_clusters,
    band,
    diagonal_blocks,
    chequered,
    |stream, _| {
        // Solutions vanish at about eight open cells in a row.
        let n = 16 + stream.below(13);
        let open = (7.0 + 1.2 * stream.unit()) / n as f64;
        masked("random", n, |_, _| stream.unit() < open)
    },
];

/// From 16 to `most`, evenly in the logarithm.
fn size(stream: &mut Stream, most: usize) -> usize {
    (16.0 * (most as f64 / 16.0).powf(stream.unit())).round() as usize
}

pub(crate) fn masked(
    name: &str,
    n: usize,
    mut is_open: impl FnMut(usize, usize) -> bool,
) -> Instance {
    let cells = (0..n * n).map(|at| [at / n, at % n]).filter(|&[row, at]| !is_open(row, at));
    let blocked = Blocked::new(n, cells.map(|cell| cell.map(|at| at as u32))).unwrap();
    let puzzle = Puzzle::new(Shape::Board, n).with_blocked(Some(blocked.into()));
    Instance { name: format!("{name} {n}"), puzzle, ways: None }
}

fn keeping(name: &str, n: usize, kept: &Kept) -> Instance {
    let mut ways = vec![Vec::<[usize; 2]>::new()];
    for (&row, columns) in kept {
        let extend = |way: &Vec<[usize; 2]>| {
            let is_safe = |at: &&usize| {
                way.iter().all(|&[r, c]| c != **at && c.abs_diff(**at) != r.abs_diff(row))
            };
            columns
                .iter()
                .filter(is_safe)
                .map(|&at| [&way[..], &[[row, at]]].concat())
                .collect::<Vec<_>>()
        };
        ways = ways.iter().flat_map(extend).collect();
    }
    let is_open = |row, column| kept.get(&row).is_none_or(|columns| columns.contains(&column));
    Instance { ways: Some(ways), ..masked(name, n, is_open) }
}

/// `side` rows from `first` on keep only the columns with the same numbers.
pub(crate) fn corner(n: usize, side: usize, first: usize) -> Instance {
    let lines = first..first + side;
    keeping("corner", n, &lines.clone().map(|row| (row, lines.clone().collect())).collect())
}

/// Each row keeps its own column and the next row's, so all its queens can only move at once.
fn ring_rows(cells: &[[usize; 2]]) -> impl Iterator<Item = (usize, Vec<usize>)> {
    let next = cells.iter().cycle().skip(1);
    cells.iter().zip(next).map(|(&[row, own], &[_, next])| (row, vec![own, next]))
}

pub(crate) fn ring(n: usize, cells: &[[usize; 2]]) -> Instance {
    keeping("ring", n, &ring_rows(cells).collect())
}

fn scattered_cells(stream: &mut Stream, n: usize) -> Vec<[usize; 2]> {
    let rows = stream.permutation(n).into_iter().zip(stream.permutation(n));
    rows.map(|(row, column)| [row as usize, column as usize]).collect()
}

fn rings(stream: &mut Stream, most: usize, rings: usize) -> Instance {
    let n = size(stream, most);
    let length = 3 + stream.below((n / 4 / rings).min(10));
    let cells = scattered_cells(stream, n);
    let kept = cells.chunks(length).take(rings).flat_map(ring_rows).collect();
    keeping(&format!("{rings} rings of {length} in"), n, &kept)
}

/// A ring, and rows of which one cluster attacks all the cells but one.
fn unequal_clusters(stream: &mut Stream, most: usize) -> Instance {
    let n = size(stream, most).max(24);
    let cells = scattered_cells(stream, n);
    let (ring, others) = cells.split_at(6);
    let mut kept: Kept = ring_rows(ring).collect();
    for &[row, spare] in &others[..2] {
        let attacked = |at: &usize| ring.iter().any(|&[r, c]| c.abs_diff(*at) == r.abs_diff(row));
        kept.insert(row, (0..n).filter(|at| *at == spare || attacked(at)).collect());
    }
    keeping("unequal", n, &kept)
}

fn band(stream: &mut Stream, _: usize) -> Instance {
    let (n, slope, width) = (16 + stream.below(11), 2 + stream.below(3), 6 + stream.below(3));
    let name = format!("band of slope {slope} and width {width} in");
    masked(&name, n, |row, column| (column + slope * (n - row)) % n < width)
}

/// Blocks along the diagonal, or along a line of slope 2.
fn diagonal_blocks(stream: &mut Stream, _: usize) -> Instance {
    let (n, side, slope) = [
        (16, 8, 1),
        (18, 9, 1),
        (20, 10, 1),
        (22, 11, 1),
        (21, 7, 2),
        (24, 8, 2),
        (25, 5, 2),
        (30, 6, 2),
    ][stream.below(8)];
    // The blocks of the diagonal have too few diagonals between them, unless they leak.
    let leak = if slope == 1 { 0.2 } else { 0.05 } * stream.unit();
    masked("blocks", n, |row, column| {
        row / side * slope % (n / side) == column / side || stream.unit() < leak
    })
}

fn chequered(stream: &mut Stream, _: usize) -> Instance {
    let (n, [high, wide]) = (16 + stream.below(5), [(); 2].map(|()| 1 + stream.below(4)));
    let (name, leak) = (format!("chequered by {high} × {wide} in"), 0.05 * stream.unit());
    masked(&name, n, |row, column| (row / high + column / wide) % 2 == 0 || stream.unit() < leak)
}

impl Instance {
    fn transposed(self) -> Self {
        let (n, blocked) = (self.puzzle.n(), self.puzzle.blocked().unwrap());
        let blocked = Blocked::new(n, blocked.cells().map(|[row, at]| [at, row])).unwrap();
        let ways = self.ways.map(|ways| {
            ways.iter().map(|way| way.iter().map(|&[row, at]| [at, row]).collect()).collect()
        });
        let puzzle = self.puzzle.with_blocked(Some(blocked.into()));
        Self { name: format!("transposed {}", self.name), puzzle, ways }
    }

    pub(crate) fn setting(&self, method: CountMethod) -> CountSetting {
        CountSetting::of(&self.puzzle, method)
    }

    /// The logarithm of the count of each way, on a board with only its pins, and the error of that.
    pub(crate) fn ln_parts(&self, replicas: u64) -> Vec<[f64; 2]> {
        let (n, ways) = (self.puzzle.n(), self.ways.as_ref().unwrap());
        let of_way = |way: &Vec<[usize; 2]>| {
            let cells = way.iter().map(|&[row, column]| [row as u32, column as u32, 0]).collect();
            let mut setting = CountSetting::new(n, CountMethod::Auto);
            setting.pins = Some(Arc::new(Queens::new(Shape::Board, n, cells).unwrap()));
            let part =
                estimate(&setting, Goal::Replicas((replicas / ways.len() as u64).max(4)), 77);
            [part.ln_count.unwrap_or(f64::NEG_INFINITY), part.std_error.unwrap_or(0.0)]
        };
        ways.iter().map(of_way).collect()
    }

    /// The logarithm of the count, and its error: by an exact count, or as a sum of pinned counts.
    pub(crate) fn truth(&self) -> [f64; 2] {
        if self.ways.is_none() {
            let exact = estimate(&self.setting(CountMethod::Exact), Goal::Replicas(1), 0).exact;
            return [(exact.unwrap() as f64).ln(), 0.0];
        }
        let parts = self.ln_parts(200);
        let largest = parts.iter().map(|part| part[0]).fold(f64::MIN, f64::max);
        let sizes = parts.iter().map(|[ln_count, error]| ((ln_count - largest).exp(), error));
        let total: f64 = sizes.clone().map(|(size, _)| size).sum();
        let variance: f64 = sizes.map(|(size, error)| (size * error).powi(2)).sum();
        [largest + total.ln(), variance.sqrt() / total]
    }
}

/// So many instances that have solutions, from each family in turn, with their truths.
pub(crate) fn solvable(count: usize, most_n: usize) -> impl Iterator<Item = (Instance, [f64; 2])> {
    (0..count).map(move |number| {
        let mut stream = Stream::for_job("families", 0, number as u64);
        let candidates =
            std::iter::repeat_with(|| FAMILIES[number % FAMILIES.len()](&mut stream, most_n));
        let mut with_truths = candidates.map(|instance| (instance.truth(), instance));
        with_truths.find(|(truth, _)| truth[0].is_finite()).map(|(truth, it)| (it, truth)).unwrap()
    })
}
