"""Every common reader of Parquet gets the same values from our files."""

import itertools
import os
import subprocess

import duckdb
import fastparquet
import polars as pl
import pyarrow.parquet as pq
import pytest

from support import json_lines

# Steps that differ widely, a seed past 32 bits, and after the second command jobs from 10¹².
COMMANDS = [
    "sweep 20,30 --chains 150 --seed 1e15 --schedule log --trace-every 500 --out sweep",
    "sweep 8 --chains 2 --seed 1e15 --method tempering --measure --max-steps 2e4"
    " --trace-every 500 --out sweep",
    "sweep 4 --cube --chains 3 --max-steps 1e3 --out cubes",
    "count 9 --method exact --method smc --replicas 3 --out count",
    "sample 40 --count 300 -o boards.parquet",
]

# For each reader and file among its arguments, prints the columns as a line of JSON.
IN_R = """
stopifnot(nrow(dplyr::collect(arrow::open_dataset("sweep/chains"))) == 302)
readers <- list(arrow = arrow::read_parquet, nanoparquet = nanoparquet::read_parquet)
plain <- function(x) {
  if (is.list(x)) lapply(x, I) else I(if (inherits(x, "integer64")) as.double(x) else x)
}
files <- commandArgs(TRUE)
for (at in seq(1, length(files), 2)) {
  columns <- lapply(as.data.frame(readers[[files[at]]](files[at + 1])), plain)
  cat(jsonlite::toJSON(columns, digits = I(17), na = "null"), "\\n")
}
"""


@pytest.fixture
def files(queens, tmp_path):
    """Each file that has rows, with its columns as pyarrow reads them."""
    for command in COMMANDS:
        queens(*command.split())
    tables = {file: pq.read_table(file) for file in tmp_path.rglob("*.parquet")}
    files = {file: table.to_pydict() for file, table in tables.items() if table.num_rows}
    assert max(max(columns.get("job", [0])) for columns in files.values()) > 10**12
    return files


def by_fastparquet(file):
    with file.open("rb") as opened:
        frame = fastparquet.ParquetFile(opened).to_pandas()
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def test_the_readers_of_python_agree(files):
    for file, columns in files.items():
        assert pl.read_parquet(file).to_dict(as_series=False) == columns, file
        assert duckdb.read_parquet(str(file)).to_arrow_table().to_pydict() == columns, file
        assert by_fastparquet(file) == columns, file


@pytest.mark.slow
def test_the_readers_of_r_agree(files, tmp_path):
    # nanoparquet refuses lists, whoever wrote them.
    flat = [file for file, columns in files.items() if not {"row", "x"} & columns.keys()]
    readings = [("arrow", file) for file in files] + [("nanoparquet", file) for file in flat]
    (tmp_path / "read.R").write_text(IN_R)
    line = [os.environ.get("RSCRIPT", "Rscript"), "read.R", *itertools.chain(*readings)]
    done = subprocess.run(line, cwd=tmp_path, stdout=subprocess.PIPE, text=True, check=True)
    for (reader, file), columns in zip(readings, json_lines(done), strict=True):
        assert columns == files[file], (reader, file)
