//! Random boards in every form: read back when sound, and never misread when damaged.

mod forms;

use forms::{Extent, FORMS, Form, cube_files};
use itertools::Itertools;
use queens_board_file::{BoardReading, ReadOptions, read_boards};
use queens_core::{Queens, Shape};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const SEED: u64 = 13;
const FILES_OF_A_FORM: usize = 60;

/// One to three boards of one size in one form.
struct Sample {
    boards: Vec<Queens>,
    texts: Vec<String>,
    file: String,
}

fn sample(form: &Form, rng: &mut Pcg64) -> Sample {
    loop {
        let n = *[4, 5, 6, 8, 8, 9, 10, 12, 20].choose(rng).unwrap();
        let base = rng.random_range(0..2);
        let between = form.between.choose(rng);
        let count =
            if between.is_some() && rng.random_bool(0.4) { rng.random_range(2..4) } else { 1 };
        let mut board = || {
            let mut columns = (0..n).collect_vec();
            columns.shuffle(rng);
            // One board in three has two queens in a column. Its first and last stay, to show the base.
            if count == 1 && rng.random_bool(0.3) {
                let at = columns.iter().position(|&column| column == 1).unwrap();
                columns[at] = 2;
            }
            columns
        };
        let columns = (0..count).map(|_| board()).collect_vec();
        let texts: Option<Vec<_>> = columns.iter().map(|board| (form.write)(board, base)).collect();
        let Some(texts) = texts else { continue };
        let file = texts.join(between.unwrap_or(&""));
        let boards =
            columns.into_iter().map(|board| Queens::from_columns(board).unwrap()).collect();
        return Sample { boards, texts, file };
    }
}

fn read(file: &str, options: &ReadOptions) -> Result<Vec<BoardReading>, String> {
    read_boards(file.as_bytes(), options).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.iter().take(25).join("\n"));
}

/// Reads `file`. Where two readings are named, the size and shape must choose the right one.
fn read_or_choose(file: &str, like: &Queens) -> Result<(Vec<Queens>, bool), String> {
    let queens = |found: Vec<BoardReading>| found.into_iter().map(|found| found.queens).collect();
    let is_choice = |text: &str| text.contains("pass ‹size=") || text.contains("‹board› or ‹cube›");
    let found = read(file, &ReadOptions::default());
    let must_choose = match &found {
        Ok(found) => found.iter().any(|found| {
            found.queens.n() != like.n() && found.note.as_deref().is_some_and(is_choice)
        }),
        Err(refusal) => is_choice(refusal),
    };
    let mut options = ReadOptions::default();
    (options.n, options.shape) = (Some(like.n()), Some(like.shape()));
    Ok((queens(if must_choose { read(file, &options) } else { found }?), must_choose))
}

#[test]
fn boards_in_every_form_are_read_back() {
    let mut rng = Pcg64::seed_from_u64(SEED);
    let (mut faults, mut choices) = (Vec::new(), 0);
    for form in FORMS {
        for _ in 0..FILES_OF_A_FORM {
            let Sample { boards, file, .. } = sample(form, &mut rng);
            let title = ["", "Queens, solved today\n\n", "\u{feff}"].choose(&mut rng).unwrap();
            let title = if form.name == "Essence" { "" } else { title };
            let file =
                (title.to_owned() + &file).replace('\n', ["\n", "\r\n"].choose(&mut rng).unwrap());
            match read_or_choose(&file, &boards[0]) {
                Ok((found, chose)) if found == boards => choices += usize::from(chose),
                other => faults.push(format!("{}: {file:?}: {other:?}", form.name)),
            }
        }
    }
    assert_none(&faults);
    assert!(100 * choices < FORMS.len() * FILES_OF_A_FORM, "{choices} files needed a setting");
}

#[test]
fn cubes_in_every_form_are_read_back() {
    let mut rng = Pcg64::seed_from_u64(SEED);
    for _ in 0..FILES_OF_A_FORM {
        let n = rng.random_range(5..13);
        let mut heights =
            (0..n).map(|_| (0..n).map(|_| rng.random_range(0..n)).collect_vec()).collect_vec();
        (heights[1][0], heights[1][1]) = (0, n - 1);
        let cells =
            (0..n).cartesian_product(0..n).map(|(x, y)| [x, y, heights[x as usize][y as usize]]);
        let cube = Queens::new(Shape::Cube, n as usize, cells.collect()).unwrap();
        for file in cube_files(&heights, rng.random_range(0..2)) {
            assert_eq!(read_or_choose(&file, &cube), Ok((vec![cube.clone()], false)), "{file}");
        }
    }
}

/// Loses, doubles or joins a line, cuts the file short, or adds a stray word or letter.
fn damage(file: &str, rng: &mut Pcg64) -> String {
    let mut lines = file.split_inclusive('\n').map(String::from).collect_vec();
    let at = rng.random_range(0..lines.len());
    let inside =
        |text: &str, rng: &mut Pcg64| text.floor_char_boundary(rng.random_range(0..text.len()));
    match rng.random_range(0..6) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, lines[at].clone()),
        2 => drop(lines[at].pop()),
        3 => return file[..inside(file, rng)].to_owned(),
        4 => lines.insert(at, "oops\n".into()),
        _ => {
            let place = inside(&lines[at], rng);
            lines[at].insert(place, '?');
        }
    }
    lines.concat()
}

/// The numbers in `text`. In a string of digits each is one, and R's indices are none.
fn numbers(form: &Form, text: &str) -> Vec<u32> {
    if form.name == "digits" {
        return text.chars().filter_map(|digit| digit.to_digit(10)).collect();
    }
    let words = text.split_whitespace().filter(|word| form.name != "R" || !word.starts_with('['));
    words.flat_map(|word| word.split(|c: char| !c.is_ascii_digit())).flat_map(str::parse).collect()
}

/// The numbers that `found` must have come from, in the order of the file.
fn spelled(form: &Form, found: &BoardReading) -> Vec<u32> {
    let base =
        |axis: usize| found.bases.get(axis).or(found.bases.first()).map_or(0, |base| base.first());
    let n = found.queens.n() as u32;
    let entry = |[row, column, _]: [u32; 3]| match form.extent {
        _ if form.name == "squares" => vec![n - row],
        Extent::Pairs => vec![row + base(0), column + base(1)],
        _ => vec![column + base(0)],
    };
    found.queens.cells().flat_map(entry).collect()
}

/// Whether `found` is a correct reading of the `damaged` file.
///
/// Where the size is fixed, a board can only be as it was written, and none that is whole may be
/// lost. A list may also grow or shrink, but then every number that is left must be in it.
fn is_what_is_left(form: &Form, sample: &Sample, damaged: &str, found: &[BoardReading]) -> bool {
    let is_written = |found: &BoardReading| sample.boards.contains(&found.queens);
    let is_kept = |(board, text): (&Queens, &String)| {
        !damaged.contains(text) || found.iter().any(|found| &found.queens == board)
    };
    if found.iter().all(is_written) && sample.boards.iter().zip(&sample.texts).all(is_kept) {
        return true;
    }
    // The start of a first line can be a whole file of another form: `Q`, `0,1` or `0 0 1 0`.
    let is_tiny = |found: &BoardReading| {
        found.queens.n() <= 2 || found.queens.cells().all(|[_, column, _]| column <= 1)
    };
    if damaged.lines().filter(|line| !line.contains("[,")).count() == 1
        && sample.file.starts_with(damaged)
        && found.iter().all(is_tiny)
    {
        return true;
    }
    if form.name == "spreadsheet" {
        // Without the row of its last column, it is a smaller grid with a comma after each row.
        let is_shrunk = |found: &BoardReading| {
            sample.boards.iter().any(|board| {
                let kept = board
                    .columns()
                    .unwrap()
                    .iter()
                    .filter(|&&column| column as usize + 1 < board.n());
                found.queens.columns().is_some_and(|columns| kept.eq(columns))
            })
        };
        return found.len() == sample.boards.len()
            && found.iter().all(|found| is_written(found) || is_shrunk(found));
    }
    if form.extent == Extent::Fixed {
        // Pairs under a stated size are a partial board once a line is lost.
        let is_part = |found: &BoardReading| {
            let within =
                |board: &Queens| found.queens.cells().all(|cell| board.cells().contains(&cell));
            found.queens.n() == sample.boards[0].n() && sample.boards.iter().any(within)
        };
        return form.name == "Essence"
            && found.len() == sample.boards.len()
            && found.iter().all(is_part);
    }
    let per_queen = if form.extent == Extent::Pairs && form.name != "squares" { 2 } else { 1 };
    let spare =
        numbers(form, &sample.file).len() - sample.boards.len() * sample.boards[0].n() * per_queen;
    let uncommented = damaged.lines().filter(|line| !line.starts_with('#')).join("\n");
    let mut unused = numbers(form, &uncommented);
    let all_there = found.iter().flat_map(|found| spelled(form, found)).all(|number| {
        unused.iter().position(|&other| other == number).map(|at| unused.swap_remove(at)).is_some()
    });
    all_there && unused.len() <= spare
}

#[test]
fn damaged_boards_are_refused_or_read_as_what_is_left() {
    let mut rng = Pcg64::seed_from_u64(SEED);
    let (mut faults, mut refusals) = (Vec::new(), 0);
    for form in FORMS {
        for _ in 0..3 * FILES_OF_A_FORM {
            let sample = sample(form, &mut rng);
            let damaged = damage(&sample.file, &mut rng);
            match read(&damaged, &ReadOptions::default()) {
                Err(_) => refusals += 1,
                Ok(found) if is_what_is_left(form, &sample, &damaged, &found) => {}
                Ok(found) => {
                    let found = found.iter().map(|found| (found.form, &found.queens)).collect_vec();
                    faults.push(format!("{}: {damaged:?}: {found:?}", form.name));
                }
            }
        }
    }
    assert_none(&faults);
    assert!(refusals > FORMS.len() * FILES_OF_A_FORM, "only {refusals} files were refused");
}

#[test]
fn the_judge_of_damage_catches_a_reader_that_passes_over_lines() {
    let mut rng = Pcg64::seed_from_u64(SEED);
    for form in FORMS.iter().filter(|form| !form.between.is_empty()) {
        let is_mixed =
            |sample: &Sample| sample.boards.len() == 2 && sample.boards[0] != sample.boards[1];
        let sample = std::iter::repeat_with(|| sample(form, &mut rng)).find(is_mixed).unwrap();
        let mut options = ReadOptions::default();
        options.n = Some(sample.boards[0].n());
        let first_only = read(&sample.texts[0], &options).unwrap();
        assert!(!is_what_is_left(form, &sample, &sample.file, &first_only), "{}", form.name);
    }
}
