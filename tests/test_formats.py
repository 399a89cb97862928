"""Run folders of earlier versions are finished, and those of later ones refused."""

import json
import shutil

import pytest

from support import FIXTURE, assert_same_rows, checkpoints, contents, json_line, parts


@pytest.mark.parametrize("name", ["chains", "solvers", "cubes", "counts"])
def test_a_folder_of_format_1_is_finished(queens, tmp_path, name):
    folder = shutil.copytree(FIXTURE / name, tmp_path / "old")
    status = json_line(queens("status", folder, "--json"))
    assert 0 < status["done"] < status["jobs"]
    assert checkpoints(folder)
    earlier = {file: file.read_bytes() for file in parts(folder)}

    assert "warning" not in queens("run", FIXTURE / f"{name}.toml", "--out", folder).stderr
    assert checkpoints(folder) == []
    assert {file: file.read_bytes() for file in earlier} == earlier
    queens("run", FIXTURE / f"{name}.toml", "--out", "fresh")
    # The fixture comes from another machine, whose logarithms may differ in their last bit.
    assert_same_rows(folder, tmp_path / "fresh", exactly=False)


def test_a_newer_format_is_refused_and_left_alone(queens, tmp_path):
    queens("count", 8, "--out", "run")
    file = tmp_path / "run/manifest.json"
    newer = json.loads(file.read_text())["format_version"] + 1
    file.write_text(json.dumps({"format_version": newer, "settings": "of another shape"}))
    before = contents(tmp_path)
    for command in (["count", 8, "--out"], ["status"]):
        assert f"version {newer}, from a newer queens" in queens(*command, "run", code=2).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("text", ["", '{"format_version": 1', "[]", '{"name": "my app"}'])
def test_a_damaged_or_foreign_manifest_is_refused_by_name(queens, tmp_path, text):
    (tmp_path / "manifest.json").write_text(text)
    for command in (["count", 8, "--out"], ["status"]):
        assert "manifest.json is damaged" in queens(*command, ".", code=2).stderr
    assert contents(tmp_path) == {tmp_path / "manifest.json": text.encode()}
