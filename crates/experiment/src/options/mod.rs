//! The options of the methods, each in one row. The row gives its flag, its key in files and in
//! Python, its place in labels and manifests, its column, and its part in comparing two runs.

mod kind;
pub(crate) mod rules;
pub(crate) mod values;

pub(crate) use kind::Kind;
use queens_core::{CountSetting, MAX_STEPS, Parameter, Setting};
use serde_json::Value;

use self::values::{OrAuto, Parsed, named, or_auto, real, switch, typed, whole};
use crate::command::Command::{self, Count, Solve, Sweep};

/// One option, and its field in a setting of type `S`.
pub(crate) struct MethodOption<S> {
    pub(crate) key: &'static str,
    /// `None` if every method has it.
    pub(crate) parameter: Option<Parameter>,
    /// The heading that help lists it under, the name of its value there, and the help itself. A
    /// switch has no value.
    pub(crate) help: [&'static str; 3],
    pub(crate) commands: &'static [Command],
    pub(crate) kind: Kind,
    /// The value that goes without saying, where a setting is named.
    pub(crate) usual: &'static str,
    /// The value that is left out of manifests and labels. A new option must leave out its default,
    /// so that the folders made before it keep their settings.
    pub(crate) omitted: &'static str,
    pub(crate) parse: fn(&mut S, &str) -> Parsed<()>,
    pub(crate) copy: fn(&mut S, &S),
    /// In its standard spelling.
    pub(crate) value: fn(&S) -> Value,
}

/// A row, from its key, its [`Parameter`], the path of its field, its parser and its [`Kind`].
macro_rules! option {
    (
        $key:literal, $parameter:expr, $($field:ident).+ $(in $wrap:ident)?, $parse:expr, $kind:ident,
        $commands:expr, $help:expr $(, usual: $usual:literal)? $(, omitted: $omitted:literal)?
    ) => {
        MethodOption {
            key: $key,
            parameter: $parameter,
            help: $help,
            commands: $commands,
            kind: Kind::$kind,
            usual: concat!($($usual)?),
            omitted: concat!($($omitted)?),
            parse: |setting, text| {
                ($parse)(text).map(|$($wrap)?(value)| setting.$($field).+ = value)
            },
            copy: |to, from| to.$($field).+ = from.$($field).+,
            value: |setting| typed(&$($wrap)?(setting.$($field).+)),
        }
    };
}

const SEARCHES: &[Command] = &[Sweep, Solve];

/// A sweep multiplies its settings by these, in this order.
#[rustfmt::skip]
#[allow(unused_parens)]
pub(crate) static OF_SEARCHES: &[MethodOption<Setting>] = &[
    option!("schedule", Some(Parameter::Schedule), schedule, named, Text, SEARCHES,
        ["Method", "SPEC", "β by step: constant:7, constant:T=0.2, log, power:2, exp, linear:from=1,to=5, geometric:t0=100,alpha=0.9999, reheat, table:FILE; in a sweep also a range, constant:6..10:0.5 [default: log; in a cube geometric:from=1,to=5]"]),
    option!("accept", Some(Parameter::Accept), accept, named, Text, SEARCHES,
        ["Method", "RULE", "metropolis, greedy, always or heat-bath [default: metropolis]"], usual: "metropolis"),
    option!("max-steps", None, max_steps, whole(0..=MAX_STEPS), Integer, SEARCHES,
        ["Method", "S", "Steps for each chain [default: by method and size, 1e7 for most]"]),
    option!("target", None, target, whole(0..=i64::MAX as u64), Integer, SEARCHES,
        ["Puzzle", "E", "An energy of E or less counts as solved, and ends a search [default: 0]"], usual: "0", omitted: "0"),
    option!("space", Some(Parameter::Space), space, named, Text, SEARCHES,
        ["Cube", "SPACE", "free, heights or columns [default: free]. On a board, free puts N queens on any distinct cells"]),
    option!("start", Some(Parameter::Start), start, named, Text, SEARCHES,
        ["Method", "START", "min-conflicts: greedy or random [default: greedy]. In a cube: random, latin, noisy-latin:P, balanced or lattice [default: random; for auto, lattice]. auto on a torus: lattice or random"], omitted: "greedy"),
    option!("shuffle", Some(Parameter::Shuffle), shuffle, real, Real, SEARCHES,
        ["Cube", "RHO", "The probability that a move permutes the heights in a square [default: 0]"], usual: "0"),
    option!("torus", Some(Parameter::Torus), torus, switch, FlagOrNull, SEARCHES,
        ["Cube", "", "Let the lines wrap round during the search"], usual: "false"),
    option!("measure", Some(Parameter::Measure), measure, switch, Flag, &[Sweep],
        ["Measuring", "", "Run all of ‹max-steps› to measure an equilibrium, and do not stop at a solution: the rungs of tempering, or without tempering a chain at a constant β"], usual: "false", omitted: "false"),
    MethodOption {
        key: "betas", parameter: Some(Parameter::Betas), kind: Kind::Text, commands: &[Sweep], usual: "", omitted: "",
        help: ["Measuring", "LIST", "tempering with ‹measure›: temperatures that must be rungs, as in 1,2.5 or 0.5..6:0.5 or T=0.15..1:0.05. The pilot adds what lies between, and down to β = 0"],
        parse: |setting, text| named(text).map(|betas| setting.betas = betas),
        copy: |to, from| to.betas = from.betas.clone(),
        value: |setting| setting.betas.to_string().into(),
    },
    option!("snapshots", None, snapshots, whole(0..=MAX_STEPS), Integer, &[Sweep],
        ["Measuring", "K", "Keep K evenly spaced states of each chain, the last being its final one; with ‹measure›, after the burn-in, and for a ladder at each of ‹betas› [default: 0]"], usual: "0", omitted: "0"),
];

/// A count has one value of each.
#[rustfmt::skip]
#[allow(unused_parens)]
pub(crate) static OF_COUNTS: &[MethodOption<CountSetting>] = &[
    option!("population", Some(Parameter::Population), population in OrAuto, or_auto(particles), IntegerOrNull, &[Count],
        ["Estimators", "P", "smc: particles that a population starts with, or a beam's width [default: for queens 50000/N, held between 24 and 128, or 320 on an empty board]"]),
    option!("ladder-steps", Some(Parameter::LadderSteps), ladder_steps in OrAuto, or_auto(whole(1..=MAX_STEPS)), IntegerOrNull, &[Count],
        ["Estimators", "S", "tempering: steps of one ladder [default: 40·N² + 20000·N, or more if a rung is slow]"]),
    option!("delta", Some(Parameter::Delta), stepping.delta, real, Real, &[Count],
        ["Estimators", "D", "stepping: the rise of β between temperatures [default: 0.001]"]),
    option!("samples", Some(Parameter::Samples), stepping.samples, whole(1..=MAX_STEPS), Integer, &[Count],
        ["Estimators", "M", "stepping: samples at each temperature [default: 1000]"]),
    option!("beta-max", Some(Parameter::BetaMax), stepping.beta_max in OrAuto, or_auto(real), Real, &[Count],
        ["Estimators", "B", "stepping: the last β, β*; one value, or a list with one for each size, smallest first [default: 2 ln N + 4]"]),
    option!("restart", Some(Parameter::Restart), stepping.restart, switch, Flag, &[Count],
        ["Estimators", "", "stepping: at every temperature, start again from a scrambled diagonal"]),
    option!("force", Some(Parameter::Force), force, switch, Flag, &[Count],
        ["Estimators", "", "exact: go ahead even if it would take days"]),
];

fn particles(text: &str) -> Parsed<usize> {
    whole(1..=u32::MAX.into())(text).map(|particles| particles as usize)
}

impl<S> MethodOption<S> {
    /// Its name in tables and JSON.
    pub(crate) fn column(&self) -> String {
        self.key.replace('-', "_")
    }

    pub(crate) fn omits(&self, value: &Value) -> bool {
        *value == typed(&self.omitted)
    }
}

impl MethodOption<Setting> {
    pub(crate) fn applies_to(&self, setting: &Setting) -> bool {
        self.parameter.is_none_or(|parameter| setting.uses(parameter))
    }
}
