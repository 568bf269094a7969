"""Section 4 of the paper, on made-up fields whose derivatives are known in closed form."""

import numpy as np
import pandas as pd
import pytest

from tests.measured.synthetic import codes, profiles_of
from wakecore import InputError
from wakecore.measured import derive, fold, isotropic_dissipation
from wakecore.measured.prepare.series import series_in
from wakecore.reading.parse.formats import read_tables

STATIONS = np.array([3.0, 4, 5, 7, 9])
X, Y = np.meshgrid(STATIONS, np.round(np.linspace(-3, 3, 121), 10), indexing="ij")
SIGMA = 0.5
BELL = np.exp(-(Y**2) / (2 * SIGMA**2))
DEFICIT, KW = (0.5 - 0.03 * X) * BELL, (0.03 - 0.002 * X) * BELL
SHEAR = DEFICIT * Y / SIGMA**2  # ∂U/∂y
NU_T, L_M = 0.002 * X, 0.05 + 0.01 * X


def derived(**columns):
    columns = {"x": X, "y": Y, "deficit": DEFICIT, "kw": KW} | columns
    return derive(
        fold(profiles_of(pd.DataFrame({n: v.ravel() for n, v in columns.items() if v is not None})))
    )


def assert_field(found, expected):
    # A cubic through seven points errs by (0.05/σ)⁴ times a modest number; the last radii are one-sided.
    expected = expected[:, 60:]
    np.testing.assert_allclose(found, expected, atol=4e-3 * np.abs(expected).max())


def test_eddy_viscosity_despite_a_background_stress():
    np.testing.assert_allclose(derived(uv=-NU_T * SHEAR + 0.001).stations["nu_t"], NU_T[:, 0], rtol=1e-3)


def test_mixing_length_c_epsilon_and_the_line():
    line = 0.0072 + 0.0032 * X
    c_epsilon = L_M**2 / line
    found = derived(uv=-(L_M**2) * np.abs(SHEAR) * SHEAR, eps=c_epsilon * KW**1.5 / L_M)
    np.testing.assert_allclose(found.stations["l_m"], L_M[:, 0], rtol=1e-3)
    np.testing.assert_allclose(found.stations["c_epsilon"], c_epsilon[:, 0], rtol=1e-3)
    assert found.line == pytest.approx((0.0072, 0.0032), rel=1e-3)


def test_the_budget_with_modelled_diffusion():
    found = derived(uv=-NU_T * SHEAR)
    expected = {
        "advection": (1 - DEFICIT) * 0.002 * BELL,
        "diffusion": NU_T * KW * (Y**2 / SIGMA**4 - 2 / SIGMA**2),
        "production": NU_T * SHEAR**2,
    }
    expected["dissipation"] = -sum(expected.values())
    for term, values in expected.items():
        assert_field(found.budget.terms[term], values)
    np.testing.assert_allclose(found.stations["epsilon"], -expected["dissipation"].min(axis=1), rtol=0.01)
    assert found.budget.missing["V ∂k/∂r"] == "V"
    assert "budget.modelled_diffusion" in codes(found.notes)


def test_the_budget_with_every_term():
    odd, odd_slope = Y * BELL, BELL * (1 - Y**2 / SIGMA**2)
    uu, vv, ww, uv, uw, vw = 0.03 * BELL, 0.02 * BELL, 0.01 * BELL, -0.002 * odd, 0.01 * odd, 0.01 * BELL
    found = derived(
        V=0.02 * X * odd, W=0.03 * X * odd, uu=uu, vv=vv, ww=ww, uv=uv, uw=uw, vw=vw,
        vq2=0.004 * odd, uq2=0.003 * X * BELL,
    ).budget  # fmt: skip
    production = (
        vw * 0.03 * X * (BELL - odd_slope)
        - 0.02 * X * (ww * BELL + vv * odd_slope)
        - uu * 0.03 * BELL
        - (uv * 0.02 + uw * 0.03) * odd
        - uv * SHEAR
    )
    assert_field(found.terms["production"], production)
    assert_field(found.terms["advection"], (1 - DEFICIT) * 0.002 * BELL + 0.02 * X * odd * KW * Y / SIGMA**2)
    assert_field(found.terms["diffusion"], -0.002 * (odd_slope + BELL) - 0.0015 * BELL)
    assert found.missing == {}


def test_alpha_the_normal_stresses_and_the_swirl():
    stresses = {name: 0.004 + share * KW for name, share in {"uu": 1.0, "vv": 0.6, "ww": 0.4}.items()}
    found = derived(kw=None, W=0.1 * DEFICIT * Y / SIGMA * np.exp(0.5), **stresses)
    assert found.alpha == pytest.approx(1, rel=1e-3)
    np.testing.assert_allclose(found.stations[["uu", "vv", "ww"]], KW[:, [60]] * [1, 0.6, 0.4], rtol=2e-3)
    np.testing.assert_allclose(found.stations["swirl"], 0.1, rtol=1e-9)


def test_an_assumed_alpha_is_not_reported_as_measured():
    assert derived(kw=None, uu=0.004 + KW).alpha is None


def test_what_a_plain_file_cannot_give_is_said():
    found = derived()
    assert (list(found.stations), list(found.budget.terms), found.line) == (["kw"], ["advection"], None)
    assert found.budget.missing["⟨uv⟩ ∂U/∂r"] == "⟨uv⟩"
    assert found.notes[0].code == "derive.needs_uv"


def test_a_shear_stress_of_the_wrong_sign_is_flagged():
    found = derived(uv=NU_T * SHEAR)
    assert found.line is None
    assert found.notes[0].code == "derive.negative_nu_t"


T = np.arange(5000) / 50_000
U = 8 + 0.5 * np.sin(2 * np.pi * 200 * T)
EPSILON = 15 * 1.5e-5 * (0.5 * 2 * np.pi * 200) ** 2 / 2 / 8**2


def test_dissipation_of_a_sine():
    assert isotropic_dissipation(U, 50_000) == pytest.approx(EPSILON, rel=1e-3)
    assert isotropic_dissipation(U, 50_000, 1e-6) == pytest.approx(EPSILON / 15, rel=1e-3)


@pytest.mark.parametrize(
    ("columns", "rate"),
    [
        ({"t": T, "u": U, "v": 0 * U}, None),
        ({"Time [ms]": 1e3 * T, "U [cm/s]": 100 * U}, None),
        ({"probe": U}, 5e4),
    ],
)
def test_a_series_from_a_file(columns, rate):
    (table,) = read_tables("probe.csv", pd.DataFrame(columns).to_csv(index=False).encode())
    assert isotropic_dissipation(*series_in(table, rate)) == pytest.approx(EPSILON, rel=1e-3)


def test_an_unusable_series_is_refused():
    for u, message in [(U - 8, "mean included"), (U[:3], "at least 16"), ([*U, np.nan], "sample 5001")]:
        with pytest.raises(InputError, match=message):
            isotropic_dissipation(u, 100)
    (table,) = read_tables("probe.csv", pd.DataFrame({"t": T, "u": U}).drop(7).to_csv(index=False).encode())
    with pytest.raises(InputError, match="row 9, column 't': the time must rise in even steps"):
        series_in(table, None)
