//! The binary's allocator: a small arena, and then mimalloc, unless addresses are scarce.
//!
//! mimalloc starts by clearing huge pages, which is a third of the time of a short command.
//!
//! mimalloc reserves addresses ahead, in pieces of 128 MB or more. Under a tight `ulimit -v` that
//! starves allocations which would have fitted, and makes the room that is left hard to foresee.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mimalloc::MiMalloc;

pub(crate) struct Allocator;

const ARENA_BYTES: usize = 512 << 10;

/// Serves the first allocations. Its bytes are given out once, so they are still zero.
struct Arena {
    bytes: UnsafeCell<[u8; ARENA_BYTES]>,
    used: AtomicUsize,
}

// SAFETY: `used` hands each byte to one caller only.
unsafe impl Sync for Arena {}

static ARENA: Arena = Arena { bytes: UnsafeCell::new([0; ARENA_BYTES]), used: AtomicUsize::new(0) };

impl Arena {
    #[inline(always)]
    fn take(&self, layout: Layout) -> Option<*mut u8> {
        let base = self.bytes.get().cast::<u8>();
        let start =
            |used: usize| (base.addr() + used).next_multiple_of(layout.align()) - base.addr();
        let end = |used| start(used).checked_add(layout.size()).filter(|&end| end <= ARENA_BYTES);
        self.used.try_update(Relaxed, Relaxed, end).ok().map(|used| base.wrapping_add(start(used)))
    }

    #[inline(always)]
    fn holds(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.bytes.get().addr()) < ARENA_BYTES
    }
}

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

// SAFETY: the choice never changes, so every block that is not the arena's goes unaltered to one
// and the same allocator.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        ARENA.take(layout).unwrap_or_else(|| unsafe { chosen().alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        ARENA.take(layout).unwrap_or_else(|| unsafe { chosen().alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !ARENA.holds(block) {
            // SAFETY: as above.
            return unsafe { chosen().realloc(block, layout, size) };
        }
        // SAFETY: the caller promises that `size` makes a layout, and that `block` has the old one.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            }
            moved
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !ARENA.holds(block) {
            // SAFETY: the caller's promises are passed on.
            unsafe { chosen().dealloc(block, layout) }
        }
    }
}
