"""What `count` prints."""

import math
import re

import pytest

from support import json_line, json_lines, read

SOLUTIONS = {1: 1, 2: 0, 3: 0, 4: 2, 5: 10, 6: 4, 7: 40, 8: 92, 9: 352, 10: 724}
COUNT_KEYS = {"n", "method", "ln_count", "std_error", "exact", "reliable", "seed"}


def is_near(line, count):
    return abs(line["ln_count"] - math.log(count)) <= 5 * line["std_error"] + 1e-9


def test_small_boards_are_counted_exactly(queens):
    lines = json_lines(queens("count", "1..10", "--json"))
    assert {line["n"]: int(line["exact"]) for line in lines} == SOLUTIONS
    for line in lines:
        count = SOLUTIONS[line["n"]]
        assert line.keys() >= COUNT_KEYS
        assert (line["method"], line["reliable"]) == ("exact", True)
        assert line["ln_count"] == (pytest.approx(math.log(count)) if count else None)


def test_an_estimate_reads_as_a_number_with_its_error(queens):
    assert re.fullmatch(r"N = 27 +\d\.\d+e17 +± [\d.]+% +smc\n", queens("count", 27).stdout)


def test_error_is_met(queens):
    line = json_line(queens("count", 27, "--error", "1%", "--json"))
    assert 0 < line["std_error"] <= 0.01
    assert line["exact"] is None
    assert is_near(line, 234_907_967_154_122_528)


def test_a_time_limit_prints_and_keeps_what_there_is(queens, tmp_path):
    queens("count", 20, "--out", "run")
    done = queens(*"count 20 --error 1e-9 --time-limit 0.3s --out run --json".split(), code=3)
    assert json_line(done)["std_error"] > 1e-9
    [row] = read(tmp_path / "run", "counts").iter_rows(named=True)
    assert (row["ln_count"], row["complete"]) == (json_line(done)["ln_count"], False)


def test_a_size_without_a_result_still_has_its_line(queens):
    run = "count 8,20 --method exact --force --time-limit 0.2s".split()
    small, large = json_lines(queens(*run, "--json", code=3))
    assert small["n"] == 8
    assert large.keys() >= COUNT_KEYS
    assert (large["n"], large["ln_count"], large["exact"], large["reliable"]) == (
        20,
        None,
        None,
        False,
    )
    assert re.search(r"no result yet for N = (8, )?20", queens(*run, code=3).stderr)


def test_a_starved_run_says_that_it_is_unreliable(queens):
    assert "unreliable" in queens("count", 20, "--replicas", 2).stdout
    assert not json_line(queens("count", 20, "--replicas", 2, "--json"))["reliable"]


def test_methods_stand_side_by_side_and_agree_on_completions(queens):
    run = "count 8 --pin 4,1 --pin 3,3 --method exact --method smc --method tempering".split()
    lines = json_lines(queens(*run, "--json"))
    assert [line["method"] for line in lines] == ["exact", "smc", "tempering"]
    assert all(is_near(line, 2) for line in lines)
    assert re.match(r"N = 8 +2 +exact .* smc .* tempering\n", queens(*run).stdout)


def test_methods_that_disagree_are_flagged(queens):
    # At β = 1, most of the weight is still on boards that are no solutions.
    run = "count 8 --method exact --method stepping --beta-max 1 --delta 0.1".split()
    assert "disagree by more than 3 standard errors" in queens(*run).stdout
    exact, stepping = json_lines(queens(*run, "--json"))
    assert (exact["disagrees_with"], stepping["disagrees_with"]) == (["stepping"], ["exact"])
    assert not stepping["reliable"]


def test_calibrate_finds_where_ln_z_crosses_the_count(queens, tmp_path):
    run = "count 12 --method stepping --calibrate --restart --delta 0.01 --replicas 10 --out run"
    stepping, truth = json_lines(queens(*run.split(), "--json"))
    assert truth["exact"] == "14200"
    rungs = read(tmp_path / "run", "rungs")
    warmer = rungs.filter(rungs["beta"] < stepping["beta_star"])["ln_z"]
    assert warmer.min() > math.log(14200) >= rungs["ln_z"][len(warmer)]
    assert "β* =" in queens(*run.split()).stdout


def test_each_size_may_have_its_own_last_beta(queens, tmp_path):
    run = "count 8,12 --method stepping --delta 0.25 --replicas 2 --beta-max 1,2".split()
    queens(*run, "--out", "run")
    last = read(tmp_path / "run", "rungs").sql("SELECT n, max(beta) FROM self GROUP BY n")
    assert dict(last.iter_rows()) == {8: 1.0, 12: 2.0}
    assert json_line(queens("status", "run", "--json"))["complete"]
    assert "one for each size" in queens(*run, "--beta-max", 3, code=2).stderr
