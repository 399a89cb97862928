"""Counts: the estimators against each other, the exact values and the classroom estimator."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .shared import BLUE, GREY, ORANGE, RED, RESULTS, panels, run, save_figure, save_table

COLUMNS = ["n", "method", "ln_count", "std_error", "log10_count", "reliable", "replicas", "seed"]
STYLES = {"smc": (BLUE, "o"), "tempering": (ORANGE, "s")}

# OEIS A000170, from N = 4.
EXACT = dict(
    enumerate(
        [
            *(2, 10, 4, 40, 92, 352, 724, 2680, 14200, 73712, 365596, 2279184, 14772512),
            *(95815104, 666090624, 4968057848, 39029188884, 314666222712, 2691008701644),
            *(24233937684440, 227514171973736, 2207893435808352, 22317699616364044),
            234907967154122528,
        ],
        start=4,
    )
)


def asymptote(n: int) -> float:
    """ln N! less (α − 1)·N, where α is the n-queens constant, OEIS A359441."""
    return math.lgamma(n + 1) - 0.944001 * n


def draw_gaps(axes: Axes, table: pd.DataFrame, baseline: pd.Series, spacing: float) -> None:
    for side, (method, (colour, marker)) in enumerate(STYLES.items()):
        rows = table[table["method"] == method]
        if not rows.empty:
            gaps = rows["ln_count"] - baseline[rows.index]
            sizes = rows["n"] + (side - 0.5) * spacing
            axes.errorbar(sizes, gaps, rows["std_error"], fmt=marker, c=colour, ms=4, label=method)
    axes.set_xlabel("N")


def read_counts(*experiments: str) -> pd.DataFrame:
    tables = [pd.read_parquet(run(name) / "counts", columns=COLUMNS) for name in experiments]
    return pd.concat(tables, ignore_index=True)


def publish_estimates() -> None:
    small, table = read_counts("counts-small"), read_counts("counts-smc", "counts-tempering")
    small["ln_exact"] = [math.log(EXACT[n]) for n in small["n"]]
    save_table("counts-small", small)
    save_table("counts", table)

    figure, (left, right) = panels(2)
    left.axhline(0, color=GREY, linewidth=0.8)
    draw_gaps(left, small, small["ln_exact"], 0.3)
    left.set(title="Against the exact counts", ylabel="ln estimate − ln count, ± 1 standard error")
    draw_gaps(right, table, table["n"].map(asymptote), 16)
    right.set(title="Against each other", ylabel="ln estimate − (ln N! − 0.944001 N)")
    right.margins(y=0.15)
    right.legend(loc="upper center", ncols=2)
    save_figure("counts", figure)


def publish_large() -> None:
    large = read_counts("counts-2000", "counts-large", "counts-huge")
    save_table("counts-large", large)
    smaller = pd.read_parquet(RESULTS / "counts.parquet").query("method == 'smc'")
    table = pd.concat([smaller, large], ignore_index=True)
    fits = pd.DataFrame([fit_constant(table, with_logarithm) for with_logarithm in (False, True)])
    save_table("constant", fits)

    figure, (axes,) = panels(1)
    draw_gaps(axes, table, table["n"].map(asymptote), 0)
    axes.axhline(fits["offset"][0], color=GREY, linewidth=0.8, label="fitted offset")
    axes.legend(loc="upper left")
    axes.set(xscale="log", title="The counts against the proved constant, ± 1 standard error")
    axes.set_ylabel("ln estimate − (ln N! − 0.944001 N)")
    save_figure("counts-large", figure)


def fit_constant(table: pd.DataFrame, with_logarithm: bool) -> dict[str, float]:
    """Weighted least squares of ln count − ln N! on N, 1 and 1/N, and perhaps ln N."""
    n, errors = table["n"].to_numpy(float), table["std_error"].to_numpy()
    terms = [-n, np.ones_like(n), 1 / n, *([np.log(n)] if with_logarithm else [])]
    design = np.column_stack(terms) / errors[:, None]
    values = (table["ln_count"] - table["n"].map(lambda n: math.lgamma(n + 1))).to_numpy() / errors
    inverse = np.linalg.pinv(design)
    best = inverse @ values
    return {
        "with_logarithm": with_logarithm,
        "alpha": 1 + best[0],
        "std_error": float(np.linalg.norm(inverse[0])),
        "offset": best[1],
        "chi_square": float(np.sum((design @ best - values) ** 2)),
        "degrees_of_freedom": len(n) - len(terms),
    }


def publish_classroom() -> None:
    trials = pd.read_parquet(run("classroom") / "replicas").groupby("n")["ln_count"]
    table = trials.agg(trials="size", mean_ln_count="mean", spread="std").reset_index()
    counts = pd.read_parquet(RESULTS / "counts.parquet").query("method == 'smc'")
    table["smc_ln_count"] = table["n"].map(counts.set_index("n")["ln_count"])
    save_table("classroom", table)

    figure, (axes,) = panels(1)
    axes.axhline(0, color=BLUE, label="the count, by smc")
    excess = table["mean_ln_count"] - table["smc_ln_count"]
    label = "classroom estimator: mean ± spread of 64 trials"
    axes.errorbar(table["n"], excess, table["spread"], fmt="o-", c=RED, ms=4, label=label)
    axes.set(xlabel="N", ylabel="ln estimate − ln count", title="The bias dwarfs the spread")
    axes.legend()
    save_figure("classroom", figure)
