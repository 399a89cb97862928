//! Judging the boards or the proof in a file, against an instance if one is given.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use queens_board_file::{BoardArray, BoardReading, Claim, Picture, ReadOptions};
use queens_core::{Blocked, Cell, Proof, Queens, Setting, Shape};
use serde_json::{Value, json};

use crate::command::Command;
use crate::error::{Result, usage};
use crate::spec::{Flag, Request, boards_in, read_any_claim, read_named};

/// So many attacks are named.
const NAMED: usize = 5;

/// What a file is held against.
///
/// ```
/// use queens_experiment::{Check, Findings};
///
/// let mut check = Check::default();
/// check.add("pin", "0,2")?;
/// let Findings::Boards(boards) = check.text("1 3 0 2")? else { unreachable!() };
/// assert_eq!((boards[0].energy, boards[0].is_faultless()), (0, false));
/// # Ok::<(), queens_experiment::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// How to read the file. Its base and size hold for the instance too.
    pub options: ReadOptions,
    /// The instance, as settings of `solve`.
    given: Option<Request>,
    warnings: OnceLock<Vec<String>>,
}

/// What a file turned out to hold.
#[derive(Clone, Debug)]
pub enum Findings {
    /// One or more boards or cubes.
    Boards(Vec<Judged>),
    /// A proof that an instance has no solution.
    Proof(JudgedProof),
}

/// One board or cube, and its faults.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judged {
    /// The queens, and how they were read.
    pub board: BoardReading,
    /// The attacking pairs, and one more for each queen on a blocked cell.
    pub energy: u64,
    /// The first few attacking pairs.
    pub attacks: Vec<[Cell; 2]>,
    /// The queens on blocked cells.
    pub trespassers: Vec<[u32; 2]>,
    /// The pins that have no queen.
    pub missing_pins: Vec<[u32; 2]>,
    /// The pins that it was held against.
    pub pins: Option<Arc<Queens>>,
    /// The blocked cells that it was held against, the file's own included.
    pub blocked: Option<Arc<Blocked>>,
}

/// A proof, and whether it holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JudgedProof {
    /// The proof, unless it is too damaged to read.
    pub proof: Option<Proof>,
    /// Why it proves nothing, if so.
    pub flaw: Option<String>,
}

impl Check {
    /// The settings that give an instance. They are `solve`'s.
    pub fn flags() -> impl Iterator<Item = Flag> {
        Command::Solve
            .flags()
            .filter(|flag| ["pin", "pins", "block", "blocked", "instance"].contains(&flag.key))
    }

    /// Adds one value for one of [`Check::flags`].
    ///
    /// # Errors
    /// When there is no such key.
    pub fn add(&mut self, key: &str, value: impl Into<String>) -> Result<()> {
        self.request_for(key)?.add(key, value)
    }

    /// As [`Request::add_arrays`].
    ///
    /// # Errors
    /// When there is no such key.
    #[doc(hidden)]
    pub fn add_arrays(&mut self, key: &str, arrays: Arc<[BoardArray]>) -> Result<()> {
        self.request_for(key)?.add_arrays(key, arrays)
    }

    fn request_for(&mut self, key: &str) -> Result<&mut Request> {
        self.warnings.take();
        match Self::flags().any(|flag| flag.key == key) {
            true => Ok(self.given.get_or_insert_with(|| Request::new(Command::Solve))),
            false => Err(usage!("‹{key}› does not apply to check")),
        }
    }

    /// Judges a file by name; `-` is standard input.
    ///
    /// # Errors
    /// When it or the instance cannot be read, or they differ in size.
    pub fn file(&self, path: &Path) -> Result<Findings> {
        self.judge(|options| read_named(path, |source| read_any_claim(source, options)))
    }

    /// Judges the text of a file.
    ///
    /// # Errors
    /// As [`Check::file`].
    pub fn text(&self, text: &str) -> Result<Findings> {
        self.bytes(text.as_bytes())
    }

    /// Judges the bytes of a file: text in any encoding that [`Check::file`] reads, or Parquet.
    ///
    /// # Errors
    /// As [`Check::file`].
    pub fn bytes(&self, mut bytes: &[u8]) -> Result<Findings> {
        self.judge(|options| read_any_claim(&mut bytes, options).map_err(|why| usage!("{why}")))
    }

    /// Judges boards that come as numbers.
    ///
    /// # Errors
    /// As [`Check::file`].
    #[doc(hidden)]
    pub fn arrays(&self, arrays: &[BoardArray]) -> Result<Findings> {
        let read = |options: &_| boards_in(arrays, options).map_err(|why| usage!("{why}"));
        self.judge(|options| read(options).map(Claim::Boards))
    }

    /// Once something is judged: what the files of the instance were read as, and what is doubtful
    /// in them.
    pub fn warnings(&self) -> &[String] {
        self.warnings.get().map_or(&[], Vec::as_slice)
    }

    /// The instance as `solve` would have it. Without `n`, its file must state the size.
    fn instance(&self, n: Option<usize>) -> Result<Option<Setting>> {
        let Some(mut request) = self.given.clone() else { return Ok(None) };
        n.map_or(Ok(()), |n| request.add("sizes", n.to_string()))?;
        self.options.base.map_or(Ok(()), |base| request.add("base", base.first().to_string()))?;
        let (race, _, mut warnings) = request.race()?;
        // A base that the instance has no use for may still be the board's.
        warnings.retain(|warning| !warning.starts_with("‹base›"));
        self.warnings.get_or_init(|| warnings);
        Ok(Some(race.setting))
    }

    fn judge(&self, read: impl FnOnce(&ReadOptions) -> Result<Claim>) -> Result<Findings> {
        let mut options = self.options.clone();
        let has_size =
            options.n.is_some() || self.given.as_ref().is_some_and(|it| it.has("instance"));
        let mut instance = if has_size { self.instance(options.n)? } else { None };
        options.n = instance.as_ref().map(|instance| instance.n).or(options.n);
        if self.given.is_some() && options.shape.replace(Shape::Board) == Some(Shape::Cube) {
            return Err(usage!("only a board can have pins or blocked cells; drop ‹cube›"));
        }
        match read(&options)? {
            Claim::Boards(boards) => {
                let n = boards[0].queens.n();
                instance =
                    instance.map_or_else(|| self.instance(Some(n)), |known| Ok(Some(known)))?;
                if let Some(other) =
                    boards.iter().find(|other| instance.is_some() && other.queens.n() != n)
                {
                    return Err(usage!(
                        "line {}: the boards differ in size, so they are not of one instance",
                        other.line
                    ));
                }
                let judged = boards.into_iter().map(|board| Judged::of(board, instance.as_ref()));
                judged.collect::<Result<_>>().map(Findings::Boards)
            }
            Claim::Proof(Ok(proof)) => {
                let mut flaw = proof.verify().err().map(|why| why.to_string());
                if flaw.is_none() {
                    instance = instance
                        .map_or_else(|| self.instance(Some(proof.n)), |known| Ok(Some(known)))?;
                    flaw = overreach(&proof, options.n, instance.as_ref());
                }
                Ok(Findings::Proof(JudgedProof { proof: Some(proof), flaw }))
            }
            Claim::Proof(Err(why)) => {
                let flaw = format!(
                    "it is damaged ({why}); its costs must be whole numbers from 0 to 2^64 − 1"
                );
                Ok(Findings::Proof(JudgedProof { proof: None, flaw: Some(flaw) }))
            }
            _ => Err(usage!("the file holds nothing that can be checked")),
        }
    }
}

/// What a sound proof assumes that the instance does not give it.
fn overreach(proof: &Proof, n: Option<usize>, instance: Option<&Setting>) -> Option<String> {
    if let Some(n) = n.filter(|&n| n != proof.n) {
        return Some(format!("it is for N = {}, not N = {n}", proof.n));
    }
    let instance = instance?;
    let pins: Vec<_> = instance.pins.iter().flat_map(|pins| pins.cells().map(on_board)).collect();
    let blocked: Vec<_> = instance.blocked.iter().flat_map(|blocked| blocked.cells()).collect();
    [("pin", &proof.pins, pins), ("blocked cell", &proof.blocked, blocked)].into_iter().find_map(
        |(what, assumed, given)| {
            let [row, column] = assumed.iter().find(|cell| given.binary_search(cell).is_err())?;
            Some(format!("it assumes the {what} {row},{column} (from 0), which the instance lacks"))
        },
    )
}

fn on_board([row, column, _]: Cell) -> [u32; 2] {
    [row, column]
}

impl Judged {
    fn of(board: BoardReading, instance: Option<&Setting>) -> Result<Self> {
        let queens = &board.queens;
        let pins = instance.and_then(|instance| instance.pins.clone());
        let mut blocked = instance.and_then(|instance| instance.blocked.clone());
        if !board.blocked.is_empty() {
            let given = blocked.iter().flat_map(|blocked| blocked.cells());
            let all =
                Blocked::new(queens.n(), board.blocked.iter().copied().map(on_board).chain(given))?;
            blocked = Some(Arc::new(all));
        }
        let pairs = queens.energy();
        let attacks = if pairs > 0 { queens.attacks(NAMED) } else { Vec::new() };
        let trespassers: Vec<_> =
            blocked.iter().flat_map(|blocked| blocked.trespassers(queens)).collect();
        // Both are ascending.
        let mut cells = queens.cells().peekable();
        let is_missing = |pin: &Cell| {
            while cells.next_if(|cell| cell < pin).is_some() {}
            cells.peek() != Some(pin)
        };
        let missing_pins =
            pins.iter().flat_map(|pins| pins.cells()).filter(is_missing).map(on_board).collect();
        drop(cells);
        Ok(Self {
            energy: pairs + trespassers.len() as u64,
            board,
            attacks,
            trespassers,
            missing_pins,
            pins,
            blocked,
        })
    }

    /// Whether nothing is wrong with the queens that it has.
    pub fn is_faultless(&self) -> bool {
        self.energy == 0 && self.missing_pins.is_empty()
    }

    /// Whether it is faultless and full.
    pub fn is_solution(&self) -> bool {
        self.is_faultless() && self.board.queens.is_full()
    }

    /// Its picture, with the instance.
    pub fn picture(&self) -> Picture<'_> {
        Picture::of(&self.board.queens)
            .with_pins(self.pins.as_deref())
            .with_blocked(self.blocked.as_deref())
    }

    /// Its line of JSON. `spell` rewrites the settings that the reader's note names.
    pub fn json(&self, spell: impl Fn(&str) -> String) -> Value {
        let BoardReading { queens, form, bases, line, note, .. } = &self.board;
        let dimensions = queens.shape().dimensions();
        let pairs = self.attacks.iter().map(|pair| pair.each_ref().map(|cell| &cell[..dimensions]));
        let base = match &bases[..] {
            [] => Value::Null,
            [base] => base.first().into(),
            mixed => mixed.iter().map(|base| base.first()).collect(),
        };
        json!({
            "n": queens.n(), "problem": queens.shape(), "energy": self.energy,
            "solved": self.is_solution(), "queen_count": queens.cells().len(),
            "attacks": pairs.collect::<Vec<_>>(),
            "on_blocked": self.trespassers, "missing_pins": self.missing_pins,
            "form": form.to_string(), "base": base, "line": line,
            "note": note.as_deref().map(spell),
        })
    }
}

impl JudgedProof {
    /// Its line of JSON.
    pub fn json(&self) -> Value {
        let proof = self.proof.as_ref();
        json!({
            "n": proof.map(|proof| proof.n), "form": "proof", "proved": self.flaw.is_none(),
            "pins": proof.map(|proof| proof.pins.len()), "blocked": proof.map(|proof| proof.blocked.len()),
            "reason": self.flaw,
        })
    }
}
