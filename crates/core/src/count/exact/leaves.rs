//! Counting the last rows of many nodes together, a vector of them at a time.

use crate::simd::{Lanes, NodeStack, Vectorised};

/// This many nodes come off the stack at once, so that none waits for the push of the one before.
const BATCH: usize = 256;

/// Nodes with few rows left. Each is its free columns, and its two kinds of taken diagonals.
#[derive(Clone, Debug)]
pub(super) struct Leaves {
    stack: NodeStack,
    batch: NodeStack,
}

impl Leaves {
    /// For nodes of up to `rows` rows.
    pub(super) fn new(rows: usize) -> Self {
        let with_room = |room| NodeStack { fields: [(); 4].map(|()| vec![0; room]), len: 0 };
        Self { stack: with_room((rows + 4) * BATCH), batch: with_room(BATCH + 16) }
    }

    pub(super) fn is_full(&self) -> bool {
        self.stack.len >= BATCH
    }

    /// Adds a node that has a row left, unless that has no free cell.
    pub(super) fn push(&mut self, [columns, leftward, rightward]: [u32; 3]) {
        let node = [columns, leftward, rightward, columns & !(leftward | rightward)];
        self.stack
            .fields
            .iter_mut()
            .zip(node)
            .for_each(|(field, value)| field[self.stack.len] = value);
        self.stack.len += usize::from(node[3] != 0);
    }
}

/// Empties the stack, and gives the completions of all that was on it.
impl Vectorised for &mut Leaves {
    type Output = u64;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> u64 {
        let (Leaves { stack, batch }, mut solutions) = (self, 0);
        while stack.len > 0 {
            batch.len = stack.len.min(BATCH);
            stack.len -= batch.len;
            for (to, from) in batch.fields.iter_mut().zip(&mut stack.fields) {
                to[..BATCH].copy_from_slice(&from[stack.len..][..BATCH]);
                // The stack seldom outgrows a batch for each row, but nothing says that it cannot.
                from.resize(from.len().max(stack.len + 3 * BATCH), 0);
            }
            solutions += lanes.expand_nodes(batch, stack);
        }
        solutions
    }
}
