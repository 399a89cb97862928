//! The rules that a request asks for: the piece, the torus, the number of queens and the costs.

use std::fmt::{self, Display};
use std::hash::Hash;

use itertools::{Itertools, iproduct};
use queens_core::{Piece, Prices, Puzzle, Quota, Shape, Space, Variation};
use serde_json::Value;

use super::prices::read_prices;
use super::reader::Reader;
use super::request::CELL_PRICES;
use super::{Command, MAX_SETTINGS, respell};
use crate::error::{Error, Result, usage};
use crate::options::rules::AS_MANY_AS_ROWS;
use crate::options::values::{Parsed, named, switch, typed, whole};

/// How many queens are asked for, before the size is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    Fixed(Quota),
    AsManyAsRows,
}

impl Wanted {
    const USUAL: Self = Self::Fixed(Quota::Usual);

    fn parse(text: &str) -> Parsed<Self> {
        match text.trim() {
            word if word.eq_ignore_ascii_case(AS_MANY_AS_ROWS) => Ok(Self::AsManyAsRows),
            word if word.starts_with(char::is_alphabetic) => named(word).map(Self::Fixed),
            _ => {
                whole(1..=u32::MAX.into())(text).map(|it| Self::Fixed(Quota::Exactly(it as usize)))
            }
        }
    }

    fn at(self, shape: Shape, n: usize) -> Quota {
        match self {
            // A cube's usual queens may stand on any cells already.
            Self::Fixed(Quota::Exactly(queens)) if shape == Shape::Cube && queens == n * n => {
                Quota::Usual
            }
            Self::Fixed(quota) => quota,
            Self::AsManyAsRows => Quota::Exactly(n),
        }
    }
}

impl Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(quota) => quota.fmt(f),
            Self::AsManyAsRows => f.write_str(AS_MANY_AS_ROWS),
        }
    }
}

/// A puzzle with no pin or blocked cell for each size and variation, by size. Only a sweep has
/// several variations.
pub(super) fn read_rules(
    reader: &mut Reader<'_>,
    shape: Shape,
    sizes: &[usize],
) -> Result<Vec<Puzzle>> {
    let pieces = axis(reader, "piece", Piece::Queen, named)?;
    let wrap = reader.given("wrap", switch)?.unwrap_or(false);
    if wrap {
        reader.write_down("wrap", true.into());
    }
    let quotas = read_quotas(reader, shape)?;
    let costs = axis(reader, "attack-cost", 1, |text| {
        whole(1..=Prices::MAX.into())(text).map_err(|why| match text.contains('.') {
            true => format!("{why}; multiply it and the prices alike, such as by 100"),
            false => why,
        })
    })?;
    if let Some(what) = needs_no_attack(reader) {
        let has_target = reader.given("target", whole(0..=u64::MAX))?.is_some_and(|it| it > 0);
        let has_prices = reader.has("prices") || reader.has(CELL_PRICES);
        let costly =
            [("prices", has_prices), ("attack-cost", costs != [1]), ("target", has_target)];
        if let Some((key, _)) = costly.into_iter().find(|&(_, is_given)| is_given) {
            return Err(usage!(
                "‹{key}› does not apply to {what}, which takes every board with no attack alike; \
                 it is for solve and sweep"
            ));
        }
    }
    let axes = [sizes.len(), pieces.len(), quotas.len(), costs.len()];
    if axes.into_iter().fold(1, usize::saturating_mul) > MAX_SETTINGS {
        return Err(usage!("the sweep has more than {MAX_SETTINGS} settings; split it"));
    }
    let priced = sizes.iter().zip(read_prices(reader, shape, sizes)?);
    let puzzles =
        iproduct!(priced, pieces, quotas, costs).map(|((&n, prices), piece, quota, cost)| {
            let mut rules = Variation::default();
            (rules.piece, rules.wrap, rules.queens) = (piece, wrap, quota.at(shape, n));
            (rules.prices, rules.attack_cost) = (prices, cost as u32);
            Puzzle::new(shape, n).with_variation(rules)
        });
    Ok(puzzles.collect())
}

/// What is asked for, if that is about solutions alone.
fn needs_no_attack(reader: &Reader<'_>) -> Option<String> {
    match reader.command() {
        Command::Solve if reader.request().lists() => Some("solve with ‹all›".to_owned()),
        Command::Solve | Command::Sweep => None,
        other => Some(other.to_string()),
    }
}

/// On a board, the free space is only another way to ask for N queens on any cells.
fn read_quotas(reader: &mut Reader<'_>, shape: Shape) -> Result<Vec<Wanted>> {
    let mut quotas = axis(reader, "queens", Wanted::USUAL, Wanted::parse)?;
    if quotas.contains(&Wanted::Fixed(Quota::Most)) {
        let other = needs_no_attack(reader)
            .or((reader.command() == Command::Sweep).then(|| "sweep".into()));
        if let Some(other) = other {
            return Err(usage!(
                "‹queens=most› does not apply to {other}; it is for one board, from solve"
            ));
        }
    }
    if shape == Shape::Cube && quotas.contains(&Wanted::AsManyAsRows) {
        return Err(usage!("‹queens=N› is for a board; in a ‹cube›, give a number"));
    }
    let is_given = quotas != [Wanted::USUAL];
    if shape == Shape::Cube && !is_given {
        return Ok(quotas);
    }
    let spaces = reader.repeats("space", named::<Space>)?;
    if let Some(space) = spaces.iter().find(|&&space| space != Space::Free) {
        return Err(match is_given {
            true => usage!(
                "‹queens› puts them on any distinct cells, so it cannot go with ‹space={space}›"
            ),
            false => usage!(
                "‹space› does not apply to a board, except as free; ‹space={space}› is for a cube"
            ),
        });
    }
    if shape == Shape::Board && !spaces.is_empty() {
        let freed = |quota| if quota == Wanted::USUAL { Wanted::AsManyAsRows } else { quota };
        quotas = quotas.into_iter().map(freed).unique().collect();
        write_down(reader, "queens", &quotas);
    }
    Ok(quotas)
}

/// The values of a rule. The default alone is not written down, so older runs keep their settings.
fn axis<T: Display + Copy + Eq + Hash>(
    reader: &mut Reader<'_>,
    key: &'static str,
    usual: T,
    parse: impl Fn(&str) -> Parsed<T>,
) -> Result<Vec<T>> {
    let values = match reader.command() {
        Command::Sweep => reader.all(key, parse)?.into_iter().unique().collect(),
        _ => Vec::from_iter(reader.given(key, parse)?),
    };
    if values.iter().all(|&value| value == usual) {
        return Ok(vec![usual]);
    }
    write_down(reader, key, &values);
    Ok(values)
}

fn write_down(reader: &mut Reader<'_>, key: &str, values: &[impl Display]) {
    let value = match reader.command() {
        Command::Sweep => Value::from_iter(values.iter().map(typed)),
        _ => typed(&values[0]),
    };
    reader.write_down(key, value);
}

/// A refusal names the number of queens, where the user may have asked for the free space.
pub(super) fn as_asked(reader: &Reader<'_>, error: impl Into<Error>) -> Error {
    match error.into() {
        Error::Usage(message) if !reader.has("queens") => {
            Error::Usage(respell(&message, |name, value| match (name, value) {
                ("queens", Some(_)) => "‹space=free›".to_owned(),
                (_, Some(value)) => format!("‹{name}={value}›"),
                (_, None) => format!("‹{name}›"),
            }))
        }
        other => other,
    }
}

/// Names each theorem by which some of the puzzles have no solution.
pub(super) fn note_theorems(reader: &mut Reader<'_>, puzzles: impl Iterator<Item = Puzzle>) {
    unsolvable(puzzles).into_iter().for_each(|sentence| reader.note(sentence));
}

/// A sentence for each theorem by which some of the puzzles have no solution.
#[doc(hidden)]
pub fn unsolvable(puzzles: impl Iterator<Item = Puzzle>) -> Vec<String> {
    const SIZES_NAMED: usize = 12;
    let proved = puzzles.filter_map(|puzzle| {
        let (theorem, rules) = (puzzle.obstruction()?, puzzle.variation());
        let mut plain = Variation::default();
        (plain.piece, plain.wrap, plain.queens) = (rules.piece, rules.wrap, rules.queens);
        let name = queens_board_file::rules_of(&puzzle.clone().with_variation(plain));
        Some(((name, theorem.reason()), puzzle.n()))
    });
    let sentence = |((name, reason), sizes): ((String, &str), Vec<usize>)| {
        let sizes = sizes.into_iter().sorted().dedup().collect_vec();
        let more = if sizes.len() > SIZES_NAMED { ", …" } else { "" };
        let sizes = sizes.iter().take(SIZES_NAMED).join(", ");
        format!("there is no solution for {name} at N = {sizes}{more}: {reason}")
    };
    proved.into_group_map().into_iter().sorted().map(sentence).collect()
}
