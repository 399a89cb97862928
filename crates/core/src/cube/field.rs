//! The load of every cell, so that a rejected step reads two bytes and not 26 counters.
//!
//! The twelve lines of a queen that are not vertical lie in four vertical planes. In each pillar of
//! those they reach three cells, at heights that depend on the distance alone. So a queen adds one
//! row of a table to each of 4N pillars.

use super::lines::{Site, unpack};
use crate::simd::{Lanes, Simd, Vectorised};

/// The bytes of a pillar, and so the largest N.
pub(super) const PILLAR: usize = 32;
/// While no line has more queens than this, the 13 of a cell fit a byte.
const MOST_IN_LINE: u8 = 19;

/// A cell, as its pillar's number times [`PILLAR`], plus z.
pub(super) type Place = u16;

type Pillar = [u8; PILLAR];

#[derive(Clone, Debug)]
pub(super) struct Field {
    n: usize,
    /// What `LineCounts::load` gives. Each x has one more pillar, for what falls outside the cube.
    loads: Vec<Pillar>,
    /// For each distance from 1 − N to N − 1, the lines of one plane that reach each height. The
    /// queen's own height is at [`PILLAR`].
    reaches: Vec<[u8; 2 * PILLAR]>,
    /// For each y from −N to 2N, the pillar that it stands for.
    wrapped: Vec<u8>,
    /// By the difference of two places, plus `loads`' length in bytes: the most lines that they share.
    shared: Vec<u8>,
    /// The places of the cube's sites and of its vacancies.
    pub(super) queens: Vec<Place>,
    pub(super) vacancies: Vec<Place>,
    pub(super) energy: u64,
    simd: Simd,
}

impl Field {
    /// `None` if the cube is too large. It is empty until [`Field::rebuild`].
    pub(super) fn new(
        n: usize,
        torus: bool,
        [queens, vacancies]: [usize; 2],
        simd: Simd,
    ) -> Option<Self> {
        let side = n as isize;
        let reach = |distance: isize| {
            let mut reach = [0; 2 * PILLAR];
            for height in [-distance, 0, distance] {
                let images = if torus { &[-side, 0, side][..] } else { &[0] };
                for rise in images.iter().map(|image| height + image).filter(|it| it.abs() < side) {
                    reach[PILLAR.wrapping_add_signed(rise)] += 1;
                }
            }
            reach
        };
        let wrap = |y: usize| if torus || y / n == 1 { y % n } else { n } as u8;
        (n <= PILLAR).then(|| Self {
            n,
            loads: Vec::with_capacity(n * (n + 1)),
            reaches: (1 - side..side).map(reach).collect(),
            wrapped: (0..3 * n).map(wrap).collect(),
            shared: Vec::with_capacity(2 * n * (n + 1) * PILLAR),
            queens: vec![0; queens],
            vacancies: Vec::with_capacity(vacancies),
            energy: 0,
            simd,
        })
    }

    /// Returns whether every queen had room.
    pub(super) fn rebuild(&mut self, sites: &[Site], vacancies: &[Site]) -> bool {
        let n = self.n;
        self.loads.clear();
        self.loads.resize(n * (n + 1), [0; PILLAR]);
        self.vacancies.clear();
        self.vacancies.extend(vacancies.iter().map(|&site| place(n, site)));
        self.energy = 0;
        sites.iter().enumerate().all(|(queen, &to)| self.relocate(queen, None, to))
    }

    /// Readies [`Self::most_shared`]. Several offsets have one difference of places, so it is a bound.
    pub(super) fn mark_lines(&mut self, torus: bool, most_shared: u8) {
        let (n, middle) = (self.n as isize, self.loads.len() * PILLAR);
        if !self.shared.is_empty() {
            return;
        }
        self.shared.resize(2 * middle, 0);
        // The gaps along one axis between two cells of a line that lie `distance` apart.
        let gaps = |distance: isize, slope: isize| {
            let gap = slope * distance;
            [gap, gap - gap.signum() * n * isize::from(torus)]
        };
        for (distance, slopes) in (1..n).flat_map(|distance| (0..27).map(move |it| (distance, it)))
        {
            let [xs, ys, zs] =
                [slopes / 9, slopes / 3, slopes].map(|it| gaps(distance, it % 3 - 1));
            for image in 0..8 {
                let gap = (xs[image & 1] * (n + 1) + ys[image >> 1 & 1]) * PILLAR as isize
                    + zs[image >> 2];
                self.shared[middle.wrapping_add_signed(gap)] = most_shared;
            }
        }
    }

    /// At least the number of lines through both cells.
    #[inline(always)]
    pub(super) fn most_shared(&self, from: Place, to: Place) -> i32 {
        self.shared[self.shared.len() / 2 + usize::from(to) - usize::from(from)].into()
    }

    #[inline(always)]
    pub(super) fn load(&self, site: Site) -> u8 {
        self.load_at(place(self.n, site))
    }

    #[inline(always)]
    fn load_at(&self, place: Place) -> u8 {
        self.loads.as_flattened()[usize::from(place)]
    }

    /// The load at `to`, less the attackers of the queen at `from`.
    #[inline(always)]
    pub(super) fn rise(&self, from: Place, to: Place) -> i32 {
        i32::from(self.load_at(to)) - i32::from(self.load_at(from)) + 13
    }

    /// Moves a queen, unless a load might then overflow. Returns whether it did.
    #[inline(always)]
    pub(super) fn relocate(&mut self, queen: usize, from: Option<Site>, to: Site) -> bool {
        let has_room = self.n <= MOST_IN_LINE.into() || self.load(to) < MOST_IN_LINE;
        if has_room {
            self.queens[queen] = place(self.n, to);
            self.simd.run(Relocation { field: self, from, to });
        }
        has_room
    }

    /// Every loop has N turns, so none is mispredicted.
    #[inline(always)]
    fn change<const HEIGHTS: usize>(&mut self, site: Site, apply: impl Fn(u8, u8) -> u8) {
        let ([x, y, z], n) = (unpack(site), self.n);
        let change = |pillar: &mut Pillar, lines: [u8; HEIGHTS]| {
            let loads: &mut [u8; HEIGHTS] = pillar.first_chunk_mut().expect("heights fit a pillar");
            *loads = std::array::from_fn(|height| apply(loads[height], lines[height]));
        };
        let reaches = |at: usize| {
            let rows = self.reaches[n - 1 - at..][..n].iter();
            rows.map(|row| {
                *row[PILLAR - z % PILLAR..].first_chunk().expect("a row has two pillars")
            })
        };
        let (rising, falling) = (&self.wrapped[n + y - x..][..n], &self.wrapped[x + y + 1..][..n]);
        let planes = self.loads.chunks_exact_mut(n + 1).zip(reaches(x));
        for (along, (pillars, lines)) in (0..n).zip(planes) {
            change(&mut pillars[y], lines);
            change(&mut pillars[usize::from(rising[along])], lines);
            change(&mut pillars[usize::from(falling[n - 1 - along])], lines);
        }
        let pillars = &mut self.loads[x * (n + 1)..][..n];
        for (pillar, lines) in pillars.iter_mut().zip(reaches(y)) {
            change(pillar, lines);
        }
        change(&mut pillars[y], [1; HEIGHTS]);
    }
}

struct Relocation<'a> {
    field: &'a mut Field,
    from: Option<Site>,
    to: Site,
}

impl Relocation<'_> {
    #[inline(always)]
    fn make<const HEIGHTS: usize>(self) {
        let Self { field, from, to } = self;
        if let Some(from) = from {
            field.energy -= u64::from(field.load(from)) - 13;
            field.change::<HEIGHTS>(from, u8::wrapping_sub);
        }
        field.energy += u64::from(field.load(to));
        field.change::<HEIGHTS>(to, u8::wrapping_add);
    }
}

impl Vectorised for Relocation<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        if self.field.n <= PILLAR / 2 {
            self.make::<{ PILLAR / 2 }>()
        } else {
            self.make::<PILLAR>()
        }
    }
}

#[inline(always)]
pub(super) fn place(n: usize, site: Site) -> Place {
    let [x, y, z] = unpack(site);
    ((x * (n + 1) + y) * PILLAR + z) as Place
}
