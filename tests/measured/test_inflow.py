import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.measured.synthetic import codes
from wakecore import InputError, Scenario
from wakecore.measured import estimate_from_inflow


@pytest.mark.parametrize("c", [0.46, 0.1])
def test_the_formulas_by_hand(c):
    estimate = estimate_from_inflow(Scenario(ti=0.048, c=c))
    expected = {"sigma_growth": 0.0220956, "nu_plateau": 0.014583, "x_plateau": 10.417, "psi_intercept": 1e-4}
    assert estimate.changes == pytest.approx(expected | {"psi_slope": 0.0138855 / c}, rel=1e-4)
    assert estimate.notes[0].code == "estimate.second_hand"


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.floats(0.0201, 0.3), st.floats(0.1, 1))
def test_every_estimate_is_a_valid_scenario_and_flags_extrapolation(ti, c):
    estimate = estimate_from_inflow(Scenario(ti=ti, c=c))
    assert Scenario(**estimate.changes).nu_plateau > 0
    assert (
        estimate.extrapolated
        == (not 0.041 <= ti <= 0.071)
        == ("estimate.extrapolated" in codes(estimate.notes))
    )


@pytest.mark.parametrize(
    ("ti", "cause"), [(0.0198, "not positive"), (0.02, "not positive"), (0.02001, "below")]
)
def test_it_declines_without_an_eddy_viscosity(ti, cause):
    with pytest.raises(InputError, match=cause):
        estimate_from_inflow(Scenario(ti=ti))


def test_the_estimate_and_the_scoreboard_need_no_pandas():
    code = (
        "import sys; from wakecore.measured import estimate_from_inflow, published_scoreboard;"
        "published_scoreboard(); sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
