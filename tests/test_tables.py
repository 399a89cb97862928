"""The tables, as pandas, polars and DuckDB see them."""

import itertools
import math
import re
from pathlib import Path

import duckdb
import polars as pl
import pyarrow.parquet as pq
import pytest

from support import KEYS, READERS, assert_same_rows, json_line, json_lines, read

RUNS = {
    "boards": "sweep 3,8,30 --method metropolis --method tempering --method min-conflicts"
    " --method exact --method auto --schedule constant:1 --max-steps 3e4 --chains 3",
    "cubes": "sweep 1,4 --cube --method metropolis --method tempering --method auto --space free"
    " --space heights --space columns --torus --torus=false --max-steps 2e4 --chains 2",
    "counts": "count 3,9 --method exact --method smc --method tempering --method stepping"
    " --delta 0.1 --samples 300 --ladder-steps 5e4 --error 0.1",
}
FILLED = {"chains", "traces", "boards", "ladders", "diagnostics", "trips", "rungs", "summary"}
FILLED_BY_COUNTS = {"counts", "replicas", "pieces", "ladders", "diagnostics", "trips", "rungs"}
FILLED_BY_COUNTS |= {"histograms", "binning", "density_of_states"}

# The columns that users are promised. A table may have more.
PROMISED = {
    "chains": {
        int: "job n chain seed steps accepted energy best_energy",
        str: "problem method schedule status",
        float: "seconds",
    },
    "traces": {int: "job step energy best_energy", float: "beta"},
    "boards": {int: "job"},
    "counts": {
        int: "n replicas seed",
        str: "method exact",
        float: "ln_count std_error log10_count seconds",
        bool: "reliable",
    },
    "replicas": {int: "job n", str: "method", float: "ln_count"},
    "rungs": {
        int: "n",
        str: "warning move",
        float: "beta ln_z mean_energy heat_capacity accept_rate swap_rate"
        " ln_z_error mean_energy_error heat_capacity_error round_trips"
        " correlation_time correlation_time_error",
        bool: "equilibrated",
    },
    "summary": {
        int: "n setting chains solved",
        str: "method schedule",
        float: "steps_per_solution steps_per_solution_error seconds_per_solution median_steps",
    },
    "diagnostics": {int: "job rung"},
    "trips": {int: "job rung round_trips", bool: "traps"},
    "histograms": {int: "job rung energy samples"},
    "binning": {int: "job rung stride grain block_steps blocks", float: "block_variance"},
    "snapshots": {int: "job step energy", float: "beta"},
    "density_of_states": {int: "setting n energy", float: "ln_g ln_g_error", bool: "reliable"},
    "ladders": {int: "job rung"},
    "pieces": {int: "job n solutions"},
}
TYPE_NAMES = {
    "pandas": {int: "int64", float: "float64", str: "str", bool: "bool"},
    "polars": {int: "Int64", float: "Float64", str: "String", bool: "Boolean"},
    "duckdb": {int: "BIGINT", float: "DOUBLE", str: "VARCHAR", bool: "BOOLEAN"},
}


@pytest.fixture(params=RUNS)
def folder(request, queens, tmp_path):
    queens(*RUNS[request.param].split(), "--out", request.param)
    return tmp_path / request.param


def column_types(reader, table):
    query = f"FROM '{table}/*.parquet'"
    rows = duckdb.sql(query) if reader == "duckdb" else READERS[reader](table)
    return dict(zip(rows.columns, map(str, rows.dtypes), strict=True))


def test_every_reader_gets_the_promised_columns_and_types(folder):
    filled = FILLED_BY_COUNTS if folder.name == "counts" else FILLED
    for reader, table in itertools.product(READERS, KEYS):
        promised = {
            column: TYPE_NAMES[reader][kind]
            for kind, columns in PROMISED[table].items()
            for column in columns.split()
        }
        assert promised.items() <= column_types(reader, folder / table).items(), (reader, table)
        rows = len(READERS[reader](folder / table))
        assert rows == len(read(folder, table))
        assert (rows > 0) == (table in filled), (reader, table)


def test_tables_are_flat_uniform_compressed_and_free_of_nan(folder):
    for table in KEYS:
        files = [pq.ParquetFile(file) for file in (folder / table).iterdir()]
        assert all(file.schema_arrow.equals(files[0].schema_arrow) for file in files)
        for file in (file for file in files if file.metadata.num_rows):
            assert file.metadata.row_group(0).column(0).compression == "ZSTD"
        for column in read(folder, table):
            assert not (column.dtype.is_float() and column.is_nan().any()), column.name
            assert not (column.dtype.is_integer() and column.has_nulls()), column.name
            assert not column.dtype.is_unsigned_integer(), column.name


def test_the_manual_describes_every_column(folder):
    manual = (Path(__file__).parent.parent / "docs/tables.md").read_text()
    for table in KEYS:
        section = manual.split(f"## `{table}`")[1].split("\n## ")[0]
        first_cells = " ".join(re.findall(r"^\|([^|]*)", section, re.MULTILINE))
        assert set(read(folder, table).columns) <= set(re.findall(r"`(\w+)`", first_cells)), table


@pytest.mark.parametrize("name", RUNS)
def test_threads_change_no_row(queens, tmp_path, name):
    for threads in (1, 2, 7):
        queens(*RUNS[name].split(), "--threads", threads, "--out", threads)
    assert_same_rows(tmp_path / "2", tmp_path / "1")
    assert_same_rows(tmp_path / "7", tmp_path / "1")


def attacking_pairs(cells):
    def attack(a, b):
        return len({abs(p - q) for p, q in zip(a, b, strict=True)} - {0}) == 1

    return sum(itertools.starmap(attack, itertools.combinations(cells, 2)))


@pytest.mark.parametrize("folder", ["boards", "cubes"], indirect=True)
def test_each_stored_board_has_the_best_energy_of_its_row(folder):
    chains, boards = read(folder, "chains"), read(folder, "boards")
    assert chains["job"].to_list() == boards["job"].to_list() == list(range(len(chains)))
    assert {"solved", "step-limit"} <= set(chains["status"])
    for chain, (_, *axes) in zip(chains.iter_rows(named=True), boards.iter_rows(), strict=True):
        cells = list(zip(*axes, strict=True))
        assert len(set(cells)) == chain["n"] ** (len(axes) - 1)
        assert attacking_pairs(cells) == chain["best_energy"], chain
        assert (chain["status"] == "solved") == (chain["best_energy"] == 0), chain


@pytest.mark.parametrize("folder", ["boards", "cubes"], indirect=True)
def test_each_trace_ends_where_its_chain_did(folder):
    ends = read(folder, "traces").group_by("job", maintain_order=True).last()
    chains = read(folder, "chains").rename({"steps": "step"})
    columns = ["job", "step", "energy", "best_energy"]
    assert ends.select(columns).rows() == chains.select(columns).rows()


@pytest.mark.parametrize(("every", "steps"), [(400, [0, 400, 800, 1000]), (0, [])])
def test_trace_every_sets_the_recorded_steps(queens, tmp_path, every, steps):
    run = "sweep 100 --schedule constant:0 --max-steps 1000 --chains 1 --out run --trace-every"
    queens(*run.split(), every)
    assert read(tmp_path / "run", "traces")["step"].to_list() == steps


def test_the_summary_of_a_sweep_agrees_with_its_rows(queens, tmp_path):
    lines = json_lines(queens(*RUNS["boards"].split(), "--out", "run", "--json"))
    assert len(lines) == 3 * 5
    for line in lines:
        rows = read(tmp_path / "run", "chains").filter(n=line["n"], method=line["method"])
        solved = rows.filter(status="solved")
        assert (line["chains"], line["solved"]) == (3, len(solved))
        assert line["schedule"] == rows["schedule"][0]
        assert line["mean_steps"] == pytest.approx(solved["steps"].mean())
        assert line["total_steps"] == rows["steps"].sum()
        assert line["best_energy"] == rows["best_energy"].min()


def test_the_summary_table_is_the_json(queens, tmp_path):
    lines = json_lines(queens(*RUNS["boards"].split(), "--out", "run", "--json"))
    assert read(tmp_path / "run", "summary").to_dicts() == lines


def test_the_cost_of_a_solution_counts_the_chains_that_ran_out(queens, tmp_path):
    run = "sweep 100 --schedule constant:7 --max-steps 7000 --chains 200 --out run --json"
    line = json_line(queens(*run.split()))
    rows = read(tmp_path / "run", "chains")
    solved = rows["status"] == "solved"
    assert 100 < solved.sum() < 200
    for unit in ("steps", "seconds"):
        cost = rows[unit].sum() / solved.sum()
        error = (rows[unit] - cost * solved).std() / solved.mean() / math.sqrt(200)
        assert line[f"{unit}_per_solution"] == pytest.approx(cost)
        assert line[f"{unit}_per_solution_error"] == pytest.approx(error)
    assert line["median_steps"] == rows["steps"].median()
    assert (line["censored"], line["reliable"]) == (True, True)


def test_a_setting_that_was_cut_short_says_so(queens, tmp_path):
    run = ["sweep", 20, "--chains", "1e8", "--time-limit", "0.3s", "--out", "run", "--json"]
    line = json_line(queens(*run, code=3))
    assert (line["complete"], line["reliable"]) == (False, False)
    assert read(tmp_path / "run", "summary")["reason"].to_list() == [line["reason"]]


def test_measured_rungs_have_errors_and_their_ladders_no_cost(queens, tmp_path):
    run = "sweep 8 --method tempering --measure --max-steps 3e5 --chains 24 --out run --json"
    line = json_line(queens(*run.split()))
    assert (line["solved"], line["steps_per_solution"], line["mean_steps"]) == (24, None, None)
    assert json_line(queens(*run.split())) == line, "the stored rows give another verdict"
    rungs, ladders = (read(tmp_path / "run", table) for table in ("rungs", "ladders"))
    spread = ladders.group_by("rung", maintain_order=True).agg(pl.col("ln_z").std())["ln_z"]
    assert list(rungs["ln_z_error"]) == pytest.approx(list(spread / math.sqrt(24)), abs=1e-6)
    assert rungs["equilibrated"].sum() == line["equilibrated_rungs"] > 0
    assert (rungs["equilibrated"] == rungs["warning"].is_null()).all()


def test_a_count_follows_from_its_replicas_or_pieces(queens, tmp_path):
    lines = json_lines(queens(*RUNS["counts"].split(), "--out", "run", "--json"))
    counts, replicas, pieces = (
        read(tmp_path / "run", table).filter(n=9) for table in ("counts", "replicas", "pieces")
    )
    smc, tempering = (replicas.filter(method=name)["ln_count"] for name in ("smc", "tempering"))
    ln_counts = dict(counts.select("method", "ln_count").rows())
    assert ln_counts["smc"] == pytest.approx(math.log(smc.exp().fill_null(0).mean()))
    assert ln_counts["tempering"] == pytest.approx(tempering.mean())
    assert pieces["solutions"].sum() == 352
    assert {line["method"]: line["ln_count"] for line in lines if line["n"] == 9} == ln_counts


def test_solve_replays_one_row_of_a_sweep(queens, tmp_path):
    setting = [50, "--method", "metropolis", "--seed", 5]
    queens("sweep", *setting, "--chains", 4, "--out", "run")
    replay = json_line(queens("solve", *setting, "--chain", 3, "--json"))
    row, board = (read(tmp_path / "run", name).filter(job=3) for name in ("chains", "boards"))
    assert replay["steps"] == row["steps"].item()
    assert [col for _, col in replay["queens"]] == board["col"].item().to_list()
