"""Full disks and damaged files."""

import resource
import shutil
import subprocess

import pytest

from support import (
    ENDLESS,
    FIXTURE,
    KEYS,
    READERS,
    assert_same_rows,
    checkpoints,
    json_line,
    parts,
    read,
    truncate,
    wait_until,
)

# N = 3 has no solution, so its ladders last long enough to fill their table.
SWEEP = "sweep 3,30 --method tempering --max-steps 5e4 --chains".split()
COUNT = "count 8 --method exact --method tempering --replicas".split()
# Random boards do not compress, so a hundred chains take some 250 kB.
BULKY = ["sweep", 2000, "--max-steps", 100, "--chains"]


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=200k", "tmpfs", disk]
    if subprocess.run(mount, capture_output=True, check=False).returncode != 0:
        pytest.skip("cannot mount a tmpfs here; the test with a file size limit stands in")
    yield disk
    subprocess.run(["umount", disk], check=True)


def limit_file_size(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def assert_intact(folder, earlier):
    assert {file: file.read_bytes() for file in earlier} == earlier
    for reader in READERS.values():
        rows = {table: len(reader(folder / table)) for table in KEYS}
        assert rows["chains"] == rows["boards"] >= 2


def test_a_full_disk_keeps_earlier_results_and_resumes(queens, tmp_path, small_disk):
    folder = small_disk / "run"
    queens(*BULKY, 2, "--out", folder)
    earlier = {file: file.read_bytes() for file in parts(folder)}

    failed = queens(*BULKY, 200, "--out", folder, code=4)
    assert f"{folder}: No space left on device" in failed.stderr
    assert_intact(folder, earlier)

    subprocess.run(["mount", "-o", "remount,size=20m", small_disk], check=True)
    queens(*BULKY, 200, "--out", folder)
    queens(*BULKY, 200, "--out", "fresh")
    assert_same_rows(folder, tmp_path / "fresh")


def test_a_file_size_limit_keeps_earlier_results_and_resumes(queens, tmp_path):
    folder = tmp_path / "run"
    queens(*BULKY, 2, "--out", folder)
    earlier = {file: file.read_bytes() for file in parts(folder)}

    failed = queens(*BULKY, 200, "--out", folder, code=4, preexec_fn=limit_file_size(3000))
    assert f"{folder}: File too large" in failed.stderr
    assert_intact(folder, earlier)

    queens(*BULKY, 200, "--out", folder)
    queens(*BULKY, 200, "--out", "fresh")
    assert_same_rows(folder, tmp_path / "fresh")


def test_a_start_that_found_no_room_blocks_no_other_run(queens, tmp_path):
    # There is room for the blank tables, but not for the manifest of so many sizes.
    queens("sweep", "4..200", "--out", "run", code=4, preexec_fn=limit_file_size(10_000))
    assert (tmp_path / "run/boards").is_dir()
    cube = ["sweep", 4, "--cube", "--chains", 2, "--max-steps", 1000]
    queens(*cube, "--out", "run")
    queens(*cube, "--out", "fresh")
    assert_same_rows(tmp_path / "run", tmp_path / "fresh")


def save_a_checkpoint(queens, folder, *flags):
    run = [*ENDLESS, *flags, "--out", folder, "--time-limit", "0.2s"]
    wait_until(lambda: queens(*run, code=3) and checkpoints(folder))
    return checkpoints(folder)[0]


def test_a_checkpoint_that_cannot_be_written_leaves_the_last_one(queens, tmp_path):
    checkpoint = save_a_checkpoint(queens, tmp_path / "run")
    before = checkpoint.read_bytes()
    often = ["--checkpoint-every", "1ms"]
    queens(*ENDLESS, *often, "--out", "run", code=4, preexec_fn=limit_file_size(100))
    assert checkpoint.read_bytes() == before


def test_a_board_that_cannot_be_written_leaves_the_old_file(queens, tmp_path):
    (tmp_path / "board.txt").write_text("old")
    failed = queens("solve", 1000, "-o", "board.txt", code=4, preexec_fn=limit_file_size(100))
    assert "board.txt" in failed.stderr
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"board.txt": "old"}


@pytest.mark.parametrize(
    ("command", "table"),
    [(SWEEP, table) for table in ("chains", "traces", "boards", "ladders")]
    + [(COUNT, table) for table in ("replicas", "pieces", "ladders")],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_a_truncated_part_is_named_and_redone(queens, tmp_path, command, table):
    folder = tmp_path / "run"
    queens(*command, 2, "--out", folder)
    queens(*command, 4, "--out", folder)
    shutil.copytree(folder, tmp_path / "sound")
    victim = max((folder / table).glob("part-*"))
    truncate(victim)

    status = queens("status", folder, "--json")
    assert str(victim) in status.stderr
    assert not json_line(status)["complete"]
    assert str(victim) in queens(*command, 4, "--out", folder).stderr
    assert_same_rows(folder, tmp_path / "sound")
    assert (folder / "damaged" / f"{table}-{victim.name}").is_file()


@pytest.mark.parametrize(("table", "is_named"), [("traces", True), ("chains", False)])
def test_a_part_that_lacks_a_file_is_redone(queens, tmp_path, table, is_named):
    """Without its last file, a part was merely cut off by a kill, which needs no warning."""
    folder = tmp_path / "run"
    queens(*SWEEP, 3, "--out", folder)
    shutil.copytree(folder, tmp_path / "sound")
    victim = min((folder / table).glob("part-*"))
    victim.unlink()
    assert (str(victim) in queens(*SWEEP, 3, "--out", folder).stderr) == is_named
    assert_same_rows(folder, tmp_path / "sound")


@pytest.mark.parametrize("file", ["counts/summary.parquet", "replicas/empty.parquet"])
def test_a_truncated_file_that_holds_no_job_is_written_again(queens, tmp_path, file):
    queens(*COUNT, 2, "--out", "run")
    shutil.copytree(tmp_path / "run", tmp_path / "sound")
    truncate(tmp_path / "run" / file)
    queens(*COUNT, 2, "--out", "run")
    assert_same_rows(tmp_path / "run", tmp_path / "sound")


def flip_a_bit(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= 1
    file.write_bytes(data)


def empty(file):
    file.write_bytes(b"")


@pytest.mark.parametrize("damage", [truncate, flip_a_bit, empty])
def test_a_damaged_checkpoint_is_named_and_its_job_redone(queens, tmp_path, damage):
    folder = shutil.copytree(FIXTURE / "cubes", tmp_path / "run")
    victim = checkpoints(folder)[0]
    damage(victim)
    assert str(victim) in queens("run", FIXTURE / "cubes.toml", "--out", folder).stderr
    assert (folder / "damaged" / f"checkpoints-{victim.name}").is_file()
    queens("run", FIXTURE / "cubes.toml", "--out", "fresh")
    job = int(victim.stem.removeprefix("job-"))
    redone, fresh = (read(run, "traces").filter(job=job) for run in (folder, tmp_path / "fresh"))
    assert redone.rows() == fresh.rows() != []


def test_the_checkpoint_of_another_run_is_not_trusted(queens, tmp_path):
    ours = save_a_checkpoint(queens, tmp_path / "ours")
    shutil.copy(save_a_checkpoint(queens, tmp_path / "theirs", "--seed", 1), ours)
    resume = [*ENDLESS, "--out", tmp_path / "ours", "--time-limit", "0.2s"]
    wait_until(lambda: str(ours) in queens(*resume, code=3).stderr, patience=20)
