//! Judging the boards or the proof in a file, against an instance if one is given.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use queens_board_file::{BoardArray, BoardReading, Claim, Picture, ReadOptions};
use queens_core::{Blocked, Cell, Piece, Proof, Puzzle, Queens, Quota, Shape};
use serde_json::{Value, json};

use crate::command::Command;
use crate::error::{Result, usage};
use crate::spec::{Flag, Posed, Request, boards_in, read_any_claim, read_named};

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
    /// The attack cost times the attacking pairs and the queens on blocked cells, plus the price.
    pub energy: u64,
    /// The pairs that attack each other, once for each line that they share.
    pub attacking_pairs: u64,
    /// What the queens pay for their cells.
    pub price: u64,
    /// The first few attacking pairs.
    pub attacks: Vec<[Cell; 2]>,
    /// The queens on blocked cells.
    pub on_blocked: Vec<Cell>,
    /// The pins that have no queen.
    pub empty_pins: Vec<Cell>,
    /// On a board, `on_blocked` as pairs.
    pub trespassers: Vec<[u32; 2]>,
    /// On a board, `empty_pins` as pairs.
    pub missing_pins: Vec<[u32; 2]>,
    /// The energy that counts as solved, if one was given.
    pub target: Option<u64>,
    /// All that it was held against.
    pub puzzle: Puzzle,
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
    /// The settings that give a puzzle. They are `solve`'s.
    pub fn flags() -> impl Iterator<Item = Flag> {
        const OTHERS: [&str; 6] = ["space", "pin", "pins", "block", "blocked", "instance"];
        let flags = Command::Solve.flags();
        flags.filter(|it| it.heading == "Puzzle" || OTHERS.contains(&it.key)).map(|mut flag| {
            match flag.key {
                "space" => {
                    (flag.heading, flag.help) = ("Puzzle", "free: N queens on any distinct cells")
                }
                "target" => {
                    flag.help = "An energy of E or less counts as solved [default: no attack]"
                }
                _ => {}
            }
            flag
        })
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

    /// The puzzle as `solve` would have it. Without `n`, its file must state the size.
    fn posed(&self, shape: Shape, n: Option<usize>) -> Result<Option<Posed>> {
        let Some(mut request) = self.given.clone() else { return Ok(None) };
        n.map_or(Ok(()), |n| request.add("sizes", n.to_string()))?;
        self.options.base.map_or(Ok(()), |base| request.add("base", base.first().to_string()))?;
        request.add("cube", (shape == Shape::Cube).to_string())?;
        let mut posed = request.posed()?;
        // A base that the instance has no use for may still be the board's.
        posed.warnings.retain(|warning| !warning.starts_with("‹base›"));
        self.warnings.get_or_init(|| posed.warnings.clone());
        Ok(Some(posed))
    }

    fn judge(&self, read: impl FnOnce(&ReadOptions) -> Result<Claim>) -> Result<Findings> {
        let (mut options, mut posed) = (self.options.clone(), None);
        let has = |key| self.given.as_ref().is_some_and(|given| given.has(key));
        options.is_free |= has("queens") || has("space");
        options.prefers_board = ["pin", "pins", "block", "blocked", "piece"].into_iter().any(has);
        if has("instance") {
            posed = self.posed(*options.shape.get_or_insert(Shape::Board), options.n)?;
            options.n = posed.as_ref().map(|posed| posed.puzzle.n());
        }
        match read(&options)? {
            Claim::Boards(boards) => {
                let extent = |board: &BoardReading| (board.queens.shape(), board.queens.n());
                let (shape, n) = extent(&boards[0]);
                posed = posed.map_or_else(|| self.posed(shape, Some(n)), |it| Ok(Some(it)))?;
                if let Some(other) =
                    boards.iter().find(|other| posed.is_some() && extent(other) != (shape, n))
                {
                    return Err(usage!(
                        "line {}: the boards differ in size, so they are not of one instance",
                        other.line
                    ));
                }
                let judged = boards.into_iter().map(|board| Judged::of(board, posed.as_ref()));
                judged.collect::<Result<_>>().map(Findings::Boards)
            }
            Claim::Proof(Ok(proof)) => {
                let mut flaw = proof.verify().err().map(|why| why.to_string());
                if flaw.is_none() {
                    let (shape, n) =
                        (options.shape.unwrap_or(Shape::Board), options.n.or(Some(proof.n)));
                    posed = posed.map_or_else(|| self.posed(shape, n), |it| Ok(Some(it)))?;
                    flaw = overreach(&proof, options.n, posed.as_ref().map(|it| &it.puzzle));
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
fn overreach(proof: &Proof, n: Option<usize>, instance: Option<&Puzzle>) -> Option<String> {
    if let Some(n) = n.filter(|&n| n != proof.n) {
        return Some(format!("it is for N = {}, not N = {n}", proof.n));
    }
    let instance = instance?;
    // A torus or a superqueen only adds attacks, so the proof holds for those too.
    let rules = instance.variation();
    let fills_rows = rules.queens != Quota::Most && instance.queens() >= proof.n;
    if instance.shape() == Shape::Cube || rules.piece == Piece::Semiqueen || !fills_rows {
        return Some("it is for a board with a queen in each row, on both diagonals".to_owned());
    }
    let pins: Vec<_> = instance.pins().iter().flat_map(|pins| pins.cells().map(on_board)).collect();
    let blocked: Vec<_> = instance.blocked().iter().flat_map(|blocked| blocked.cells()).collect();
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
    fn of(board: BoardReading, posed: Option<&Posed>) -> Result<Self> {
        let (queens, shape, n) = (&board.queens, board.queens.shape(), board.queens.n());
        let mut puzzle = posed.map_or_else(|| Puzzle::new(shape, n), |posed| posed.puzzle.clone());
        if !board.blocked.is_empty() {
            let given = puzzle.blocked().into_iter().flat_map(|blocked| blocked.iter());
            let all = Blocked::of(shape, n, board.blocked.iter().copied().chain(given))?;
            puzzle = puzzle.with_blocked(Some(Arc::new(all)));
        }
        let score = puzzle.score(queens);
        let attacks =
            if score.attacking_pairs > 0 { puzzle.attacks(queens, NAMED) } else { Vec::new() };
        let on_blocked: Vec<_> = puzzle.trespassers(queens).collect();
        // Both are ascending.
        let mut cells = queens.cells().peekable();
        let is_empty = |pin: &Cell| {
            while cells.next_if(|cell| cell < pin).is_some() {}
            cells.peek() != Some(pin)
        };
        let empty_pins: Vec<_> =
            puzzle.pins().iter().flat_map(|pins| pins.cells()).filter(is_empty).collect();
        drop(cells);
        let pairs = |cells: &[Cell]| {
            cells.iter().copied().filter(|_| shape == Shape::Board).map(on_board).collect()
        };
        Ok(Self {
            energy: score.energy,
            attacking_pairs: score.attacking_pairs,
            price: score.price,
            board,
            attacks,
            trespassers: pairs(&on_blocked),
            missing_pins: pairs(&empty_pins),
            on_blocked,
            empty_pins,
            target: posed.and_then(|posed| posed.target),
            pins: puzzle.pins().cloned(),
            blocked: puzzle.blocked().cloned(),
            puzzle,
        })
    }

    /// Whether nothing is wrong with the queens that it has. A price is no fault.
    pub fn is_faultless(&self) -> bool {
        self.attacking_pairs == 0 && self.on_blocked.is_empty() && self.empty_pins.is_empty()
    }

    /// Whether it has as many queens as the puzzle asks for.
    pub fn is_full(&self) -> bool {
        self.board.queens.cells().len() == self.puzzle.queens()
    }

    /// Whether it is full and faultless. With a target, that is met in place of having no attack.
    pub fn is_solution(&self) -> bool {
        let meets = |target| self.energy <= target && self.empty_pins.is_empty();
        self.is_full() && self.target.map_or(self.is_faultless(), meets)
    }

    /// Its picture, with the puzzle.
    pub fn picture(&self) -> Picture<'_> {
        Picture::of(&self.board.queens).with_puzzle(&self.puzzle)
    }

    /// Its line of JSON. `spell` rewrites the settings that the reader's note names.
    pub fn json(&self, spell: impl Fn(&str) -> String) -> Value {
        let BoardReading { queens, form, bases, line, note, .. } = &self.board;
        let dimensions = queens.shape().dimensions();
        let pairs = self.attacks.iter().map(|pair| pair.each_ref().map(|cell| &cell[..dimensions]));
        let [on_blocked, empty_pins] = [&self.on_blocked, &self.empty_pins]
            .map(|cells| cells.iter().map(|cell| &cell[..dimensions]).collect::<Vec<_>>());
        let base = match &bases[..] {
            [] => Value::Null,
            [base] => base.first().into(),
            mixed => mixed.iter().map(|base| base.first()).collect(),
        };
        json!({
            "n": queens.n(), "problem": queens.shape(), "energy": self.energy,
            "attacking_pairs": self.attacking_pairs, "price": self.price,
            "solved": self.is_solution(), "queen_count": queens.cells().len(),
            "attacks": pairs.collect::<Vec<_>>(),
            "on_blocked": on_blocked, "missing_pins": empty_pins,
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
