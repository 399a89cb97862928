//! Refusing work that cannot fit in memory, before it starts.

use sysinfo::System;

use crate::exit::{Failure, Result};

/// Less than this is not worth the time that it takes to ask the system.
const ALWAYS_FITS: u64 = 64 << 20;

pub(crate) fn ensure_fits(bytes: u64) -> Result<()> {
    match (bytes > ALWAYS_FITS).then(available).flatten() {
        Some(available) if bytes > available => Err(Failure::System(format!(
            "this needs about {:.1} GB of memory, but only {:.1} GB is available; \
             choose a smaller size or fewer --chains",
            bytes as f64 / 1e9,
            available as f64 / 1e9
        ))),
        _ => Ok(()),
    }
}

/// The least of the machine's free memory, the container's limit and the process's own.
fn available() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    #[cfg(unix)]
    let process = rlimit::Resource::AS.get_soft().ok();
    #[cfg(not(unix))]
    let process = None;
    [machine, container, process].into_iter().flatten().min()
}
