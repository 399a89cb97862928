//! A problem of a user's own gets all that a sweep of queens gets.

#[allow(dead_code)]
#[path = "../examples/ising_run.rs"]
mod example;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use example::{Ising, Torus};
use queens_driver::{Control, Halt, Task};
use queens_experiment::{
    Columns, CustomSweep, Experiment, RunFolder, Status, Summaries, Table, Tabulate,
};
use queens_mcmc::{Accept, Chain, Invalid, Ladder, Layout, Pilot, Problem, Schedule, Stream};
use serde::Serialize;

fn tori(sizes: &[usize], chains: u64) -> CustomSweep<Torus> {
    let tasks = sizes.iter().map(|&n| Torus {
        n,
        max_steps: 30_000,
        measure: true,
        betas: "0.5,1.2",
        snapshots: 3,
    });
    CustomSweep::new("ising", tasks.collect(), chains)
}

fn run<T: Tabulate + Serialize>(sweep: &CustomSweep<T>, folder: &Path) -> Result<u64, String> {
    let outcome = sweep.run(folder, &Control::default(), &|warning| panic!("{warning}"));
    outcome.map(|outcome| outcome.jobs_before).map_err(|error| error.to_string())
}

/// Each chain's size, number, accepted steps and own column, in order.
fn rows(folder: &Path, column: &str) -> Vec<[i64; 4]> {
    let mut rows = Vec::new();
    for batch in RunFolder::open(folder).unwrap().batches(Table::Chains).map(Result::unwrap) {
        rows.extend((0..batch.num_rows()).map(|row| {
            let [n, chain, accepted] = ["n", "chain", "accepted"]
                .map(|name| batch[name].as_primitive::<Int64Type>().value(row));
            [
                n,
                chain,
                accepted,
                batch[column].as_primitive::<Float64Type>().value(row).to_bits() as i64,
            ]
        }));
    }
    rows.sort_unstable();
    rows
}

#[test]
fn shards_and_growth_give_the_rows_of_one_run() {
    let scratch = tempfile::tempdir().unwrap();
    let [whole, pieces] = ["whole", "pieces"].map(|name| scratch.path().join(name));
    assert_eq!(run(&tori(&[3, 4], 12), &whole), Ok(0));

    let mut first = tori(&[4], 6);
    first.shard = "1/2".parse().ok();
    assert_eq!(run(&first, &pieces), Ok(0));
    let status = Status::of(&pieces).unwrap();
    assert_eq!((status.done, status.jobs, status.complete), (3, 6, false));
    assert_eq!(run(&tori(&[3, 4], 12), &pieces), Ok(3));
    assert_eq!(run(&tori(&[3], 12), &pieces), Ok(24));

    assert_eq!(rows(&pieces, "magnetisation"), rows(&whole, "magnetisation"));
    assert_eq!(rows(&whole, "magnetisation").len(), 24);
    assert!(Status::verified(&pieces).unwrap().complete);

    let [whole, pieces] = [whole, pieces].map(|folder| RunFolder::open(&folder).unwrap());
    let averages = |run: &RunFolder| {
        let mut rows = run.thermo(&"0.3,0.9".parse().unwrap()).unwrap().rows;
        rows.sort_by_key(|row| row.n);
        rows.iter().map(|row| row.averages).collect::<Vec<_>>()
    };
    assert_eq!(averages(&pieces), averages(&whole));
    let snapshots = pieces.batches(Table::Snapshots).map(|batch| batch.unwrap()["spins"].len());
    assert_eq!(snapshots.sum::<usize>(), 24 * 3 * 2);
}

/// The task that made the stored folder: it has no temperatures of its own, and no boards.
#[derive(Serialize)]
struct PlainTorus {
    n: usize,
    max_steps: u64,
    measure: bool,
}

impl Task for PlainTorus {
    type Shared = Arc<Layout>;
    type Simulation = Ladder<Ising>;
    type Kept = f64;

    fn identity(&self) -> String {
        format!("ising {}", self.n)
    }

    fn max_steps(&self) -> u64 {
        self.max_steps
    }

    fn prepare(
        &self,
        mut stream: Stream,
        go: &dyn Fn() -> bool,
    ) -> Result<Option<Arc<Layout>>, Invalid> {
        let first = example::random_ising(self.n, &mut stream);
        Ok(Pilot::new(self.n * self.n, 1.2).run(first, &mut stream, go).map(Arc::new))
    }

    fn start(&self, layout: &Arc<Layout>, stream: Stream) -> Ladder<Ising> {
        Ladder::measure(
            layout.clone(),
            self.max_steps,
            |it| example::random_ising(self.n, it),
            stream,
        )
    }

    fn keep(&self, ladder: Ladder<Ising>) -> f64 {
        let spins = ladder.coldest().0.state();
        spins.iter().map(|&up| 2.0 * f64::from(up) - 1.0).sum::<f64>() / spins.len() as f64
    }
}

impl Tabulate for PlainTorus {
    fn chain_columns<'a>(&self, columns: Columns<'a, f64>) -> Columns<'a, f64> {
        columns.real("magnetisation", |&mean| mean)
    }
}

#[test]
fn a_stored_folder_is_finished() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/format-3/ising");
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("ising");
    copy(&stored, &folder);
    let before = rows(&folder, "magnetisation");
    let tasks = [3, 4].map(|n| PlainTorus { n, max_steps: 30_000, measure: true });
    assert_eq!(run(&CustomSweep::new("ising", tasks.into(), 4), &folder), Ok(4));
    let after = rows(&folder, "magnetisation");
    assert!(before.len() == 4 && after.len() == 8 && before.iter().all(|row| after.contains(row)));
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        std::fs::copy(from, to).unwrap();
        return;
    }
    std::fs::create_dir(to).unwrap();
    from.read_dir().unwrap().flatten().for_each(|it| copy(&it.path(), &to.join(it.file_name())));
}

/// On the torus of 3, summing over its 512 states.
#[test]
fn the_rungs_and_what_lies_between_have_ln_z_within_four_errors() {
    let folder = tempfile::tempdir().unwrap();
    run(&tori(&[3], 16), folder.path()).unwrap();
    let bonds =
        (0..9).flat_map(|site| [(site, site / 3 * 3 + (site + 1) % 3), (site, (site + 3) % 9)]);
    let energy =
        |spins: u32| bonds.clone().filter(|(a, b)| (spins >> a ^ spins >> b) & 1 == 1).count();
    let ln_z =
        |beta: f64| (0..512).map(|spins| (-beta * energy(spins) as f64).exp()).sum::<f64>().ln();
    let run = RunFolder::open(folder.path()).unwrap();
    assert!(run.rungs().len() >= 3);
    for row in &run.rungs()[1..] {
        assert!(
            (row.rung.ln_z - ln_z(row.rung.beta)).abs() < 4.0 * row.ln_z_error.unwrap(),
            "{row:?}"
        );
    }
    for row in run.thermo(&"0.11,0.77".parse().unwrap()).unwrap().rows {
        let score = |beta| {
            (row.averages.ln_z.unwrap() - ln_z(beta)).abs() / row.averages.ln_z_error.unwrap()
        };
        assert!(row.reliable && score(row.beta) < 4.0 && score(1.2 * row.beta) > 4.0, "{row:?}");
    }
    let Summaries::Sweep(summaries) = &run.status().summaries else { panic!("not a sweep") };
    assert_eq!((summaries[0].chains, summaries[0].steps_per_solution), (16, None));
}

/// A single chain, which counts its starts and can raise the interrupt at one.
#[derive(Serialize)]
struct Quench {
    beta: f64,
    #[serde(skip)]
    column: &'static str,
    #[serde(skip)]
    starts: AtomicU64,
    #[serde(skip)]
    interrupt: Arc<AtomicBool>,
}

impl Task for Quench {
    type Shared = ();
    type Simulation = Chain<Ising>;
    type Kept = Ising;

    fn identity(&self) -> String {
        self.beta.to_string()
    }

    fn max_steps(&self) -> u64 {
        20_000
    }

    fn prepare(&self, _: Stream, _: &dyn Fn() -> bool) -> Result<Option<()>, Invalid> {
        Ok(Some(()))
    }

    fn start(&self, (): &(), mut stream: Stream) -> Chain<Ising> {
        self.interrupt.store(self.starts.fetch_add(1, Relaxed) == 1, Relaxed);
        let ising = example::random_ising(10, &mut stream);
        Chain::new(ising, Accept::Metropolis, Schedule::constant(self.beta), 0, stream)
    }

    fn keep(&self, chain: Chain<Ising>) -> Ising {
        chain.current().clone()
    }
}

impl Tabulate for Quench {
    fn chain_columns<'a>(&self, columns: Columns<'a, Ising>) -> Columns<'a, Ising> {
        columns.real(self.column, |ising| ising.energy() as f64 / 100.0)
    }

    fn board_columns<'a>(&self, columns: Columns<'a, Ising>) -> Columns<'a, Ising> {
        columns.list("spins", |ising| ising.state().iter().map(|&up| up.into()))
    }
}

fn quench(betas: &[f64], column: &'static str) -> CustomSweep<Quench> {
    let task = |&beta| Quench { beta, column, starts: 0.into(), interrupt: Arc::default() };
    CustomSweep::new("quench", betas.iter().map(task).collect(), 3)
}

#[test]
fn a_stopped_chain_goes_on_from_its_checkpoint() {
    let scratch = tempfile::tempdir().unwrap();
    let [whole, stopped] = ["whole", "stopped"].map(|name| scratch.path().join(name));
    run(&quench(&[0.3], "density"), &whole).unwrap();

    let sweep = quench(&[0.3], "density");
    let control = Control::default()
        .with_threads(NonZeroUsize::MIN)
        .with_interrupt(sweep.tasks[0].interrupt.clone());
    assert_eq!(sweep.run(&stopped, &control, &|_| ()).unwrap().halt, Some(Halt::Interrupted));
    assert_eq!(run(&sweep, &stopped), Ok(1));
    assert_eq!(sweep.tasks[0].starts.load(Relaxed), 3);
    assert_eq!(rows(&stopped, "density"), rows(&whole, "density"));

    let folder = RunFolder::open(&stopped).unwrap();
    let rows_of =
        |table| folder.batches(table).map(|batch| batch.unwrap().num_rows()).sum::<usize>();
    assert!(rows_of(Table::Boards) == 3 && rows_of(Table::Traces) > 100);
}

#[test]
fn mistakes_are_refused_with_their_cause() {
    let (kept, fresh) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    run(&quench(&[0.3], "density"), kept.path()).unwrap();
    let mut reseeded = quench(&[0.3], "density");
    reseeded.seed = 1;
    for (sweep, folder, cause) in [
        (reseeded, &kept, "seed is 0 there, but 1 here"),
        (quench(&[0.3], "other"), &kept, "columns is"),
        (quench(&[0.3], "energy"), &fresh, "a column `energy` already"),
        (quench(&[0.3, 0.3], "density"), &fresh, "two tasks"),
        (quench(&[], "density"), &fresh, "no task"),
    ] {
        let complaint = run(&sweep, folder.path()).unwrap_err();
        assert!(complaint.contains(cause), "{complaint}");
    }
    let complaint = Experiment::of_folder(kept.path(), |_| Ok(())).unwrap_err().to_string();
    assert!(complaint.contains("only the program that made it"), "{complaint}");
}
