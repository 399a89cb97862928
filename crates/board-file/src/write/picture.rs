//! A board or cube as an SVG picture.

use std::collections::HashMap;
use std::fmt::{self, Write};
use std::sync::Arc;

use itertools::Itertools;
use queens_core::{Blocked, Cell, Piece, Prices, Puzzle, Queens, Shape, Variation};

use super::{Shading, rules_of};

/// The side of the drawing, in pixels.
const SIDE: f64 = 400.0;
const CAPTION_LINE: usize = 18;
/// Past this size a board has no squares, and its queens are dots.
const CHEQUERED_UP_TO: usize = 64;
/// Past this size blocked cells are shaded by their share of a patch.
const MOST_PATCHES: usize = 128;
const MOST_QUEENS: usize = 10_000;
const MOST_ATTACKS: usize = 200;
/// Under other rules, attacked queens are found by listing up to so many pairs.
const MOST_PAIRS: usize = 2_000_000;

/// These stay apart for colour-blind readers.
const QUEEN: &str = "#1f3a5f";
const ATTACKED: &str = "#d55e00";
const PIN: &str = "#009e73";
const BLOCKED: &str = "#555";
const PRICE: &str = "#56b4e9";

/// A picture of queens. Those under attack or on a blocked cell are orange, pins have a green ring,
/// blocked cells are dark grey, and dear ones blue. What is too much to draw is thinned, and the
/// caption says so.
///
/// ```
/// let queens = queens_core::Queens::from_columns(vec![1, 3, 0, 2])?;
/// let svg = queens_board_file::Picture::of(&queens).to_string();
/// assert_eq!(svg.matches("class=\"queen\"").count(), 4);
/// # Ok::<(), queens_core::Invalid>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    queens: &'a Queens,
    pins: Option<&'a Queens>,
    blocked: Option<&'a Blocked>,
    variation: Option<&'a Variation>,
    caption: Option<&'a str>,
}

impl<'a> Picture<'a> {
    /// The queens alone.
    pub fn of(queens: &'a Queens) -> Self {
        Self { queens, pins: None, blocked: None, variation: None, caption: None }
    }

    /// Marks the pins, blocked cells and prices of a puzzle of the same shape and size, names its
    /// rules, and finds the attacks by them.
    pub fn with_puzzle(self, puzzle: &'a Puzzle) -> Self {
        let (pins, blocked) = (puzzle.pins().map(Arc::as_ref), puzzle.blocked().map(Arc::as_ref));
        let fits = (puzzle.shape(), puzzle.n()) == (self.queens.shape(), self.queens.n());
        Self { pins, blocked, variation: fits.then(|| puzzle.variation()), ..self }
    }

    /// Marks the pins.
    pub fn with_pins(self, pins: Option<&'a Queens>) -> Self {
        Self { pins, ..self }
    }

    /// Marks the blocked cells.
    pub fn with_blocked(self, blocked: Option<&'a Blocked>) -> Self {
        Self { blocked, ..self }
    }

    /// Writes a line of text below.
    pub fn with_caption(self, caption: &'a str) -> Self {
        Self { caption: Some(caption), ..self }
    }

    /// The SVG document, as `Display` also gives it.
    pub fn svg(&self) -> String {
        self.to_string()
    }

    /// The rules, without the pins and blocked cells.
    fn rules(&self) -> Puzzle {
        let variation = self.variation.cloned().unwrap_or_default();
        Puzzle::new(self.queens.shape(), self.queens.n()).with_variation(variation)
    }

    fn prices(&self) -> Option<&Prices> {
        self.variation?.prices.as_deref()
    }

    /// Every `stride`-th queen, and whether it is at fault.
    fn drawn(&self, stride: usize) -> Vec<(Cell, bool)> {
        let mut drawn = self.queens.cells().step_by(stride).map(|cell| (cell, false)).collect_vec();
        let mut pairs = Vec::new();
        match self.variation.is_some_and(|it| it.wrap || it.piece != Piece::Queen) {
            true => pairs = self.rules().attacks(self.queens, MOST_PAIRS),
            false => self.mark_lines(&mut drawn),
        }
        let blocked = self.blocked.into_iter().flat_map(Blocked::iter);
        for cell in pairs.into_iter().flatten().chain(blocked) {
            if let Ok(at) = drawn.binary_search_by_key(&cell, |queen| queen.0) {
                drawn[at].1 = true;
            }
        }
        drawn
    }

    /// Marks the ordinary queens that share a line with any other, however many pairs there are.
    fn mark_lines(&self, drawn: &mut [(Cell, bool)]) {
        let is_cube = self.queens.shape() == Shape::Cube;
        let steps = itertools::iproduct!(-1..=1, -1..=1, -1..=1).map(<[i64; 3]>::from);
        let is_attacked = self.queens.energy() > 0;
        for step in steps.filter(|&step| is_attacked && step > [0; 3] && (is_cube || step[2] == 0))
        {
            let lead = step.iter().position(|&step| step != 0).unwrap_or(0);
            let line = |cell: Cell| {
                [0, 1, 2].map(|at| i64::from(cell[at]) - step[at] * i64::from(cell[lead]))
            };
            let mut held: HashMap<_, _> =
                drawn.iter().map(|queen| (line(queen.0), 0_u64)).collect();
            self.queens
                .cells()
                .for_each(|cell| _ = held.entry(line(cell)).and_modify(|count| *count += 1));
            drawn.iter_mut().for_each(|(cell, is_hit)| *is_hit |= held[&line(*cell)] > 1);
        }
    }

    /// In units of one cell.
    fn board(&self, out: &mut impl Write, drawn: &[(Cell, bool)], stride: usize) -> fmt::Result {
        let n = self.queens.n();
        let pixel = n as f64 / SIDE;
        writeln!(
            out,
            r##"<g transform="scale({:e})"><rect width="{n}" height="{n}" fill="#f3efe6"/>"##,
            1.0 / pixel
        )?;
        if n <= CHEQUERED_UP_TO {
            let dark =
                (0..n).cartesian_product(0..n).filter(|(row, column)| (row + column) % 2 == 1);
            let path = dark
                .format_with("", |(row, column), f| f(&format_args!("M{column} {row}h1v1h-1z")));
            // Dark squares would pass for dearer ones.
            let paint = match self.prices() {
                Some(_) => r##"fill="none" stroke="#ddd3be" stroke-width=".04""##,
                None => r##"fill="#ddd3be""##,
            };
            writeln!(out, r#"<path d="{path}" {paint}/>"#)?;
        }
        self.prices().map_or(Ok(()), |prices| shade_prices(out, prices))?;
        self.blocked.map_or(Ok(()), |blocked| shade(out, blocked))?;
        for [[row, column, _], [to_row, to_column, _]] in
            self.rules().attacks(self.queens, MOST_ATTACKS)
        {
            let ends = format_args!("M{column}.5 {row}.5L{to_column}.5 {to_row}.5");
            let width = pixel.max(0.05);
            // A leap, or a line that goes round the edge, does not run as it is drawn.
            let [down, across] = [row.abs_diff(to_row), column.abs_diff(to_column)];
            let dashes = match down == across || down.min(across) == 0 {
                true => String::new(),
                false => format!(r#" stroke-dasharray="{}""#, 3.0 * width),
            };
            writeln!(
                out,
                r#"<path class="attack" d="{ends}" stroke="{ATTACKED}" stroke-width="{width}" opacity=".6"{dashes}/>"#
            )?;
        }
        let radius = (1.2 * pixel).max(0.45);
        for [row, column, _] in self.pins.iter().flat_map(|pins| pins.cells().step_by(stride)) {
            let ring = format_args!(r#"r="{radius}" stroke-width="{}""#, (1.5 * pixel).max(0.07));
            writeln!(
                out,
                r#"<circle class="pin" cx="{column}.5" cy="{row}.5" {ring} stroke="{PIN}" fill="none"/>"#
            )?;
        }
        for &([row, column, _], is_hit) in drawn {
            let paint = paint(is_hit);
            if n <= CHEQUERED_UP_TO {
                let crown = "m-.26 .25l-.07-.43l.19 .19l.14-.31l.14 .31l.19-.19l-.07 .43z";
                writeln!(out, r#"<path {paint} d="M{column}.5 {row}.5{crown}"/>"#)?;
            } else {
                writeln!(out, r#"<circle {paint} cx="{column}.5" cy="{row}.5" r="{radius}"/>"#)?;
            }
        }
        writeln!(out, "</g>")
    }

    /// Seen from above one corner. The far queens come first, smaller and paler.
    fn cube(&self, out: &mut impl Write, drawn: &[(Cell, bool)]) -> fmt::Result {
        let n = self.queens.n() as f64;
        let corners =
            itertools::iproduct!([-0.5, 0.5], [-0.5, 0.5], [-0.5, 0.5]).map(<[f64; 3]>::from);
        let is_edge =
            |(a, b): &([f64; 3], [f64; 3])| a.iter().zip(b).filter(|(a, b)| a != b).count() == 1;
        for ends in corners.collect_vec().into_iter().tuple_combinations().filter(is_edge) {
            let [[x, y, _], [to_x, to_y, _]] = [ends.0, ends.1].map(project);
            writeln!(out, r##"<path d="M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}" stroke="#9a9a9a"/>"##)?;
        }
        let seen = |cell: Cell| project(cell.map(|at| (f64::from(at) + 0.5) / n - 0.5));
        let radius = |nearness: f64| (SIDE / n * (0.09 + 0.08 * nearness)).max(1.0);
        let circle = |[x, y, nearness]: [f64; 3], scale: f64| {
            format!(r#"cx="{x:.1}" cy="{y:.1}" r="{:.1}""#, scale * radius(nearness))
        };
        let blocked = self.blocked.filter(|blocked| blocked.count() <= MOST_QUEENS);
        for [x, y, nearness] in blocked.into_iter().flat_map(Blocked::iter).map(seen) {
            let half = radius(nearness);
            let square = format_args!(
                r#"x="{:.1}" y="{:.1}" width="{2:.1}" height="{2:.1}""#,
                x - half,
                y - half,
                2.0 * half
            );
            writeln!(out, r#"<rect class="blocked" {square} fill="{BLOCKED}" opacity=".3"/>"#)?;
        }
        let highest = self.prices().and_then(|it| it.values().iter().max().copied()).unwrap_or(0);
        let queens = drawn.iter().map(|&(cell, is_hit)| (seen(cell), cell, is_hit));
        for (place, cell, is_hit) in queens.sorted_by(|a, b| a.0[2].total_cmp(&b.0[2])) {
            let index = cell.iter().fold(0, |index, &at| index * self.queens.n() + at as usize);
            if let Some(price) = self.prices().map(|it| it.values()[index]).filter(|&it| it > 0) {
                let (halo, opacity) =
                    (circle(place, 1.8), 0.15 + 0.7 * f64::from(price) / f64::from(highest));
                writeln!(
                    out,
                    r#"<circle class="price" {halo} fill="{PRICE}" opacity="{opacity:.2}"/>"#
                )?;
            }
            let (disc, opacity) = (circle(place, 1.0), 0.35 + 0.65 * place[2]);
            writeln!(out, r#"<circle {} {disc} opacity="{opacity:.2}"/>"#, paint(is_hit))?;
        }
        for ring in self.pins.iter().flat_map(|pins| pins.cells()).map(|pin| circle(seen(pin), 1.5))
        {
            writeln!(
                out,
                r#"<circle class="pin" {ring} stroke="{PIN}" stroke-width="1.5" fill="none"/>"#
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Picture<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shape, n) = (self.queens.shape(), self.queens.n());
        let stride = self.queens.cells().len().div_ceil(MOST_QUEENS).max(1);
        let thinned = (stride > 1).then(|| format!("one queen in {stride} is drawn"));
        let rules = Some(rules_of(&self.rules())).filter(|rules| !rules.is_empty());
        let key = self.prices().and_then(|it| it.values().iter().minmax().into_option());
        let key = key.map(|(lowest, highest)| match shape {
            Shape::Board => format!("the bluer a cell, the dearer: from {lowest} to {highest}"),
            Shape::Cube => format!("the bluer its halo, the more a queen pays: up to {highest}"),
        });
        let hidden = self.blocked.filter(|it| shape == Shape::Cube && it.count() > MOST_QUEENS);
        let hidden = hidden.map(|it| format!("{} blocked cells are too many to draw", it.count()));
        let notes = [rules, key, hidden, thinned];
        let lines = self.caption.into_iter().chain(notes.iter().flatten().map(String::as_str));
        let lines = lines.collect_vec();
        let width =
            lines.iter().map(|line| 7 * line.chars().count()).fold(SIDE as usize, usize::max);
        let height =
            SIDE as usize + lines.len() * CAPTION_LINE + if lines.is_empty() { 0 } else { 6 };
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(
            out,
            r#"<title>{shape}, N = {n}</title><rect width="100%" height="100%" fill="white"/>"#
        )?;
        match shape {
            Shape::Board => self.board(out, &self.drawn(stride), stride)?,
            Shape::Cube => self.cube(out, &self.drawn(stride))?,
        }
        for (below, line) in (1..).zip(lines) {
            let text = line.replace('&', "&amp;").replace('<', "&lt;");
            writeln!(
                out,
                r#"<text x="4" y="{}">{text}</text>"#,
                SIDE as usize + below * CAPTION_LINE
            )?;
        }
        writeln!(out, "</svg>")
    }
}

fn paint(is_hit: bool) -> String {
    let (class, colour) = if is_hit { ("queen attacked", ATTACKED) } else { ("queen", QUEEN) };
    format!(r#"class="{class}" fill="{colour}""#)
}

/// One path for each shade.
fn shade_prices(out: &mut impl Write, prices: &Prices) -> fmt::Result {
    let (Shading { side, patches, shades, .. }, n) = (Shading::of(prices), prices.n());
    for shade in 1..=Shading::DARKEST {
        let own = shades.bytes().positions(|digit| digit == b'0' + shade);
        let square = |at: usize| {
            let [row, column] = [at / patches, at % patches].map(|at| at * side);
            let [height, width] = [row, column].map(|at| side.min(n - at));
            format!("M{column} {row}h{width}v{height}h-{width}z")
        };
        let (path, opacity) = (own.map(square).join(""), 0.1 + 0.085 * f64::from(shade));
        if !path.is_empty() {
            writeln!(
                out,
                r#"<path class="price" d="{path}" fill="{PRICE}" opacity="{opacity:.2}"/>"#
            )?;
        }
    }
    Ok(())
}

/// Darkens each blocked cell, or on a large board each patch by its share of them.
fn shade(out: &mut impl Write, blocked: &Blocked) -> fmt::Result {
    let n = blocked.n() as u32;
    let side = n.div_ceil(MOST_PATCHES as u32);
    let patches = blocked.cells().counts_by(|cell| cell.map(|at| at / side * side));
    for ([row, column], count) in patches.into_iter().sorted() {
        let [height, width] = [row, column].map(|at| side.min(n - at));
        let opacity = 0.15 + 0.7 * count as f64 / (f64::from(height) * f64::from(width));
        let place = format_args!(r#"x="{column}" y="{row}" width="{width}" height="{height}""#);
        writeln!(
            out,
            r#"<rect class="blocked" {place} fill="{BLOCKED}" opacity="{opacity:.2}"/>"#
        )?;
    }
    Ok(())
}

/// Where a point of the unit cube about the origin is drawn, and how near it is, from 0 to 1.
/// No short step between cells points along this line of sight, so few queens hide others.
fn project([x, y, z]: [f64; 3]) -> [f64; 3] {
    let ((sin_turn, cos_turn), (sin_tilt, cos_tilt)) =
        (29_f64.to_radians().sin_cos(), 15_f64.to_radians().sin_cos());
    let (right, toward) = (x * cos_turn + y * sin_turn, x * sin_turn - y * cos_turn);
    let (down, near) = (toward * sin_tilt - z * cos_tilt, toward * cos_tilt + z * sin_tilt);
    [SIDE * (0.5 + right / 1.5), SIDE * (0.5 + down / 1.5), 0.5 + near / 1.7]
}
