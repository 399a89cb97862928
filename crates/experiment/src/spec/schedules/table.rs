//! A schedule as rows of `step,beta`. Every line is a title, a header, a comment or a row, or else
//! the table is refused.

use queens_core::{MAX_STEPS, Schedule};

use super::cells::{self, Row, number};
use super::header::{Columns, Role};
use crate::options::values::Parsed;

/// Steps, ascending, with β at each.
type Points = Vec<(u64, f64)>;

/// The table, and a note if its first line could have been read in another way.
pub(super) fn parse(text: &str) -> Parsed<(Points, Option<String>)> {
    let (lines, delimiter) = cells::rows(text);
    let (comments, rows): (Vec<_>, Vec<_>) = lines.iter().partition(|row| row.is_comment);
    let is_header = |&at: &usize| {
        rows[at].numbers() == 0 && Columns::named_in(rows[at], &rows[at + 1..]).is_some()
    };
    let start = (0..rows.len()).find(is_header).map(|at| at + 1);
    let start = start.or_else(|| rows.iter().position(|row| row.numbers() > 0));
    let (titles, mut rows) = rows.split_at(start.unwrap_or(rows.len()));
    let first = rows.first().ok_or("there is no row of a step and its beta, such as 1000,5.5")?;
    if let Some(row) = titles.iter().find(|row| row.numbers() > 1) {
        return Err(format!("line {}: there are numbers above the header", row.line));
    }
    let above = comments.iter().filter(|row| row.line < first.line).chain(titles);
    let above: Vec<_> = above.copied().collect();
    let mut columns = Columns::under(&above, rows)?;

    // pandas heads unnamed columns `0,1`, with an empty cell above the index.
    let names = first.cells.join(",");
    let next =
        rows.get(1).filter(|_| above.iter().all(|row| Columns::named_in(row, rows).is_none()));
    let mut doubt = None;
    match (names.trim_end_matches(','), next.map(|next| next.cell(0))) {
        ("0,1" | ",0", Some("0" | "0.0")) => (columns, rows) = (Columns::plain(0), &rows[1..]),
        (",0,1", Some("0")) => rows = &rows[1..],
        ("0,1", Some(_)) if delimiter != ' ' => doubt = Some(first.line),
        _ => {}
    }

    let values = rows.iter().flat_map(|row| [columns.value, columns.step].map(|at| row.cell(at)));
    let decimal = cells::decimal_mark(values).or(matches!(delimiter, ',' | ' ').then_some('.'));
    let read = |row: &&Row| {
        point(row, &columns, decimal).map_err(|error| format!("line {}: {error}", row.line))
    };
    let points = in_steps(rows.iter().map(read).collect::<Parsed<_>>()?, rows, columns.roles[0])?;
    let Some(line) = doubt else { return Ok((points, None)) };
    // As a row, it would have no effect, or start with heating, or be the only one without a point.
    let (step, beta) = points[1];
    let is_idle = step == 1 && points.get(2).is_none_or(|third| third.0 > 2);
    if is_idle || beta < 1.0 || rows.iter().any(|row| row.cell(1).ends_with(".0")) {
        return Err(format!(
            "line {line}: `0,1` may be a header, or beta 1 at step 0; write `step,beta` in its \
             place, or above it"
        ));
    }
    Ok((
        points,
        Some(format!("line {line} is beta 1 at step 0; if it is a header, write `step,beta`")),
    ))
}

fn point(row: &Row, columns: &Columns, decimal: Option<char>) -> Parsed<(u64, f64)> {
    if let Some(extra) = row.cells.iter().skip(columns.width).find(|cell| !cell.is_empty()) {
        return Err(format!(
            "`{extra}` is in no column; a row has a step and a beta, and a decimal comma needs `;` between them"
        ));
    }
    if row.cells.len() <= columns.step.max(columns.value) {
        return Err(format!("`{}` is not a step and a beta", row.cells.join(" ").trim()));
    }
    let step = number(row.cell(columns.step), decimal)?;
    let value = number(row.cell(columns.value), decimal)?;
    if step.fract() != 0.0 || !(0.0..=MAX_STEPS as f64).contains(&step) {
        return Err(format!("the step must be a whole number from 0 to 1e18, not {step}"));
    }
    match (columns.roles[1], value) {
        (Role::Beta, 0.0..) => Ok((step as u64, value.abs())),
        (Role::Beta, _) => Err(format!("beta cannot be negative, but is {value}")),
        _ if value > 0.0 => Ok((step as u64, 1.0 / value)),
        _ => Err(format!("a temperature must be above 0, not {value}")),
    }
}

/// The table that the `points` of `rows` stand for, given the `role` of their first number.
fn in_steps(points: Points, rows: &[&Row], role: Role) -> Parsed<Points> {
    const CHOICE: &str = "head the column `duration` for stages of these lengths";
    let are_equal = points.len() > 1 && points.iter().all(|point| point.0 == points[0].0);
    let are_stages = role == Role::Duration || (role == Role::Steps && are_equal);
    let most = Schedule::MAX_TABLE_ROWS / if are_stages { 2 } else { 1 };
    if let Some(row) = rows.get(most) {
        let kind = if are_stages { "stages" } else { "rows" };
        return Err(format!(
            "line {}: a table has at most {most} {kind}; beta is linear between steps, so thin them out",
            row.line
        ));
    }
    if are_stages {
        return Ok(stages(&points));
    }
    if let Some(at) = points.windows(2).position(|pair| pair[0].0 >= pair[1].0) {
        let (line, before, step) = (rows[at + 1].line, points[at].0, points[at + 1].0);
        return Err(format!(
            "line {line}: step {step} follows step {before}; make them rise, or {CHOICE}"
        ));
    }
    // No stage is as short as the first step of a table.
    if role == Role::Steps && points.len() > 1 && points[0].0 > 1 {
        return Err(format!(
            "line {}: {} may be a duration, or the step at which beta is reached; {CHOICE}, or else `step`",
            rows[0].line, points[0].0
        ));
    }
    Ok(points)
}

/// Each β at the first and the last step of its stage. Steps count from 1.
fn stages(durations: &[(u64, f64)]) -> Points {
    let (mut points, mut end) = (Points::new(), 0_u64);
    for &(length, beta) in durations.iter().filter(|stage| stage.0 > 0) {
        points.push((end.saturating_add(1), beta));
        end = end.saturating_add(length);
        points.extend((length > 1).then_some((end, beta)));
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_read_however_it_was_saved() {
        let forms = [
            "0,0.5\n2000,4\n1000000,8\n",
            "step,beta\n0,.5\n2e3,4.0\n1.00E+06,8",
            "sep=;\nStep;Beta;;\n0;0,5;;\n;;;\n2.000;4;;\n1.000.000;8;;\n",
            "\"step\",\"beta\"\n\"0\",\"0.5\"\n\"2,000\",\"4\"\n\"1,000,000\",\"8\"\n",
            "step,beta\n0,\"0,5\"\n2000,4\n1000000,8\n",
            "step\tβ\n0\t0,5\n2\u{a0}000\t4\n1 000 000\t8\n",
            "# step beta\n0.000e+00   5.000e-01\n2000 4  # cold\n1e6 8\n",
            ",step,beta\n0,0,0.5\n1,2000,4.0\n2,1000000,8.0\n",
            "Cooling plan 3,,\n,,\n,0,0.5\n,2000,4\n,1000000,8\n",
            "beta,note,step\n0.5,hot,0\n4,,2000\n8,cold,1000000\n",
            "# step,temperature\n0,2\n2000,0.25\n1000000,0.125\n",
            "iteration,T\n0,2\n2000,0.25\n1000000,0.125\n",
            ",temperature\n0,2\n2000,0.25\n1000000,0.125\n",
            "# sweep temperature\n0 2\n2000 0.25\n1000000 0.125\n",
            "# step,temperature\n# second try\n0,2\n2000,0.25\n1000000,0.125\n",
            "% columns: n, Temp (K)\nRun A\n0\t2\n2000\t0.25\n1000000\t0.125\n",
            "# steps kT\n0,2\n2000,0.25\n1000000,0.125\n",
            "\"step\" \"temp\"\n\"1\" 0 2\n\"2\" 2000 0.25\n\"3\" 1e+06 0.125\n",
            "step,T,moves\n0,2,7\n2000,0.25,7\n1000000,0.125,7\n",
            "stepNumber,currentTemp\n0,2\n2000,0.25\n1000000,0.125\n",
            "k,kBT\n0,2\n2000,0.25\n1000000,0.125\n",
            "\"# step\",\"T\"\n\"# again\"\n\"0\",\"2\"\n2000,0.25\n1000000,0.125\n",
            "MC step,1/T\n0,0.5\n2000,4\n1000000,8\n",
            "Temperature schedule,\nstep,beta_error,beta\n0,9,0.5\n2000,9,4\n1000000,9,8\n",
            "# beta schedule\n# 3 steps\n0 0.5\n2000 4\n1000000 8\n",
            "0,1\n0,0.5\n2000,4\n1000000,8\n",
            ",0\n0,0.5\n2000,4\n1000000,8\n",
            ",0,1\n0,0,0.5\n1,2000,4\n2,1000000,8\n",
            "| step | beta |\n|---|---|\n| 0 | 0.5 |\n| 2000 | 4 |\n| 1000000 | 8 |\n",
        ];
        for text in forms {
            let points = vec![(0, 0.5), (2000, 4.0), (1_000_000, 8.0)];
            assert_eq!(parse(text), Ok((points, None)), "{text}");
        }
    }

    #[test]
    fn durations_are_stages() {
        let forms = [
            "beta,duration\n0.5,50\n9,0\n2,50\n",
            "# Temperature  Iterations\n2.0 50\n0.5 50\n",
            "beta,n_iter\n0.5,50\n2,50\n",
            "stage,steps per temperature,T\n1,50,2\n2,50,0.5\n",
        ];
        for text in forms {
            let points = vec![(1, 0.5), (50, 0.5), (51, 2.0), (100, 2.0)];
            assert_eq!(parse(text), Ok((points, None)), "{text}");
        }
    }

    #[test]
    fn a_first_row_like_the_header_of_pandas_is_noted_unless_it_has_one() {
        let points = vec![(0, 1.0), (500, 2.5)];
        assert!(parse("0,1\n500,2.5").is_ok_and(|read| read.0 == points && read.1.is_some()));
        assert_eq!(parse("step,beta\n0,1\n500,2.5"), Ok((points, None)));
    }

    #[test]
    fn a_bad_table_is_refused_by_its_line() {
        let mistakes = [
            ("step,beta\n", "there is no row"),
            ("step,beta\n0,1\n\n5,x\n9,1", "line 4: `x` is not a number"),
            ("0,1\n5,nan\n9,1", "line 2: `nan` is not a number"),
            ("0,1\n5,\n9,1", "line 2: a cell is empty"),
            ("0,1\n5\n9,1", "line 2: `5` is not a step and a beta"),
            ("0,1\n#N/A,2\n9,1", "line 2: `#N/A` is not a number"),
            ("o,1\n5,2", "line 1: `o` is not a number"),
            ("0,1\n5,2\n5,3", "line 3: step 5 follows step 5"),
            ("0,-1", "line 1: beta cannot be negative"),
            ("0.5,1", "line 1: the step must be a whole number"),
            ("step,beta\n0,1,5", "line 2: `5` is in no column"),
            ("step;beta\n0;1\n1.000;2", "line 3: `1.000` could be 1 or 1000"),
            ("0;1,5\n9;2.5", "line 2: `2.5` does not use the decimal mark"),
            ("x,y\n0,1", "line 1: call the columns"),
            ("percent,beta\n0,1\n100,5", "line 1: call the columns"),
            ("# stage beta\n1 1\n2 5", "line 1: call the columns"),
            ("# step value\n0 4", "line 1: call the columns"),
            ("temperature\n0,4", "line 1: call the columns"),
            ("# the temperature of run 3\n# again\n0,4", "line 1: call the columns"),
            ("step,T,sweeps\n1,4,50\n2,1,70", "line 1: call the columns"),
            ("beta,steps\n1,300\n3,600", "line 2: 300 may be a duration"),
            ("0,1\n1,0.25\n900,5", "line 1: `0,1` may be a header"),
            ("0,1\n100,2.0\n900,5.0", "line 1: `0,1` may be a header"),
            ("0,1\nstep,beta\n5,2", "line 1: there are numbers above"),
            ("step,T\n0,0", "line 2: a temperature must be above 0"),
        ];
        for (text, start) in mistakes {
            let error = parse(text).unwrap_err();
            assert!(error.starts_with(start), "{text:?}: {error}");
        }
    }
}
