//! The binary's allocator: mimalloc, unless addresses are scarce.
//!
//! mimalloc reserves addresses ahead, in pieces of 128 MB or more. Under a tight `ulimit -v` that
//! starves allocations which would have fitted, and makes the room that is left hard to foresee.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::LazyLock;

use mimalloc::MiMalloc;

pub(crate) struct Allocator;

/// Decided at the first allocation, and without making one.
static IS_TIGHT: LazyLock<bool> = LazyLock::new(is_tight);

#[cfg(unix)]
fn is_tight() -> bool {
    const AMPLE: u64 = 8 << 30;
    let limits = [rlimit::Resource::AS, rlimit::Resource::DATA];
    limits.into_iter().any(|resource| resource.get_soft().is_ok_and(|limit| limit < AMPLE))
}

#[cfg(not(unix))]
fn is_tight() -> bool {
    false
}

#[inline(always)]
fn chosen() -> &'static dyn GlobalAlloc {
    if *IS_TIGHT { &System } else { &MiMalloc }
}

// SAFETY: the choice never changes, so every block goes unaltered to one and the same allocator.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe { chosen().alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe { chosen().alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        unsafe { chosen().realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { chosen().dealloc(block, layout) }
    }
}
