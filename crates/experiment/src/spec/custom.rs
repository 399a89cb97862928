//! The settings of a sweep of a user's own problem, as its manifest holds them. They are enough to
//! read the folder without the user's program.

use itertools::Itertools;
use queens_driver::Tracing;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::searches::MAX_JOBS;
use crate::error::{Result, usage};
use crate::folder::Settings;
use crate::options::Kind;
use crate::tables::{Declared, Schemas};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CustomPlan {
    pub(crate) problem: String,
    /// The fields of each task.
    pub(crate) tasks: Vec<Map<String, Value>>,
    pub(crate) chains: u64,
    pub(crate) seed: u64,
    pub(crate) tracing: Tracing,
    pub(crate) columns: Schemas,
}

impl CustomPlan {
    /// `None` if these are the settings of queens.
    pub(crate) fn stored(settings: &Settings) -> Result<Option<Self>> {
        let read =
            || serde_json::from_value::<Self>(json!(settings)).map_err(|why| usage!("{why}"));
        let plan = settings.contains_key("tasks").then(read).transpose()?;
        plan.map(|plan| plan.check().map(|()| plan)).transpose()
    }

    fn check(&self) -> Result<()> {
        let (tasks, most) = (self.tasks.len() as u64, i64::MAX);
        if !(1..=MAX_JOBS).contains(&self.chains.saturating_mul(tasks)) {
            return Err(usage!(
                "{tasks} tasks of {} chains are not from 1 to {MAX_JOBS} jobs",
                self.chains
            ));
        }
        if self.seed > most as u64 {
            return Err(usage!("the seed must be at most {most}, not {}", self.seed));
        }
        if let Some(n) =
            self.tasks.iter().filter_map(|fields| fields.get("n")).find(|n| !n.is_u64())
        {
            return Err(usage!(
                "a task's field `n` is its size, so it must be a whole number, not {n}"
            ));
        }
        if let Some(twice) = self.tasks.iter().duplicates().next() {
            return Err(usage!(
                "two tasks are both {}; give them a field that differs",
                json!(twice)
            ));
        }
        self.columns.check()
    }

    /// The fields of a task, and its budget. A field that is a list or a record becomes its JSON.
    pub(crate) fn fields_of(task: &impl Serialize, max_steps: u64) -> Result<Map<String, Value>> {
        let mut fields = match serde_json::to_value(task)
            .map_err(|why| usage!("a task cannot be stored: {why}"))?
        {
            Value::Object(fields) => fields,
            Value::Null => Map::new(),
            other => return Err(usage!("a task must be a struct with named fields, not {other}")),
        };
        for value in fields.values_mut().filter(|value| value.is_array() || value.is_object()) {
            *value = value.to_string().into();
        }
        fields.insert("max_steps".to_owned(), max_steps.into());
        Ok(fields)
    }

    /// The column of each field but `n`, by the values that the tasks give it.
    pub(crate) fn columns_of(tasks: &[Map<String, Value>]) -> Result<Declared> {
        let column = |name: &String| {
            let kinds = tasks.iter().filter_map(|fields| match fields.get(name)? {
                Value::Null => None,
                Value::Bool(_) => Some(Kind::FlagOrNull),
                Value::Number(number) if number.is_i64() => Some(Kind::IntegerOrNull),
                Value::Number(_) => Some(Kind::Real),
                _ => Some(Kind::Text),
            });
            match kinds.dedup().at_most_one() {
                Ok(kind) => Ok((name.clone(), kind.unwrap_or(Kind::Text))),
                Err(_) => Err(usage!("the field `{name}` has values of different types")),
            }
        };
        tasks.iter().flat_map(Map::keys).filter(|&name| name != "n").unique().map(column).collect()
    }
}
