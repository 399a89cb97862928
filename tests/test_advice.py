"""Each warning that gives advice goes away when the advice is followed."""

import json

import pytest

from support import json_line

STEPPING = "count 30 --method stepping --replicas 12"
MEASURE = "sweep 12 --method tempering --measure --chains 12"
RESTARTS = "count 20 --method stepping --restart --replicas 2"

# The command, the advice, and the flags that replace the last ones of the command.
CASES = [
    ("count 60 --replicas 32", "--population 1", "raise --population", "--population 64"),
    ("count 60 --population 4", "--replicas 32", "run more replicas", "--replicas 4000"),
    (
        "count 40 --method tempering --replicas 12",
        "--ladder-steps 2e4",
        "raise --ladder-steps",
        "--ladder-steps 1e6",
    ),
    (f"{STEPPING} --beta-max 14 --samples 2e4", "--delta 1", "lower --delta", "--delta 0.05"),
    (f"{STEPPING} --delta 0.05 --samples 2e4", "--beta-max 5", "raise --beta-max", "--beta-max 14"),
    (f"{STEPPING} --delta 0.05 --beta-max 30", "--samples 300", "raise --samples", "--samples 2e4"),
    (f"{STEPPING} --delta 0.05 --beta-max 14 --samples 2e4", "--restart", "drop --restart", ""),
    (MEASURE, "--max-steps 3000", "measure with longer ladders", "--max-steps 1e6"),
    (
        "sweep 14 --method tempering",
        "--chains 2000",
        "measure instead",
        "--chains 12 --measure --max-steps 1e6",
    ),
]


def words(done):
    return " ".join(done.stdout.split())


@pytest.mark.parametrize(("command", "poor", "advice", "better"), CASES)
def test_following_the_advice_ends_the_warning(queens, command, poor, advice, better):
    assert advice in words(queens(*command.split(), *poor.split()))
    assert "unreliable" not in words(queens(*command.split(), *better.split()))


def test_tables_name_a_setting_in_no_front_ends_spelling(queens):
    line = json_line(queens("count", 60, "--replicas", 32, "--population", 1, "--json"))
    assert line["reason"].endswith("raise `population`")


def test_the_reference_count_gets_the_replicas_that_it_needs(queens):
    done = queens(*RESTARTS.split(), "--calibrate", "--json")
    stepping, reference = map(json.loads, done.stdout.splitlines())
    assert (stepping["replicas"], reference["replicas"], reference["reliable"]) == (2, 32, True)
    assert 3.5 < stepping["beta_star"] < 4.1


def test_a_missing_beta_star_has_a_reason(queens):
    done = queens(*RESTARTS.split(), "--method", "smc")
    assert "no β*: the count to compare with is unreliable" in words(done)
    done = queens(*RESTARTS.split(), "--calibrate", "--beta-max", 2)
    assert "no β*: its ln Z never falls to the count; raise --beta-max" in words(done)
    assert "at β* =" in words(queens(*RESTARTS.split(), "--calibrate", "--beta-max", 6))
