//! The order of the rows and the ends of the stages, where lines are crowded or narrow.
//!
//! Both follow from the *pressure* of a row, Σ μ² / m over its cells, where m is the mass that the
//! cell's column has in the rows left. It is about one over the row's choices when its turn comes:
//! on an empty board, one over the rows left.

use super::guide::Guide;

/// A stage ends at this sum of pressures. It is ln(4/3), a quarter of the rows of an empty board.
const STAGE_PRESSURE: f64 = 0.29;
/// A row goes first with this many times the median pressure.
const TIGHT: f64 = 2.0;
/// Tight rows are chosen one by one while that reads fewer cells than this.
const MOST_CELLS: usize = 20_000_000;

/// Puts the tight rows first, and sets the stages. Returns `None` if `keep_going` said no first.
pub(super) fn arrange(mut guide: Guide, keep_going: &dyn Fn() -> bool) -> Option<Guide> {
    let n = guide.layout.n;
    let mut columns = Columns { masses: guide.masses[..n].to_vec(), density: vec![0.0; n] };
    let pressures = guide.rows.iter().map(|&row| keep_going().then(|| columns.load(&guide, row)));
    let pressures: Vec<f64> = pressures.collect::<Option<_>>()?;
    let mut sorted = pressures.clone();
    sorted.sort_by(f64::total_cmp);
    let limit = TIGHT * sorted.get(sorted.len() / 2).unwrap_or(&0.0);
    let tight = pressures.iter().filter(|&&pressure| pressure > limit).count();
    let mut rows: Vec<(f64, usize)> = pressures.into_iter().zip(guide.rows.clone()).collect();
    rows.sort_by(|a, b| b.0.max(limit).total_cmp(&a.0.max(limit)));

    let mut in_stage = 0.0;
    for next in 0..rows.len() {
        keep_going().then_some(())?;
        if next < tight && tight * tight * n <= MOST_CELLS {
            // A row whose neighbour is filled has the least choice, so clusters are filled in turn.
            rows[next..tight].iter_mut().for_each(|row| row.0 = columns.load(&guide, row.1));
            rows[next..tight].sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        in_stage += columns.load(&guide, rows[next].1);
        columns.take_loaded_row();
        if in_stage >= STAGE_PRESSURE {
            guide.stage_ends.push(rows.len() - 1 - next);
            in_stage = 0.0;
        }
    }
    guide.rows = rows.into_iter().map(|row| row.1).collect();
    Some(guide)
}

/// The mass of each column in the rows left, and the density of one row.
struct Columns {
    masses: Vec<f64>,
    density: Vec<f64>,
}

impl Columns {
    /// Returns the pressure of the row.
    fn load(&mut self, guide: &Guide, row: usize) -> f64 {
        let total = guide.weigh_row(row, &mut self.density).max(f64::MIN_POSITIVE);
        self.density.iter_mut().for_each(|share| *share /= total);
        let cells = self.density.iter().zip(&self.masses);
        cells.map(|(share, mass)| share * share / mass.max(*share).max(1e-12)).sum()
    }

    fn take_loaded_row(&mut self) {
        self.masses.iter_mut().zip(&self.density).for_each(|(mass, share)| *mass -= share);
    }
}
