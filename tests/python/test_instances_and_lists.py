"""Blocked cells, proofs, lists and samples, as the command has them."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import queens

BLOCKED = [(0, 0), (0, 1), (3, 3)]
# Rows 0 to 2 have only two columns between them.
CROWDED = [(row, column) for row in range(3) for column in range(2, 12)]


def lines(done):
    return [list(map(int, line.split())) for line in done.stdout.splitlines()]


def test_every_function_honours_blocked_cells():
    everything = queens.solve(8, all=True)
    allowed = [board.tolist() for board in everything if all(board[r] != c for r, c in BLOCKED)]
    assert 0 < len(allowed) < len(everything) == 92
    Path("blocked.lp").write_text("n(8). block(1,1). block(1,2). block(4,4). row(1..8).")
    for instance in [{"n": 8, "blocked": np.array(BLOCKED)}, {"instance": Path("blocked.lp")}]:
        assert sorted(queens.solve(**instance, all=True).tolist()) == sorted(allowed)
        assert all(board in allowed for board in queens.sample(**instance, count=30).tolist())
        board = queens.solve(**instance)
        assert board.columns.tolist() in allowed
        assert board.blocked.tolist() == list(map(list, BLOCKED))
        sizes = instance.pop("n", None)
        assert queens.count(sizes, **instance).counts.exact[0] == str(len(allowed))
        assert all(
            cols.tolist() in allowed
            for cols in queens.sweep(sizes, chains=3, **instance).boards.col
        )
        verdicts = queens.check_all(everything, **instance)
        assert [verdict.solved for verdict in verdicts] == [
            b in allowed for b in everything.tolist()
        ]


def test_lists_and_samples_are_those_of_the_command(command):
    assert queens.solve(7, all=True, distinct=True).tolist() == lines(
        command("solve", 7, "--all", "--distinct")
    )
    boards = queens.sample(40, count=5, seed=2)
    assert boards.tolist() == lines(command("sample", 40, "--count", 5, "--seed", 2))
    assert boards.drawn_by == pickle.loads(pickle.dumps(boards)).drawn_by == "chain"
    assert "Markov chain" in repr(boards)
    assert type(boards.sum()) is np.int64
    assert type(boards + 1) is np.ndarray


def test_no_solution_is_an_empty_list_and_no_sample():
    assert queens.solve(3, all=True).shape == (0, 3)
    with pytest.raises(ValueError, match="no solution"):
        queens.sample(3)


def test_a_list_that_time_cuts_short_says_so():
    with pytest.warns(queens.QueensWarning, match="^time_limit ended the list"):
        queens.sample(100, count=10**6, time_limit=0.2)


def test_distinct_counts():
    assert queens.count([6, 8], distinct=True).counts.distinct.tolist() == ["1", "12"]
    assert "distinct" not in queens.count(8).counts


def test_a_proof_is_verified_and_a_false_one_is_not(command):
    board = queens.solve(12, blocked=CROWDED, proof="proof.json")
    assert (board.status, board.proof) == ("impossible", "costs")
    assert json.loads(Path("proof.json").read_text()) == board.line_costs
    command("check", "proof.json")
    assert queens.check_proof("proof.json", blocked=CROWDED)
    assert not queens.check_proof(board.line_costs | {"blocked": []})
    assert "lacks" in queens.check_proof(board.line_costs, blocked=CROWDED[1:]).reason


def test_a_pin_on_a_blocked_cell_names_the_cell():
    with pytest.raises(ValueError, match=r"3, ?3"):
        queens.solve(8, pins=[(3, 3)], blocked=BLOCKED)
