"""`solve`."""

from typing import SupportsIndex

from . import _native
from ._boards import Board, Found
from ._settings import Settings, with_keywords
from ._watcher import Watcher, leave


@with_keywords
def solve(n: SupportsIndex | float | None = None, **settings: object) -> Board:
    """Gives one board: a solution, or for a cube the lowest energy found.

    `pins` and `blocked` take cells or a file. `from_` takes a board, an array or a file.

    >>> board = queens.solve(8, pins=[(0, 0)])
    >>> board.status, board.energy, board.queens.shape
    ('solved', 0, (8, 2))
    >>> queens.solve(3)
    <board, N = 3: impossible>
    """
    with Watcher[Found]() as watcher:
        try:
            return Board._of(_native.solve(Settings.of("solve", settings).sized("n", n), watcher))
        except KeyboardInterrupt as interrupt:
            leave(watcher.kept and Board._of(watcher.kept), interrupt)
            raise
