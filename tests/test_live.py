"""`queens serve`: the page in a real browser, and the server's limits."""

import json
import shlex
import signal
from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from live import FLAT_OUT, download, load, number, serving, start, status_of, wait_for_step
from pages import PHONE, drag_cube, drawing, ranges, scrolls_sideways, visit, zoom

# A cube of N = 8 has no known solution, so this run never ends by itself.
ENDLESS = {"sizes": "8", "max-steps": "1e15", "schedule": "constant:1"}
MAX_RUNS = 4


@pytest.fixture
def url(binary):
    with serving(binary) as (_, url):
        yield url


@pytest.fixture
def page(browser, url):
    with visit(browser, url) as page:
        expect(page.locator("#step")).to_have_text("0")
        yield page


def open_run(page, form):
    """Opens a run without the page's help, and gives the first reply."""
    return page.evaluate(
        """form => new Promise(resolve => {
            const socket = new WebSocket(`ws://${location.host}/run`);
            (window.sockets ??= []).push(socket);
            socket.onopen = () => socket.send(JSON.stringify(form));
            socket.onmessage = ({data}) => resolve(JSON.parse(data));
        })""",
        form,
    )


def test_the_defaults_freeze_into_a_solution(page, queens):
    assert number(page, "energy") > 100
    start(page, speed=FLAT_OUT)
    expect(page.locator("#status")).to_have_text("Solved")
    checked = json.loads(queens("check", download(page), "--json").stdout)
    assert (checked["problem"], checked["n"], checked["solved"]) == ("cube", 11, True)
    assert number(page, "energy") == 0


def test_another_puzzle_is_named_and_its_command_repeats_it(page, queens, tmp_path):
    prices = "".join(f"{at},{at * 3 % 7},{at + 1}\n" for at in range(7))
    (tmp_path / "prices.csv").write_text(prices)
    page.locator("#puzzle summary").click()
    puzzle = {"wrap": True, "piece": "superqueen", "queens": "9", "pin": "0, 0; 2,3"}
    start(page, {"cube": "false", "sizes": "7", "max-steps": "50", "prices": prices} | puzzle)
    expect(page.locator("#status")).to_contain_text("Out of steps")
    expect(page.locator(".key")).to_contain_text("9 superqueens on a torus, with prices")
    command = shlex.split(page.locator("#command").inner_text())[1:]
    assert json.loads(queens(*command, "--json").stdout)["energy"] == number(page, "energy")


def test_start_lowers_the_energy_and_stop_stops(page, queens):
    page.evaluate(
        """() => window.WebSocket = class extends WebSocket {
            constructor(url) { super(url); window.socket = this; }
        }"""
    )
    start(page, {"sizes": "32", "max-steps": "1e15", "schedule": "constant:2"})
    wait_for_step(page, 20_000)
    page.locator("#stop").click()
    page.wait_for_function("() => socket.readyState === WebSocket.CLOSED")
    step, stopped = number(page, "step"), drawing(page)

    energies = page.locator("#curve").evaluate("holder => holder.data[0].y")
    assert energies[-1] == number(page, "energy") < 0.7 * energies[0]
    checked = json.loads(queens("check", download(page), "--json", code=1).stdout)
    assert (checked["n"], checked["energy"]) == (32, number(page, "energy"))
    assert (number(page, "step"), drawing(page)) == (step, stopped)


@pytest.mark.parametrize(
    "fields",
    [
        {"sizes": "6", "space": "columns", "start": "latin", "torus": True, "max-steps": "3e4"},
        {"cube": "false", "sizes": "50", "schedule": "log", "max-steps": "", "seed": "7"},
    ],
)
def test_the_command_repeats_the_run(page, queens, fields):
    start(page, fields, speed="4.5")
    expect(page.locator("#stop")).to_be_disabled()
    program, *arguments = shlex.split(page.locator("#command").inner_text())
    line = json.loads(queens(*arguments, "--json", "--format", "csv").stdout)
    assert (program, line["n"]) == ("queens", int(fields["sizes"]))
    assert (line["steps"], line["energy"]) == (number(page, "step"), number(page, "energy"))
    assert line["text"] == download(page).read_text()


@pytest.mark.parametrize(
    ("fields", "flags"),
    [
        ({"cube": "false", "sizes": "200", "schedule": "constant:3"}, ["200"]),
        ({"sizes": "8", "schedule": "linear:from=1,to=3"}, ["8", "--cube", "--space", "heights"]),
    ],
)
def test_the_curves_agree_with_the_traces_at_any_speed(page, queens, tmp_path, fields, flags):
    shared = {
        "schedule": fields["schedule"],
        "accept": "metropolis",
        "max-steps": "1e5",
        "seed": "3",
    }
    flags = [*flags, *(f"--{key}={value}" for key, value in shared.items()), "--chains=1"]

    def traced(name, *tracing):
        queens("sweep", *flags, *tracing, "--out", tmp_path / name)
        return pd.read_parquet(tmp_path / name / "traces").set_index("step")

    def drawn(speed):
        start(page, {**fields, **shared}, speed)
        expect(page.locator("#status")).to_contain_text("Out of steps")
        energy, beta, accepted = page.locator("#curve").evaluate("holder => holder.data")
        columns = {"energy": energy["y"], "beta": beta["y"], "accepted": accepted["y"]}
        return pd.DataFrame(columns, index=energy["x"])

    fast, slow = drawn(FLAT_OUT), drawn("4.8")
    assert fast.equals(slow)
    assert set(traced("usual").index) <= set(fast.index)
    every = traced("every", "--trace-every=1").loc[fast.index]
    assert fast.energy.tolist() == every.energy.tolist()
    assert fast.beta.tolist() == every.beta.tolist()


def test_restart_begins_again_with_the_new_settings(page):
    start(page, ENDLESS, speed=FLAT_OUT)
    wait_for_step(page, 100_000)
    expect(page.locator("#start")).to_have_text("Restart")
    start(page, {"seed": "5"}, speed="1")
    expect(page.locator("#command")).to_contain_text("--seed 5")
    assert number(page, "step") < 100_000


def test_a_phone_can_turn_zoom_and_slice_the_cube(browser, url):
    with visit(browser, url, PHONE) as page:
        expect(page.locator("#step")).to_have_text("0")
        assert not scrolls_sideways(page)
        views = [drawing(page)]
        drag_cube(page)
        views.append(drawing(page))
        page.keyboard.press("+")
        views.append(drawing(page))
        for axis in "zyx":
            page.get_by_label("Slice").select_option(label=f"Slice along {axis}")
            views.append(drawing(page))
        page.get_by_label("Plane").fill("4")
        expect(page.get_by_text("x = 4: 11 queens")).to_be_visible()
        assert len({*views, drawing(page)}) == 7


def test_a_bad_value_gets_its_message(page):
    for fields, message in [
        ({"sizes": "0"}, "“N” cannot be `0`"),
        ({"sizes": "5000"}, "up to N = 64"),
        ({"sizes": "4..9"}, "one size"),
        ({"sizes": "8", "seed": "-1"}, "“Seed”"),
        ({"seed": "1", "schedule": "<b>hot</b>"}, "unknown schedule `<b>hot</b>`"),
    ]:
        start(page, fields)
        expect(page.get_by_role("alert")).to_contain_text(message)
    start(page, {"schedule": "log"})
    expect(page.locator("#command")).to_contain_text("--schedule log")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_typo_and_a_zoom_outlast_each_frame(page):
    start(page, ENDLESS)
    wait_for_step(page, 10_000)
    curve = page.locator("#curve")
    zoomed = zoom(curve)
    start(page, {"schedule": "constnat:1"})
    expect(page.get_by_role("alert")).to_contain_text("unknown schedule")
    last = curve.evaluate("holder => holder.data[0].x.at(-1)")
    page.wait_for_function("last => curve.data[0].x.at(-1) > last", arg=last)
    expect(page.locator("#status")).to_have_text("Running")
    assert ranges(curve) == zoomed
    start(page, {"schedule": "constant:2"})
    expect(page.locator("#command")).to_contain_text("constant:2")
    assert curve.evaluate("holder => holder.layout.xaxis.autorange")


def test_another_problem_keeps_what_was_typed(page):
    page.locator("[name=sizes]").fill("13")
    start(page, {"accept": "greedy", "cube": "false"})
    expect(page.locator("#command")).to_contain_text("solve 13 --method")
    expect(page.locator("#command")).to_contain_text("--accept greedy --max-steps 20000")


@pytest.mark.slow
def test_a_phone_shows_errors_and_the_warnings_of_the_command(browser, url, queens):
    with visit(browser, url, PHONE) as page:
        page.locator("[name=schedule]").fill("hot")
        page.locator("[name=torus]").press("Enter")
        expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)
        start(page, {"schedule": "log", "accept": "greedy", "max-steps": "100"})
        warning = page.get_by_text("“Schedule” has no effect")
        expect(warning).to_be_in_viewport(ratio=1)
        told = queens(*shlex.split(page.locator("#command").inner_text())[1:]).stderr
        assert warning.inner_text().split("effect")[1].split(" with ")[0] in told
        start(page, {"schedule": "table:0=5,50=1", "accept": "metropolis"})
        expect(warning).to_be_hidden()
        warning = page.locator("#warnings p")
        expect(warning).to_contain_text("falls")
        told = queens(*shlex.split(page.locator("#command").inner_text())[1:]).stderr
        assert warning.inner_text().split("50=1")[1] in told
        page.get_by_label("Dismiss").click()
        expect(warning).to_be_hidden()


def test_what_check_reads_can_be_loaded_and_saved_again(page, queens, tmp_path):
    first_row = [f"--block=0,{column}" for column in range(3)]
    queens("solve", 3, "--proof", "proof.json", *first_row, code=1)
    load(page, "proof.json", (tmp_path / "proof.json").read_text())
    expect(page.locator("#reading")).to_contain_text("The proof is accepted")

    load(page, "blocked.lp", "n(4). queen(1,2). queen(2,4). block(1,2).", "utf-16")
    expect(page.get_by_text("1 blocked")).to_be_visible()
    assert number(page, "energy") == 1
    assert json.loads(queens("check", download(page), "--json", code=1).stdout)["energy"] == 1

    queens("sweep", 9, "--chains", 3, "--out", "run")
    page.locator("#file").set_input_files(next((tmp_path / "run/boards").glob("part-*")))
    expect(page.locator("#reading")).to_contain_text("N = 9")
    assert number(page, "energy") == 0

    load(page, "two.txt", "1 3 0 2\n\n0 1 2 3\n")
    expect(page.locator("#boards")).to_have_text("of 2")
    page.locator("#board").press("ArrowUp")
    expect(page.locator("#energy")).to_have_text("6")

    load(page, "partial.txt", ".....\n..Q..\n....Q\n.Q...\n.....\n")
    expect(page.locator("#status")).to_have_text("partial.txt")
    again = json.loads(queens("solve", 5, "--pins", download(page), "--json").stdout)
    assert again["queens"] == [[0, 0], [1, 2], [2, 4], [3, 1], [4, 3]]


def test_a_board_can_be_loaded(browser, url):
    with visit(browser, url, expected_errors=["422"]) as page:
        load(page, "<i>mine.txt", "Q...\n..Q.\n...Q\n.Q..\n")
        expect(page.locator("#status")).to_have_text("<i>mine.txt")
        assert number(page, "energy") == 1
        expect(page.get_by_text("2 attacked")).to_be_visible()
        for text, message in [("Q..\n.Q\n...\n", "line 2"), ("0\n" * 1001, "N = 1000")]:
            load(page, "bad.txt", text)
            expect(page.get_by_role("alert")).to_contain_text(message)


def test_runs_are_limited_and_a_closed_tab_frees_its_own(browser, url, page):
    with visit(browser, url) as other:
        for _ in range(MAX_RUNS):
            assert open_run(other, {"sizes": "100"})["step"] == 0
        start(page, ENDLESS)
        expect(page.get_by_role("alert")).to_contain_text(f"{MAX_RUNS} runs")
    start(page)
    wait_for_step(page, 1)


def test_a_run_waits_for_its_page(page):
    """No frame is sent unasked, so none can pile up behind a slow page."""
    open_run(page, {"cube": "true", **ENDLESS})
    step = page.evaluate(
        """() => new Promise(resolve => {
            sockets[0].onmessage = ({data}) => resolve(JSON.parse(data).step);
            sockets[0].send("7");
        })"""
    )
    assert step == 7


def test_no_request_can_name_a_file(page, url, tmp_path):
    board = tmp_path / "board.csv"
    board.write_text("0,0\n")
    for key in ["from", "pins", "out"]:
        assert "no setting" in open_run(page, {"sizes": "8", key: str(board)})["error"]
    assert status_of(url, str(board)) == 404


def test_foreign_hosts_and_origins_are_refused(url):
    assert urlsplit(url).hostname == "127.0.0.1"
    assert status_of(url, Origin=url.rstrip("/")) == status_of(url, Host="localhost:1") == 200
    for path, method in [("/", "GET"), ("/run", "GET"), ("/board", "POST"), ("/settings", "POST")]:
        assert status_of(url, path, method, Host="example.com") == 403
        for origin in ["http://example.com", "http://127.0.0.1:1", "null"]:
            assert status_of(url, path, method, Origin=origin) == 403


def test_a_file_that_is_too_large_is_refused(url):
    assert status_of(url, "/board", "POST", body=b" " * (4 * 2**20 + 1)) == 413


def test_a_busy_port_is_explained(queens, url):
    port = urlsplit(url).port
    assert f"port {port} is in use" in queens("serve", "--port", port, code=4).stderr


def test_ctrl_c_stops_the_server_and_the_page_says_so(binary, browser):
    refused = ["ERR_CONNECTION_REFUSED", "establish a connection"]
    with serving(binary) as (process, url), visit(browser, url, expected_errors=refused) as page:
        start(page, ENDLESS, speed=FLAT_OUT)
        wait_for_step(page, 1)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 128 + signal.SIGINT
        gone = "The server is gone. Is `queens serve` still running?"
        expect(page.get_by_role("alert")).to_have_text(gone)
        load(page, "mine.txt", "1 3 0 2")
        expect(page.get_by_role("alert")).to_have_text(f"mine.txt: {gone}")
        start(page)
        expect(page.get_by_role("alert")).to_have_text(gone)
