"""Running an experiment, and saving a table or figure."""

import os
import subprocess
from pathlib import Path

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

QUEENS = os.environ.get("QUEENS", "target/release/queens")
RESULTS = Path("results")
BUDGET_ENDED = 3

# Okabe and Ito's colours, which stay apart for the colour-blind.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#666666"

matplotlib.rcParams["axes.spines.top"] = False
matplotlib.rcParams["axes.spines.right"] = False
matplotlib.rcParams["axes.titlelocation"] = "left"
matplotlib.rcParams["legend.frameon"] = False


def run(experiment: str, *flags: str, may_run_out: bool = False) -> Path:
    """Finishes an experiment, and returns its run folder."""
    folder = folder_of(experiment)
    command = [QUEENS, "run", f"experiments/{experiment}.toml", "--out", str(folder), *flags]
    code = subprocess.run(command, check=False).returncode
    if code != 0 and not (may_run_out and code == BUDGET_ENDED):
        raise SystemExit(code)
    return folder


def folder_of(experiment: str) -> Path:
    return Path("runs/results") / experiment


def save_table(name: str, table: pd.DataFrame) -> None:
    RESULTS.mkdir(exist_ok=True)
    table.to_parquet(RESULTS / f"{name}.parquet", compression="zstd", index=False)


def panels(count: int, height: float = 3.8) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, height), layout="constrained")
    return figure, [figure.add_subplot(1, count, at + 1) for at in range(count)]


def save_figure(name: str, figure: Figure) -> None:
    figure.savefig(RESULTS / f"{name}.png", dpi=110)
