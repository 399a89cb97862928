//! Periodic solutions z = ax + by + c (mod M), and cubes cut from them.

use queens_mcmc::Stream;

use super::lines::{LineCounts, Site, cell_of, pack};
use crate::puzzle::gcd;
use crate::{Cell, Puzzle, Queens, Shape};

/// How many periods near N a search tries.
pub(super) const PERIODS: usize = 4;

/// Whether some lattice of this period solves its cube.
pub(super) fn has_lattice(modulus: usize) -> bool {
    gcd(modulus, 210) == 1
}

/// The periods with a lattice that are closest to `n`, nearest first.
pub(super) fn periods_near(n: usize) -> impl Iterator<Item = usize> {
    let mut periods: Vec<usize> =
        (n / 2..2 * n + 12).filter(|&m| m > 1 && has_lattice(m)).collect();
    periods.sort_by_key(|&period| (period.abs_diff(n), usize::MAX - period));
    periods.into_iter()
}

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Lattice {
    modulus: usize,
    a: usize,
    b: usize,
    c: usize,
}

impl Lattice {
    /// A random lattice in which no two queens attack. `modulus` must satisfy [`has_lattice`].
    pub(super) fn random(modulus: usize, stream: &mut Stream) -> Self {
        loop {
            let [a, b, c] = [(); 3].map(|()| stream.below(modulus));
            // A step in each direction must change z − ax − by by a unit.
            let slopes = [a, b, a + b, a + modulus - b];
            let steps = slopes.into_iter().flat_map(|s| [s, s + 1, s + modulus - 1]);
            if steps.map(|step| gcd(step, modulus)).all(|divisor| divisor == 1) {
                return Self { modulus, a, b, c };
            }
        }
    }

    pub(super) fn period(self) -> usize {
        self.modulus
    }

    pub(super) fn nearest(n: usize, stream: &mut Stream) -> Self {
        Self::random(periods_near(n).next().unwrap_or(11), stream)
    }

    /// A random one of a period near the side of `puzzle`, through its first pin. The side itself is
    /// taken half of the time, if it has lattices.
    fn near(puzzle: &Puzzle, stream: &mut Stream) -> Self {
        let rank =
            if has_lattice(puzzle.n()) && stream.below(2) == 0 { 0 } else { stream.below(PERIODS) };
        Self::random(periods_near(puzzle.n()).nth(rank).unwrap_or(11), stream).through_pin(puzzle)
    }

    fn through_pin(self, puzzle: &Puzzle) -> Self {
        let Some([x, y, z]) = puzzle.pinned_cells().next().map(|pin| pin.map(|at| at as usize))
        else {
            return self;
        };
        Self {
            c: (z + self.modulus - (self.a * x + self.b * y) % self.modulus) % self.modulus,
            ..self
        }
    }

    /// The periods that a search of a cube should try.
    pub(crate) fn periods(puzzle: &Puzzle) -> impl Iterator<Item = usize> {
        periods_near(puzzle.n()).take(if puzzle.shape() == Shape::Cube { PERIODS } else { 0 })
    }

    /// Whether a cube is large enough for its best boards to be crystals.
    pub(crate) fn may_help(puzzle: &Puzzle) -> bool {
        puzzle.shape() == Shape::Cube && puzzle.n() >= 11
    }

    /// The cut with the lowest energy of several, made to fit the puzzle.
    pub(crate) fn best_cut(puzzle: &Puzzle, stream: &mut Stream) -> Queens {
        let n = puzzle.n();
        let cuts = (0..(500_000 / n.pow(3)).clamp(4, 128)).map(|_| {
            let (_, sites) = Self::near(puzzle, stream).cut(n, stream);
            let cells = puzzle.scatter(sites.into_iter().map(cell_of), stream);
            Queens::of_cells(Shape::Cube, n, cells.into_iter())
        });
        cuts.min_by_key(|queens| puzzle.energy_of(queens)).expect("there are cuts")
    }

    /// Of `count` lattices, the cells of the one that has the most in the cube, in a
    /// random order.
    pub(crate) fn fullest(
        puzzle: &Puzzle,
        period: usize,
        count: usize,
        stream: &mut Stream,
    ) -> Vec<Cell> {
        let patterns = (0..count)
            .map(|_| Self::random(period, stream).through_pin(puzzle).pattern(puzzle.n()));
        let mut sites = patterns.max_by_key(Vec::len).unwrap_or_default();
        stream.shuffle(&mut sites);
        sites.into_iter().map(cell_of).collect()
    }

    /// Its cells within an N-cube.
    fn pattern(self, n: usize) -> Vec<Site> {
        let Self { modulus, a, b, c } = self;
        let mut sites = Vec::with_capacity(2 * n * n);
        for (x, y) in (0..n * n).map(|pillar| (pillar / n, pillar % n)) {
            let heights = ((a * x + b * y + c) % modulus..n).step_by(modulus);
            sites.extend(heights.map(|z| pack([x, y, z])));
        }
        sites
    }

    /// The pattern within an N-cube, brought to N² queens greedily, with its energy.
    pub(super) fn cut(self, n: usize, stream: &mut Stream) -> (u64, Vec<Site>) {
        let mut sites = self.pattern(n);
        stream.shuffle(&mut sites);
        let mut lines = LineCounts::new(n, false, &sites);
        remove_most_attacked(n, &mut sites, &mut lines);
        add_least_attacked(n, &mut sites, &mut lines, stream);
        (lines.energy(), sites)
    }
}

/// Loads only fall as queens leave, so one pass can take every queen at the highest load.
fn remove_most_attacked(n: usize, sites: &mut Vec<Site>, lines: &mut LineCounts) {
    let mut surplus = sites.len().saturating_sub(n * n);
    while surplus > 0 {
        let highest = sites.iter().map(|&site| lines.load(site)).max();
        sites.retain(|&site| {
            let leaves = surplus > 0 && Some(lines.load(site)) == highest;
            if leaves {
                lines.remove(site);
                surplus -= 1;
            }
            !leaves
        });
    }
}

/// Loads only rise as queens arrive, so each cell waits in a bucket for the load it last had.
fn add_least_attacked(
    n: usize,
    sites: &mut Vec<Site>,
    lines: &mut LineCounts,
    stream: &mut Stream,
) {
    if sites.len() == n * n {
        return;
    }
    let mut buckets: Vec<Vec<Site>> = vec![Vec::new(); 13 * n + 1];
    lines.for_each_vacancy(sites, |site, load| buckets[load].push(site));
    let mut level = 0;
    while sites.len() < n * n {
        let waiting = buckets[level].len();
        if waiting == 0 {
            level += 1;
            continue;
        }
        let site = buckets[level].swap_remove(stream.below(waiting));
        match lines.load(site) as usize {
            load if load > level => buckets[load].push(site),
            _ => {
                lines.add(site);
                sites.push(site);
            }
        }
    }
}
