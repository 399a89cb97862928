"""Other puzzles, with their prices and cells in Python's own objects."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import queens

PRICES = np.arange(25).reshape(5, 5) % 7
ROWS = [(row, col, price) for (row, col), price in np.ndenumerate(PRICES)]
FRAME = pd.DataFrame(ROWS, columns=["row", "col", "price"])


@pytest.mark.parametrize(
    "prices",
    [
        PRICES.astype(float),
        np.asfortranarray(PRICES),
        PRICES.tolist(),
        pd.DataFrame(PRICES),
        ROWS,
        FRAME[["price", "col", "row"]],
        FRAME.set_index(["row", "col"]).price,
        FRAME.pivot(index="row", columns="col", values="price"),
        pl.from_pandas(FRAME),
        dict(np.ndenumerate(PRICES)),
    ],
    ids=lambda prices: type(prices).__name__,
)
def test_every_kind_of_prices(prices):
    verdict = queens.check([0, 2, 4, 1, 3], prices=prices)
    assert np.array_equal(verdict.prices, PRICES)
    assert verdict.energy == verdict.price == PRICES[range(5), verdict.columns].sum()


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (PRICES / 2, r"at \[0, 1\], 0.5 is not a whole number.*attack_cost"),
        (-PRICES, "negative"),
        (PRICES * 1e30, "too large"),
        (np.ones((4, 4)), r"\(4, 4\).*\(5, 5\)"),
        ([(0, 5, 1)], "outside"),
        (FRAME.rename(columns={"row": "x", "col": "y"}), "name the columns"),
    ],
)
def test_bad_prices_are_refused(prices, message):
    with pytest.raises(ValueError, match=message):
        queens.solve(5, prices=prices)


def test_a_cube_with_prices_pins_and_a_mask():
    prices, mask = np.arange(64).reshape(4, 4, 4) % 5, np.zeros((4, 4, 4), bool)
    mask[1, 2] = True
    rules = {"prices": prices, "pins": [(0, 1, 2)], "blocked": mask, "wrap": True}
    cube = queens.solve(4, cube=True, max_steps=1000, **rules)
    assert (cube.status, cube.price) == ("best", prices[*cube.queens.T].sum())
    assert [0, 1, 2] in cube.queens.tolist()
    assert np.array_equal(cube.blocked, np.argwhere(mask))
    assert queens.check(cube, **rules).attacking_pairs == cube.attacking_pairs
    assert "on a torus, with prices" in repr(cube)
    assert cube.svg().count('class="blocked"') == 4


def test_a_run_repeats_from_its_settings():
    run = queens.sweep(5, prices=PRICES, piece=["queen", "semiqueen"], max_steps=100, chains=2)
    again = queens.sweep(**run.settings)
    assert again.boards.sort_values("job").col.map(list).tolist() == (
        run.boards.sort_values("job").col.map(list).tolist()
    )
    assert again.summary.prices.all()
    counted = queens.count(8, queens=7)
    assert queens.count(**counted.settings).counts.exact.tolist() == ["3192"]


def test_empty_rows_have_minus_one():
    boards = queens.sample(8, queens=5, count=4)
    assert (boards == -1).sum(axis=1).tolist() == [3] * 4
    assert [it.solved for it in queens.check_all(np.asarray(boards), queens=5)] == [True] * 4
    start = queens.solve(8, queens=5, from_=boards[0], method="metropolis", max_steps=0)
    assert start.queens[:, 1].tolist() == boards[0][boards[0] >= 0].tolist()


def test_a_theorem_is_named():
    assert (queens.solve(8, wrap=True).proof, queens.count(8, wrap=True).counts.proof[0]) == (
        "polya",
        "polya",
    )
    with pytest.raises(ValueError, match="Pólya"):
        queens.sample(8, wrap=True)


def test_a_board_that_was_pickled_without_rules_loads():
    verdict = queens.check([0, 1, 3, 2], blocked=[(0, 0)])
    for name in "piece wrap quota attack_cost prices rules attacking_pairs price".split():
        del verdict.__dict__[name]
    loaded = pickle.loads(pickle.dumps(verdict))
    assert (loaded.energy, loaded.attacking_pairs, loaded.price) == (3, 2, 0)
    assert "<svg" in loaded.svg()
