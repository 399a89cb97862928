//! Which setting a job belongs to.

/// The numbers of a run's jobs. The settings take turns, so asking for more repeats of each
/// leaves earlier numbers alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbering {
    settings: u64,
}

impl Numbering {
    /// For so many settings.
    pub fn new(settings: usize) -> Self {
        Self { settings: settings as u64 }
    }

    /// The job that is this repeat of this setting.
    pub fn job(&self, setting: usize, repeat: u64) -> u64 {
        repeat * self.settings + setting as u64
    }

    /// The setting and the repeat of a job, unless no setting has such a job.
    pub fn locate(&self, job: u64) -> Option<(usize, u64)> {
        Some((job.checked_rem(self.settings)? as usize, job / self.settings))
    }
}
