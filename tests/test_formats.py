"""Run folders of earlier versions are finished, and those of later ones refused."""

import itertools
import json
import shutil
import struct

import polars as pl
import pytest
import xxhash
from polars.testing import assert_frame_equal

from support import FIXTURE, KEYS, READERS, checkpoints, contents, json_line, parts, read

TABLES_OF_JOBS = [table for table, key in KEYS.items() if "job" in key]
LONG_AGO = 1e6

# The saved jobs of the others go on under kernels that draw differently from the same law.
UNCHANGED_KERNELS = {
    "solvers",
    "cuts",
    "exact",
    "exact-blocked",
    "lanes",
    "bulk",
    "priced",
    "required-rungs",
    "snapshots",
}
# A chain is first saved after this many steps.
FIRST_BLOCK = 1024

each_fixture = pytest.mark.parametrize(
    "experiment",
    sorted(FIXTURE.parent.glob("format-*/*.toml")),
    ids=lambda file: f"{file.parent.name}-{file.stem}",
)


def job_of(checkpoint):
    return int(checkpoint.stem.removeprefix("job-"))


def finished_jobs(folder):
    tables = (read(folder, table) for table in ("chains", "replicas", "pieces"))
    return {job: seconds for rows in tables for job, seconds in rows["job", "seconds"].rows()}


def assert_same_jobs(rows, expected, jobs):
    rows, expected = (
        frame.filter(pl.col("job").is_in(jobs)).drop("seconds", strict=False)
        for frame in (rows, expected)
    )
    # A fixture comes from another machine, whose logarithms may differ in their last bit.
    assert_frame_equal(rows, expected, check_exact=False, rel_tol=1e-9)


def assert_same_law(table, rows, expected):
    """What was saved is kept, and the rest ends near where it did before."""
    if table == "traces":
        early = pl.col("step") <= FIRST_BLOCK
        assert_same_jobs(rows.filter(early), expected.filter(early), expected["job"].to_list())
        return
    # A short ladder may freeze a few attacks higher or lower, and each costs ln Z its β.
    ln_z = 2 + 3 * pl.col("beta")
    for column, tolerance in [("ln_count", 2), ("ln_z", ln_z), ("best_energy", 12), ("beta", 1e-9)]:
        if column in expected.columns:
            both = expected.join(rows, on=KEYS[table])
            gaps = (pl.col(column) - pl.col(f"{column}_right")).abs()
            assert len(both) > 0
            assert both.filter(gaps > tolerance).is_empty()


@each_fixture
def test_a_stored_folder_is_finished(queens, tmp_path, experiment):
    """Old rows stay, saved jobs go on from where they were, and the rest start afresh."""
    folder = shutil.copytree(experiment.with_suffix(""), tmp_path / "old")
    status = json_line(queens("status", folder, "--json"))
    assert 0 < status["done"] < status["jobs"]
    earlier = {file: file.read_bytes() for file in parts(folder)}
    saved = [job_of(file) for file in checkpoints(folder)]
    begun = {*saved, *finished_jobs(folder)}

    assert "warning" not in queens("run", experiment, "--out", folder).stderr
    assert checkpoints(folder) == []
    assert {file: file.read_bytes() for file in earlier} == earlier
    assert json_line(queens("status", folder, "--json"))["complete"]

    finished = list((experiment.parent / "finished" / experiment.stem).iterdir())
    assert saved
    assert finished
    for file in finished:
        expected = pl.read_parquet(file).sort(KEYS[file.stem])
        if experiment.stem in UNCHANGED_KERNELS:
            assert_same_jobs(read(folder, file.stem), expected, saved)
        else:
            assert_same_law(file.stem, read(folder, file.stem), expected)
    for file in [*experiment.parent.glob(f"before/{experiment.name}"), experiment]:
        queens("run", file, "--out", "fresh")
    unstarted = list(finished_jobs(folder).keys() - begun)
    assert finished_jobs(folder).keys() == finished_jobs(tmp_path / "fresh").keys()
    # A new count may have other pieces.
    old, fresh = (read(run, "pieces")["solutions"].sum() for run in (folder, tmp_path / "fresh"))
    assert old == fresh
    for table in set(TABLES_OF_JOBS) - {"pieces"}:
        assert_same_jobs(read(folder, table), read(tmp_path / "fresh", table), unstarted)


def test_an_exact_count_keeps_its_pieces_where_a_new_one_goes_by_colour(queens, tmp_path):
    stored = FIXTURE.parent / "format-2/exact-blocked"
    shutil.copytree(stored, tmp_path / "old")
    for folder in ("old", "fresh"):
        queens("run", stored.with_suffix(".toml"), "--out", folder)
    old, fresh = (
        json.loads((tmp_path / f"{it}/manifest.json").read_text()) for it in ("old", "fresh")
    )
    assert (old.get("by_colour"), fresh["by_colour"]) == (None, [0])


def test_a_folder_of_format_1_gets_summaries_but_no_rung_is_called_equilibrated(queens, tmp_path):
    folder = shutil.copytree(FIXTURE / "chains", tmp_path / "old")
    queens("run", FIXTURE / "chains.toml", "--out", folder)
    assert read(folder, "summary")["chains"].to_list() == [2] * 6
    rungs = read(folder, "rungs")
    assert len(rungs) > 0
    assert not rungs["equilibrated"].any()
    assert not rungs["warning"].has_nulls()
    for reader, table in itertools.product(READERS.values(), KEYS):
        assert len(reader(folder / table)) == len(read(folder, table))


def test_a_ladder_of_format_1_that_broke_down_is_no_damage(queens, tmp_path):
    folder = shutil.copytree(FIXTURE / "overflowed", tmp_path / "old")
    assert read(folder, "ladders")["ln_z"].has_nulls()
    done = queens("run", folder, "--json")
    assert "warning" not in done.stderr
    assert not json_line(done)["reliable"]
    assert json_line(queens("status", folder, "--json", "--verify"))["complete"]


def run_keys(manifest):
    if manifest["format_version"] > 1:
        return [int(key, 16) for key in manifest["keys"]]
    lines = [
        f"{key}={json.dumps(value, separators=(',', ':'))}"
        for key, value in manifest["settings"].items()
        if key not in ("chains", "replicas", "error")
    ]
    return [xxhash.xxh3_64_intdigest("\n".join(sorted(lines)).encode())]


def backdate(checkpoint):
    """Makes a checkpoint say that its job has run for days, and mends its checksum."""
    manifest = json.loads((checkpoint.parent.parent / "manifest.json").read_text())
    run_key = run_keys(manifest)[job_of(checkpoint) // 10**12]
    header, state = checkpoint.read_bytes().split(b"\n", 1)
    # The state's last entry is its seconds, and 0xfb begins a double in CBOR.
    state = state[: state.rindex(b"seconds")] + b"seconds\xfb" + struct.pack(">d", LONG_AGO)
    checksum = xxhash.xxh3_64_hexdigest(state, seed=run_key ^ job_of(checkpoint))
    checkpoint.write_bytes(header[:-16] + checksum.encode() + b"\n" + state)


@each_fixture
def test_a_saved_job_continues_instead_of_starting_again(queens, tmp_path, experiment):
    """Starting again may give the same rows, but it cannot know the time that was spent."""
    folder = shutil.copytree(experiment.with_suffix(""), tmp_path / "old")
    saved = {job_of(file) for file in checkpoints(folder)}
    for file in checkpoints(folder):
        backdate(file)
    assert "warning" not in queens("run", experiment, "--out", folder).stderr
    continued = {job for job, seconds in finished_jobs(folder).items() if seconds >= LONG_AGO}
    assert continued == saved != set()


def test_a_newer_format_is_refused_and_left_alone(queens, tmp_path):
    queens("count", 8, "--out", "run")
    file = tmp_path / "run/manifest.json"
    newer = json.loads(file.read_text())["format_version"] + 1
    file.write_text(json.dumps({"format_version": newer, "settings": "of another shape"}))
    before = contents(tmp_path)
    for command in (["count", 8, "--out"], ["status"]):
        assert f"version {newer}, from a newer queens" in queens(*command, "run", code=2).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("text", ["", '{"format_version": 1', "[]", '{"name": "my app"}'])
def test_a_damaged_or_foreign_manifest_is_refused_by_name(queens, tmp_path, text):
    (tmp_path / "manifest.json").write_text(text)
    for command in (["count", 8, "--out"], ["status"]):
        assert "manifest.json is damaged" in queens(*command, ".", code=2).stderr
    assert contents(tmp_path) == {tmp_path / "manifest.json": text.encode()}


@pytest.mark.parametrize(("key", "value"), [("population", 7), ("sizes", [21]), ("seed", "n/a")])
def test_a_manifest_whose_settings_were_edited_costs_no_part(queens, tmp_path, key, value):
    queens("count", 20, "--replicas", 2, "--out", "run")
    file = tmp_path / "run/manifest.json"
    manifest = json.loads(file.read_text())
    manifest["settings"][key] = value
    file.write_text(json.dumps(manifest))
    before = contents(tmp_path)
    assert "manifest.json is damaged" in queens("status", "run", code=2).stderr
    queens("run", "run", code=2)
    assert contents(tmp_path) == before
