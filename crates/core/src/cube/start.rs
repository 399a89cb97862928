//! First states for a chain in the cube.

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use queens_mcmc::{Invalid, Stream, require};

use super::Space;
use super::lattice::Lattice;
use super::lines::{Site, cell_of, pack, site_of, unpack};
use crate::{Puzzle, Queens};

/// How the queens of a cube, or of `min-conflicts` on a board, are first placed.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Start {
    /// Uniform over the space.
    Random,
    /// The cyclic Latin square, with its rows, columns and symbols permuted at random.
    Latin,
    /// A Latin square in which each height is disturbed with this probability.
    NoisyLatin(f64),
    /// Each height used N times, at random.
    Balanced,
    /// A piece of a periodic solution z = ax + by + c, with queens added or removed to make N².
    Lattice,
    /// Each row of a board in its least attacked column. Not for a cube.
    Greedy,
}

impl FromStr for Start {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let lower = text.trim().to_ascii_lowercase().replace('_', "-");
        match lower.split_once(':').unwrap_or((&lower, "")) {
            ("random", "") => Ok(Self::Random),
            ("latin", "") => Ok(Self::Latin),
            ("balanced", "") => Ok(Self::Balanced),
            ("lattice", "") => Ok(Self::Lattice),
            ("greedy", "") => Ok(Self::Greedy),
            ("noisy-latin", noise) => {
                let start = Self::NoisyLatin(noise.trim().parse().unwrap_or(f64::NAN));
                start.check().map(|()| start)
            }
            _ => Err(Invalid::new(format!(
                "unknown start `{text}`; choose from random, latin, noisy-latin:P, balanced, lattice, greedy"
            ))),
        }
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Random => f.pad("random"),
            Self::Latin => f.pad("latin"),
            Self::NoisyLatin(noise) => f.pad(&format!("noisy-latin:{noise}")),
            Self::Balanced => f.pad("balanced"),
            Self::Lattice => f.pad("lattice"),
            Self::Greedy => f.pad("greedy"),
        }
    }
}

impl Start {
    pub(crate) fn check_for_cube(self) -> Result<(), Invalid> {
        require!(self != Self::Greedy, "‹start=greedy› is for min-conflicts on a board");
        self.check()
    }

    fn check(self) -> Result<(), Invalid> {
        let valid = !matches!(self, Self::NoisyLatin(noise) if !(0.0..=1.0).contains(&noise));
        require!(valid, "noisy-latin needs a probability from 0 to 1, as in noisy-latin:0.1");
        Ok(())
    }
}

pub(crate) fn first_sites(n: usize, space: Space, start: Start, stream: &mut Stream) -> Vec<Site> {
    let heights: Vec<usize> = match (start, space) {
        (Start::Greedy, _) => unreachable!("a cube's setting is refused with this start"),
        (Start::Random, Space::Free) => return random_cells(n, stream),
        (Start::Lattice, Space::Free) => return Lattice::nearest(n, stream).cut(n, stream).1,
        (Start::Lattice, _) => {
            let (_, sites) = Lattice::nearest(n, stream).cut(n, stream);
            conform(n, space, &sites, stream)
        }
        (Start::Random, Space::Heights) | (Start::Random | Start::Balanced, Space::Columns) => {
            conform(n, space, &[], stream)
        }
        (Start::Balanced, _) => {
            stream.permutation(n * n).iter().map(|&at| at as usize % n).collect()
        }
        (Start::Latin, _) => latin(n, stream),
        (Start::NoisyLatin(noise), _) => {
            let mut heights = latin(n, stream);
            for pillar in 0..n * n {
                if stream.unit() >= noise {
                    continue;
                }
                match space {
                    Space::Columns => heights.swap(pillar, stream.below(n) * n + pillar % n),
                    _ => heights[pillar] = stream.below(n),
                }
            }
            heights
        }
    };
    at_heights(n, &heights)
}

fn at_heights(n: usize, heights: &[usize]) -> Vec<Site> {
    heights.iter().enumerate().map(|(pillar, &z)| pack([pillar / n, pillar % n, z])).collect()
}

/// As [`first_sites`], for any puzzle: its pins, and whatever fits of `from`, or else of `start`.
pub(crate) fn varied_sites(
    puzzle: &Puzzle,
    space: Space,
    start: Start,
    from: Option<&Queens>,
    stream: &mut Stream,
) -> Vec<Site> {
    let n = puzzle.n();
    let given = match from {
        Some(from) => from.cells().map(site_of).collect(),
        None if start == Start::Random => Vec::new(),
        None => first_sites(n, space, start, stream),
    };
    if space == Space::Free {
        let cells = puzzle.scatter(given.into_iter().map(cell_of), stream);
        return cells.into_iter().map(site_of).collect();
    }
    let sites: Vec<Site> = puzzle.pinned_cells().map(site_of).chain(given).collect();
    at_heights(n, &conform(n, space, &sites, stream))
}

/// Whether some state of `space` holds all the pins.
pub(crate) fn check_pins(puzzle: &Puzzle, space: Space) -> Result<(), Invalid> {
    let are_apart = |axes: [usize; 2]| {
        let mut lines = HashSet::new();
        puzzle.pinned_cells().all(|pin| lines.insert(axes.map(|axis| pin[axis])))
    };
    let fits = space == Space::Free
        || (are_apart([0, 1]) && (space == Space::Heights || are_apart([1, 2])));
    require!(fits, "two ‹pins› share a line that holds one queen in ‹space={space}›");
    Ok(())
}

/// The sites of a given cube, which must lie in `space`.
pub(crate) fn sites_of(queens: &Queens, space: Space) -> Result<Vec<Site>, Invalid> {
    let n = queens.n();
    require!(queens.is_full(), "a cube to start from needs all {} queens", n * n);
    let mut used = vec![false; n * n];
    for (index, [x, y, z]) in queens.cells().enumerate() {
        let (x, y, z) = (x as usize, y as usize, z as usize);
        require!(
            space == Space::Free || x * n + y == index,
            "the given cube does not have one queen in each (x, y), so it needs the free space"
        );
        require!(
            space != Space::Columns || !std::mem::replace(&mut used[y * n + z], true),
            "the given cube has height {z} twice at y = {y}, so it needs the heights or free space"
        );
    }
    Ok(queens.cells().map(site_of).collect())
}

fn random_cells(n: usize, stream: &mut Stream) -> Vec<Site> {
    let cells = stream.permutation(n * n * n).into_iter().take(n * n).map(|at| at as usize);
    cells.map(|at| pack([at / n / n, at / n % n, at % n])).collect()
}

fn latin(n: usize, stream: &mut Stream) -> Vec<usize> {
    let [xs, ys, symbols] = [(); 3].map(|()| stream.permutation(n));
    (0..n * n).map(|at| symbols[(xs[at / n] + ys[at % n]) as usize % n] as usize).collect()
}

/// Heights in `space` that keep as many of `sites` as fit; the rest are uniformly random.
fn conform(n: usize, space: Space, sites: &[Site], stream: &mut Stream) -> Vec<usize> {
    let (mut heights, mut used) = (vec![None; n * n], vec![false; n * n]);
    for [x, y, z] in sites.iter().map(|&site| unpack(site)) {
        if heights[x * n + y].is_none() && !(space == Space::Columns && used[y * n + z]) {
            heights[x * n + y] = Some(z);
            used[y * n + z] = true;
        }
    }
    let mut spare: Vec<Vec<usize>> =
        (0..n).map(|y| (0..n).filter(|z| !used[y * n + z]).collect()).collect();
    let mut draw = |y: usize| match (space, spare[y].len()) {
        (Space::Columns, left) => spare[y].swap_remove(stream.below(left)),
        _ => stream.below(n),
    };
    heights.iter().enumerate().map(|(pillar, z)| z.unwrap_or_else(|| draw(pillar % n))).collect()
}
