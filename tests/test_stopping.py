"""However a run is stopped, its tables load, and resuming gives the rows of an unbroken run."""

import random
import resource
import shutil
import signal
import time

import pytest

from support import (
    ENDLESS,
    KEYS,
    READERS,
    assert_same_rows,
    checkpoints,
    json_line,
    parts,
    wait_until,
)

# Many jobs of mixed lengths, which between them fill every table.
RUNS = {
    "sweep": "sweep 20,200 --method metropolis --method tempering --schedule constant:3"
    " --max-steps 5e5 --chains 40",
    "count": "count 12,80 --method auto --method tempering --ladder-steps 5e5 --error 0.05",
}
LONG_JOBS = {
    "chain": "sweep 200 --schedule linear:from=0,to=3 --max-steps 4e7 --chains 1",
    "cube chain": "sweep 8 --cube --space heights --shuffle 0.01 --max-steps 1e7 --chains 1",
    "cube ladder": "sweep 6 --cube --method tempering --max-steps 1e7 --chains 1",
    "cube auto": "sweep 9 --cube --method auto --max-steps 1e7 --chains 1",
    "ladder": "count 30 --method tempering --ladder-steps 3e7 --replicas 1",
    "population": "count 1000 --method smc --population 1000 --replicas 1",
    "stepping": "count 30 --method stepping --samples 2000 --replicas 1",
}
CAUGHT = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1]
# Stopping takes milliseconds; the rest allows for a busy machine.
PATIENCE = 5

each_signal = pytest.mark.parametrize("number", CAUGHT, ids=lambda number: number.name)


def stop(process, number):
    """Sends a signal, and says whether it came before the end of the run."""
    process.send_signal(number)
    _, complaints = process.communicate(timeout=PATIENCE)
    # Just after the start and just before the end, the signal has its usual effect.
    assert process.returncode in (0, 128 + number, -number), complaints
    assert "warning" not in complaints
    return process.returncode != 0


def stop_many_times(queens, spawn, tmp_path, kind, signals):
    """Stops and resumes a run once for each signal, starting afresh whenever it gets to its end."""
    command = [*RUNS[kind].split(), "--threads", 2]
    folder, unbroken = tmp_path / "stopped", tmp_path / "unbroken"
    started = time.monotonic()
    queens(*command, "--out", unbroken)
    longest_wait = min(0.4, time.monotonic() - started)
    chance, signals, kept = random.Random(kind), list(signals), 0
    attempts_left = 20 * len(signals)

    while signals:
        attempts_left -= 1
        assert attempts_left, "the signals do not stop the run"
        before = parts(folder)
        process = spawn(*command, "--out", folder, "--checkpoint-every", "5ms")
        if chance.random() < 0.7:
            time.sleep(chance.uniform(0, longest_wait))
        else:  # The worst moment is when some of a part's files are in place.
            wait_until(lambda: parts(folder) != before or process.poll() is not None)  # noqa: B023
        if not stop(process, signals[-1]):
            assert_same_rows(folder, unbroken)
            shutil.rmtree(folder)
            kept = 0
            continue
        signals.pop()
        if (folder / "manifest.json").exists():
            reader = chance.choice(list(READERS.values()))
            for table, key in KEYS.items():
                rows = reader(folder / table)
                assert len(set(zip(*(rows[column] for column in key), strict=True))) == len(rows)
            status = json_line(queens("status", folder, "--json"))
            assert status["done"] >= kept
            assert status["damaged"] == []
            kept = status["done"]

    assert "warning" not in queens(*command, "--out", folder).stderr
    assert_same_rows(folder, unbroken)
    assert checkpoints(folder) == []
    assert json_line(queens("status", folder, "--json"))["complete"]


@pytest.mark.parametrize("kind", RUNS)
def test_fifty_kills_lose_nothing(queens, spawn, tmp_path, kind):
    stop_many_times(queens, spawn, tmp_path, kind, [signal.SIGKILL] * 50)


@pytest.mark.parametrize("kind", RUNS)
def test_interruptions_lose_nothing(queens, spawn, tmp_path, kind):
    stop_many_times(queens, spawn, tmp_path, kind, CAUGHT * 3)


@each_signal
def test_a_signal_saves_a_first_job_that_has_not_ended(queens, spawn, tmp_path, number):
    folder = tmp_path / "run"

    def interrupt_leaves_a_checkpoint():  # It leaves none if it comes before the job has begun.
        process = spawn(*ENDLESS, "--out", folder)
        wait_until((folder / "manifest.json").exists)
        time.sleep(0.2)
        assert stop(process, number)
        return process.returncode == 128 + number and checkpoints(folder)

    wait_until(interrupt_leaves_a_checkpoint)
    for reader in READERS.values():
        assert {table for table in KEYS if len(reader(folder / table))} == {"summary"}
    resumed = queens(*ENDLESS, "--out", folder, "--time-limit", "0.2s", code=3)
    assert "warning" not in resumed.stderr


@pytest.mark.parametrize("job", ["chain", "ladder"])
def test_one_job_survives_each_signal_in_turn(queens, spawn, tmp_path, job):
    command, folder = LONG_JOBS[job].split(), tmp_path / "stopped"

    def saved():
        return [file.stat().st_mtime_ns for file in checkpoints(folder)]

    for number in [*CAUGHT, signal.SIGKILL]:
        before = saved()
        process = spawn(*command, "--out", folder, "--checkpoint-every", "10ms")
        wait_until(lambda: saved() != before or process.poll() is not None)  # noqa: B023
        stop(process, number)
    assert "warning" not in queens(*command, "--out", folder).stderr
    queens(*command, "--out", "unbroken")
    assert_same_rows(folder, tmp_path / "unbroken")


def test_nohup_keeps_its_meaning(spawn, tmp_path):
    process = spawn(*ENDLESS, "--out", "run", hangup=signal.SIG_IGN)
    wait_until((tmp_path / "run/manifest.json").exists)
    process.send_signal(signal.SIGHUP)
    time.sleep(0.3)
    process.terminate()
    assert process.wait(PATIENCE) == 128 + signal.SIGTERM


def children_cpu_seconds():
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime


def finish_in_slices(queens, spawn, tmp_path, job, growth):
    """Runs a job under time limits that start at a quarter of what it needs."""
    command, folder = [*LONG_JOBS[job].split(), "--threads", 1], tmp_path / "sliced"
    before = children_cpu_seconds()
    queens(*command, "--out", "unbroken")
    limit, was_saved = (children_cpu_seconds() - before) / 4, False

    def slice_ends_the_job():
        nonlocal limit, was_saved
        was_saved |= bool(checkpoints(folder))
        process = spawn(*command, "--out", folder, "--time-limit", limit)
        _, complaints = process.communicate()
        assert process.returncode in (0, 3), complaints
        assert "warning" not in complaints
        limit *= growth
        return process.returncode == 0

    wait_until(slice_ends_the_job)
    assert was_saved
    assert_same_rows(folder, tmp_path / "unbroken")
    assert checkpoints(folder) == []


@pytest.mark.parametrize("job", LONG_JOBS)
def test_a_long_job_done_in_slices_equals_an_unbroken_one(queens, spawn, tmp_path, job):
    # The slices grow, because preparing some jobs can take the whole of a short one.
    finish_in_slices(queens, spawn, tmp_path, job, growth=1.15)


def test_a_job_longer_than_any_slice_ends_by_building_on_its_checkpoints(queens, spawn, tmp_path):
    finish_in_slices(queens, spawn, tmp_path, "chain", growth=1)
