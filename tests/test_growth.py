"""A folder that gains settings, and commands that name only some of them."""

import json
import re
import shutil
import signal

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from support import (
    FIXTURE,
    KEYS,
    checkpoints,
    contents,
    json_line,
    json_lines,
    parts,
    read,
    untimed,
    wait_until,
)

TEMPERING = "--method metropolis --method tempering --max-steps 3e4"
STEPPING = "--method stepping --delta 0.1 --samples 200 --replicas 12"
GROWTHS = {
    "sizes": ("sweep 20 --chains 3", "sweep 8,20,30 --chains 3"),
    "schedules and chains": (
        "sweep 8,20 --schedule constant:4 --chains 3",
        "sweep 8,20 --schedule constant:2..6:2 --schedule log --chains 5",
    ),
    "methods": ("sweep 3,20 --max-steps 3e4 --chains 2", f"sweep 3,20 {TEMPERING} --chains 2"),
    "cubes": (
        "sweep 4 --cube --max-steps 500 --chains 2",
        "sweep 3,4 --cube --max-steps 500 --max-steps 900 --space heights --space free --chains 2",
    ),
    "a count's sizes": ("count 30 --error 0.1", "count 8,20,30 --error 0.05"),
    "a count's methods": (
        "count 9,20 --replicas 3",
        "count 9,20 --method tempering --method auto --ladder-steps 5e4 --replicas 3",
    ),
    "a calibration": (f"count 8 {STEPPING}", f"count 6,8 {STEPPING} --calibrate"),
}


def unnumbered(folder, table):
    """The rows, with what each setting and job is in place of its number."""
    grid = json.loads((folder / "manifest.json").read_text())["grid"]
    names = [json.dumps({**label, "setting": None}) for label in grid]
    rows = untimed(read(folder, table))
    if "job" in rows.columns:
        jobs = {job: f"{names[at]} {chain}" for job, at, chain in jobs_of_sweep(folder)}
        jobs |= {job: f"{n} {method} {number}" for job, n, method, number in jobs_of_count(folder)}
        rows = rows.with_columns(pl.col("job").replace_strict(jobs, return_dtype=pl.String))
    if "setting" in rows.columns:
        settings = pl.col("setting").replace_strict(dict(enumerate(names)), return_dtype=pl.String)
        rows = rows.with_columns(settings)
    assert rows.select(KEYS[table]).is_unique().all(), f"{table} has a row twice"
    return rows.sort(KEYS[table])


def jobs_of_sweep(folder):
    return read(folder, "chains")["job", "setting", "chain"].rows()


def jobs_of_count(folder):
    number = pl.col("job").rank("ordinal").over("n")
    pieces = read(folder, "pieces").select("job", "n", method=pl.lit("exact"), number=number)
    return read(folder, "replicas")["job", "n", "method", "replica"].rows() + pieces.rows()


def assert_same_but_for_numbers(folder, expected):
    assert parts(expected)
    for table in KEYS:
        assert_frame_equal(unnumbered(folder, table), unnumbered(expected, table), check_exact=True)


def without_numbers(lines):
    return [
        {key: value for key, value in line.items() if not key.startswith(("seconds", "setting"))}
        for line in lines
    ]


@pytest.mark.parametrize("name", GROWTHS)
def test_a_grown_run_equals_a_fresh_one_and_keeps_its_old_rows(queens, tmp_path, name):
    less, more = (command.split() for command in GROWTHS[name])
    folder = tmp_path / "grown"
    queens(*less, "--out", folder)
    earlier = {file: file.read_bytes() for file in parts(folder)}
    grown, fresh = (json_lines(queens(*more, "--out", out, "--json")) for out in (folder, "fresh"))

    assert without_numbers(grown) == without_numbers(fresh)
    assert_same_but_for_numbers(folder, tmp_path / "fresh")
    assert {file: file.read_bytes() for file in earlier} == earlier
    status = json_line(queens("status", folder, "--json", "--verify"))
    assert (status["complete"], status["damaged"]) == (True, [])


@pytest.mark.parametrize("name", ["schedules and chains", "a count's methods"])
def test_shards_grow_a_folder_side_by_side(queens, spawn, tmp_path, name):
    less, more = (command.split() for command in GROWTHS[name])
    queens(*less, "--out", "grown")
    for shard in [spawn(*more, "--out", "grown", "--shard", f"{index}/3") for index in range(3)]:
        _, complaints = shard.communicate()
        assert shard.returncode == 0, complaints
    status = json_line(queens("status", "grown", "--json"))
    assert status["done"] == status["jobs"]
    queens(*more, "--out", "grown")
    queens(*more, "--out", "fresh")
    assert_same_but_for_numbers(tmp_path / "grown", tmp_path / "fresh")


def test_a_kill_while_growing_loses_nothing(queens, spawn, tmp_path):
    folder = tmp_path / "grown"
    sweep = "sweep 200 --max-steps 2e6 --chains 6 --schedule constant:2 --checkpoint-every 2ms"
    more = [*sweep.split(), "--schedule", "constant:1", "--schedule", "constant:3"]
    queens(*sweep.split(), "--out", folder)
    process = spawn(*more, "--out", folder)
    wait_until(lambda: checkpoints(folder))
    process.kill()
    assert process.wait() == -signal.SIGKILL
    assert "warning" not in queens("run", folder).stderr
    queens(*more, "--out", "fresh")
    assert_same_but_for_numbers(folder, tmp_path / "fresh")


def test_a_folder_of_format_1_grows_from_its_experiment_file(queens, tmp_path):
    folder = shutil.copytree(FIXTURE / "schedules", tmp_path / "old")
    saved = [int(file.stem.removeprefix("job-")) for file in checkpoints(folder)]
    text = (FIXTURE / "schedules.toml").read_text()
    (tmp_path / "more.toml").write_text(text.replace("sizes = 400", "sizes = [30, 400]"))
    assert "warning" not in queens("run", "more.toml", "--out", folder).stderr
    queens("run", "more.toml", "--out", "fresh")

    grown, fresh = (unnumbered(run, "chains").filter(n=30) for run in (folder, tmp_path / "fresh"))
    assert_frame_equal(grown, fresh)
    saved_part = pl.col("job").is_in(saved) & (pl.col("step") <= 1024)
    expected = pl.read_parquet(FIXTURE / "finished/schedules/traces.parquet").filter(saved_part)
    assert_frame_equal(read(folder, "traces").filter(saved_part), expected.sort("job", "step"))
    manifest = json.loads((folder / "manifest.json").read_text())
    assert manifest["settings"]["sizes"] == [30, 400]
    assert manifest["program_versions"] == ["0.1.0", queens("--version").stdout.split()[1]]


def test_some_of_a_sweeps_settings_are_run_and_printed_alone(queens, tmp_path):
    folder = tmp_path / "run"
    whole = json_lines(queens("sweep", "8,9,10", "--chains", 4, "--out", folder, "--json"))
    before = contents(tmp_path)
    assert json_lines(queens("sweep", 9, "--chains", 2, "--out", folder, "--json")) == [whole[1]]
    assert contents(tmp_path) == before

    more = json_lines(queens("sweep", "9,11", "--chains", 6, "--out", folder, "--json"))
    assert [(line["n"], line["chains"]) for line in more] == [(9, 6), (11, 6)]
    assert read(folder, "summary")["n", "chains"].rows() == [(8, 4), (9, 6), (10, 4), (11, 6)]
    status = json_line(queens("status", folder, "--json"))
    assert (status["jobs"], status["done"], status["complete"]) == (20, 20, True)


def test_a_count_of_some_sizes_keeps_the_others_and_their_goals(queens, tmp_path):
    folder = tmp_path / "run"
    queens("count", "20,40", "--replicas", 10, "--out", folder, "--shard", "0/2")
    line = json_line(queens("count", 30, "--error", 0.1, "--out", folder, "--json"))
    assert (line["n"], line["complete"]) == (30, True)
    assert read(folder, "replicas").filter(pl.col("n") != 30).height == 10
    assert not json_line(queens("status", folder, "--json"))["complete"]

    lines = json_lines(queens("run", folder, "--json"))
    assert [(it["n"], it["replicas"]) for it in lines] == [
        (20, 10),
        (30, line["replicas"]),
        (40, 10),
    ]
    assert read(folder, "counts")["complete"].to_list() == [True] * 3


def test_a_moved_folder_continues_without_the_files_that_it_came_from(queens, tmp_path):
    (tmp_path / "pins.csv").write_text("row,col\n0,1\n")
    (tmp_path / "betas.csv").write_text("step,beta\n0,1\n500,6\n")
    sweep = "sweep --pins pins.csv --schedule table:betas.csv --max-steps 2000 --chains 4".split()
    for size in (10, 12):
        queens(*sweep, size, "--out", "run", "--shard", "0/2")
    queens(*sweep, "10,12", "--out", "fresh")
    for file in tmp_path.glob("*.csv"):
        file.unlink()
    folder = (tmp_path / "run").rename(tmp_path / "moved")

    assert len(json_lines(queens("run", folder, "--json"))) == 2
    assert_same_but_for_numbers(folder, tmp_path / "fresh")
    more = json_lines(queens("run", folder, "--chains", 6, "--json"))
    assert [line["chains"] for line in more] == [6, 6]


def test_status_shows_beta_star(queens):
    line = json_lines(queens(*GROWTHS["a calibration"][1].split(), "--out", "run", "--json"))[2]
    assert (line["n"], line["method"]) == (8, "stepping")
    assert line in json_line(queens("status", "run", "--json"))["results"]
    shown = re.findall(r"β\* = ([\d.]+)", queens("status", "run").stdout)
    assert float(shown[-1]) == pytest.approx(line["beta_star"], abs=0.05)


def test_blocked_cells_are_kept_and_cannot_change(queens, tmp_path):
    queens("count", 8, "--block", "0,0", "--out", "run")
    for other in ([], ["--block", "0,1"]):
        assert "blocked-cells is" in queens("count", 9, *other, "--out", "run", code=2).stderr
    queens("count", 6, "--block", "0,0", "--out", "run")
    assert [line["exact"] for line in json_lines(queens("run", "run", "--json"))] == ["4", "88"]
    assert read(tmp_path / "run", "counts")["blocked"].to_list() == [1, 1]


def test_distinct_solutions_can_be_asked_of_a_finished_count(queens, tmp_path):
    assert "distinct" not in json_line(queens("count", 8, "--out", "run", "--json"))
    before = contents(tmp_path)
    assert json_line(queens("count", 8, "--distinct", "--out", "run", "--json"))["distinct"] == "12"
    assert contents(tmp_path) == before
