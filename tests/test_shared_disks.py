"""What clusters, sync tools, other runs and notebooks do to a run folder."""

import fcntl
import random
import shutil
import signal
import time

import pytest

from support import (
    ENDLESS,
    FIXTURE,
    KEYS,
    READERS,
    assert_same_rows,
    checkpoints,
    contents,
    json_line,
    json_lines,
    parts,
    peak_kilobytes,
    read,
    untimed,
    wait_until,
)

SWEEP = "sweep 3,30 --method tempering --max-steps 5e4 --chains 3".split()
COUNT = "count 8 --method exact --method tempering --ladder-steps 5e4 --replicas 3".split()
EACH_TABLE = [(SWEEP, table) for table in ("chains", "traces", "boards", "ladders", "diagnostics")]
EACH_TABLE += [(COUNT, table) for table in ("replicas", "pieces")]


def by_table(value):
    return value if isinstance(value, str) else value[0]


def damaged(queens, folder, *flags):
    status = json_line(queens("status", folder, "--json", *flags))
    assert not (status["damaged"] and status["complete"])
    return " ".join(status["damaged"])


def finished_run(queens, tmp_path, command):
    """A finished folder, with a copy named `sound` beside it."""
    queens(*command, "--out", "run")
    shutil.copytree(tmp_path / "run", tmp_path / "sound")
    return tmp_path / "run"


@pytest.mark.parametrize(
    "command",
    ["sweep 100 --schedule constant:3 --max-steps 1e5 --chains 600", "count 100 --replicas 250"],
    ids=["sweep", "count"],
)
def test_a_command_started_twice_without_locks_leaves_each_job_once(
    queens, spawn, tmp_path, command
):
    folder, run = tmp_path / "run", [*command.split(), "--threads", 1, "--checkpoint-every", "50ms"]
    first = spawn(*run, "--out", folder)
    wait_until((folder / "manifest.json").exists)
    # The second now locks another file of that name, as it would on another node.
    (folder / ".queens/whole.claim").unlink()
    first.send_signal(signal.SIGSTOP)
    (folder / ".queens/turn").unlink()
    second = spawn(*run, "--out", folder)
    wait_until(lambda: parts(folder))
    first.send_signal(signal.SIGCONT)
    said = [process.communicate()[1] for process in (first, second)]

    assert (first.returncode, second.returncode) == (0, 0), said
    assert "one of each is kept" in "".join(said)
    queens(*run, "--out", "alone")
    assert_same_rows(folder, tmp_path / "alone")
    assert json_line(queens("status", folder, "--json", "--verify"))["complete"]


def test_twins_that_overlap_in_part_are_counted_once_and_mended(queens, tmp_path):
    run, folder = "sweep 8,9 --chains 30".split(), tmp_path / "run"
    queens(*run, "--out", folder, "--shard", "0/2")
    queens(*run, "--out", "other", "--shard", "1/3")
    for file in parts(tmp_path / "other"):
        shutil.copy(file, folder / file.parent.name)
    assert (len(read(folder, "chains")), json_line(queens("status", folder, "--json"))["done"]) == (
        50,
        40,
    )
    assert "10 in all" in damaged(queens, folder)

    kept = set(read(folder, "chains")["seconds"])
    assert "already had 40 jobs" in queens(*run, "--out", folder).stderr
    assert sum(seconds in kept for seconds in read(folder, "chains")["seconds"]) >= 40
    queens(*run, "--out", "fresh")
    assert_same_rows(folder, tmp_path / "fresh")


def test_twins_of_format_1_are_mended(queens, tmp_path):
    folders = [shutil.copytree(FIXTURE / "chains", tmp_path / name) for name in ("twins", "sound")]
    for file in parts(folders[0]):
        shutil.copy(file, file.with_name("part-0000000002.parquet"))
    assert "repeat jobs" in damaged(queens, folders[0])
    for folder in folders:
        queens("run", FIXTURE / "chains.toml", "--out", folder)
    assert_same_rows(*folders)


@pytest.mark.parametrize("theirs", ["count 40", "count 30 --seed 1", "count 30 --pin 0,0"])
def test_a_part_from_another_run_is_named_and_never_pooled(queens, tmp_path, theirs):
    ours = ["count", 30, "--replicas", 10]
    folder = finished_run(queens, tmp_path, ours)
    queens(*theirs.split(), "--replicas", 10, "--out", "other")
    stranger = shutil.copy(parts(tmp_path / "other")[0], folder / "replicas")

    assert f"{stranger} is from another run" in damaged(queens, folder)
    assert json_line(queens("status", folder, "--json"))["done"] < 10
    assert stranger in queens(*ours, "--out", folder).stderr
    assert_same_rows(folder, tmp_path / "sound")


def test_a_part_of_format_1_is_checked_against_the_manifest(queens, tmp_path):
    folder = shutil.copytree(FIXTURE / "schedules", tmp_path / "run")
    for file in parts(FIXTURE / "solvers"):
        shutil.copy(file, folder / file.parent.name)
    assert "is from another run" in damaged(queens, folder)
    assert (
        "is from another run" in queens("run", FIXTURE / "schedules.toml", "--out", folder).stderr
    )
    assert set(read(folder, "chains")["n"]) == {400}


def test_files_of_format_1_that_share_only_a_name_are_no_part(queens, tmp_path):
    folder = shutil.copytree(FIXTURE / "schedules", tmp_path / "run")
    stranger = shutil.copy(FIXTURE / "solvers/traces/part-0000000000.parquet", folder / "traces")
    assert stranger in damaged(queens, folder, "--verify")
    assert stranger in queens("run", FIXTURE / "schedules.toml", "--out", folder).stderr
    assert set(read(folder, "traces")["job"]) == set(range(18))


@pytest.mark.parametrize(
    ("command", "table"), [*EACH_TABLE, (SWEEP, "summary"), (COUNT, "counts")], ids=by_table
)
def test_a_sync_tools_copy_is_named_and_set_aside(queens, tmp_path, command, table):
    folder = finished_run(queens, tmp_path, command)
    original = max((folder / table).iterdir())
    copy = str(shutil.copy(original, original.with_stem(f"{original.stem} (1)")))

    assert copy in damaged(queens, folder)
    assert copy in queens("report", folder).stderr
    assert copy in queens(*command, "--out", folder).stderr
    assert [file.read_bytes() for file in (folder / "damaged").iterdir()] == [original.read_bytes()]
    assert_same_rows(folder, tmp_path / "sound")


def flip(file, at):
    data = bytearray(file.read_bytes())
    data[at] ^= 0x10
    file.write_bytes(data)


@pytest.mark.parametrize(("command", "table"), EACH_TABLE, ids=by_table)
def test_a_flipped_byte_is_named_and_its_jobs_redone(queens, tmp_path, command, table):
    folder = finished_run(queens, tmp_path, command)
    victim = min((folder / table).glob("part-*"))
    size, seal = victim.stat().st_size, victim.read_bytes().index(b"queens.seal")
    for at in [
        0,
        size - 1,
        size - 8,
        seal,
        seal + 14,
        *random.Random(table).sample(range(size), 4),
    ]:
        flip(victim, at)
        assert str(victim) in damaged(queens, folder, "--verify"), at
        flip(victim, at)
    assert damaged(queens, folder, "--verify") == ""

    flip(victim, 30)
    assert str(victim) in queens(*command, "--out", folder).stderr
    assert_same_rows(folder, tmp_path / "sound")


def test_a_part_that_cannot_be_read_for_now_is_left_alone(queens, tmp_path):
    folder = finished_run(queens, tmp_path, SWEEP)
    victim = min((folder / "chains").glob("part-*"))
    victim.unlink()
    victim.symlink_to(victim.name)  # Opening it fails with ELOOP, even for root.
    before = contents(folder)
    for command in ([*SWEEP, "--out"], ["status"]):
        assert str(victim) in queens(*command, folder, code=4).stderr
    assert contents(folder) == before


def test_counts_can_be_read_while_they_are_replaced(spawn, tmp_path):
    folder = tmp_path / "run"
    spawn("count", "20..60", "--replicas", "1e6", "--threads", 1, "--out", folder)
    wait_until((folder / "manifest.json").exists)
    versions = set()

    def has_seen_many_versions():
        for reader in READERS.values():
            rows = reader(folder / "counts")
            assert len(set(rows["n"])) == len(rows)
            versions.add(sum(rows["replicas"]))
        return len(versions) > 6

    wait_until(has_seen_many_versions)


def test_a_reader_that_saw_an_earlier_summary_finds_it_where_it_was(queens, tmp_path):
    versions = []
    for sizes in ("20", "20,30"):
        queens("count", sizes, "--out", "run")
        versions.append((tmp_path / "run/counts/summary.parquet").read_bytes())
    assert versions[1].startswith(versions[0])
    assert len(read(tmp_path / "run", "counts")) == 2


def test_the_reading_lines_hold_in_an_untidy_folder(queens, tmp_path):
    folder, run = tmp_path / "n=8", ["sweep", "5,6", "--chains", 2]
    (folder / ".ipynb_checkpoints").mkdir(parents=True)
    (folder / ".gitkeep").touch()
    queens(*run, "--out", folder)
    for table in KEYS:
        for name in (".DS_Store", "._part-0000000000.parquet"):
            (folder / table / name).write_bytes(b"\0\5\26\7")

    for reader in READERS.values():
        assert sorted(reader(folder / "chains")["n"]) == [5, 5, 6, 6]
    before = contents(tmp_path)
    assert "warning" not in queens(*run, "--out", folder).stderr
    assert contents(tmp_path) == before
    assert damaged(queens, folder, "--verify") == ""
    assert "warning" not in queens("report", folder).stderr


def test_waiting_for_a_lock_heeds_the_time_limit_and_signals(queens, spawn, tmp_path):
    run = ["sweep", 8, "--out", "run", "--json"]
    earlier = json_lines(queens(*run))
    with (tmp_path / "run/.queens/turn").open() as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        assert json_lines(queens(*run, "--time-limit", "0.1s", code=3, timeout=20)) == earlier
        waiting = spawn(*run, "--chains", 200)
        time.sleep(0.5)
        assert waiting.poll() is None
        waiting.terminate()
        assert waiting.wait(20) in (128 + signal.SIGTERM, -signal.SIGTERM)


DENSE = [*ENDLESS[:4], "--chains", 2, "--threads", 2, "--trace-every", 1, "--max-steps"]


def test_memory_does_not_grow_with_a_trace(spawn, tmp_path):
    short, long = (peak_kilobytes(spawn(*DENSE, it, "--out", it)) for it in (300_000, 1_000_000))
    assert 0 < long < short + 25_000  # Held in memory, the further points would take 56 MB.
    steps = read(tmp_path / "1000000", "traces").filter(job=1)["step"]
    assert (len(steps), steps.n_unique(), steps.max()) == (1_000_001, 1_000_001, 1_000_000)


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_long_trace_survives_a_stop(queens, spawn, tmp_path, is_damaged):
    folder, run = tmp_path / "run", [*DENSE, 200_000]

    def stop_leaves_half_a_trace():  # On a busy machine, the signal may come after the end.
        shutil.rmtree(folder, ignore_errors=True)
        process, trace = spawn(*run, "--out", folder), folder / "checkpoints/job-0.trace"
        wait_until(lambda: trace.exists() or process.poll() is not None)
        process.terminate()
        process.wait()
        return trace.exists() and trace.with_suffix(".ckpt") in checkpoints(folder)

    wait_until(stop_leaves_half_a_trace)
    if is_damaged:
        flip(folder / "checkpoints/job-0.trace", 1000)

    assert ("job-0.trace" in queens(*run, "--out", folder).stderr) == is_damaged
    assert list((folder / "checkpoints").iterdir()) == []
    queens(*run, "--out", "unbroken")
    assert untimed(read(folder, "traces")).equals(read(tmp_path / "unbroken", "traces"))
