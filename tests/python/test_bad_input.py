"""Every failure is the Python exception for it, and names the keyword."""

import errno
import inspect
import os
import pydoc
import re
from pathlib import Path

import numpy as np
import pytest

import queens
from queens import check, count, solve, sweep

REFUSALS = [
    (lambda: sweep(8, max_steps=-1), "max_steps: must be at least"),
    (lambda: sweep(8, chains=float("nan")), "chains: `nan`"),
    (lambda: sweep(8, chains=[]), "chains is empty"),
    (lambda: sweep(8, seed=[1, 2]), "seed is given 2 times"),
    (lambda: sweep(0), "sizes: must be at least 1"),
    (lambda: sweep(range(10**12)), "sizes: range"),
    (lambda: count(8, ladder_steps=5), 'ladder_steps does not apply .* method="tempering"'),
    (lambda: count(25, method="exact"), "force"),
    (lambda: solve(-1), "n: must be at least 1"),
    (lambda: solve(10**30), "n: "),
    (lambda: solve(8, pins=[(9, 9)]), "pins: 9,9 is outside"),
    (lambda: solve(8, pins=[(1, 2, 3)]), "pins: `1,2,3`"),
    (lambda: solve(8, from_=[9, 9]), "from_: "),
    (lambda: solve(8, from_=solve(6)), "from_: .*N = 6, not N = 8"),
    (lambda: check("1,2\n", size=8), "base=0 or base=1"),
    (lambda: check(np.zeros((4, 4), int)), "no queens"),
    (lambda: check([]), "no queens"),
    (lambda: check([0.5, 1]), "not a whole number"),
    (lambda: check([1, 3, 0, 2], size=-1), "size"),
    (lambda: check([1, 3, 0, 2], base=2), "base"),
    (lambda: check([[1, 3, 0, 2], [2, 0, 3, 1]]), "check_all"),
    (lambda: check("nowhere.csv"), "nowhere.csv"),
    (lambda: queens.open("nowhere"), "nowhere"),
    (lambda: queens.open([]), "empty"),
    (lambda: queens.run("nowhere.toml"), "nowhere.toml"),
    (lambda: count(8).arrow("count"), "choose from .*counts"),
]


@pytest.mark.parametrize(("call", "words"), REFUSALS, ids=[words for _, words in REFUSALS])
def test_a_bad_value_names_its_keyword_and_no_flag(call, words, tmp_path):
    with pytest.raises(ValueError, match=words) as caught:
        call()
    assert not re.search("--[a-z]|‹", str(caught.value))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sweep(8, maxsteps=5), "Did you mean 'max_steps'"),
        (lambda: count(8, eror=None), "Did you mean 'error'"),
        (lambda: sweep(8, beta=3), "Did you mean 'schedule'"),
        (lambda: solve(8, T=3), "Did you mean 'schedule'"),
        (lambda: count(8, n_jobs=2), "Did you mean 'threads'"),
        (lambda: sweep(8, random_state=1), "Did you mean 'seed'"),
        (lambda: sweep(n=8), "Did you mean 'sizes'"),
        (lambda: solve(8, colour=1), r"'colour'; help\(queens.solve\) lists"),
        (lambda: count(8, chains=5), "a setting of sweep and solve"),
        (lambda: sweep(8, schedule={"constant": 7}), "schedule takes"),
        (lambda: solve(8, pins=4), "pins takes"),
        (lambda: count(instance={"n": 8}), "instance takes a path"),
        (lambda: check(None), "must be a board"),
        (lambda: check([object()]), "object"),
    ],
)
def test_a_wrong_keyword_or_type_is_a_type_error(call, words):
    with pytest.raises(TypeError, match=words):
        call()


@pytest.mark.parametrize("function", [count, sweep, solve, queens.sample])
def test_every_flag_is_a_keyword_with_its_help(function, command):
    flags = set(re.findall(r"^ +--([a-z-]+)", command(function.__name__, "--help").stdout, re.M))
    keywords = {
        name.rstrip("_").replace("_", "-") for name in inspect.signature(function).parameters
    }
    assert flags - keywords <= {"json", "dry-run", "format"}
    text = pydoc.plain(pydoc.render_doc(function))
    assert "seed: 0 to" in text
    assert not re.search("--[a-z]|‹", text)


def test_warnings_name_the_keyword_and_the_line_of_the_call():
    with pytest.warns(queens.QueensWarning, match="^schedule has no effect") as caught:
        sweep(8, chains=1, max_steps=100, accept="greedy", schedule="log")
    assert caught[0].filename == __file__
    with pytest.warns(queens.QueensWarning, match="^time_limit ended the run"):
        assert not sweep(1000, chains=10**6, time_limit=0.05).complete


def test_a_loop_warns_once(script):
    done = script("""
        import queens
        for n in range(4, 8):
            queens.count(n, error=0.1).counts.astype(str)
        queens.count(8, error=0.1)
    """)
    assert re.findall(r"script.py:(\d): QueensWarning", done.stderr) == ["4", "5"]


def test_a_folder_of_another_run_is_refused_and_kept():
    before = sweep(8, chains=2, out="run").chains
    with pytest.raises(ValueError, match="seed") as caught:
        sweep(8, chains=2, out="run", seed=1)
    assert not re.search("--[a-z]", str(caught.value))
    assert queens.open("run").chains.equals(before)


def test_a_damaged_part_is_named():
    sweep(8, chains=2, out="run")
    part = next(Path("run/chains").glob("part-*"))
    os.truncate(part, 100)
    with pytest.warns(queens.QueensWarning, match=part.name):
        assert not queens.open("run").complete


@pytest.mark.parametrize("out", [None, "run"])
def test_a_failing_disk_is_an_os_error(script, out):
    done = script(f"""
        import queens, resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
        try:
            queens.sweep(50, chains=50, out={out!r})
        except OSError as error:
            print(error.errno)
    """)
    assert int(done.stdout) == errno.EFBIG


def test_too_little_memory_is_an_os_error_and_no_abort(script):
    done = script("""
        import queens, resource
        resource.setrlimit(resource.RLIMIT_AS, (600 << 20,) * 2)
        try:
            queens.solve(2e9)
        except OSError as error:
            print(error.errno)
        print(queens.sweep(150, cube=True, chains=8, threads=8, max_steps=100).done)
    """)
    assert done.stdout.split() == [str(errno.ENOMEM), "8"]
