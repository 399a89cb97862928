//! The queens of a cube, with their counters.

use serde::{Deserialize, Serialize};

use super::lines::{LineCounts, Site, unpack};
use super::space::Space;
use crate::{Queens, Simd};

/// How the queens of a [`Cube`] move.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub(crate) n: usize,
    pub(crate) space: Space,
    pub(crate) torus: bool,
    /// The probability that a move is a shuffle.
    pub(crate) shuffle: f64,
    /// Whether to follow the ordinary energy on the torus, at the cost of a second set of counters.
    pub(crate) follow_ordinary: bool,
    #[serde(skip)]
    pub(crate) simd: Simd,
}

/// Outside the `free` space, queen `x * n + y` stands in the pillar (x, y).
#[derive(Clone, Debug)]
pub(crate) struct Cube {
    pub(super) rules: Rules,
    pub(super) sites: Vec<Site>,
    /// The lines whose energy the chain samples.
    pub(super) lines: LineCounts,
    /// The ordinary lines, when the sampled ones wrap.
    ordinary: Option<LineCounts>,
    /// The empty cells, in the `free` space.
    pub(super) vacancies: Vec<Site>,
    /// Scratch for the queens that a shuffle lifts, and where they stood.
    pub(super) lifted: Vec<(usize, Site)>,
}

/// The form in which a cube is saved. Saved chains must go on, so these names never change.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredCube {
    rules: Rules,
    sites: Vec<Site>,
    /// Their order decides which cell a draw names.
    vacancies: Vec<Site>,
}

impl Cube {
    pub(crate) fn new(rules: Rules, sites: Vec<Site>) -> Self {
        let mut cube = Self::from(StoredCube { rules, sites, vacancies: Vec::new() });
        if rules.space == Space::Free {
            cube.vacancies.reserve(rules.n.pow(3));
            cube.lines.for_each_vacancy(&cube.sites, |site, _| cube.vacancies.push(site));
        }
        cube
    }

    /// A cube in the `free` space that offers only the `count` least attacked empty cells, and
    /// those that queens leave later. In a crystal nearly all the others are hopeless. The chain
    /// then no longer samples all states, so this is for searching only.
    pub(super) fn with_best_vacancies(rules: Rules, sites: Vec<Site>, count: usize) -> Self {
        let mut cube = Self::from(StoredCube { rules, sites, vacancies: Vec::new() });
        cube.vacancies = cube.lines.best_vacancies(&cube.sites, count);
        cube
    }

    /// The energy of the ordinary cube, even on the torus.
    #[inline(always)]
    pub(super) fn ordinary_energy(&self) -> u64 {
        self.ordinary.as_ref().unwrap_or(&self.lines).energy()
    }

    /// ΔE for a move between two cells with `shared` lines in common.
    #[inline(always)]
    pub(super) fn delta(&self, from: Site, to: Site, shared: i64) -> i64 {
        (self.lines.load(to) - shared) - (self.lines.load(from) - 13)
    }

    #[inline(always)]
    pub(super) fn relocate(&mut self, queen: usize, to: Site) {
        let from = std::mem::replace(&mut self.sites[queen], to);
        self.lines.remove(from);
        self.lines.add(to);
        if let Some(ordinary) = &mut self.ordinary {
            ordinary.remove(from);
            ordinary.add(to);
        }
    }
}

pub(super) fn queens_at(n: usize, sites: &[Site]) -> Queens {
    Queens::of_cube(n, sites.iter().map(|&site| unpack(site).map(|at| at as u32)).collect())
}

impl From<StoredCube> for Cube {
    fn from(StoredCube { rules, sites, vacancies }: StoredCube) -> Self {
        let lines = LineCounts::new(rules.n, rules.torus, &sites);
        let ordinary =
            (rules.torus && rules.follow_ordinary).then(|| LineCounts::new(rules.n, false, &sites));
        let lifted = vec![(0, 0); if rules.shuffle > 0.0 { sites.len() } else { 0 }];
        Self { rules, sites, lines, ordinary, vacancies, lifted }
    }
}

impl From<Cube> for StoredCube {
    fn from(Cube { rules, sites, vacancies, .. }: Cube) -> Self {
        Self { rules, sites, vacancies }
    }
}
