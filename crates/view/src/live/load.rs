//! From the bytes of a file that `check` reads to a picture.

use itertools::Itertools;
use queens_core::{Blocked, Puzzle, Queens, Shape};
use queens_experiment::{Check, Findings, Form, Judged, JudgedProof, respell};
use serde::Serialize;

use super::form::largest;
use crate::picture::{MAX_DRAWN, Picture};

/// One board of a file.
#[derive(Serialize)]
pub(super) struct Loaded {
    #[serde(flatten)]
    picture: Picture,
    /// How many the file has.
    boards: usize,
    /// How it was read, or what it proves.
    reading: String,
    warnings: Vec<String>,
}

/// The board at this position in the file. A proof shows as its instance.
pub(super) fn load(file: &[u8], position: usize) -> Result<Loaded, String> {
    let findings = Check::default().bytes(file).or_else(|refusal| {
        // The page saves any number of queens as JSON.
        let mut check = Check::default();
        check.options.is_free = true;
        let is_json =
            |it: &Findings| matches!(it, Findings::Boards(all) if all[0].board.form == Form::Json);
        check.bytes(file).ok().filter(is_json).ok_or(refusal)
    });
    match findings.map_err(with_flags)? {
        Findings::Boards(boards) => {
            let judged = boards.get(position).ok_or("the file has no such board")?;
            of_board(judged, boards.len())
        }
        Findings::Proof(proof) => of_proof(proof),
    }
}

/// No field of the page bears on how a file is read.
fn with_flags(message: impl ToString) -> String {
    respell(&message.to_string(), |key, value| {
        format!(
            "--{key}{} (to queens check)",
            value.map_or(String::new(), |value| format!(" {value}"))
        )
    })
}

fn of_board(Judged { board, puzzle, .. }: &Judged, boards: usize) -> Result<Loaded, String> {
    check_fits(&board.queens)?;
    let (count, needed) = (board.queens.cells().len(), puzzle.queens());
    let mut reading = format!("N = {}, read as {}", puzzle.n(), board.form.phrase());
    if !board.bases.is_empty() {
        let firsts = board.bases.iter().map(|base| base.first()).join(", ");
        reading += &format!(", counting from {firsts}");
    }
    if count != needed {
        reading += &format!(". A solution has {needed} queens, and this has {count}");
    }
    let warnings = board.note.iter().map(with_flags).collect();
    Ok(Loaded { picture: Picture::of(&board.queens, puzzle), boards, reading, warnings })
}

fn of_proof(JudgedProof { proof, flaw, .. }: JudgedProof) -> Result<Loaded, String> {
    let Some(proof) = proof.filter(|_| flaw.is_none()) else {
        return Err(format!("the proof is rejected: {}", flaw.unwrap_or_default()));
    };
    let cells = proof.pins.iter().map(|&[row, column]| [row, column, 0]).collect();
    let pins = Queens::new(Shape::Board, proof.n, cells).map_err(with_flags)?;
    check_fits(&pins)?;
    let puzzle = Puzzle::new(Shape::Board, proof.n)
        .with_pins(Some(pins.clone().into()))
        .with_blocked(Some(Blocked::new(proof.n, proof.blocked).map_err(with_flags)?.into()));
    Ok(Loaded {
        picture: Picture::of(&pins, &puzzle),
        boards: 1,
        reading: format!("The proof is accepted: this instance of N = {} has no solution", proof.n),
        warnings: Vec::new(),
    })
}

/// Whether the page can draw all these queens.
fn check_fits(queens: &Queens) -> Result<(), String> {
    let (shape, n, count) = (queens.shape(), queens.n(), queens.cells().len());
    if n > largest(shape) {
        return Err(format!("this page shows a {shape} up to N = {}, not {n}", largest(shape)));
    }
    if count > MAX_DRAWN {
        return Err(format!("this page shows up to {MAX_DRAWN} queens, not {count}"));
    }
    Ok(())
}
