"""Steps to a solution, by schedule."""

import pandas as pd

from .shared import BLUE, GREY, panels, run, save_figure, save_table


def publish() -> None:
    chains = pd.read_parquet(run("steps") / "chains").sort_values("job")
    chains["solved_steps"] = chains["steps"].where(chains["status"] == "solved")
    table = chains.groupby(["n", "schedule"], sort=False, as_index=False).agg(
        chains=("job", "size"),
        solved=("solved_steps", "count"),
        mean_steps=("solved_steps", "mean"),
        std_error=("solved_steps", "sem"),
        mean_best_energy=("best_energy", "mean"),
    )
    save_table("steps", table)

    figure, sides = panels(2, height=4.6)
    for axes, (n, rows) in zip(sides, table.groupby("n"), strict=True):
        places = range(len(rows))
        axes.errorbar(rows["mean_steps"], places, xerr=rows["std_error"], fmt="o", c=BLUE, ms=5)
        for place, solved, total in zip(places, rows["solved"], rows["chains"], strict=True):
            if solved < total:
                note, frame = f"{solved} of {total} solved", axes.get_yaxis_transform()
                axes.text(0.02, place, note, transform=frame, va="center", color=GREY, size=9)
        axes.set_yticks(places, rows["schedule"])
        axes.grid(axis="y", alpha=0.2)
        axes.set(title=f"N = {n}", xscale="log", xlim=(1e3, 1e7), ylim=(len(rows) - 0.5, -0.5))
        axes.set_xlabel("mean steps of the solved chains")
    save_figure("steps", figure)
