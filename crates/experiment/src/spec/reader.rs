//! Reading a request: each value is parsed, ticked off and written down in its standard spelling.

use std::collections::BTreeSet;
use std::fmt::Display;

use itertools::Itertools;
use queens_core::{CountMethod, Parameter};
use serde_json::Value;

use super::request::SIZES;
use super::values::{self, Parsed};
use super::{Command, Request, Settings};
use crate::error::{Result, usage};

pub(super) struct Reader<'a> {
    request: &'a Request,
    read: BTreeSet<&'static str>,
    /// The values that decide the results, defaults included.
    settings: Settings,
}

impl<'a> Reader<'a> {
    pub(super) fn new(request: &'a Request) -> Self {
        Self { request, read: BTreeSet::new(), settings: Settings::new() }
    }

    pub(super) fn command(&self) -> Command {
        self.request.command
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.request.values.contains_key(key)
    }

    /// Every value given for `key`. Nothing is written down.
    pub(super) fn all<T>(
        &mut self,
        key: &'static str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Vec<T>> {
        self.read.insert(key);
        let texts = self.request.values.get(key).into_iter().flatten();
        let flag = if key == SIZES { "size".to_owned() } else { format!("‹{key}›") };
        texts.map(|text| parse(text).map_err(|error| usage!("{flag}: {error}"))).collect()
    }

    /// The one value of `key`, if it is given. Nothing is written down.
    pub(super) fn given<T>(
        &mut self,
        key: &'static str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Option<T>> {
        let mut values = self.all(key, parse)?;
        match values.len() {
            0 | 1 => Ok(values.pop()),
            times => {
                Err(usage!("‹{key}› is given {times} times, but {} takes it once", self.command()))
            }
        }
    }

    /// A setting with one value.
    pub(super) fn one<T: Display>(
        &mut self,
        key: &'static str,
        default: T,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<T> {
        let value = self.given(key, parse)?.unwrap_or(default);
        self.write_down(key, typed(&value));
        Ok(value)
    }

    /// A setting that a run may repeat. Repeats of one value are dropped.
    pub(super) fn list<T: Display + PartialEq>(
        &mut self,
        key: &'static str,
        default: T,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Vec<T>> {
        let given = match self.command() {
            Command::Solve => Vec::from_iter(self.given(key, parse)?),
            _ => self.all(key, parse)?,
        };
        let mut values = Vec::new();
        for value in if given.is_empty() { vec![default] } else { given } {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        self.write_down(key, values.iter().map(typed).collect());
        Ok(values)
    }

    /// The sizes, ascending.
    pub(super) fn sizes(&mut self) -> Result<Vec<usize>> {
        let sizes: BTreeSet<u64> = self.all(SIZES, values::sizes)?.into_iter().flatten().collect();
        if sizes.is_empty() {
            return Err(usage!(
                "no size is given; set `sizes`, as in 1000, 8,12,100 or 100..1000:100"
            ));
        }
        self.write_down(SIZES, sizes.iter().copied().collect());
        Ok(sizes.into_iter().map(|n| usize::try_from(n).unwrap_or(usize::MAX)).collect())
    }

    pub(super) fn write_down(&mut self, key: &str, value: Value) {
        self.settings.insert(key.to_owned(), value);
    }

    /// Refuses any flag that nothing has read. `chosen` names what it failed to apply to.
    pub(super) fn finish(self, chosen: &str) -> Result<Settings> {
        match self.request.values.keys().find(|key| !self.read.contains(*key)) {
            None => Ok(self.settings),
            Some(key) => {
                Err(usage!("‹{key}› does not apply to {chosen}; {}", where_it_applies(key)))
            }
        }
    }
}

fn where_it_applies(key: &str) -> String {
    use Parameter::{BetaMax, Delta, Force, LadderSteps, Population, Restart, Samples};

    let of_counts = [Population, LadderSteps, Delta, Samples, BetaMax, Restart, Force];
    let wanted = if key == "calibrate" { BetaMax.name() } else { key };
    if let Some(parameter) = of_counts.into_iter().find(|parameter| parameter.name() == wanted) {
        let methods = CountMethod::all().iter().filter(|&&method| method != CountMethod::Auto);
        let users = methods.filter(|method| method.uses(parameter));
        return format!("it needs {}", users.map(|it| format!("‹method={it}›")).join(" or "));
    }
    let hint = match key {
        "schedule" => "it needs ‹method=metropolis›",
        "accept" => "it needs ‹method=metropolis› or tempering",
        "space" | "shuffle" | "torus" => "it is for a cube with ‹method=metropolis› or tempering",
        "start" => "it is for a cube that does not start from a file",
        "pin" | "pins" => "only a board can have pins",
        "base" => "it needs ‹pin›, ‹pins› or ‹from›",
        _ => "leave it out",
    };
    hint.to_owned()
}

/// Numbers and switches go into JSON as such, and the rest as text.
pub(super) fn typed(value: &impl Display) -> Value {
    let text = value.to_string();
    serde_json::from_str(&text).unwrap_or(Value::String(text))
}
