"""Reading and comparing what the program writes."""

import json
import re
import time
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import polars.selectors as cs
from polars.testing import assert_frame_equal

FIXTURE = Path(__file__).parent / "fixtures/format-1"

# Each table, with the columns that tell its rows apart.
KEYS = {
    "chains": ["job"],
    "traces": ["job", "step"],
    "boards": ["job"],
    "replicas": ["job"],
    "pieces": ["job"],
    "ladders": ["job", "rung"],
    "diagnostics": ["job", "rung"],
    "trips": ["job", "rung"],
    "histograms": ["job", "rung", "energy"],
    "binning": ["job", "rung", "block_steps"],
    "snapshots": ["job", "step", "beta"],
    "density_of_states": ["setting", "energy"],
    "counts": ["n", "method"],
    "summary": ["setting"],
    "rungs": ["setting", "beta"],
}

# Each reads a table's folder in the way that the manual gives.
READERS = {
    "pandas": pd.read_parquet,
    "polars": lambda table: pl.read_parquet(f"{table}/[a-z]*.parquet"),
    "duckdb": lambda table: duckdb.sql(
        f"FROM read_parquet('{table}/[a-z]*.parquet', hive_partitioning = false)"
    ).df(),
}

# A chain that is too warm to find a solution, and has no end in sight.
ENDLESS = ["sweep", 200, "--schedule", "constant:1", "--max-steps", "1e15", "--chains", 1]


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def json_line(done):
    [line] = json_lines(done)
    return line


def read(folder, table):
    return READERS["polars"](folder / table).sort(KEYS[table])


def untimed(rows):
    return rows.drop(cs.starts_with("seconds"))


def assert_same_rows(folder, expected):
    """Both folders have the same rows in every table, timings aside, and none of them twice."""
    assert jobs_done(expected) > 0
    for table, key in KEYS.items():
        left, right = (untimed(read(run, table)) for run in (folder, expected))
        assert left.select(key).is_unique().all(), f"{table} has a row twice"
        assert_frame_equal(left, right, check_exact=True)


def jobs_done(folder):
    return sum(len(read(folder, table)) for table in ("chains", "replicas", "pieces"))


def parts(folder):
    return sorted(folder.glob("*/part-*.parquet"))


def checkpoints(folder):
    return sorted(folder.glob("checkpoints/*.ckpt"))


def contents(folder):
    """Everything under a folder, to show that it was left alone."""
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def wait_until(condition, patience=60, pause=0.001):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)


def truncate(file):
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])


def peak_kilobytes(process):
    """The system's own figure for a child would include that of its parent."""
    status, peak = Path(f"/proc/{process.pid}/status"), 0
    while found := re.search(r"VmHWM:\s*(\d+)", status.read_text()):
        peak = int(found[1])
        time.sleep(0.02)
    assert process.wait() == 0
    return peak
