"""What `count`, `sweep` and `status` show to people."""

import re

import pytest

from support import json_line

WIDE = [
    "count 12,1000 --method smc --replicas 2",
    "count 12 --method exact --method smc --method tempering --method stepping --replicas 2"
    " --samples 20",
    "sweep 8,1000 --method metropolis --method min-conflicts --method auto --max-steps 2000",
    "sweep 4 --cube --space heights --space columns --start latin --start noisy-latin:0.1"
    " --schedule reheat --schedule exp --torus=no --torus=yes --max-steps 100",
    "sweep 30 --method tempering --measure --max-steps 1e4 --max-steps 1e5",
    "sweep 8 --schedule log --schedule table:" + ",".join(f"{step}=3" for step in range(99)),
]


@pytest.mark.parametrize("command", WIDE, ids=lambda command: command[:40])
def test_no_line_is_wider_than_80_columns(queens, command):
    run = [*command.split(), "--out", "run", *(["--chains", 3] if "sweep" in command else [])]
    planned, results, status = queens(*run, "--dry-run"), queens(*run), queens("status", "run")
    for done in (planned, results, status):
        assert 0 < max(map(len, done.stdout.splitlines())) <= 80
    assert status.stdout.endswith(results.stdout)


def rows(done):
    return [line for line in done.stdout.splitlines() if re.match(r" *\d+  ", line)]


def test_only_what_differs_has_a_column_and_the_best_comes_first(queens):
    sweep = "sweep 30 --max-steps 1e5 --chains 50 --schedule constant:1 --schedule constant:3"
    done = queens(*sweep.split(), "--schedule", "constant:5")
    heading, titles, *_ = done.stdout.splitlines()
    assert heading == "board, method metropolis, max steps 100,000"
    assert titles.split()[:4] == ["N", "schedule", "solved", "steps/solution"]
    assert [row.split()[1] for row in rows(done)] == ["constant:5", "constant:3", "constant:1"]
    assert [row.endswith("best") for row in rows(done)] == [True, False, False]


def test_settings_that_are_alike_have_no_winner(queens):
    done = queens(*"sweep 30 --chains 50 --schedule constant:5 --schedule constant:5.001".split())
    assert [row.split()[-1] for row in rows(done)] == ["tie", "tie"]
    assert "no clear winner" in done.stdout


def test_the_headline_counts_the_steps_of_chains_that_ran_out(queens):
    sweep = "sweep 50 --schedule constant:6 --max-steps 2000 --chains 300".split()
    line, [row] = json_line(queens(*sweep, "--json")), rows(queens(*sweep))
    _, solved, cost, _, error, *_ = row.split()
    assert solved == f"{line['solved']}/300"
    assert float(cost.replace(",", "")) == pytest.approx(
        line["total_steps"] / line["solved"], 0.005
    )
    assert float(error.strip("%")) == pytest.approx(
        100 * line["steps_per_solution_error"] / line["steps_per_solution"], rel=0.05
    )
    assert line["steps_per_solution"] > 2 * line["mean_steps"]


@pytest.mark.parametrize(
    ("command", "doubtful", "sound"),
    [
        ("sweep 20 --chains", 3, 50),
        ("sweep 3 --cube --max-steps 9 --chains", 3, 50),
        ("count 30 --replicas", 2, 40),
    ],
)
def test_a_number_that_may_be_wrong_is_marked_where_it_stands(queens, command, doubtful, sound):
    text = queens(*command.split(), doubtful).stdout
    assert all("?" in line for line in text.splitlines() if "±" in line)
    assert "±" in text
    assert "unreliable: " in text
    healthy = queens(*command.split(), sound).stdout
    # Times may be flagged whatever the chains do, since tests share the machine.
    assert not re.search(r"unreliable: (?!the time of a step)", healthy)
    assert "?" not in healthy or "busy machine" in healthy


def test_rungs_say_how_far_they_can_be_believed(queens):
    measure = "sweep 8 --method tempering --measure --max-steps 1e6 --chains".split()
    healthy, alone = queens(*measure, 12).stdout, queens(*measure, 1).stdout
    assert re.search(r"N = 8: (\d+) of \1 equilibrated", healthy)
    assert "the rest" not in healthy
    assert "/solution" not in healthy
    assert re.search(r"N = 8: 0 of \d+ equilibrated; the rest are unreliable", alone)
