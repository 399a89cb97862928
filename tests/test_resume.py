"""Running again in a folder: resuming, extending, sharding, and what is turned away."""

import json
import signal

import pytest

from support import (
    ENDLESS,
    assert_same_rows,
    contents,
    jobs_done,
    json_line,
    json_lines,
    parts,
    read,
    wait_until,
)

SWEEP = "sweep 12,40 --method metropolis --method tempering --max-steps 1e5"
COUNT = "count 10,30 --method auto --method tempering --ladder-steps 5e4"
STEPPING = "count --method stepping --delta 0.5 --replicas 2"


@pytest.mark.parametrize(
    ("command", "less", "more"),
    [
        (SWEEP, "--chains 3", "--chains 8"),
        (COUNT, "--replicas 3", "--replicas 12"),
        (COUNT, "--error 0.5", "--error 0.03"),
        (COUNT, "--replicas 3", "--error 0.1"),
    ],
    ids=["chains", "replicas", "error", "replicas then error"],
)
def test_an_extended_run_equals_a_fresh_one(queens, tmp_path, command, less, more):
    folder = tmp_path / "extended"
    queens(*command.split(), *less.split(), "--out", folder)
    earlier, jobs = {file: file.read_bytes() for file in parts(folder)}, jobs_done(folder)
    queens(*command.split(), *more.split(), "--out", folder)
    queens(*command.split(), *more.split(), "--out", "fresh")

    assert_same_rows(folder, tmp_path / "fresh")
    assert jobs_done(folder) > jobs
    assert {file: file.read_bytes() for file in earlier} == earlier
    assert (folder / "manifest.json").read_text() == (tmp_path / "fresh/manifest.json").read_text()


@pytest.mark.parametrize("command", [SWEEP, COUNT], ids=["sweep", "count"])
def test_a_finished_run_redoes_nothing_and_prints_the_same(queens, tmp_path, command):
    first = queens(*command.split(), "--out", "run", "--json")
    before = contents(tmp_path)
    again = queens(*command.split(), "--out", "run", "--json", "--threads", 3)
    assert json_lines(again) == json_lines(first)
    assert contents(tmp_path) == before


def test_another_spelling_is_the_same_run(queens):
    queens(*"sweep 8..12:4 --chains 1e1 --schedule constant:7.0 --out run".split())
    again = queens(*"sweep 12,8 --chains 10 --schedule constant:7 --seed 0 --out run".split())
    assert "already had 20 jobs" in again.stderr


@pytest.mark.parametrize(
    ("first", "second", "difference"),
    [
        ("sweep 8", "sweep 8 --seed 1", "seed is 0 there, but 1 here"),
        ("sweep 8", "sweep 8,9 --seed 1", "seed is 0 there, but 1 here"),
        ("sweep 8", "sweep 9 --trace-every 5", "trace-every is auto there, but 5 here"),
        ("sweep 4 --max-steps 9", "sweep 4 --cube", "cube is false there, but true here"),
        ("count 20", "count 30 --population 9", "population is auto there, but 9 here"),
        (f"{STEPPING} 6,7 --beta-max 2,3", f"{STEPPING} 7,8 --beta-max 2", "beta-max is 2 3 there"),
        ("sweep 8", "sweep 8 --chains 5", "chains is 100 there, but 5 here"),
        ("sweep 8", "sweep 8 --pin 0,0", "pin is not set there, but 0,0 here"),
        ("sweep 8", "count 8", "it is a sweep, not a count"),
        ("count 20", "count 20 --error 0.5", "error is 0.05 there, but 0.5 here"),
    ],
)
def test_other_settings_are_refused_by_name(queens, tmp_path, first, second, difference):
    queens(*first.split(), "--out", "run")
    before = contents(tmp_path)
    assert difference in queens(*second.split(), "--out", "run", code=2).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("file", ["thesis.tex", "chains/mine.parquet", ".git/HEAD"])
def test_a_folder_that_holds_something_else_is_left_alone(queens, tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("mine")
    before = contents(tmp_path)
    assert file.split("/")[0] in queens("sweep", 8, "--out", ".", code=2).stderr
    assert "is a file" in queens("sweep", 8, "--out", file, code=2).stderr
    assert contents(tmp_path) == before


def test_the_root_of_a_new_disk_counts_as_empty(queens, tmp_path):
    (tmp_path / "lost+found").mkdir()
    queens("sweep", 8, "--out", ".")
    assert jobs_done(tmp_path) == 100


def test_the_default_folder_follows_the_settings_and_is_printed(queens, tmp_path):
    said = [queens("count", 8, "--seed", seed).stderr for seed in (0, 0, 1)]
    folders = list((tmp_path / "runs").iterdir())
    mentions = [sum(f"runs/{folder.name}" in text for text in said) for folder in folders]
    assert sorted(mentions) == [1, 2]


def test_the_manifest_has_the_versions_and_the_defaults(queens, tmp_path):
    queens("sweep", 8, "--out", "run")
    manifest = json.loads((tmp_path / "run/manifest.json").read_text())
    assert manifest["format_version"] == 3
    assert manifest["program_version"] == queens("--version").stdout.split()[1]
    defaults = {"sizes": [8], "method": ["metropolis"], "chains": 100, "seed": 0}
    assert defaults.items() <= manifest["settings"].items()


@pytest.mark.parametrize(
    "command",
    [
        "sweep 20,200 --schedule constant:3 --max-steps 1e6 --chains 120",
        "count 12,60 --method auto --method tempering --ladder-steps 5e5 --replicas 60",
    ],
    ids=["sweep", "count"],
)
def test_three_shards_with_one_killed_equal_one_process(queens, spawn, tmp_path, command):
    folder = tmp_path / "sharded"
    run = [*command.split(), "--out", folder, "--threads", 1, "--checkpoint-every", "5ms"]
    shards = [spawn(*run, "--shard", f"{index}/3") for index in range(3)]
    wait_until(lambda: parts(folder))
    shards[1].kill()
    for shard in shards[::2]:
        _, complaints = shard.communicate()
        assert shard.returncode == 0, complaints
    shards[1].wait()
    assert not json_line(queens("status", folder, "--json"))["complete"]

    assert "warning" not in queens(*command.split(), "--out", folder).stderr
    queens(*command.split(), "--out", "whole")
    assert_same_rows(folder, tmp_path / "whole")
    assert json_line(queens("status", folder, "--json"))["complete"]


def test_status_follows_a_run_from_shard_to_summary(queens, tmp_path):
    run = ["count", "20,30", "--replicas", 10, "--out", "run"]

    def status():
        line = json_line(queens("status", "run", "--json"))
        return line["done"], line["jobs"], line["complete"]

    queens(*run, "--shard", "0/2")
    assert status() == (10, 20, False)
    queens(*run, "--shard", "1/2")
    assert status() == (20, 20, False)
    assert "without --shard" in queens("status", "run").stdout
    assert len(read(tmp_path / "run", "counts")) == 0
    assert "already had 20 jobs" in queens(*run).stderr
    assert status() == (20, 20, True)
    assert read(tmp_path / "run", "counts")["replicas"].to_list() == [10, 10]


@pytest.mark.parametrize(
    "command",
    [
        "sweep 8 --pin 0,0 --from start.txt --method auto --method metropolis --seed 9e18",
        "sweep 3,4 --cube --method auto --method metropolis --torus --max-steps 100",
        "count 8 --method stepping --calibrate --delta 0.5 --replicas 2",
        "count 6..8 --method exact --pin 1,1",
    ],
)
def test_status_needs_only_the_folder(queens, tmp_path, command):
    queens("solve", 8, "-o", "start.txt")
    queens(*command.split(), "--out", "run")
    (tmp_path / "start.txt").unlink()
    status = json_line(queens("status", "run", "--json"))
    assert status["complete"]
    assert status["done"] == status["jobs"] == jobs_done(tmp_path / "run")


def test_status_beside_a_running_sweep_sees_no_damage(queens, spawn, tmp_path):
    spawn("sweep", 20, "--chains", "1e7", "--threads", 1, "--out", "run")
    wait_until((tmp_path / "run/manifest.json").exists)
    seen = []

    def has_seen_it_grow():
        status = json_line(queens("status", "run", "--json"))
        assert (status["damaged"], status["complete"]) == ([], False)
        seen.append(status["done"])
        return len(set(seen)) > 3

    wait_until(has_seen_it_grow)
    assert seen == sorted(seen)


@pytest.mark.parametrize(
    ("first", "second"),
    [("", ""), ("0/2", "0/2"), ("0/2", ""), ("", "0/2"), ("0/2", "0/3")],
)
def test_work_in_progress_is_locked_but_only_while_its_process_lives(
    queens, spawn, tmp_path, first, second
):
    def run(shard):
        return [*ENDLESS, "--out", "run", *(["--shard", shard] if shard else [])]

    holder = spawn(*run(first))
    wait_until((tmp_path / "run/manifest.json").exists)
    briefly = [*run(second), "--time-limit", "10ms"]
    assert "another process is already running" in queens(*briefly, code=2).stderr
    holder.kill()
    assert holder.wait() == -signal.SIGKILL
    assert "time limit" in queens(*briefly, code=3).stderr
