//! The sub-cube shuffle: permute the heights within a square of pillars.

use queens_mcmc::{Segment, Stream};

use super::lines::{at_height, height};
use super::{Cube, Space};

/// The square reaches N divided by this from its centre, and at least 1.
const RADIUS_DIVISOR: usize = 8;

impl Cube {
    #[inline(always)]
    pub(super) fn wants_shuffle(&self, stream: &mut Stream) -> bool {
        self.rules.shuffle > 0.0 && stream.unit() < self.rules.shuffle
    }

    /// Makes a shuffle, and takes it back unless it is accepted. A uniform permutation is as
    /// likely as its inverse, so the proposal is symmetric.
    #[inline(never)]
    pub(super) fn shuffle(
        &mut self,
        segment: Segment<'_>,
        stream: &mut Stream,
        number: u64,
    ) -> Option<u64> {
        let (n, before) = (self.rules.n, self.lines.energy());
        let radius = (n / RADIUS_DIVISOR).max(1);
        let [xs, ys] = [(); 2].map(|()| {
            let centre = stream.below(n);
            centre.saturating_sub(radius)..(centre + radius + 1).min(n)
        });
        let (width, lifted) = (xs.len(), xs.len() * ys.len());
        for (slot, queen) in ys.flat_map(|y| xs.clone().map(move |x| x * n + y)).enumerate() {
            self.lifted[slot] = (queen, self.sites[queen]);
        }

        // In `columns`, heights must stay within their y.
        let group = if self.rules.space == Space::Columns { width } else { lifted };
        for slot in 0..lifted {
            let partner = slot - stream.below(slot % group + 1);
            let (first, second) = (self.lifted[slot].0, self.lifted[partner].0);
            let (a, b) = (self.sites[first], self.sites[second]);
            (self.sites[first], self.sites[second]) =
                (at_height(a, height(b)), at_height(b, height(a)));
        }
        for slot in 0..lifted {
            let (queen, from) = self.lifted[slot];
            let to = std::mem::replace(&mut self.sites[queen], from);
            self.relocate(queen, to);
        }

        if segment.accepts(self.lines.energy() as i64 - before as i64, stream.draw().coin(), number)
        {
            return Some(self.ordinary_energy());
        }
        for slot in 0..lifted {
            let (queen, from) = self.lifted[slot];
            self.relocate(queen, from);
        }
        None
    }
}
