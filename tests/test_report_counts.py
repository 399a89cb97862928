"""The report of a count."""

import math
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

from pages import visit
from reports import cells, every_axis_is_labelled, hollow, saved, titles, traces


@pytest.fixture
def report(queens, tmp_path):
    """Runs a command into `run`, and gives the address of its report."""

    def make(command):
        queens(*command.split(), "--out", "run")
        queens("report", "run")
        return (tmp_path / "run/report.html").as_uri()

    return make


def test_a_count(browser, report, tmp_path):
    url = report("count 8,12,40 --method smc --method tempering --replicas 10")
    counts = pd.read_parquet(tmp_path / "run/counts").query("method == 'smc'")
    rungs = pd.read_parquet(tmp_path / "run/rungs").query("n == 40")
    with visit(browser, url) as page:
        assert every_axis_is_labelled(page)
        value, error = cells(page, "Results", "count")[0].removeprefix("⚠").split(" ± ")
        assert float(value) == pytest.approx(math.exp(counts.ln_count.iloc[0]), rel=0.01)
        assert float(error.strip("%")) == pytest.approx(100 * counts.std_error.iloc[0], rel=0.05)
        smc, _, known = traces(page, "ln count against N")
        assert smc["y"] == counts.ln_count.tolist()
        assert smc["error_y"]["array"] == counts.std_error.tolist()
        assert known["y"] == pytest.approx([math.log(92), math.log(14200)])
        line = [math.lgamma(n + 1) - 0.944001 * n for n in counts.n]
        assert traces(page, "Its difference")[0]["y"] == pytest.approx(list(counts.ln_count - line))
        assert [len(box["y"]) for box in traces(page, "The spread of the replicas")] == [30, 30]
        for title, column in [
            ("ln Z", "ln_z"),
            ("Mean energy", "mean_energy"),
            ("Heat capacity", "heat_capacity"),
            ("Swap rates", "swap_rate"),
        ]:
            assert traces(page, title)[0]["y"] == pytest.approx(rungs[column].dropna().tolist())


def test_methods_that_agree_or_not_say_so(browser, report, tmp_path):
    with visit(browser, report("count 8 --method exact --method smc --replicas 30")) as page:
        expect(page.locator(".answer")).to_contain_text("exact and smc agree")
        assert page.locator(".flagged").count() == 0
    shutil.rmtree(tmp_path / "run")
    command = "count 8 --method exact --method stepping --beta-max 1 --replicas 10"
    with visit(browser, report(command)) as page:
        expect(page.locator(".answer")).to_contain_text("exact and stepping disagree")
        assert ["⚠" in text for text in cells(page, "Results", "count")] == [False, True]
        assert hollow(traces(page, "ln count against N")[1]) == [True]


def test_the_classroom_estimator_stands_beside_the_right_answer(browser, report, tmp_path):
    flags = "--method stepping --restart --beta-max 6 --delta 0.02 --calibrate --replicas 10"
    url = report(f"count 8..12 {flags}")
    counts = pd.read_parquet(tmp_path / "run/counts").query("method == 'stepping'")
    with visit(browser, url) as page:
        points, fit, course = traces(page, "β* against N")
        assert points["y"] == counts.beta_star.tolist()
        assert points["error_y"]["array"] == counts.beta_star_error.tolist()
        ends = counts.beta_star.iloc[[0, -1]].tolist()
        assert [fit["y"][0], fit["y"][-1]] == pytest.approx(ends, abs=counts.beta_star.std())
        assert course["y"][0] == pytest.approx(2.6 * math.exp(-0.08) + 1.69)
        table = saved(page, "The classroom estimator")
        assert table.ln_count.tolist() == pytest.approx(counts.ln_count.tolist())
        right = [math.log(count) for count in (92, 352, 724, 2680, 14200)]
        assert table.right_ln_count.tolist() == pytest.approx(right)
        assert all("⚠" in text for text in cells(page, "The classroom estimator", "count"))


@pytest.mark.slow
def test_a_count_that_is_cut_short_shows_what_it_lacks(browser, report):
    with visit(browser, report("count 30,40 --method smc --replicas 20 --shard 0/4")) as page:
        assert cells(page, "Results", "replicas") == ["1 of 20", "–"]
        # The shard also has replicas 4, 8, 12 and 16, which wait for those before them.
        assert traces(page, "The spread of the replicas")[0]["y"] == [0]
        assert cells(page, "Results", "count")[1] == "no result yet"
        expect(page.locator(".answer")).to_contain_text("No result yet: 1 count, at N = 40")


@pytest.mark.parametrize("flag", ["--pin", "--block"])
def test_an_instance_is_not_compared_with_published_counts(browser, report, flag):
    with visit(browser, report(f"count 8 {flag} 0,0")) as page:
        assert titles(page) == ["Results", "ln count against N"]
        assert len(traces(page, "ln count against N")) == 1
