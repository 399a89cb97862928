//! From the page's form to a checked setting, by way of the validator that `solve` uses.

use std::collections::BTreeMap;

use itertools::Itertools;
use queens_core::{Cell, Method, Piece, Quota, Setting, Shape};
use queens_experiment::{BoardArray, Command, Request, Solver, respell, unsolvable};

use crate::picture::MAX_DRAWN;

/// All that a page may set, with the label of its field. None may name a file.
const FIELDS: [(&str, &str); 17] = [
    ("sizes", "N"),
    ("cube", "Problem"),
    ("max-steps", "Steps"),
    ("seed", "Seed"),
    ("schedule", "Schedule"),
    ("accept", "Acceptance rule"),
    ("space", "Space"),
    ("start", "First state"),
    ("torus", "Wrap in the search only"),
    ("wrap", "Torus"),
    ("piece", "Piece"),
    ("queens", "Queens"),
    ("attack-cost", "Attack cost"),
    ("target", "Target"),
    ("pin", "Pins"),
    ("block", "Blocked"),
    ("prices", "Prices"),
];

/// The form's values by their flags, as typed.
pub(super) type Form = BTreeMap<String, String>;

/// A form that has passed every check.
#[derive(Debug)]
pub(super) struct Checked {
    pub(super) setting: Setting,
    pub(super) seed: u64,
    /// Those of `solve`.
    pub(super) warnings: Vec<String>,
}

/// An empty field takes the default of `solve`.
pub(super) fn read(form: &Form) -> Result<Checked, String> {
    if let Some(key) = form.keys().find(|key| label_of(key).is_none()) {
        return Err(format!("this page has no setting `{key}`"));
    }
    check_size(form)?;
    let fields = form.iter().map(|(key, value)| (key.as_str(), value.as_str()));
    let solver = validate(fields.chain([("method", Method::Metropolis.name())]))?;
    let (race, puzzle) = (solver.race(), solver.race().setting.puzzle());
    if puzzle.queens() > MAX_DRAWN {
        return Err(format!("“Queens”: this page shows up to {MAX_DRAWN}"));
    }
    // The chain runs, even where `solve` would end at once.
    let theorems = unsolvable([puzzle].into_iter()).into_iter().map(|it| format!("note: {it}"));
    let warnings = solver.warnings().iter().map(with_labels).chain(theorems).unique().collect();
    Ok(Checked { setting: race.setting.clone(), seed: race.seed, warnings })
}

fn label_of(key: &str) -> Option<&'static str> {
    FIELDS.iter().find(|field| field.0 == key).map(|field| field.1)
}

/// A message that names the page's fields. A setting that has none is left to the command line.
pub(super) fn with_labels(error: impl ToString) -> String {
    respell(&error.to_string(), |key, value| {
        let value = value.map_or(String::new(), |value| format!(" {value}"));
        match label_of(key) {
            Some(label) => format!("“{label}”{value}"),
            None => format!("--{key}{value} (on the command line)"),
        }
    })
}

fn validate<'a>(fields: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Solver, String> {
    let mut request = Request::new(Command::Solve);
    request.forbid_files();
    for (key, value) in fields.into_iter().filter(|(_, value)| !value.trim().is_empty()) {
        let added = match key {
            "prices" => request.add_arrays(key, [BoardArray::of_text(value.to_owned())].into()),
            "pin" | "block" => {
                let cells = value.split(',').map(str::trim).join(",").replace(';', " ");
                cells.split_whitespace().try_for_each(|cell| request.add(key, cell))
            }
            _ => request.add(key, value.trim()),
        };
        added.map_err(with_labels)?;
    }
    request.solver().map_err(with_labels)
}

/// The size comes first and alone, since the command's own limits are wider than the page's.
fn check_size(form: &Form) -> Result<(), String> {
    let field = |key| form.get(key).map_or("", |value| value.trim());
    let shape = validate([("sizes", "1"), ("cube", field("cube"))])?.race().setting.shape;
    let (typed, most) = (field("sizes"), largest(shape));
    if validate([("sizes", typed)]).is_ok_and(|solver| solver.race().setting.n <= most) {
        return Ok(());
    }
    let fault =
        if typed.is_empty() { "is empty".to_owned() } else { format!("cannot be `{typed}`") };
    Err(format!("“N” {fault}: this page takes one size, from 1 up to N = {most} for a {shape}"))
}

/// Up to this size, every queen can be sent and drawn in every frame.
pub(super) fn largest(shape: Shape) -> usize {
    match shape {
        Shape::Board => 1000,
        Shape::Cube => 64,
    }
}

/// The command that runs the same chain. It is spelt from the checked values, never from the
/// user's text, so nothing in it needs quoting.
pub(super) fn command_line(setting: &Setting, seed: u64) -> String {
    let Setting { n, schedule, accept, max_steps, space, start, torus, .. } = setting;
    let torus = if *torus { " --torus" } else { "" };
    let cube = match setting.shape {
        Shape::Board => String::new(),
        Shape::Cube => format!(" --cube --space {space} --start {start}{torus}"),
    };
    format!(
        "queens solve {n}{cube}{} --method metropolis --schedule {schedule} --accept {accept} \
         --max-steps {max_steps} --seed {seed} --chain 0",
        puzzle_flags(setting)
    )
}

/// Each starts with a space. The page says what it calls the file of prices.
fn puzzle_flags(setting: &Setting) -> String {
    let Setting { variation: rules, target, pins, blocked, shape, .. } = setting;
    let of_rules = [
        rules.wrap.then(|| "wrap".to_owned()),
        (rules.piece != Piece::Queen).then(|| format!("piece {}", rules.piece)),
        (rules.queens != Quota::Usual).then(|| format!("queens {}", rules.queens)),
        rules.prices.as_ref().map(|_| "prices prices.csv".to_owned()),
        (rules.attack_cost != 1).then(|| format!("attack-cost {}", rules.attack_cost)),
        (*target > 0).then(|| format!("target {target}")),
    ];
    let spell = |key, cell: Cell| format!("{key} {}", cell[..shape.dimensions()].iter().join(","));
    let pins = pins.iter().flat_map(|pins| pins.cells()).map(|cell| spell("pin", cell));
    let blocked = blocked.iter().flat_map(|blocked| blocked.iter()).map(|it| spell("block", it));
    of_rules.into_iter().flatten().chain(pins).chain(blocked).map(|it| format!(" --{it}")).join("")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn form(fields: &[(&str, &str)]) -> Form {
        fields.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect()
    }

    #[test]
    fn no_other_flag_of_solve_gets_through() {
        let markup = include_str!("../../web/live/body.html");
        for flag in Command::Solve.flags() {
            let is_on_page = markup.contains(&format!(" name=\"{}\"", flag.key));
            let refusal = Some(format!("this page has no setting `{}`", flag.key));
            let is_refused = read(&form(&[("sizes", "8"), (flag.key, "1")])).err() == refusal;
            assert_eq!(is_refused, !is_on_page, "{}", flag.key);
        }
    }

    #[test]
    fn a_message_names_the_field_and_not_the_flag() {
        let message = read(&form(&[("sizes", "8"), ("max-steps", "many")])).unwrap_err();
        assert!(message.starts_with("“Steps”: "), "{message}");
        assert_eq!(
            with_labels("‹space=free›, ‹from›"),
            "“Space” free, --from (on the command line)"
        );
    }

    #[test]
    fn every_bad_size_gets_the_limit_of_the_page() {
        for (cube, most, sizes) in [("true", 64, ["65", "201"]), ("false", 1000, ["1001", "1e12"])]
        {
            let refusal = |typed| read(&form(&[("sizes", typed), ("cube", cube)])).err();
            for typed in sizes.into_iter().chain(["0", "", "-3", "2.5", "eight", "4..9", "5000"]) {
                let message = refusal(typed).unwrap();
                assert!(
                    message.starts_with("“N” ") && message.contains(&format!("N = {most} ")),
                    "{message}"
                );
            }
            assert_eq!(read(&form(&[("sizes", &most.to_string()), ("cube", cube)])).err(), None);
        }
    }

    #[test]
    fn a_schedule_cannot_read_a_file() {
        let message = read(&form(&[("sizes", "8"), ("schedule", "table:Cargo.toml")])).unwrap_err();
        assert_eq!(message, "“Schedule” cannot name a file here");
    }

    #[test]
    fn the_command_is_in_standard_spelling() {
        let typed = [("sizes", "1e1"), ("schedule", " Constant: 7 "), ("max-steps", "1_000")];
        let Checked { setting, seed, .. } = read(&form(&typed)).unwrap();
        assert_eq!(
            command_line(&setting, seed),
            "queens solve 10 --method metropolis --schedule constant:7 --accept metropolis \
             --max-steps 1000 --seed 0 --chain 0"
        );
    }
}
