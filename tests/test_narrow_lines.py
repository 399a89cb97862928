"""Instances in which a few rows have few open cells, through every command."""

import json
import random
import resource
import shutil

import pytest

from support import FIXTURE, json_line, read

RING = [(4, 38), (44, 3), (78, 40), (34, 79), (3, 36), (39, 75), (76, 34), (41, 76)]


@pytest.fixture
def instance(tmp_path):
    """Writes an instance whose rows in `kept` have only those columns, and gives its flag."""

    def write(n, kept=None, blocked=()):
        closed = [
            [row, column]
            for row, columns in (kept or {}).items()
            for column in range(n)
            if column not in columns
        ]
        cells = {"n": n, "base": 0, "blocked": [*closed, *blocked]}
        (tmp_path / "instance.json").write_text(json.dumps(cells))
        return ["--instance", "instance.json"]

    return write


def ring(cells):
    return {row: (own, cells[at - len(cells) + 1][1]) for at, (row, own) in enumerate(cells)}


def little_memory():
    resource.setrlimit(resource.RLIMIT_AS, (150_000 * 1024,) * 2)


def test_a_sparse_board_is_counted_exactly(queens, instance):
    cells = [divmod(cell, 30) for cell in random.Random(1).sample(range(900), 650)]
    assert json_line(queens("count", *instance(30, blocked=cells), "--json"))["exact"] == "1733"


@pytest.mark.parametrize("n", [4000, 100_000])
@pytest.mark.parametrize("command", ["solve", "sample", "solve --all"])
def test_a_closed_row_is_impossible_at_any_size(queens, instance, n, command):
    done = queens(*command.split(), *instance(n, {n // 2: ()}), code=1, preexec_fn=little_memory)
    assert "impossible" in done.stderr


@pytest.mark.parametrize("command", ["solve", "solve --method exact"])
def test_too_few_columns_for_some_rows_give_a_proof(queens, instance, command):
    rows = dict.fromkeys((3, 60, 150, 299), (5, 90, 170))
    closed_column = [[row, 7] for row in range(300)]
    for cells in ({"kept": rows}, {"blocked": closed_column}):
        queens(*command.split(), *instance(300, **cells), "--proof", "proof.json", code=1)
        queens("check", "proof.json")


def test_tight_rows_of_a_large_board_are_filled_or_refuted_in_little_memory(queens, instance):
    flags = instance(4000, ring(RING))
    queens("solve", *flags, "-o", "board.txt", preexec_fn=little_memory)
    queens("check", "board.txt", *flags)
    flags = instance(4000, dict.fromkeys(range(3), range(3)))
    queens("solve", *flags, code=1, preexec_fn=little_memory)
    assert json_line(queens("count", *flags, "--json"))["exact"] == "0"


def test_a_ring_is_sampled_and_a_refusal_points_to_that(queens, instance):
    flags = [*instance(80, ring(RING)), "--count", 16]
    assert "use --method smc" in queens("sample", *flags, "--method", "exact", code=2).stderr
    done = queens("sample", *flags, "--method", "smc", "--threads", 2)
    assert "drawn from populations" in done.stderr
    # The other cluster has one solution for 700 of this one.
    assert [line.split()[4] for line in done.stdout.splitlines()] == ["38"] * 16
    assert queens("sample", *flags, "--threads", 1).stdout == done.stdout


@pytest.mark.parametrize("method", ["exact", "smc"])
def test_a_folder_keeps_the_method_that_its_version_chose(queens, tmp_path, method):
    """Version 0.2 chose these, and today's trials choose the other."""
    folder = shutil.copytree(FIXTURE.parent / "format-2/chosen" / method, tmp_path / "old")
    before = json.loads((folder / "manifest.json").read_text())
    assert json_line(queens("status", folder, "--json"))["jobs"] > 0
    file = ["--instance", folder.with_name("instance.json")]
    shutil.copy(FIXTURE.parent / f"format-2/chosen/{method}.json", file[1])
    limit, code = (["--time-limit", 0.3], 3) if method == "exact" else ([], 0)
    queens("run", folder, *limit, code=code)
    queens("count", *file, "--replicas", 12, "--out", folder, *limit, code=code)
    assert json.loads((folder / "manifest.json").read_text())["grid"] == before["grid"]
    assert [label["method"] for label in before["grid"]] == [method]
    queens("count", *file, "--replicas", 12, "--out", "fresh")
    assert read(tmp_path / "fresh", "counts")["method"].to_list() != [method]
