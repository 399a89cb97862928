"""The manual's table of which method takes which puzzle, held against the program."""

import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
QUICK = {"solve": ["--max-steps", "0"], "count": ["--time-limit", "1ms"], "sample": []}


def table():
    """Each cell, as its flags, command and method, and whether it says yes."""
    text = (ROOT / "docs/variations.md").read_text()
    lines = re.search(r"^\| Flags .*?\n\n", text, re.MULTILINE | re.DOTALL)[0].strip().splitlines()
    heads, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    for flags, *cells in rows:
        command = None
        for head, cell in zip(heads[1:], cells, strict=True):
            *named, method = head.split("`: ")
            command = named[0] if named else command
            yield flags, command, method, cell == "yes"


def test_a_method_takes_just_the_puzzles_that_the_table_says(binary, tmp_path):
    (tmp_path / "FILE").write_text("row,col,price\n0,0,3\n")
    cells = list(table())
    assert len(cells) >= 120
    for number, (flags, command, method, is_taken) in enumerate(cells):
        folder = ["--out", str(number)] if command == "count" else []
        arguments = [command, "5", *flags.split(), "--method", method, *QUICK[command], *folder]
        done = subprocess.run(
            [binary, *arguments], cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert (done.returncode != 2) == is_taken, (arguments, done.stderr)
        if not is_taken:
            assert any(word in done.stderr for word in flags.replace("-", " ").split()), done.stderr
