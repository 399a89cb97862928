"""Single boards as results: arrays that draw themselves."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

from . import _native

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A line of JSON, and the coordinates of the queens, the pins and the blocked cells.
Found: TypeAlias = tuple[str, Sequence[bytearray]]

# The largest board that `print` draws.
PRINTED_UP_TO = 64


def rows_of(values: bytearray, width: int) -> NDArray[np.int64]:
    """Rust's coordinates as an array, with no copy."""
    import numpy as np

    return np.frombuffer(values, np.int64).reshape(-1, width)


@dataclass(frozen=True, eq=False, repr=False)
class _Queens:
    n: int
    problem: Literal["board", "cube"]
    queens: NDArray[np.int64]
    pins: NDArray[np.int64]
    blocked: NDArray[np.int64]

    @classmethod
    def _of(cls, found: Found) -> Self:
        line, (queens, pins, blocked) = found
        facts: dict[str, Any] = json.loads(line)
        facts["queens"] = rows_of(queens, 3 if facts["problem"] == "cube" else 2)
        facts |= {"pins": rows_of(pins, 2), "blocked": rows_of(blocked, 2)}
        return cls(**{field.name: facts[field.name] for field in fields(cls)})

    @property
    def columns(self) -> NDArray[np.int64]:
        """The column of each row, for a board with one queen in each."""
        import numpy as np

        if self.problem != "board" or not np.array_equal(self.queens[:, 0], np.arange(self.n)):
            raise ValueError("only a board with one queen in each row has columns")
        return self.queens[:, 1]

    def svg(self) -> str:
        """A picture, with pins, blocked cells and attacks marked. With no queens, the pins."""
        queens = self.queens if len(self.queens) else self.pins
        cells = queens.tobytes(), self.pins.tobytes(), self.blocked.tobytes()
        return _native.draw(self.n, self.problem, *cells, self._caption())

    def _repr_svg_(self) -> str:
        return self.svg()

    def _caption(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{self._caption()}>"

    def __str__(self) -> str:
        if self.problem == "cube" or self.n > PRINTED_UP_TO or not len(self.queens):
            return self._caption()
        rows = [["."] * self.n for _ in range(self.n)]
        for mark, cells in (("X", self.blocked), ("Q", self.queens)):
            for row, column in cells:
                rows[row][column] = mark
        return "\n".join([self._caption(), *map(" ".join, rows)])


@dataclass(frozen=True, eq=False, repr=False)
class Board(_Queens):
    """What `solve` found. It draws itself in a notebook.

    `queens` has a row for each queen, counted from 0: (row, column), or (x, y, z) in a cube. It is
    empty, and `energy` is None, if there is no solution. `pins` and `blocked` are the instance.
    `line_costs` is the proof where `proof` is "costs". The rest is as in `queens solve --json`.
    """

    status: Literal["solved", "best", "impossible", "unknown"]
    energy: int | None
    method: str
    start: str | None
    steps: int
    seed: int
    chain: int | None
    proof: Literal["pins", "costs", "search"] | None
    line_costs: dict[str, Any] | None

    def _caption(self) -> str:
        energy = "" if self.energy is None else f", energy {self.energy}"
        words = {"best": "the best found", "unknown": "no solution found"}
        return f"{self.problem}, N = {self.n}{energy}: {words.get(self.status, self.status)}"


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(_Queens):
    """What `check` found, as in `queens check --json`. It draws itself in a notebook.

    `attacks` has the first five attacking pairs, and `note` any choice that the reader made.
    """

    energy: int
    solved: bool
    attacks: list[list[list[int]]]
    on_blocked: list[list[int]]
    missing_pins: list[list[int]]
    form: str
    base: int | list[int] | None
    line: int
    note: str | None

    @property
    def queen_count(self) -> int:
        """How many queens it has."""
        return len(self.queens)

    def _caption(self) -> str:
        text = f"{self.problem}, N = {self.n}, energy {self.energy}"
        if self.solved:
            text += ": a solution"
        elif self.missing_pins:
            text += ": a pin has no queen"
        elif len(self.queens) != (self.n**2 if self.problem == "cube" else self.n):
            text += ": not full"
        return f"{text} ({self.note})" if self.note else text
