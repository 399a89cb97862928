//! The queens of a cube, with their counters.

use queens_mcmc::Walked;
use serde::{Deserialize, Serialize};

use super::field::Field;
use super::lines::{LineCounts, Site, cell_of};
use super::space::Space;
use crate::{Queens, Simd};

/// The share of accepted steps is measured over this many for each queen.
const STEPS_PER_REVIEW: u64 = 16;
/// A move changes 8N pillars of the field. It is taken up where that is at most the first of these for
/// each step, and given up above the second.
const PILLARS_PER_STEP: [u64; 2] = [35, 45];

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
    /// The lines whose energy the chain samples. They are out of date while `field` is in use.
    pub(super) lines: LineCounts,
    /// The same by cell, for single moves in a small cube.
    pub(super) field: Option<Field>,
    pub(super) uses_field: bool,
    /// The steps since that was last decided.
    pub(super) recent: Walked,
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
        Self::with_vacancies(rules, sites, |lines, sites| {
            let mut vacancies = Vec::new();
            if rules.space == Space::Free {
                vacancies.reserve(rules.n.pow(3));
                lines.for_each_vacancy(sites, |site, _| vacancies.push(site));
            }
            vacancies
        })
    }

    /// A cube in the `free` space that offers only the `count` least attacked empty cells, and
    /// those that queens leave later. In a crystal nearly all the others are hopeless. The chain
    /// then no longer samples all states, so this is for searching only.
    pub(super) fn with_best_vacancies(rules: Rules, sites: Vec<Site>, count: usize) -> Self {
        Self::with_vacancies(rules, sites, |lines, sites| lines.best_vacancies(sites, count))
    }

    fn with_vacancies(
        rules: Rules,
        sites: Vec<Site>,
        vacancies: impl FnOnce(&LineCounts, &[Site]) -> Vec<Site>,
    ) -> Self {
        let lines = LineCounts::new(rules.n, rules.torus, &sites);
        let ordinary =
            (rules.torus && rules.follow_ordinary).then(|| LineCounts::new(rules.n, false, &sites));
        let lifted = vec![(0, 0); if rules.shuffle > 0.0 { sites.len() } else { 0 }];
        let vacancies = vacancies(&lines, &sites);
        let field = Field::new(rules.n, rules.torus, [sites.len(), vacancies.len()], rules.simd);
        let (uses_field, recent) = (false, Walked::default());
        Self { rules, sites, lines, field, uses_field, recent, ordinary, vacancies, lifted }
    }

    /// Uses the field just while few steps move a queen. That changes no step.
    pub(super) fn review_field(&mut self, queens_per_move: u64) {
        let Some(field) = &mut self.field else { return };
        if self.recent.steps < STEPS_PER_REVIEW * self.sites.len() as u64 {
            return;
        }
        let Walked { steps, accepted } = std::mem::take(&mut self.recent);
        let pillars = 8 * self.rules.n as u64 * queens_per_move * accepted;
        match (pillars <= PILLARS_PER_STEP[usize::from(self.uses_field)] * steps, self.uses_field) {
            (true, false) => {
                self.uses_field = field.rebuild(&self.sites, &self.vacancies);
                if self.rules.space == Space::Free {
                    field.mark_lines(self.rules.torus, self.lines.most_shared());
                }
            }
            (false, true) => self.give_up_field(),
            _ => {}
        }
    }

    #[cold]
    pub(super) fn give_up_field(&mut self) {
        if std::mem::take(&mut self.uses_field) {
            self.lines.rebuild(&self.sites);
        }
    }

    #[inline(always)]
    pub(super) fn field(&self) -> Option<&Field> {
        self.field.as_ref().filter(|_| self.uses_field)
    }

    /// The energy that the chain samples.
    #[inline(always)]
    pub(super) fn energy(&self) -> u64 {
        self.field().map_or(self.lines.energy(), |field| field.energy)
    }

    /// The energy of the ordinary cube, even on the torus.
    #[inline(always)]
    pub(super) fn ordinary_energy(&self) -> u64 {
        self.ordinary.as_ref().map_or(self.energy(), LineCounts::energy)
    }

    /// ΔE for a move between two cells with `shared` lines in common.
    #[inline(always)]
    pub(super) fn delta(&self, from: Site, to: Site, shared: i64) -> i64 {
        let rise = match self.field() {
            Some(field) => i64::from(field.load(to)) - i64::from(field.load(from)),
            None => self.lines.load(to) - self.lines.load(from),
        };
        rise + 13 - shared
    }

    #[inline(always)]
    pub(super) fn relocate(&mut self, queen: usize, to: Site) {
        let from = std::mem::replace(&mut self.sites[queen], to);
        match &mut self.field {
            Some(field) if self.uses_field => {
                if !field.relocate(queen, Some(from), to) {
                    self.give_up_field();
                }
            }
            _ => self.lines.relocate(from, to),
        }
        if let Some(ordinary) = &mut self.ordinary {
            ordinary.relocate(from, to);
        }
    }

    /// Moves a queen to a vacancy, and leaves one where it stood.
    #[inline(always)]
    pub(super) fn exchange(&mut self, queen: usize, vacancy: usize) {
        let to = std::mem::replace(&mut self.vacancies[vacancy], self.sites[queen]);
        if let Some(field) = self.field.as_mut().filter(|_| self.uses_field) {
            field.vacancies[vacancy] = field.queens[queen];
        }
        self.relocate(queen, to);
    }
}

pub(super) fn queens_at(n: usize, sites: &[Site]) -> Queens {
    Queens::of_cube(n, sites.iter().map(|&site| cell_of(site)).collect())
}

impl From<StoredCube> for Cube {
    fn from(StoredCube { rules, sites, vacancies }: StoredCube) -> Self {
        Self::with_vacancies(rules, sites, |_, _| vacancies)
    }
}

impl From<Cube> for StoredCube {
    fn from(Cube { rules, sites, vacancies, .. }: Cube) -> Self {
        Self { rules, sites, vacancies }
    }
}
