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
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(request: &'a Request) -> Self {
        Self { request, read: BTreeSet::new(), settings: Settings::new(), warnings: Vec::new() }
    }

    pub(super) fn command(&self) -> Command {
        self.request.command
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.request.values.contains_key(key)
    }

    /// Warns that `key` has no effect, if the user gave it. `why` completes the sentence.
    pub(super) fn has_no_effect(&mut self, key: &str, why: impl Display) {
        let texts = self.request.values.get(key).filter(|_| !self.request.stored.contains(key));
        let is_switch = self.command().flags().any(|flag| flag.key == key && flag.value.is_none());
        let is_off = |text: &String| is_switch && values::switch(text) == Ok(false);
        if texts.is_some_and(|texts| !texts.iter().all(is_off)) {
            self.warnings.push(format!("‹{key}› has no effect{why}"));
        }
    }

    /// To be called before reading a file that `key` names.
    pub(super) fn check_may_read(&self, key: &str) -> Result<()> {
        match self.request.may_read_files {
            true => Ok(()),
            false => Err(usage!("‹{key}› cannot name a file here")),
        }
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

    /// A setting that a run may repeat.
    pub(super) fn list<T: Display + PartialEq>(
        &mut self,
        key: &'static str,
        default: T,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Vec<T>> {
        let given = self.repeats(key, parse)?;
        Ok(self.write_down_list(key, default, given))
    }

    /// Every value of a setting that a run may repeat, and `solve` may not.
    pub(super) fn repeats<T>(
        &mut self,
        key: &'static str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Vec<T>> {
        match self.command() {
            Command::Solve => self.given(key, parse).map(Vec::from_iter),
            _ => self.all(key, parse),
        }
    }

    /// The distinct values of those `given`, or else the default.
    pub(super) fn write_down_list<T: Display + PartialEq>(
        &mut self,
        key: &str,
        default: T,
        given: Vec<T>,
    ) -> Vec<T> {
        let mut values = Vec::new();
        for value in if given.is_empty() { vec![default] } else { given } {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        self.write_down(key, values.iter().map(typed).collect());
        values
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

    /// Takes a repeatable setting off the record, if this is its only value.
    pub(super) fn forget_if(&mut self, key: &str, value: impl Display) {
        if self.settings.get(key) == Some(&Value::Array(vec![typed(&value)])) {
            self.settings.shift_remove(key);
        }
    }

    pub(super) fn first_unread(&self) -> Option<&'static str> {
        self.request.values.keys().copied().find(|key| !self.read.contains(key))
    }

    /// Refuses any flag that nothing has read. `chosen` names what it failed to apply to.
    /// Returns the settings and the warnings.
    pub(super) fn finish(self, chosen: &str) -> Result<(Settings, Vec<String>)> {
        match self.first_unread() {
            None => Ok((self.settings, self.warnings)),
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
        "start" => "it is for a cube or ‹method=min-conflicts›, and cannot go with ‹from›",
        "measure" => "it needs ‹method=tempering›",
        "pin" | "pins" => "only a board can have pins",
        "block" | "blocked" => "only a board can have blocked cells",
        "base" => "it needs ‹pin›, ‹pins›, ‹block›, ‹blocked›, ‹instance› or ‹from›",
        _ => "leave it out",
    };
    hint.to_owned()
}

/// Numbers and switches go into JSON as such, and the rest as text.
pub(super) fn typed(value: &impl Display) -> Value {
    let text = value.to_string();
    serde_json::from_str(&text).unwrap_or(Value::String(text))
}
