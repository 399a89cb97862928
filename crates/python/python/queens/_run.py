"""The results of a count or a sweep."""

from __future__ import annotations

import html
import os
import shutil
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._report import Report
from ._settings import joined
from ._storage import InMemory, OnDisk
from ._watcher import warn

if TYPE_CHECKING:
    import pandas as pd

# A notebook shows these columns even where all the rows agree in them.
ALWAYS_SHOWN = {
    "counts": [
        "n",
        "method",
        "exact",
        "distinct",
        "log10_count",
        "ln_count",
        "std_error",
        "reliable",
    ],
    "summary": [
        "n",
        "chains",
        "solved",
        "steps_per_solution",
        "steps_per_solution_error",
        "reliable",
    ],
}
# Of the other columns of `summary`, it shows the settings that differ, and these.
WITHOUT_SOLUTIONS = ["best_energy", "mean_best_energy", "mean_best_energy_error"]
DOUBTS = ["reason", "rungs_warning", "proof"]
# The rules that go without saying.
USUAL_RULES = {"piece": "queen", "wrap": False, "prices": False, "attack_cost": 1}


class Run:
    """A count or a sweep, or several. Each table is an attribute, and a pandas DataFrame.

    A count has `counts`, and `replicas` or `pieces`. A sweep has `summary`, `chains`, `traces` and
    `boards`. Methods with temperatures add `rungs`, `ladders`, `diagnostics` and `trips`.

    A search stops at its solution, so its `traces` are no equilibrium sample. For averages, sweep
    with `measure=True`, which adds `histograms`, `binning`, `density_of_states` and `thermo`.
    With `snapshots=K`, the table of that name has whole states.

    >>> run = queens.sweep(8, chains=3)
    >>> run.complete, sorted(run.chains.job)
    (True, [0, 1, 2])
    """

    def __init__(self, stores: dict[str, OnDisk | InMemory], *, names_runs: bool = False) -> None:
        self._stores = stores
        self._names_runs = names_runs
        self._tables: dict[str, _native.Table] = {}
        self._distinct: dict[int, str] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_tables": {}}

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in _native.table_names():
            raise AttributeError(f"'Run' object has no attribute {name!r}", name=name, obj=self)
        import pyarrow  # type: ignore[import-untyped]

        frame: pd.DataFrame = pyarrow.table(self.arrow(name)).to_pandas()
        if name == "counts" and self._distinct:
            frame["distinct"] = frame.n.map(self._distinct).where(frame.exact.notna())
        return frame

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_native.table_names()]

    def arrow(self, name: str) -> _native.Table:
        """A table with `__arrow_c_stream__`, for polars, DuckDB and pyarrow. Nothing is copied.

        >>> import polars
        >>> polars.DataFrame(queens.sweep(8, chains=3).arrow("chains")).height
        3
        """
        if name not in self._tables:
            tables = [(run, store.table(name)) for run, store in self._stores.items()]
            self._tables[name] = _native.Table.of_runs(tables) if self._names_runs else tables[0][1]
        return self._tables[name]

    def thermo(self, beta: object = None, *, T: object = None) -> pd.DataFrame:  # noqa: N803
        """ln Z, the energy, the heat capacity and the entropy of each setting, at any temperature.

        Give `beta` or `T`: a number, an array of them, or text such as `"0.5..6:0.5"`. A row that
        is not `reliable` has its `reason`. It takes a sweep with `measure=True`, or a count by
        tempering.

        >>> run = queens.sweep(8, method="tempering", measure=True, chains=16, max_steps=1e5)
        >>> run.thermo(T=[1, 0.01])[["beta", "reliable"]]
            beta  reliable
        0    1.0      True
        1  100.0     False
        """
        if (beta is None) == (T is None):
            raise ValueError("thermo() needs temperatures: give either beta or T")
        import pyarrow

        keyword, lead, values = ("beta", "", beta) if T is None else ("T", "T=", T)
        tables = []
        for name, store in self._stores.items():
            table, warnings = store.thermo(keyword, lead + joined(values, keyword))
            tables.append((name, table))
            for warning in warnings:
                warn(warning)
        rows = _native.Table.of_runs(tables) if self._names_runs else tables[0][1]
        frame: pd.DataFrame = pyarrow.table(rows).to_pandas()
        return frame

    def _facts(self, name: str) -> list[Any]:
        return [store.facts[name] for store in self._stores.values()]

    def _only(self) -> OnDisk | InMemory:
        if len(self._stores) > 1:
            raise ValueError("these are several runs; open the one that you mean")
        return next(iter(self._stores.values()))

    @property
    def jobs(self) -> int:
        """The jobs in all. For a count with an error as its goal, a forecast until the end."""
        return sum(self._facts("jobs"))

    @property
    def done(self) -> int:
        """The jobs whose rows are in the tables."""
        return sum(self._facts("done"))

    @property
    def complete(self) -> bool:
        """Whether every job is done, and nothing is damaged."""
        return all(self._facts("complete"))

    @property
    def damaged(self) -> list[str]:
        """A message for each file that the tables leave out."""
        return [message for messages in self._facts("damaged") for message in messages]

    @property
    def path(self) -> Path | None:
        """The run folder. Without `out` there is none, and several runs have no one folder."""
        return self._only().path if len(self._stores) == 1 else None

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that decide the results, defaults included, as keywords that repeat it."""
        return dict(self._only().facts["settings"])

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Writes the run to a new folder, which `queens.run` and the command can continue.

        >>> folder = queens.count(8).save("kept")
        >>> queens.open(folder).complete
        True
        """
        target = Path(path).expanduser()
        with self._only().as_folder() as folder:
            shutil.copytree(folder, target, ignore=shutil.ignore_patterns(".queens"))
        return target

    @overload
    def report(self) -> Report: ...
    @overload
    def report(self, path: str | os.PathLike[str]) -> Path: ...
    def report(self, path: str | os.PathLike[str] | None = None) -> Report | Path:
        """Writes the report to `path`, or else returns it for a notebook to show.

        >>> queens.sweep(8, chains=3).report("report.html").name
        'report.html'
        """
        with ExitStack() as stack:
            folders = [stack.enter_context(store.as_folder()) for store in self._stores.values()]
            page, warnings = _native.report(folders)
        for warning in warnings:
            warn(f"{warning}; the report leaves it out")
        if path is None:
            return Report(page)
        target = Path(path).expanduser()
        target.write_text(page, encoding="utf-8")
        return target

    def _headline(self, name: str) -> str:
        store = self._stores[name]
        facts = store.facts
        state = "complete" if facts["complete"] else "not complete"
        place = f", in {name}" if store.path else ""
        return f"{facts['command']}: {facts['done']:,} of {facts['jobs']:,} jobs, {state}{place}"

    def __repr__(self) -> str:
        parts = (
            [self._headline(name), *store.facts["lines"]] for name, store in self._stores.items()
        )
        return "\n\n".join(map("\n".join, parts))

    def _repr_html_(self) -> str:
        lines = [*map(self._headline, self._stores), *self.damaged]
        parts = [f"<p>{'<br>'.join(map(html.escape, lines))}</p>"]
        for name in ALWAYS_SHOWN:
            if len(self.arrow(name)):
                shown = _shown(getattr(self, name), name)
                parts.append(
                    shown.to_html(index=False, na_rep="", max_rows=100, float_format=_number)
                )
        return "".join(parts)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.6g}"


def _shown(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The columns that tell the rows apart, the results, and any reason to doubt them."""
    names = list(table.columns)
    settings = names[: names.index("setting")] if name == "summary" else ["run", "complete"]
    wanted = {
        column for column in settings if column in table and table[column].nunique(dropna=False) > 1
    }
    wanted |= {*ALWAYS_SHOWN[name], *DOUBTS}
    wanted |= {
        it for it, usual in USUAL_RULES.items() if it in table and (table[it] != usual).any()
    }
    if "queens" in table:
        is_usual = (table.queens == table.n ** (1 + (table.get("problem") == "cube"))).all()
        wanted = wanted - {"queens"} if is_usual else wanted | {"queens"}
    if name == "summary" and (table.solved == 0).any():
        wanted |= set(WITHOUT_SOLUTIONS)
    return table[[column for column in names if column in wanted]].dropna(axis="columns", how="all")


def open(folders: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]) -> Run:
    """Opens a run folder, finished or not. A list of them gives each table a column `run`.

    >>> for seed in (1, 2):
    ...     _ = queens.sweep(8, chains=3, seed=seed, out=f"seed-{seed}")
    >>> queens.open(["seed-1", "seed-2"]).summary[["run", "seed"]]
          run  seed
    0  seed-1     1
    1  seed-2     2
    """
    is_one = isinstance(folders, str | os.PathLike)
    paths = [folders] if isinstance(folders, str | os.PathLike) else folders
    stores = {os.fspath(path): OnDisk(Path(path)) for path in paths}
    if not stores:
        raise ValueError("the list of folders is empty")
    if overlap := _native.first_overlap([store.folder for store in stores.values()]):
        first, second = (list(stores)[at] for at in overlap[0])
        warn(
            f"{first} and {second} hold the same jobs, {overlap[1]:,} in all, so those rows are "
            "not independent; give each run a seed of its own"
        )
    run = Run({**stores}, names_runs=not is_one)
    for message in run.damaged:
        warn(f"{message}; the tables leave it out")
    return run
