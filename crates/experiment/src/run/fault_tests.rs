//! Every file operation of a short run is failed in turn, and is the last before a crash.
//!
//! Each run is asked for by two commands, the second of which reads the folder and grows it.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use itertools::Itertools;
use queens_driver::Control;

use super::Experiment;
use crate::command::Command;
use crate::disk::testing::{Loss, MemoryDisk};
use crate::error::{Error, Result};
use crate::folder::Site;
use crate::reader::{RunFolder, Status};
use crate::spec::Request;
use crate::tables::{BATCH_ROWS, Selection, Table};

fn experiment(command: Command, settings: &str) -> Experiment {
    let mut request = Request::new(command);
    for setting in settings.split_whitespace() {
        let (key, value) = setting.split_once('=').unwrap();
        request.add(key, value).unwrap();
    }
    request.experiment().unwrap()
}

/// N = 3 has no solution, so the longer chain is saved on its way, and its trace is spilled.
fn sweep() -> [Experiment; 2] {
    ["max-steps=300", "max-steps=300 max-steps=16500"]
        .map(|steps| experiment(Command::Sweep, &format!("sizes=3 chains=1 trace-every=1 {steps}")))
}

fn count() -> [Experiment; 2] {
    ["method=smc replicas=1", "method=tempering ladder-steps=5000 method=smc replicas=2"]
        .map(|methods| experiment(Command::Count, &format!("sizes=6 {methods}")))
}

fn site(disk: &MemoryDisk) -> Site {
    Site::new(disk.clone(), Path::new("runs/short"))
}

/// With `saves`, there is a checkpoint after every block of steps.
fn run(command: &Experiment, disk: &MemoryDisk, saves: bool, warn: fn(&str)) -> Result<()> {
    let period = if saves { Duration::ZERO } else { Duration::MAX };
    let control = Control::default().with_threads(NonZeroUsize::MIN).with_checkpoint_period(period);
    command.run_at(&site(disk), &control, &warn).map(drop)
}

fn never(warning: &str) {
    panic!("{warning}");
}

fn hash_row(batch: &RecordBatch, row: usize) -> u64 {
    let mut hash = DefaultHasher::new();
    for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        match field.data_type() {
            _ if field.name().starts_with("seconds") || column.is_null(row) => {}
            DataType::Int64 => column.as_primitive::<Int64Type>().value(row).hash(&mut hash),
            DataType::Float64 => {
                column.as_primitive::<Float64Type>().value(row).to_bits().hash(&mut hash)
            }
            DataType::Utf8 => column.as_string::<i32>().value(row).hash(&mut hash),
            DataType::Boolean => column.as_boolean().value(row).hash(&mut hash),
            _ => column
                .as_list::<i32>()
                .value(row)
                .as_primitive::<Int32Type>()
                .values()
                .hash(&mut hash),
        }
    }
    hash.finish()
}

/// Each table as another program would load it: every file, whatever its name. Of the traces, a
/// sample of the rows and their number will do.
fn tables(disk: &MemoryDisk) -> Vec<(Table, i64, Vec<u64>)> {
    let site = site(disk);
    let load = |table: Table| {
        let (mut rows, mut hashes) = (0, Vec::new());
        let names = site.disk.list(&site.path.join(table.name())).unwrap();
        assert!(!names.is_empty());
        for name in names {
            let file = site.open(table, name.to_str().unwrap(), true).unwrap();
            rows += file.rows();
            for batch in file.batches(&Selection::default(), BATCH_ROWS).map(Result::unwrap) {
                let steps =
                    batch.column_by_name("step").map(|it| it.as_primitive::<Int64Type>().values());
                let sample =
                    (0..batch.num_rows()).filter(|&row| steps.is_none_or(|it| it[row] % 97 == 0));
                hashes.extend(sample.map(|row| hash_row(&batch, row)));
            }
        }
        hashes.sort_unstable();
        (table, rows, hashes)
    };
    Table::all().map(load).collect()
}

/// `None` until there is a manifest.
fn status(disk: &MemoryDisk) -> Option<Status> {
    let site = site(disk);
    let is_run = site.disk.has_file(&site.path.join("manifest.json")).unwrap();
    is_run.then(|| RunFolder::at(site).unwrap().status().clone())
}

/// The names of the files and whether they are empty, but for drafts that nothing will read.
fn outline(disk: &MemoryDisk) -> Vec<(String, bool)> {
    let outline = disk.files().into_iter().filter_map(|(path, size)| {
        let path = path.to_str().unwrap();
        match path.split_once("staging/") {
            None => Some((path.to_owned(), size > 0)),
            Some((_, draft)) => {
                Some((draft.strip_prefix("part-")?.rsplit('-').next()?.to_owned(), size > 0))
            }
        }
    });
    outline.sorted().collect()
}

/// One command, on the folder that those before it left.
struct Trial {
    command: Experiment,
    before: MemoryDisk,
    untroubled: Vec<(Table, i64, Vec<u64>)>,
    /// Most operations only read, and so leave a state that has been tried already.
    tried: HashSet<Vec<(String, bool)>>,
}

fn trials(commands: [Experiment; 2]) -> [Trial; 2] {
    let disk = MemoryDisk::new();
    commands.map(|command| {
        let before = disk.recording();
        run(&command, &disk, false, never).unwrap();
        Trial { command, before, untroubled: tables(&disk), tried: HashSet::new() }
    })
}

impl Trial {
    fn assert_finished(&self, disk: &MemoryDisk) {
        assert!(tables(disk) == self.untroubled);
        assert!(status(disk).unwrap().complete);
    }

    fn assert_recovers(&mut self, disk: &MemoryDisk) {
        if !self.tried.insert(outline(disk)) {
            return;
        }
        if let Some(status) = status(disk) {
            assert_eq!(status.damaged, [""; 0]);
            tables(disk);
        }
        run(&self.command, disk, false, never).unwrap();
        self.assert_finished(disk);
        let is_litter = |path: &str| ["damaged", "checkpoints/"].iter().any(|it| path.contains(it));
        assert_eq!(outline(disk).iter().find(|file| is_litter(&file.0)), None);
    }

    fn fail_each_operation(mut self) {
        let mut failures = 0;
        for operation in 0.. {
            let disk = self.before.failing(operation);
            let result = run(&self.command, &disk, true, never);
            if disk.operations() <= operation {
                assert!(result.is_ok() && failures > 100, "{failures}");
                return;
            }
            // Only clearing drafts away may fail in silence.
            if let Err(error) = result {
                let Error::System { source, .. } = &error else { panic!("{error}") };
                assert!(source.raw_os_error().is_some(), "{error}");
                failures += 1;
            }
            self.assert_recovers(&disk);
        }
    }

    fn crash_at_each_operation(mut self) {
        let disk = self.before.recording();
        run(&self.command, &disk, true, never).unwrap();
        for loss in [Loss::Nothing, Loss::UnsyncedBytes, Loss::AllUnsynced] {
            let crashes = disk.crashes(loss);
            assert!(crashes.len() > 5);
            self.assert_finished(&crashes[crashes.len() - 1]);
            crashes.iter().for_each(|disk| self.assert_recovers(disk));
        }
    }
}

#[test]
fn a_sweep_survives_an_error_in_any_operation() {
    trials(sweep()).into_iter().for_each(Trial::fail_each_operation);
}

#[test]
fn a_count_survives_an_error_in_any_operation() {
    trials(count()).into_iter().for_each(Trial::fail_each_operation);
}

#[test]
fn a_sweep_survives_a_crash_at_any_operation() {
    trials(sweep()).into_iter().for_each(Trial::crash_at_each_operation);
}

#[test]
fn a_count_survives_a_crash_at_any_operation() {
    trials(count()).into_iter().for_each(Trial::crash_at_each_operation);
}

#[test]
fn three_processes_without_locks_leave_each_job_once() {
    let of_twins = |warning: &str| assert!(warning.contains("one of each is kept"), "{warning}");
    for trial in [sweep(), count()].into_iter().flat_map(trials) {
        for _ in 0..5 {
            let disk = trial.before.failing(u64::MAX);
            std::thread::scope(|scope| {
                for _ in 0..3 {
                    scope.spawn(|| run(&trial.command, &disk, true, of_twins).unwrap());
                }
            });
            trial.assert_finished(&disk);
        }
    }
}
