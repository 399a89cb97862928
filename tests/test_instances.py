"""Blocked cells and instances in every command, and lists, samples and proofs."""

import itertools
import json
import random
import xml.etree.ElementTree as ET
from collections import Counter

import polars as pl
import pytest

from support import assert_same_rows, json_line, json_lines, read

GRID = "......\n...Q..\n..X...\n......\n......\n.....X\n"


def brute_force(n, pins=(), blocked=()):
    def is_solution(columns):
        cells = set(enumerate(columns))
        is_peaceful = len({r + c for r, c in cells}) == len({r - c for r, c in cells}) == n
        return is_peaceful and cells >= set(pins) and cells.isdisjoint(blocked)

    return list(filter(is_solution, itertools.permutations(range(n))))


def flags(name, cells, first=0):
    return [f"--{name}={row + first},{col + first}" for row, col in cells]


def boards(done):
    return [tuple(map(int, line.split())) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("seed", range(8))
def test_every_command_agrees_with_brute_force(queens, seed):
    cells = random.Random(seed).sample(list(itertools.product(range(7), repeat=2)), 2 + 2 * seed)
    pins, blocked, base = cells[: seed // 2 % 2], cells[1:], seed % 2
    instance = [7, "--base", base, *flags("pin", pins, base), *flags("block", blocked, base)]
    solutions = brute_force(7, pins, blocked)
    code = 0 if solutions else 1

    assert sorted(boards(queens("solve", *instance, "--all", code=code))) == solutions
    assert json_line(queens("count", *instance, "--json"))["exact"] == str(len(solutions))
    drawn = boards(queens("sample", *instance, "--count", 600, code=code))
    assert sorted(set(drawn)) == solutions
    line = json_line(queens("solve", *instance, "--json", code=code))
    assert (line["proof"] is None) == bool(solutions)
    assert not solutions or tuple(col for _, col in sorted(line["queens"])) in solutions


def test_an_instance_is_the_same_from_flags_files_and_its_folder(queens, tmp_path):
    (tmp_path / "study").mkdir()
    texts = {
        "grid.txt": GRID,
        "cells.csv": "row,col\n2,2\n5,5\n",
        "a.toml": "[sweep]\ninstance = 'grid.txt'\n",
        "b.toml": "[sweep]\nsizes = 6\npin = [[1, 3]]\nblock = [[5, 5], [2, 2]]\n",
        "c.toml": "[sweep]\nsizes = 6\npin = '1,3'\nblocked = 'cells.csv'\nbase = 0\n",
    }
    for name, text in texts.items():
        (tmp_path / "study" / name).write_text(text)
    queens("sweep", 6, "--instance", "study/grid.txt", "--chains", 4, "--out", "flags")
    for name in "abc":
        queens("run", f"study/{name}.toml", "--chains", 2, "--out", name)
    for name in texts:
        (tmp_path / "study" / name).unlink()
    for name in "abc":
        assert "1 pin, 2 blocked cells" in queens("run", name, "--chains", 4).stdout
        assert_same_rows(tmp_path / name, tmp_path / "flags")
    solved = read(tmp_path / "a", "chains")["status"] == "solved"
    found = {tuple(columns) for columns in read(tmp_path / "a", "boards").filter(solved)["col"]}
    assert found == set(brute_force(6, [(1, 3)], [(2, 2), (5, 5)]))
    other = queens("sweep", 6, "--pin=1,3", "--block=2,2", "--out", "a", code=2)
    assert "blocked-cells" in other.stderr


@pytest.mark.parametrize(
    "command", ["count", "sweep --dry-run", "solve", "solve --all", "sample", "check -"]
)
def test_every_command_says_what_it_read(queens, tmp_path, command):
    (tmp_path / "grid").write_text(GRID)
    done = queens(*command.split(), "--instance", "grid", input="1 3 5 0 2 4")
    assert done.stderr.startswith("note: grid is read as a grid: N = 6, 1 pin, 2 blocked cells\n")
    assert "warning" not in done.stderr


@pytest.mark.parametrize(
    ("flag", "text", "why", "otherwise"),
    [
        ("pins", "0 0\n0 1\n0 2\n1 0\n1 1\n", "5 pins cannot stand on", "give it as --blocked"),
        ("pins", "q(1,1). q(4,4).", "1,1 and 4,4 attack", "under the name `blocked`"),
        ("blocked", "1 1 0 1\n1 0 1 1\n0 1 1 1\n0 0 0 1\n", "all of column 3", "the free cells"),
    ],
)
def test_a_file_that_plainly_has_no_solution_is_warned_of(queens, flag, text, why, otherwise):
    done = queens("count", 4, f"--{flag}", "-", "--json", input=text)
    [warning] = [line for line in done.stderr.splitlines() if line.startswith("warning")]
    assert why in warning
    assert otherwise in warning
    assert json_line(done)["exact"] == "0"


def test_the_advice_for_cells_without_a_name_or_a_size_works(queens):
    cells = "8 2\n0 2\n4 3\n"
    refusal = queens("count", "--instance", "-", input=cells, code=2).stderr
    assert "as --pins or as --blocked, with 8 as the size" in refusal
    for flag, count in [("--pins", "3"), ("--blocked", "71")]:
        assert json_line(queens("count", 8, flag, "-", "--json", input=cells))["exact"] == count
    assert "pass N as the size" in queens("count", "--instance", "-", input="0,2", code=2).stderr
    assert "taken for pins" in queens("count", 8, "--instance", "-", input="0,2").stderr


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("solve 8 --pin 2,3 --block 2,3 --base 1", "the pin 2,3 is on a blocked cell"),
        ("count --instance grid --pin 2,2", "the pin 2,2 is on a blocked cell"),
        ("count 6,9 --block 7,0", "--block: 7,0 is outside a board of N = 6"),
        ("sample 7 --instance grid", "grid"),
        ("sweep 6,7 --instance grid", "one size"),
        ("solve 6 --blocked empty", "empty"),
        ("solve 6 --cube --block 0,0", "is not X,Y,Z"),
        ("solve --cube --instance grid", "drop --cube"),
        ("solve 6 --cube --all", "not of a cube"),
        ("solve 6 --distinct", "it needs --all"),
        ("solve 6 --all --chains 2", "--chains does not apply"),
        ("solve 6 --all --proof p", "--proof does not apply"),
        ("solve 6 --all -o all.svg", "one board"),
        ("sample 6 --count 0", "--count: must be at least 1"),
        ("sample 6 --json -o all.parquet", "leave out --json"),
        ("sample 100 --method exact -o all.txt", "--method chain"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(queens, tmp_path, command, complaint):
    (tmp_path / "grid").write_text(GRID)
    (tmp_path / "empty").touch()
    done = queens(*command.split(), code=2)
    assert complaint in done.stderr
    assert done.stdout == ""
    assert sorted(file.name for file in tmp_path.iterdir()) == ["empty", "grid"]


@pytest.mark.parametrize("command", ["solve 8 --all", "sample 30 --count 92"])
def test_many_boards_are_the_same_in_every_form_and_on_any_threads(queens, tmp_path, command):
    run = command.split()
    listed = boards(queens(*run, "--threads", 1))
    assert len(set(listed)) == len(listed) == 92
    assert boards(queens(*run, "--threads", 3)) == listed
    lines = json_lines(queens(*run, "--json"))
    assert [line["queens"] for line in lines] == [list(map(list, enumerate(b))) for b in listed]
    queens(*run, "-o", "boards.parquet")
    assert list(map(tuple, pl.read_parquet(tmp_path / "boards.parquet")["col"])) == listed
    queens(*run, "-o", "boards.txt")
    assert [line["solved"] for line in json_lines(queens("check", "boards.txt", "--json"))] == [
        True
    ] * 92


def test_distinct_solutions_are_listed_and_counted(queens):
    assert len(boards(queens("solve", 8, "--all", "--distinct"))) == 12
    drawings = queens(*"solve 4 --all --distinct --format board".split()).stdout
    assert drawings == ".Q..\n...Q\nQ...\n..Q.\n\n"
    exact, estimate = json_lines(queens("count", "8,30", "--distinct", "--json"))
    assert (exact["distinct"], estimate.get("distinct")) == ("12", None)
    assert "12 distinct" in queens("count", 8, "--distinct").stdout
    assert "--distinct has no effect" in queens("count", 30, "--distinct", "--dry-run").stderr


@pytest.mark.parametrize(("method", "words"), [("exact", "exactly"), ("chain", "mixed")])
def test_a_sample_says_how_it_was_drawn(queens, method, words):
    done = queens("sample", 6, "--count", 400, "--method", method, "--json")
    lines = json_lines(done)
    assert {(line["method"], line["exact"]) for line in lines} == {(method, method == "exact")}
    assert words in done.stderr
    # Each of the 4 solutions comes 100 ± 8.7 times.
    times = Counter(str(line["queens"]) for line in lines).values()
    assert list(times) == pytest.approx([100] * 4, abs=35)


def test_a_time_limit_keeps_the_boards_so_far(queens, tmp_path):
    done = queens("solve", 18, "--all", "--time-limit", "0.3s", "-o", "boards", code=3)
    written = (tmp_path / "boards").read_text().count("\n")
    assert f"incomplete: --time-limit ran out after {written:,} solution" in done.stderr


def test_a_proof_is_written_only_where_line_costs_give_one(queens, tmp_path):
    pins = flags("pin", enumerate([*range(1, 40, 2), *range(0, 40, 2)]))
    line = json_line(queens("solve", 100, *pins, "--proof", "proof.json", "--json", code=1))
    assert (line["status"], line["proof"]) == ("impossible", "costs")
    assert len(json.loads((tmp_path / "proof.json").read_text())["pins"]) == 40
    queens("check", "proof.json")

    assert "wrote nothing" in queens("solve", 8, "--proof", "none.json").stderr
    assert not (tmp_path / "none.json").exists()
    clash = queens("solve", 8, *flags("pin", [(0, 0), (1, 1)]), "--json", code=1)
    assert json_line(clash)["proof"] == "pins"


def test_a_picture_marks_the_instance(queens, tmp_path):
    queens(*"solve 4 --pin 0,1 -o board.svg".split())
    picture = (tmp_path / "board.svg").read_text()
    assert ET.fromstring(picture).tag.endswith("svg")
    assert queens(*"solve 4 --pin 0,1 --format svg".split()).stdout == picture
    # The solution is the same, so only the marks differ.
    others = ["--block 0,2", "--pin 0,1 --block 0,0", "--pin 1,3"]
    assert (
        len({picture, *(queens("solve", 4, "--format=svg", *f.split()).stdout for f in others)})
        == 4
    )
