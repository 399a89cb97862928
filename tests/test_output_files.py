"""`-o`, and the names of files and folders."""

import contextlib
import os
import resource
import signal
import stat
import subprocess
import threading

import pytest

from support import jobs_done, wait_until

SOLVE = ["solve", "8", "--format", "columns"]


@pytest.fixture
def board(queens):
    return queens(*SOLVE).stdout


@pytest.mark.parametrize("mode", ["a", "r+"])
@pytest.mark.parametrize("name", ["link", "log"])
def test_a_file_that_is_standard_output_is_written_through(binary, tmp_path, board, mode, name):
    # A link of our own: a wrong program, run as root, would replace /dev/stdout.
    link, log = tmp_path / "link", tmp_path / "log"
    link.symlink_to("/proc/self/fd/1")
    log.touch()
    with log.open(mode) as stream:
        for _ in range(2):
            os.write(stream.fileno(), b"before\n")
            subprocess.run([binary, *SOLVE, "-o", name], cwd=tmp_path, stdout=stream, check=True)
        os.write(stream.fileno(), b"after\n")
    assert log.read_text() == f"before\n{board}" * 2 + "after\n"
    assert link.is_symlink()


def test_any_open_descriptor_can_be_named(queens, tmp_path, board):
    log = tmp_path / "log"
    log.write_text("before\n")
    for mode, code in [("a", 0), ("r", 4)]:
        with log.open(mode) as stream:
            link = tmp_path / mode
            link.symlink_to(f"/proc/self/fd/{stream.fileno()}")
            queens(*SOLVE, "-o", link, pass_fds=[stream.fileno()], code=code)
        assert log.read_text() == "before\n" + board


def test_a_named_pipe_stays_one(queens, tmp_path, board):
    pipe, heard = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: heard.append(pipe.read_text()), daemon=True)
    reader.start()
    queens(*SOLVE, "-o", pipe)
    reader.join(5)
    assert heard == [board]
    assert pipe.is_fifo()


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_replaced_file_keeps_its_mode(queens, tmp_path, board, mode):
    file = tmp_path / "board"
    file.write_text("longer than the board that replaces it")
    file.chmod(mode)
    queens(*SOLVE, "-o", file)
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == (board, mode)


def test_links_are_followed_even_if_they_dangle(queens, tmp_path, board):
    (tmp_path / "a").mkdir()
    (tmp_path / "link").symlink_to("a/link")
    (tmp_path / "a/link").symlink_to("board")
    queens(*SOLVE, "-o", "link")
    assert (tmp_path / "a/board").read_text() == board
    assert (tmp_path / "link").is_symlink()
    (tmp_path / "circle").symlink_to("circle")
    assert "circle" in queens(*SOLVE, "-o", "circle", code=4).stderr


def test_a_failed_write_leaves_the_old_file_and_no_draft(queens, tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    (tmp_path / "board").write_text("old")
    queens("solve", 5000, "-o", "board", code=4, preexec_fn=limit_files)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("board", "old")]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_removes_the_draft(spawn, tmp_path, number):
    def is_writing():
        with contextlib.suppress(FileNotFoundError):  # An empty draft tests the folder first.
            return any(file.stat().st_size > 1000 for file in tmp_path.iterdir())

    (tmp_path / "board").write_text("old")
    process = spawn("solve", 40_000, "--format", "board", "-o", "board")
    wait_until(is_writing)
    process.send_signal(number)
    assert process.wait(10) == 128 + number
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("board", "old")]


@pytest.fixture
def at_home(queens, tmp_path):
    (tmp_path / "home").mkdir()
    environment = {**os.environ, "HOME": str(tmp_path / "home")}
    return lambda *arguments: queens(*arguments, env=environment)


def test_a_tilde_is_the_home_folder(at_home, tmp_path):
    (tmp_path / "home/pins.csv").write_text("row,col\n0,0\n")
    (tmp_path / "plan.toml").write_text("[count]\nsizes = 8\nout = '~/b'\npins = '~/pins.csv'\n")
    at_home("run", "plan.toml")
    at_home("sweep", 8, "--chains", 2, "--out=~/a", "--pins=~/pins.csv")
    at_home(*SOLVE, "--output=~/board")
    assert sorted(file.name for file in (tmp_path / "home").iterdir()) == [
        "a",
        "b",
        "board",
        "pins.csv",
    ]
    assert not (tmp_path / "~").exists()


def test_a_run_that_is_in_a_folder_called_tilde_goes_on_there(at_home, tmp_path):
    at_home("sweep", 8, "--chains", 2, "--out=./~/a")
    at_home("sweep", 8, "--chains", 3, "--out=~/a")
    assert jobs_done(tmp_path / "~/a") == 3


def test_a_backslash_in_an_experiment_file_is_a_separator_or_a_mistake(queens, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text('[count]\nsizes = 8\nout = "runs\\new"\n')
    assert "'single quotes'" in queens("run", plan, code=2).stderr
    assert list(tmp_path.iterdir()) == [plan]
    plan.write_text(plan.read_text().replace('"', "'"))
    queens("run", plan)
    assert jobs_done(tmp_path / "runs/new") > 0
