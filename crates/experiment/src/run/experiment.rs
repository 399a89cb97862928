//! A count or sweep that is ready to run.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use queens_core::{Piece, Shape};
use queens_driver::{Control, Shard};

use super::session::{Outcome, Session};
use super::work::{self, Work};
use crate::disk::LocalDisk;
use crate::error::{Result, usage};
use crate::folder::{AMOUNTS, Manifest, Site, fingerprint};
use crate::grid::{Admission, Grid};
use crate::label::Label;
use crate::spec::{CustomPlan, Request, Running, Spec};

/// A count or sweep whose settings have been checked.
#[derive(Clone, Debug)]
pub struct Experiment {
    /// One request, or all those of a folder. They agree in how to run.
    specs: Vec<Spec>,
    /// The settings of those requests alone.
    asked: Grid,
    disk: LocalDisk,
}

impl Request {
    /// Checks a request for `count` or `sweep`, and reads the files that it names.
    ///
    /// # Errors
    /// With the first setting or file that is wrong, or does not apply.
    pub fn experiment(&self) -> Result<Experiment> {
        let fresh = Experiment::new(vec![self.spec()?]);
        // A folder that cannot be read is reported when it is opened.
        let stored = Manifest::read(&Site::new(fresh.disk, &fresh.folder())).ok();
        match stored.map(|manifest| manifest.choices()).filter(|choices| !choices.is_empty()) {
            Some(choices) => {
                let mut request = self.clone();
                request.choices = choices;
                Ok(Experiment::new(vec![request.spec()?]))
            }
            None => Ok(fresh),
        }
    }
}

impl Experiment {
    fn new(specs: Vec<Spec>) -> Self {
        Self { asked: Grid::of(&specs), specs, disk: LocalDisk::DURABLE }
    }

    /// The whole run in a folder, from its manifest alone. A run that has grown was asked for by
    /// several requests. `adjust` may change each, say to set the threads or to ask for more chains.
    ///
    /// # Errors
    /// When it is no run folder, is from a newer version, or `adjust` makes a request wrong.
    pub fn of_folder(folder: &Path, adjust: impl Fn(&mut Request) -> Result<()>) -> Result<Self> {
        let manifest = Manifest::read(&Site::new(LocalDisk::DURABLE, folder))?;
        if let Some(custom) = CustomPlan::stored(&manifest.settings)? {
            let (folder, problem) = (folder.display(), custom.problem);
            return Err(usage!(
                "{folder} is a run of `{problem}`, so only the program that made it can continue it"
            ));
        }
        let (mut specs, choices) = (Vec::new(), manifest.choices());
        for settings in manifest.requests() {
            let mut request = Request::from_settings(manifest.command, settings, &choices)?;
            adjust(&mut request)?;
            // Among others, a request for exact counts alone is not asked for more.
            if manifest.requests().len() > 1
                && !AMOUNTS.iter().any(|&key| settings.contains_key(key))
            {
                AMOUNTS.iter().for_each(|key| request.clear(key));
            }
            let mut spec = request.spec()?;
            spec.out.get_or_insert_with(|| folder.to_owned());
            specs.push(spec);
        }
        Ok(Self::new(specs))
    }

    /// For a folder that will be deleted afterwards: nothing waits for the disk, and so nothing is
    /// sure to outlive a crash of the machine.
    pub fn scratch(self) -> Self {
        Self { disk: LocalDisk::SCRATCH, ..self }
    }

    fn spec(&self) -> &Spec {
        &self.specs[0]
    }

    /// The threads, limits and output that were asked for.
    pub fn running(&self) -> Running {
        self.spec().running
    }

    /// What was read from files, and what is doubtful or has no effect. [`Experiment::run`] gives these too.
    pub fn warnings(&self) -> &[String] {
        &self.spec().warnings
    }

    /// The share of the jobs that was asked for.
    pub fn shard(&self) -> Option<Shard> {
        self.spec().shard
    }

    /// Every combination of the settings, numbered as in a new folder.
    pub fn describe(&self) -> Vec<Label> {
        self.asked.labels.clone()
    }

    /// The jobs for one combination, over all shards. `None` if the error that is asked for decides.
    pub fn jobs(&self, label: &Label) -> Option<u64> {
        self.asked.jobs(self.asked.position(label).unwrap_or(0))
    }

    /// The run folder: `out`, or else one under `runs/` named after the settings. A named run
    /// keeps its folder when more chains or replicas are asked of it.
    pub fn folder(&self) -> PathBuf {
        let Spec { out, name, settings, .. } = self.spec();
        out.clone().unwrap_or_else(|| {
            let title = name.clone().unwrap_or_else(|| {
                let labels = &self.asked.labels;
                let sizes =
                    [labels[0].n, labels[labels.len() - 1].n].into_iter().dedup().join(" to ");
                let cube = if self.asked.shape() == Shape::Cube { "cube" } else { "" };
                let methods = labels.iter().map(|label| label.method).unique().join(" ");
                let rules = labels[0].puzzle().map(|it| it.variation().clone()).unwrap_or_default();
                let torus = if rules.wrap { "wrap" } else { "" };
                let piece = if rules.piece == Piece::Queen { "" } else { rules.piece.name() };
                format!("{} {cube} {torus} {piece} {sizes} {methods}", self.asked.command())
            });
            let words = title
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty());
            let hash = format!("{:08x}", fingerprint(settings, name.is_none()) >> 32);
            Path::new("runs").join(
                words.map(|word| &word[..word.len().min(20)]).take(8).chain([&*hash]).join("-"),
            )
        })
    }

    /// Checks, without writing anything, that [`Experiment::folder`] would take this experiment.
    /// Returns its combinations with the numbers that they would have there.
    ///
    /// # Errors
    /// When the folder holds something else, or cannot be read.
    pub fn check_folder(&self) -> Result<Vec<Label>> {
        let site = Site::new(self.disk, &self.folder());
        Ok(Admission::of(&self.specs, &self.asked, &site)?.chosen_labels())
    }

    /// Runs whatever [`Experiment::folder`] lacks of this experiment, and keeps all else that it
    /// holds. `warn` hears of damaged files, whose jobs are redone.
    ///
    /// # Errors
    /// When the folder holds something else, is in use, or cannot be written.
    pub fn run(&self, control: &Control, warn: &(dyn Fn(&str) + Sync)) -> Result<Outcome> {
        self.run_at(&Site::new(self.disk, &self.folder()), control, warn)
    }

    pub(super) fn run_at(
        &self,
        site: &Site,
        control: &Control,
        warn: &(dyn Fn(&str) + Sync),
    ) -> Result<Outcome> {
        self.warnings().iter().for_each(|warning| warn(warning));
        let work: Work<'_> =
            &|to, chosen, control| work::of_plan(&self.spec().plan, to, chosen, control);
        let outcome =
            Session { specs: &self.specs, asked: &self.asked, site, control, warn, work }.run()?;
        Ok(if self.running().distinct { outcome.with_distinct() } else { outcome })
    }
}
