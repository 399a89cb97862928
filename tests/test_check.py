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


def test_holds_a_board_to_its_instance(queens, tmp_path):
    queens("check", "-", "--pin", "0,1", "--block", "0,0", input=SOLVED)
    (line,) = results(queens("check", "-", "--block", "1,3", "--json", input=SOLVED, code=1))
    assert (line["energy"], line["on_blocked"], line["solved"]) == (1, [[1, 3]], False)
    done = queens("check", "-", "--pin", "1,1", "--base", 1, input="2 4 1 3\n", code=1)
    assert "(1,1) is a pin, but has no queen" in done.stdout
    (tmp_path / "puzzle.param").write_text("letting n = 4\nletting blocks = [[1, 2]]\n")
    done = queens("check", "-", "--instance", "puzzle.param", "-o", "a.svg", input=SOLVED, code=1)
    assert "(0,1) is blocked" in done.stdout
    assert 'class="blocked"' in (tmp_path / "a.svg").read_text()
    queens("check", "-", "--instance", "puzzle.param", input="0 2 4 1 3\n", code=2)
    queens("check", "puzzle.param", code=2)


def test_honours_blocked_cells_in_the_file_itself(queens):
    board = {"n": 4, "queens": [[0, 1], [1, 3], [2, 0], [3, 2]]}
    queens("check", "-", input=json.dumps(board | {"blocked": [[0, 0]]}))
    queens("check", "-", input=json.dumps(board | {"blocked": [[0, 1]]}), code=1)


# Rows 0 and 1 both need column 0.
PROOF = {
    "n": 4,
    "pins": [],
    "blocked": [[row, column] for row in (0, 1) for column in (1, 2, 3)],
    "columns": [1, 0, 0, 0],
    "sums": [0] * 7,
    "differences": [0] * 7,
}


def test_accepts_a_proof_only_for_an_instance_that_it_covers(queens):
    text, blocks = json.dumps(PROOF), [f"--block={r},{c}" for r, c in PROOF["blocked"]]
    assert "proof accepted" in queens("check", "-", input=text).stdout
    queens("check", "-", *blocks, "--block=3,3", input=text)
    assert "0,1" in queens("check", "-", *blocks[1:], input=text, code=1).stdout
    queens("check", "-", "--size", 5, input=text, code=1)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(PROOF)[:-5],
        json.dumps(PROOF | {"blocked": PROOF["blocked"][1:]}),
        json.dumps({key: PROOF[key] for key in ("n", "pins", "blocked", "columns")}),
        *(json.dumps(PROOF | {"columns": [cost, 0, 0, 0]}) for cost in (0, -1, 0.5, 2**64)),
        json.dumps(PROOF | {"blocked": [], "columns": [2**63] * 4}),
    ],
)
def test_rejects_a_damaged_or_false_proof(queens, text):
    (line,) = results(queens("check", "-", "--json", input=text, code=1))
    assert not line["proved"]
    assert line["reason"]
