"""Prices in Python's memory. This decides only what kind of thing a value is; Rust checks it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _tables
from ._native import Arrays, is_axis

PRICE_NAME = re.compile("price|cost|value|weight|penalt", re.IGNORECASE)
AXES = [("x", "y", "z"), ("row", "col"), ("row", "column")]


def read_prices(value: object) -> Arrays:
    """An array with a price for each cell, or cells with their prices: rows, a table or a dict."""
    try:
        array, is_list = _array(value)
        if array.ndim == 0 or array.dtype.kind not in "biufO":
            raise TypeError
        return Arrays.of_prices(np.ascontiguousarray(array, np.float64), is_list)
    except TypeError:
        kinds = "an array, a table, a dictionary from cells to prices, or a path"
        raise TypeError(f"prices takes {kinds}, not {value!r:.60}") from None
    except (ValueError, OverflowError) as error:
        raise ValueError(f"prices: {error}") from None


def _array(value: Any) -> tuple[NDArray[Any], bool]:
    """The numbers, and whether they are known to be rows of a cell and its price."""
    if _tables.is_series(value) and value.index.nlevels > 1:
        has_names = all(isinstance(name, str) and is_axis(name) for name in value.index.names)
        value = value.to_frame("price") if has_names else value.to_dict()
    if isinstance(value, Mapping) and all(isinstance(key, tuple) for key in value):
        return _filled([(*cell, price) for cell, price in value.items()]), True
    columns = value if isinstance(value, Mapping) else _tables.columns_of(value, index=is_axis)
    if columns is not None:
        return _table(columns)
    if np.ma.is_masked(value):
        raise ValueError("some values are masked; fill them with 0, or block those cells")
    if isinstance(value, list | set | Iterator):
        rows = list(value)
        # Three rows of three numbers may be the matrix of N = 3, but not as tuples.
        return _filled(rows), len(rows) == 3 and all(isinstance(row, tuple) for row in rows)
    return np.asarray(value), False


def _filled(rows: list[Any]) -> NDArray[Any]:
    if not rows:
        raise ValueError("there are none; for that, leave it out")
    return np.array(rows)


def _table(columns: Mapping[str, Any]) -> tuple[NDArray[Any], bool]:
    names = {str(name).lower(): name for name in columns if name not in _tables.INDEX_NAMES}
    priced = [name for name in names if PRICE_NAME.search(name)]
    axes = next((axes for axes in AXES if names.keys() >= {*axes}), None)
    if axes is None:
        if (priced or "row" in names or "col" in names) and not _tables.are_numbered(names):
            raise ValueError("name the columns `row`, `col`, `price`, or `x`, `y`, `z`, `price`")
        return _tables.matrix(columns), False
    priced = priced or [name for name in names if name not in axes]
    if len(priced) != 1:
        raise ValueError("no one column is the price; name it `price`")
    return np.column_stack([np.asarray(columns[names[name]]) for name in (*axes, *priced)]), True
