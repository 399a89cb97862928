//! What `auto` stood for in a stored count. Another version may choose otherwise, and the run's
//! grid must still follow from its settings.

use std::collections::BTreeMap;

use itertools::Itertools;
use queens_core::CountMethod::{self, Auto, Exact, Smc};
use serde_json::Value;

use super::manifest::{Manifest, Settings};

/// By size.
pub(crate) type Choices = BTreeMap<usize, CountMethod>;

impl Manifest {
    /// Read off the grid. A size that asks for both methods by name needs no choice.
    pub(crate) fn choices(&self) -> Choices {
        let asked = self.requests().iter().flat_map(asked_for).into_group_map();
        let stored = self.grid.iter().map(|label| (&label["n"], &label["method"]));
        let stored = stored.filter_map(|(n, method)| size_and_method(n, method)).into_group_map();
        let choice = |(n, asked): (usize, Vec<CountMethod>)| {
            let stored = stored.get(&n).filter(|_| asked.contains(&Auto))?;
            let is_first = asked[0] == Auto || stored.len() == 1;
            Some((n, *stored.iter().find(|method| is_first || !asked.contains(method))?))
        };
        asked.into_iter().filter_map(choice).collect()
    }
}

fn asked_for(request: &Settings) -> Vec<(usize, CountMethod)> {
    let list = |key| request.get(key).and_then(Value::as_array).cloned().unwrap_or_default();
    let mut methods = list("method");
    if methods.len() == 1 && is_calibrated(request) {
        methods.push(Auto.name().into());
    }
    let sizes = list("sizes");
    let pairs = sizes.iter().cartesian_product(&methods);
    pairs.filter_map(|(n, method)| size_and_method(n, method)).collect()
}

/// Whether a request adds `auto` to its one method, as the count to compare with.
pub(crate) fn is_calibrated(request: &Settings) -> bool {
    request.get("calibrate") == Some(&Value::Bool(true))
}

/// Only for `auto` and the methods that it chooses from.
fn size_and_method(n: &Value, method: &Value) -> Option<(usize, CountMethod)> {
    let method = [Auto, Exact, Smc].into_iter().find(|it| *method == it.name())?;
    Some((n.as_u64()? as usize, method))
}
