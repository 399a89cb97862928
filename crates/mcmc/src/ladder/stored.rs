//! The form in which a ladder is saved. Saved ladders must go on, so these names never change.

use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::binning::Binning;
use super::layout::Layout;
use super::tally::Tally;
use super::trips::Travels;
use super::{Ladder, Purpose, best_of};
use crate::problem::Problem;
use crate::record::Record;
use crate::segment::Walked;
use crate::stream::Stream;

#[derive(Serialize, Deserialize)]
struct Stored<P, State> {
    layout: Arc<Layout>,
    walkers: Vec<P>,
    tallies: [Vec<Tally>; 2],
    #[serde(default)]
    binnings: Vec<Binning>,
    #[serde(default)]
    travels: Travels,
    purpose: StoredPurpose<State>,
    #[serde(default)]
    target: u64,
    round: u64,
    rung: usize,
    rung_steps: u64,
    walked: Walked,
    stream: Stream,
}

#[derive(Serialize, Deserialize)]
enum StoredPurpose<State> {
    Search { best: Record<State> },
    Count { burn_in: u64, epoch: u64, best: Option<Record<State>> },
}

impl<P: Problem<State: Serialize> + Serialize> Serialize for Ladder<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            layout,
            states,
            tallies,
            binnings,
            travels,
            purpose,
            best,
            target,
            round,
            rung,
            rung_steps,
            walked,
            stream,
        } = self.clone();
        let purpose = match purpose {
            Purpose::Search => StoredPurpose::Search { best },
            Purpose::Measure { burn_in, epoch } => {
                StoredPurpose::Count { burn_in, epoch, best: Some(best) }
            }
        };
        Stored {
            layout,
            walkers: states,
            tallies,
            binnings,
            travels,
            purpose,
            target,
            round,
            rung,
            rung_steps,
            walked,
            stream,
        }
        .serialize(serializer)
    }
}

impl<'de, P: Problem<State: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de> for Ladder<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored {
            layout,
            walkers,
            tallies,
            binnings,
            travels,
            purpose,
            target,
            round,
            rung,
            rung_steps,
            walked,
            stream,
        } = Stored::deserialize(deserializer)?;
        let lengths = [layout.rungs.len(), tallies[0].len(), tallies[1].len()];
        if lengths != [walkers.len(); 3] || rung >= walkers.len() {
            return Err(D::Error::custom("not a ladder"));
        }
        let (purpose, best) = match purpose {
            StoredPurpose::Search { best } => (Purpose::Search, best),
            StoredPurpose::Count { burn_in, epoch, best } => {
                (Purpose::Measure { burn_in, epoch }, best.unwrap_or_else(|| best_of(&walkers)))
            }
        };
        // A ladder that was saved without a binning analysis begins one here.
        let is_binned = binnings.len() == walkers.len();
        let binnings = if is_binned { binnings } else { purpose.binnings(walkers.len()) };
        let (travels, states) = (travels.of_rungs(walkers.len()), walkers);
        Ok(Self {
            layout,
            states,
            tallies,
            binnings,
            travels,
            purpose,
            best,
            target,
            round,
            rung,
            rung_steps,
            walked,
            stream,
        })
    }
}
