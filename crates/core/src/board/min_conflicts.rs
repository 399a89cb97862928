//! Min-conflicts: one queen in each row, columns free to repeat (Minton, Johnston, Philips and
//! Laird, Artif. Intell. 58, 161, 1992).

use std::sync::Arc;

use queens_mcmc::{Record, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::start::given_cells;
use crate::engine::{Engine, Reading};
use crate::puzzle::diagonals;
use crate::{Blocked, Puzzle, Queens};

/// The share of rows that the greedy start fills at random.
const START_NOISE: f64 = 0.01;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MinConflicts {
    columns: Vec<u32>,
    movable_rows: Vec<usize>,
    #[serde(default)]
    blocked: Option<Arc<Blocked>>,
    /// Queens in each column, then on each diagonal of the two kinds.
    counts: Vec<u32>,
    /// Scratch: one score for each row or column.
    scores: Vec<u32>,
    energy: u64,
    start_energy: u64,
    #[serde(default)]
    target: u64,
    /// The energy at a third and at two thirds of the present interval.
    samples: [u64; 2],
    best: Record<Vec<u32>>,
    walked: Walked,
    stream: Stream,
}

impl MinConflicts {
    /// Rows that are not given start in a random column if `is_random`, and else greedily.
    pub(crate) fn new(
        puzzle: &Puzzle,
        from: Option<&Queens>,
        is_random: bool,
        stream: Stream,
    ) -> Self {
        let n = puzzle.n();
        let mut search = Self {
            columns: vec![0; n],
            movable_rows: puzzle.free_rows().collect(),
            blocked: puzzle.blocked().cloned(),
            counts: vec![0; 5 * n],
            scores: vec![0; n],
            energy: 0,
            start_energy: 0,
            target: 0,
            samples: [0; 2],
            best: Record::new(0, &Vec::new()),
            walked: Walked::default(),
            stream,
        };
        let mut empty = vec![true; n];
        for [row, column] in given_cells(puzzle, from) {
            if std::mem::take(&mut empty[row]) {
                search.put(row, column);
            }
        }
        for row in (0..n).filter(|&row| empty[row]) {
            let noisy = is_random || search.stream.unit() < START_NOISE;
            let column = if noisy { search.stream.below(n) } else { search.quietest_column(row) };
            search.put(row, column);
        }
        search.start_energy = search.energy;
        search.best = Record::new(search.energy, &search.columns);
        search
    }

    pub(crate) fn with_target(self, target: u64) -> Self {
        Self { target, ..self }
    }

    fn lines(&self, row: usize, column: usize) -> [usize; 3] {
        let n = self.columns.len();
        let [sum, difference] = diagonals(n, row, column);
        [column, n + sum, 3 * n + difference]
    }

    /// A blocked cell counts as one attack.
    fn penalty(&self, row: usize, column: usize) -> u32 {
        self.blocked.as_ref().is_some_and(|blocked| blocked.contains(row, column)).into()
    }

    fn put(&mut self, row: usize, column: usize) {
        self.columns[row] = column as u32;
        self.energy += u64::from(self.penalty(row, column));
        for line in self.lines(row, column) {
            self.energy += u64::from(self.counts[line]);
            self.counts[line] += 1;
        }
    }

    fn lift(&mut self, row: usize) {
        self.energy -= u64::from(self.penalty(row, self.columns[row] as usize));
        for line in self.lines(row, self.columns[row] as usize) {
            self.counts[line] -= 1;
            self.energy -= u64::from(self.counts[line]);
        }
    }

    fn quietest_column(&mut self, row: usize) -> usize {
        let [straight, sums, differences] = self.lines(row, 0).map(|line| &self.counts[line..]);
        for (((score, a), b), c) in self.scores.iter_mut().zip(straight).zip(sums).zip(differences)
        {
            *score = a + b + c;
        }
        // The queen leaves a blocked cell for any other, or it could stay there for ever.
        if let Some(blocked) = &self.blocked {
            blocked.fill_row(row, &mut self.scores, u32::MAX);
        }
        let least = self.scores.iter().copied().min().unwrap_or(0);
        pick_among_equal(&self.scores, least, &mut self.stream)
    }

    fn most_attacked_row(&mut self) -> usize {
        for (at, &row) in self.movable_rows.iter().enumerate() {
            let column = self.columns[row] as usize;
            let attacks: u32 = self.lines(row, column).iter().map(|&line| self.counts[line]).sum();
            self.scores[at] = attacks + self.penalty(row, column);
        }
        let scores = &self.scores[..self.movable_rows.len()];
        let most = scores.iter().copied().max().unwrap_or(0);
        self.movable_rows[pick_among_equal(scores, most, &mut self.stream)]
    }

    /// Shakes the board if the energy stood still over an interval of 10N steps.
    fn watch_for_stall(&mut self) {
        let n = self.columns.len() as u64;
        let phase = self.walked.steps % (10 * n);
        if let Some(third) = (1..3).find(|third| phase == 10 * n * third / 3) {
            self.samples[third as usize - 1] = self.energy;
        }
        if phase == 0 && self.samples == [self.energy; 2] {
            let share = self.energy as f64 / self.start_energy as f64;
            let moves = (1.0 + share * (n as f64 / 10.0 - 1.0)).ceil().max(1.0);
            for _ in 0..moves as u64 {
                let row = self.movable_rows[self.stream.below(self.movable_rows.len())];
                let column = self.stream.below(n as usize);
                self.lift(row);
                self.put(row, column);
            }
            self.best.offer(self.energy, &self.columns);
        }
    }
}

/// The position of one of the scores that equal `wanted`, chosen uniformly.
fn pick_among_equal(scores: &[u32], wanted: u32, stream: &mut Stream) -> usize {
    let ties = scores.iter().filter(|&&score| score == wanted).count();
    let mut positions = (0..scores.len()).filter(|&at| scores[at] == wanted);
    positions.nth(stream.below(ties)).unwrap_or(0)
}

impl Engine for MinConflicts {
    fn advance(&mut self, steps: u64) {
        for _ in 0..steps {
            if self.is_solved() {
                return;
            }
            let row = self.most_attacked_row();
            let before = self.columns[row];
            self.lift(row);
            let column = self.quietest_column(row);
            self.put(row, column);
            self.walked += Walked { steps: 1, accepted: u64::from(column as u32 != before) };
            self.best.offer(self.energy, &self.columns);
            if self.energy > 0 {
                self.watch_for_stall();
            }
        }
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        self.best.energy <= self.target
    }

    fn reading(&self) -> Reading {
        Reading { energy: self.energy, best_energy: self.best.energy, beta: None }
    }

    fn current(&self) -> Queens {
        Queens::of_columns(self.columns.clone())
    }

    fn best(&self) -> Queens {
        Queens::of_columns(self.best.state.clone())
    }
}
