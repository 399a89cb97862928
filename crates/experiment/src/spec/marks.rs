//! Messages name a setting with a mark, and each front end spells it in its own way.

use super::flags::is_setting;

/// How a note starts.
pub(super) const NOTE: &str = "note: ";

/// Whether one of a run's warnings is only a note, such as of what a file was read as. It then starts
/// with `note: `.
pub fn is_note(message: &str) -> bool {
    message.starts_with(NOTE)
}

/// Rewrites the settings that a message of these libraries names.
///
/// A message says `‹max-steps›` for a setting, and `‹method=smc›` for a setting with a value.
/// `spell` gets the name and the value. Marks around anything but a setting's name are left alone.
///
/// ```
/// let keyword = |name: &str, value: Option<&str>| match value {
///     None => name.replace('-', "_"),
///     Some(value) => format!("{name}={value:?}"),
/// };
/// let message = "‹ladder-steps› needs ‹method=tempering›, in ‹plan›.toml";
/// assert_eq!(
///     queens_experiment::respell(message, keyword),
///     "ladder_steps needs method=\"tempering\", in ‹plan›.toml"
/// );
/// ```
pub fn respell(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let mut pieces = message.split('‹');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let spelled = piece.split_once('›').and_then(|(mark, rest)| {
            let (name, value) = mark.split_once('=').map_or((mark, None), |(k, v)| (k, Some(v)));
            is_setting(name).then(|| spell(name, value) + rest)
        });
        text += &spelled.unwrap_or_else(|| format!("‹{piece}"));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shout(message: &str) -> String {
        respell(message, |name, value| format!("{}{}", name.to_uppercase(), value.unwrap_or("")))
    }

    #[test]
    fn a_value_may_hold_an_equals_sign() {
        assert_eq!(shout("‹schedule=linear:to=5›, ‹size›"), "SCHEDULElinear:to=5, SIZE");
    }

    #[test]
    fn other_text_stays_as_it_is() {
        for text in ["", "‹", "›‹", "‹‹›", "‹mine› and ‹a=b›", "‹seed", "seed›", "‹ seed›"]
        {
            assert_eq!(shout(text), text);
        }
        assert_eq!(shout("‹a ‹seed› b›"), "‹a SEED b›");
    }
}
