"""The cube: annealing, its options compared, and the lowest energies."""

import json
import math
import subprocess
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from .shared import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    QUEENS,
    RED,
    RESULTS,
    panels,
    run,
    save_figure,
    save_table,
)

SETTINGS = ["n", "schedule", "accept", "space", "start"]
RESULT = ["chain", "status", "steps", "energy", "best_energy"]


def read_chains(folder: Path) -> pd.DataFrame:
    return pd.read_parquet(folder / "chains").sort_values("job", ignore_index=True)


def draw_groups(axes: Axes, chains: pd.DataFrame, rows: str, colours: str) -> None:
    """Each chain's lowest energy, placed by one setting and coloured by another."""
    places = {name: place for place, name in enumerate(chains[rows].unique())}
    groups = chains.groupby(colours, sort=False)
    styles = zip([BLUE, ORANGE, GREEN, RED], "os^D", strict=False)
    for at, ((name, group), (colour, marker)) in enumerate(zip(groups, styles, strict=False)):
        heights = group[rows].map(places) + 0.18 * (at - (len(groups) - 1) / 2)
        # Fanning the chains out shows how many share one energy.
        heights += 0.14 * (group["chain"] / group["chain"].max() - 0.5)
        energies = group["best_energy"]
        axes.scatter(energies, heights, s=14, c=colour, marker=marker, alpha=0.5, lw=0, label=name)
    axes.set_yticks(list(places.values()), [str(name) for name in places])
    axes.set(xlabel="lowest energy of each chain", xlim=(-5, None), ylim=(len(places) - 0.4, -1.1))
    axes.legend(loc="upper center", ncols=4, columnspacing=0.6, handletextpad=0, markerscale=1.6)


def publish_annealing() -> None:
    folder = run("cube-annealing")
    traces = pd.read_parquet(folder / "traces").merge(read_chains(folder)[["job", "schedule"]])
    curves = traces.groupby(["schedule", "step"], as_index=False).agg(
        mean=("energy", "mean"), lowest=("energy", "min"), highest=("energy", "max")
    )
    save_table("cube-annealing", curves)
    reheating = read_chains(run("cube-reheating"))
    save_table("cube-reheating", reheating[SETTINGS + RESULT])

    figure, (left, right) = panels(2)
    styles = [("constant T = 100", ORANGE), ("T = 100 · 0.9999^t", BLUE)]
    for (_, curve), (label, colour) in zip(curves.groupby("schedule"), styles, strict=True):
        steps = curve["step"] / 1000
        left.fill_between(steps, curve["lowest"], curve["highest"], color=colour, alpha=0.25, lw=0)
        left.plot(steps, curve["mean"], color=colour, label=label)
    left.set(title="N = 12: mean and range of 40 runs", ylim=(0, None))
    left.set(xlabel="thousands of steps", ylabel="energy")
    left.legend(loc="center right")
    reheating["size"] = "N = " + reheating["n"].astype(str)
    reheating["kind"] = reheating["schedule"].str.split(":").str[0]
    draw_groups(right, reheating, "size", "kind")
    right.set_title("With and without reheating")
    save_figure("cube-annealing", figure)


def publish_options() -> None:
    spaces, rules = read_chains(run("cube-spaces")), read_chains(run("cube-rules"))
    save_table("cube-options", pd.concat([spaces, rules])[SETTINGS + RESULT])
    figure, (left, right) = panels(2, height=4.4)
    draw_groups(left, spaces, "start", "space")
    left.set_title("N = 12: starts and spaces")
    rules["kind"] = rules["schedule"].str.split(":").str[0]
    draw_groups(right, rules, "kind", "accept")
    right.set_title("N = 12: schedules and acceptance rules")
    save_figure("cube-options", figure)


def checked_energy(board: Path) -> int:
    command = [QUEENS, "check", str(board), "--cube", "--json"]
    return int(
        json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["energy"]
    )


def publish_lowest() -> None:
    folder = run("cube-lowest")
    best = read_chains(folder).sort_values(["n", "best_energy", "job"]).drop_duplicates("n")
    best = best.merge(pd.read_parquet(folder / "boards"), on="job")
    (RESULTS / "cubes").mkdir(parents=True, exist_ok=True)
    for row in best.to_dict("records"):
        board = RESULTS / "cubes" / f"{row['n']:02}.csv"
        pd.DataFrame({axis: row[axis] for axis in "xyz"}).to_csv(board, header=False, index=False)
        if checked_energy(board) != row["best_energy"]:
            raise SystemExit(f"{board} does not have the energy of its row")
    table = best[["n", "best_energy", "method", "start", "chain", "seed", "steps"]]
    save_table("cube-lowest", table)

    figure, (axes,) = panels(1)
    coprime = table["n"].map(lambda n: math.gcd(n, 210) == 1)
    every_size = table.set_index("n")["best_energy"].reindex(range(table["n"].max() + 1))
    axes.plot(every_size, color=GREY, linewidth=0.6, zorder=0)
    for rows, colour, marker, label in [
        (table[~coprime], BLUE, "o", "lowest found"),
        (table[coprime], RED, "D", "N coprime to 210: a lattice solution"),
    ]:
        axes.scatter(rows["n"], rows["best_energy"], c=colour, marker=marker, label=label)
    axes.set(xlabel="N", ylabel="attacking pairs", title="The lowest energy found in the cube")
    axes.legend()
    save_figure("cube-lowest", figure)
