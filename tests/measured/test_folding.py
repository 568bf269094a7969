"""Folding, backgrounds and shapes, on closed forms."""

import numpy as np
import pandas as pd
import pytest

from tests.measured.synthetic import codes, profiles_of
from wakecore import InputError, MeasuredDeficit
from wakecore.measured import fold

Y = np.round(np.linspace(-2.5, 2.5, 101), 10)


def bell(y, width=0.3):
    return np.exp(-(y**2) / (2 * width**2))


def made(y=Y, x=(3, 5), **columns):
    columns = {"deficit": 0.4 * bell(y), "kw": 0.02 * bell(y)} | columns
    table = pd.DataFrame({"y": y, **{name: v for name, v in columns.items() if v is not None}})
    return profiles_of(pd.concat(table.assign(x=station) for station in x))


def test_even_fields_lose_their_odd_part_and_odd_fields_their_even_part():
    wake = fold(made(kw=0.02 * bell(Y) + 0.001 * Y, uv=0.01 * Y * bell(Y) + 0.002))
    np.testing.assert_allclose(wake.fields["kw"][0], 0.02 * bell(wake.r), atol=1e-12)
    np.testing.assert_allclose(wake.fields["uv_w"][0], 0.01 * wake.r * bell(wake.r), atol=1e-12)


@pytest.mark.parametrize("y", [Y[Y >= 0], Y[Y <= 0], Y[Y > -0.3]])
def test_one_side_is_enough(y):
    wake = fold(made(y, uv=0.01 * y * bell(y)))
    np.testing.assert_allclose(wake.fields["kw"][0], 0.02 * bell(wake.r), atol=1e-12)
    np.testing.assert_allclose(wake.fields["uv"][0], 0.01 * wake.r * bell(wake.r), atol=1e-12)


def test_half_a_cell_to_the_axis_is_bridged_but_no_wider_gap():
    assert fold(made(Y[Y >= 0] + 0.025)).fields["kw"][0, 0] == pytest.approx(0.02 * bell(0.025))
    assert np.isnan(fold(made(Y[Y >= 0.3])).fields["kw"][0, :6]).all()


@pytest.mark.parametrize("shift", [0.3, -0.4, 1.2])
def test_the_fitted_centre(shift):
    humps = 0.3 * (bell(Y - shift - 0.3, 0.15) + bell(Y - shift + 0.3, 0.15))
    profiles = made(deficit=humps, kw=0.02 * bell(Y - shift))
    wake = fold(profiles, centre="fitted")
    np.testing.assert_allclose(wake.centres, shift, atol=1e-4)
    np.testing.assert_allclose(wake.fields["kw"][0, :25], 0.02 * bell(wake.r[:25]), atol=1e-5)
    assert fold(profiles).notes[0].code == "check.axis.offset"
    assert (fold(profiles, centre=0).centres == 0).all()


def test_each_source_of_the_background():
    kw, sloping = 0.02 * bell(Y), 0.006 + 0.001 * Y
    narrow = Y[np.abs(Y) < 0.8]
    once = np.where(Y[0] == Y, 0.006, np.nan)
    cases = {
        "background.from_file": fold(made(kw=None, k=kw + sloping, k0=sloping)),
        "background.filled": fold(made(kw=None, k=kw + 0.006, k0=once)),
        "background.from_flanks": fold(made(kw=None, k=kw + sloping)),
        "background.given": fold(made(kw=None, k=kw + 0.006, k0=0.001), background=0.006),
        "background.assumed": fold(made(narrow, kw=None, k=0.02 * bell(narrow) + 0.015), ti=0.1),
    }
    for code, wake in cases.items():
        np.testing.assert_allclose(wake.fields["kw"][0], 0.02 * bell(wake.r), atol=1e-6)
        assert code in codes(wake.notes)
    with pytest.raises(InputError, match="give ti or the background"):
        fold(made(narrow, kw=None, k=0.02))


@pytest.mark.parametrize(
    ("shape", "deficit", "expected"),
    [
        ("gaussian", 0.4 * bell(Y, 0.35), (0.4, 0.35, 0, 2)),
        ("double_gaussian", 0.3 * (bell(Y - 0.28, 0.17) + bell(Y + 0.28, 0.17)), (0.6, 0.17, 0.28, 2)),
        ("super_gaussian", 0.45 * np.exp(-0.5 * np.abs(Y / 0.42) ** 4.5), (0.45, 0.42, 0, 4.5)),
    ],
)
def test_shapes_and_the_offset_are_recovered(shape, deficit, expected):
    wake = fold(made(deficit=deficit - 0.04), shape=shape)
    for fit in wake.shape_fits(shape):
        found = (fit.amplitude, fit.width, fit.lobe_radius, fit.exponent, fit.offset, fit.residual)
        assert found == pytest.approx((*expected, -0.04, 0), abs=1e-5)
    assert shape == "gaussian" or wake.shape_fits("gaussian")[0].residual > 0.01
    np.testing.assert_allclose(wake.deficit(4, np.abs(Y)), deficit, atol=1e-5)
    np.testing.assert_allclose(wake.points().deficit[:51], deficit[50:], atol=1e-5)


def test_the_residual_is_the_noise():
    noisy = 0.4 * bell(Y) + np.random.default_rng(0).normal(0, 0.01, Y.size)
    residual = fold(made(deficit=noisy)).shape_fits("gaussian")[0].residual
    assert residual == pytest.approx(0.01 / np.sqrt(2), rel=0.3)  # the mean of two sides; 3σ of 51 samples


def test_a_plane_is_thinned_and_says_so():
    wake = fold(made(Y[::5], x=np.linspace(1, 10, 121)))
    assert (wake.x.size, wake.x[0], wake.x[-1]) == (60, 1, 10)
    assert (wake.x.size, "fold.thinned" in codes(wake.notes)) == (60, True)


def test_the_smooth_deficit_outside_the_stations():
    deficit = MeasuredDeficit("made", (2, 6), (0.5, 0.3), (0.2, 0.4), (0.25, 0.2), (2, 2))
    r = np.linspace(0, 12, 4001)
    np.testing.assert_array_equal(deficit(-1, r), deficit(2, r))
    assert np.trapezoid(deficit(20, r) * r, r) == pytest.approx(np.trapezoid(deficit(6, r) * r, r), rel=1e-5)
    assert MeasuredDeficit.from_dict(deficit.to_dict()) == deficit


def test_what_is_no_rotor_s_wake_is_questioned():
    with pytest.raises(InputError, match="shows no wake"):
        fold(made(deficit=0 * Y))
    assert "check.thrust.length" in codes(fold(made(Y / 10, deficit=0.4 * bell(Y))).notes)
