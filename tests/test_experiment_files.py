"""`queens run`, of a file or a folder."""

import pytest

from support import assert_same_rows, jobs_done, json_lines, read

SWEEP = """\
# Two schedules at two sizes
command = "sweep"
name = "Température"
sizes = [8, 20]
schedule = ["constant:7", "log"]
max_steps = 1e5
chains = 5
pin = [[0, 0]]
seed = 3
"""
SWEEP_FLAGS = (
    "sweep 8,20 --schedule constant:7 --schedule log --max-steps 1e5 --chains 5 --pin 0,0 --seed 3"
)
COUNT = '[count]\nsizes = "10..30:20"\nmethod = ["auto", "tempering"]\nreplicas = 3\n'
COUNT_FLAGS = "count 10,30 --method auto --method tempering --replicas 3"


@pytest.fixture
def run_file(queens, tmp_path):
    def run(content, *flags, **options):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "plan.toml").write_bytes(data)
        return queens("run", "plan.toml", *flags, **options)

    return run


@pytest.mark.parametrize(
    ("text", "flags"), [(SWEEP, SWEEP_FLAGS), (COUNT, COUNT_FLAGS)], ids=["sweep", "count"]
)
def test_a_file_and_its_flags_are_one_run(queens, run_file, tmp_path, text, flags):
    run_file(text, "--out", "by-file")
    queens(*flags.split(), "--out", "by-flags")
    assert_same_rows(tmp_path / "by-file", tmp_path / "by-flags")
    assert "already had" in queens(*flags.split(), "--out", "by-file").stderr


def test_flags_replace_the_values_of_a_file_and_extend_its_folder(run_file, tmp_path):
    run_file(SWEEP)
    run_file(SWEEP, "--chains", 7)
    [folder] = (tmp_path / "runs").iterdir()
    assert jobs_done(folder) == 4 * 7


def test_a_folder_goes_on_after_a_move_and_without_its_files(queens, tmp_path):
    files = {tmp_path / "pins.csv": "row,col\n0,0\n", tmp_path / "beta.csv": "0,1\n500,6\n"}
    for file, text in files.items():
        file.write_text(text)
    sweep = "sweep 20 --pins pins.csv --schedule table:beta.csv --accept metropolis --accept greedy"
    sweep = [*sweep.split(), "--schedule", "log", "--max-steps", "1e4"]
    queens(*sweep, "--chains", 6, "--out", "whole")
    queens(*sweep, "--chains", 4, "--shard", "0/2", "--out", "begun")
    for file in files:
        file.unlink()
    (tmp_path / "begun").rename(tmp_path / "moved")

    assert "warning" not in queens("run", "moved").stderr
    assert jobs_done(tmp_path / "moved") == 4 * 4
    queens("run", "moved", "--chains", 6)
    assert_same_rows(tmp_path / "moved", tmp_path / "whole")
    assert "seed" in queens("run", "moved", "--seed", 1, code=2).stderr
    assert "its own folder" in queens("run", "moved", "--out", "other", code=2).stderr
    assert "not a run folder" in queens("run", ".", code=2).stderr


def test_a_dry_run_warns_of_a_folder_that_would_refuse_it(run_file):
    run_file(SWEEP, "--out", "run")
    assert run_file(SWEEP, "--out", "run", "--dry-run").stderr == ""
    assert "warning: run" in run_file(SWEEP, "--out", "run", "--seed", 1, "--dry-run").stderr


def test_a_dry_run_lists_the_jobs_and_writes_nothing(run_file, tmp_path):
    planned = json_lines(run_file(SWEEP, "--dry-run", "--json"))
    assert [(line["n"], line["schedule"], line["jobs"]) for line in planned] == [
        (n, schedule, 5) for n in (8, 20) for schedule in ("constant:7", "log")
    ]
    assert "20 jobs in 4 settings" in run_file(SWEEP, "--dry-run").stdout
    assert [file.name for file in tmp_path.iterdir()] == ["plan.toml"]


WINDOWS = SWEEP.replace("\n", "\r\n")
SAVED_AS = {
    "CRLF": WINDOWS.encode(),
    "byte-order mark": WINDOWS.encode("utf-8-sig"),
    "UTF-16": WINDOWS.encode("utf-16"),
    "UTF-16 big-endian without a mark": WINDOWS.encode("utf-16-be"),
    "Windows-1252": WINDOWS.encode("cp1252"),
    "no-break spaces": SWEEP.replace(" = ", "\u00a0=\u00a0").encode(),
    "capitals": SWEEP.replace("max_steps", "Max-Steps").replace('"sweep"', '"Sweep"').encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_is_read_however_it_was_saved(run_file, form):
    plain = run_file(SWEEP, "--dry-run", "--json").stdout
    assert run_file(SAVED_AS[form], "--dry-run", "--json").stdout == plain


def test_files_that_it_names_are_found_beside_it(queens, tmp_path):
    (tmp_path / "study/data").mkdir(parents=True)
    (tmp_path / "study/data/pins.csv").write_text("row,col\n0,0\n")
    (tmp_path / "study/plan.toml").write_text("[count]\nsizes = 8\npins = 'data\\pins.csv'\n")
    queens("run", "study/plan.toml", "--out", "run")
    assert read(tmp_path / "run", "counts")["exact"].to_list() == ["4"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (SWEEP + "threds = 2", "line 10: unknown key `threds`; did you mean `threads`?"),
        (SWEEP.replace("schedule =", "shedules ="), "did you mean `schedule`?"),
        (SWEEP.replace("sizes", "n"), "did you mean `sizes`?"),
        (SWEEP + "error = 0.1", "`error` is a setting of count, not of sweep"),
        (SWEEP + "seed = 4", "duplicate key"),
        (SWEEP + 'method = "auto"', "--schedule does not apply"),
        (SWEEP.replace("chains = 5", "chains = 0"), "--chains: must be at least 1"),
        (SWEEP.replace("[8, 20]", "[]"), "the list `sizes` is empty"),
        (SWEEP + r'out = "C:\Users\me"', "'single quotes'"),
        (SWEEP.replace('"log"', "“log”"), "straight quotes"),
        (SWEEP.replace("Température", "予定表").encode("cp932"), "save it as UTF-8"),
        (COUNT.replace("replicas = 3", "error = nan"), "not a finite number"),
        ('command = "count"', "no size is given"),
        ("", "say what to run"),
    ],
    ids=lambda value: value if len(value) < 70 else "file",
)
def test_a_mistake_is_named_with_its_file(run_file, tmp_path, text, complaint):
    message = run_file(text, code=2).stderr
    assert "plan.toml" in message
    assert complaint in message
    assert not (tmp_path / "runs").exists()
