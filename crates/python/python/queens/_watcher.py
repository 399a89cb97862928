"""What the user sees while Rust works: a progress bar, warnings, and what Ctrl-C leaves."""

from __future__ import annotations

import html
import shutil
import sys
import time
import warnings
from pathlib import Path
from typing import Any, Generic, TypeVar

Kept = TypeVar("Kept")

# Work that ends sooner than this shows no bar.
BAR_DELAY = 0.3
BAR_WIDTH = 24

_last_interrupted: Any = None
# The warnings that were given, and the list of filters then. `catch_warnings` makes a new list.
_warned: set[tuple[object, ...]] = set()
_warned_under: object = None


class QueensWarning(UserWarning):
    """A setting had no effect, a run stopped early, a file was left out, or runs share jobs."""


def interrupted() -> Any:
    """What the last call that Ctrl-C stopped had finished: a `Run`, a `Board`, an array or None.

    The `KeyboardInterrupt` has the same as its attribute `partial`.
    """
    return _last_interrupted


def leave(partial: object, interrupt: BaseException) -> None:
    """Makes the finished part of an interrupted call reachable."""
    global _last_interrupted
    _last_interrupted = interrupt.partial = partial  # type: ignore[attr-defined]
    if partial is not None:
        interrupt.add_note("queens.interrupted() returns what was finished.")


def warn(message: str) -> None:
    """Warns in the name of the first caller outside this package, once for each line.

    Python's own record of that is wiped whenever pandas catches warnings, as in every loop that
    reads a table. Ours lasts until the filters that concern us change.
    """
    global _warned_under
    package, level, frame = Path(__file__).parent, 1, sys._getframe()
    while frame.f_back and Path(frame.f_code.co_filename).parent == package:
        level, frame = level + 1, frame.f_back
    if _warned_under is not warnings.filters:
        _warned_under = warnings.filters
        _warned.clear()
    filters = (it for it in warnings.filters if it[1] is None and issubclass(QueensWarning, it[2]))
    key = message, frame.f_code.co_filename, frame.f_lineno, *filters
    if key in _warned:
        return
    if not message.startswith("note: "):
        warnings.warn(message, QueensWarning, stacklevel=level)
    elif sys.stderr:
        # What a file was read as is no fault, and must not stop a program that raises warnings.
        print(message, file=sys.stderr)
    _warned.add(key)


class Watcher(Generic[Kept]):
    """Hears from Rust, on the thread that made the call."""

    def __init__(self) -> None:
        self.kept: Kept | None = None
        self._started = time.monotonic()
        # The share that earlier runs had done, which says nothing about our speed.
        self._first_fraction: float | None = None
        self._bar: _NotebookBar | _TerminalBar | None = None

    def __enter__(self) -> Watcher[Kept]:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._bar:
            self._bar.close(error_type is None, time.monotonic() - self._started)

    def keep(self, value: Kept) -> None:
        self.kept = value

    def warn(self, message: str) -> None:
        warn(message)

    def progress(self, done: int, jobs: int, fraction: float, best_energy: int | None) -> None:
        if self._first_fraction is None:
            self._first_fraction = fraction
        elapsed, gained = time.monotonic() - self._started, fraction - self._first_fraction
        if elapsed < BAR_DELAY:
            return
        parts = [f"{done:,} of {jobs:,} jobs"] if jobs else []
        if best_energy is not None:
            parts.append(f"lowest energy {best_energy}")
        parts.append(f"{_duration(elapsed)} so far")
        if gained > 1e-6:
            parts.append(f"about {_duration(elapsed * (1 - fraction) / gained)} of work left")
        self._bar = self._bar or _new_bar()
        if self._bar:
            self._bar.show(min(fraction, 1), ", ".join(parts))


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _new_bar() -> _NotebookBar | _TerminalBar | None:
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _NotebookBar(ipython)
    return _TerminalBar() if sys.stderr and sys.stderr.isatty() else None


class _NotebookBar:
    """Plain HTML that is replaced in place, so it needs no widget extension."""

    def __init__(self, ipython: Any) -> None:
        self._handle = ipython.display.DisplayHandle()
        self._fraction: float | None = None

    def show(self, fraction: float, text: str) -> None:
        bar = f'<progress value="{fraction:.3f}"></progress> {html.escape(text)}'
        send = self._handle.display if self._fraction is None else self._handle.update
        send({"text/html": bar, "text/plain": text}, raw=True)
        self._fraction = fraction

    def close(self, has_ended: bool, seconds: float) -> None:
        verb = "Ended" if has_ended else "Stopped"
        self.show(1 if has_ended else self._fraction or 0, f"{verb} after {_duration(seconds)}")


class _TerminalBar:
    def show(self, fraction: float, text: str) -> None:
        filled = round(fraction * BAR_WIDTH)
        line = f"{'━' * filled}{'─' * (BAR_WIDTH - filled)} {text}"
        self._replace(line[: shutil.get_terminal_size().columns - 1])

    def close(self, has_ended: bool, seconds: float) -> None:
        self._replace("")

    def _replace(self, line: str) -> None:
        print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
