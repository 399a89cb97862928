"""One solution, all of them, or some at random."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias, overload

from . import _native
from ._boards import Board, Found, rows_of
from ._settings import Settings, with_keywords
from ._watcher import Watcher, leave, warn

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ._samples import Samples

Side: TypeAlias = SupportsIndex | float | None


@overload
def solve(n: Side = None, *, all: Literal[False] = False, **settings: object) -> Board: ...
@overload
def solve(n: Side = None, *, all: Literal[True], **settings: object) -> NDArray[np.int64]: ...
@with_keywords
def solve(n: Side = None, *, all: bool = False, **settings: Any) -> Board | NDArray[np.int64]:
    """Gives one board: a solution, or for a cube or with prices the lowest energy found.

    `pins` and `blocked` take cells or a file. `from_` takes a board, an array or a file. `prices`
    takes an (N, N) or (N, N, N) array, a table of cells and prices, or a file. With `all=True`, it
    gives an array with the columns of each solution in a row, and -1 where a row has no queen.

    >>> board = queens.solve(8, pins=[(0, 0)])
    >>> board.status, board.energy, board.queens.shape
    ('solved', 0, (8, 2))
    >>> queens.solve(3)
    <board, N = 3: impossible>
    >>> queens.solve(8, all=True, distinct=True).shape
    (12, 8)
    """
    proof: str | os.PathLike[str] | None = settings.pop("proof", None)
    if all and proof is not None:
        raise ValueError("proof does not apply to all=True; leave one out")
    if all:
        boards: NDArray[np.int64] = _list("solve", n, settings | {"all": True})
        return boards
    proof_path = None if proof is None else Path(proof).expanduser()
    if proof_path and not proof_path.parent.is_dir():
        raise ValueError(f"proof: there is no folder {proof_path.parent}")
    with Watcher[Found]() as watcher:
        try:
            board = Board._of(_native.solve(Settings.of("solve", settings).sized("n", n), watcher))
        except KeyboardInterrupt as interrupt:
            leave(watcher.kept and Board._of(watcher.kept), interrupt)
            raise
    if proof_path and board.line_costs:
        proof_path.write_text(json.dumps(board.line_costs) + "\n")
    elif proof_path:
        warn("proof: nothing was written, since no line costs proved the instance impossible")
    return board


@with_keywords
def sample(n: Side = None, **settings: object) -> Samples:
    """Draws independent solutions, each uniform over all solutions.

    The array has the columns of one in each row, and -1 where a row has no queen. Its `drawn_by`
    is "exact"; "chain" if the draw rests on a Markov chain's mixing; or "smc" if on the populations
    of a count. An instance with no solution is a `ValueError`.

    >>> boards = queens.sample(8, count=50)
    >>> boards.shape, boards.drawn_by
    ((50, 8), 'exact')
    """
    boards: Samples = _list("sample", n, settings)
    return boards


def _list(command: str, n: Side, keywords: dict[str, object]) -> Any:
    def array(line: str, columns: bytearray) -> Any:
        from ._samples import samples

        facts = json.loads(line)
        if command == "sample" and facts["impossible"]:
            why = f": {facts['reason']}" if facts["reason"] else ""
            raise ValueError(f"the instance has no solution, so there is none to draw{why}")
        if facts["impossible"] and facts["reason"]:
            warn(f"note: there is no solution: {facts['reason']}")
        boards = rows_of(columns, facts["n"])
        return samples(boards, facts["drawn_by"]) if command == "sample" else boards

    settings = Settings.of(command, keywords).sized("n", n)
    with Watcher[tuple[str, bytearray]]() as watcher:
        try:
            return array(*_native.solutions(command, settings, watcher))
        except KeyboardInterrupt as interrupt:
            leave(watcher.kept and array(*watcher.kept), interrupt)
            raise
