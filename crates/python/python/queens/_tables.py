"""The tables of pandas, polars, pyarrow, DuckDB and NumPy, all as named columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray


# What pandas and polars call the index of a CSV file.
INDEX = r"|Unnamed: 0"


def is_series(value: object) -> bool:
    """Whether it is pandas' series, which has an index."""
    return hasattr(value, "reset_index") and getattr(value, "ndim", 0) == 1


def are_parallel(items: Collection[Any]) -> bool:
    """Whether they are several arrays of one dimension, and as long as each other."""
    shapes = {getattr(item, "shape", ()) for item in items}
    return len(items) > 1 and len(shapes) == 1 and len(shapes.pop()) == 1


def are_numbered(names: Collection[str]) -> bool:
    """Whether the names only count the columns, as `0, 1` or `column_0, column_1` do."""
    return len(names) > 1 and len({re.sub(r"\d", "", name) for name in names}) == 1


def columns_of(value: Any, index: Callable[[str], bool]) -> dict[str, Any] | None:
    """The columns of a table, or None if it is none. `index` says which of pandas' are columns."""
    if hasattr(value, "reset_index"):
        if is_series(value):
            return None
        named = [(str(name), column) for name, column in value.items()]
        names = [name for name, _ in named]
        # The index of a matrix only labels its rows.
        for level in [] if are_numbered(names) else value.index.names:
            if isinstance(level, str) and level not in names and index(level):
                named.append((level, value.index.get_level_values(level)))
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
        named = list(zip(table.column_names, table.columns, strict=True))
        named = [it for it in named if not it[0].startswith("__index_level_")]
    else:
        return None
    columns = dict(named)
    if len(columns) < len(named):
        names = [name for name, _ in named]
        if twice := [name for name in columns if names.count(name) > 1 and index(name)]:
            raise ValueError(f"two columns are called `{twice[0]}`; keep one")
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

    table = arrow({name: it for name, it in columns.items() if not re.fullmatch(INDEX, name)})
    numeric = [it for it in table.columns if pa.types.is_primitive(it.type)]
    arrays = [np.asarray(column) for column in numeric or table.columns]
    if len(arrays) == 1:
        return arrays[0]
    return np.column_stack(arrays) if arrays else np.empty(0)
