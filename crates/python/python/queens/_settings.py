"""Turns keywords into the text that flags would be, or into arrays. Rust checks the values."""

import inspect
import numbers
import os
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])

# More values than this for one setting are surely a slip, and would take long even to refuse.
MAX_VALUES = 100_000

# The key and the help of each keyword, by command. Results are objects, so `json` has no place.
KEYWORDS = {
    command: {
        keyword: (key, text) for keyword, key, text in _native.flags(command) if key != "json"
    }
    for command in ("count", "sweep", "solve", "sample", "check")
}
KEYWORDS["run"] = KEYWORDS["count"] | KEYWORDS["sweep"] | {"sizes": ("sizes", "")}
KEYWORDS["solve"]["proof"] = ("proof", "If line costs prove it impossible, write them to this file")
KEYWORDS["check"] |= {name: (name, "") for name in ("size", "base", "board", "cube", "header")}

# The settings that take cells as well as files, with the key of one cell.
CELL_KEYS = {"pin": "pin", "pins": "pin", "block": "block", "blocked": "block"}

# `Run.settings` has these in place of the keywords that gave the cells.
STORED = {"blocked_cells": "blocked", "from_cells": "from_", "cell_prices": "prices"}

# What other libraries call a setting. The first is suggested that the function takes.
SYNONYMS = {
    "beta betas t temp temperature cooling": ["schedule", "beta_max"],
    "n_jobs jobs workers n_workers num_workers max_workers processes cores cpus": ["threads"],
    "random_state rng": ["seed"],
    "steps n_steps iterations n_iter max_iter maxiter budget": ["max_steps"],
    "runs n_runs repeats trials n_samples": ["chains", "replicas", "count"],
    "tol tolerance rtol precision": ["error"],
    "timeout max_time": ["time_limit"],
    "verbose progress": ["quiet"],
    "output path folder directory": ["out"],
    "init initial x0": ["from_"],
    "mask forbidden": ["blocked"],
    "fixed": ["pins"],
    "toroidal periodic modular": ["wrap"],
    "costs weights penalties": ["prices"],
    "k n_queens num_queens": ["queens"],
    "algorithm solver": ["method"],
    "n size sizes": ["sizes", "n", "size"],
}
FIRST_ARGUMENTS = {"count": "sizes", "sweep": "sizes", "solve": "n", "sample": "n"}


@dataclass
class Settings:
    """The keywords of one call, as Rust takes them."""

    values: list[tuple[str, str]] = field(default_factory=list)
    arrays: list[tuple[str, _native.Arrays]] = field(default_factory=list)
    renamed: list[tuple[str, str]] = field(default_factory=list)
    # These say how arrays are read.
    cube: bool = False
    is_free: bool = False

    @classmethod
    def of(cls, command: str, keywords: Mapping[str, object], cube: bool = False) -> "Settings":
        is_free = any(keywords.get(keyword) is not None for keyword in ("queens", "space"))
        settings = cls(cube=cube or bool(keywords.get("cube")), is_free=is_free)
        for keyword, value in keywords.items():
            known = "from_" if keyword == "from" else keyword
            if known in KEYWORDS[command]:
                key = KEYWORDS[command][known][0]
            elif STORED.get(known) in KEYWORDS[command]:
                key = known.replace("_", "-")
            else:
                raise TypeError(_unknown(command, keyword))
            if key == "from" and not isinstance(value, str | os.PathLike | None):
                settings.start_from(keyword, value)
            elif value is not None:
                settings.add(key, keyword, value)
        return settings

    def sized(self, keyword: str, sizes: object) -> "Settings":
        """Adds the first argument, which an instance file makes optional."""
        if sizes is not None:
            self.add("sizes", keyword, sizes)
        self.renamed.append(("sizes", keyword))
        return self

    def add(self, key: str, keyword: str, value: object) -> None:
        if key in CELL_KEYS:
            self._add_cells(key, keyword, value)
        elif key == "instance" and not isinstance(value, str | os.PathLike | list | tuple):
            raise TypeError(
                f"instance takes a path, not {value!r:.60}; cells go in pins or blocked"
            )
        elif key == "prices" and not isinstance(value, str | os.PathLike):
            from ._prices import read_prices

            self.arrays.append((key, read_prices(value)))
        elif key == "schedule" and not isinstance(value, str):
            from ._schedules import schedules

            self.values += [(key, text) for text in _texts(schedules(value), keyword)]
        else:
            self.values += [(key, text) for text in _texts(value, keyword)]

    def _add_cells(self, key: str, keyword: str, value: object) -> None:
        """Text is what the flag takes. A list may have such text among its cells."""
        is_list = isinstance(value, list | tuple | set | frozenset | Iterator) or _is_texts(value)
        items = list(value) if is_list else [value]  # type: ignore[call-overload]
        texts = [item for item in items if isinstance(item, str | os.PathLike)]
        self.values += [(key, os.fsdecode(text)) for text in texts]
        if texts or isinstance(value, Iterator):
            value = [item for item in items if not isinstance(item, str | os.PathLike)]
        if len(texts) < len(items):
            from ._arrays import Door

            cells = Door(keyword, of_cells=True, cube=self.cube).read(value)
            self.arrays += [(CELL_KEYS[key], arrays) for arrays in cells]
            self.renamed.append((CELL_KEYS[key], keyword))

    def start_from(self, keyword: str, board: object) -> None:
        from ._arrays import Door

        boards = Door(keyword, cube=self.cube, is_free=self.is_free).read(board)
        if not boards:
            raise ValueError(f"{keyword}: there are no queens")
        self.arrays += [("from", arrays) for arrays in boards]


def with_keywords(function: Function) -> Function:
    """Lists the settings of the command in the function's help, and offers them to completion."""
    # One without help is known only so that it can be refused with a reason.
    keywords = {keyword: it for keyword, it in KEYWORDS[function.__name__].items() if it[1]}
    wrap = textwrap.TextWrapper(88, initial_indent="    ", subsequent_indent="        ").fill
    lines = [wrap(f"{keyword}: {text}") for keyword, (_, text) in keywords.items()]
    function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Settings:", *lines])
    signature = inspect.signature(function)
    first = next(iter(signature.parameters.values()))
    named = [inspect.Parameter(keyword, first.KEYWORD_ONLY, default=None) for keyword in keywords]
    function.__signature__ = signature.replace(parameters=[first, *named])  # type: ignore[attr-defined]
    return function


def joined(value: object, keyword: str) -> str:
    """A value, or several, as one list with commas."""
    return ",".join(_texts(value, keyword))


def _is_texts(value: Any) -> bool:
    """Whether it is an array or a series of paths, or of cells that are spelt out."""
    is_flat = getattr(value, "ndim", 0) == 1
    return is_flat and all(isinstance(item, str | os.PathLike) for item in value)


def _listed(value: object) -> object:
    """NumPy's arrays and scalars as Python's own, and anything else with items as a list."""
    if hasattr(value, "tolist"):
        return value.tolist()
    has_items = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if has_items else value  # type: ignore[call-overload]


def _texts(value: object, keyword: str) -> list[str]:
    if isinstance(value, range) and value[MAX_VALUES:]:
        raise ValueError(f"{keyword}: {value} has more than {MAX_VALUES:,} values")
    listed = _listed(value)
    if listed == []:
        raise ValueError(f"{keyword} is empty")
    return [_text(item, keyword) for item in (listed if isinstance(listed, list) else [listed])]


def _text(value: object, keyword: str) -> str:
    match _listed(value):
        case bool(switch):
            return "true" if switch else "false"
        case str() | numbers.Real() as scalar:
            return str(scalar)
        case os.PathLike() as path:
            return os.fsdecode(path)
        case timedelta() as time:
            return str(time.total_seconds())
    raise TypeError(f"{keyword} takes numbers, text, paths or a list of them, not {value!r:.60}")


def _unknown(command: str, keyword: str) -> str:
    import difflib

    message = f"{command}() got an unexpected keyword argument {keyword!r}"
    known = [*KEYWORDS[command], FIRST_ARGUMENTS.get(command, "")]
    owners = [other for other in FIRST_ARGUMENTS if keyword in KEYWORDS[other]]
    if owners:
        return f"{message}; it is a setting of {' and '.join(owners)}"
    meant = [
        it for names, its in SYNONYMS.items() if keyword.lower() in names.split() for it in its
    ]
    nearest = [it for it in meant if it in known] or difflib.get_close_matches(keyword, known, n=1)
    if nearest:
        return f"{message}. Did you mean {nearest[0]!r}?"
    return f"{message}; help(queens.{command}) lists its settings"
