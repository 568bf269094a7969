"""The coupled wake's fit, on its own wakes, whose constants are known; and its rivals."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.measured.synthetic import codes, profiles_of, wake_table
from wakecore import InputError, Scenario, ScenarioFile, calibrate
from wakecore.measured import derive, fold, standing
from wakecore.measured.fit.constants import constants_fitter
from wakecore.measured.fit.scoring import targets_of
from wakecore.measured.public.reference_deficits import ishihara_deficit, niayifar_deficit
from wakecore.measured.public.scoreboard import ROWS
from wakecore.scenario import value_marks

INFLOW = {"ct": 0.75, "ti": 0.06}
TRUTH = Scenario(closure="coupled", c_mixing=0.3, c_psi=0.8, **INFLOW)
REFERENCE = Path(__file__).parents[1] / "reference"


def made(truth=TRUTH, *, turbulence=True, **options):
    table = wake_table(truth, (3, 5, 8), np.round(np.linspace(-2, 2, 81), 10), **options)
    return profiles_of(table.iloc[:, : 5 if turbulence else 3])


@pytest.mark.parametrize(("c_mixing", "c_psi"), [(0.3, 0.8), (0.17, 0.07), (0.7, 5)])
def test_known_constants_are_recovered(c_mixing, c_psi):
    fit = calibrate(made(TRUTH.replace(c_mixing=c_mixing, c_psi=c_psi)), closure="coupled", **INFLOW)
    assert (fit.scenario.c_mixing, fit.scenario.c_psi) == pytest.approx((c_mixing, c_psi), rel=5e-3)
    assert [score.profile_error < 1e-3 for score in fit.left_out_scores.values()] == [True, True]


def test_intervals_cover_the_truth():
    fits = [calibrate(made(noise=0.1, seed=seed), TRUTH.replace(c_psi=1)) for seed in range(6)]
    found = [(getattr(TRUTH, name), value) for fit in fits for name, value in fit.parameters.items()]
    assert sum(value.low <= true <= value.high for true, value in found) >= 10  # 95 % of 12, less 2σ
    assert all(value.high < 1.5 * value.low for _, value in found[::2])  # c_mixing


def test_velocity_alone_fixes_c_mixing_and_is_scored():
    fit = calibrate(made(turbulence=False), **INFLOW)
    assert list(fit.parameters) == ["c_mixing"]
    assert fit.score is fit.scores["deficit"]
    assert "fit.no_turbulence" in codes(fit.warnings)
    exact = calibrate(made(turbulence=False), TRUTH.replace(c_mixing=0.5))
    assert exact.scenario.c_mixing == pytest.approx(TRUTH.c_mixing, rel=1e-3)

    board = standing(fit)
    assert (board.scores, board.rows("kw")) == ({}, [])
    assert min(board.deficit_scores, key=lambda row: board.deficit_scores[row].profile_error) == "fit"
    assert fit.table()["kw_measured_U02"].isna().all()
    assert derive(fit.wake).stations["kw"].isna().all()


def test_the_fit_is_marked_saved_and_summarised():
    before = Scenario(measured_deficit=fold(made()).deficit, **INFLOW)
    fit = calibrate(made(), before, closure="coupled")
    saved = ScenarioFile.from_bytes(fit.scenario_file().to_json().encode())
    assert (saved.scenario.closure, saved.scenario.measured_deficit) == ("coupled", None)
    assert (saved.scenario.fitted.data, value_marks(saved.scenario)["c_psi"]) == ("made.csv", "fitted")
    assert standing(fit).scores.keys() == ROWS.keys()
    assert "not a published model" in fit._repr_html_()


@pytest.mark.parametrize(
    ("turbulence", "options", "message"),
    [
        (True, {"closure": "coupled", "ct": 0.75}, "give ti"),
        (True, {"closure": "coupled", "also": "x0", **INFLOW}, "x0 cannot be fitted"),
        (True, {"closure": "copuled"}, "did you mean 'coupled'"),
        (False, {"closure": "prescribed", **INFLOW}, "has no turbulence"),
    ],
)
def test_what_cannot_be_fitted_is_named(turbulence, options, message):
    with pytest.raises(InputError, match=message):
        calibrate(made(turbulence=turbulence), **options)


def test_a_wake_that_is_left_out_has_no_say_in_the_constants():
    truths = {"a": TRUTH, "b": TRUTH.replace(ct=0.6, ti=0.1), "odd": TRUTH.replace(c_mixing=0.6, c_psi=0.2)}
    fit = constants_fitter({name: (truth, targets_of(fold(made(truth)))) for name, truth in truths.items()})
    assert fit(["a", "b"]) == pytest.approx({"c_mixing": 0.3, "c_psi": 0.8}, rel=0.01)
    assert fit(["odd"]) == pytest.approx({"c_mixing": 0.6, "c_psi": 0.2}, rel=0.01)


@pytest.mark.parametrize(
    ("model", "file"), [(ishihara_deficit, "ishihara_deficit.csv"), (niayifar_deficit, "gaussian2014.csv")]
)
def test_the_rivals_agree_with_other_codes(model, file):
    rows = pd.read_csv(REFERENCE / file).query("variant == 'paper'")
    ours = [model(row.x, row.r, ct=row.ct, i0=row.ti) for row in rows.itertuples()]
    assert len(ours) > 50
    np.testing.assert_allclose(ours, rows["deficit"], rtol=1e-8, atol=1e-12)
