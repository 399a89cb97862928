"""`queens submit`, on a real Slurm of one node that the tests start on loopback."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from support import ENDLESS, assert_same_rows, checkpoints, jobs_done, json_line, wait_until

SCRIPTS = Path(__file__).parent.parent / "scripts"
AWKWARD = 'it\'s a "b" $(touch injected); `touch injected` *'


def why_slurm_cannot_run():
    if not shutil.which("sbatch") or not Path("/usr/sbin/slurmctld").exists():
        return "slurm-wlm is not installed"
    if os.geteuid() != 0:
        return "only root can start Slurm"
    if subprocess.run(["unshare", "--uts", "true"], check=False).returncode != 0:
        return "this container may not create namespaces"
    return None


def two_free_ports():
    address = ("127.0.0.1", 0)
    with socket.create_server(address) as first, socket.create_server(address) as second:
        return [str(server.getsockname()[1]) for server in (first, second)]


@pytest.fixture(scope="module")
def slurm_conf():
    if reason := why_slurm_cannot_run():
        (pytest.fail if os.environ.get("REQUIRE_SLURM") else pytest.skip)(reason)
    # The path of a socket must be short, which pytest's folders are not.
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([SCRIPTS / "slurm-local", "start", folder, *two_free_ports()], check=True)
        yield f"{folder}/slurm.conf"
        subprocess.run([SCRIPTS / "slurm-local", "stop", folder], check=True)


@pytest.fixture
def slurm(slurm_conf, tmp_path):
    """Runs a command that talks to the private Slurm, and returns its output."""
    environment = {**os.environ, "SLURM_CONF": slurm_conf}
    environment.pop("QUEENS", None)

    def run(*command, code=0):
        done = subprocess.run(
            list(map(str, command)),
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == code, done.stderr
        return done.stderr if code else done.stdout.strip()

    yield run
    run("scancel", "--partition=local")
    wait_for_empty_queue(run)


@pytest.fixture
def submit(slurm, binary):
    """Submits, and returns the job numbers of the array and of the finishing job."""
    return lambda *arguments: slurm(binary, "submit", *arguments).split()[1::2]


def field(slurm, job, name):
    return slurm("squeue", "--noheader", "--states=all", f"--jobs={job}", f"--Format={name}:200")


def wait_for_empty_queue(slurm):
    wait_until(lambda: not slurm("squeue", "--noheader"), patience=120, pause=0.2)


def test_options_and_awkward_paths_arrive_as_given_through_the_script(
    binary, queens, slurm, tmp_path
):
    plan, folder = tmp_path / f"{AWKWARD}.toml", tmp_path / AWKWARD
    plan.write_text('command = "count"\nsizes = [8, 30]\nreplicas = 12\n')
    script = ["env", f"QUEENS={binary}", SCRIPTS / "slurm-submit", "3%2", "--comment", AWKWARD]
    jobs = slurm(*script, "--", "run", plan, "--out", folder).split()[1::2]
    wait_for_empty_queue(slurm)

    for job in (f"{jobs[0]}_2", jobs[1]):
        assert (field(slurm, job, "Comment"), field(slurm, job, "State")) == (AWKWARD, "COMPLETED")
    # The shards left the finishing job nothing but the summary.
    log = (tmp_path / f"slurm-{jobs[1]}.out").read_text()
    assert f"already had {jobs_done(folder)} jobs" in log
    queens("run", plan, "--out", "local")
    assert_same_rows(folder, tmp_path / "local")
    assert not (tmp_path / "injected").exists()


def test_tasks_keep_to_their_cores_and_survive_cancel_and_requeue(queens, slurm, submit, tmp_path):
    sweep = "sweep 200 --schedule constant:3 --max-steps 2e8 --chains 2".split()
    folder = tmp_path / "run"
    run = [*sweep, "--out", folder, "--checkpoint-every", "50ms"]
    array, finish = submit(2, "--cpus-per-task=2", "--", *run)
    wait_until(lambda: len(checkpoints(folder)) == 2)

    # Paused, the tasks cannot finish before Slurm acts. It wakes them with its SIGTERM.
    tasks = processes_that_name(folder)
    for process in tasks:
        os.kill(process, signal.SIGSTOP)
    slurm("scontrol", "requeue", f"{array}_0")
    slurm("scancel", f"{array}_1")
    assert sorted(task[-4:] for task in tasks.values()) == [
        ["--shard", f"{index}/2", "--threads", "2"] for index in (0, 1)
    ]
    queens(*sweep, "--out", "local")
    wait_for_empty_queue(slurm)

    states = [field(slurm, job, "State") for job in (f"{array}_0", f"{array}_1", finish)]
    assert states == ["COMPLETED", "CANCELLED", "COMPLETED"]
    log = (tmp_path / f"slurm-{array}_0.out").read_text()
    assert log.index("interrupted") < log.index("Shard 0/2 is done")
    assert_same_rows(folder, tmp_path / "local")
    assert json_line(queens("status", folder, "--json"))["complete"]


def test_wait_returns_once_the_finishing_job_has_mended_a_failed_task(
    binary, queens, slurm, tmp_path
):
    program = tmp_path / "fails-in-shard-1"
    program.write_text(f'''#!/bin/sh\n[ "$SLURM_ARRAY_TASK_ID" != 1 ] && exec "{binary}" "$@"\n''')
    program.chmod(0o755)
    sweep = "sweep 8 --chains 6 --out run".split()
    printed = slurm("env", f"QUEENS={program}", binary, "submit", 2, "-W", "--", *sweep)
    assert field(slurm, f"{printed.split()[1]}_1", "State") == "FAILED"
    assert json_line(queens("status", "run", "--json"))["complete"]


def test_test_only_asks_slurm_and_submits_nothing(binary, slurm, submit, tmp_path):
    assert submit(2, "--test-only", "--", "sweep", 8) == []
    too_wide = [binary, "submit", 2, "--test-only", "-c99", "--", "sweep", 8]
    assert "not available" in slurm(*too_wide, code=1)
    assert slurm("squeue", "--noheader") == ""
    assert list(tmp_path.iterdir()) == []


def test_the_check_looks_where_the_jobs_will(binary, slurm, submit, tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/plan.toml").write_text("[sweep]\nsizes = 8\nchains = 4\nout = 'run'\n")
    submit(2, "--wait", "--chdir", "work", "--", "run", "plan.toml")
    assert jobs_done(tmp_path / "work/run") == 4
    other = [binary, "submit", 2, "-Dwork", "--", "run", "plan.toml", "--seed", 5]
    assert "seed" in slurm(*other, code=2)
    assert slurm("squeue", "--noheader") == ""


def test_submitting_again_waits_for_the_finishing_job_and_a_warning_saves(slurm, submit, tmp_path):
    run = [*ENDLESS, "--out", tmp_path / "run"]
    array, finish = submit(1, "--hold", "--", *run)
    slurm("scancel", array)
    slurm("scontrol", "release", finish)
    wait_until((tmp_path / "run/manifest.json").exists)
    again, _ = submit(1, "--", *run, "--time-limit", "1s")
    assert re.search(rf"afterany:{finish}\b", field(slurm, again, "Dependency"))

    slurm("scancel", "--batch", "--signal=USR1", finish)
    wait_for_empty_queue(slurm)
    assert "interrupted" in (tmp_path / f"slurm-{finish}.out").read_text()
    assert "time limit ended the run" in (tmp_path / f"slurm-{again}_0.out").read_text()
    assert checkpoints(tmp_path / "run")


def processes_that_name(folder):
    """The command line of each process that has this folder as an argument, by its number."""
    commands = {}
    for file in Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):  # The process has ended.
            commands[int(file.parent.name)] = os.fsdecode(file.read_bytes()).split("\0")[:-1]
    return {number: command for number, command in commands.items() if str(folder) in command}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("0 -- sweep 8", "number of shards"),
        ("2 sweep 8", "after --"),
        ("2 -- solve 8", "run, sweep or count"),
        ("2 --array=0-9 -- sweep 8", "leave out --array"),
        ("2 -- sweep 8 --threads 64", "--cpus-per-task"),
        ("2 -- sweep 8 --shard=0/2", "leave out --shard"),
        ("2 -- sweep 8 --dry-run", "--test-only"),
        ("2 -- sweep 8 --pins -", "no standard input"),
        ("2 -- sweep 8 --chainz 3", "--chains"),
        ("2 --chdir nowhere -- sweep 8", "--chdir nowhere"),
        ("2 -- sweep 0", "must be at least 1"),
        ("2 -- count 20", "needs --replicas"),
    ],
)
def test_a_mistake_submits_nothing(binary, slurm, arguments, complaint):
    assert complaint in slurm(binary, "submit", *arguments.split(), code=2)
    assert slurm("squeue", "--noheader") == ""
