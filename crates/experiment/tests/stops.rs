//! Snapshots, histograms and binning analyses come out the same however often a chain is stopped.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use queens_core::{Method, Schedule, Setting, Shape};
use queens_driver::{Control, Store, Sweep, SweepOutcome};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Lets its one job take a single block, and then stops the run.
#[derive(Default)]
struct Stopping {
    interrupt: Arc<AtomicBool>,
    saved: Mutex<Vec<u8>>,
    outcome: Mutex<Option<SweepOutcome>>,
}

impl Store<SweepOutcome> for Stopping {
    type Error = Infallible;

    fn record(&self, outcome: SweepOutcome) -> Result<(), Infallible> {
        *self.outcome.lock().unwrap() = Some(outcome);
        Ok(())
    }

    fn save(&self, _: u64, state: &impl Serialize) -> Result<(), Infallible> {
        let mut saved = self.saved.lock().unwrap();
        saved.clear();
        ciborium::into_writer(state, &mut *saved).unwrap();
        Ok(())
    }

    fn restore<T: DeserializeOwned>(&self, _: u64) -> Result<Option<T>, Infallible> {
        self.interrupt.store(true, Relaxed);
        let saved = self.saved.lock().unwrap();
        Ok((!saved.is_empty()).then(|| ciborium::from_reader(&saved[..]).unwrap()))
    }
}

/// The search ends early, so it is also stopped while it is walked again.
#[test]
fn a_chain_that_is_stopped_after_every_block_ends_the_same() {
    for (method, measure) in
        [(Method::Metropolis, false), (Method::Metropolis, true), (Method::Tempering, true)]
    {
        let mut setting = Setting::new(Shape::Board, 110, method);
        (setting.measure, setting.snapshots, setting.max_steps) = (measure, 5, 30_000);
        (setting.schedule, setting.betas) = (Schedule::constant(8.0), "0.2".parse().unwrap());
        let (sweep, whole, store) =
            (Sweep::new(vec![setting], 1), Mutex::new(Vec::new()), Stopping::default());
        sweep.run(&Control::default(), &whole).unwrap();
        let whole = whole.into_inner().unwrap().remove(0);

        let mut stops = 0;
        while sweep
            .run(&Control::default().with_interrupt(store.interrupt.clone()), &store)
            .unwrap()
            .is_some()
        {
            store.interrupt.store(false, Relaxed);
            stops += 1;
        }
        let stopped = store.outcome.into_inner().unwrap().unwrap();
        assert!(measure || stops > whole.steps / 1024 + 1, "{stops}");
        assert_eq!((whole.snapshots.len(), whole.samples.is_empty()), (5, !measure));
        assert_eq!((stopped.snapshots, stopped.samples), (whole.snapshots, whole.samples));
    }
}
