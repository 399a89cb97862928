"""A million chains."""

import duckdb
import pytest

from support import json_line, peak_kilobytes


@pytest.mark.slow
def test_a_million_chains_need_little_memory_and_few_files(queens, spawn, tmp_path):
    run = ["sweep", 20, "--chains", "1e6", "--threads", 2, "--quiet", "--out", "run"]
    assert 0 < peak_kilobytes(spawn(*run)) < 500_000
    assert sum(path.is_file() for path in tmp_path.rglob("*")) < 500

    rows = duckdb.read_parquet(f"{tmp_path}/run/chains/*.parquet")
    assert rows.aggregate("count(*), count(DISTINCT job)").fetchall() == [(10**6, 10**6)]
    assert json_line(queens("status", "run", "--json"))["complete"]
    assert "already had 1,000,000 jobs" in queens(*run).stderr
