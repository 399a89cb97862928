"""Single boards as results: arrays that draw themselves."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

from . import _native

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A line of JSON, the coordinates of the queens, the pins and the blocked cells, and the prices.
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
    # A board that was pickled before it had these takes their defaults.
    _: KW_ONLY
    piece: Literal["queen", "semiqueen", "superqueen"] = "queen"
    wrap: bool = False
    quota: str = "usual"
    attack_cost: int = 1
    prices: NDArray[np.int64] | None = None
    rules: str = ""

    @classmethod
    def _of(cls, found: Found) -> Self:
        line, (*cells, prices) = found
        facts: dict[str, Any] = json.loads(line)
        n, width = facts["n"], 3 if facts["problem"] == "cube" else 2
        for name, values in zip(("queens", "pins", "blocked"), cells, strict=True):
            facts[name] = rows_of(values, width)
        facts["prices"] = rows_of(prices, n).reshape([n] * width) if prices else None
        return cls(**{field.name: facts[field.name] for field in fields(cls)})

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "price" not in state:
            # The energy was then the attacking pairs, and the queens on blocked cells.
            queens, blocked = (
                {*map(tuple, state[name].tolist())} for name in ("queens", "blocked")
            )
            has_queens = state["energy"] is not None
            state["attacking_pairs"] = (
                state["energy"] - len(queens & blocked) if has_queens else None
            )
            state["price"] = 0 if has_queens else None
        self.__dict__.update(state)

    @property
    def queen_count(self) -> int:
        """How many queens it has."""
        return len(self.queens)

    @property
    def columns(self) -> NDArray[np.int64]:
        """The column of each row, for a board with one queen in each."""
        import numpy as np

        if self.problem != "board" or not np.array_equal(self.queens[:, 0], np.arange(self.n)):
            raise ValueError("only a board with one queen in each row has columns")
        return self.queens[:, 1]

    def svg(self) -> str:
        """A picture, with pins, blocked cells, prices and attacks. With no queens, the pins."""
        queens = self.queens if len(self.queens) else self.pins
        cells = [it.tobytes() for it in (queens, self.pins, self.blocked)]
        prices = b"" if self.prices is None else self.prices.tobytes()
        # The picture names the rules by itself.
        return _native.draw(self, [*cells, prices], self._caption(rules=""))

    def _repr_svg_(self) -> str:
        return self.svg()

    def _caption(self, rules: str | None = None) -> str:
        parts = [self.problem, f"N = {self.n}", self.rules if rules is None else rules]
        return ", ".join(filter(None, parts)) + self._outcome()

    def _outcome(self) -> str:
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
    `piece`, `wrap`, `quota`, `attack_cost` and `prices` are its rules, which `rules` has in words.
    `line_costs` is the proof where `proof` is "costs". The rest is as in `queens solve --json`.
    """

    status: Literal["solved", "best", "impossible", "unknown"]
    energy: int | None
    method: str
    start: str | None
    steps: int
    seed: int
    chain: int | None
    proof: Literal["pins", "costs", "search", "pigeonhole", "polya", "euler", "monsky"] | None
    line_costs: dict[str, Any] | None
    _: KW_ONLY
    attacking_pairs: int | None = None
    price: int | None = None
    reason: str | None = None

    def _outcome(self) -> str:
        score = (
            f", {self.queen_count} queens" if self.quota == "most" else f", energy {self.energy}"
        )
        words = {"best": "the best found", "unknown": "no solution found"}
        is_theorem = self.proof not in (None, "pins", "costs", "search")
        why = f", {self.reason}" if is_theorem else ""
        return f"{'' if self.energy is None else score}: {words.get(self.status, self.status)}{why}"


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
    _: KW_ONLY
    attacking_pairs: int = 0
    price: int = 0

    def _outcome(self) -> str:
        text = f", energy {self.energy}"
        usual = self.n**2 if self.problem == "cube" else self.n
        if self.solved:
            text += ": a solution"
        elif self.missing_pins:
            text += ": a pin has no queen"
        elif self.quota == "most":
            text += f": {self.queen_count} queens"
        elif self.queen_count != (usual if self.quota == "usual" else int(self.quota)):
            text += ": not full"
        return f"{text} ({self.note})" if self.note else text
