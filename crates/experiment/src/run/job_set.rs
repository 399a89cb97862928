//! A set of job numbers, one bit each.

/// No run has this many jobs, so a larger number comes from a damaged file.
const LIMIT: u64 = 1 << 36;

#[derive(Debug, Default)]
pub(crate) struct JobSet {
    words: Vec<u64>,
    len: u64,
}

impl JobSet {
    /// Adds a job and says whether it was new.
    pub(crate) fn insert(&mut self, job: u64) -> bool {
        if job >= LIMIT || self.contains(job) {
            return false;
        }
        let word = (job / 64) as usize;
        self.words.resize(self.words.len().max(word + 1), 0);
        self.words[word] |= 1 << (job % 64);
        self.len += 1;
        true
    }

    pub(crate) fn contains(&self, job: u64) -> bool {
        self.words.get((job / 64) as usize).is_some_and(|word| word >> (job % 64) & 1 == 1)
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }
}
