"""The variations: the torus's counts, the most queens in a cube, and two priced cubes."""

import itertools
import json
import math
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .counts import read_counts
from .shared import BLUE, GREY, QUEENS, RESULTS, panels, save_figure, save_table

# OEIS A007705.
TORUS = {23: 128850048, 25: 1957725000, 29: 605917055356, 31: 13404947681712}
CONTESTS: dict[str, Callable[[int, int, int], int]] = {
    "odd": lambda x, y, z: 4 * ((x + y + z) % 2),
    "slope": lambda x, y, z: abs(x + y - 2 * z),
}


def ln_mean_field(n: int) -> float:
    """ln of N!³ / N^(2N − 3)."""
    return 3 * math.lgamma(n + 1) - (2 * n - 3) * math.log(n)


def publish_torus() -> None:
    table = read_counts("torus-small", "torus-middle", "torus-large", "torus-largest")
    table["constant"] = np.exp(table["ln_count"] - table["n"].map(ln_mean_field))
    save_table("torus", table)

    new = table[table["n"] >= 35]
    weights = new["std_error"] ** -2
    mean = np.average(new["constant"], weights=weights)
    error = mean / math.sqrt(weights.sum())
    chi_square = (weights * (new["constant"] / mean - 1) ** 2).sum()
    print(f"constant {mean:.4f} ± {error:.4f}; χ² = {chi_square:.1f} on {len(new) - 1}")

    figure, (axes,) = panels(1)
    axes.fill_between([34, table["n"].max() + 1], mean - error, mean + error, color="#dddddd")
    for is_reliable, rows in table.groupby("reliable"):
        errors, face = rows["constant"] * rows["std_error"], BLUE if is_reliable else "white"
        label = "smc" if is_reliable else "smc, not reliable"
        axes.errorbar(rows["n"], rows["constant"], errors, fmt="o", c=BLUE, mfc=face, label=label)
    exact = [math.exp(math.log(count) - ln_mean_field(n)) for n, count in TORUS.items()]
    axes.scatter(list(TORUS), exact, s=160, c=GREY, marker="_", label="exact")
    axes.set(xlabel="N", ylabel="T(N) · N^(2N − 3) / N!³")
    axes.set_title("Solutions on the torus, and their mean from N = 35 on")
    axes.legend()
    save_figure("torus", figure)


def answer(*arguments: object) -> dict[str, Any]:
    command = [QUEENS, *map(str, arguments), "--cube", "--json"]
    result: dict[str, Any] = json.loads(subprocess.check_output(command))
    return result


def best_cube(n: int, board: Path, steps: float, *puzzle: object) -> dict[str, Any]:
    """Solves a cube into `board`."""
    board.parent.mkdir(parents=True, exist_ok=True)
    return answer("solve", n, *puzzle, "--chains", 2, "--max-steps", int(steps), "-o", board)


def publish_most() -> None:
    rows = []
    for n in range(2, 41):
        board = RESULTS / "most" / f"{n:02}.csv"
        found = best_cube(n, board, 3e9 if n >= 25 else 5e8 if n >= 20 else 1e8, "--queens", "most")
        # This fails if any two attack each other.
        answer("check", board, "--size", n, "--queens", found["queen_count"])
        rows.append({key: found[key] for key in ["n", "queen_count", "status", "start", "steps"]})
    save_table("most", pd.DataFrame(rows))


def publish_contests() -> None:
    (RESULTS / "contests").mkdir(parents=True, exist_ok=True)
    for name, price in CONTESTS.items():
        prices = RESULTS / "contests" / f"{name}-prices.csv"
        cells = [(*cell, price(*cell)) for cell in itertools.product(range(10), repeat=3)]
        pd.DataFrame(cells, columns=["x", "y", "z", "price"]).to_csv(prices, index=False)
        found = best_cube(10, prices.with_name(f"{name}.csv"), 3e9, "--prices", prices)
        print(name, {key: found[key] for key in ["energy", "attacking_pairs", "price"]})
