//! Line costs: a bound on the completions, and a guide to them.
//!
//! Give each column and diagonal a weight e^(−cost), at most 1 for a diagonal, and a cell the
//! product of its three. A completion uses every open column, and no diagonal twice, so its cells
//! cost no more in all than the lines do. If even the cheapest cell of each row comes to more,
//! there is none. Sinkhorn scaling looks for such costs: each kind of line in turn is made to hold
//! a mass of 1, or less for a diagonal that costs nothing.

use super::cells::OpenCell;

/// Weights stay in this range, so that the product of three is a normal `f32`.
const WEIGHTS: [f32; 2] = [1e-12, 1e12];
/// Far more than rounding can add to a slack.
const MARGIN: f64 = 0.01;

/// What the weights are for. Any weights give a bound that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The tightest bound. A diagonal costs nothing until it is full.
    Bound,
    /// The best guess at where the queens stand. A diagonal weighs the chance that it stays empty.
    Guide,
}

/// What one round of scaling found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    /// The lines' costs, less those of the cheapest cell of each row.
    pub(crate) slack: f64,
    /// An upper bound on the logarithm of the number of completions, which scaling lowers.
    pub(crate) ln_count: f64,
}

impl Bound {
    pub(crate) fn refutes(self) -> bool {
        self.slack < -MARGIN
    }
}

/// Scratch for scaling a set of cells in which every row and column that is left has some.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scaling {
    /// Where the cells of each row end.
    row_ends: Vec<u32>,
    /// The lines of each kind that have a cell.
    lines: [Vec<u16>; 4],
    /// For each line, its cells.
    sizes: Vec<u32>,
    masses: Vec<f32>,
    /// Each cell's weight.
    values: Vec<f32>,
}

/// A logarithm of many factors, for the price of few.
#[derive(Clone, Copy)]
struct LnProduct(f64, f64);

impl LnProduct {
    const ONE: Self = Self(0.0, 1.0);

    #[inline(always)]
    fn times(&mut self, factor: f32) {
        self.1 *= f64::from(factor);
        if !(1e-250..1e250).contains(&self.1) {
            *self = Self(self.ln(), 1.0);
        }
    }

    fn ln(self) -> f64 {
        self.0 + self.1.ln()
    }
}

impl Scaling {
    /// The work of weighing and improving once, in about nanoseconds.
    pub(crate) fn work_of_round(cells: &[OpenCell]) -> u64 {
        8 * cells.len() as u64 + 100
    }

    /// Takes in `cells`, which are in rows. Returns false unless they reach `rows` rows, and as many
    /// lines of every other kind.
    pub(crate) fn load(&mut self, cells: &[OpenCell], rows: usize, lines: usize) -> bool {
        self.sizes.clear();
        self.sizes.resize(lines, 0);
        self.masses.resize(lines, 0.0);
        self.values.resize(cells.len(), 0.0);
        for (kind, list) in self.lines.iter_mut().enumerate() {
            list.resize(lines + 1, 0);
            let mut found = 0;
            for line in cells.iter().map(|cell| cell[kind]) {
                list[found] = line;
                found += usize::from(self.sizes[usize::from(line)] == 0);
                self.sizes[usize::from(line)] += 1;
            }
            list.truncate(found);
        }
        self.row_ends.clear();
        self.row_ends.extend(self.lines[0].iter().scan(0, |end, &row| {
            *end += self.sizes[usize::from(row)];
            Some(*end)
        }));
        self.lines.iter().all(|lines| lines.len() >= rows)
    }

    /// How many cells each line has.
    pub(crate) fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The columns and diagonals that have cells.
    fn costed_lines(&self) -> impl Iterator<Item = usize> + '_ {
        self.lines[1..].iter().flatten().map(|&line| usize::from(line))
    }

    /// Each cell's share of its row, as of the latest [`Self::weigh`].
    pub(crate) fn shares(&self) -> &[f32] {
        &self.values
    }

    /// Weighs the cells, and gives the bound of these weights.
    pub(crate) fn weigh(&mut self, cells: &[OpenCell], weights: &[f32]) -> Bound {
        let [mut cheapest, mut totals, mut all] = [LnProduct::ONE; 3];
        self.sum_rows::<1>(cells, weights, |total, largest| {
            totals.times(total);
            cheapest.times(largest);
        });
        self.costed_lines().for_each(|line| all.times(weights[line]));
        let all = all.ln();
        Bound { slack: cheapest.ln() - all, ln_count: totals.ln() - all }
    }

    /// One round of scaling. It must follow [`Self::weigh`].
    pub(crate) fn improve(&mut self, cells: &[OpenCell], weights: &mut [f32], aim: Aim) {
        let empty = f32::from(aim == Aim::Guide);
        self.rescale(1, weights, 0.0, WEIGHTS[1]);
        self.sum_rows::<2>(cells, weights, |_, _| ());
        self.rescale(2, weights, empty, 1.0);
        self.sum_rows::<3>(cells, weights, |_, _| ());
        self.rescale(3, weights, empty, 1.0);
    }

    /// Drops the cells that cost more above the cheapest of their row than the slack allows. It
    /// must follow [`Self::weigh`], and leaves this to be loaded again.
    pub(crate) fn drop_dear_cells(&mut self, cells: &mut Vec<OpenCell>, bound: Bound) {
        let (share, mut start, mut kept) = ((-bound.slack - MARGIN).exp() as f32, 0, 0);
        for end in self.row_ends.iter().map(|&end| end as usize) {
            let least = share * self.values[start..end].iter().copied().fold(0.0, f32::max);
            for at in start..end {
                (cells[kept], self.values[kept]) = (cells[at], self.values[at]);
                kept += usize::from(self.values[kept] >= least);
            }
            start = end;
        }
        cells.truncate(kept);
    }

    /// Normalises each row, and adds up the mass on the lines of one kind. `visit` gets each row's
    /// total and largest weight.
    #[inline(always)]
    fn sum_rows<const KIND: usize>(
        &mut self,
        cells: &[OpenCell],
        weights: &[f32],
        mut visit: impl FnMut(f32, f32),
    ) {
        self.lines[KIND].iter().for_each(|&line| self.masses[usize::from(line)] = 1e-30);
        let mut start = 0;
        for end in self.row_ends.iter().map(|&end| end as usize) {
            let (cells, values) = (&cells[start..end], &mut self.values[start..end]);
            let (mut total, mut largest) = (0.0, 0.0);
            for (value, cell) in values.iter_mut().zip(cells) {
                let weight = |kind: usize| weights[usize::from(cell[kind])];
                *value = weight(1) * weight(2) * weight(3);
                total += *value;
                largest = if *value > largest { *value } else { largest };
            }
            visit(total, largest);
            let scale = 1.0 / total;
            for (value, cell) in values.iter_mut().zip(cells) {
                *value *= scale;
                self.masses[usize::from(cell[KIND])] += *value;
            }
            start = end;
        }
    }

    /// Divides each weight by its line's mass, with `empty` times the weight for its staying empty.
    /// Overshooting, by the power 1.5, takes far fewer rounds than the plain division does.
    #[inline(always)]
    fn rescale(&self, kind: usize, weights: &mut [f32], empty: f32, most: f32) {
        for line in self.lines[kind].iter().map(|&line| usize::from(line)) {
            let mass = (self.masses[line] + empty * weights[line]).max(0.05);
            weights[line] = (weights[line] / (mass * mass.sqrt())).clamp(WEIGHTS[0], most);
        }
    }
}
