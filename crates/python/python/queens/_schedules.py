"""Numbers, arrays and tables as the text of a schedule."""

from __future__ import annotations

import csv
import io
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native, _tables


def schedules(value: Any) -> list[str]:
    """A number is a constant β, and (step, β) rows are a table. A list repeats the flag."""
    if isinstance(value, str):
        return [value]
    if isinstance(value, os.PathLike):
        return [f"table:{os.fsdecode(value)}"]
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return [f"constant:{value}"]
    if (columns := _columns(value)) is not None:
        return [_table(columns)]
    if hasattr(value, "tolist"):
        return schedules(value.tolist())
    if isinstance(value, Mapping | bytes) or not isinstance(value, Iterable):
        raise TypeError(f"schedule takes text, a β, or a table of steps and β, not {value!r:.60}")
    items = list(value)
    records = [item._asdict() if hasattr(item, "_asdict") else item for item in items]
    if records and all(map(_is_record, records)):
        return [_table({name: [row.get(name) for row in records] for name in records[0]})]
    if items and all(map(_is_numbers, items)):
        return [_table(_unnamed(items, are_arrays=isinstance(value, tuple)))]
    return [text for item in items for text in schedules(item)]


def _is_numbers(item: Any) -> bool:
    is_flat = isinstance(item, list | tuple) or getattr(item, "ndim", 0) == 1
    return is_flat and all(isinstance(it, numbers.Real) for it in item)


def _is_record(item: Any) -> bool:
    is_named = isinstance(item, Mapping) and all(isinstance(key, str) for key in item)
    return is_named and not any(map(np.ndim, item.values()))


def _columns(value: Any) -> dict[str, Any] | None:
    """The named columns of a frame, a dictionary, or a series of β by step."""
    if _tables.is_series(value):
        is_list = value.index.name is None and np.array_equal(value.index, np.arange(len(value)))
        if not _is_numbers(value) or (is_list and value.name is None):
            return None
        if is_list:
            return {str(value.name): value}
        return {str(value.index.name or "step"): value.index, str(value.name or "beta"): value}
    if isinstance(value, Mapping):
        if value and _is_numbers(list(value)):
            return _unnamed(list(value.items()))
        return dict(value) if value and all(map(np.ndim, value.values())) else None
    columns = _tables.columns_of(value, index=lambda _: True)
    if columns and _tables.are_numbered(columns):
        return _unnamed(_tables.matrix(columns).tolist())
    if columns and len(columns) == 1:
        # polars' series is a list, unless it is named and holds numbers.
        if hasattr(value, "to_frame") and not (value.name and _is_numbers(value.to_list())):
            return None
        # An index with no name may be the steps.
        if _tables.is_frame(value) and not np.array_equal(value.index, np.arange(len(value))):
            return {"step": value.index, **columns}
    return columns


def _unnamed(rows: list[Any], are_arrays: bool = False) -> dict[str, Any]:
    if are_arrays and len(rows) == 2 and _tables.are_parallel(rows):
        if len(rows[0]) == 2:
            raise ValueError(
                "schedule: two arrays of two numbers may be two rows, or the steps and their β; "
                'pass {"step": …, "beta": …}'
            )
        return {"step": rows[0], "beta": rows[1]}
    if odd := [row for row in rows if len(row) != 2]:
        raise ValueError(f"schedule: a row has a step and a β, not {len(odd[0])} numbers")
    return dict(zip(("step", "beta"), zip(*rows, strict=True), strict=True))


def _table(columns: Mapping[str, Any]) -> str:
    """A table is short, and the reader of its file knows what its columns may be called."""
    if len(columns) == 1:
        raise ValueError(
            f"schedule: `{next(iter(columns))}` has no steps, so it may be one schedule or several "
            "constants; add a column `step`, or pass a list of β"
        )
    values = [np.asarray(column).tolist() for column in columns.values()]
    if len(set(map(len, values))) > 1:
        raise ValueError("schedule: its columns differ in length")
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*values, strict=True)])
    return _native.table_schedule(text.getvalue())
