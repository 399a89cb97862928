"""What all the end-to-end tests share."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def binary():
    """The program under test: $QUEENS, or else the debug build."""
    path = Path(os.environ.get("QUEENS", ROOT / "target/debug/queens")).resolve()
    assert path.is_file(), f"{path} is missing; run `cargo build` or scripts/test"
    return path


@pytest.fixture
def queens(binary, tmp_path):
    """Runs the program in a fresh folder and checks its exit code."""

    def run(*arguments, code=0, **options):
        options = {"cwd": tmp_path, "timeout": 300, **options}
        done = subprocess.run(
            [binary, *map(str, arguments)], capture_output=True, text=True, check=False, **options
        )
        assert done.returncode == code, done.stderr
        return done

    return run
