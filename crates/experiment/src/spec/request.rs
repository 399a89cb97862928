//! Settings as text, before they are checked.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use queens_board_file::BoardArray;
use queens_core::Queens;
use serde_json::Value;

use super::Command;
use crate::error::{Result, usage};
use crate::folder::Choices;
use crate::options::values::spell_all;

/// The key of the sizes, which on a command line are the argument without a flag.
pub(super) const SIZES: &str = "sizes";
/// The key under which a manifest keeps the cells of a `from` file.
pub(super) const FROM_CELLS: &str = "from-cells";
/// The key under which it keeps all the blocked cells.
pub(super) const BLOCKED_CELLS: &str = "blocked-cells";
/// The key under which it keeps the prices.
pub(crate) const CELL_PRICES: &str = "cell-prices";

/// What was asked for, whether by flags, a file or a form. [`Request::experiment`] and
/// [`Request::solve`] check it.
///
/// ```
/// use queens_experiment::{Command, Request};
///
/// let mut request = Request::new(Command::Sweep);
/// request.add("sizes", "100,1000")?;
/// request.add("schedule", "constant:7")?;
/// request.add("schedule", "log")?;
/// assert_eq!(request.experiment()?.describe().len(), 4);
/// # Ok::<(), queens_experiment::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) command: Command,
    pub(super) values: BTreeMap<&'static str, Vec<String>>,
    /// Cells and boards that were given as numbers. Each one's key is in `values` too.
    pub(super) arrays: Vec<(&'static str, Arc<[BoardArray]>)>,
    /// The keys whose values come from a manifest, and so may be defaults that nobody asked for.
    pub(super) stored: BTreeSet<&'static str>,
    pub(super) may_read_files: bool,
    /// What `auto` has stood for in the folder.
    pub(crate) choices: Choices,
}

impl Request {
    /// A request with nothing set.
    pub fn new(command: Command) -> Self {
        let (values, arrays, stored, choices) = Default::default();
        Self { command, values, arrays, stored, may_read_files: true, choices }
    }

    /// The command that is asked for.
    pub fn command(&self) -> Command {
        self.command
    }

    /// Adds one value for `sizes` or for one of [`Command::flags`].
    ///
    /// # Errors
    /// When the command has no such key. The message suggests the nearest one.
    pub fn add(&mut self, key: &str, value: impl Into<String>) -> Result<()> {
        let key = self.known_key(key)?;
        self.values.entry(key).or_default().push(value.into());
        Ok(())
    }

    /// Adds cells for `pin` or `block`, the board for `from`, or `prices`, without spelling them as text.
    ///
    /// # Errors
    /// When the command has no such key.
    #[doc(hidden)]
    pub fn add_arrays(&mut self, key: &str, arrays: Arc<[BoardArray]>) -> Result<()> {
        let key = self.known_key(key)?;
        self.values.entry(key).or_default();
        self.arrays.push((key, arrays));
        Ok(())
    }

    /// Forgets the values of a key.
    pub fn clear(&mut self, key: &str) {
        self.values.remove(key);
        self.arrays.retain(|given| given.0 != key);
        self.stored.remove(key);
    }

    /// Whether a key has any value.
    pub fn has(&self, key: &str) -> bool {
        self.values.contains_key(key)
    }

    /// Forgets the values of `key`, and of any key that cannot go with it, before new ones are added.
    pub fn make_room_for(&mut self, key: &str) {
        const GOALS: [&str; 2] = ["error", "replicas"];
        match GOALS.contains(&key) {
            true => GOALS.into_iter().for_each(|goal| self.clear(goal)),
            false => self.clear(key),
        }
        if key == "prices" {
            self.clear(CELL_PRICES);
        }
    }

    /// Gives the board or cube to start from, in place of a file for `from`.
    pub fn start_from(&mut self, queens: &Queens) {
        self.clear("from");
        self.values.insert(FROM_CELLS, vec![spell_all(queens)]);
    }

    /// Makes the check refuse any setting that would read a file, as a `table:` schedule does. That
    /// is for requests that come from other people, such as those of a web form.
    pub fn forbid_files(&mut self) {
        self.may_read_files = false;
    }

    fn known_key(&self, key: &str) -> Result<&'static str> {
        let wanted = key.trim().to_ascii_lowercase().replace('_', "-");
        let keys = || self.command.flags().map(|flag| flag.key).chain([SIZES]);
        // What a manifest keeps can be given again.
        let kept = [FROM_CELLS, BLOCKED_CELLS, CELL_PRICES];
        if let Some(key) = keys().chain(kept).find(|&known| known == wanted) {
            return Ok(key);
        }
        let has_it = |other: &Command| other.flags().any(|flag| flag.key == wanted);
        if let Some(other) = [Command::Count, Command::Sweep, Command::Solve, Command::Sample]
            .into_iter()
            .find(has_it)
        {
            return Err(usage!("`{key}` is a setting of {other}, not of {}", self.command));
        }
        let likeness = |known: &&str| (1e6 * strsim::jaro_winkler(known, &wanted)) as u64;
        let nearest =
            if wanted == "n" { SIZES } else { keys().max_by_key(likeness).unwrap_or(SIZES) };
        Err(usage!("unknown key `{key}`; did you mean `{nearest}`?"))
    }

    /// Adds a value from a file: a scalar or a list of them. A cell may be a list of two numbers.
    pub(crate) fn add_value(&mut self, key: &str, value: &Value) -> Result<()> {
        let known = self.known_key(key)?;
        let is_cell = ["pin", "block"].contains(&known);
        let is_pair = |items: &[Value]| is_cell && items.iter().all(Value::is_number);
        match value {
            Value::String(text) => self.add(known, text),
            Value::Number(_) | Value::Bool(_) => self.add(known, value.to_string()),
            Value::Array(items) if items.is_empty() && is_cell => Ok(()),
            Value::Array(items) if items.is_empty() => Err(usage!("the list `{key}` is empty")),
            Value::Array(items) if is_pair(items) => self.add(known, value.to_string()),
            Value::Array(items) => items.iter().try_for_each(|item| self.add_value(key, item)),
            Value::Null => Err(usage!("`{key}` is not a finite number")),
            Value::Object(_) => Err(usage!("`{key}` must be a value or a list, not a table")),
        }
    }

    /// The request that a manifest's settings stand for.
    pub(crate) fn from_settings(
        command: Command,
        settings: &super::Settings,
        choices: &Choices,
    ) -> Result<Self> {
        let mut request = Self { choices: choices.clone(), ..Self::new(command) };
        for (key, value) in settings {
            request.add_value(key, value)?;
        }
        request.stored = request.values.keys().copied().collect();
        Ok(request)
    }
}
