"""Where the rows of one run are: in its folder, or in memory."""

import json
import shutil
import tempfile
from collections.abc import Iterator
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
    """A run folder, as it was when it was opened."""

    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        self._folder = _native.Folder(self.path)
        self.facts: dict[str, Any] = json.loads(self._folder.describe())

    def __reduce__(self) -> tuple[type["OnDisk"], tuple[Path]]:
        return OnDisk, (self.path,)

    def table(self, name: str) -> _native.Table:
        return self._folder.table(name)

    @contextmanager
    def as_folder(self) -> Iterator[Path]:
        yield self.path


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

    @contextmanager
    def as_folder(self) -> Iterator[Path]:
        with scratch_folder() as folder:
            for file, content in self._files.items():
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).write_bytes(content)
            yield folder
