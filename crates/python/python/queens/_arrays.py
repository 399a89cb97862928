"""The one door for queens and cells in Python's memory: tables go as Arrow, and arrays as arrays.

This decides only what kind of thing a value is. Rust finds the size and the base, as for a file.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _tables
from ._native import Arrays, is_axis
from ._samples import Samples

# Keys that say how to read a dictionary's queens. The reader of JSON knows them.
DESCRIBING_KEYS = {"n", "base", "size", "blocked"}
# Columns that say of each row of a table whether its cell is meant.
FLAG_NAME = re.compile("blocked|forbidden|mask|allowed|free", re.IGNORECASE)


@dataclass(frozen=True)
class Door:
    """Reads the values of one keyword.

    `of_cells` says that they are pins or blocked cells, and no whole boards. `cube` and `size` are
    None where the caller has not said. With `is_free`, a row may be empty: its column is then -1.
    """

    keyword: str
    of_cells: bool = False
    cube: bool | None = None
    size: int | None = None
    is_free: bool = False

    def read(self, value: object) -> list[Arrays]:
        """What Rust takes. An empty array gives nothing."""
        try:
            return self._any(value)
        except ValueError as error:
            raise ValueError(f"{self.keyword}: {error}") from None

    def _any(self, value: Any) -> list[Arrays]:
        if hasattr(value, "_asdict"):
            value = value._asdict()
        if isinstance(value, Mapping):
            return self._mapping(value)
        if _tables.is_frame(value):
            value = _upright(value)
        if (columns := _tables.columns_of(value, index=is_axis)) is not None:
            return self._table(columns)
        if _tables.is_series(value):
            return self._series(value)
        if hasattr(value, "queens"):
            return self._board(value)
        if isinstance(value, Samples) and _has_empty_rows(value):
            return _partial_boards(np.asarray(value))
        if isinstance(value, Samples) and value.ndim == 2:
            return self._each(np.asarray(value))
        if hasattr(value, "__array__"):
            if np.ma.is_masked(value):
                raise ValueError("some values are masked; leave them out")
            return self._array(np.asarray(value))
        if isinstance(value, range):
            return self._array(np.arange(value.start, value.stop, value.step))
        if isinstance(value, tuple) and _tables.are_parallel(value):
            return self._parallel(value)
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            return self._items(list(value))
        raise self._wrong_kind(value)

    def _wrong_kind(self, value: object) -> TypeError:
        kinds = (
            "takes (row, column) pairs, a table, a mask or a path"
            if self.of_cells
            else "must be a board, an array, a table or a path"
        )
        return TypeError(f"{self.keyword} {kinds}, not {value!r:.60}")

    def _each(self, values: Iterable[object]) -> list[Arrays]:
        return [arrays for value in values for arrays in self._any(value)]

    def _board(self, board: Any) -> list[Arrays]:
        if not hasattr(board, "n"):
            return self._any(board.queens)
        if not len(board.queens):
            raise ValueError("it has no queens")
        return [Arrays.of_cells(_numbers(np.asarray(board.queens)), board.n, False)]

    def _mapping(self, mapping: Mapping[Any, Any]) -> list[Arrays]:
        if all(isinstance(key, int | np.integer) for key in mapping):
            if all(np.ndim(value) == 0 for value in mapping.values()):
                return self._items(list(mapping.items()))
        elif sum(map(_is_axis, mapping)) > 1 and not _is_described(mapping):
            if any(isinstance(mapping[key], Mapping) for key in filter(_is_axis, mapping)):
                return self._text(mapping)
            return self._table({key: _column(mapping[key]) for key in filter(_is_axis, mapping)})
        return self._text(mapping)

    def _text(self, value: object) -> list[Arrays]:
        """Chess squares, drawings and JSON's objects are text to begin with."""
        if self.of_cells:
            raise self._wrong_kind(value)
        return [Arrays.of_text(json_text(value))]

    def _table(self, columns: Mapping[str, Any]) -> list[Arrays]:
        if self.of_cells:
            _refuse_flags(columns)
        if self.of_cells and not self.cube and {"row", "col"} <= columns.keys():
            columns = {name: columns[name] for name in ("row", "col")}
        if _tables.are_numbered(columns) or columns.keys() in ({"x"}, {"y"}):
            return self._array(_tables.matrix(columns))
        first, *others = [name.lower() for name in columns] or [""]
        may_be_turned = len(others) == 1 and ("col" in first or "row" in others[0])
        if not (may_be_turned or any(map(is_axis, columns))):
            try:
                return self._array(_tables.matrix(columns))
            except ValueError as error:
                raise ValueError(f"no columns are named `row` and `col`, and {error}") from None
        table = _tables.arrow(columns)
        if self.of_cells and table.num_rows == 0:
            return []
        return [Arrays.of_table(table)]

    def _series(self, series: Any) -> list[Arrays]:
        """A row of a table, or else the column of each row that is in the index."""
        index, name = series.index, str(series.name)
        if sum(map(_is_axis, index if index.inferred_type == "string" else ())) > 1:
            return self._mapping(dict(series.items()))
        if any(map(_is_axis, index.names)):
            frame = series.to_frame("value" if series.name is None else name)
            return self._table(_tables.columns_of(frame, index=is_axis) or {})
        if np.ndim(next(iter(series), 0)) > 0:
            return self._table({name: series})
        if index.inferred_type != "integer":
            return self._array(series.to_numpy())
        rows = index.to_numpy()
        # A series with a name was cut from a frame, whose index need not mean anything.
        if series.name is None:
            is_list = (np.diff(rows) == 1).all() and self.size in (None, len(rows))
        elif self.of_cells and not is_axis(name) and rows.tolist() == [0, 1]:
            raise ValueError(
                "the series may be one cell, or the columns of rows 0 and 1; "
                "pass its values alone, or name its index `row`"
            )
        elif not index.is_monotonic_increasing and (
            self.of_cells or np.array_equal(np.sort(rows), np.arange(len(rows)))
        ):
            raise ValueError(
                "the rows may be the index of the series, or its order; "
                "name the index `row`, or pass its values alone"
            )
        else:
            is_list = True
        if is_list and not self.of_cells:
            return self._table({name: series}) if is_axis(name) else self._array(series.to_numpy())
        return self._table({"index": rows, name if is_axis(name) else "col": series})

    def _parallel(self, arrays: tuple[Any, ...]) -> list[Arrays]:
        """An array for each axis, as `np.nonzero` gives, or else one for each cell or board."""
        stacked = np.array(arrays)
        widths = (3 if self.cube else 2,) if self.of_cells else (2, 3)
        # Boards would rarely start with one whose columns ascend, as `np.nonzero`'s rows do.
        may_be_axes = len(arrays) in widths and (
            self.of_cells or (stacked[0, :-1] <= stacked[0, 1:]).all()
        )
        if not may_be_axes or np.array_equal(stacked, stacked.T):
            return self._array(stacked)
        if stacked.shape[1] in widths:
            raise ValueError(
                f"{len(arrays)} arrays of {stacked.shape[1]} numbers may be one for each cell, or "
                "one for each axis; pass the mask itself, np.argwhere(mask), or a list of cells"
            )
        return self._array(stacked.T)

    def _items(self, items: list[Any]) -> list[Arrays]:
        first = items[0] if items else None
        if hasattr(first, "_asdict") or isinstance(first, Mapping):
            records = [item._asdict() if hasattr(item, "_asdict") else item for item in items]
            if not all(isinstance(record, Mapping) for record in records):
                return self._each(items)
            names = [name for name in records[0] if _is_axis(name)]
            if names and not _is_described(records[0]):
                return self._table({name: [it.get(name) for it in records] for name in names})
            if isinstance(first, Mapping):
                return self._each(items)
        elif hasattr(type(first), "columns") or _tables.is_series(first):
            # Boards and frames both have columns.
            return self._each(items)
        try:
            array = np.array(items)
        except ValueError:
            return self._ragged(items)
        if array.dtype == object:
            odd = (item for item in array.flat if not isinstance(item, int | float | np.number))
            if (item := next(odd, 0)) is None:
                raise ValueError("a value is missing")
            if item != 0:
                raise self._wrong_kind(item)
            array = array.astype(float)
        return self._array(array)

    def _ragged(self, items: list[Any]) -> list[Arrays]:
        """A row of `boards` without its names, boards of several sizes, or lists of cells."""
        if names := _stored_names(items):
            return self._table({name: [it] for name, it in zip(names, items[1:], strict=True)})
        are_boards = all(
            isinstance(it, Sized) and (len(it) > 3 or _stored_names(it)) for it in items
        )
        if not (self.of_cells or are_boards):
            raise ValueError("its items differ in shape, and are no whole boards")
        return self._each(items)

    def _array(self, array: NDArray[Any]) -> list[Arrays]:
        if array.ndim == 0:
            raise self._wrong_kind(array.item())
        if array.size == 0:
            return []
        if array.dtype == object:
            return self._items(array.tolist())
        if array.dtype.kind in "UST":
            if not self.of_cells:
                return self._text(array.astype(str).tolist())
            array = array.astype(float)
        if array.dtype.kind not in "biuf":
            raise self._wrong_kind(array.flat[0])
        if self.is_free and _has_empty_rows(array):
            return _partial_boards(array)
        if array.ndim == 1 and self.size != array.size and _is_flat_mask(array):
            array = array.reshape(math.isqrt(array.size), -1)
        if self._is_mask(array):
            return self._mask(array)
        if array.ndim > 2:
            return self._each(array)
        if self.of_cells and (array.ndim == 1 or array.shape == (2, 1)):
            array = array.reshape(1, -1)
        return [Arrays.of_rows(_numbers(array))]

    def _is_mask(self, array: NDArray[Any]) -> bool:
        """Pairs and triples are never masks, unless they are booleans or fill a square."""
        side = array.shape[-1]
        if array.dtype == bool:
            return True
        if array.ndim == 1 or side < 3 or (side == 3 and array.shape[-2] != 3):
            return False
        ones, marked = np.count_nonzero(array == 1), np.count_nonzero(array)
        if side == 3 and array.ndim == 2 and not self.of_cells:
            is_board = ones == marked and (array.sum(axis=1) == 1).all()
            if ones == marked and self.cube is None and not is_board:
                raise ValueError(
                    "three rows of three zeros and ones may be a board, or three cells of a cube; "
                    "pass board=True or cube=True"
                )
            return ones == marked and not self.cube
        if ones != marked and 2 * marked < array.size and not self.cube:
            stray = array[(array != 0) & (array != 1)][0]
            raise ValueError(f"a mask holds only zeros and ones, not {stray}")
        return bool(ones == marked and not (self.cube and array.ndim == 2))

    def _mask(self, mask: NDArray[Any]) -> list[Arrays]:
        n = mask.shape[-1]
        if mask.ndim < 2 or mask.shape[-2] != n:
            raise ValueError(f"a mask must be N × N, but has the shape {mask.shape}")
        if mask.ndim > 2 and not (self.cube and mask.shape == (n, n, n)):
            boards_overlap = (mask.sum(axis=0) > 1).any() and (mask.sum(axis=-1) == 1).all()
            if mask.shape == (n, n, n) and self.cube is None and not boards_overlap:
                raise ValueError(
                    f"{n} masks of N = {n} may be boards, or the layers of a cube; "
                    "pass board=True or cube=True"
                )
            return [arrays for layer in mask for arrays in self._mask(layer)]
        if not self.of_cells and not mask.any():
            raise ValueError("the mask has no queens")
        return [Arrays.of_cells(_numbers(np.argwhere(mask)), n, True)]


def json_text(value: object) -> str:
    """JSON, with NumPy's arrays and scalars as Python's own."""

    def plain(item: Any) -> object:
        if hasattr(item, "tolist"):
            return item.tolist()
        if isinstance(item, Iterable) and not isinstance(item, bytes):
            return dict(item) if isinstance(item, Mapping) else list(item)
        raise TypeError(f"a board holds numbers, not {item!r:.60}")

    return json.dumps(value, default=plain, ensure_ascii=False)


def _has_empty_rows(columns: NDArray[Any]) -> bool:
    return columns.ndim in (1, 2) and bool((columns == -1).any())


def _partial_boards(columns: NDArray[Any]) -> list[Arrays]:
    """The columns of one board or of several, as `sample` gives them for fewer queens than rows."""

    def board(own: NDArray[Any]) -> Arrays:
        rows = np.flatnonzero(own != -1)
        return Arrays.of_cells(_numbers(np.column_stack([rows, own[rows]])), len(own), False)

    return list(map(board, np.atleast_2d(columns)))


def _is_axis(name: object) -> bool:
    return isinstance(name, str) and is_axis(name)


def _is_described(mapping: Mapping[Any, Any]) -> bool:
    """Whether it has a size or a base beside its queens, and is no row of a joined table."""
    return "job" not in mapping and not DESCRIBING_KEYS.isdisjoint(mapping)


def _upright(frame: Any) -> Any:
    """pandas' frame with a queen in each row, or as a series if its index may be the rows."""
    if frame.index.inferred_type == "string" and sum(map(_is_axis, frame.index)) > 1:
        return frame.T
    return frame.iloc[:, 0] if frame.shape[1] == 1 and _is_axis(frame.columns[0]) else frame


def _refuse_flags(columns: Mapping[str, Any]) -> None:
    """A table may list free cells too, and tell them apart in a column."""
    others = [name for name in columns if not is_axis(name)]
    for name in others if len(columns) - len(others) > 1 else []:
        values = np.asarray(columns[name])
        is_flag = FLAG_NAME.search(name) or (values.dtype == bool and len(others) == 1)
        if is_flag and values.dtype.kind in "biuf" and values.any() and not values.all():
            raise ValueError(
                f"the column `{name}` may say which cells are meant; keep only those rows, "
                "or drop it"
            )


def _stored_names(row: Any) -> tuple[str, ...]:
    """The names of the lists, if this is a job and its lists, as a row of `boards` is."""
    is_row = isinstance(row, list | tuple) and isinstance(next(iter(row), None), int | np.integer)
    if not (is_row and all(isinstance(item, list | np.ndarray) for item in row[1:])):
        return ()
    return {3: ("row", "col"), 4: ("x", "y", "z")}.get(len(row), ())


def _is_flat_mask(array: NDArray[Any]) -> bool:
    """N² booleans; or as in a file, N² zeros and ones with a one for each row."""
    n = math.isqrt(array.size)
    is_square = n >= 4 and n * n == array.size
    return is_square and (array.dtype == bool or np.count_nonzero(array) == array.sum() == n)


def _column(value: Any) -> Any:
    return value if np.ndim(value) else [value]


def _numbers(array: NDArray[Any]) -> NDArray[np.uint32]:
    with np.errstate(invalid="ignore"):
        coordinates = array.astype(np.uint32, order="C")
    if (wrong := array[coordinates != array]).size:
        raise ValueError(f"{wrong[0]} is not a whole number from 0 to 2^32 − 1")
    return coordinates
