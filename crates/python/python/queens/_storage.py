"""Where the rows of one run are: in its folder, or in memory."""

import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _native


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that is gone afterwards. No finaliser removes it, as a forked child's would."""
    parent = tempfile.mkdtemp(prefix="queens-")
    try:
        yield Path(parent, "run")
    finally:
        try:
            shutil.rmtree(parent)
        except KeyboardInterrupt:
            shutil.rmtree(parent, ignore_errors=True)
            raise


class OnDisk:
    """A run folder, as it was when it was opened. With `keys`, it must still hold that run."""

    def __init__(self, path: Path, keys: Sequence[int] = ()) -> None:
        self.path = path.expanduser().absolute()
        self.folder = _native.Folder(self.path)
        self.facts: dict[str, Any] = json.loads(self.folder.describe())
        if self.facts["keys"][: len(keys)] != list(keys):
            raise ValueError(f"{self.path} now holds another run; open it again to read that one")

    def __reduce__(self) -> tuple[type["OnDisk"], tuple[Path, list[int]]]:
        return OnDisk, (self.path, self.facts["keys"])

    def table(self, name: str) -> _native.Table:
        try:
            return self.folder.table(name)
        except OSError:
            if self.path.exists():
                self._check_same_run()
            raise

    def thermo(self, keyword: str, temperatures: str) -> tuple[_native.Table, list[str]]:
        return self.folder.thermo(keyword, temperatures)

    @contextmanager
    def as_folder(self) -> Iterator[Path]:
        self._check_same_run()
        yield self.path

    def _check_same_run(self) -> None:
        OnDisk(self.path, self.facts["keys"])


class InMemory:
    """The files of a run folder, still compressed.

    Rust reads only folders, so they are written out again for as long as it reads. That keeps one
    reader for every run, and lets this one be pickled, saved and continued.
    """

    path = None

    def __init__(self, folder: Path) -> None:
        self.facts = OnDisk(folder).facts
        files = (file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
        self._files = {
            file: (folder / file).read_bytes() for file in files if file.parts[0] != ".queens"
        }

    def table(self, name: str) -> _native.Table:
        with self.as_folder() as folder:
            return _native.Folder(folder).table(name)

    def thermo(self, keyword: str, temperatures: str) -> tuple[_native.Table, list[str]]:
        with self.as_folder() as folder:
            return _native.Folder(folder).thermo(keyword, temperatures)

    @contextmanager
    def as_folder(self) -> Iterator[Path]:
        with scratch_folder() as folder:
            for file, content in self._files.items():
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).write_bytes(content)
            yield folder
