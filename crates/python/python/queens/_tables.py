"""The tables of pandas, polars, pyarrow, DuckDB and NumPy, all as named columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from string import ascii_lowercase
from typing import Any

import numpy as np
from numpy.typing import NDArray

# What pandas and polars call an index that has become a column.
INDEX_NAMES = {"", "index", "Unnamed: 0"}


def is_series(value: object) -> bool:
    """Whether it is pandas' series, which has an index."""
    return hasattr(value, "reset_index") and getattr(value, "ndim", 0) == 1


def is_frame(value: object) -> bool:
    """Whether it is pandas' frame."""
    return hasattr(value, "reset_index") and not is_series(value)


def are_parallel(items: Collection[Any]) -> bool:
    """Whether they are several arrays of one dimension, and as long as each other."""
    shapes = {getattr(item, "shape", ()) for item in items}
    return len(items) > 1 and len(shapes) == 1 and len(shapes.pop()) == 1


def are_numbered(names: Collection[str]) -> bool:
    """Whether the names only count the columns, as `0, 1`, `column_0, column_1` or `a, b` do."""
    are_letters = [name.lower() for name in names] == list(ascii_lowercase[: len(names)])
    return len(names) > 1 and (are_letters or len({re.sub(r"\d", "", it) for it in names}) == 1)


def columns_of(value: Any, index: Callable[[str], bool]) -> dict[str, Any] | None:
    """The columns of a table, or None if it is none. `index` says which of pandas' are columns."""
    if is_series(value):
        return None
    if is_frame(value):
        named = [(str(name), column) for name, column in value.items()]
        names = [name for name, _ in named]
        # The index of a matrix only labels its rows.
        for level in [] if are_numbered(names) else value.index.names:
            if isinstance(level, str) and level not in names and index(level):
                named.append((level, value.index.get_level_values(level)))
    elif getattr(value, "nlevels", 1) > 1:
        return columns_of(value.to_frame(index=False), index)
    elif isinstance(value, np.ndarray | np.void):
        if value.dtype.names is None:
            return None
        named = [(name, np.atleast_1d(value[name])) for name in value.dtype.names]
    elif hasattr(value, "collect") and hasattr(value, "explain"):
        raise ValueError("this is a query, not a table; call its collect()")
    elif hasattr(value, "__arrow_c_stream__") and hasattr(value, "to_frame"):
        return columns_of(value.to_frame(), index)
    elif hasattr(value, "__arrow_c_stream__") and not hasattr(value, "chunks"):
        import pyarrow as pa  # type: ignore[import-untyped]

        table = pa.RecordBatchReader.from_stream(value).read_all()
        if table.num_columns == 1 and pa.types.is_struct(table[0].type):
            table = pa.Table.from_struct_array(table[0])
        named = list(zip(table.column_names, table.columns, strict=True))
        named = [it for it in named if not it[0].startswith("__index_level_")]
    else:
        return None
    columns = dict(named)
    if len(columns) < len(named):
        twice = next(name for name, times in Counter(it[0] for it in named).items() if times > 1)
        raise ValueError(f"two columns are called `{twice}`; keep one")
    return columns


def arrow(columns: Mapping[str, Any]) -> Any:
    """A pyarrow table, in which all that holds numbers has the type of a number."""
    import pyarrow as pa

    arrays = {}
    for name, values in columns.items():
        try:
            array = values if isinstance(values, pa.ChunkedArray) else pa.array(values)
        except (pa.ArrowException, OverflowError):
            array = pa.array(map(str, values), pa.string())
        if pa.types.is_dictionary(array.type):
            array = array.cast(array.type.value_type)
        kinds = (pa.types.is_integer, pa.types.is_nested, pa.types.is_boolean)
        if not any(is_kind(array.type) for is_kind in kinds):
            with suppress(pa.ArrowException):
                array = array.cast(pa.float64())
        arrays[name] = array
    if len({len(array) for array in arrays.values()}) > 1:
        raise ValueError(f"{' and '.join(f'`{name}`' for name in arrays)} differ in length")
    return pa.table(arrays)


def matrix(columns: Mapping[str, Any]) -> NDArray[Any]:
    """The columns side by side, without an index that was saved with them, or labels."""
    import pyarrow as pa

    others = {name: column for name, column in columns.items() if name not in INDEX_NAMES}
    table = arrow(others if len(others) > 1 else columns)
    numeric = [it for it in table.columns if pa.types.is_primitive(it.type)]
    arrays = [np.asarray(column) for column in numeric or table.columns]
    if len(arrays) == 1:
        return arrays[0]
    return np.column_stack(arrays) if arrays else np.empty(0)
