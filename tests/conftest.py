"""What all the end-to-end tests share."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def binary():
    """The program under test: $QUEENS, or else the debug build."""
    path = Path(os.environ.get("QUEENS", ROOT / "target/debug/queens")).resolve()
    assert path.is_file(), f"{path} is missing; run `cargo build` or scripts/test"
    return path


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    from pages import launched  # Only the tests of the pages need Playwright.

    with launched(tmp_path_factory.mktemp("downloads")) as browser:
        yield browser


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


@pytest.fixture
def spawn(binary, tmp_path):
    """Starts the program in the background, in the same folder. It cannot outlive the test."""
    processes = []

    def start(*arguments, hangup=signal.SIG_DFL):
        def set_signals():  # An ignored signal would be inherited from whatever runs the tests.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            signal.signal(signal.SIGHUP, hangup)

        process = subprocess.Popen(
            [binary, *map(str, arguments)],
            cwd=tmp_path,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=set_signals,
        )
        processes.append(process)
        return process

    yield start
    for process in processes:
        with process:
            process.kill()
