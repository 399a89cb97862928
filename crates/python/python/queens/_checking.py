"""Judging boards and proofs."""

from __future__ import annotations

import json
import operator
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

from . import _native
from ._boards import Board, Found, Verdict
from ._settings import Settings
from ._watcher import Watcher

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    Boards: TypeAlias = Board | Verdict | ArrayLike | os.PathLike[str]

# A dictionary with one of these keys is a proof, or has an instance beside its queens.
OF_CLAIMS = {"sums", "differences", "blocked", "forbidden"}


@dataclass
class Source:
    """Where the boards or the proof are, and how to read them, as Rust takes it."""

    path: str | os.PathLike[str] | None = None
    text: str | None = None
    arrays: list[_native.Arrays] = field(default_factory=list)
    size: int | None = None
    base: str | None = None
    problem: str | None = None
    header: bool | None = None


@dataclass(frozen=True)
class ProofVerdict:
    """Whether line costs prove that their instance has no solution, and if not, why."""

    proved: bool
    reason: str | None
    n: int | None

    def __bool__(self) -> bool:
        return self.proved


def check(source: Boards, **settings: object) -> Verdict:
    """Counts the attacking pairs of a board or cube.

    `source` is a `Board`, an array of cells, a list of columns, a mask, a table or a row of one,
    the path of a board file, or text of several lines. `size`, `base`, `board`, `cube` and
    `header` settle what it leaves open. `pins`, `blocked` and `instance` give an instance to hold
    it to, and `wrap`, `piece`, `queens`, `prices` and `attack_cost` its rules, as in `solve`.

    >>> queens.check([1, 3, 0, 2])
    <board, N = 4, energy 0: a solution>
    >>> queens.check([(0, 0), (2, 2)], size=4).attacks
    [[[0, 0], [2, 2]]]
    """
    first, *others = check_all(source, **settings)
    if others:
        raise ValueError(f"there are {len(others) + 1} boards; check_all() judges each")
    return first


def check_all(source: Boards, **settings: object) -> list[Verdict]:
    """As `check`, for each of several boards.

    >>> [verdict.energy for verdict in queens.check_all([[1, 3, 0, 2], [0, 1, 3, 2]])]
    [0, 2]
    """
    found = _judge(source, settings)
    if "proved" in json.loads(found[0][0]):
        raise ValueError("this is a proof, not a board; check_proof() verifies it")
    return list(map(Verdict._of, found))


def check_proof(
    source: Mapping[str, Any] | str | os.PathLike[str], **settings: object
) -> ProofVerdict:
    """Verifies a proof, as a dictionary or in a file. It takes an instance as `check` does.

    >>> costs = {"n": 2, "pins": [[0, 0]], "columns": [0] * 2, "sums": [0] * 3}
    >>> queens.check_proof(costs | {"differences": [0] * 3}).proved
    True
    """
    facts = json.loads(_judge(source, settings)[0][0])
    if "proved" not in facts:
        raise ValueError("this is a board, not a proof; check() judges it")
    return ProofVerdict(facts["proved"], facts["reason"], facts["n"])


def _judge(boards: object, keywords: dict[str, Any]) -> list[Found]:
    size, base, board, cube, header = (
        keywords.pop(name, None) for name in ("size", "base", "board", "cube", "header")
    )
    is_of_cube = isinstance(boards, Board | Verdict) and boards.problem == "cube"
    instance = Settings.of("check", keywords, cube=bool(cube) or is_of_cube)
    if board and cube:
        raise ValueError("board and cube cannot both be true")
    source = Source(
        size=_side(size),
        base=None if base is None else str(base),
        problem="cube" if cube else "board" if board else None,
        header=None if header is None else bool(header),
    )
    if isinstance(boards, str) and "\n" in boards:
        source.text = boards
    elif isinstance(boards, str | os.PathLike):
        source.path = boards
    else:
        from ._arrays import Door, json_text

        if isinstance(boards, Mapping) and not OF_CLAIMS.isdisjoint(boards) and "job" not in boards:
            source.text = json_text(boards)
        else:
            is_cube = None if source.problem is None else source.problem == "cube"
            door = Door("the board", cube=is_cube, size=source.size, is_free=instance.is_free)
            source.arrays = door.read(boards)
    return _native.check(source, instance, Watcher[None]())


def _side(size: SupportsIndex | None) -> int | None:
    n = None if size is None else operator.index(size)
    if n is not None and not 0 < n < 2**63:
        raise ValueError(f"size: {n} is not the side of a board")
    return n
