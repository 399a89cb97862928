"""`queens report`: what it computes, and the page in a real browser."""

import html
import json
import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import expect

from pages import PHONE, drag_cube, drawing, ranges, scrolls_sideways, visit, zoom
from reports import (
    card,
    cells,
    every_axis_is_labelled,
    hollow,
    page_data,
    plot,
    saved,
    saved_file,
    scales,
    titles,
    traces,
)


@pytest.fixture
def run(tmp_path):
    return tmp_path / "run"


@pytest.fixture
def report(queens, run):
    """Runs a command, if one is given, and gives the address of its report."""

    def make(command=None, *arguments):
        if command:
            queens(*command.split(), *arguments, "--out", run, "--quiet")
        assert queens("report", run).stdout == f"{run / 'report.html'}\n"
        return (run / "report.html").as_uri()

    return make


def contents(run):
    return page_data(run / "report.html")


@pytest.mark.parametrize("tracing", ["auto", "1"])
def test_chains_that_finished_stay_in_the_average(report, run, tracing):
    report("sweep 30 --chains 60 --schedule constant:5 --max-steps 2000 --trace-every", tracing)
    chains = pd.read_parquet(run / "chains")
    assert 0 < (chains.status == "solved").sum() < len(chains)
    energies = pd.read_parquet(run / "traces").pivot(index="step", columns="job", values="energy")
    energies = energies.ffill()

    results = contents(run)["results"]
    curves, outcomes = results["curves"]["0"], results["outcomes"]["0"]
    assert curves["step"][0] == 0
    assert curves["step"][-1] == 2000
    assert len(curves["step"]) < 600
    shown = energies.loc[curves["step"]]
    assert curves["mean"] == pytest.approx(shown.mean(axis=1).tolist())
    assert curves["high"] == [sorted(row)[53] for row in shown.to_numpy()]
    assert curves["best"][-1][:2] == [chains.steps.min(), 0]
    assert outcomes["solved_by"][-1][1] == pytest.approx((chains.status == "solved").mean())
    assert outcomes["accept_rate"] == pytest.approx(chains.accepted.sum() / chains.steps.sum())


def test_a_board_sweep(browser, report):
    schedules = "--schedule constant:6 --schedule reheat:alpha=0.99,patience=300"
    with visit(browser, report(f"sweep 12,40 --chains 20 --max-steps 2e4 {schedules}")) as page:
        assert {
            "Results",
            "Steps to a solution against N",
            "Energy against step",
            "The best and worst chains",
            "Steps to a solution",
            "Energy histogram",
            "The best board",
        } <= set(titles(page))
        assert every_axis_is_labelled(page)
        constant, reheated = (pd.Series(trace["y"]) for trace in traces(page, "β against step"))
        assert set(constant) == {6}
        assert (reheated.diff() < 0).any()

        expect(page.get_by_text("N = 40, energy 0.")).to_be_visible()
        page.get_by_label("Size").select_option("12")
        expect(page.get_by_text("N = 12, energy 0.")).to_be_visible()


def test_a_cube_sweep_on_a_phone(browser, report, run):
    url = report("sweep 10..13 --cube --chains 3 --max-steps 2000")
    lowest = pd.read_parquet(run / "chains").groupby("n").best_energy.min()
    assert {cube["n"]: cube["energy"] for cube in contents(run)["results"]["boards"]} == dict(
        lowest
    )
    with visit(browser, url, PHONE) as page:
        assert traces(page, "Lowest energy against N")[0]["y"] == lowest.tolist()
        bands = plot(page, "Lowest energy against N").evaluate("holder => holder.layout.shapes")
        assert [round(band["x0"]) for band in bands] == [11, 13]
        assert not scrolls_sideways(page)
        before = drawing(page)
        drag_cube(page)
        assert drawing(page) != before


def test_rungs_that_are_not_equilibrated_are_hollow(browser, report, run):
    url = report("sweep 8 --cube --method tempering --chains 12 --max-steps 1e6")
    rungs = pd.read_parquet(run / "rungs")
    assert 0 < rungs.equilibrated.sum() < len(rungs)
    with visit(browser, url) as page:
        for title, column in [("ln Z", "ln_z"), ("Heat capacity", "heat_capacity")]:
            [trace] = traces(page, title)
            assert trace["error_y"]["array"] == rungs[f"{column}_error"].tolist()
            assert hollow(trace) == (~rungs.equilibrated).tolist()
            expect(card(page, title)).to_contain_text(rungs.warning.dropna().iloc[0])
        assert saved(page, "ln Z").warning.isna().tolist() == rungs.equilibrated.tolist()
        share = f"{rungs.equilibrated.sum()} of {len(rungs)} rungs are equilibrated"
        expect(page.locator(".answer .flagged", has_text=share)).to_be_visible()


def test_energies_that_span_decades_get_a_logarithmic_axis(browser, report):
    with visit(browser, report("sweep 300 --chains 10 --schedule constant:9")) as page:
        assert scales(page, "Energy against step") == ("log", "log")
        page.get_by_label("logarithmic energy").uncheck()
        assert scales(page, "Energy against step") == ("log", "linear")


def test_every_figure_and_table_saves_its_data(browser, report):
    with visit(browser, report("sweep 12,20 --chains 20 --schedule constant:4..6:1")) as page:
        for title in set(titles(page)) - {"The best board"}:
            assert len(saved(page, title)) > 1, title
        data = saved(page, "Energy against step").query("setting == 'constant:6'")
        drawn = traces(page, "Energy against step")[-1]
        assert data.step.tolist() == drawn["x"]
        assert data.energy.tolist() == pytest.approx(drawn["y"])
        assert (data.low <= data.high).all()
        file = saved_file(page, "Energy against step", "CSV")
        assert (file.name, set(pd.read_csv(file).n)) == ("energy_against_step_n_20.csv", {20})


@pytest.mark.slow
def test_a_saved_picture_is_the_one_on_screen(browser, report):
    title, svg = "Steps to a solution", "{http://www.w3.org/2000/svg}"
    schedules = [f"--schedule=reheat:alpha=0.9{digit},patience=300" for digit in range(9)]

    def picture():
        file = saved_file(page, title, "SVG")
        assert file.name == "steps_to_a_solution_n_12.svg"
        return ElementTree.parse(file).getroot()

    def texts(root, kind):
        groups = root.iterfind(f".//{svg}g[@class='{kind}']")
        return ["".join(text.itertext()) for group in groups for text in group.iter(f"{svg}text")]

    with visit(browser, report("sweep 12 --chains 20", *schedules)) as page:
        whole, figure = picture(), plot(page, title)
        assert texts(whole, "g-gtitle") == [f"{title}, N = 12"]
        assert len(texts(whole, "legend")) == 8
        assert texts(whole, "legend")[-1] == "2 others"
        area = whole.find(f".//{svg}clipPath[@class='plotclip']/{svg}rect")
        assert float(area.get("width")) > 780
        assert float(area.get("height")) > 350

        before = ranges(figure)
        assert zoom(figure) != before
        shares = [float(text.strip("%")) / 100 for text in texts(picture(), "ytick")]
        assert ranges(figure)[2] <= min(shares) < max(shares) <= ranges(figure)[3] < 0.8
        figure.locator(".modebar-btn").click()
        assert ranges(figure) == pytest.approx(before)
        again = picture()
        for axis in ["xtick", "ytick"]:
            assert texts(again, axis) == texts(whole, axis)


def test_histograms_share_their_bins_and_a_hidden_setting_frees_the_axes(browser, report, run):
    title = "The lowest energy of each chain"
    url = report(
        "sweep 8000 --chains 10 --max-steps 3e4 --schedule constant:0 --schedule constant:9"
    )
    lowest = pd.read_parquet(run / "chains").groupby("schedule").best_energy

    def widths():
        lines = traces(page, title)
        for line in lines:
            width, own = line["x"][1] - line["x"][0], lowest.get_group(line["name"])
            assert line["y"] == pytest.approx(
                [((own - x).abs() < width / 2).mean() for x in line["x"]]
            )
        return {line["name"]: line["x"][1] - line["x"][0] for line in lines}

    with visit(browser, url) as page:
        assert widths() == {"constant:0": 5, "constant:9": 5}
        assert ranges(plot(page, title))[1] > lowest.max()["constant:0"]
        page.get_by_label("constant:0").uncheck()
        assert widths() == {"constant:9": 1}
        assert ranges(plot(page, title))[1] < lowest.max()["constant:9"] + 5
        assert set(saved(page, "Energy against step").setting) == {"constant:9"}
        page.get_by_label("constant:9").uncheck()
        assert titles(page) == ["Results", "The best board"]


def test_ladders_that_measure_get_no_figure_of_a_search(browser, report):
    of_searches = {"Steps to a solution", "The best and worst chains", "β against step"}
    url = report("sweep 8 --method tempering --measure --chains 2 --max-steps 1e5")
    with visit(browser, url) as page:
        assert cells(page, "Results", "solved") == ["2 of 2"]
        assert {"ln Z against β", "Energy histogram"} <= set(titles(page))
        assert not of_searches & set(titles(page))
        for claim in ["stops at a solution", "A solution costs"]:
            assert claim not in page.locator("main").inner_text()
    with visit(browser, report("sweep 8 --method tempering --chains 2 --max-steps 1e5")) as page:
        expect(page.locator(".answer")).to_contain_text("steps a solution")
        assert "is best" not in page.locator(".answer").inner_text()
        for title in of_searches:
            assert {line["name"].split(",")[0] for line in traces(page, title)} == {"no measure"}
            expect(card(page, title)).to_contain_text("Not drawn: chains that measure")


@pytest.mark.slow
def test_a_phone_cuts_no_number_and_hides_no_warning(browser, report):
    def cut_off():
        return page.locator(".card :is(th, td)").evaluate_all(
            """cells => cells.filter(cell => cell.getBoundingClientRect().right >
                cell.closest(".scroll").getBoundingClientRect().right + 1).length"""
        )

    def broken_numbers():
        return page.locator(":is(td, .answer) span").evaluate_all(
            r"""spans => spans.flatMap(span => [...span.childNodes]).flatMap(node =>
                [...(node.data ?? "").matchAll(/\d[\d.,]*\d/g)].filter(({index, 0: number}) => {
                    const range = new Range();
                    range.setStart(node, index);
                    range.setEnd(node, index + number.length);
                    return new Set([...range.getClientRects()].map(box => box.top)).size > 1;
                }).map(String))"""
        )

    sizes = "10,12,15,19,24,30,38,48,60,76"
    schedules = "--schedule constant:7.0390625 --schedule reheat"
    url = report(f"sweep {sizes} --chains 3 {schedules} --block 3,3 --block 4,4")
    with visit(browser, url, PHONE) as page:
        expect(page.get_by_text("fewer than 20 chains were solved").first).to_be_in_viewport(
            ratio=1
        )
        expect(card(page, "Results").locator("th:visible")).to_have_text(
            ["N", "setting", "steps to a solution", "rank", "solved"]
        )
        assert cut_off() == 0
        assert broken_numbers() == []
        page.get_by_label("All columns").first.check()
        expect(page.locator("td[data-title='median steps']").first).to_be_visible()
        assert cut_off() == 0
        assert not scrolls_sideways(page)
        gaps = page.locator(".xaxislayer-above").evaluate_all(
            """axes => axes.flatMap(axis => [...axis.querySelectorAll("text")]
                .map(label => label.getBoundingClientRect()).filter(box => box.width > 0)
                .sort((a, b) => a.left - b.left)
                .flatMap((box, at, all) => at > 0 ? box.left - all[at - 1].right : []))"""
        )
        assert len(gaps) > 20
        assert min(gaps) > 5
        expect(page.locator(".settings")).to_contain_text("block3,3; 4,4")


@pytest.mark.parametrize(
    ("command", "title"),
    [
        ("count 1..6", "ln count against N"),
        ("sweep 1..5 --method exact --method auto --chains 2", "The best board"),
        ("sweep 8 --accept greedy --trace-every 0 --chains 2 --max-steps 0", "The best board"),
        ("sweep 11 --cube --method auto --chains 1", "The best cube"),
        ("sweep 4 --cube --method tempering --chains 2 --max-steps 1e5", "Heat capacity against β"),
    ],
)
def test_unusual_runs(browser, report, command, title):
    with visit(browser, report(command)) as page:
        assert title in titles(page)


def test_markup_in_a_name_stays_text(browser, report):
    name = '</script><!--<img src=x onerror="document.title=1"> {data} & <b>bold</b>'
    with visit(browser, report("sweep 8 --chains 2 --name", name)) as page:
        assert page.locator("h1").inner_text() == page.title() == name
        assert page.locator("img, b").count() == 0


def test_the_page_works_in_a_notebook_frame(browser, report, run):
    report("sweep 8 --chains 5")
    source = html.escape((run / "report.html").read_text())
    frame = f'<iframe sandbox="allow-scripts" width=900 height=600 srcdoc="{source}"></iframe>'
    (run / "notebook.html").write_text(f'<meta charset="utf-8">{frame}')
    with visit(browser, (run / "notebook.html").as_uri()) as page:
        expect(page.frame_locator("iframe").locator(".xtitle").first).to_have_text("step")


def test_a_partial_run_can_be_reported_and_then_finished(browser, queens, report, run):
    # This shard has the first job alone, so the second setting has no result.
    command = "sweep 20 --chains 40 --schedule constant:5 --schedule constant:6"
    with visit(browser, report(f"{command} --shard 0/80")) as page:
        expect(page.get_by_text("1 of 80 jobs done")).to_be_visible()
        expect(page.get_by_text("This run is not complete")).to_be_visible()
        assert "Energy against step" in titles(page)
        assert cells(page, "Results", "solved") == [
            "⚠\xa01 of 40, 39 unfinished",
            "⚠\xa00 of 40, 40 unfinished",
        ]
        expect(page.locator(".answer")).to_contain_text("no winner yet")
        expect(page.locator(".answer")).to_contain_text("No result yet for constant:6")
    report(command)
    line = json.loads(queens("report", run, "--json").stdout)
    assert (line["path"], line["done"], line["complete"]) == (str(run / "report.html"), 80, True)


def test_traces_and_boards_of_unfinished_jobs_are_ignored(browser, report, run):
    report("sweep 20 --chains 5")
    for part in (run / "chains").glob("part-*"):
        part.unlink()
    with visit(browser, report()) as page:
        expect(page.get_by_text("no job has finished yet")).to_be_visible()
    assert (contents(run)["results"]["curves"], contents(run)["results"]["boards"]) == ({}, [])


def test_a_damaged_file_is_left_out_and_named(browser, report, run):
    report("sweep 20 --chains 10 --shard 0/2")
    damaged = next((run / "traces").glob("part-*"))
    report("sweep 20 --chains 10 --shard 1/2")
    damaged.write_bytes(damaged.read_bytes()[:100])
    with visit(browser, report()) as page:
        expect(page.locator(".alert", has_text=damaged.name)).to_have_count(1)
        assert "Energy against step" in titles(page)


def test_strangers_and_copies_are_named_and_litter_is_not(browser, queens, report, run, tmp_path):
    report("sweep 20 --chains 10")
    healthy = contents(run)["results"]
    part = next((run / "traces").glob("part-*"))
    for name in [".DS_Store", f"._{part.name}"]:
        (run / "traces" / name).write_bytes(b"\0\5\26\7")
    assert queens("report", run).stderr == ""

    copy = shutil.copy(part, part.with_stem(f"{part.stem} (1)"))
    queens("sweep", 30, "--chains", 10, "--shard", "1/2", "--out", tmp_path / "other")
    foreign = next((tmp_path / "other/chains").glob("part-*"))
    stranger = shutil.copy(foreign, run / "chains" / foreign.name)
    told = queens("report", run).stderr
    with visit(browser, report()) as page:
        for file in [copy, stranger]:
            assert file.name in told
            expect(page.locator(".alert", has_text=file.name)).to_have_count(1)
    assert contents(run)["results"] == healthy


def test_twins_are_named_and_counted_once(queens, report, run, tmp_path):
    report("sweep 20 --chains 10")
    healthy = contents(run)["results"]
    queens("sweep", 20, "--chains", 10, "--shard", "1/2", "--out", tmp_path / "twin")
    parts = list((tmp_path / "twin").glob("*/part-*"))
    for part in parts:
        shutil.copy(part, run / part.parent.name / part.name)
    assert parts[0].name in queens("report", run).stderr
    for key in ["outcomes", "curves"]:
        assert contents(run)["results"][key] == healthy[key]


@pytest.mark.parametrize(
    "command",
    [
        "sweep 12 --chains 10000 --schedule constant:5",
        "sweep 200000 --method auto --chains 2",
        "sweep 4..200 --chains 1 --max-steps 300",
    ],
)
def test_a_large_run_makes_a_light_page(report, run, command):
    report(command)
    assert len(json.dumps(contents(run))) < 1_000_000


def test_a_crowded_size_is_cut_and_keeps_its_ranks(report, run):
    report("sweep 6 --schedule constant:1..3.099:0.001 --chains 1 --max-steps 30 --trace-every 0")
    costs = pd.read_parquet(run / "summary").set_index("setting").steps_per_solution
    [topic] = contents(run)["topics"]
    assert (len(topic["grid"]), topic["total"]) == (2000, 2100)
    ranks = {int(at): rank for at, rank in topic["contests"][0]["standings"][0]["ranks"].items()}
    assert min(ranks.values()) == 1
    assert ranks == costs.rank(method="first")[list(ranks)].to_dict()


@pytest.mark.slow
@pytest.mark.parametrize(
    "grid",
    [
        "6..8 --schedule constant:1..8.99:0.01 --max-steps 30",
        "8..107 --schedule constant:1..10.99:0.01 --max-steps 30",
        "12 --max-steps 300"
        + "".join(f" --schedule constant:{k}..{k}.9999:1e-4" for k in range(10)),
        "100..4000:100 --schedule linear:from=1,to=2..6:1 --max-steps 1e5 --trace-every 100",
        "22000..100000:2000 --max-steps 30",
    ],
)
def test_any_grid_stays_under_ten_megabytes_and_keeps_its_ranks(browser, report, run, grid):
    url = report(f"sweep {grid} --chains 1")
    assert (run / "report.html").stat().st_size < 10_000_000
    summary = pd.read_parquet(run / "summary")
    summary["place"] = summary.groupby("n").steps_per_solution.rank(method="first")
    with visit(browser, url) as page:
        shown = saved(page, "Results").merge(summary, on="setting")
        is_cut = page.get_by_text(f"holds {len(shown):,} of the {len(summary):,} settings").count()
        assert is_cut == (len(summary) > 2000)
        assert "Energy against step" in titles(page)
        figure = card(page, "The lowest energy of each chain")
        assert ("a spread of the rest" in figure.inner_text()) == is_cut
        assert not is_cut or figure.locator(".legend > span").count() == 8
    if is_cut:
        ranked = shown.dropna(subset="place")
        assert ranked.rank_by_steps.tolist() == ranked.place.tolist()
        assert set(ranked.groupby("n_x").place.min()) == {1}


def test_a_folder_that_is_no_run_is_refused(queens, tmp_path):
    assert "not a run folder" in queens("report", tmp_path, code=2).stderr
    assert not (tmp_path / "report.html").exists()
