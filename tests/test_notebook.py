"""The notebook runs from top to bottom, and its three libraries agree."""

import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).resolve().parent.parent / "experiments/analysis.ipynb"

CHECKS = """
for other in [by_polars.to_pandas(), by_duckdb]:
    pd.testing.assert_frame_equal(by_pandas, other, check_dtype=False)
assert by_pandas.chains.sum() == len(chains) > 0
assert energies.shape[1] == by_pandas.chains.iloc[-1] and energies.notna().all(axis=None)
"""


def test_the_notebook_runs_and_draws_its_figures(binary, tmp_path, monkeypatch):
    (tmp_path / "queens").symlink_to(binary)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    folder = tmp_path / "experiments"
    folder.mkdir()

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
