//! The form in which a chain is saved. Saved chains must go on, so these names never change.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Chain;
use crate::acceptance::Accept;
use crate::problem::Problem;
use crate::record::Record;
use crate::schedule::Thermostat;
use crate::segment::Walked;
use crate::stream::Stream;

#[derive(Serialize, Deserialize)]
struct Stored<P, State> {
    walker: P,
    stream: Stream,
    rule: Accept,
    thermostat: Thermostat,
    walked: Walked,
    beta: f64,
    best: Record<State>,
    #[serde(default)]
    target: u64,
}

impl<P: Problem<State: Serialize> + Serialize> Serialize for Chain<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { problem, stream, rule, thermostat, walked, beta, best, target, thresholds: _ } =
            self.clone();
        Stored { walker: problem, stream, rule, thermostat, walked, beta, best, target }
            .serialize(serializer)
    }
}

impl<'de, P: Problem<State: Deserialize<'de>> + Deserialize<'de>> Deserialize<'de> for Chain<P> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { walker, stream, rule, thermostat, walked, beta, best, target } =
            Stored::deserialize(deserializer)?;
        Ok(Self {
            problem: walker,
            stream,
            rule,
            thermostat,
            walked,
            beta,
            best,
            target,
            thresholds: None,
        })
    }
}
