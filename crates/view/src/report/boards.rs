//! The best board of each size.

use std::collections::BTreeMap;

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use itertools::Itertools;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowPredicateFn, RowFilter};
use queens_core::{Queens, Shape};

use super::chains::Chains;
use super::manifest::Combination;
use super::tables::{Damage, Reader, Tables, column, integers};
use crate::picture::Picture;

pub(super) fn read(
    tables: &mut Tables<'_>,
    chains: &Chains,
    grid: &[Combination],
    detailed: &[usize],
) -> Vec<Picture> {
    let best_of_size = |n: usize| {
        let rivals = grid.iter().zip(&chains.tallies).filter(|(setting, _)| setting.n == n);
        let bests = rivals.filter_map(|(setting, tally)| Some((tally.best?, setting)));
        bests.min_by_key(|&(chain, _)| chain).map(|(chain, setting)| (chain.job, setting))
    };
    let sizes = detailed.iter().map(|&at| grid[at].n).dedup();
    let mut wanted: BTreeMap<u64, &Combination> = sizes.filter_map(best_of_size).collect();

    let mut pictures = Vec::new();
    tables.for_each_file("boards", |reader| {
        // One row at a time, since a row may hold ten million queens.
        for batch in
            only_jobs(reader, wanted.keys().copied().collect()).with_batch_size(1).build()?
        {
            let batch = batch?;
            if let Some(setting) =
                integers(&batch, "job")?.first().and_then(|job| wanted.remove(job))
            {
                pictures.push(Picture::of(&first_board(&batch, setting)?));
            }
        }
        Ok(())
    });
    pictures
}

/// Skips the boards of all other jobs without decoding them.
fn only_jobs(reader: Reader, jobs: Vec<u64>) -> Reader {
    let job_column = ProjectionMask::columns(reader.parquet_schema(), ["job"]);
    let is_wanted = ArrowPredicateFn::new(job_column, move |batch| {
        let found = integers(&batch, "job").unwrap_or_default();
        Ok(found.iter().map(|job| Some(jobs.contains(job))).collect())
    });
    reader.with_row_filter(RowFilter::new(vec![Box::new(is_wanted)]))
}

fn first_board(batch: &RecordBatch, setting: &Combination) -> Result<Queens, Damage> {
    let axes: &[&str] = match setting.problem {
        Shape::Board => &["row", "col"],
        Shape::Cube => &["x", "y", "z"],
    };
    let mut cells = Vec::new();
    for (axis, name) in axes.iter().enumerate() {
        let coordinates = column(batch, name, |array| {
            array.as_list_opt::<i32>()?.value(0).as_primitive_opt::<Int32Type>().cloned()
        })?;
        cells.resize(coordinates.len(), [0; 3]);
        for (cell, &at) in cells.iter_mut().zip(coordinates.values()) {
            cell[axis] = at.try_into()?;
        }
    }
    Ok(Queens::new(setting.problem, setting.n, cells)?)
}
