"""What `check` says of a file, and what the other commands refuse in one."""

import json

import pytest

SOLVED, ATTACKED = "1 3 0 2\n", "0 1 3 2\n"


def results(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize(
    ("text", "form", "base", "words"),
    [
        (".Q..\n...Q\nQ...\n..Q.\n", "grid", None, "read as a grid\n"),
        ("[1] 2 4 1 3\n", "r", 1, "read as R output, base 1\n"),
        ("1,1\n2,3\n3,0\n4,2\n", "coordinates", [1, 0], "for each coordinate: 1, 0\n"),
    ],
)
def test_says_the_form_and_base(queens, text, form, base, words):
    (line,) = results(queens("check", "-", "--json", input=text))
    assert (line["form"], line["base"], line["solved"]) == (form, base, True)
    assert words in queens("check", "-", input=text).stdout


def test_one_board_with_attacks_fails_the_file(queens):
    assert len(results(queens("check", "-", "--json", input=SOLVED * 2))) == 2
    lines = results(queens("check", "-", "--json", input=SOLVED + ATTACKED, code=1))
    assert [(line["line"], line["energy"]) for line in lines] == [(1, 0), (2, 2)]


@pytest.mark.parametrize("text", ["", "# nothing\n", "...\n...\n...\n", '{"n": 4, "queens": []}'])
def test_no_queens_is_no_success(queens, text):
    assert "no queens" in queens("check", "-", input=text, code=2).stderr


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("5 5\n0 0\n1 2\n2 4\n3 1\n4 3\n", ["--size 5", "--size 6"]),
        ("0,1,2,3\n1,3,0,2\n", ["--header true", "--header false"]),
    ],
)
def test_the_flags_that_a_refusal_names_choose_between_its_readings(queens, text, flags):
    refusal = queens("check", "-", input=text, code=2).stderr
    assert all(flag in refusal for flag in flags)
    queens("check", "-", *flags[0].split(), input=text)
    queens("check", "-", *flags[1].split(), input=text, code=1)


def test_blocked_cells_are_no_pins(queens):
    done = queens("solve", 8, "--pins", "-", input="block(3,8).\n", code=2)
    assert "blocked cells" in done.stderr


def test_a_file_past_the_limit_is_refused_unread(queens, tmp_path):
    # Its first byte would be refused for another reason.
    with (tmp_path / "huge.txt").open("wb") as sparse:
        sparse.truncate(3 << 30)
    assert "over the limit of 2 GiB" in queens("check", "huge.txt", code=2).stderr
