//! From the bytes of a file that `check` reads to a picture.

use itertools::Itertools;
use queens_core::{Blocked, Method, Queens, Setting, Shape};
use queens_experiment::{Check, Findings, Judged, JudgedProof, respell};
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
    match Check::default().bytes(file).map_err(with_flags)? {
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

fn of_board(Judged { board, blocked, .. }: &Judged, boards: usize) -> Result<Loaded, String> {
    let mut setting = setting_for(&board.queens)?;
    setting.blocked.clone_from(blocked);
    let (count, needed) = (board.queens.cells().len(), setting.shape.queens(setting.n));
    let mut reading = format!("N = {}, read as {}", setting.n, board.form.phrase());
    if !board.bases.is_empty() {
        let firsts = board.bases.iter().map(|base| base.first()).join(", ");
        reading += &format!(", counting from {firsts}");
    }
    if count != needed {
        reading += &format!(". A solution has {needed} queens, and this has {count}");
    }
    let warnings = board.note.iter().map(with_flags).collect();
    Ok(Loaded { picture: Picture::of_instance(&board.queens, &setting), boards, reading, warnings })
}

fn of_proof(JudgedProof { proof, flaw, .. }: JudgedProof) -> Result<Loaded, String> {
    let Some(proof) = proof.filter(|_| flaw.is_none()) else {
        return Err(format!("the proof is rejected: {}", flaw.unwrap_or_default()));
    };
    let cells = proof.pins.iter().map(|&[row, column]| [row, column, 0]).collect();
    let pins = Queens::new(Shape::Board, proof.n, cells).map_err(with_flags)?;
    let mut setting = setting_for(&pins)?;
    setting.pins = Some(pins.clone().into());
    setting.blocked = Some(Blocked::new(proof.n, proof.blocked).map_err(with_flags)?.into());
    Ok(Loaded {
        picture: Picture::of_instance(&pins, &setting),
        boards: 1,
        reading: format!("The proof is accepted: this instance of N = {} has no solution", proof.n),
        warnings: Vec::new(),
    })
}

/// A setting with no pin or blocked cell, if the page can draw all these queens.
fn setting_for(queens: &Queens) -> Result<Setting, String> {
    let (shape, n, count) = (queens.shape(), queens.n(), queens.cells().len());
    if n > largest(shape) {
        return Err(format!("this page shows a {shape} up to N = {}, not {n}", largest(shape)));
    }
    if count > MAX_DRAWN {
        return Err(format!("this page shows up to {MAX_DRAWN} queens, not {count}"));
    }
    Ok(Setting::new(shape, n, Method::Metropolis))
}
