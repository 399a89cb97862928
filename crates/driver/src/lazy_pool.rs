//! Threads that start only once there is work for more than one.

use std::convert::Infallible;
use std::sync::OnceLock;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::Control;

/// A [`ParallelFor`](queens_core::ParallelFor) on the pool of the calling thread.
pub(crate) fn on_this_pool(tasks: usize, run: &(dyn Fn(usize) + Sync)) {
    (0..tasks).into_par_iter().with_max_len(1).for_each(run);
}

/// Most boards are solved in less time than it takes to start a thread.
pub(crate) struct LazyPool<'a> {
    control: &'a Control,
    /// `None` with one thread, or if no more will start. Results do not depend on that.
    pool: OnceLock<Option<ThreadPool>>,
}

impl<'a> LazyPool<'a> {
    pub(crate) fn new(control: &'a Control) -> Self {
        Self { control, pool: OnceLock::new() }
    }

    fn pool(&self, tasks: usize) -> Option<&ThreadPool> {
        let start = || self.control.pool::<Infallible>(u64::MAX).ok();
        (tasks > 1 && self.control.threads() > 1).then(|| self.pool.get_or_init(start).as_ref())?
    }

    /// A [`ParallelFor`](queens_core::ParallelFor).
    pub(crate) fn run(&self, tasks: usize, run: &(dyn Fn(usize) + Sync)) {
        match self.pool(tasks) {
            Some(pool) => pool.install(|| on_this_pool(tasks, run)),
            None => (0..tasks).for_each(run),
        }
    }

    /// Works on each of `items`, and does `meanwhile` on this thread.
    pub(crate) fn for_each_while<T: Send, R>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) + Sync,
        meanwhile: impl FnOnce() -> R,
    ) -> R {
        let Some(pool) = self.pool(items.len()) else {
            items.iter_mut().for_each(work);
            return meanwhile();
        };
        pool.in_place_scope(|scope| {
            scope.spawn(|_| items.par_iter_mut().with_max_len(1).for_each(&work));
            meanwhile()
        })
    }
}
