//! Deciding before the start how much work fits in memory, since a failed allocation aborts.

mod cgroup;

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use sysinfo::System;

use crate::error::{Error, Result};

/// Less than this is not worth the time that it takes to ask the system.
const ALWAYS_FITS: u64 = 16 << 20;
/// For rows on their way to the disk, and for the allocator's own waste.
const RESERVE: u64 = 32 << 20;
/// What a thread's stack and heap take of the address space, most of it never touched.
const THREAD_ADDRESSES: u64 = 8 << 20;

/// The bytes that this process can still take.
#[derive(Clone, Copy, Debug)]
struct Available {
    /// Within the machine's free memory and every control group's limit.
    memory: u64,
    /// Within `ulimit -v` and `ulimit -d`.
    addresses: u64,
}

/// How many of `jobs` can be held at once, each with a thread while there are any left.
/// `jobs` gives the bytes of each, largest first.
///
/// # Errors
/// When not even the first fits.
pub(crate) fn jobs_at_once(jobs: &[u64], threads: usize) -> Result<NonZeroUsize> {
    let addresses = address_room().inspect(|_| share_one_heap());
    let is_small = jobs.iter().fold(0, |sum: u64, &job| sum.saturating_add(job)) <= ALWAYS_FITS;
    let memory = if is_small { None } else { memory_room() };
    let [memory, addresses] = [memory, addresses].map(|room| room.unwrap_or(u64::MAX));
    Available { memory, addresses }.holds(jobs, threads)
}

/// As [`jobs_at_once`], for one job to a thread, with a warning if some threads must stay idle.
pub(crate) fn threads_for(jobs: &[u64], warn: &dyn Fn(&str)) -> Result<NonZeroUsize> {
    let fitting = jobs_at_once(jobs, jobs.len())?;
    if fitting.get() < jobs.len() {
        warn(&format!("memory is short, so only {fitting} of {} threads will run", jobs.len()));
    }
    Ok(fitting)
}

impl Available {
    fn holds(self, jobs: &[u64], threads: usize) -> Result<NonZeroUsize> {
        let (mut held, mut bytes) = (0, RESERVE);
        for &job in jobs {
            bytes = bytes.saturating_add(job);
            let for_threads = THREAD_ADDRESSES * threads.min(held + 1) as u64;
            let room = self.memory.min(self.addresses.saturating_sub(for_threads));
            if bytes > room {
                return NonZeroUsize::new(held).ok_or_else(|| {
                    Error::Memory(format!(
                        "one job needs about {:.2} GB of memory, but only {:.2} GB is available; \
                         choose a smaller size, or allow the process more",
                        bytes as f64 / 1e9,
                        room as f64 / 1e9
                    ))
                });
            }
            held += 1;
        }
        Ok(NonZeroUsize::new(held).unwrap_or(NonZeroUsize::MIN))
    }
}

fn memory_room() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    machine.into_iter().chain(cgroup::room(Path::new("/proc/self"))).min()
}

#[cfg(unix)]
fn address_room() -> Option<u64> {
    let left = |(resource, key): (rlimit::Resource, &str)| {
        let limit = resource.get_soft().ok().filter(|&limit| limit != rlimit::INFINITY)?;
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        Some(limit.saturating_sub(1024 * cgroup::number_after(key, &status).unwrap_or(0)))
    };
    let limits = [(rlimit::Resource::AS, "VmSize:"), (rlimit::Resource::DATA, "VmData:")];
    limits.into_iter().filter_map(left).min()
}

#[cfg(not(unix))]
fn address_room() -> Option<u64> {
    None
}

/// glibc would reserve 64 MB of addresses for each thread, for as long as any were left.
#[allow(unsafe_code)]
fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes two plain numbers, and holds the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GB: u64 = 1 << 30;

    #[test]
    fn as_many_jobs_run_as_fit_beside_the_largest() {
        let room = Available { memory: 4 * GB + RESERVE, addresses: u64::MAX };
        let held = |jobs: &[u64]| room.holds(jobs, 4).ok().map(NonZeroUsize::get);
        assert_eq!(held(&[GB; 4]), Some(4));
        assert_eq!(held(&[2 * GB, GB, GB, 1]), Some(3));
        assert_eq!(held(&[3 * GB; 4]), Some(1));
        assert_eq!(held(&[5 * GB, 1]), None);
        assert_eq!(held(&[u64::MAX]), None);
    }

    #[test]
    fn threads_take_addresses_even_for_small_jobs() {
        let room = Available { memory: u64::MAX, addresses: RESERVE + 3 * THREAD_ADDRESSES + 100 };
        assert_eq!(room.holds(&[1; 64], 64).unwrap().get(), 3);
        assert_eq!(room.holds(&[1; 64], 2).unwrap().get(), 64);
    }
}
