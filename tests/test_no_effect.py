"""A flag that has no effect is never passed over in silence, and no other flag is warned of."""

import re

import pytest

from support import json_line, json_lines

IDLE = {
    "sweep 8 --accept greedy --schedule log": ["schedule"],
    "sweep 8 --accept greedy --accept always --schedule constant:3": ["schedule"],
    "sweep 8 --accept greedy --accept metropolis --schedule log --schedule exp": ["schedule"],
    "sweep 8 --max-steps 0 --schedule exp --accept heat-bath": ["schedule", "accept"],
    "sweep 8 --time-limit 1m --checkpoint-every 5m": ["checkpoint-every"],
    "count 8 --population 50 --error 0.1 --seed 1": ["population", "error", "seed"],
    "count 8 --replicas 5": ["replicas"],
    "count 8 --method exact --force": ["force"],
    "count 8 --method stepping --method smc --calibrate": ["calibrate"],
    "count 30 --replicas 4 --shard 0/2 --json": ["json"],
    "sweep 8 --accept greedy": [],
    "sweep 8 --accept greedy --accept metropolis --schedule log": [],
    "sweep 8 --time-limit 5m --checkpoint-every 1m --threads 4": [],
    "count 8,30 --population 50 --error 0.1 --seed 1": [],
    "count 8 --replicas 5 --shard 0/2": [],
    "count 8 --method exact --force=false": [],
    "count 8,28 --method exact --force": [],
    "count 8 --method stepping --calibrate": [],
}
# As version 0.1.0 named them.
FOLDERS = {
    "min-conflicts": "runs/sweep-8-min-conflicts-b7127e3e",
    "tempering": "runs/sweep-8-tempering-facaf7c3",
}


def warned_of(done):
    flags = re.findall(r"^warning: --(\S+) has no effect", done.stderr, re.MULTILINE)
    assert done.stderr.count("warning") == len(flags)
    return flags


@pytest.mark.parametrize("command", IDLE)
def test_a_dry_run_warns_of_idle_flags_only(queens, command):
    assert warned_of(queens(*command.split(), "--dry-run")) == IDLE[command]


@pytest.mark.parametrize("command", ["sweep 8 --chains 2 --quiet", "solve 8 --method metropolis"])
def test_a_run_warns_once_and_goes_on(queens, command):
    done = queens(*command.split(), "--accept", "always", "--schedule", "log", "--json")
    assert warned_of(done) == ["schedule"]
    assert json_lines(done)


def test_a_drawing_has_no_base(queens, tmp_path):
    (tmp_path / "grid").write_text(".Q..\n....\n....\n....\n")
    (tmp_path / "cells").write_text("row,col\n1,2\n")
    solve = "solve 4 --base 1 --pins".split()
    assert warned_of(queens(*solve, "grid")) == ["base"]
    assert warned_of(queens(*solve, "cells")) == []
    assert warned_of(queens(*solve, "grid", "--pin", "2,4")) == []


def test_threads_do_not_help_one_chain(queens):
    assert warned_of(queens("solve", 8, "--threads", 4)) == ["threads"]
    assert warned_of(queens("solve", 8, "--threads", 4, "--chains", 4)) == []


@pytest.mark.parametrize("limit", ["7 --max-steps 2e4", "11 --start random"])
def test_threads_do_not_change_a_cube_that_no_clock_ends(queens, limit):
    solve = ["solve", *limit.split(), "--cube", "--json", "--time-limit", "5m", "--threads"]
    assert json_line(queens(*solve, 2)) == json_line(queens(*solve, 32))


@pytest.mark.parametrize(
    "search",
    ["200", "200 --method metropolis --schedule constant:8", "200 --method metropolis"]
    + [f"30 --method {method}" for method in ("tempering", "min-conflicts", "exact")],
)
def test_a_limit_that_is_never_reached_changes_no_board(queens, search):
    solve = ["solve", *search.split(), "--seed", 4, "--json"]
    limits = [[], ["--max-steps", "123456789"], ["--time-limit", "1h"]]
    assert len({queens(*solve, *limit).stdout for limit in limits}) == 1


def test_a_time_limit_replaces_the_budget_unless_the_schedule_spans_it(queens):
    solve = "solve 3 --cube --method metropolis --json --schedule".split()
    spanning = [*solve, "linear:from=1,to=2"]
    assert queens(*spanning, "--time-limit", "1h").stdout == queens(*spanning).stdout
    endless = "solve 3 --method min-conflicts".split()
    assert "--max-steps ran out" in queens(*endless, code=3).stderr
    assert "--time-limit ran out" in queens(*endless, "--time-limit", "0.3s", code=3).stderr


@pytest.mark.parametrize(
    ("method", "usual", "other"),
    [
        ("min-conflicts", "--start=greedy", "--start=random"),
        ("tempering", "--measure=no", "--measure"),
    ],
)
def test_a_default_that_format_1_lacks_is_no_part_of_a_folder_s_name(queens, method, usual, other):
    def folder(*flags):
        plan = queens("sweep", 8, "--method", method, *flags, "--dry-run", "--json")
        return json_line(plan)["folder"]

    assert folder() == folder(usual) == FOLDERS[method] != folder(other)
