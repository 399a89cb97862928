"""Monte Carlo for N queens on a board and N² queens in a cube.

Keywords are the flags of the `queens` command, with underscores, and a list is a repeated flag.

>>> import queens
>>> queens.solve(1000, pins=[(0, 0)]).status
'solved'
>>> queens.count(8).counts.exact.tolist()
['92']
"""

from ._boards import Board, Verdict
from ._checking import ProofVerdict, check, check_all, check_proof
from ._experiments import count, run, sweep
from ._native import VERSION, Table
from ._report import Report
from ._run import Run
from ._run import open as open
from ._solving import sample, solve
from ._watcher import QueensWarning, interrupted

__version__: str = VERSION

# `open` is left out, so that `from queens import *` does not hide the built-in.
__all__ = [
    "Board",
    "ProofVerdict",
    "QueensWarning",
    "Report",
    "Run",
    "Table",
    "Verdict",
    "check",
    "check_all",
    "check_proof",
    "count",
    "interrupted",
    "run",
    "sample",
    "solve",
    "sweep",
]
