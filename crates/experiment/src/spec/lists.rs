//! The settings of `sample`, and of `solve` when it lists all solutions.

use queens_core::{Method, Puzzle, SampleMethod, Shape};
use queens_driver::Boards;

use super::instance::{read_puzzles, read_shape, read_sizes};
use super::reader::Reader;
use super::{Command, Request, Running, read_seed};
use crate::error::{Result, usage};
use crate::options::values::{named, switch, whole};

const MAX_SAMPLES: u64 = 1_000_000_000_000;

/// A request for many boards that has passed every check.
#[derive(Clone, Debug)]
pub(crate) struct ListSpec {
    pub(crate) puzzle: Puzzle,
    pub(crate) boards: Boards,
    pub(crate) running: Running,
    pub(crate) warnings: Vec<String>,
}

impl Request {
    /// Whether it asks for many boards, and so for a [`Request::lister`].
    pub fn lists(&self) -> bool {
        let is_on = |text: &String| switch(text) == Ok(true);
        self.command == Command::Sample || self.values.get("all").into_iter().flatten().any(is_on)
    }

    pub(crate) fn list_spec(&self) -> Result<ListSpec> {
        if !self.lists() {
            return Err(usage!("only sample, and solve with ‹all›, give many boards"));
        }
        let mut reader = Reader::new(self);
        let running = Running::read(&mut reader)?;
        if read_shape(&mut reader)? == Shape::Cube {
            return Err(usage!("‹all› lists the solutions of a board, not of a cube"));
        }
        let (sizes, file) = read_sizes(&mut reader, Shape::Board)?;
        let [n] = sizes[..] else { return Err(usage!("{} takes one size", self.command)) };
        Puzzle::new(Shape::Board, n).check()?;
        let puzzle = read_puzzles(&mut reader, Shape::Board, &sizes, file)?.remove(0);
        puzzle.check()?;

        let (boards, chosen) = if self.command == Command::Sample {
            let method = reader.one("method", SampleMethod::Auto, named)?;
            let count = reader.one("count", 1, whole(1..=MAX_SAMPLES))?;
            (Boards::sample_of(puzzle.clone(), method, count, read_seed(&mut reader)?), "sample")
        } else {
            reader.given("all", switch)?;
            reader.given("method", named::<Method>)?;
            read_seed(&mut reader)?;
            for key in ["method", "seed"] {
                reader.has_no_effect(key, ": ‹all› always backtracks in the same order");
            }
            (Boards::all_of(puzzle.clone(), running.distinct), "a list of ‹all› solutions")
        };
        if let Some(key) = reader.first_unread() {
            return Err(usage!("‹{key}› does not apply to {chosen}; leave it out"));
        }
        Ok(ListSpec { puzzle, boards, running, warnings: reader.finish(chosen)?.1 })
    }
}
