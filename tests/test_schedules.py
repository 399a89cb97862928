"""Schedules as ranges, as temperatures and from files."""

import json

import numpy as np
import pandas as pd
import pytest

from support import assert_same_rows, json_lines, read

TABLE = "Step;Beta\r\n10;0,5\r\n30;2,5\r\n40;1\r\n"
SWEEP = "sweep 200 --chains 1 --max-steps 60 --trace-every 1".split()


def schedules(queens, *specs):
    flags = [f"--schedule={spec}" for spec in specs]
    return [line["schedule"] for line in json_lines(queens(*SWEEP, *flags, "--dry-run", "--json"))]


def test_ranges_and_temperatures_are_the_constants_that_one_would_type(queens):
    assert schedules(queens, "constant:6..10:0.5") == [f"constant:{b / 2:g}" for b in range(12, 21)]
    assert schedules(queens, "constant:T=0.2", "constant:4..5") == ["constant:5", "constant:4"]


def test_a_table_is_linear_between_its_rows_and_level_beyond(queens, tmp_path):
    (tmp_path / "Plan, B.csv").write_bytes(TABLE.encode("utf-8-sig"))
    queens(*SWEEP, "--schedule", "table:Plan, B.csv", "--out", "run")
    trace = read(tmp_path / "run", "traces")
    assert len(trace) == 61
    expected = np.interp(trace["step"], [10, 30, 40], [0.5, 2.5, 1])
    assert trace["beta"].to_numpy() == pytest.approx(expected)
    manifest = json.loads((tmp_path / "run/manifest.json").read_text())
    assert "table:10=0.5,30=2.5,40=1" in json.dumps(manifest)
    assert "Plan" not in json.dumps(manifest)


def test_an_experiment_file_finds_its_table_beside_it(queens, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/b.csv").write_text(TABLE)
    (tmp_path / "study/plan.toml").write_text(
        '[sweep]\nsizes=200\nchains=1\nmax_steps = 60\ntrace_every = 1\nschedule = "table:b.csv"'
    )
    queens("run", "study/plan.toml", "--out", "by-file")
    queens(*SWEEP, "--schedule", "table:10=0.5,30=2.5,40=1", "--out", "spelt-out")
    assert_same_rows(tmp_path / "by-file", tmp_path / "spelt-out")


def test_temperatures_under_a_header_that_is_partly_named_still_cool(queens, tmp_path):
    rows = np.array([[0, 4], [500, 1], [900, 0.2]])
    np.savetxt(tmp_path / "numpy", rows, header="sweep temperature\nsecond try")
    pd.Series(rows[:, 1], rows[:, 0], name="temperature").to_csv(tmp_path / "series")
    betas = pd.DataFrame({0: [0, 500, 900], 1: 1 / rows[:, 1]})
    betas.to_csv(tmp_path / "indexed")
    betas.to_csv(tmp_path / "bare", index=False)
    files = [f"table:{name}" for name in ("numpy", "series", "indexed", "bare")]
    assert schedules(queens, *files) == ["table:0=0.25,500=1,900=5"]


def test_a_stage_holds_its_beta_for_its_duration(queens, tmp_path):
    (tmp_path / "stages").write_text("beta,duration\n0.5,20\n1,1\n2,39\n")
    queens(*SWEEP, "--schedule", "table:stages", "--out", "run")
    assert read(tmp_path / "run", "traces")["beta"][1:].to_list() == [0.5] * 20 + [1] + [2] * 39


def test_only_schedules_that_heat_are_warned_of(queens):
    def warnings(*specs):
        return queens(*SWEEP, *(f"--schedule={spec}" for spec in specs), "--dry-run").stderr

    heating = ["table:0=4,5=4,9=1", "linear:to=1,from=2", "geometric:beta0=1,rate=0.9"]
    heating += ["geometric:t0=auto,alpha=1.1"]
    others = ["table:0=4,5=5,9=1", "table:0=4,5=4", "geometric:t0=9,alpha=0.9", "reheat", "log"]
    assert warnings(*others) == ""
    assert "falls in --schedule table:0=4,5=4,9=1 and 3 more," in warnings(*others, *heating)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (TABLE + "35;2\n", "line 5: step 35 follows step 40"),
        ("".join(f"{step},1\n" for step in range(1001)), "line 1001: a table has at most 1000"),
        ("PK\3\4\0\0 a workbook", "line 1: a zero byte"),
    ],
    ids=["backward", "long", "binary"],
)
def test_a_bad_table_is_refused_by_its_name_and_line(queens, tmp_path, text, complaint):
    (tmp_path / "b.csv").write_text(text)
    assert f"b.csv: {complaint}" in queens(*SWEEP, "--schedule", "table:b.csv", code=2).stderr
