"""scripts/slurm-submit, on a real Slurm of one node that the tests start on loopback."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from support import assert_same_rows, checkpoints, jobs_done, json_line, wait_until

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
def slurm(slurm_conf, binary, tmp_path):
    """Runs a command that talks to the private Slurm, and returns its output."""
    environment = {**os.environ, "SLURM_CONF": slurm_conf, "QUEENS": str(binary)}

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


def submit(slurm, *arguments):
    """The job numbers of the array and of the finishing job."""
    return slurm(SCRIPTS / "slurm-submit", *arguments).split()[1::2]


def field(slurm, job, name):
    return slurm("squeue", "--noheader", "--states=all", f"--jobs={job}", f"--Format={name}:200")


def wait_for_empty_queue(slurm):
    wait_until(lambda: not slurm("squeue", "--noheader"), patience=120, pause=0.2)


def test_options_and_awkward_paths_arrive_as_given(queens, slurm, tmp_path):
    plan, folder = tmp_path / f"{AWKWARD}.toml", tmp_path / AWKWARD
    plan.write_text('command = "count"\nsizes = [8, 30]\nreplicas = 12\n')
    jobs = submit(slurm, "3%2", "--comment", AWKWARD, "--", "run", plan, "--out", folder)
    wait_for_empty_queue(slurm)

    for job in (f"{jobs[0]}_2", jobs[1]):
        assert (field(slurm, job, "Comment"), field(slurm, job, "State")) == (AWKWARD, "COMPLETED")
    # The shards left the finishing job nothing but the summary.
    log = (tmp_path / f"slurm-{jobs[1]}.out").read_text()
    assert f"already had {jobs_done(folder)} jobs" in log
    queens("run", plan, "--out", "local")
    assert_same_rows(folder, tmp_path / "local")
    assert not (tmp_path / "injected").exists()


def test_tasks_keep_to_their_cores_and_survive_cancel_and_requeue(queens, slurm, tmp_path):
    sweep = "sweep 200 --schedule constant:3 --max-steps 2e8 --chains 2".split()
    folder = tmp_path / "run"
    run = [*sweep, "--out", folder, "--checkpoint-every", "50ms"]
    array, finish = submit(slurm, 2, "--cpus-per-task=2", "--", *run)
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
        ("2 -- sweep 0", "must be at least 1"),
        ("2 -- count 20", "needs --replicas"),
    ],
)
def test_a_mistake_submits_nothing(slurm, arguments, complaint):
    assert complaint in slurm(SCRIPTS / "slurm-submit", *arguments.split(), code=2)
    assert slurm("squeue", "--noheader") == ""
