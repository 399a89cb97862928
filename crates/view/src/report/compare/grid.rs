//! The settings of some runs, sorted into the series that the figures draw.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use queens_core::{Shape, Variation};
use queens_experiment::{Label, unsolvable};
use serde::Serialize;

use super::names::{Names, options};
use crate::report::differences::Abridger;
use crate::report::read::{BySetting, only};
use crate::report::runs::{Question, Run, differences};

#[derive(Debug, Serialize)]
pub(super) struct Grid {
    problem: Shape,
    pins: usize,
    blocked: usize,
    rules: Vec<String>,
    /// Whether the rules and the space are the ordinary ones, which published results are for.
    is_ordinary: bool,
    /// A sentence for each theorem by which some sizes have no solution.
    theorems: Vec<String>,
    /// How many settings there are, listed or not.
    total: usize,
    #[serde(rename = "grid")]
    pub(super) settings: BySetting<Combination>,
    /// A variant is a setting apart from its size.
    pub(super) variants: BTreeMap<usize, String>,
    /// A family is a variant apart from its constant β.
    pub(super) families: BTreeMap<usize, String>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Combination {
    #[serde(skip)]
    pub(super) label: Label,
    n: u64,
    run: usize,
    /// How many jobs are asked of it, unless its error decides that.
    asked: Option<u64>,
    pub(super) variant: usize,
    pub(super) family: Option<usize>,
    pub(super) beta: Option<f64>,
}

impl Grid {
    /// `runs` come with their positions on the page. Names tell of their run if `is_tagged`.
    pub(super) fn of(question: &Question, runs: &[(usize, &Run)], is_tagged: bool) -> Self {
        let all = runs
            .iter()
            .enumerate()
            .flat_map(|(at, (_, run))| run.labels().map(move |own| (at, own)));
        let all = all.collect_vec();
        let options = options(&all.iter().map(|&(at, (_, label))| (at, label)).collect_vec());
        let schedules =
            Abridger::of(all.iter().filter_map(|(_, (_, label))| label.schedule.as_deref()));
        let ends = ends(runs, &all.iter().map(|own| own.0).zip(&options).collect_vec(), is_tagged);
        let (mut variants, mut families) = (Names::default(), Names::default());
        let settings = all.iter().zip(&options).map(|(&(at, (setting, label)), options)| {
            let name = |left_out: Option<&str>, otherwise: &str| {
                let shown = options.iter().filter(|(key, _)| Some(key.as_str()) != left_out);
                let text = shown.map(|(_, text)| text).join(" · ");
                format!("{}{}", if text.is_empty() { otherwise } else { &text }, ends[at])
            };
            let plain = schedules.short(label.schedule.as_deref().unwrap_or(label.method));
            let beta = constant_beta(label);
            let family = beta.map(|_| families.number(name(Some("schedule"), "constant β")));
            let variant = variants.number(name(None, plain));
            let (run, asked) = (runs[at].0, runs[at].1.folder.jobs_of(label.setting as usize));
            (
                setting,
                Combination { label: label.clone(), n: label.n, run, asked, variant, family, beta },
            )
        });
        let puzzles = || all.iter().filter_map(|(_, (_, label))| label.puzzle());
        Self {
            problem: question.shape,
            pins: question.pins.len(),
            blocked: question.blocked.len(),
            rules: question.rules.clone(),
            is_ordinary: puzzles().all(|puzzle| *puzzle.variation() == Variation::default()),
            theorems: unsolvable(puzzles()),
            total: all.len(),
            settings: settings.collect(),
            variants: variants.by_number(),
            families: families.by_number(),
        }
    }

    pub(super) fn only(&self, listed: &BTreeSet<usize>) -> Self {
        let settings = only(&self.settings, listed);
        Self {
            variants: only(&self.variants, &settings.values().map(|own| own.variant).collect()),
            families: only(
                &self.families,
                &settings.values().filter_map(|own| own.family).collect(),
            ),
            settings,
            rules: self.rules.clone(),
            theorems: self.theorems.clone(),
            ..*self
        }
    }

    pub(super) fn by_size(&self) -> impl Iterator<Item = (usize, &Combination)> {
        self.settings.iter().map(|(&at, own)| (at, own)).sorted_by_key(|(_, own)| own.n)
    }
}

/// What ends the names of each run's settings: how the run differs beyond their `options`, and its
/// tag, if the user chose that or nothing else tells it from another.
fn ends(
    runs: &[(usize, &Run)],
    options: &[(usize, &Vec<(String, String)>)],
    is_tagged: bool,
) -> Vec<String> {
    let shown: BTreeSet<&str> = options.iter().flat_map(|own| own.1).map(|own| &*own.0).collect();
    let rests = differences(&runs.iter().map(|own| own.1).collect_vec()).into_iter().map(|own| {
        let rest = own.into_iter().filter(|(key, _)| key != "sizes" && !shown.contains(&**key));
        rest.map(|(key, text)| format!(" · {key} {text}")).join("")
    });
    let rests = rests.collect_vec();
    let clash = !options.iter().unique().map(|&(at, own)| (own, &rests[at])).all_unique();
    let end =
        |((_, run), rest): (&(usize, &Run), &String)| match is_tagged && (run.is_named || clash) {
            true => format!("{rest} ({})", run.tag),
            false => rest.clone(),
        };
    runs.iter().zip(&rests).map(end).collect()
}

fn constant_beta(label: &Label) -> Option<f64> {
    let search =
        label.search().filter(|search| label.schedule.is_some() && search.accept.is_thermal());
    search?.schedule.constant_beta()
}
