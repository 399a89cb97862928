"""Chains and ladders that measure, their snapshots, and `thermo`."""

import itertools
import math
import shutil

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pages import visit
from reports import every_axis_is_labelled, hollow, saved, titles, traces
from support import (
    FIXTURE,
    READERS,
    assert_same_rows,
    contents,
    json_lines,
    read,
    untimed,
)

LADDERS = ["--method", "tempering", "--measure", "--max-steps", "1e5"]
QUANTITIES = ["ln_z", "mean_energy", "heat_capacity", "entropy"]


def attacks(rows, columns):
    pairs = itertools.combinations(zip(rows, columns, strict=True), 2)
    return sum(a == c or b == d or abs(a - c) == abs(b - d) for (a, b), (c, d) in pairs)


@pytest.fixture(scope="module")
def exact():
    """The four quantities of the board of 7, at a β."""
    energies = np.array([attacks(range(7), it) for it in itertools.permutations(range(7))])

    def at(beta):
        weights = np.exp(-beta * energies)
        ln_z, mean = math.log(weights.sum()), np.average(energies, weights=weights)
        heat = beta**2 * np.average((energies - mean) ** 2, weights=weights)
        return dict(zip(QUANTITIES, [ln_z, mean, heat, ln_z + beta * mean], strict=True))

    return at


def worst_score(row, truth):
    known = [name for name in QUANTITIES if row.get(name) is not None]
    return max(abs(row[name] - truth[name]) / row[f"{name}_error"] for name in known)


def thermo(queens, folder, betas):
    return json_lines(queens("thermo", folder, "--betas", betas, "--json"))


def test_ladders_give_their_rungs_histograms_and_all_between(queens, tmp_path, exact):
    queens("sweep", 7, *LADDERS, "--betas", "T=0.25,1..2:0.5", "--chains", 32, "--out", "run")
    rungs, bins = (read(tmp_path / "run", table) for table in ("rungs", "histograms"))
    assert {0, 0.5, 1 / 1.5, 1, 4} <= set(rungs["beta"])
    assert rungs["equilibrated"].all()
    assert (rungs["correlation_time"] > 3 * rungs["correlation_time_error"]).all()
    assert rungs["move"][-1] == "informed"
    mean = pl.col("energy").dot("samples") / pl.col("samples").sum()
    means = bins.group_by("rung", maintain_order=True).agg(mean)["energy"]
    assert means.to_list() == pytest.approx(rungs["mean_energy"].to_list(), rel=1e-9)

    *inside, hottest, outside = thermo(queens, "run", "3.3,0.21,4,0,4.1")
    assert [(row["beta"], row["T"]) for row in inside] == [(it, 1 / it) for it in (3.3, 0.21, 4)]
    for row in inside:
        assert (row["reliable"], row["reason"]) == (True, None)
        assert (
            worst_score(row, exact(row["beta"])) < 4 < worst_score(row, exact(1.05 * row["beta"]))
        )
    assert (hottest["T"], hottest["ln_z"]) == (None, pytest.approx(math.log(5040)))
    assert not outside["reliable"]
    shown = queens("thermo", "run", "--betas", "4,4.1").stdout.splitlines()
    assert [line.split()[0] for line in shown if "?a" in line] == ["4.1", "?a"]


def test_a_count_by_tempering_has_the_same_solutions_in_its_density_of_states(
    queens, tmp_path, exact
):
    queens("count", 7, "--method", "tempering", "--replicas", 16, "--out", "run")
    ground = read(tmp_path / "run", "density_of_states").row(0, named=True)
    assert (ground["energy"], ground["reliable"]) == (0, True)
    count = read(tmp_path / "run", "counts")["ln_count"].item()
    for other in (count, math.log(40)):
        assert abs(ground["ln_g"] - other) < 4 * ground["ln_g_error"] < 0.05
    [row] = thermo(queens, "run", 1.1)
    assert row["reliable"]
    assert worst_score(row, exact(1.1)) < 4


def test_a_single_chain_measures_past_its_solutions(queens, tmp_path, exact):
    chains = ["sweep", 7, "--schedule", "constant:2", "--measure", "--max-steps", "5e4"]
    assert "mean energy" in queens(*chains, "--chains", 24, "--out", "run").stdout
    assert set(read(tmp_path / "run", "chains")["steps", "best_energy"].rows()) == {(50_000, 0)}
    [rung] = read(tmp_path / "run", "rungs").to_dicts()
    assert (rung["beta"], rung["ln_z"], rung["equilibrated"]) == (2, None, True)
    assert rung["move"] == "uniform"
    assert worst_score(rung, exact(2)) < 4 < worst_score(rung, exact(2.1))
    own, other = thermo(queens, "run", "2,2.1")
    assert (own["reliable"], own["ln_z"], own["entropy"]) == (True, None, None)
    assert not other["reliable"]

    both = ["--method", "metropolis", "--method", "tempering", "--chains", 1, "--json"]
    assert [row["measure"] for row in json_lines(queens(*chains, *both))] == [False, True]


@pytest.mark.parametrize("method", ["metropolis", "tempering", "min-conflicts"])
def test_the_snapshots_of_a_search_span_the_steps_that_it_took(queens, tmp_path, method):
    search = ["sweep", 20, "--method", method, "--chains", 3, "--trace-every", 1]
    queens(*search, "--snapshots", 4, "--out", "run")
    queens(*search, "--out", "plain")
    chains, points, states = (
        read(tmp_path / "run", table) for table in ("chains", "traces", "snapshots")
    )
    assert_frame_equal(untimed(chains), untimed(read(tmp_path / "plain", "chains")))
    for job, steps in chains["job", "steps"].rows():
        due = sorted({math.ceil(steps * part / 4) for part in (1, 2, 3, 4)})
        assert states.filter(job=job)["step"].to_list() == due
    columns = ["job", "step", "beta", "energy"]
    assert_frame_equal(states[columns], points.join(states, ["job", "step"], "semi")[columns])
    assert [attacks(*it) for it in states["row", "col"].rows()] == states["energy"].to_list()


def test_a_ladder_has_snapshots_at_each_required_rung_after_its_burn_in(queens, tmp_path, exact):
    ladders = ["sweep", 7, *LADDERS, "--betas", "0.5,3", "--chains", 4, "--snapshots", 100]
    queens(*ladders, "--out", "run")
    states = read(tmp_path / "run", "snapshots")
    steps = states["step"].unique().sort()
    assert (len(states), len(steps), steps[-1]) == (800, 100, 100_000)
    assert steps[0] > 20_000
    assert steps.diff().max() - steps.diff().min() <= 1
    assert [attacks(*it) for it in states["row", "col"].rows()] == states["energy"].to_list()
    for beta in (0.5, 3):
        energies = states.filter(beta=beta)["energy"]
        assert abs(energies.mean() - exact(beta)["mean_energy"]) < 4 * energies.std() / 20


@pytest.mark.parametrize(
    "method",
    [
        [*LADDERS, "--betas", "1,3"],
        ["--schedule", "constant:4", "--measure=true", "--measure=false", "--max-steps", "1e5"],
    ],
    ids=["ladders", "chains"],
)
def test_shards_and_growth_change_no_row(queens, tmp_path, method):
    sweep = ["sweep", 40, *method, "--snapshots", 7]
    queens(*sweep, "--chains", 4, "--out", "whole")
    queens(*sweep, "--chains", 2, "--out", "pieces", "--shard", "1/2")
    queens(*sweep, "--chains", 4, "--out", "pieces", "--threads", 1)
    assert_same_rows(tmp_path / "pieces", tmp_path / "whole")


def test_a_folder_without_histograms_says_so_and_one_with_a_part_is_flagged(queens, tmp_path):
    queens("sweep", 8, "--chains", 1, "--out", "search")
    assert "no histograms" in queens("thermo", "search", "--betas", 1, code=2).stderr
    old = shutil.copytree(FIXTURE.parent / "format-2/measured", tmp_path / "old")
    assert "no histograms" in queens("thermo", old, "--betas", 1, code=2).stderr

    queens("run", old, "--chains", 12)
    [row] = thermo(queens, old, 1)
    assert (row["reliable"], "no histograms" in row["reason"]) == (False, True)
    assert read(old, "density_of_states")["reliable"].unique().to_list() == [False]
    for reader, table in itertools.product(READERS.values(), ["histograms", "binning", "rungs"]):
        assert len(reader(old / table)) == len(read(old, table)) > 0


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sweep 8 --method tempering --measure --betas -1,2", "negative"),
        ("sweep 8 --method tempering --measure --betas T=", "missing"),
        ("sweep 8 --method tempering --measure --betas 0..9:0.001", "a ladder takes 1000"),
        ("sweep 8 --method tempering --betas 1", "with --measure"),
        ("sweep 8 --schedule constant:1 --measure --betas 1", "--method tempering"),
        ("sweep 8 --measure", "constant temperature"),
        ("sweep 8 --measure --schedule constant:1 --accept greedy", "has none"),
        ("sweep 10000 --snapshots 1e7 --chains 1e5", "disk"),
        ("thermo . --betas T=-1", "negative"),
        ("thermo .", "--betas"),
    ],
)
def test_bad_input_is_refused_before_any_work(queens, tmp_path, command, cause):
    assert cause in queens(*command.split(), code=2).stderr
    assert contents(tmp_path) == {}


def test_the_report_opens_with_the_curves_of_all_sizes_per_queen(queens, browser, tmp_path):
    queens("sweep", "6,12", *LADDERS, "--betas", "1,4", "--chains", 12, "--out", "run")
    queens("sweep", 9, *LADDERS, "--betas", "1,4", "--chains", 3, "--out", "run")
    queens("report", "run")
    [truth] = [row for row in thermo(queens, "run", 4) if row["n"] == 12]
    with visit(browser, (tmp_path / "run/report.html").as_uri()) as page:
        title = titles(page)[0]
        assert title == "The heat capacity per queen against T"
        assert every_axis_is_labelled(page)
        *bands, _, few, largest = traces(page, title)
        assert [band["fill"] for band in bands] == ["toself"] * 3
        assert (largest["name"], largest["x"][0]) == ("N = 12", 0.25)
        assert largest["y"][0] == pytest.approx(truth["heat_capacity"] / 12)
        assert all(hollow(few))
        assert not any(hollow(largest))
        errors = saved(page, title).query("setting == 'N = 12'").error
        assert errors.iloc[0] == pytest.approx(truth["heat_capacity_error"] / 12)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_the_reweighting_agrees_with_pymbar(queens, tmp_path):
    """pymbar weights all samples alike, which moves each result by a part of its error."""
    import pymbar

    queens("sweep", 16, *LADDERS, "--betas", 4, "--chains", 32, "--out", "run")
    betas = read(tmp_path / "run", "rungs")["beta"].to_numpy()
    bins = read(tmp_path / "run", "histograms")
    energies = np.repeat(bins["energy"].to_numpy(), bins["samples"].to_numpy()).astype(float)
    samples = np.bincount(bins["rung"].to_numpy(), bins["samples"].to_numpy())
    mbar = pymbar.MBAR(np.outer(betas, energies), samples)
    for row in thermo(queens, "run", "0.3,1.1,2.2,3.7"):
        beta = row["beta"]
        states = np.outer([0, beta], energies)
        ln_z = math.lgamma(17) - mbar.compute_perturbed_free_energies(states)["Delta_f"][0, 1]
        mean, square = (
            mbar.compute_expectations(energies**power, states[1:])["mu"][0] for power in (1, 2)
        )
        heat = beta**2 * (square - mean**2)
        theirs = dict(zip(QUANTITIES, [ln_z, mean, heat, ln_z + beta * mean], strict=True))
        assert worst_score(row, theirs) < 0.5
