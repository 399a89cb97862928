//! Which row or column to branch on.
//!
//! The line with the fewest cells is a fair choice. One whose cells also attack many cells that
//! other lines can ill spare is far better: on sparse boards the tree is ten times smaller.

use super::cells::OpenCell;

/// Scratch for the choice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    /// For each line, the worth of its cells.
    worths: Vec<f32>,
    /// For each row and column, the size of the trees below its cells, up to a common factor.
    efforts: Vec<f32>,
}

/// The bits by which a tree shrinks when a line of `size` cells loses one. It is a fit to the
/// sizes of trees, and a poor value costs only time.
#[inline(always)]
fn worth(size: u32) -> f32 {
    let size = size as f32;
    0.75 / (size * size.sqrt())
}

/// 2 to the power −`bits`, to within 6%.
#[inline(always)]
fn shrunk_by(bits: f32) -> f32 {
    f32::from_bits(((127.0 - bits.min(100.0)) * (1 << 23) as f32) as i32 as u32)
}

impl Effort {
    /// The line that promises the smallest tree. `sizes` has the cells of each row and column,
    /// which are the first of all the `lines`.
    #[inline(always)]
    pub(crate) fn easiest_line(
        &mut self,
        cells: &[OpenCell],
        sizes: &[u32],
        lines: usize,
    ) -> usize {
        self.worths.clear();
        self.worths.resize(lines, 0.0);
        self.efforts.clear();
        self.efforts.extend(sizes.iter().map(|&size| worth(size.max(1))));
        self.efforts.resize(2 * sizes.len(), 0.0);
        let (each, efforts) = self.efforts.split_at_mut(sizes.len());
        let worth_of = |cell: &OpenCell| each[usize::from(cell[0])] + each[usize::from(cell[1])];
        for cell in cells {
            let worth = worth_of(cell);
            cell.iter().for_each(|&line| self.worths[usize::from(line)] += worth);
        }
        for cell in cells {
            let on_its_lines: f32 = cell.iter().map(|&line| self.worths[usize::from(line)]).sum();
            let effort = shrunk_by(on_its_lines - 3.0 * worth_of(cell));
            cell[..2].iter().for_each(|&line| efforts[usize::from(line)] += effort);
        }
        // Positive floats order as their bits do, and a line without cells wraps to the end.
        let key =
            |(effort, line): (&f32, u64)| u64::from(effort.to_bits().wrapping_sub(1)) << 32 | line;
        efforts.iter().zip(0..).map(key).min().unwrap_or(0) as u32 as usize
    }
}
