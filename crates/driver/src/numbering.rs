//! Which setting a job belongs to.

/// The jobs of each group of settings begin at a multiple of this.
const GROUP_JOBS: u64 = 1_000_000_000_000;

/// The numbers of a run's jobs. No number changes when more repeats or more settings are asked for.
///
/// The settings that are added together form a group, within which they take turns.
///
/// ```
/// let mut numbering = queens_driver::Numbering::new(2);
/// numbering.grow(3);
/// assert_eq!(numbering.job(1, 10), 21);
/// assert_eq!(numbering.job(2, 10), 1_000_000_000_030);
/// assert_eq!(numbering.locate(1_000_000_000_030), Some((2, 10)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbering {
    /// The first setting of each group, and then the number of all settings.
    bounds: Vec<usize>,
}

impl Numbering {
    /// For one group of so many settings.
    pub fn new(settings: usize) -> Self {
        Self { bounds: vec![0, settings] }
    }

    /// Adds a group of so many settings after the others.
    pub fn grow(&mut self, settings: usize) {
        self.bounds.push(self.bounds[self.bounds.len() - 1] + settings);
    }

    /// The group that a job's number falls in, from 0.
    pub fn group_of(&self, job: u64) -> usize {
        (job / GROUP_JOBS).min(self.bounds.len() as u64 - 2) as usize
    }

    /// The job that is this repeat of this setting.
    ///
    /// # Panics
    /// When there is no such setting.
    pub fn job(&self, setting: usize, repeat: u64) -> u64 {
        let group = self.bounds.partition_point(|&first| first <= setting) - 1;
        let (first, end) = (self.bounds[group], self.bounds[group + 1]);
        group as u64 * GROUP_JOBS + repeat * (end - first) as u64 + (setting - first) as u64
    }

    /// The setting and the repeat of a job, unless no setting has such a job.
    pub fn locate(&self, job: u64) -> Option<(usize, u64)> {
        let group = self.group_of(job);
        let (first, end) = (self.bounds[group], self.bounds[group + 1]);
        let (turn, settings) = (job - group as u64 * GROUP_JOBS, (end - first) as u64);
        Some((first + turn.checked_rem(settings)? as usize, turn / settings))
    }
}
