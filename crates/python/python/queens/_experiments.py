"""Many jobs: `count`, `sweep`, and `run` from a file or a folder."""

import os
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import SupportsIndex, TypeAlias

from . import _native
from ._run import Run
from ._settings import Settings, with_keywords
from ._storage import InMemory, OnDisk, scratch_folder
from ._watcher import Watcher, leave

Sizes: TypeAlias = SupportsIndex | str | Iterable[SupportsIndex] | None


@with_keywords
def count(sizes: Sizes = None, **settings: object) -> Run:
    """Estimates the number of solutions for each size, with a standard error.

    Without `out`, the results are in memory, and nothing is left on disk.

    >>> queens.count(range(4, 9, 2)).counts[["n", "exact"]]
       n exact
    0  4     2
    1  6     4
    2  8    92
    """
    return _start("count", sizes, settings)


@with_keywords
def sweep(sizes: Sizes = None, **settings: object) -> Run:
    """Runs many independent chains for every combination of the settings, and records them all.

    Without `out`, the results are in memory, and nothing is left on disk.

    >>> run = queens.sweep([8, 16], chains=20, schedule=["constant:4", "log"])
    >>> len(run.summary), len(run.chains)
    (4, 80)
    """
    return _start("sweep", sizes, settings)


def run(path: str | os.PathLike[str], **settings: object) -> Run:
    """Runs an experiment file, or continues the run in a folder. Keywords replace its settings.

    >>> _ = queens.sweep(8, chains=3, out="eight")
    >>> queens.run("eight", chains=5).done
    5
    """
    return _run(_native.Experiment.of_path(path, Settings.of("run", settings)))


def _start(command: str, sizes: Sizes, keywords: dict[str, object]) -> Run:
    settings = Settings.of(command, keywords).sized("sizes", sizes)
    return _run(_native.Experiment.of_command(command, settings))


def _run(experiment: _native.Experiment) -> Run:
    with ExitStack() as stack:
        scratch = None if experiment.has_folder else stack.enter_context(scratch_folder())
        watcher = stack.enter_context(Watcher[Path]())

        def results() -> Run:
            if watcher.kept is None:
                raise ValueError("the run has not begun")
            folder = watcher.kept
            return Run({"": InMemory(folder)} if scratch else {str(folder): OnDisk(folder)})

        try:
            distinct = experiment.run(str(scratch) if scratch else None, watcher)
        except KeyboardInterrupt as interrupt:
            partial = None
            # It may have been stopped before it made its folder.
            with suppress(ValueError, OSError):
                partial = results()
            leave(partial, interrupt)
            raise
        finished = results()
        finished._distinct = distinct
        return finished
