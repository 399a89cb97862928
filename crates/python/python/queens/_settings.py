"""Turns keywords into the text that flags would be. Rust checks the values."""

import inspect
import json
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


@dataclass
class Settings:
    """The keywords of one call, as Rust takes them."""

    values: list[tuple[str, str]] = field(default_factory=list)
    start: str | None = None
    renamed: list[tuple[str, str]] = field(default_factory=list)

    @classmethod
    def of(cls, command: str, keywords: Mapping[str, object]) -> "Settings":
        settings = cls()
        for keyword, value in keywords.items():
            known = "from_" if keyword == "from" else keyword
            if known not in KEYWORDS[command]:
                raise TypeError(_unknown(command, keyword))
            if value is not None:
                settings.add(KEYWORDS[command][known][0], keyword, value)
        return settings

    def sized(self, keyword: str, sizes: object) -> "Settings":
        """Adds the first argument, which an instance file makes optional."""
        if sizes is not None:
            self.add("sizes", keyword, sizes)
        self.renamed.append(("sizes", keyword))
        return self

    def add(self, key: str, keyword: str, value: object) -> None:
        is_text = isinstance(value, str | os.PathLike)
        if key == "from" and not is_text:
            self.start = board_text(value, keyword)
        elif key in CELL_KEYS and not is_text:
            self.values += _cells(value, key, keyword)
            self.renamed.append((CELL_KEYS[key], keyword))
        else:
            self.values += [(key, text) for text in _texts(value, keyword)]


def with_keywords(function: Function) -> Function:
    """Lists the settings of the command in the function's help, and offers them to completion."""
    keywords = KEYWORDS[function.__name__]
    wrap = textwrap.TextWrapper(88, initial_indent="    ", subsequent_indent="        ").fill
    lines = [wrap(f"{keyword}: {text}") for keyword, (_, text) in keywords.items()]
    function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Settings:", *lines])
    signature = inspect.signature(function)
    first = next(iter(signature.parameters.values()))
    named = [inspect.Parameter(keyword, first.KEYWORD_ONLY, default=None) for keyword in keywords]
    function.__signature__ = signature.replace(parameters=[first, *named])  # type: ignore[attr-defined]
    return function


def board_text(board: object, keyword: str) -> str:
    """A board, an array, a list, a dictionary or a data frame, as the text of a board file."""
    if hasattr(board, "to_csv"):
        return str(board.to_csv(index=False, header=getattr(board, "ndim", 2) > 1))
    if isinstance(board, Mapping):
        return json.dumps(dict(board), default=_plain)
    cells = _listed(getattr(board, "queens", board))
    if not isinstance(cells, list):
        raise TypeError(f"{keyword} must be a board, an array, a list or a path, not {board!r:.60}")
    stated = {name: getattr(board, name) for name in ("n", "problem") if hasattr(board, name)}
    if stated:
        stated["base"] = 0
    elif cells and isinstance(cells[0], numbers.Integral):
        stated["n"] = len(cells)
    return json.dumps(
        {**stated, "queens": cells} if stated else cells, default=_plain, ensure_ascii=False
    )


def _plain(value: object) -> object:
    if (listed := _listed(value)) is value:
        raise TypeError(f"a board holds numbers, not {value!r:.60}")
    return listed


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


def _cells(value: object, key: str, keyword: str) -> Iterator[tuple[str, str]]:
    """One cell, or a list of cells and files."""
    if hasattr(value, "columns") and {"row", "col"} <= set(value.columns):
        value = value[["row", "col"]]  # type: ignore[index]
    value = value.to_numpy() if hasattr(value, "to_numpy") else getattr(value, "queens", value)
    items = _listed(value)
    if not isinstance(items, list):
        raise TypeError(f"{keyword} takes (row, column) pairs, not {value!r:.60}")
    is_one_cell = items and isinstance(items[0], numbers.Real)
    for item in [items] if is_one_cell else items:
        if isinstance(item, str | os.PathLike):
            yield key, os.fsdecode(item)
        else:
            yield CELL_KEYS[key], ",".join(_texts(item, keyword))


def _unknown(command: str, keyword: str) -> str:
    import difflib

    message = f"{command}() got an unexpected keyword argument {keyword!r}"
    owners = [
        other for other in ("count", "sweep", "solve", "sample") if keyword in KEYWORDS[other]
    ]
    if owners:
        return f"{message}; it is a setting of {' and '.join(owners)}"
    nearest = difflib.get_close_matches(keyword, KEYWORDS[command], n=1, cutoff=0.4)
    return f"{message}. Did you mean {nearest[0]!r}?" if nearest else message
