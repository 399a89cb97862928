from collections.abc import Sequence
from os import PathLike
from typing import Any, Self, TypeAlias, final

from ._boards import Found
from ._checking import Source
from ._settings import Settings
from ._watcher import Watcher

__all__ = [
    "VERSION",
    "Experiment",
    "Folder",
    "Table",
    "check",
    "draw",
    "flags",
    "main",
    "report",
    "solve",
    "table_names",
]

_Path: TypeAlias = str | PathLike[str]

VERSION: str

@final
class Table:
    @staticmethod
    def of_runs(tables: Sequence[tuple[str, Table]]) -> Table: ...
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...
    def __len__(self) -> int: ...

@final
class Folder:
    def __new__(cls, path: _Path) -> Self: ...
    def describe(self) -> str: ...
    def table(self, name: str) -> Table: ...

@final
class Experiment:
    @staticmethod
    def of_command(command: str, settings: Settings) -> Experiment: ...
    @staticmethod
    def of_path(path: _Path, settings: Settings) -> Experiment: ...
    @property
    def has_folder(self) -> bool: ...
    def run(self, scratch: str | None, watcher: Watcher[Any]) -> None: ...

def solve(settings: Settings, watcher: Watcher[Found]) -> Found: ...
def check(source: Source, settings: Settings) -> list[Found]: ...
def draw(n: int, problem: str, queens: bytes, pins: bytes, blocked: bytes, caption: str) -> str: ...
def flags(command: str) -> list[tuple[str, str, str]]: ...
def table_names() -> list[str]: ...
def report(folders: Sequence[_Path]) -> tuple[str, list[str]]: ...
def main(arguments: Sequence[str]) -> int: ...
