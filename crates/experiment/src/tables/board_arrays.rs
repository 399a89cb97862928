//! The boards in a table that any program may have made: a row for each queen, or for each board.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, RecordBatchReader, downcast_integer};
use arrow_buffer::ArrowNativeType;
use arrow_schema::{DataType, Schema};
use itertools::Itertools;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::basic::Compression;
use queens_board_file::{Axes, BoardArray};

use crate::options::values::Parsed;

/// How pandas stores an index that has no name. It must not pass for a `level`.
const UNNAMED_INDEX: &str = "__index_level_";

/// The queens in an Arrow table, whose columns are named as in the header of a board file. If they
/// hold lists, as those of `boards` do, there is one array for each row.
///
/// # Errors
/// When the columns cannot be told, or a value is no coordinate.
pub fn board_arrays(table: impl RecordBatchReader) -> Result<Vec<BoardArray>, String> {
    let schema = table.schema();
    let is_list = |kind: &DataType| item_of(kind).is_some_and(is_number);
    let has_lists =
        schema.fields().iter().any(|it| is_list(it.data_type()) && Axes::is_name(it.name()));
    let (axes, places) = axes_of(&schema, if has_lists { &is_list } else { &is_number })?;
    let names = places.iter().map(|&at| schema.field(at).name().as_str()).collect_vec();

    let (mut arrays, mut values) = (Vec::new(), Vec::new());
    for batch in table {
        let batch = batch.map_err(unreadable)?;
        let columns = places.iter().map(|&at| batch.column(at).clone()).collect_vec();
        if !has_lists {
            interleave(&columns, &names, &mut values)?;
            continue;
        }
        for row in 0..batch.num_rows() {
            let (line, mut values) = (arrays.len() + 1, Vec::new());
            let lists: Option<Vec<_>> = columns.iter().map(|column| list_in(column, row)).collect();
            lists
                .ok_or_else(|| "a list is missing".to_owned())
                .and_then(|lists| interleave(&lists, &names, &mut values))
                .map_err(|why| format!("line {line}: {why}"))?;
            arrays.push(axes.array(values, Some(line)));
        }
    }
    Ok(if arrays.is_empty() { vec![axes.array(values, None)] } else { arrays })
}

/// As [`board_arrays`], for the bytes of a Parquet file.
pub(crate) fn parquet_arrays(file: Vec<u8>) -> Parsed<Vec<BoardArray>> {
    // The library may panic on a damaged file.
    let read = AssertUnwindSafe(|| {
        // The writer's own types, such as its dictionaries, would only be in the way.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let file = bytes::Bytes::from(file);
        let builder = ParquetRecordBatchReaderBuilder::try_new_with_options(file, options)
            .map_err(unreadable)?;
        let chunks = builder.metadata().row_groups().iter().flat_map(|group| group.columns());
        let is_known = |chunk: Compression| {
            matches!(chunk, Compression::UNCOMPRESSED | Compression::SNAPPY | Compression::ZSTD(_))
        };
        if !chunks.map(|chunk| chunk.compression()).all(is_known) {
            return Err("its compression is not offered; write it with zstd or snappy".to_owned());
        }
        board_arrays(builder.build().map_err(unreadable)?)
    });
    catch_unwind(read).unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

fn unreadable(why: impl Display) -> String {
    format!("the table cannot be read: {why}")
}

/// The axes among the columns of the `wanted` types, and where in the schema they are.
fn axes_of(schema: &Schema, wanted: &dyn Fn(&DataType) -> bool) -> Parsed<(Axes, Vec<usize>)> {
    // A coordinate of the wrong type is refused by its values, not replaced by another column.
    let has_lists = !wanted(&DataType::Int64);
    let (places, names): (Vec<_>, Vec<_>) = (schema.fields().iter().enumerate())
        .filter(|(_, it)| wanted(it.data_type()) || (!has_lists && Axes::is_name(it.name())))
        .map(|(at, field)| (at, field.name().as_str()))
        .filter(|(_, name)| !name.starts_with(UNNAMED_INDEX))
        .unzip();
    let axes = Axes::among(&names).map_err(|why| why.to_string())?;
    let places = axes.places.iter().map(|&at| places[at]).collect();
    Ok((axes, places))
}

fn is_number(kind: &DataType) -> bool {
    kind.is_integer() || matches!(kind, DataType::Float32 | DataType::Float64)
}

fn item_of(kind: &DataType) -> Option<&DataType> {
    match kind {
        DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _) => {
            Some(item.data_type())
        }
        _ => None,
    }
}

fn list_in(column: &dyn Array, row: usize) -> Option<ArrayRef> {
    column.is_valid(row).then(|| match column.data_type() {
        DataType::List(_) => column.as_list::<i32>().value(row),
        DataType::LargeList(_) => column.as_list::<i64>().value(row),
        _ => column.as_fixed_size_list().value(row),
    })
}

/// Appends one value of each column in turn.
fn interleave(columns: &[ArrayRef], names: &[&str], values: &mut Vec<u32>) -> Parsed<()> {
    let Ok(length) = columns.iter().map(|column| column.len()).all_equal_value() else {
        return Err("the lists differ in length".to_owned());
    };
    let start = values.len();
    values.resize(start + length * columns.len(), 0);
    for (axis, (column, name)) in columns.iter().zip(names).enumerate() {
        let slots = values[start..].iter_mut().skip(axis).step_by(columns.len());
        macro_rules! integers {
            ($kind:ty) => {
                fill::<$kind>(column, slots, |it| it.to_i64().map_or(f64::MAX, |it| it as f64))
            };
        }
        let filled = downcast_integer! {
            column.data_type() => (integers),
            DataType::Float32 => fill::<Float32Type>(column, slots, f64::from),
            DataType::Float64 => fill::<Float64Type>(column, slots, f64::from),
            other => Err(format!("it holds {other}, not numbers")),
        };
        filled.map_err(|why| format!("in the column `{name}`, {why}"))?;
    }
    Ok(())
}

fn fill<'a, Kind: ArrowPrimitiveType>(
    column: &dyn Array,
    slots: impl Iterator<Item = &'a mut u32>,
    number: impl Fn(Kind::Native) -> f64,
) -> Parsed<()> {
    for (slot, value) in slots.zip(column.as_primitive::<Kind>()) {
        let number = value.map(&number).ok_or("a value is missing")?;
        *slot = number as u32;
        if f64::from(*slot) != number {
            return Err(format!("{number} is not a whole number from 0 to 2^32 − 1"));
        }
    }
    Ok(())
}
