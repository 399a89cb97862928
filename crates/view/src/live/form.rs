//! From the page's form to a checked setting, by way of the validator that `solve` uses.

use std::collections::BTreeMap;

use queens_core::{Setting, Shape};
use queens_experiment::{Command, Error, Request};

/// All that a page may set. None of these names a file.
const KEYS: [&str; 9] =
    ["sizes", "cube", "max-steps", "space", "start", "torus", "schedule", "accept", "seed"];

/// The form's values by their flags, as typed.
pub(super) type Form = BTreeMap<String, String>;

/// The setting and the seed. An empty field takes the default of `solve`.
pub(super) fn read(form: &Form) -> Result<(Setting, u64), String> {
    if let Some(key) = form.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(format!("this page has no setting `{key}`"));
    }
    let (setting, seed) = validate(form).map_err(|error| error.to_string())?;
    check_size(setting.shape, setting.n)?;
    Ok((setting, seed))
}

fn validate(form: &Form) -> Result<(Setting, u64), Error> {
    let mut request = Request::new(Command::Solve);
    request.add("method", "metropolis")?;
    for (key, value) in form.iter().filter(|(_, value)| !value.trim().is_empty()) {
        request.add(key, value.trim())?;
    }
    let (race, _) = request.solve()?;
    Ok((race.setting, race.seed))
}

/// Up to these sizes, every queen can be sent and drawn in every frame.
pub(super) fn check_size(shape: Shape, n: usize) -> Result<(), String> {
    let most = match shape {
        Shape::Board => 1000,
        Shape::Cube => 64,
    };
    if n > most {
        return Err(format!("this page shows a {shape} up to N = {most}, not {n}"));
    }
    Ok(())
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
        "queens solve {n}{cube} --method metropolis --schedule {schedule} --accept {accept} \
         --max-steps {max_steps} --seed {seed} --chain 0"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn form(fields: &[(&str, &str)]) -> Form {
        fields.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect()
    }

    #[test]
    fn no_other_flag_of_solve_gets_through() {
        for flag in Command::Solve.flags().filter(|flag| !KEYS.contains(&flag.key)) {
            let refusal = read(&form(&[("sizes", "8"), (flag.key, "1")])).unwrap_err();
            assert_eq!(refusal, format!("this page has no setting `{}`", flag.key));
        }
    }

    #[test]
    fn the_command_is_in_standard_spelling() {
        let typed = [("sizes", "1e1"), ("schedule", " Constant: 7 "), ("max-steps", "1_000")];
        let (setting, seed) = read(&form(&typed)).unwrap();
        assert_eq!(
            command_line(&setting, seed),
            "queens solve 10 --method metropolis --schedule constant:7 --accept metropolis \
             --max-steps 1000 --seed 0 --chain 0"
        );
    }
}
