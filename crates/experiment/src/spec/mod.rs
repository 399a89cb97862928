//! From a request to a checked plan: one validator, whichever door the request came through.

mod account;
mod board_files;
mod counts;
mod custom;
mod file;
mod flags;
mod given;
mod instance;
mod lists;
mod marks;
mod measuring;
mod no_effect;
mod packed;
mod paths;
mod plan;
mod prices;
mod reader;
mod request;
mod running;
mod schedules;
mod searches;
mod text_file;
mod variation;

use std::path::PathBuf;

pub use board_files::read_board_file;
pub(crate) use board_files::{boards_in, read_any_claim, read_named};
pub(crate) use custom::CustomPlan;
pub use flags::Flag;
pub(crate) use instance::Posed;
pub(crate) use lists::ListSpec;
pub use marks::{is_note, respell};
pub use paths::expand_home;
pub(crate) use plan::Plan;
pub use prices::outline as outline_prices;
use queens_core::{CountSetting, Setting};
use queens_driver::{Goal, Race, Shard};
pub(crate) use request::CELL_PRICES;
pub use request::Request;
pub use running::Running;
pub use schedules::table_schedule;
pub use variation::unsolvable;

use self::reader::Reader;
use self::variation::note_theorems;
use crate::command::Command;
use crate::error::{Result, usage};
use crate::folder::{Choices, Settings, is_calibrated};
use crate::options::values::{named, switch, whole};

const MAX_SETTINGS: usize = 100_000;

/// A request for `count` or `sweep` that has passed every check.
#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) plan: Plan,
    pub(crate) settings: Settings,
    /// Whether `auto` is there only as the count that β* is read against.
    pub(crate) has_reference: bool,
    pub(crate) name: Option<String>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) shard: Option<Shard>,
    pub(crate) running: Running,
    /// What was read from files, and what is doubtful or has no effect.
    pub(crate) warnings: Vec<String>,
}

impl Spec {
    /// The request that a manifest's settings stand for. The keys of a run come from the settings as
    /// they are stored, however they are spelled today.
    pub(crate) fn stored(command: Command, settings: &Settings, choices: &Choices) -> Result<Self> {
        let settings = settings.clone();
        let plan = match CustomPlan::stored(&settings)? {
            Some(custom) => Plan::Custom(custom),
            None => Request::from_settings(command, &settings, choices)?.spec()?.plan,
        };
        let (name, out, shard, running, warnings) = Default::default();
        let has_reference = is_calibrated(&settings);
        Ok(Self { plan, settings, has_reference, name, out, shard, running, warnings })
    }
}

impl Request {
    /// Checks a request for `count` or `sweep`, and reads the files that it names.
    pub(crate) fn spec(&self) -> Result<Spec> {
        let mut reader = Reader::new(self);
        let running = Running::read(&mut reader)?;
        let shard = reader.given("shard", named)?;
        let (name, out) = (reader.given("name", named)?, reader.given("out", paths::path)?);
        if out.as_ref().is_some_and(|out| out.as_os_str().is_empty()) {
            return Err(usage!("‹out›: the name of the folder is empty"));
        }
        let (plan, chosen) = match self.command {
            Command::Count => {
                let (mut count, chosen) = counts::read_count(&mut reader)?;
                if shard.is_some() && matches!(count.goal, Goal::Error(_)) {
                    return Err(usage!(
                        "a sharded count needs ‹replicas›: with ‹error›, no shard could know how much to do"
                    ));
                }
                count.shard = shard.unwrap_or(Shard::WHOLE);
                no_effect::of_count(&mut reader, &count, &running, shard.is_some());
                // The table of results names them, unless JSON takes its place.
                if running.json {
                    note_theorems(&mut reader, count.settings().iter().map(CountSetting::puzzle));
                }
                (Plan::Count(count), chosen)
            }
            Command::Sweep => {
                let mut sweep = searches::read_sweep(&mut reader)?;
                sweep.shard = shard.unwrap_or(Shard::WHOLE);
                no_effect::of_searches(&mut reader, &sweep.settings);
                note_theorems(&mut reader, sweep.settings.iter().map(Setting::puzzle));
                let chosen = searches::describe_choice(&sweep.settings);
                (Plan::Sweep(sweep), chosen)
            }
            other => return Err(usage!("{other} is not an experiment")),
        };
        no_effect::of_saving(&mut reader, &running);
        let (settings, warnings) = reader.finish(&chosen)?;
        let has_reference = is_calibrated(&settings);
        Ok(Spec { plan, settings, has_reference, name, out, shard, running, warnings })
    }

    /// Checks a request for `solve`, and reads the files that it names. [`Request::solver`] also
    /// gives warnings, and keeps within the memory that there is.
    ///
    /// # Errors
    /// With the first setting or file that is wrong, or does not apply.
    pub fn solve(&self) -> Result<(Race, Running)> {
        self.race().map(|(race, running, _)| (race, running))
    }

    /// With a warning for each setting that has no effect.
    pub(crate) fn race(&self) -> Result<(Race, Running, Vec<String>)> {
        if self.lists() {
            return Err(usage!("sample, and solve with ‹all›, give many boards and need a lister"));
        }
        if self.command != Command::Solve {
            return Err(usage!("{} is an experiment, not a solve", self.command));
        }
        let mut reader = Reader::new(self);
        let mut running = Running::read(&mut reader)?;
        reader.given("all", switch)?;
        if running.distinct {
            return Err(usage!("‹distinct› does not apply to one board; it needs ‹all›"));
        }
        let race = searches::read_race(&mut reader, running.control().threads())?;
        let setting = &race.setting;
        if running.time_limit.is_none() && !reader.has("max-steps") {
            running.time_limit = setting.profile().time_limit;
        }
        // Any other search ends at once, and its verdict names the theorem.
        if setting.minimises() || setting.target > 0 {
            note_theorems(&mut reader, [setting.puzzle()].into_iter());
        }
        no_effect::of_race(&mut reader, &race, &running);
        let (_, warnings) =
            reader.finish(&searches::describe_choice(std::slice::from_ref(setting)))?;
        Ok((race, running, warnings))
    }
}

/// Seeds stop at 2^63 − 1 so that they fit the tables' signed integers.
fn read_seed(reader: &mut Reader<'_>) -> Result<u64> {
    reader.one("seed", 0, whole(0..=i64::MAX as u64))
}
