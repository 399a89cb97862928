use proptest::collection::vec;
use proptest::prelude::*;
use queens_mcmc::Stream;

use super::*;

#[derive(Clone, Debug)]
struct RowSums {
    words: Vec<u64>,
    starts: [usize; 2],
    weights: Vec<u8>,
}

impl Vectorised for &RowSums {
    type Output = (Vec<u64>, u64, Vec<Eighths>);

    fn run(self, lanes: impl Lanes) -> Self::Output {
        let blocks: Vec<Block> =
            self.weights.as_chunks().0.iter().map(|&bytes| Block(bytes)).collect();
        let (mut masks, mut running) = (vec![0; 2 * WORD_GROUP], vec![[0; 8]; blocks.len()]);
        lanes.intersect(&self.words, self.starts, &mut masks);
        lanes.masked_running_sums(&masks, &blocks, &mut running);
        let sum = lanes.masked_sum(&masks, &blocks);
        (masks, sum, running)
    }
}

impl Vectorised for (Pillar<'_>, [u8; 16], Draw) {
    type Output = (usize, u8, u64);

    fn run(mut self, lanes: impl Lanes) -> Self::Output {
        let (height, excess) = lanes.pick_height(self.0, &self.1, &mut self.2);
        (height, excess, self.2.coin())
    }
}

proptest! {
    #[test]
    fn every_path_sums_a_row_as_a_plain_loop_does(
        words in vec(any::<u64>(), 40),
        starts in [0..1400usize, 0..1400usize],
        weights in vec(any::<u8>(), 64..=1024),
    ) {
        let is_set = |bit: usize| words[bit / 64] >> (bit % 64) & 1 == 1;
        let free = (0..weights.len() / 64 * 64).filter(|at| [0, starts[0], starts[1]].iter().all(|start| is_set(start + at)));
        let expected: u64 = free.map(|at| u64::from(weights[at])).sum();
        let work = RowSums { words, starts, weights };
        let portable = Simd::Portable.run(&work);
        prop_assert_eq!(portable.1, expected);
        prop_assert_eq!(portable.2.last().unwrap().iter().sum::<u64>(), expected);
        for simd in crate::testing::vector_paths() {
            prop_assert_eq!(&simd.run(&work), &portable);
        }
    }

    #[test]
    fn every_path_picks_the_same_height(
        n in prop_oneof![1..=33usize, 1..=200usize],
        crowding in prop::sample::select(&[3u8, 40, 255]),
        counts in vec(any::<u8>(), 400 + COUNTER_PADDING),
        bases in prop::array::uniform12(0..200u32),
        weights in prop::array::uniform16(1..=255u8),
        seed: u64,
    ) {
        let counts: Vec<u8> = counts.iter().map(|count| count % crowding).collect();
        let mut draw = Stream::for_job("", seed, 0).draw();
        let pillar = Pillar { counts: &counts, bases: &bases, n, height: draw.below(n) };
        let portable = Simd::Portable.run((pillar, weights, draw));
        for simd in crate::testing::vector_paths() {
            prop_assert_eq!(simd.run((pillar, weights, draw)), portable);
        }
    }
}
