//! The user's options for `sbatch`: those that we must know of, and the rest to pass on.

use std::path::PathBuf;

use crate::exit::{Failure, Result};

/// The short options that take no value, and so can be run together, as in `-HW`.
const SHORT_SWITCHES: &str = "HOQsvW";
/// Its value is optional, and so is never the next word.
const NO_KILL: char = 'k';

/// The options that we look at: the long name, the short one, and the shortest abbreviation that
/// `sbatch` accepts.
const KNOWN: [(&str, Option<char>, &str); 8] = [
    ("array", Some('a'), "ar"),
    ("wrap", None, "wr"),
    ("chdir", Some('D'), "ch"),
    ("dependency", Some('d'), "dep"),
    ("signal", None, "si"),
    ("test-only", None, "te"),
    ("wait", Some('W'), "wait"),
    ("quiet", Some('Q'), "qu"),
];

#[derive(Debug, Default, PartialEq)]
pub(super) struct Options {
    /// For both the array and the finishing job.
    pub(super) shared: Vec<String>,
    /// The folder in which the jobs start, if it is not this one.
    pub(super) chdir: Option<PathBuf>,
    pub(super) dependency: Option<String>,
    pub(super) wait: bool,
    pub(super) test_only: bool,
}

impl Options {
    pub(super) fn parse(words: &[String]) -> Result<Self> {
        let (mut options, mut words) = (Self::default(), words.iter().cloned());
        while let Some(word) = words.next() {
            if let Some(long) = word.strip_prefix("--") {
                let (name, value) =
                    long.split_once('=').map_or((long, None), |(k, v)| (k, Some(v)));
                match KNOWN.iter().find(|it| it.0.starts_with(name) && name.starts_with(it.2)) {
                    Some(known) => options.take(known.0, value, &mut words)?,
                    None => options.shared.push(word),
                }
            } else if let Some(letters) = word.strip_prefix('-').filter(|rest| !rest.is_empty()) {
                options.take_short(letters, &mut words)?;
            } else {
                options.shared.push(word);
            }
        }
        Ok(options)
    }

    fn take_short(
        &mut self,
        letters: &str,
        words: &mut impl Iterator<Item = String>,
    ) -> Result<()> {
        for (at, letter) in letters.char_indices() {
            let is_switch = SHORT_SWITCHES.contains(letter);
            let rest = &letters[at + letter.len_utf8()..];
            let value = Some(rest).filter(|rest| !is_switch && !rest.is_empty());
            if let Some(known) = KNOWN.iter().find(|known| known.1 == Some(letter)) {
                self.take(known.0, value, words)?;
            } else {
                self.shared.push(format!("-{letter}{}", value.unwrap_or_default()));
                if !is_switch && value.is_none() && letter != NO_KILL {
                    self.shared.extend(words.next());
                }
            }
            if !is_switch {
                break;
            }
        }
        Ok(())
    }

    fn take(
        &mut self,
        name: &str,
        attached: Option<&str>,
        words: &mut impl Iterator<Item = String>,
    ) -> Result<()> {
        let mut value = || {
            let value = attached.map(str::to_owned).or_else(|| words.next());
            value.ok_or_else(|| Failure::Usage(format!("--{name} needs a value")))
        };
        match name {
            "wait" => self.wait = true,
            "test-only" => self.test_only = true,
            // It would hide the job numbers, which we need.
            "quiet" => {}
            "dependency" => self.dependency = Some(value()?),
            "signal" => self.shared.push(format!("--signal={}", for_the_batch_script(&value()?))),
            "chdir" => {
                let folder = value()?;
                self.shared.push(format!("--chdir={folder}"));
                self.chdir = Some(folder.into());
            }
            _ => return Err(Failure::Usage(format!("leave out --{name}: submit sets it"))),
        }
        Ok(())
    }
}

/// Without `B:`, Slurm signals only what `srun` started, and our jobs have nothing of that kind.
fn for_the_batch_script(signal: &str) -> String {
    match signal.split_once(':') {
        Some((flags, _)) if flags.contains(['B', 'b']) => signal.to_owned(),
        Some(_) => format!("B{signal}"),
        None => format!("B:{signal}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Options> {
        Options::parse(&line.split(' ').map(str::to_owned).collect::<Vec<_>>())
    }

    #[test]
    fn every_spelling_of_an_option_is_recognised() {
        for line in ["-W -D work", "-WDwork", "--wait --chdir=work", "-QW --chd work"] {
            let options = parse(line).unwrap();
            assert!(options.wait, "{line}");
            assert_eq!(options.chdir, Some("work".into()), "{line}");
            assert_eq!(options.shared, ["--chdir=work"], "{line}");
        }
        for line in ["-a 0-3", "-Ha0-3", "--arr=0-3", "--wrap ls", "--chdir"] {
            assert!(parse(line).is_err(), "{line}");
        }
    }

    #[test]
    fn other_options_and_their_values_pass_unchanged() {
        let line = "-J -W -c4 -k -H --wait-all-nodes=1 --account a -pWide --time 5";
        let shared = line.split(' ').map(str::to_owned).collect();
        assert_eq!(parse(line).unwrap(), Options { shared, ..Options::default() });
    }

    #[test]
    fn a_warning_signal_goes_to_the_batch_script() {
        let spelled = ["USR1@60", "B:USR1", "R:10@5"].map(for_the_batch_script);
        assert_eq!(spelled, ["B:USR1@60", "B:USR1", "BR:10@5"]);
    }
}
