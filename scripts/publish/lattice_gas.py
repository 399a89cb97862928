"""The heat capacity of N queens on any cells of the board, beside that of a paper."""

import io
import subprocess

import pandas as pd

from .shared import BLUE, ORANGE, QUEENS, panels, run, save_figure, save_table

COLOURS = {128: ORANGE, 1024: BLUE}
QUANTITIES = ["mean_energy", "mean_energy_error", "heat_capacity", "heat_capacity_error"]

# Per queen, at 9 of the 280 temperatures of Liu, Liao and Wang (arXiv 2605.10326;
# github.com/LiuZY613/nqueen-lattice-gas, MIT licence).
PUBLISHED = pd.DataFrame(
    [
        (128, 0.15, 0.049856, 0.000083, 1.21441, 0.00757),
        (128, 0.175, 0.083114, 0.000064, 1.43359, 0.00457),
        (128, 0.2, 0.120618, 0.000053, 1.56372, 0.00337),
        (128, 0.235, 0.176666, 0.000037, 1.61771, 0.00235),
        (128, 0.3, 0.279631, 0.000026, 1.51851, 0.00120),
        (128, 0.4, 0.416585, 0.000018, 1.21960, 0.00057),
        (128, 0.5, 0.525587, 0.000014, 0.97337, 0.00032),
        (128, 0.7, 0.686480, 0.000011, 0.66804, 0.00017),
        (128, 1.0, 0.848019, 0.000010, 0.43629, 0.00008),
        (1024, 0.15, 0.053291, 0.000029, 1.19961, 0.00730),
        (1024, 0.175, 0.086242, 0.000023, 1.42721, 0.00482),
        (1024, 0.2, 0.123742, 0.000017, 1.55705, 0.00343),
        (1024, 0.235, 0.179800, 0.000013, 1.62099, 0.00241),
        (1024, 0.3, 0.282951, 0.000009, 1.51914, 0.00120),
        (1024, 0.4, 0.420125, 0.000006, 1.22152, 0.00055),
        (1024, 0.5, 0.529388, 0.000005, 0.97667, 0.00034),
        (1024, 0.7, 0.691000, 0.000004, 0.67190, 0.00016),
        (1024, 1.0, 0.853679, 0.000004, 0.44010, 0.00009),
    ],
    columns=["n", "T", *QUANTITIES],
)


def curve(n: int) -> pd.DataFrame:
    """The averages per queen, from T = 0.15 to 1."""
    folder = run(f"lattice-gas-{n}")
    command = [QUEENS, "thermo", str(folder), "--betas", "T=0.15..1:0.005", "--json"]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    rows = pd.read_json(io.StringIO(lines), lines=True, precise_float=True)
    rows[QUANTITIES] /= n
    return rows[["n", "T", *QUANTITIES, "reliable"]]


def scores(both: pd.DataFrame, name: str) -> "pd.Series[float]":
    """Our value less the paper's, in their combined errors."""
    squares = both[f"{name}_error"] ** 2 + both[f"{name}_error_paper"] ** 2
    return (both[name] - both[f"{name}_paper"]) / squares**0.5


def publish() -> None:
    table = pd.concat(map(curve, COLOURS), ignore_index=True)
    if not table["reliable"].all():
        raise SystemExit("some temperatures of the lattice gas are not reliable")
    save_table("lattice-gas", table)

    figure, (left, right) = panels(2)
    for n, colour in COLOURS.items():
        ours, theirs = (rows[rows["n"] == n] for rows in (table, PUBLISHED))
        heat, reach = ours["heat_capacity"], 1.96 * ours["heat_capacity_error"]
        left.fill_between(ours["T"], heat - reach, heat + reach, color=colour, alpha=0.25, lw=0)
        left.plot(ours["T"], heat, c=colour, lw=1, label=f"N = {n}, with its 95% band")
        marks = (theirs["T"], theirs["heat_capacity"], theirs["heat_capacity_error"])
        left.errorbar(*marks, fmt="o", c=colour, ms=4, mfc="none", label=f"N = {n}, Liu et al.")
        both = ours.merge(theirs, on="T", suffixes=("", "_paper"), validate="1:1")
        for name, mark in [("heat_capacity", "o"), ("mean_energy", "x")]:
            label = f"N = {n}, {name.replace('_', ' ')}"
            right.plot(both["T"], scores(both, name), mark, c=colour, ms=5, label=label)
    left.set(title="The lattice gas", xlabel="T", ylabel="heat capacity per queen")
    right.set(title="Less the paper's values", xlabel="T", ylabel="combined errors", ylim=(-6, 4))
    right.axhspan(-2, 2, color="black", alpha=0.06, lw=0)
    left.legend()
    right.legend(ncols=2, loc="lower center", fontsize=9)
    save_figure("lattice-gas", figure)
