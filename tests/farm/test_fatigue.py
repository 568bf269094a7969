"""I_eff, against closed forms."""

import warnings

import numpy as np
import pytest
import xarray as xr
from scipy.special import i0e

from wakecore import InputError
from wakecore.farm import FarmRangeWarning, effective_turbulence

pytestmark = pytest.mark.filterwarnings("ignore::wakecore.farm.FarmRangeWarning")


def simulation(probabilities=(0.09, 0.01)):
    intensity = np.array([[0.1, 0.1], [0.1, 0.2]])[..., None]
    return xr.Dataset({"TI_eff": (("wt", "wd", "ws"), intensity), "P": ("wd", list(probabilities))})


@pytest.mark.parametrize("m", [1, 4, np.float32(10)])
def test_it_is_the_weighted_power_mean(m):
    found = effective_turbulence(simulation(), m)
    assert found.dims == ("wt", "ws")
    assert found.values.ravel() == pytest.approx([0.1, (0.9 * 0.1**m + 0.1 * 0.2**m) ** (1 / m)], rel=1e-6)
    assert "not a site assessment" in found.attrs["note"]


def test_descending_directions_give_the_same():
    assert effective_turbulence(simulation((-0.09, -0.01))).equals(effective_turbulence(simulation()))


def test_a_huge_exponent_gives_the_worst_direction_that_occurs():
    assert effective_turbulence(simulation(), 1e6).values.ravel() == pytest.approx([0.1, 0.2], rel=1e-5)
    assert effective_turbulence(simulation((1, 0)), 1e6).values.ravel() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((simulation(), 0), "must be positive"),
        (([0.1, 0.2],), "result of a PyWake"),
        ((simulation().rename(wd="time"),), "over wind directions"),
        ((simulation((0, 0)),), "no probability"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        effective_turbulence(*arguments)


def smooth_peak(directions):
    """I = 0.1 + 0.1 exp(κ (cos θ − 1)), whose mean over the circle is 0.1 + 0.1 exp(−κ) I0(κ)."""
    directions = np.asarray(directions, dtype=float)
    intensity = 0.1 + 0.1 * np.exp(30 * (np.cos(np.radians(directions)) - 1))
    return xr.Dataset({"TI_eff": ("wd", intensity), "P": 1 / directions.size}, coords={"wd": directions})


@pytest.mark.parametrize(
    "directions",
    [
        np.r_[-20:20, 20:340:5],
        np.linspace(0, 360, 73),
        np.arange(355, -365, -5),
        np.r_[0:360:5, 0, 0, 5],
        np.random.default_rng(1).uniform(0, 360, 600),
    ],
    ids=["uneven", "0 and 360", "two turns", "repeated", "random"],
)
def test_any_layout_of_directions_gives_the_integral(directions):
    with warnings.catch_warnings(action="error"):
        found = effective_turbulence(smooth_peak(directions), 1)
    assert float(found) == pytest.approx(0.1 + 0.1 * i0e(30), rel=2e-3)


@pytest.mark.parametrize(
    ("directions", "code"),
    [
        (np.r_[350:360, 0:11], "farm.partial_rose"),
        (np.r_[-5:6, 175:186], "farm.partial_rose"),
        (np.arange(0, 360, 30), "farm.coarse_directions"),
    ],
)
def test_too_few_directions_get_equal_weights_and_a_warning(directions, code):
    few = smooth_peak(directions)
    with pytest.warns(FarmRangeWarning) as caught:
        assert float(effective_turbulence(few, 1)) == pytest.approx(float(few.TI_eff.mean()))
    assert [each.message.args[0].code for each in caught] == [code]
