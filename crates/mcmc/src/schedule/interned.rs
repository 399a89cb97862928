//! Where the rows of `table` schedules are kept. A schedule is `Copy`, so it cannot own them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use xxhash_rust::xxh3::xxh3_128;

/// A step, and β there.
pub(crate) type Knot = (u64, f64);

/// The hash of a table's rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Interned([u8; 16]);

/// Each distinct table, and how often it was parsed and not yet released.
type Registry = BTreeMap<Interned, (Arc<[Knot]>, u64)>;

fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> = Mutex::new(Registry::new());
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

thread_local! {
    /// The lease that [`TableLease::of`] is gathering on this thread.
    static GATHERING: RefCell<Option<TableLease>> = const { RefCell::new(None) };
}

impl Interned {
    pub(super) fn new(knots: Vec<Knot>) -> Self {
        let words = knots.iter().flat_map(|&(step, beta)| [step, beta.to_bits()]);
        let table =
            Self(xxh3_128(&words.flat_map(u64::to_le_bytes).collect::<Vec<_>>()).to_le_bytes());
        registry().entry(table).or_insert_with(|| (knots.into(), 0)).1 += 1;
        GATHERING.with_borrow_mut(|lease| lease.as_mut().map(|lease| lease.0.push(table)));
        table
    }

    pub(super) fn knots(self) -> Arc<[Knot]> {
        let knots = registry().get(&self).map(|entry| entry.0.clone());
        knots.expect("a `table` schedule was used after its `TableLease` was dropped")
    }
}

/// Frees the rows of some `table` schedules when it is dropped.
///
/// Without one, each distinct table is kept for the life of the process, since a copy of its
/// schedule might be anywhere. A server, or any program that parses tables without end, takes a
/// lease for each piece of work. A [`Chain`](crate::Chain) needs none once it is made.
#[derive(Debug, Default)]
pub struct TableLease(Vec<Interned>);

impl TableLease {
    /// Runs `work`, and returns its result with the lease on the tables that it parsed on this
    /// thread. Those schedules panic if they are used after the lease is dropped.
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Self) {
        /// Restores the outer lease, even after a panic.
        struct Outer(Option<TableLease>);
        impl Drop for Outer {
            fn drop(&mut self) {
                GATHERING.set(self.0.take());
            }
        }
        let _outer = Outer(GATHERING.replace(Some(Self::default())));
        (work(), GATHERING.take().unwrap_or_default())
    }
}

impl Drop for TableLease {
    fn drop(&mut self) {
        for table in &self.0 {
            let mut registry = registry();
            registry.entry(*table).and_modify(|entry| entry.1 -= 1);
            registry.extract_if(table..=table, |_, entry| entry.1 == 0).for_each(drop);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_freed_with_its_last_lease_and_never_without_one() {
        let is_kept = |table| registry().contains_key(&table);
        let leased = |step| TableLease::of(|| Interned::new(vec![(step, 0.125)]));
        let ((table, first), (_, second)) = (leased(1), leased(1));
        drop(first);
        assert_eq!(*table.knots(), [(1, 0.125)]);
        drop(second);
        assert!(!is_kept(table));

        let unleased = Interned::new(vec![(2, 0.125)]);
        drop(leased(2));
        assert!(is_kept(unleased));
    }
}
