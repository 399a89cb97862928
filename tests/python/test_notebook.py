"""The notebook runs from top to bottom, shows its results, and its three libraries agree."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).resolve().parents[2] / "experiments/analysis.ipynb"

CHECKS = """
for other in [by_polars.to_pandas(), by_duckdb]:
    pd.testing.assert_frame_equal(by_pandas, other, check_dtype=False)
assert by_pandas.chains.sum() == len(chains) > 0
assert by_pandas.steps.tolist() == sweep.summary.total_steps.tolist()
assert energies.shape[1] == by_pandas.chains.iloc[-1] and energies.notna().all(axis=None)
"""


def test_the_notebook_runs_and_draws_its_figures(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert sum("image/png" in data for data in shown) == 3
    assert sum("image/svg+xml" in data for data in shown) == 3
    pages = [data.get("text/html", "") for data in shown]
    assert any("<progress" in page for page in pages)
    assert any("<th>steps_per_solution</th>" in page for page in pages)
    assert list(tmp_path.iterdir()) == []
