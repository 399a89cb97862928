//! Reading a request: each value is parsed, ticked off and written down in its standard spelling.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::hash::Hash;

use itertools::Itertools;
use queens_core::{CountMethod, Method, Setting, Shape};
use serde_json::Value;

use super::marks::NOTE;
use super::request::SIZES;
use super::{Command, Request, Settings};
use crate::error::{Result, usage};
use crate::options::values::{self, Parsed, typed};
use crate::options::{OF_COUNTS, OF_SEARCHES};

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

    pub(super) fn request(&self) -> &Request {
        self.request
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
            self.warn(format_args!("‹{key}› has no effect{why}"));
        }
    }

    pub(super) fn warn(&mut self, message: impl Display) {
        self.warnings.push(message.to_string());
    }

    /// Says what was read. It reaches the user as a warning does.
    pub(super) fn note(&mut self, message: impl Display) {
        self.warn(format_args!("{NOTE}{message}"));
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

    /// The distinct values of a setting that a run may repeat.
    pub(super) fn list<T: Display + Clone + Eq + Hash>(
        &mut self,
        key: &'static str,
        default: T,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<Vec<T>> {
        let mut values = self.repeats(key, parse)?.into_iter().unique().collect_vec();
        if values.is_empty() {
            values.push(default);
        }
        self.write_down(key, values.iter().map(typed).collect());
        Ok(values)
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

    pub(super) fn first_unread(&self) -> Option<&'static str> {
        self.request.values.keys().copied().find(|key| !self.read.contains(key))
    }

    /// Refuses any flag that nothing has read. `chosen` names what it failed to apply to.
    /// Returns the settings and the warnings.
    pub(super) fn finish(mut self, chosen: &str) -> Result<(Settings, Vec<String>)> {
        // Whoever gives every setting of a run has copied them from one, defaults and all.
        let is_run = matches!(self.command(), Command::Count | Command::Sweep);
        if is_run && self.settings.keys().all(|key| self.has(key)) {
            let is_about = |text: &str, key| text.starts_with(&format!("‹{key}› has no effect"));
            self.warnings.retain(|text| !self.settings.keys().any(|key| is_about(text, key)));
        }
        match self.first_unread() {
            None => Ok((self.settings, self.warnings)),
            Some(key) => {
                Err(usage!("‹{key}› does not apply to {chosen}; {}", where_it_applies(key)))
            }
        }
    }
}

fn where_it_applies(key: &str) -> String {
    let either = |methods: Vec<&str>| {
        format!(
            "‹method={}›{}",
            methods[0],
            methods[1..].iter().map(|it| format!(" or {it}")).join("")
        )
    };
    if key == "betas" {
        return "it needs ‹method=tempering› with ‹measure›".to_owned();
    }
    let wanted = if key == "calibrate" { "beta-max" } else { key };
    if let Some(parameter) =
        OF_COUNTS.iter().find(|it| it.key == wanted).and_then(|it| it.parameter)
    {
        let users =
            CountMethod::all().iter().filter(|&&it| it != CountMethod::Auto && it.uses(parameter));
        return format!("it needs {}", either(users.map(|method| method.name()).collect()));
    }
    if let Some(option) = OF_SEARCHES.iter().find(|option| option.key == key && key != "start") {
        let users = |shape| {
            let users =
                Method::all().iter().filter(|&&it| option.applies_to(&Setting::new(shape, 1, it)));
            users.map(|method| method.name()).collect_vec()
        };
        return match users(Shape::Board) {
            on_board if on_board.is_empty() => {
                format!("it is for a cube with {}", either(users(Shape::Cube)))
            }
            on_board => format!("it needs {}", either(on_board)),
        };
    }
    let hint = match key {
        "start" => {
            "it is for a cube or ‹method=min-conflicts›, or for auto with ‹wrap›, and cannot go with ‹from›"
        }
        "base" => "it needs ‹pin›, ‹pins›, ‹block›, ‹blocked›, ‹instance›, ‹prices› or ‹from›",
        _ => "leave it out",
    };
    hint.to_owned()
}
