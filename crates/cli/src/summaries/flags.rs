//! The marks on numbers that may be wrong.

use queens_core::Diagnostic;

use super::layout::paragraph;

/// The reasons to doubt a table's numbers. Each has a letter, in the order that they come up.
#[derive(Default)]
pub(super) struct Flags(Vec<Diagnostic>);

impl Flags {
    /// What follows a number that has this reason to be wrong.
    pub(super) fn mark(&mut self, reason: Option<Diagnostic>) -> String {
        let Some(reason) = reason else { return String::new() };
        if !self.0.contains(&reason) {
            self.0.push(reason);
        }
        let letter = self.0.iter().zip('a'..='z').find(|known| *known.0 == reason);
        letter.map_or(" ?".to_owned(), |(_, letter)| format!(" ?{letter}"))
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let explain = |(reason, letter): (&Diagnostic, char)| {
            paragraph(&format!("?{letter}  "), &format!("unreliable: {}", reason.explanation()))
        };
        self.0.iter().zip('a'..='z').flat_map(explain).collect()
    }
}
