//! The speed-up that many cores could reach, projected from a run on one.
//!
//! The run gives the time of each job and of the phases before and after the jobs, and a set-up is timed
//! task by task. The projection deals the jobs and tasks out in their order. It leaves out what cores
//! cost each other in memory, clock and locks. Arguments select runs by name.

use std::cell::Cell;
use std::fs::File;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use parquet::file::reader::SerializedFileReader;
use parquet::record::Field;
use queens_core::{Counter, ParallelFor};
use queens_experiment::{Command, Experiment, Request};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const CORES: [usize; 3] = [1, 16, 64];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let sweep = "sizes=100,1000 schedule=constant:7 schedule=constant:10 schedule=log chains=1e5";
    // The last number is how often each recorded job is taken.
    for (name, command, flags, copies) in [
        ("sweep", Command::Sweep, sweep, 1),
        ("table", Command::Count, "sizes=100..1000:100 error=0.005", 1),
        ("ladders", Command::Count, "sizes=1000 method=tempering replicas=32", 1),
        ("largest", Command::Count, "sizes=100000 replicas=4", 16),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            let (folder, mut request) = (tempfile::tempdir().unwrap(), Request::new(command));
            for (key, value) in flags.split(' ').flat_map(|flag| flag.split_once('=')) {
                request.add(key, value).unwrap();
            }
            request.add("out", folder.path().to_str().unwrap()).unwrap();
            project(name, &request.experiment().unwrap(), copies);
        }
    }
}

fn project(name: &str, experiment: &Experiment, copies: usize) {
    // Progress is reported as the threads start and as they end.
    let (reports, started) = (Arc::new(Mutex::new(Vec::new())), Instant::now());
    let noted = reports.clone();
    let control = (experiment.running().control().with_threads(1.try_into().unwrap()))
        .with_progress(move |_| noted.lock().unwrap().push(started.elapsed().as_secs_f64()));
    experiment.run(&control, &|_| ()).unwrap();
    let (whole, reports) = (started.elapsed().as_secs_f64(), reports.lock().unwrap());
    let working = reports[reports.len() - 1] - reports[0];

    let (set_ups, jobs) = (set_ups(experiment), recorded_seconds(&experiment.folder()));
    // Workers write the tables too, so each job bears its share of that.
    let scale = (working - set_ups[0]) / jobs.iter().sum::<f64>();
    let jobs = jobs.repeat(copies);
    let [one, some, many] = std::array::from_fn(|at| {
        whole - working + set_ups[at] + scale * makespan(&jobs, CORES[at])
    });
    println!(
        "{name:8} {} jobs, {one:.1} s: {:.3} s serial, and {:.3} s of set-up, or {:.3} s on 64. \
         Projected: {:.1} on 16 cores, {:.1} on 64",
        jobs.len(),
        whole - working,
        set_ups[0],
        set_ups[2],
        one / some,
        one / many
    );
}

/// When the last job ends, if each goes to the first core that is free.
fn makespan(jobs: &[f64], cores: usize) -> f64 {
    let mut busy_until = vec![0.0_f64; cores];
    for job in jobs {
        *busy_until.iter_mut().min_by(|a, b| a.total_cmp(b)).unwrap() += job;
    }
    busy_until.into_iter().fold(0.0, f64::max)
}

/// For each of [`CORES`], the seconds of all the set-ups, one after another.
fn set_ups(experiment: &Experiment) -> [f64; 3] {
    let (saved, started) = (Cell::new([0.0; 3]), Instant::now());
    let timed: ParallelFor<'_> = &|tasks, run| {
        let time = |task| {
            let started = Instant::now();
            run(task);
            started.elapsed().as_secs_f64()
        };
        let tasks: Vec<f64> = (0..tasks).map(time).collect();
        let more = CORES.map(|cores| makespan(&tasks, 1) - makespan(&tasks, cores));
        saved.set(std::array::from_fn(|at| saved.get()[at] + more[at]));
    };
    for setting in experiment.describe().iter().filter_map(|label| label.count()) {
        Counter::new_in_parallel(setting, 0, timed, &|| true).unwrap();
    }
    saved.get().map(|saved| started.elapsed().as_secs_f64() - saved)
}

/// Those of a run's jobs, in the order of their parts.
fn recorded_seconds(folder: &Path) -> Vec<f64> {
    let tables = ["chains", "replicas"].map(|table| folder.join(table).read_dir().unwrap());
    let mut parts: Vec<_> = tables.into_iter().flatten().map(|file| file.unwrap().path()).collect();
    parts.sort();
    let rows =
        parts.iter().flat_map(|part| SerializedFileReader::new(File::open(part).unwrap()).unwrap());
    let fields = rows.flat_map(|row| row.unwrap().into_columns());
    fields
        .filter_map(|(name, field)| match field {
            Field::Double(seconds) if name == "seconds" => Some(seconds),
            _ => None,
        })
        .collect()
}
