//! What is deserialised is checked like anything else.

use ciborium::{Value, cbor};
use queens_core::{Blocked, Puzzle, Queens, Shape};
use queens_mcmc::Temperature;
use serde::de::DeserializeOwned;

fn complaint<T: DeserializeOwned>(stored: Value) -> String {
    stored.deserialized::<T>().map(drop).unwrap_err().to_string()
}

#[test]
fn queens_that_could_not_be_made_are_refused() {
    for (shape, n, cells, cause) in [
        ("board", 3, cbor!({"Columns" => [0, 1, 3]}), "outside"),
        ("board", 9, cbor!({"Columns" => [0, 1]}), "2 columns"),
        ("cube", 2, cbor!({"Columns" => [0, 1]}), "no cube"),
        ("cube", 2, cbor!({"Listed" => [[0, 1, 2]]}), "outside"),
        ("board", 4, cbor!({"Listed" => [[0, 1, 0], [0, 1, 0]]}), "twice"),
        ("board", 0, cbor!({"Listed" => []}), "at least 1"),
    ] {
        let stored = cbor!({"shape" => shape, "n" => n, "cells" => cells.unwrap()}).unwrap();
        assert!(complaint::<Queens>(stored).contains(cause), "{cause}");
    }
}

#[test]
fn so_are_cells_off_the_board_and_a_negative_beta() {
    let blocked = |cell: [u32; 2]| cbor!({"n" => 4, "cells" => {"Listed" => [cell]}}).unwrap();
    assert!(complaint::<Blocked>(blocked([4, 0])).contains("outside"));
    let puzzle = cbor!({"n" => 4, "cells" => [[1, 2]], "blocked" => blocked([1, 2])}).unwrap();
    assert!(complaint::<Puzzle>(puzzle).contains("on a blocked cell"));
    let temperature =
        cbor!({"rule" => "metropolis", "beta" => -1.0, "is_focused" => false}).unwrap();
    assert!(complaint::<Temperature>(temperature).contains("negative"));
}

#[test]
fn a_puzzle_comes_back_as_it_was() {
    let pins = Queens::new(Shape::Board, 5, vec![[3, 1, 0], [0, 2, 0]]).unwrap();
    let blocked = Blocked::new(5, [[4, 4], [1, 0]]).unwrap();
    let board = Puzzle::new(Shape::Board, 5)
        .with_pins(Some(pins.into()))
        .with_blocked(Some(blocked.into()));
    for puzzle in [board, Puzzle::new(Shape::Cube, 3)] {
        assert_eq!(Value::serialized(&puzzle).unwrap().deserialized::<Puzzle>().unwrap(), puzzle);
    }
}
