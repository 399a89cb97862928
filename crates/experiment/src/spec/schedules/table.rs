//! A schedule as rows of `step,beta`. Every line is a title, a header, a comment or a row, or else
//! the table is refused.

use queens_core::{MAX_STEPS, Schedule};

use super::cells::{self, Row, is_number, number};
use crate::options::values::Parsed;

const STEP_NAMES: [&str; 6] = ["step", "steps", "iteration", "iterations", "iter", "time"];
const BETA_NAMES: [&str; 3] = ["beta", "β", "inverse temperature"];
const TEMPERATURE_NAMES: [&str; 2] = ["temperature", "temp"];

/// Where a row has its values.
struct Columns {
    step: usize,
    value: usize,
    is_temperature: bool,
    /// Other cells must be empty from here on, since nothing says what they are.
    width: usize,
}

/// The steps, ascending, with β at each.
pub(super) fn parse(text: &str) -> Parsed<Vec<(u64, f64)>> {
    let (rows, delimiter) = cells::rows(text);
    let (comments, rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.is_comment);
    let has_number = |row: &Row| row.cells.iter().any(|cell| is_number(cell));
    let header = rows.iter().position(|row| Columns::named_in(row).is_some());
    let start = header.map_or_else(|| rows.iter().position(has_number), |at| Some(at + 1));
    let (above, rows) = rows.split_at(start.unwrap_or(rows.len()));
    let first = rows.first().ok_or("there is no row of a step and its beta, such as 1000,5.5")?;
    // numpy writes its header as a comment.
    let comment = comments.iter().rfind(|row| row.line < first.line);
    let comment = comment.filter(|row| row.cells.len() == first.cells.len());
    let columns = match (above.last().into_iter().chain(comment).find_map(Columns::named_in), above)
    {
        (Some(columns), _) => columns,
        (None, [.., words]) => Columns::under(words, first)?,
        (None, []) => Columns::unnamed(first),
    };
    let is_data = |row: &&Row| row.cells.iter().filter(|cell| is_number(cell)).count() > 1;
    if let Some(row) = above.iter().find(is_data) {
        return Err(format!("line {}: there are numbers above the header", row.line));
    }

    if let Some(row) = rows.get(Schedule::MAX_TABLE_ROWS) {
        let most = Schedule::MAX_TABLE_ROWS;
        return Err(format!(
            "line {}: a table has at most {most} rows; beta is linear between them, so thin them out",
            row.line
        ));
    }

    let values = rows.iter().flat_map(|row| [columns.value, columns.step].map(|at| cell(row, at)));
    let decimal = cells::decimal_mark(values).or(matches!(delimiter, ',' | ' ').then_some('.'));
    let mut points: Vec<(u64, f64)> = Vec::new();
    for row in rows {
        let point = columns.read(row, decimal).and_then(|(step, beta)| match points.last() {
            Some(&(before, _)) if before >= step => {
                Err(format!("step {step} follows step {before}; the steps must rise"))
            }
            _ => Ok((step, beta)),
        });
        points.push(point.map_err(|error| format!("line {}: {error}", row.line))?);
    }
    Ok(points)
}

fn cell(row: &Row, at: usize) -> &str {
    row.cells.get(at).map_or("", String::as_str)
}

impl Columns {
    /// A header may have the two in any order, among other columns.
    fn named_in(row: &Row) -> Option<Self> {
        let find = |names: &[&str]| {
            row.cells.iter().position(|cell| {
                let name = cell.split(['(', '[']).next().unwrap_or(cell);
                names.contains(&name.to_lowercase().replace('_', " ").trim())
            })
        };
        let letter = |name: &str| row.cells.iter().position(|cell| cell == name);
        let beta = find(&BETA_NAMES);
        let value = beta.or_else(|| find(&TEMPERATURE_NAMES)).or_else(|| letter("T"))?;
        let step = find(&STEP_NAMES).or_else(|| letter("t"))?;
        Some(Self { step, value, is_temperature: beta.is_none(), width: row.cells.len() })
    }

    /// Words above the first row are a title, unless they stand over both its columns.
    fn under(words: &Row, first: &Row) -> Parsed<Self> {
        let columns = Self::unnamed(first);
        let filled = words.cells.iter().filter(|cell| !cell.is_empty()).count();
        if filled < 2 || (filled > 2 && first.cells.len() == 2) {
            return Ok(columns);
        }
        Err(format!(
            "line {}: call the columns `step` and `beta`, or `step` and `temperature`",
            words.line
        ))
    }

    /// A table need not start in a sheet's first column.
    fn unnamed(first: &Row) -> Self {
        let step = first.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        Self { step, value: step + 1, is_temperature: false, width: step + 2 }
    }

    fn read(&self, row: &Row, decimal: Option<char>) -> Parsed<(u64, f64)> {
        if let Some(extra) = row.cells.iter().skip(self.width).find(|cell| !cell.is_empty()) {
            return Err(format!(
                "`{extra}` is in no column; a row has a step and a beta, and a decimal comma needs `;` between them"
            ));
        }
        if row.cells.len() <= self.step.max(self.value) {
            return Err(format!("`{}` is not a step and a beta", row.cells.join(" ").trim()));
        }
        let step = number(cell(row, self.step), decimal)?;
        let value = number(cell(row, self.value), decimal)?;
        if step.fract() != 0.0 || !(0.0..=MAX_STEPS as f64).contains(&step) {
            return Err(format!("the step must be a whole number from 0 to 1e18, not {step}"));
        }
        match (self.is_temperature, value) {
            (false, 0.0..) => Ok((step as u64, value.abs())),
            (false, _) => Err(format!("beta cannot be negative, but is {value}")),
            (true, _) if value > 0.0 => Ok((step as u64, 1.0 / value)),
            (true, _) => Err(format!("a temperature must be above 0, not {value}")),
        }
    }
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
            "| step | beta |\n|---|---|\n| 0 | 0.5 |\n| 2000 | 4 |\n| 1000000 | 8 |\n",
        ];
        for text in forms {
            assert_eq!(parse(text), Ok(vec![(0, 0.5), (2000, 4.0), (1_000_000, 8.0)]), "{text}");
        }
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
            ("0,1\nstep,beta\n5,2", "line 1: there are numbers above"),
            ("step,T\n0,0", "line 2: a temperature must be above 0"),
        ];
        for (text, start) in mistakes {
            let error = parse(text).unwrap_err();
            assert!(error.starts_with(start), "{text:?}: {error}");
        }
    }
}
