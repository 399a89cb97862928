//! N² queens in an N×N×N cube.

mod auto;
mod heat_bath;
mod lattice;
mod lines;
mod moves;
mod shuffle;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use auto::CubeAuto;
use serde::{Deserialize, Serialize};
pub use start::Start;
pub(crate) use start::{first_sites, sites_of};

use self::lines::{Lines, Site, unpack};
use crate::Queens;
use crate::bits::Bits;
use crate::chain::ln_factorial;
use crate::names::named_enum;
use crate::simd::Simd;

named_enum! {
    /// The states that a chain in the cube can visit, and how it moves between them.
    #[non_exhaustive]
    pub enum Space as "space" {
        /// Any N² cells. A queen moves to an empty cell.
        Free = "free",
        /// One height for each (x, y). A queen gets a new height.
        Heights = "heights",
        /// Heights that form a permutation for each y. Two of one y are swapped.
        Columns = "columns",
    }
}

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
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Saved", into = "Saved")]
pub(crate) struct Cube {
    rules: Rules,
    sites: Vec<Site>,
    /// The lines whose energy the chain samples.
    lines: Lines,
    /// The ordinary lines, when the sampled ones wrap.
    ordinary: Option<Lines>,
    /// The empty cells, in the `free` space.
    vacancies: Vec<Site>,
    /// Room for the queens that a shuffle lifts, and where they stood.
    lifted: Vec<(usize, Site)>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    rules: Rules,
    sites: Vec<Site>,
    /// Their order decides which cell a draw names.
    vacancies: Vec<Site>,
}

impl Cube {
    pub(crate) fn new(rules: Rules, sites: Vec<Site>) -> Self {
        let mut vacancies = Vec::new();
        if rules.space == Space::Free {
            let n = rules.n;
            let mut empty = Bits::full(n * n * n);
            for [x, y, z] in sites.iter().map(|&site| unpack(site)) {
                empty.toggle((x * n + y) * n + z);
            }
            vacancies.reserve(n * n * n);
            vacancies.extend(empty.iter().map(|at| lines::pack([at / n / n, at / n % n, at % n])));
        }
        Saved { rules, sites, vacancies }.into()
    }

    /// Offers only the `count` least attacked empty cells, and those that queens leave later.
    /// In a crystal nearly all the others are hopeless. The chain then no longer samples all
    /// states, so this is for searching only.
    fn keep_best_vacancies(&mut self, count: usize) {
        self.vacancies.sort_by_cached_key(|&site| self.lines.load(site));
        self.vacancies.truncate(count);
    }

    pub(crate) fn sites(&self) -> &[u32] {
        &self.sites
    }

    #[inline(always)]
    pub(crate) fn energy(&self) -> u64 {
        self.ordinary.as_ref().unwrap_or(&self.lines).energy()
    }

    pub(crate) fn sampled_energy(&self) -> u64 {
        self.lines.energy()
    }

    pub(crate) fn queens_at(&self, sites: &[Site]) -> Queens {
        queens_at(self.rules.n, sites)
    }

    pub(crate) fn ln_states(&self) -> f64 {
        let n = self.rules.n;
        match self.rules.space {
            Space::Free => {
                ln_factorial(n * n * n) - ln_factorial(n * n * (n - 1)) - ln_factorial(n * n)
            }
            Space::Heights => (n * n) as f64 * (n as f64).ln(),
            Space::Columns => n as f64 * ln_factorial(n),
        }
    }

    #[inline(always)]
    fn relocate(&mut self, queen: usize, to: Site) {
        let from = std::mem::replace(&mut self.sites[queen], to);
        self.lines.remove(from);
        self.lines.add(to);
        if let Some(ordinary) = &mut self.ordinary {
            ordinary.remove(from);
            ordinary.add(to);
        }
    }
}

fn queens_at(n: usize, sites: &[Site]) -> Queens {
    Queens::of_cube(n, sites.iter().map(|&site| unpack(site).map(|at| at as u32)).collect())
}

impl From<Saved> for Cube {
    fn from(Saved { rules, sites, vacancies }: Saved) -> Self {
        let lines = Lines::new(rules.n, rules.torus, &sites);
        let ordinary =
            (rules.torus && rules.follow_ordinary).then(|| Lines::new(rules.n, false, &sites));
        let lifted = vec![(0, 0); if rules.shuffle > 0.0 { sites.len() } else { 0 }];
        Self { rules, sites, lines, ordinary, vacancies, lifted }
    }
}

impl From<Cube> for Saved {
    fn from(Cube { rules, sites, vacancies, .. }: Cube) -> Self {
        Self { rules, sites, vacancies }
    }
}
