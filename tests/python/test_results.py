"""The package gives what the command gives, in the forms that Python users expect."""

import copy
import json
import pickle
import shutil
from datetime import timedelta
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import queens

FIXTURES = Path(__file__).resolve().parent.parent / "fixtures/format-1"
SWEEP = {"chains": 6, "max_steps": 2e4, "schedule": ["constant:5", "log"], "seed": 3}
SWEEP_FLAGS = "--max-steps 2e4 --schedule constant:5 --schedule log --seed 3".split()


def rows(table):
    """Without the times, and in a fixed order."""
    table = table.drop(columns=[name for name in table if "seconds" in name])
    order = [name for name in ("job", "step", "setting", "n", "rung") if name in table]
    return table.sort_values(order, ignore_index=True)


def assert_same(run, folder, *names):
    for name in names:
        stored = rows(pd.read_parquet(Path(folder, name)))
        assert len(stored)
        pd.testing.assert_frame_equal(rows(getattr(run, name)), stored)


def test_a_sweep_has_the_rows_of_the_command(command, tmp_path):
    run = queens.sweep([8, 20], **SWEEP)
    assert list(tmp_path.iterdir()) == []
    command("sweep", "8,20", "--chains", 6, *SWEEP_FLAGS, "--out", "theirs")
    assert_same(run, "theirs", "summary", "chains", "traces", "boards")


def test_a_count_has_the_rows_of_the_command(command):
    run = queens.count(range(12, 21, 8), method="smc", replicas=5, pins=[(0, 1)])
    command(*"count 12..20:8 --method smc --replicas 5 --pin 0,1 --out theirs".split())
    assert_same(run, "theirs", "counts", "replicas")


def test_a_board_is_that_of_the_command(command):
    board = queens.solve(50, method="metropolis", seed=4, pins=[(0, 0), (1, 2)])
    done = command(*"solve 50 --method metropolis --seed 4 --pin 0,0 --pin 1,2 --json".split())
    line = json.loads(done.stdout)
    assert board.queens.tolist() == line.pop("queens")
    assert {name: getattr(board, name) for name in line} == line
    assert board.pins.tolist() == [[0, 0], [1, 2]]


def test_a_verdict_is_that_of_the_command(command):
    Path("board.txt").write_text("[1] 1 2 4 3\n")
    line = json.loads(command("check", "board.txt", "--json", code=1).stdout)
    verdict = queens.check(Path("board.txt"))
    assert {name: getattr(verdict, name) for name in line} == line


def test_each_continues_the_folder_of_the_other(command):
    queens.sweep(8, **SWEEP | {"chains": 2}, out=Path("shared"))
    assert (
        "already had 4 jobs"
        in command("sweep", 8, "--chains", 4, *SWEEP_FLAGS, "--out", "shared").stderr
    )
    before = pd.read_parquet("shared/chains").set_index("job").seconds
    run = queens.sweep(8, **SWEEP, out="shared")
    assert run.chains.set_index("job").seconds[before.index].equals(before)
    assert_same(queens.sweep(8, **SWEEP), "shared", "chains")


def test_runs_an_experiment_file(tmp_path):
    file = tmp_path / "plan.toml"
    file.write_text('command = "count"\nsizes = 20\nmethod = "smc"\nerror = 0.01\n')
    assert queens.run(file, replicas=3).done == 3
    assert list(tmp_path.iterdir()) == [file]
    file.write_text(file.read_text() + 'out = "kept"\n')
    assert queens.run("plan.toml", replicas=2).path == tmp_path / "kept"


def test_a_run_in_memory_can_be_saved_and_continued(command):
    run = queens.sweep(8, **SWEEP)
    assert run.path is None
    assert "already had 12 jobs" in command("run", run.save("saved"), "--chains", 7).stderr
    with pytest.raises(FileExistsError):
        run.save("saved")


@pytest.mark.parametrize("name", ["chains", "counts", "cubes"])
def test_opens_unfinished_folders_of_the_first_release(name):
    run = queens.open(shutil.copytree(FIXTURES / name, name))
    assert not run.complete
    assert len(run.chains) + len(run.replicas) + len(run.pieces) == run.done > 0
    for table in queens._native.table_names():
        pa.table(run.arrow(table)).validate(full=True)


def test_several_folders_gain_a_column():
    for seed in (1, 2):
        queens.sweep(8, chains=seed, seed=seed, out=f"run-{seed}")
    both = queens.open([Path("run-1"), "run-2"])
    assert both.chains.groupby("run").seed.sum().to_dict() == {"run-1": 1, "run-2": 4}
    assert "run" in queens.open(["run-1"]).summary
    assert "run" not in queens.open("run-1").summary
    assert all(f"run-{seed}" in both.report().html for seed in (1, 2))


def test_folders_that_hold_the_same_jobs_are_pointed_out():
    queens.sweep([8, 9], chains=3, out="a")
    queens.sweep([6, 9], chains=2, out="b")
    queens.sweep(9, chains=2, seed=1, out="seed")
    for at in (0, 1):
        queens.sweep(9, chains=2, pins=[(0, at)], out=f"pin-{at}")
        queens.sweep(10, chains=4, shard=f"{at}/2", out=f"shard-{at}")
    others = ["seed", "pin-0", "pin-1", "shard-0", "shard-1"]
    with pytest.warns(queens.QueensWarning) as caught:
        [queens.open(folders) for folders in (["a", *others], ["a", *others, "b"])]
    assert [str(it.message)[:36] for it in caught] == ["a and b hold the same jobs, 2 in all"]


def test_a_run_never_shows_the_rows_of_the_next_in_its_folder():
    first = queens.sweep(8, chains=2, out="run")
    pickled = pickle.dumps(first)
    queens.sweep([8, 9], chains=3, out="run")
    assert (len(first.boards), pickle.loads(pickled).done) == (2, 6)
    shutil.rmtree("run")
    queens.sweep(12, chains=2, out="run")
    for use in [
        lambda: first.chains,
        first.report,
        lambda: first.save("copy"),
        lambda: pickle.loads(pickled),
    ]:
        with pytest.raises(ValueError, match="now holds another run"):
            use()
    assert first.summary.n.tolist() == [8]
    shutil.rmtree("run")
    queens.sweep(8, chains=5, out="run")
    with pytest.raises(OSError, match="replaced"):
        first.arrow("traces")


@pytest.mark.parametrize("out", [None, "run"])
def test_a_table_can_be_read_by_every_library_again_and_again(out):
    run = queens.sweep(20, **SWEEP, out=out)
    total = run.traces.energy.sum()
    changed = run.traces
    changed["energy"] = 0
    assert run.traces.energy.sum() == total
    traces = run.arrow("traces")
    del run
    for _ in range(2):
        assert pl.DataFrame(traces)["energy"].sum() == total > 0
        assert pa.table(traces)["energy"].to_numpy().sum() == total
        assert duckdb.sql("SELECT sum(energy) FROM traces").fetchall() == [(total,)]


def test_readers_share_the_memory_of_a_table():
    traces = queens.sweep(20, **SWEEP).arrow("traces")
    first, second = (pa.table(traces)["step"].chunk(0).buffers()[1] for _ in range(2))
    assert first.address == second.address


@pytest.mark.parametrize("out", [None, "run"])
def test_results_can_be_pickled(out, monkeypatch):
    run, board = queens.sweep(8, **SWEEP, out=out), queens.solve(8)
    assert len(run.chains) == 12
    pickled = pickle.dumps([run, board, queens.check(board), run.report()])
    monkeypatch.chdir(Path.cwd().parent)
    same_run, same_board, verdict, report = pickle.loads(pickled)
    pd.testing.assert_frame_equal(same_run.chains, copy.deepcopy(run).chains)
    assert (same_board.queens == board.queens).all()
    assert verdict.solved
    assert "<html" in report.html


def test_numpy_values_ranges_and_paths_are_settings():
    Path("pins.csv").write_text("row,col\n0,1\n")
    plain = queens.sweep([8, 10], chains=2, seed=5, max_steps=1000, pin="0,1")
    for sizes, pins in [
        (np.array([8, 10]), np.array([[0, 1]])),
        (range(10, 7, -2), (np.int8(0), np.int8(1))),
        (pd.Series([8.0, 10.0]), pd.DataFrame({"col": [1], "row": [0]})),
        (map(np.uint64, (8, 10)), Path("pins.csv")),
        ("8..10:2", {(0, 1)}),
    ]:
        others = {"cube": np.False_, "time_limit": timedelta(hours=1), "name": None}
        run = queens.sweep(
            sizes, chains=np.int32(2), seed=5, max_steps=np.float32(1e3), pins=pins, **others
        )
        assert run.settings == plain.settings


def test_checks_a_board_in_any_form():
    board = queens.solve(np.int64(10), pins=[])
    assert board.queens.shape == (10, 2)
    assert board.queens.dtype == np.int64
    for form in [
        board,
        board.queens,
        board.queens[::-1] + 1,
        board.columns,
        list(board.columns),
        tuple(zip(range(10), board.columns, strict=True)),
        np.eye(10, dtype=bool)[board.columns],
        pd.Series(board.columns),
        pd.DataFrame(board.queens),
        pd.DataFrame(board.queens[:, ::-1], columns=["col", "row"]),
        str(board),
    ]:
        verdict = queens.check(form)
        assert verdict.solved
        assert (verdict.queens == board.queens).all()
    assert queens.check(range(8)).energy == 28
    assert queens.check([0, 1, 2, 3] * 2).n == 8


def test_starts_from_a_board_in_memory():
    cube = queens.solve(4, cube=True, method="metropolis", max_steps=500)
    assert queens.check(cube.queens).energy == cube.energy > 0
    for start in (cube, cube.queens):
        again = queens.solve(4, cube=True, method="metropolis", max_steps=1, from_=start)
        assert again.start == "file"
        assert again.energy <= cube.energy
