//! Whether a folder can take a request, and what its run then becomes.

use itertools::Itertools;
use serde_json::json;

use super::merge::{LAST_BETAS, clashes, difference, merged};
use super::{Grid, covers, has_goal};
use crate::command::Command;
use crate::error::{Result, usage};
use crate::folder::{AMOUNTS, Manifest, Settings, Site, fingerprint};
use crate::label::Label;
use crate::spec::Spec;

/// A folder's run, once it has taken some requests. Nothing has been written.
pub(crate) struct Admission {
    pub(crate) manifest: Manifest,
    pub(crate) grid: Grid,
    /// The positions in `grid` of the settings that were asked for, in their order.
    pub(crate) chosen: Vec<usize>,
    /// Whether the folder lacks this manifest.
    pub(crate) is_unwritten: bool,
    /// Whether the requests ask for jobs that the folder's manifest does not.
    pub(crate) wants_more: bool,
}

impl Admission {
    /// `asked` is the grid of `specs` alone.
    ///
    /// # Errors
    /// When the folder holds something that they cannot be mixed with.
    pub(crate) fn of(specs: &[Spec], asked: &Grid, site: &Site) -> Result<Self> {
        let stored = site.stored_run()?;
        let (mut manifest, mut grid, requests) = match &stored {
            None => {
                let requests = specs.iter().map(|spec| spec.settings.clone()).collect();
                (Manifest::new(asked.command()), asked.clone(), Some(requests))
            }
            Some(stored) => {
                let mut grid = Grid::stored(stored, site)?;
                check_mixes(stored, &grid, specs, asked, site)?;
                let requests = grow(&mut grid, stored.requests(), specs);
                (stored.clone(), grid, requests)
            }
        };
        let wants_more = requests.is_some();
        manifest.sign();
        if let Some(requests) = requests {
            let merged = merged(&requests);
            manifest.set_requests(requests, merged);
            if let Some(stored) = &stored {
                grid = Grid::of_requests(&manifest, &stored.choices())?;
            }
            // A setting keeps the pieces that it began with.
            let fresh = grid.labels.iter().enumerate().skip(manifest.grid.len());
            let by_colour = fresh
                .filter(|(_, label)| label.count().is_some_and(|it| it.by_colour == Some(true)));
            manifest.by_colour.extend(by_colour.map(|(position, _)| position));
            manifest.grid = grid.labels.iter().map(|label| json!(label)).collect();
        }
        manifest.name = specs[0].name.clone().or(manifest.name);
        manifest.keys = grid.spelled_keys();
        let mut chosen = asked.labels.iter().filter_map(|label| grid.position(label)).collect_vec();
        chosen.sort_by_key(|&position| grid.labels[position].n);
        let is_unwritten = stored.as_ref() != Some(&manifest);
        Ok(Self { manifest, grid, chosen, is_unwritten, wants_more })
    }

    pub(crate) fn chosen_labels(&self) -> Vec<Label> {
        self.chosen.iter().map(|&position| self.grid.labels[position].clone()).collect()
    }
}

/// The run's requests with those of `specs` that ask for more, if any does.
fn grow(grid: &mut Grid, stored: &[Settings], specs: &[Spec]) -> Option<Vec<Settings>> {
    let (mut requests, mut has_grown) = (stored.to_vec(), false);
    for spec in specs {
        if !grid.add(spec) {
            continue;
        }
        has_grown = true;
        let key = fingerprint(&spec.settings, false);
        let same = requests.iter().rposition(|request| fingerprint(request, false) == key);
        // A count's latest kind of goal holds, so there only the last request can be replaced.
        match same.filter(|&at| at + 1 == requests.len() || grid.command() == Command::Sweep) {
            Some(at) => requests[at] = spec.settings.clone(),
            None => requests.push(spec.settings.clone()),
        }
    }
    has_grown.then_some(requests)
}

fn check_mixes(
    stored: &Manifest,
    grid: &Grid,
    specs: &[Spec],
    asked: &Grid,
    site: &Site,
) -> Result<()> {
    let (run, last) = (&stored.settings, &specs[specs.len() - 1].settings);
    let of_spec = |spec: &Spec| {
        clashes(run, &spec.settings).map(|key| difference(key, run, &spec.settings)).collect_vec()
    };
    let mut differences = specs.iter().flat_map(of_spec).unique().collect_vec();

    let shared = asked.labels.iter().enumerate();
    let shared =
        shared.filter_map(|(here, label)| Some((here, grid.position(label)?))).collect_vec();
    let last_beta = |label: &Label| {
        let count =
            label.count().filter(|count| count.method.uses(queens_core::Parameter::BetaMax));
        count.map(|count| count.stepping.beta_max)
    };
    if shared
        .iter()
        .any(|&(here, there)| last_beta(&asked.labels[here]) != last_beta(&grid.labels[there]))
    {
        differences.push(difference(LAST_BETAS, run, last));
    }
    // Less of the very same run is a mistake, but a part of it may be named with any amount.
    let with_goals = shared.iter().filter(|&&(here, _)| has_goal(&asked.labels[here]));
    let goals =
        with_goals.map(|&(here, there)| (asked.goals[here], grid.goals[there])).collect_vec();
    if [asked.labels.len(), grid.labels.len()] == [shared.len(); 2]
        && !goals.is_empty()
        && goals.iter().all(|&(here, there)| here != there && covers(there, here))
    {
        let amounts = AMOUNTS.into_iter().filter(|&key| last.contains_key(key));
        differences.extend(amounts.map(|key| difference(key, run, last)));
    }

    let differences = match stored.command == asked.command() {
        true => differences.join("; "),
        false => format!("it is a {}, not a {}", stored.command, asked.command()),
    };
    if differences.is_empty() {
        return Ok(());
    }
    Err(usage!(
        "{} holds another run: {differences}. A folder can only grow: by more sizes, more values of a \
         setting that can be repeated, more ‹chains›, more ‹replicas› or a smaller ‹error›. \
         Otherwise choose a new one with ‹out›",
        site.path.display()
    ))
}
