"""What the tests of the Python package share. `scripts/python-extension` builds it."""

import os
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import pytest

import queens as package


@pytest.fixture
def command(queens):
    """The program, under a name that leaves `queens` to the package."""
    return queens


@pytest.fixture(autouse=True)
def scratch(tmp_path, tmp_path_factory, monkeypatch):
    """Works in the test's folder. Returns the temporary folder, which must end up empty."""
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setenv("PYTHONPATH", str(Path(package.__path__[0]).parent), prepend=os.pathsep)
    yield folder
    assert not list(folder.glob("queens-*"))


@pytest.fixture
def script(tmp_path):
    """Runs code in a new interpreter, and returns what it printed."""

    def run(code, **options):
        (tmp_path / "script.py").write_text(textwrap.dedent(code))
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        line = [sys.executable, "script.py"]
        done = subprocess.run(line, text=True, timeout=120, check=False, **options)
        assert done.returncode == 0, done.stderr
        return done

    return run
