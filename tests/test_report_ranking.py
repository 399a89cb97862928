"""`queens report`: which setting won, in one run or several."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from pages import IS_FIREFOX, LAPTOP, PHONE, scrolls_sideways, visit
from reports import card, cells, hollow, page_data, saved, scales, titles, traces
from support import contents

COLOURS = 7


@pytest.fixture
def report(queens, tmp_path):
    """Runs each command into the folder of its keyword, and gives the address of their report."""

    def make(**commands):
        for folder, command in commands.items():
            queens(*command.split(), "--out", folder)
        queens("report", *commands, "-o", "page.html")
        return (tmp_path / "page.html").as_uri()

    return make


def verdict(page, measure):
    return page.locator(".answer p", has_text=f"By {measure}").first


def test_the_first_screen_names_the_winner(browser, report, tmp_path):
    url = report(run="sweep 60 --chains 100 --schedule constant:4 --schedule constant:8")
    summary = pd.read_parquet(tmp_path / "run/summary").set_index("schedule")
    with visit(browser, url) as page:
        expect(verdict(page, "steps")).to_contain_text("constant:8 is best")
        expect(verdict(page, "steps")).to_be_in_viewport(ratio=1)
        expect(card(page, "Results")).to_be_in_viewport(ratio=1)
        table = saved(page, "Results").set_index("name").loc[summary.index]
        assert table.rank_by_steps.tolist() == [2, 1]
        for column in ["steps_per_solution", "steps_per_solution_error", "seconds_per_solution"]:
            assert table[column].tolist() == pytest.approx(summary[column].tolist())
        assert "⚠" not in "".join(cells(page, "Results", "steps to a solution"))


def test_equal_settings_have_no_winner(browser, report):
    url = report(run="sweep 60 --chains 50 --schedule constant:50 --schedule constant:60")
    with visit(browser, url) as page:
        expect(verdict(page, "steps")).to_contain_text("no clear winner")


def test_a_budget_that_cuts_off_slow_chains_does_not_win(browser, report, tmp_path):
    url = report(run="sweep 60 --chains 300 --schedule constant:8 --max-steps 1200 --max-steps 1e5")
    cut, whole = pd.read_parquet(tmp_path / "run/summary").sort_values("max_steps").itertuples()
    assert cut.mean_steps < whole.mean_steps
    with visit(browser, url) as page:
        expect(verdict(page, "steps")).to_contain_text("max-steps 100000 is best")


def test_a_cost_from_few_solutions_looks_doubtful(browser, report, tmp_path):
    url = report(run="sweep 20,60 --chains 60 --schedule constant:8 --max-steps 1600")
    assert pd.read_parquet(tmp_path / "run/summary").reliable.tolist() == [True, False]
    with visit(browser, url) as page:
        flags = ["⚠" in text for text in cells(page, "Results", "steps to a solution")]
        assert flags == [True, False]
        assert hollow(traces(page, "Steps to a solution against N")[0]) == [False, True]
        assert "⚠" in cells(page, "Fitted exponents", "exponent of steps")[0]


def test_an_unsolved_cube_is_ranked_by_energy(browser, report):
    url = report(run="sweep 7 --cube --chains 12 --max-steps 2e4 --schedule constant:0..2:1")
    with visit(browser, url) as page:
        expect(verdict(page, "energy")).to_contain_text("constant:2 is best")
        assert cells(page, "Results", "setting") == ["constant:2", "constant:1", "constant:0"]
        assert "Mean lowest energy against β" in titles(page)


def test_a_cube_from_a_lattice_says_so(browser, report):
    with visit(browser, report(run="sweep 11 --cube --method auto --chains 2")) as page:
        expect(card(page, "The best cube")).to_contain_text("lattice")
        assert "lattice" in cells(page, "Results", "setting")[0]


def test_cost_against_beta_and_size(browser, report, tmp_path):
    url = report(run="sweep 20,40,80 --chains 100 --schedule constant:4..10:2")
    summary = pd.read_parquet(tmp_path / "run/summary")
    with visit(browser, url) as page:
        [line] = traces(page, "Steps to a solution against β")
        assert line["x"] == [4, 6, 8, 10]
        assert line["y"] == summary.query("n == 80").steps_per_solution.tolist()
        expect(page.locator(".answer")).to_contain_text("past β = 6, no colder chain")

        assert scales(page, "Steps to a solution against N") == ("log", "log")
        own = summary.query("schedule == 'constant:8'")
        weights = own.steps_per_solution / own.steps_per_solution_error
        logs = np.log(own.n), np.log(own.steps_per_solution)
        (slope, _), covariance = np.polyfit(*logs, 1, w=weights, cov="unscaled")
        fit = saved(page, "Fitted exponents").set_index("setting").loc["constant:8"]
        assert fit.steps_exponent == pytest.approx(slope)
        assert 0.999 < fit.steps_exponent_error / covariance[0, 0] ** 0.5 < 3


def test_a_grown_folder_is_reported_in_order(browser, report):
    report(run="sweep 40 --chains 30 --schedule constant:4 --schedule constant:8")
    with visit(browser, report(run="sweep 20,40 --chains 30 --schedule constant:6")) as page:
        assert cells(page, "Results", "N") == ["40", "40", "40", "20"]
        assert traces(page, "Steps to a solution against β")[0]["x"] == [4, 6, 8]
        betas = {line["name"]: set(line["y"]) for line in traces(page, "β against step")}
        assert list(betas.items()) == [(f"constant:{beta}", {beta}) for beta in (4, 6, 8)]


def test_sixty_settings_stay_readable_and_print(browser, report, tmp_path):
    url = report(run="sweep 16 --chains 20 --schedule constant:4..9.9:0.1")

    def coloured():
        lines = [line for line in traces(page, "Energy against step") if line["showlegend"]]
        assert len({line["line"]["color"] for line in lines}) == len(lines)
        assert len({line["line"]["dash"] for line in lines}) == len(lines)
        return {line["name"] for line in lines}

    with visit(browser, url) as page:
        names, before = cells(page, "Results", "setting"), coloured()
        assert (len(names), len(before)) == (60, COLOURS)
        assert {names[0], names[-1]} <= before
        assert saved(page, "Energy against step").setting.nunique() == 60
        page.get_by_text("Choose which of the 60").click()
        page.get_by_label(names[0], exact=True).uncheck()
        page.get_by_label(names[1], exact=True).check()
        assert coloured() == before - {names[0]} | {names[1]}
        assert len(traces(page, "β against step")) == 59
        page.get_by_role("button", name="Hide the grey").click()
        assert {line["name"] for line in traces(page, "β against step")} == coloured()

        page.set_viewport_size(PHONE)
        page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
        page.set_viewport_size(LAPTOP)
        if IS_FIREFOX:  # Playwright cannot make it print.
            return
        assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf())) <= 5
        page.emulate_media(media="print")
        assert page.locator(".scroll").evaluate("box => box.scrollHeight <= box.clientHeight")
        assert not scrolls_sideways(page)


def test_several_runs_are_told_apart_and_never_pooled(browser, queens, report, tmp_path):
    sweep = "sweep 40 --chains 50 --schedule"
    runs = {
        "may/<b>": f"{sweep} constant:3",
        "june/<b>": f"{sweep} constant:8",
        "july/pinned": f"{sweep} constant:8 --pin 0,0",
        "july/smc": "count 12 --method smc",
        "july/exact": "count 12 --method exact",
    }
    with visit(browser, report(**runs)) as page:
        expect(verdict(page, "steps")).to_contain_text("constant:8 (june/<b>) is best")
        assert cells(page, "Results", "solved") == ["50 of 50"] * 2
        assert page.locator(".answer").count() == 3
        expect(page.locator(".answer").last).to_contain_text(
            "exact (july/exact) and smc (july/smc) agree"
        )
        assert page.locator("b").count() == 0
    assert str(tmp_path) not in json.dumps(page_data(tmp_path / "page.html"))
    line = json.loads(queens("report", *list(runs)[:2], "may/<b>/", "-o", "a", "--json").stdout)
    assert (line["path"], line["jobs"], line["complete"]) == ("a", 100, True)
    assert "-o FILE" in queens("report", *runs, code=2).stderr


@pytest.mark.slow
def test_runs_that_nobody_named_are_told_apart_by_what_differs(browser, queens, tmp_path):
    def table(last):
        return (
            "table:" + ",".join(f"{10 * row}={6 + row / 100}" for row in range(20)) + f",300={last}"
        )

    for flags in [["--schedule", table(7)], ["--schedule", table(8)]]:
        queens("sweep", 8, "--chains", 2, *flags)
    for flags in [["--seed", 1], ["--population", 30]]:
        queens("count", 10, "--method", "smc", "--replicas", 2, *flags)
    queens("report", *(tmp_path / "runs").iterdir(), "-o", "page.html")
    with visit(browser, (tmp_path / "page.html").as_uri()) as page:
        assert set(page.locator("td.text:nth-child(2)").all_inner_texts()) == {
            "table:0=6,…300=7",
            "table:0=6,…300=8",
            "smc · population auto · seed 1",
            "smc · population 30 · seed 0",
        }
        assert not re.search(r"[-#][0-9a-f]{8}\b", page.locator("body").inner_text())


def test_runs_with_other_blocked_cells_are_not_ranked_together(browser, report, tmp_path):
    sweep = "sweep 12 --chains 5 --pin 5,5 --block"
    with visit(browser, report(a=f"{sweep} 0,1", b=f"{sweep} 0,2")) as page:
        expect(page.get_by_role("heading", name="with 1 pin and 1 blocked cell")).to_have_count(2)
    boards = page_data(tmp_path / "page.html")["results"]["boards"]
    assert [board["blocked"] for board in boards] == [[[0, 1]], [[0, 2]]]
    assert boards[0]["pinned"] == [[5, 5, 0]]


def test_a_folder_name_stays_text_in_a_csv(browser, report):
    url = report(**{"=1+1": "sweep 8 --chains 2", 'a,"b"': "sweep 8 --chains 2"})
    with visit(browser, url) as page:
        assert set(saved(page, "Results").name) == {"log (=1+1)", 'log (a,"b")'}


def test_an_output_file_leaves_the_folder_alone(queens, tmp_path):
    queens("sweep", 8, "--chains", 2, "--out", "run")
    before = contents(tmp_path / "run")
    assert queens("report", "run", "-o", "page.html").stdout == "page.html\n"
    assert contents(tmp_path / "run") == before
    assert page_data(tmp_path / "page.html")["runs"][0]["status"]["done"] == 2
