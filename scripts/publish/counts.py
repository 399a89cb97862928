"""Counts: the estimators against each other, the exact values and the classroom estimator."""

import math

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
    right.legend()
    save_figure("counts", figure)


def publish_large() -> None:
    save_table("counts-large", read_counts("counts-large"))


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
