"""Bad input, help, pipes and terminals."""

import os
import pty
import re
import select
import shlex
import shutil
import signal
import subprocess
import termios

import pytest

from support import ENDLESS, checkpoints, wait_until

MISTAKES = {
    "count 0": "size: must be at least 1",
    "sweep -5": "size: must be at least 1",
    "sweep 9..4": "runs backward",
    "sweep 4..9:0": "the step",
    "sweep 8.5": "not a whole number",
    "count 1,000": "a comma separates sizes",
    "solve 8,9": "solve takes one size",
    "count 1e6": "counts up to N =",
    "count 30 --method exact": "--method smc",
    "sweep 1e9": "up to N =",
    "solve 1e12": "at most N =",
    "solve 1000 --cube": "at most N =",
    "sweep 8 --schedule constant:nan": "--schedule: beta must be a number",
    "sweep 8 --schedule constant:-1": "--schedule: beta cannot be negative",
    "sweep 8 --schedule lgo": "unknown schedule `lgo`",
    "sweep 8 --schedule linear:from=1,to=2,speed=3": "speed",
    "sweep 8 --schedule constant:9..6": "runs backward",
    "sweep 8 --schedule constant:6..9:0": "the step of a range",
    "solve 8 --method metropolis --schedule constant:6..9": "solve takes one schedule",
    "sweep 8 --schedule table:nowhere.csv": "nowhere.csv",
    "completions tcsh": "bash",
    "sweep 8 --method magic": "--method: unknown",
    "sweep 8 --chainz 3": "--chains",
    "sweep 8 --chains 0": "--chains: must be at least 1",
    "sweep 8 --threads 0": "--threads: must be at least 1",
    "sweep 8 --seed -1": "--seed: must be at least 0",
    "sweep 8 --seed 9223372036854775808": "--seed: must be at most",
    "sweep 8 --seed 1 --seed 2": "--seed is given 2 times",
    "sweep 8 --time-limit soon": "--time-limit",
    "sweep 8 --shard 2/2": "--shard",
    "sweep 8 --trace-every 1 --max-steps 1e12": "--trace-every",
    "count 20 --shard 0/2": "a sharded count needs --replicas",
    "count 20 --error 0": "--error: must be above 0",
    "count 20 --error nan": "--error",
    "count 20 --error 0.1 --replicas 5": "not both",
    "solve 8 --pin 8,0": "--pin: 8,0 is outside",
    "solve 8 --pin 0,1 --base 1": "from 1 to 8",
    "solve 8 --pin 3": "ROW,COLUMN",
    "solve 8 --pins nowhere.csv": "nowhere.csv",
    "solve 8 --from nowhere.csv": "nowhere.csv",
    "check nowhere.csv": "nowhere.csv",
    "run nowhere.toml": "nowhere.toml",
    "status nowhere": "not a run folder",
    # Flags that do not apply are never ignored.
    "solve 8 --schedule log": "--schedule does not apply",
    "sweep 8 --method min-conflicts --accept greedy": "--accept does not apply",
    "sweep 8 --torus": "--torus does not apply",
    "sweep 8 --start latin": "--start does not apply",
    "sweep 8 --measure": "--measure does not apply",
    "sweep 8 --method min-conflicts --start latin": "greedy or random",
    "solve 8 --base 1": "--base does not apply",
    "count 8 --delta 0.1": "--delta does not apply",
    "count 8 --method tempering --population 9": "--population does not apply",
    "count 8 --method exact --error 0.1": "--error does not apply",
    "solve 4 --cube --pin 0,0": "is not X,Y,Z",
    "solve 4 --cube --format board": "--format csv",
    "solve 4 --cube --method exact": "board only",
    "sweep 4 --cube --shuffle 0.1": "--space heights",
}


@pytest.mark.parametrize("command", MISTAKES)
def test_a_mistake_is_named_before_any_work(queens, tmp_path, command):
    done = queens(*command.split(), code=2)
    assert MISTAKES[command] in done.stderr
    assert done.stdout == ""
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("flag", ["sweep 8 --out", "count 8 --out", "solve 8 -o"])
def test_a_place_that_cannot_be_written_exits_4(queens, tmp_path, flag):
    (tmp_path / "file").touch()
    assert "file/results" in queens(*flag.split(), "file/results", code=4).stderr


@pytest.mark.parametrize(
    "command", ["count", "sweep", "solve", "sample", "check", "run", "submit", "status"]
)
def test_help_has_examples(queens, command):
    assert f"\n  queens {command} " in queens(command, "--help").stdout


@pytest.mark.parametrize("command", ["count", "sweep"])
def test_the_examples_in_help_are_valid(queens, command):
    examples = re.findall(r"^  queens (.*)", queens(command, "--help").stdout, re.MULTILINE)
    assert examples
    for example in examples:
        queens(*shlex.split(example), "--dry-run")


@pytest.mark.parametrize(
    "command",
    [
        "solve 1e5",
        "solve 8 --json",
        "count 8",
        "sweep 8 --json",
        "sweep 8 --dry-run",
        "solve 20 --all",
        "sample 8 --count 1e9 --json",
        "man",
        "completions bash",
    ],
)
def test_a_closed_pipe_ends_the_program_quietly(binary, tmp_path, command):
    reader, writer = os.pipe()
    os.close(reader)
    run = [binary, *command.split()]
    done = subprocess.run(run, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE, check=False)
    unheard = subprocess.run(run, cwd=tmp_path, stdout=writer, stderr=writer, check=False)
    os.close(writer)
    assert done.returncode == unheard.returncode == 128 + signal.SIGPIPE
    assert not re.search(b"panic|error", done.stderr)


@pytest.mark.parametrize(
    ("line", "completion"),
    [
        ("queens sw", "sweep"),
        ("queens count 8 --ladder", "--ladder-steps"),
        ("queens sweep 8 --accept he", "heat-bath"),
    ],
)
def test_bash_completes_commands_and_flags(queens, line, completion):
    words = line.split()
    script = f"""{queens("completions", "bash").stdout}
        COMP_WORDS=({line}) COMP_CWORD={len(words) - 1}
        _queens queens {words[-1]} {words[-2]}
        echo "${{COMPREPLY[@]}}"
    """
    done = subprocess.run(["bash"], input=script, capture_output=True, text=True, check=True)
    assert done.stdout.split() == [completion]


@pytest.mark.parametrize("shell", ["zsh", "fish", "powershell", "elvish"])
def test_other_shells_have_completions(queens, shell):
    assert "ladder-steps" in queens("completions", shell).stdout


def test_the_manual_page_has_every_flag_of_every_command(queens):
    page = queens("man").stdout
    assert page.isascii()
    if shutil.which("groff"):
        groff = ["groff", "-man", "-Tutf8", "-z"]
        done = subprocess.run(groff, input=page, capture_output=True, text=True, check=True)
        assert done.stderr == ""
    sections = dict(re.findall(r'\.SH "QUEENS (\w+)"(.*?)(?=\.SH|\Z)', page, re.DOTALL))
    commands = set(re.findall(r"^  ([a-z]+)  ", queens("--help").stdout, re.MULTILINE)) - {"help"}
    assert {"count", "man"} < commands == {name.lower() for name in sections}
    for command in commands:
        for flag in re.findall(r"^ {2,6}(--[a-z-]+)", queens(command, "-h").stdout, re.MULTILINE):
            assert flag.replace("-", r"\-") in sections[command.upper()]


def test_a_terminal_shows_progress_until_ctrl_c(binary, tmp_path):
    keyboard, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    screen = bytearray()

    def shows(text):
        while select.select([keyboard], [], [], 0)[0]:
            screen.extend(os.read(keyboard, 4096))
        return text in screen

    with subprocess.Popen(
        [binary, *map(str, ENDLESS), "--out", tmp_path],
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: os.login_tty(terminal),
    ) as process:
        try:
            wait_until(lambda: shows(b"0 of 1 job"))
            os.write(keyboard, b"\x03")
            wait_until(lambda: shows(b"the same command continues it"))
            assert process.wait(5) == 128 + signal.SIGINT
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)
    assert b"\x1b[" in screen
    assert checkpoints(tmp_path)
