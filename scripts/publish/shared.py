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

# Okabe and Ito's colours, which stay apart for the colour-blind.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#666666"

matplotlib.rcParams["axes.spines.top"] = False
matplotlib.rcParams["axes.spines.right"] = False
matplotlib.rcParams["axes.titlelocation"] = "left"
matplotlib.rcParams["legend.frameon"] = False


def run(experiment: str) -> Path:
    """Finishes an experiment, and returns its run folder."""
    folder = Path("runs/results") / experiment
    command = [QUEENS, "run", f"experiments/{experiment}.toml", "--out", str(folder)]
    if code := subprocess.run(command, check=False).returncode:
        raise SystemExit(code)
    return folder


def save_table(name: str, table: pd.DataFrame) -> None:
    RESULTS.mkdir(exist_ok=True)
    table.to_parquet(RESULTS / f"{name}.parquet", compression="zstd", index=False)


def panels(count: int, height: float = 3.8) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, height), layout="constrained")
    return figure, [figure.add_subplot(1, count, at + 1) for at in range(count)]


def save_figure(name: str, figure: Figure) -> None:
    figure.savefig(RESULTS / f"{name}.png", dpi=110)
