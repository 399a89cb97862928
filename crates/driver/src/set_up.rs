//! What the jobs of a setting share: one thread makes it, and those that wait lend a hand.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use queens_core::ParallelFor;
use rayon::Yield;

use crate::control::Workers;
use crate::lazy_pool::on_this_pool;

/// A thread that found nothing to help with looks again after this long.
const NAP: Duration = Duration::from_micros(100);

pub(crate) struct SetUp<T> {
    is_claimed: AtomicBool,
    made: OnceLock<T>,
}

impl<T> SetUp<T> {
    pub(crate) fn new() -> Self {
        Self { is_claimed: AtomicBool::new(false), made: OnceLock::new() }
    }

    /// For the threads of `workers`. `None` if they stop first.
    pub(crate) fn get(
        &self,
        workers: &Workers<'_>,
        make: impl FnOnce(ParallelFor<'_>) -> T,
    ) -> Option<&T> {
        if self.made.get().is_none() && !self.is_claimed.swap(true, Relaxed) {
            return Some(self.made.get_or_init(|| make(&on_this_pool)));
        }
        while self.made.get().is_none() && workers.keeps_going() {
            if rayon::yield_now() != Some(Yield::Executed) {
                std::thread::sleep(NAP);
            }
        }
        self.made.get()
    }
}
