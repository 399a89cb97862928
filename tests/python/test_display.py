"""What a notebook shows, and the examples in the docstrings and the manual."""

import doctest
import html
import importlib
import pkgutil
import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest

import queens

MANUAL = Path(__file__).resolve().parents[2] / "docs/python.md"


def test_the_examples_in_the_docstrings_hold():
    names = [f"queens.{module.name}" for module in pkgutil.iter_modules(queens.__path__)]
    modules = [queens, *(importlib.import_module(name) for name in names if "native" not in name)]
    results = [doctest.testmod(module, extraglobs={"queens": queens}) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 20


def test_the_examples_in_the_manual_run():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.S):
        exec(code, names)
    assert names["board"].status == "solved"


def marks(board):
    shapes = ElementTree.fromstring(board._repr_svg_()).iter()
    return Counter(shape.get("class") for shape in shapes if shape.get("class"))


@pytest.mark.parametrize(
    ("n", "cube", "count"), [(8, False, 8), (500, False, 500), (11, True, 121)]
)
def test_a_solution_draws_each_queen(n, cube, count):
    assert marks(queens.solve(n, cube=cube)) == {"queen": count}


def test_pins_and_attacks_stand_out():
    verdict = queens.check([(0, 0), (1, 2), (3, 3)], size=4, pins=[(1, 2)])
    assert marks(verdict) == {"queen": 1, "queen attacked": 2, "attack": 1, "pin": 1}
    impossible = queens.solve(8, pins=[(0, 0), (1, 1)])
    assert marks(impossible) == {"queen attacked": 2, "attack": 1, "pin": 2}


def test_a_run_shows_its_summary_with_its_doubts():
    run = queens.sweep(20, chains=3, schedule=["log", "constant:5"], out="<b>")
    page = run._repr_html_()
    assert all(
        html.escape(text, quote=False) in page
        for text in ["constant:5", run.summary.reason[0], "<b>"]
    )
    assert "<b>" not in page
    assert "<td>92</td>" in queens.count(8)._repr_html_()
    assert "92" in repr(queens.count(8))


def test_the_report_is_shown_in_a_frame_or_written():
    run = queens.sweep(8, chains=3)
    report = run.report()
    (inside,) = re.findall(r'^<iframe srcdoc="([^"]*)"', report._repr_html_())
    assert html.unescape(inside) == report.html
    assert run.report("page.html").stat().st_size == len(report.html.encode())
