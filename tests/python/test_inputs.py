"""Boards, cells and schedules mean the same in every kind of object, or are refused."""

import json
import re
from collections import namedtuple
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import queens
from queens import check, check_all, count, solve, sweep

COLUMNS = [0, 4, 7, 5, 2, 6, 1, 3]
CELLS = [[row, col] for row, col in enumerate(COLUMNS)]
FRAME = pd.DataFrame(CELLS, columns=["row", "col"])
Cell = namedtuple("Cell", "col row")


def mask_of(cells, n=8):
    mask = np.zeros((n,) * len(cells[0]), bool)
    mask[tuple(np.transpose(cells))] = True
    return mask


def forms(cells):
    """The same cells, as people hold them."""
    rows, cols = map(list, zip(*cells, strict=True))
    frame, mask = pd.DataFrame({"col": cols, "row": rows}), mask_of(cells)
    return {
        "pairs": [tuple(cell) for cell in cells],
        "iterator": zip(rows, cols, strict=True),
        "Fortran array": np.asfortranarray(cells, dtype=">f4"),
        "dictionary": dict(cells[::-1]),
        "dictionary of lists": {"col": cols, "row": np.array(rows)},
        "records": frame.to_dict("records"),
        "named tuples": [Cell(col, row) for row, col in cells],
        "record array": frame.to_records(),
        "other names": frame.set_axis(["Column", "Row (0-based)"], axis=1),
        "longer names": frame.set_axis(["pin_col", "pinRow"], axis=1),
        "frame on its side": frame.T,
        "a synonym too": frame.assign(i=7, note="x")[["i", "note", "col", "row"]],
        "unnamed frame": pd.DataFrame(cells, index=rows[::-1]),
        "frame with an index": frame.set_index("row").sort_values("col"),
        "frame with another index": frame.rename_axis("job")[::-1],
        "frame of odd types": frame.astype({"row": "category", "col": str}),
        "series": pd.Series(dict(cells[::-1])),
        "series beside its index": pd.Series(dict(cells)).reset_index(),
        "series of rows": frame.set_index("col").row,
        "index of pairs": pd.MultiIndex.from_frame(frame),
        "polars series": pl.Series(frame.to_dict("records")),
        "series of pairs": pd.Series(map(tuple, cells)),
        "polars": pl.from_pandas(frame),
        "unnamed polars": pl.DataFrame(np.array(cells)),
        "pyarrow": pa.Table.from_pandas(frame.iloc[[1, 0, *range(2, len(cells))]]),
        "batches": pa.table(frame).to_reader(max_chunksize=2),
        "DuckDB": duckdb.from_df(frame).select("col::decimal(9, 1) AS col, row"),
        "mask": mask,
        "flat mask": mask.ravel(),
        "mask of ones": mask.astype(float).tolist(),
        "mask in a frame": pd.DataFrame(mask, columns=list("abcdefgh")).rename_axis("row"),
        "nonzero": np.nonzero(mask),
        "verdict": check(mask),
    }


def test_a_board_is_the_same_in_every_form():
    for name, form in forms(CELLS).items():
        assert check(form).queens.tolist() == CELLS, name
    for name, form in forms(CELLS).items():
        assert solve(8, method="metropolis", from_=form, max_steps=0).columns.tolist() == COLUMNS, (
            name
        )


@pytest.mark.parametrize("keyword", ["pins", "blocked"])
def test_cells_are_the_same_in_every_form(keyword):
    cells = [[0, 4], [2, 7], [3, 5], [5, 6]]
    for name, form in forms(cells).items():
        assert getattr(check(COLUMNS, **{keyword: form}), keyword).tolist() == cells, name


def test_few_cells_are_not_taken_for_anything_else():
    for pins in [(0, 2), pd.DataFrame({"Col": [2], "Row": [0]}), Cell(2, 0), {"col": 2, "row": 0}]:
        assert solve(8, pins=pins).pins.tolist() == [[0, 2]]
    assert solve(8, pins=pl.Series([0, 2])).pins.tolist() == [[0, 2]]
    assert check(pd.Series({0: 2, 1: 5}), size=8).queen_count == 2
    assert solve(8, pins=FRAME[["col", "row"]].iloc[1]).pins.tolist() == [[1, 4]]
    assert solve(8, pins=pd.Series({0: 2, 1: 5})).pins.tolist() == [[0, 2], [1, 5]]
    partial = check(pd.DataFrame([(2, 3), (5, 4)]), size=8)
    assert partial.queens.tolist() == [[2, 3], [5, 4]]
    assert "base=1" in partial.note
    assert solve(8, pins=FRAME.loc[[1, 2], ["col"]]).pins.tolist() == CELLS[1:3]
    blocked = pd.DataFrame({"column": [5], "row": [1]})
    assert count(8, pins=[(0, 2)], blocked=blocked).counts.exact[0] == "8"
    for nothing in [[], FRAME[:0], np.zeros((8, 8), bool), np.nonzero(np.zeros((8, 8)))]:
        assert count(8, blocked=nothing).counts.exact[0] == "92"


def test_the_base_numbers_cells_but_not_masks_or_boards():
    for pins in [[(1, 3)], mask_of([(0, 2)]), check(mask_of([(0, 2)]))]:
        assert solve(8, pins=pins, base=1).pins.tolist() == [[0, 2]]
    assert check(FRAME + 1).queens.tolist() == CELLS


def test_what_is_text_is_still_read_as_a_file():
    for form in [["b4", "d3", "a2", "c1"], [".Q..", "...Q", "Q...", "..Q."], {"q": [2, 4, 1, 3]}]:
        assert check(form).columns.tolist() == [1, 3, 0, 2]
    assert check(pd.DataFrame(np.where(mask_of(CELLS), "Q", "."))).solved
    assert check({"n": 8, "base": 0, "row": [2, 3], "col": [4, 1]}).queen_count == 2


@pytest.mark.parametrize(("sizes", "cube"), [([4, 8, 12], False), ([3, 4], True)])
def test_the_boards_of_a_run_go_back_in(sizes, cube):
    search = {"cube": cube, "method": "metropolis"}
    run = sweep(sizes, chains=4, max_steps=30, **search)
    rows = run.boards.merge(run.chains, on="job")
    expected = list(zip(rows.n, rows.best_energy, strict=True))
    theirs = pl.DataFrame(run.arrow("boards"))
    for table in [run.boards, run.arrow("boards"), rows, theirs, theirs.to_dicts(), theirs.rows()]:
        assert [(verdict.n, verdict.energy) for verdict in check_all(table)] == expected
    for row in [
        rows.iloc[-1],
        run.boards.tail(1),
        list(run.boards.itertuples())[-1],
        theirs.row(-1, named=True),
        theirs.row(-1),
        run.boards.to_numpy()[-1],
        run.boards.tail(1).explode(list(run.boards.columns[1:])),
    ]:
        assert [(verdict.n, verdict.energy) for verdict in check_all(row)] == expected[-1:]
        assert solve(sizes[-1], from_=row, max_steps=0, **search).energy == expected[-1][1]


def test_several_boards_come_in_any_container():
    drawn = queens.sample(8, count=8)
    masks = np.eye(8, dtype=bool)[drawn]
    for boards in [
        drawn,
        list(map(check, drawn)),
        masks,
        np.array([np.argwhere(mask) for mask in masks]),
        pd.Series(list(drawn), name="col"),
        pl.DataFrame(np.argwhere(masks), schema=["board", "row", "col"]),
    ]:
        assert [verdict.columns.tolist() for verdict in check_all(boards)] == drawn.tolist()
    assert [verdict.n for verdict in check_all([COLUMNS, [1, 3, 0, 2]])] == [8, 4]
    assert [verdict.line for verdict in check_all(np.array(drawn[:2]))] == [1, 2]


def test_a_cube_comes_as_a_mask_or_as_heights():
    cube = solve(11, cube=True)
    assert (check(mask_of(cube.queens, 11), cube=True).queens == cube.queens).all()
    assert (check(cube.queens[:, 2].reshape(11, 11)).queens == cube.queens).all()


TWO = mask_of([(1, 5), (2, 6)])
REFUSALS = [
    (lambda: solve(8, blocked=np.nonzero(TWO)), "^blocked: .*one for each cell, or one for each"),
    (lambda: solve(9, blocked=TWO), "^blocked: this has N = 8, not N = 9"),
    (lambda: solve(8, blocked=TWO[:4]), r"shape \(4, 8\)"),
    (lambda: solve(8, blocked=TWO * 2), "only zeros and ones, not 2"),
    (lambda: solve(8, pins=np.transpose(CELLS)), "8 numbers; give a row and a column"),
    (lambda: solve(8, pins=FRAME.set_axis(["x", "y"], axis=1)), "which is the row"),
    (lambda: solve(8, pins=FRAME.astype("Int64").shift()), "`row`, a value is missing"),
    (lambda: solve(8, pins=[(0, -1)]), "^pins: -1 is not a whole number"),
    (lambda: solve(8, pins=np.ma.masked_less(CELLS, 1)), "masked"),
    (lambda: solve(8, pins=sweep(8, chains=2).boards), "several boards"),
    (lambda: solve(8, pins=solve(3)), "no queens"),
    (lambda: solve(4, cube=True, pins=[(0, 0)]), "give x, y and z for each cell"),
    (lambda: solve(8, from_=queens.solve(8, all=True)), "^from_: line 2: another of 92"),
    (lambda: solve(12, cube=True, from_=np.argwhere(np.ones((10, 10, 1)))), "needs all 144 queens"),
    (lambda: check(FRAME.set_axis(["r", "c"], axis=1).assign(i=0)), "`r` and `i` name the same"),
    (lambda: check(FRAME.sort_values("col")[["col"]]), "index of the series, or its"),
    (lambda: solve(8, pins=FRAME.set_axis(["my_col", "my_row"], axis=1)), "name them `row`"),
    (lambda: solve(8, blocked=FRAME.assign(blocked=FRAME.row % 2)), "`blocked` may say which"),
    (lambda: sweep(8, schedule=pd.Series([4, 0.2], name="T")), "`T` has no steps"),
    (lambda: sweep(8, schedule=pl.Series("temp", [4.0, 0.2])), "`temp` has no steps"),
    (lambda: check(FRAME.sort_values("col").col), "index of the series, or its order"),
    (lambda: solve(8, pins=pd.DataFrame(CELLS).iloc[1]), "one cell, or the columns"),
    (lambda: check(sweep(8, chains=1).chains), "no columns are named `row`"),
    (lambda: check(FRAME.assign(col="a")), "`col`, it holds .*not numbers"),
    (lambda: check(pl.from_pandas(FRAME).lazy()), "collect"),
    (lambda: check([*CELLS[:7], [7, 99]], size=8), "line 8: `7,99` is outside"),
    (lambda: check([(0, 1), (2,)]), "differ in shape"),
    (lambda: check_all(mask_of(solve(11, cube=True).queens, 11)), "boards, or the layers"),
    (lambda: sweep(8, schedule=[(5, 1), (0, 2)]), "^schedule: .*step 0 follows step 5"),
    (lambda: sweep(8, schedule=np.ones((3, 3))), "^schedule: .*not 3 numbers"),
    (lambda: sweep(8, schedule=(np.array([0, 9]), np.array([1, 5]))), "two rows, or the steps"),
]


@pytest.mark.parametrize(("call", "words"), REFUSALS, ids=[words for _, words in REFUSALS])
def test_a_refusal_names_its_cause(call, words):
    with pytest.raises(ValueError, match=words) as caught:
        call()
    assert not re.search("--[a-z]|‹", str(caught.value))


def test_a_schedule_is_a_number_or_a_table():
    def read(schedule):
        return sweep(4, chains=1, schedule=schedule).settings["schedule"]

    steps, betas = np.array([0, 500, 900]), np.array([0.25, 1, 5])
    frame = pd.DataFrame({"T": 1 / betas, "step": steps})
    rows = np.column_stack([steps, betas])
    tables = [rows, pd.DataFrame(rows), (steps, betas), dict(rows), pd.Series(betas, steps)]
    tables += [frame, frame.set_index("step"), frame.set_index("step")["T"], pl.from_pandas(frame)]
    tables += [frame.to_dict("records"), list(frame.itertuples(index=False))]
    for table in tables:
        assert read(table) == ["table:0=0.25,500=1,900=5"], table
    assert read([np.float32(3), "log", rows]) == read(["constant:3", "log", rows.tolist()])
    assert read(3) + read(4.5) == read(pd.Series([3, 4.5])) == ["constant:3", "constant:4.5"]


@pytest.mark.filterwarnings("error::queens.QueensWarning")
def test_the_settings_of_a_run_repeat_it():
    crowded = ~np.eye(12, dtype=bool) & (np.arange(144).reshape(12, 12) % 5 == 0)
    cube = solve(4, cube=True, method="metropolis", max_steps=9)
    for function, first in [
        (count, count(8, blocked=[(0, 0)])),
        (count, count(12, blocked=crowded, pins=[(1, 1)], method="smc", replicas=2)),
        (sweep, sweep(100, chains=2, blocked=[(90, 90)], schedule=[3, [(0, 1), (9, 5)]])),
        (sweep, sweep(4, cube=True, from_=cube, chains=2, max_steps=50)),
    ]:
        again = function(**first.settings)
        assert again.settings == first.settings
        assert again.replicas.ln_count.sum() == first.replicas.ln_count.sum()
        assert sorted(again.chains.accepted) == sorted(first.chains.accepted)


def test_a_parquet_file_of_any_writer_goes_into_the_command(command):
    run = sweep([8, 12], chains=3, max_steps=20, out="run")
    last = run.boards.tail(1)
    last.to_parquet("pandas.parquet")
    pl.from_pandas(last).write_parquet("polars.parquet")
    duckdb.from_df(last).write_parquet("duckdb.parquet")
    last.explode(["row", "col"]).astype(int).to_parquet("queens.parquet")
    energy = check(last).energy
    assert energy > 0
    for file in Path().glob("*.parquet"):
        assert f"N = 12, energy {energy}\n" in command("check", file, code=1).stdout, file
        assert solve(12, method="metropolis", max_steps=0, from_=file).energy == energy
    part = next(Path("run/boards").glob("part-*"))
    assert len(check_all(part)) == len(pd.read_parquet(part))
    FRAME[:3].to_parquet("cells")
    assert solve(8, pins="cells").pins.tolist() == CELLS[:3]
    assert solve(8, blocked="cells").blocked.tolist() == CELLS[:3]


def test_what_a_file_of_the_instance_was_read_as_is_a_note_and_no_warning(command, capsys, recwarn):
    Path("pins.csv").write_text("0,0\n")
    Path("board.txt").write_text(str(COLUMNS))
    solve(8, pins="pins.csv")
    check(COLUMNS, pins="pins.csv")
    said = capsys.readouterr().err + command("check", "board.txt", "--pins", "pins.csv").stderr
    assert re.fullmatch("(note: pins.csv is read as .*1 pin, 0 blocked cells\n){3}", said)
    assert not recwarn


@pytest.mark.parametrize("cells", [[[1, 2]], [[1, 2], [4, 3]], [[1, 2, 3], [1, 1, 1], [2, 3, 1]]])
def test_a_partial_board_as_the_live_page_saves_it_goes_back_in(cells):
    problem = "board" if len(cells[0]) == 2 else "cube"
    Path("saved").write_text(json.dumps({"problem": problem, "n": 8, "base": 0, "queens": cells}))
    verdict = check("saved")
    assert (verdict.problem, verdict.n, verdict.queens.tolist()) == (problem, 8, sorted(cells))
    if problem == "board":
        assert (
            solve(8, pins="saved").pins.tolist() == solve(instance="saved").pins.tolist() == cells
        )


def test_a_bad_parquet_file_is_refused_by_its_cause(command):
    command("solve", 6, "--all", "-o", "all.parquet")
    assert "4 in the file, 0 with faults" in command("check", "all.parquet").stdout
    assert "another of 4 boards" in command("solve", 6, "--from", "all.parquet", code=2).stderr
    Path("cut").write_bytes(Path("all.parquet").read_bytes()[:-20])
    FRAME.to_parquet("gzip", compression="gzip")
    FRAME[:0].to_parquet("empty")
    sweep(8, chains=1).chains.to_parquet("chains")
    pd.DataFrame({"row": [[0], [0, 1]], "col": [[0], [1]]}).to_parquet("uneven")
    causes = {"cut": "cannot be read", "gzip": "zstd or snappy", "empty": "no queens"}
    causes |= {"chains": "no coordinates among", "uneven": "line 2: the lists differ"}
    for file, cause in causes.items():
        assert re.search(f"{file}: .*{cause}", command("check", file, code=2).stderr)


def test_a_large_board_is_checked_in_little_more_memory_than_its_result(script):
    done = script("""
        import numpy, queens, re
        peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
        before = peak()
        board = queens.solve(10**6)
        assert queens.check(board).solved
        print(peak() - before)
    """)
    # The board and the verdict have 16 MB each. As text, it took over 200.
    assert int(done.stdout) < 80_000
