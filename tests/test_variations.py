"""Other puzzles from the command line, held against a recount that is written out here."""

import itertools
import json
import shutil

import polars as pl
import pytest

from reports import page_data
from support import assert_same_rows, json_line, json_lines, read


def pairs(cells, n, piece="queen", wrap=False):
    """The attacking pairs, once for each line or leap that they share."""
    steps = [
        it for it in itertools.product((-1, 0, 1), repeat=len(cells[0])) if it > (0,) * len(it)
    ]
    steps = [it for it in steps if piece != "semiqueen" or it != (1, -1)]
    leaps = [(a, b) for a in range(-2, 3) for b in range(-2, 3) if abs(a * b) == 2]

    def reaches(a, b, step):
        gaps = (q - p - by for p, q, by in zip(a, b, step, strict=True))
        return not any(gap % n if wrap else gap for gap in gaps)

    def shared(a, b):
        lines = ([[k * by for by in step] for k in range(-n, n)] for step in steps)
        moves = [*lines, leaps if piece == "superqueen" else []]
        return sum(any(reaches(a, b, move) for move in kind) for kind in moves)

    return sum(shared(a, b) for a, b in itertools.combinations(cells, 2))


def price(cell):
    return (3 * cell[0] + 5 * cell[1] + 7 * sum(cell[2:])) % 6


def write_prices(path, n, dimensions=2):
    cells = itertools.product(range(n), repeat=dimensions)
    path.write_text("".join(",".join(map(str, [*cell, price(cell)])) + "\n" for cell in cells))


@pytest.mark.parametrize(
    ("n", "flags", "rules"),
    [
        (7, ["--wrap", "--piece", "semiqueen"], {"wrap": True, "piece": "semiqueen"}),
        (6, ["--piece", "superqueen", "--queens", 9], {"piece": "superqueen"}),
        (5, ["--cube", "--wrap", "--queens", 11, "--pin", "0,1,2"], {"wrap": True}),
    ],
)
def test_solve_and_check_agree_with_a_recount(queens, tmp_path, n, flags, rules):
    write_prices(tmp_path / "p.csv", n, 3 if "--cube" in flags else 2)
    flags = [*flags, "--prices", "p.csv", "--attack-cost", 3]
    done = queens("solve", n, *flags, "--method", "metropolis", "--max-steps", 20, "--json")
    solved = json_line(done)
    attacks, paid = pairs(solved["queens"], n, **rules), sum(map(price, solved["queens"]))
    assert solved["status"] == "best"
    checked = json_line(queens("check", "-", *flags, "--json", input=done.stdout, code=attacks > 0))
    for line in (solved, checked):
        assert (line["attacking_pairs"], line["price"]) == (attacks, paid)
        assert line["energy"] == 3 * attacks + paid


def test_the_most_queens_are_checked_without_their_size(queens):
    puzzle = ["--cube", "--queens", "most"]
    board = queens("solve", 5, *puzzle, "--max-steps", 10_000).stdout
    said = queens("check", "-", *puzzle, input=board).stdout
    assert "N = 5, the most queens, energy 0, with 13 queens" in said
    assert "N = 5 is taken from the largest coordinate" in said


def test_check_names_attacks_by_the_rules_and_no_price_is_a_fault(queens, tmp_path):
    write_prices(tmp_path / "p.csv", 4)

    def check(*flags, code=0):
        return queens("check", "-", *flags, input="1 3 0 2", code=code).stdout

    assert "(0 attacking pairs, price 6): a solution" in check("--prices", "p.csv")
    assert "above the target" in check("--prices", "p.csv", "--target", 5)
    assert "(0,1) and (1,3) are a knight's move apart\n" in check("--piece", "superqueen", code=1)
    assert "(0,1) and (3,2) share a diagonal, round the edge" in check("--wrap", code=1)
    check("--piece", "superqueen", "--prices", "p.csv", "-o", "b.svg", code=1)
    picture = (tmp_path / "b.svg").read_text()
    assert picture.count("queen attacked") == 4
    assert 'class="price"' in picture
    assert "superqueens, with prices" in picture


def test_a_cube_has_pins_and_blocked_cells(queens, tmp_path):
    (tmp_path / "pins.csv").write_text("x,y,z\n0,0,1\n")
    (tmp_path / "blocked.csv").write_text("".join(f"{x},{y},0\n" for x in range(4) for y in (0, 1)))
    instance = ["--cube", "--pins", "pins.csv", "--blocked", "blocked.csv", "--block", "3,3,3"]
    solved = json_line(
        queens("solve", 4, *instance, "--queens", "most", "--max-steps", 1e4, "--json")
    )
    assert [0, 0, 1] in solved["queens"]
    assert not any(z == 0 and y < 2 or x == y == z == 3 for x, y, z in solved["queens"])
    assert pairs(solved["queens"], 4) == 0
    assert solved["queen_count"] == len(solved["queens"]) > 4

    done = queens("check", "-", *instance, "--size", 4, "--json", input="3,3,3\n0,2,1\n", code=1)
    checked = json_line(done)
    assert (checked["on_blocked"], checked["missing_pins"]) == ([[3, 3, 3]], [[0, 0, 1]])


def test_cells_settle_a_doubtful_shape_and_leave_a_plain_one(queens):
    disjoint = "".join(
        " ".join(str((2 * row + k) % 5) for row in range(5)) + "\n" for k in range(5)
    )
    assert "5 in the file" in queens("check", "-", "--block", "0,0", input=disjoint, code=1).stdout
    cube = "0,0,0\n0,1,1\n1,0,1\n1,1,0\n"
    assert "(0,0,1) is a pin" in queens("check", "-", "--pin", "0,0,1", input=cube, code=1).stdout


def test_an_instance_of_a_cube_has_a_grid_for_each_layer(queens, tmp_path):
    empty = "....\n" * 4
    (tmp_path / "cube").write_text("\n".join([empty, ".Q..\n....\nX...\n....\n", empty, empty]))
    done = queens("check", "-", "--cube", "--instance", "cube", "--json", input="2,0,1\n", code=1)
    checked = json_line(done)
    assert (checked["on_blocked"], checked["missing_pins"]) == ([[2, 0, 1]], [[0, 1, 1]])


def test_a_note_on_pins_follows_the_rules(queens, tmp_path):
    (tmp_path / "pins.csv").write_text("0,4\n4,0\n")
    count = ["count", 7, "--pins", "pins.csv", "--dry-run"]
    assert "attack each other" in queens(*count).stderr
    assert "attack each other" not in queens(*count, "--piece", "semiqueen").stderr


def test_a_theorem_is_named_at_once(queens):
    assert "Pólya" in queens("solve", 1000, "--wrap", code=1).stderr
    assert json_line(queens("solve", 1000, "--wrap", "--json", code=1))["proof"] == "polya"
    assert "Euler" in queens("sample", 500, "--wrap", "--piece", "semiqueen", code=1).stderr
    assert "Pólya" in queens("solve", 40, "--wrap", "--all", code=1).stderr
    assert "Pólya" in queens("count", 1000, "--wrap").stdout
    counts = json_lines(queens("count", "7,1000", "--wrap", "--json"))
    assert [(it["exact"], it["proof"]) for it in counts] == [("28", None), ("0", "polya")]
    assert "Pólya" in queens("sweep", 8, "--wrap", "--chains", 1, "--max-steps", 10).stderr


@pytest.mark.parametrize(
    "output", [[], ["--json"], ["--format", "board"], ["-o", "b.parquet"]], ids=str
)
def test_boards_with_empty_rows_are_read_back(queens, output):
    cells = list(itertools.product(range(5), repeat=2))
    expected = sum(pairs(it, 5) == 0 for it in itertools.combinations(cells, 2))
    text = queens("solve", 5, "--queens", 2, "--all", *output).stdout
    source = output[1] if "-o" in output else "-"
    checked = json_lines(queens("check", source, "--queens", 2, "--size", 5, "--json", input=text))
    assert len(checked) == expected
    assert all(line["solved"] for line in checked)


def test_a_run_keeps_its_puzzle_through_shards_and_growth(queens, tmp_path):
    write_prices(tmp_path / "p.csv", 6)
    (tmp_path / "e.toml").write_text(
        'command = "sweep"\nsizes = 6\nprices = "p.csv"\nqueens = [4, 8]\nattack-cost = [1, 5]\n'
        "chains = 2\nmax-steps = 200\n"
    )
    queens("run", tmp_path / "e.toml", "--out", tmp_path / "whole", cwd=tmp_path.parent)
    queens("run", "e.toml", "--out", "run", "--shard", "0/2")
    shutil.move(tmp_path / "p.csv", tmp_path / "moved.csv")
    queens("run", "run")
    assert_same_rows(tmp_path / "run", tmp_path / "whole")

    more = ["sweep", 6, "--chains", 2, "--max-steps", 200, "--piece", "superqueen", "--out", "run"]
    assert "the prices are not the same" in queens(*more, code=2).stderr
    queens(*more, "--prices", "moved.csv")
    settings = json.loads((tmp_path / "run/manifest.json").read_text())["settings"]
    assert (settings["piece"], settings["queens"]) == (["queen", "superqueen"], [4, 8, "usual"])
    rows = read(tmp_path / "run", "chains").join(read(tmp_path / "run", "boards"), on="job")
    rules = read(tmp_path / "run", "summary")["setting", "piece", "queens", "attack_cost"]
    assert len(rules.drop("setting").unique()) == 5
    for row in rows.join(rules, on="setting").iter_rows(named=True):
        cells = list(zip(row["row"], row["col"], strict=True))
        attacks = row["attack_cost"] * pairs(cells, 6, row["piece"])
        assert (len(cells), row["best_energy"]) == (
            row["queens"],
            attacks + sum(map(price, cells)),
        )
        assert row["space"] == (None if row["queens"] == 6 else "free")


def test_a_target_ends_a_chain(queens, tmp_path):
    queens("sweep", 40, "--space", "free", "--target", 9, "--chains", 3, "--out", "run")
    chains = read(tmp_path / "run", "chains")
    assert chains.filter(pl.col("best_energy").is_between(1, 9), status="solved").height == 3


def test_the_report_keeps_puzzles_apart(queens, tmp_path):
    queens("count", "7,8", "--out", "plain")
    queens("count", "7,8", "--wrap", "--out", "torus")
    queens("report", "plain", "torus", "-o", "both.html")
    plain, torus = page_data(tmp_path / "both.html")["topics"]
    assert (plain["is_ordinary"], plain["theorems"]) == (True, [])
    assert (torus["is_ordinary"], torus["rules"]) == (False, ["queens on a torus"])
    assert "N = 8: by Pólya" in torus["theorems"][0]


@pytest.mark.parametrize(
    ("command", "names"),
    [
        ("count 8 --prices p.csv", ["--prices", "count"]),
        ("sample 8 --attack-cost 2", ["--attack-cost", "sample"]),
        ("solve 8 --all --target 2", ["--target", "--all"]),
        ("sweep 8 --queens most", ["--queens most", "sweep"]),
        ("solve 8 --queens most --prices p.csv", ["--queens most", "--prices"]),
        ("solve 8 --cube --piece superqueen", ["--piece", "--cube"]),
        ("solve 8 --cube --queens 9 --space heights", ["--queens", "--space heights"]),
        ("solve 8 --space columns", ["--space columns", "board"]),
        ("solve 8 --space free --method min-conflicts", ["--space free", "min-conflicts"]),
        ("solve 8 --queens 5 --format columns", ["--queens 5", "--format columns"]),
        ("solve 8 --queens 65", ["65 --queens", "64 cells"]),
        ("solve 8 --attack-cost 0.5", ["--attack-cost", "multiply"]),
        ("solve 7 --prices p.csv", ["p.csv: line 8", "outside"]),
        ("solve 8 --cube --pin 1,2", ["--pin", "X,Y,Z"]),
        ("count 8 --piece queen --piece semiqueen", ["--piece", "once"]),
    ],
)
def test_a_refusal_names_both_sides(queens, tmp_path, command, names):
    write_prices(tmp_path / "p.csv", 8)
    message = queens(*command.split(), code=2).stderr
    assert all(name in message for name in names), message
