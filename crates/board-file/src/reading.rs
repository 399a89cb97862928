//! A board as it was found in a file.

use queens_core::{Cell, Queens};

use crate::options::Base;

/// One board or cube of a file, and how it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoardReading {
    /// The queens, or the pins. Their coordinates count from 0.
    pub queens: Queens,
    /// The cells that must stay empty, ascending and from 0. Only an instance has any.
    pub blocked: Vec<Cell>,
    /// How the file holds it.
    pub form: Form,
    /// The file's numbering: none for a drawing, or one for each field where they differ.
    pub bases: Vec<Base>,
    /// The line on which its data starts, from 1.
    pub line: usize,
    /// A choice that the reader made, and that the user may want to overrule. It marks settings
    /// as an error does.
    pub note: Option<String>,
}

/// How a file holds a board. `Display` gives a short name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumMessage)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// A drawing, or a matrix of zeros and ones.
    #[strum(message = "a grid")]
    Grid,
    /// The column of each row.
    #[strum(message = "a list of columns")]
    Columns,
    /// Pairs or triples.
    #[strum(message = "a list of coordinates")]
    Coordinates,
    /// Coordinates under a header.
    #[strum(message = "a table")]
    Table,
    /// The column of each row, as one digit each: `2413`.
    #[strum(message = "a string of digits")]
    Digits,
    /// `b4 d3 a2 c1`
    #[strum(message = "chess squares")]
    Squares,
    /// `1Q2/3Q/Q3/2Q1`
    #[strum(message = "FEN")]
    Fen,
    /// A cube, as N rows of N heights.
    #[strum(message = "a matrix of heights")]
    Heights,
    /// A cube, as N grids.
    #[strum(message = "a grid for each layer")]
    Layers,
    /// A JSON object.
    #[strum(message = "JSON")]
    Json,
    /// `queen(1,2).`, as clingo prints it.
    #[strum(message = "ASP facts")]
    Facts,
    /// MiniZinc's output or data.
    #[strum(message = "MiniZinc")]
    MiniZinc,
    /// An Essence parameter or solution file.
    #[strum(message = "Essence")]
    Essence,
    /// A vector or matrix as R prints it.
    #[strum(message = "R output")]
    R,
    /// The answer of an XCSP3 solver.
    #[strum(message = "an XCSP3 answer")]
    Xcsp,
}

impl Form {
    /// The name in a sentence, as in "read as a grid".
    pub fn phrase(self) -> &'static str {
        strum::EnumMessage::get_message(&self).unwrap_or_default()
    }
}

impl BoardReading {
    pub(crate) fn new(queens: Queens, form: Form, line: usize) -> Self {
        Self { queens, blocked: Vec::new(), form, bases: Vec::new(), line, note: None }
    }

    /// Puts `note` before any that it has.
    pub(crate) fn noting(self, note: String) -> Self {
        Self { note: Some(self.note.map_or(note.clone(), |old| format!("{note}; {old}"))), ..self }
    }

    /// Whether each row and each column has one queen, which few misreadings would give.
    pub(crate) fn is_permutation(&self) -> bool {
        self.queens.columns().is_some_and(|columns| {
            let mut seen = vec![false; columns.len()];
            columns.iter().all(|&column| !std::mem::replace(&mut seen[column as usize], true))
        })
    }

    pub(crate) fn is_solution(&self) -> bool {
        self.queens.is_full() && self.queens.energy() == 0
    }
}

/// The same boards, found inside a dialect.
pub(crate) fn in_form(mut boards: Vec<BoardReading>, form: Form) -> Vec<BoardReading> {
    boards.iter_mut().for_each(|board| board.form = form);
    boards
}
