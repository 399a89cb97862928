"""Work runs on fewer threads where that makes it fit, and is otherwise refused before it starts."""

import resource

import pytest

from support import assert_same_rows

CUBES = "200 --cube --method metropolis --max-steps 1000 --chains 4 --threads 4".split()


def within(kilobytes, limit=resource.RLIMIT_AS):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (1024 * kilobytes,) * 2)}


def test_a_sweep_runs_fewer_jobs_at_once(queens, tmp_path):
    assert "memory is short" in queens("sweep", *CUBES, "--out", "tight", **within(400_000)).stderr
    assert "warning" not in queens("sweep", *CUBES, "--out", "free").stderr
    assert_same_rows(tmp_path / "tight", tmp_path / "free")


def test_a_race_in_heats_has_the_same_winner(queens):
    tight = queens("solve", *CUBES, "--json", **within(400_000))
    assert "at a time" in tight.stderr
    assert tight.stdout == queens("solve", *CUBES, "--json").stdout


def test_threads_that_do_not_fit_are_not_started(queens):
    assert "memory is short" in queens("count", 30, "--threads", 500, **within(400_000)).stderr


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["-v", "-d"])
@pytest.mark.parametrize(
    "command", ["solve 2e9", "sweep 200 --cube", "count 20000 --population 120"]
)
def test_a_job_that_cannot_fit_is_refused(queens, tmp_path, command, limit):
    assert "GB of memory" in queens(*command.split(), code=4, **within(150_000, limit)).stderr
    assert list(tmp_path.iterdir()) == []
