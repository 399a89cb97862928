//! `thermo`.

use clap::{Arg, ArgAction, ArgMatches, Command};
use itertools::Itertools;
use queens_core::Betas;
use queens_experiment::RunFolder;

use crate::arguments::{examples, path, path_of, switch, values_of};
use crate::exit::{Exit, Failure, Result};
use crate::output::{grouped, print_json, print_lines, tell, warn};
use crate::summaries;

pub(super) fn command() -> Command {
    let betas = Arg::new("betas").long("betas").value_name("LIST").required(true);
    Command::new("thermo")
        .about("Give ln Z, the energy, the heat capacity and the entropy at any temperature")
        .arg(path("DIR", "A sweep with --measure, or a count by tempering; finished or not"))
        .arg(betas.action(ArgAction::Append).allow_hyphen_values(true).help(
            "Values of β, as in 1,2.5 or 0.5..6:0.5, or of T, as in T=0.15..1:0.05; they need not be rungs",
        ))
        .arg(switch("json", "One JSON object a line on standard output"))
        .arg(switch("quiet", "No progress"))
        .after_help(examples(&[
            "thermo runs/heat --betas 1,2.5",
            "thermo runs/heat --betas T=0.15..1:0.01 --json",
        ]))
}

pub(super) fn run(matches: &ArgMatches) -> Result<Exit> {
    let lists: Vec<Betas> = (values_of(matches, "betas").map(|text| text.parse()).try_collect())
        .map_err(|why| Failure::Usage(format!("--betas: {why}")))?;
    let betas = if let [only] = &lists[..] { only.clone() } else { Betas::union(&lists) };
    let run = RunFolder::open(path_of(matches))?;
    for complaint in run.warnings() {
        warn(format_args!("{complaint}; its jobs are left out"));
    }
    let thermo = run.thermo(&betas)?;
    thermo.warnings.iter().for_each(warn);
    let (done, jobs) = (run.status().done, run.status().jobs);
    if done < jobs && !matches.get_flag("quiet") {
        let (done, jobs) = (grouped(done), grouped(jobs));
        tell(format_args!("The run is not complete: these figures are from {done} of {jobs} jobs"));
    }
    match matches.get_flag("json") {
        true => print_json(&thermo.rows)?,
        false => print_lines(summaries::thermo_lines(&thermo.rows, run.labels()))?,
    }
    Ok(Exit::Done)
}
