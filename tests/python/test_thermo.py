"""`Run.thermo`, and the keywords that measure."""

import numpy as np
import pandas as pd
import pytest

import queens

LADDERS = {"method": "tempering", "measure": True, "chains": 12, "max_steps": 5e4}


def test_temperatures_are_numbers_arrays_or_text():
    run = queens.sweep([6, 8], betas=np.array([2, 0.5]), snapshots=2, **LADDERS)
    assert run.summary.betas.tolist() == ["0.5,2"] * 2
    assert sorted(run.snapshots.beta.unique()) == [0.5, 2]
    rows = run.thermo(T=np.array([2, 0.5]))
    assert rows[["n", "beta"]].to_numpy().tolist() == [[6, 0.5], [6, 2], [8, 0.5], [8, 2]]
    for same in (run.thermo([0.5, 2]), run.thermo(beta="0.5..2:1.5"), run.thermo("T=2,0.5")):
        pd.testing.assert_frame_equal(same, rows)
    rungs = run.rungs.merge(rows, on=["setting", "beta"])
    assert ((rungs.mean_energy_x - rungs.mean_energy_y).abs() < 4 * rungs.mean_energy_error_x).all()


def test_mistakes_name_their_keyword():
    run = queens.sweep(6, chains=1)
    for keywords, cause in [
        ({}, "either beta or T"),
        ({"beta": 1, "T": 1}, "either beta or T"),
        ({"T": -1}, "T: .*negative"),
        ({"beta": [1, float("nan")]}, "beta: .*finite"),
        ({"beta": []}, "beta is empty"),
        ({"beta": 1}, "no histograms"),
    ]:
        with pytest.raises(ValueError, match=cause):
            run.thermo(**keywords)
