"""`solve` and `check`."""

import pytest

from support import json_line, read

METHODS = ["auto", "metropolis", "tempering", "min-conflicts", "exact"]
SOLVE_KEYS = {"n", "status", "energy", "method", "start", "steps", "seed", "queens"}


def check(queens, text, code=0):
    line = json_line(queens("check", "-", "--json", input=text, code=code))
    return line["problem"], line["n"], line["energy"]


@pytest.mark.parametrize("method", METHODS)
def test_every_format_holds_the_same_solution(queens, tmp_path, method):
    solve = ["solve", 20, "--method", method, "--pin", "4,1", "--pin", "0,0"]
    as_json = queens(*solve, "--json")
    line = json_line(as_json)
    assert line.keys() >= SOLVE_KEYS
    assert (line["n"], line["status"], line["energy"], line["method"]) == (20, "solved", 0, method)
    columns = [col for _, col in sorted(line["queens"])]
    assert (columns[4], columns[0]) == (1, 0)
    assert check(queens, as_json.stdout) == ("board", 20, 0)

    texts = {
        "board": "".join("." * col + "Q" + "." * (19 - col) + "\n" for col in columns),
        "columns": "".join(f"{col}\n" for col in columns),
        "csv": "".join(f"{row},{col}\n" for row, col in enumerate(columns)),
    }
    for name, text in texts.items():
        assert queens(*solve, "--format", name).stdout == text
        to_file = queens(*solve, "--format", name, "-o", "out", "--json")
        assert "queens" not in json_line(to_file)
        assert (tmp_path / "out").read_text() == text
        assert check(queens, text) == ("board", 20, 0)


def test_a_board_is_drawn_up_to_64(queens):
    assert len(queens("solve", 64).stdout) == 64 * 65
    assert sorted(map(int, queens("solve", 65).stdout.split())) == list(range(65))


@pytest.mark.parametrize(
    "arguments",
    [
        "1",
        "2 --max-steps 1000",
        "3 --max-steps 1000",
        "11",
        "6 --max-steps 1e4 --start random",
        "5 --method metropolis --space heights --torus --max-steps 1e4",
        "5 --method tempering --space columns --max-steps 1e4",
    ],
)
def test_check_agrees_with_the_cube_that_solve_writes(queens, tmp_path, arguments):
    n = int(arguments.split()[0])
    line = json_line(queens("solve", *arguments.split(), "--cube", "--json"))
    is_solved = n in (1, 11)
    assert line["status"] == ("solved" if is_solved else "best")
    assert (line["energy"] == 0) == is_solved
    text = queens("solve", *arguments.split(), "--cube").stdout
    assert text == "".join(f"{x},{y},{z}\n" for x, y, z in line["queens"])
    assert check(queens, text, code=int(not is_solved)) == ("cube", n, line["energy"])


def test_a_time_limit_ends_a_cube_with_its_best(queens):
    solve = "solve 9 --cube --start random --chains 1 --json".split()
    line = json_line(queens(*solve, "--time-limit", "0.5s"))
    unsearched = json_line(queens(*solve, "--max-steps", 0))
    assert line["status"] == "best"
    assert 0 < line["energy"] < unsearched["energy"] / 2
    # It is the best of all the steps that were taken.
    assert json_line(queens(*solve, "--max-steps", line["steps"])) == line


@pytest.mark.parametrize(
    "arguments",
    [
        "200 --method metropolis",
        "50 --method tempering",
        "200 --method min-conflicts",
        "200",
        "6 --cube --max-steps 2e4",
    ],
)
def test_racing_chains_have_one_winner_on_any_threads(queens, arguments):
    race = ["solve", *arguments.split(), "--chains", 6, "--json", "--threads"]
    assert len({queens(*race, threads).stdout for threads in (1, 2, 7)}) == 1


def test_the_seed_chooses_the_board(queens):
    boards = [queens("solve", 100, "--seed", seed).stdout for seed in (1, 1, 2**63 - 1)]
    assert boards[0] == boards[1] != boards[2]


@pytest.mark.parametrize("arguments", ["2", "3", "4 --pin 0,0", "8 --pin 0,0 --pin 5,5"])
def test_an_impossible_board_prints_nothing_and_exits_1(queens, arguments):
    done = queens("solve", *arguments.split(), "--format", "board", code=1)
    assert done.stdout == ""
    assert done.stderr.startswith("impossible")
    as_json = queens("solve", *arguments.split(), "--json", code=1)
    assert json_line(as_json)["status"] == "impossible"


def test_attacking_pins_are_named_as_they_were_given(queens):
    done = queens(*"solve 8 --pin 1,1 --pin 8,8 --base 1".split(), code=1)
    assert "(1,1) and (8,8) share a diagonal" in done.stderr


@pytest.mark.parametrize("budget", ["--max-steps 10", "--schedule constant:0 --time-limit 0.2s"])
def test_a_spent_budget_is_unknown_and_exits_3(queens, budget):
    done = queens("solve", 500, "--method", "metropolis", *budget.split(), "--json", code=3)
    assert json_line(done)["status"] == "unknown"
    assert check(queens, done.stdout, code=1) == ("board", 500, json_line(done)["energy"])


@pytest.mark.parametrize(
    ("text", "flags"),
    [("row,col\n4,1\n3,3\n", "--base 0"), ("Row;Col\r\n5;2\r\n4;4\r\n", "--base 1")],
)
def test_pins_from_a_file_equal_pins_from_flags(queens, text, flags):
    by_flags = queens("solve", 8, "--pin", "4,1", "--pin", "3,3").stdout
    assert queens("solve", 8, "--pins", "-", *flags.split(), input=text).stdout == by_flags
    assert "--base" in queens("solve", 8, "--pins", "-", input=text, code=2).stderr


@pytest.mark.parametrize("text", ["", "row,col\n"])
def test_a_pins_file_without_pins_is_refused(queens, text):
    assert "holds no queen" in queens("count", 8, "--pins", "-", input=text, code=2).stderr


def test_a_sweep_keeps_its_pins(queens, tmp_path):
    methods = [word for method in METHODS for word in ("--method", method)]
    queens("sweep", 12, "--pin", "5,2", *methods, "--chains", 3, "--out", "run")
    assert read(tmp_path / "run", "boards")["col"].list.get(5).to_list() == [2] * 15


@pytest.mark.parametrize("method", ["auto", "metropolis", "tempering", "min-conflicts"])
def test_from_repairs_a_diagonal_and_keeps_a_solution(queens, method):
    repair = ["solve", 30, "--method", method, "--from", "-"]
    solution = queens(*repair, input="".join(f"{row}\n" for row in range(30))).stdout
    assert check(queens, solution) == ("board", 30, 0)
    assert queens(*repair, "--seed", 1, input=solution).stdout == solution


def test_from_continues_a_cube(queens):
    first = queens(*"solve 6 --cube --max-steps 1e5 --json".split())
    more = "solve 6 --cube --method metropolis --max-steps 100 --from - --json"
    second = queens(*more.split(), input=first.stdout)
    assert json_line(second)["energy"] <= json_line(first)["energy"]


def test_check_counts_all_attacks_and_names_the_first(queens):
    done = queens("check", "-", input="0\n1\n2\n3\n", code=1)
    assert "energy 6" in done.stdout
    assert "(0,0) and (1,1) share a diagonal" in done.stdout


def test_check_names_the_file_and_line_of_damage(queens, tmp_path):
    (tmp_path / "board.csv").write_text("0,1\n1,3\n2,x\n3,2\n")
    assert "board.csv: line 3" in queens("check", "board.csv", code=2).stderr
