//! The settings of some runs, sorted into the series that the figures draw.

use itertools::Itertools;
use queens_core::Shape;
use queens_experiment::Label;
use serde::Serialize;

use super::names::{Names, options, shortened};
use crate::report::read::BySetting;
use crate::report::runs::{Question, Run};

#[derive(Debug, Serialize)]
pub(super) struct Grid {
    problem: Shape,
    pins: usize,
    blocked: usize,
    #[serde(rename = "grid")]
    settings: BySetting<Combination>,
    /// A variant is a setting apart from its size.
    variants: Vec<String>,
    /// A family is a variant apart from its constant β.
    families: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(super) struct Combination {
    #[serde(skip)]
    pub(super) label: Label,
    run: usize,
    pub(super) variant: usize,
    pub(super) family: Option<usize>,
    pub(super) beta: Option<f64>,
}

impl Grid {
    /// `runs` come with their positions on the page. Names end with the run's if `is_tagged`.
    pub(super) fn of(question: &Question, runs: &[(usize, &Run)], is_tagged: bool) -> Self {
        let all = runs.iter().flat_map(|&(at, run)| run.labels().map(move |own| (at, run, own)));
        let all = all.collect_vec();
        let options = options(&all.iter().map(|&(at, _, (_, label))| (at, label)).collect_vec());
        let (mut variants, mut families) = (Names::default(), Names::default());
        let settings =
            all.into_iter().zip(options).map(|((at, run, (setting, label)), options)| {
                let name = |left_out: Option<&str>, otherwise: &str| {
                    let shown = options.iter().filter(|(key, _)| Some(key.as_str()) != left_out);
                    let text = shown.map(|(_, text)| text).join(" · ");
                    let text = if text.is_empty() { otherwise } else { &text };
                    if is_tagged { format!("{text} ({})", run.tag) } else { text.to_owned() }
                };
                let plain = shortened(label.schedule.as_deref().unwrap_or(label.method));
                let beta = constant_beta(label);
                let family = beta.map(|_| families.number(name(Some("schedule"), "constant β")));
                let variant = variants.number(name(None, &plain));
                (setting, Combination { label: label.clone(), run: at, variant, family, beta })
            });
        let settings = settings.collect();
        Self {
            problem: question.shape,
            pins: question.pins.len(),
            blocked: question.blocked.len(),
            settings,
            variants: variants.into_list(),
            families: families.into_list(),
        }
    }

    pub(super) fn by_size(&self) -> impl Iterator<Item = (usize, &Combination)> {
        self.settings.iter().map(|(&at, own)| (at, own)).sorted_by_key(|(_, own)| own.label.n)
    }
}

fn constant_beta(label: &Label) -> Option<f64> {
    let search =
        label.search().filter(|search| label.schedule.is_some() && search.accept.is_thermal());
    search?.schedule.constant_beta()
}
