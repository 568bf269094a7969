"""The default solver against reference values, closed forms and the Green's integral."""

import numpy as np
import pytest
from scipy.special import exp1

from tests.problems import PROBLEMS, error_of_peak, gaussian, psi_bl, ramp, reference, shear_layer
from wakecore import ConvergenceError, InputError, solve_tke
from wakecore.solvers.green import radial_quadrature, upstream_quadrature
from wakecore.solvers.problem import Problem

WAKE = gaussian(0.8, 0.36, 0.03)
RADII = np.array([0, 0.2, 0.36, 0.49, 0.5, 0.8, 2])
TOLERANCES = pytest.mark.parametrize("rtol", [1e-3, 1e-6])


def constant(value):
    return lambda x: value


def frozen(x, r):
    return 0.4 * np.exp(-(r**2) / 0.18)


def frozen_shear(r):
    return (frozen(0, r) * r / 0.09) ** 2


def green(problem, x, r, rings=32):
    """The double integral, told where the inputs jump, which the default solver must find by itself."""
    stations = [upstream_quadrature(problem, station, 16) for station in x]
    return np.array(
        [
            [u.weights @ radial_quadrature(problem, u, at, rings)[1].sum(axis=(1, 2)) for at in r]
            for u in stations
        ]
    )


@TOLERANCES
@pytest.mark.parametrize("case", PROBLEMS)
def test_reference_values(case, rtol):
    *inputs, x0 = PROBLEMS[case]
    x, r, exact = reference(case)
    assert error_of_peak(solve_tke(*inputs, x=x, r=r, x0=x0, rtol=rtol), exact) < rtol


@pytest.mark.parametrize("case", PROBLEMS)
def test_one_station_meets_rtol_of_its_own_peak(case):
    *inputs, x0 = PROBLEMS[case]
    x, r, exact = reference(case)
    for row in np.flatnonzero(x > x0):
        assert error_of_peak(solve_tke(*inputs, x=[x[row]], r=r, x0=x0)[0], exact[row]) < 1e-3


def test_points_may_be_unsorted_repeated_and_upstream():
    x, r, exact = reference("gaussian_bl")
    rows, columns = [4, 0, 4, 2], [5, 0, 3, 5]
    kw = solve_tke(*PROBLEMS["gaussian_bl"][:3], x=[-2, 0, *x[rows]], r=tuple(r[columns]))
    assert not kw[:2].any()
    assert error_of_peak(kw[2:], exact[np.ix_(rows, columns)]) < 1e-3


@TOLERANCES
@pytest.mark.parametrize(("nu_t", "x"), [(0.02, 0.05), (0.02, 50), (0.5, 500)])
def test_without_dissipation_a_frozen_gaussian_has_a_closed_form(nu_t, x, rtol):
    # The single integral in w = σ² + 4φ gives exponential integrals.
    r = np.array([0.01, 0.1, 0.2, 0.3, 0.5, 1, 3, 20])
    first, last = r**2 / 0.09, r**2 / (0.09 + 4 * nu_t * x)
    exact = 0.04 * (exp1(last) - exp1(first) + 0.09 / r**2 * (last * np.exp(-last) - first * np.exp(-first)))
    kw = solve_tke(frozen, constant(nu_t), constant(1e30), x=[x], r=r, rtol=rtol)
    assert error_of_peak(kw[0], exact) < rtol


@TOLERANCES
@pytest.mark.parametrize(("nu_t", "psi"), [(50, 1e-10), (1e-10, 1e-10), (1e-12, 0.02)])
def test_stiff_and_nearly_inviscid_wakes_do_not_spread(nu_t, psi, rtol):
    # Diffusion is under 1e-8 of the other terms, so dk/dx = ν(S − k/Ψ) at each radius.
    x, r = np.array([0.05, 3, 50]), np.linspace(0, 1, 11)
    exact = -np.expm1(-nu_t * x[:, None] / psi) * psi * frozen_shear(r)
    assert error_of_peak(solve_tke(frozen, constant(nu_t), constant(psi), x=x, r=r, rtol=rtol), exact) < rtol


# name: (deficit, nu_t, psi, jumps and kinks, stations)
HARD = {
    "near": (WAKE, ramp(0.02, 7), psi_bl, (), [0.05]),
    "far": (WAKE, ramp(0.02, 7), psi_bl, (7,), [50]),
    "stiff": (WAKE, constant(0.5), constant(1e-4), (), [0.05, 15]),
    "nu jumps": (WAKE, lambda x: np.where(x < 3.3, 0.001, 0.05), constant(0.02), (3.3,), [3.2, 3.31, 9]),
    "nu stops": (WAKE, lambda x: np.where(x < 3.3, 0.05, 0), constant(0.02), (3.3,), [3.31, 9]),
    "nu starts late": (WAKE, lambda x: np.where(x < 8.99, 0, 0.05), constant(0.02), (8.99,), [9]),
    "nu pulses": (
        WAKE,
        lambda x: np.where(abs(x - 11.13) < 0.05, 0.501, 0.001),
        constant(1),
        (11.08, 11.18),
        [50],
    ),
    "psi jumps": (WAKE, constant(0.02), lambda x: np.where(x < 3.3, 1, 1e-4), (3.3,), [3.301, 9]),
    "deficit jumps": (lambda x, r: WAKE(x, r) * (1 + (x > 5.1)), constant(0.02), psi_bl, (5.1,), [5.2, 9]),
    "deficit stops": (
        lambda x, r: np.where(x < 1.1, WAKE(x, r), 0),
        constant(0.02),
        constant(0.02),
        (1.1,),
        [20],
    ),
    "root vanishes": (gaussian(0.8, 0.1**0.5 + 1e-15, 0.03), constant(0.02), psi_bl, (), [0.05, 9]),
    "cusp": (lambda x, r: 0.3 * np.exp(-3 * r), constant(0.01), constant(0.02), (), [1]),
    "heavy tail": (lambda x, r: 0.3 / (1 + 4 * r**2), constant(0.01), constant(2), (), [9]),
}


@pytest.mark.parametrize("case", HARD)
def test_hard_problems_match_the_greens_integral(case):
    *inputs, kinks, x = HARD[case]
    exact = green(Problem(*inputs, 0.0, kinks), x, RADII)
    for rtol in (1e-3, 1e-6):
        assert error_of_peak(solve_tke(*inputs, x=x, r=RADII, rtol=rtol), exact) < rtol


@pytest.mark.parametrize(
    ("deficit", "r"),
    [
        (shear_layer(0.005, 0), [0.45, 0.5, 0.503]),
        (lambda x, r: WAKE(x, r) + 0.3 * np.exp(-(((r - 5.2) / 0.05) ** 2)), [0.4, 5.17, 5.2]),
    ],
    ids=["thin layer", "thin ring far out"],
)
def test_narrow_features_are_found(deficit, r):
    inputs = deficit, constant(0.001), constant(0.02)
    exact = green(Problem(*inputs), [4], r, rings=250)
    for rtol in (1e-3, 1e-6):
        assert error_of_peak(solve_tke(*inputs, x=[4], r=r, rtol=rtol), exact) < rtol


def test_a_shear_layer_may_start_as_a_step():
    inputs = shear_layer(0, 0.03), ramp(0.01, 7), psi_bl
    exact = green(Problem(*inputs), [6], [0.3, 0.5], rings=250)
    assert error_of_peak(solve_tke(*inputs, x=[6], r=[0.3, 0.5]), exact) < 1e-3


@pytest.mark.parametrize(
    ("deficit", "nu_t"), [(WAKE, 0), (lambda x, r: 0, 0.01), (lambda x, r: 0.3 + 0.01 * x, 0.01)]
)
def test_no_viscosity_or_no_shear_makes_no_turbulence(deficit, nu_t):
    assert not solve_tke(deficit, constant(nu_t), psi_bl, x=[1, 9], r=RADII).any()


@pytest.mark.parametrize(("x", "r"), [([], [0.5]), ([5], []), ([], [])])
def test_an_empty_axis_gives_an_empty_field(x, r):
    assert solve_tke(WAKE, constant(0.01), psi_bl, x=x, r=r).shape == (len(x), len(r))


@pytest.mark.parametrize(
    ("deficit", "cause"),
    [
        (lambda x, r: np.where(r < 0.53, 0.4, 0), "a step.*near r = 0.53"),
        (lambda x, r: 0.1 * r, "must level off"),
    ],
)
def test_a_problem_without_a_finite_answer_says_why(deficit, cause):
    with pytest.raises(ConvergenceError, match=cause):
        solve_tke(deficit, constant(0.01), psi_bl, x=[5], r=[0.5])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": [1, np.nan]}, r"x\[1\] is nan"),
        ({"r": [np.inf]}, "r must be finite"),
        ({"r": [-0.1]}, "r must not be negative"),
        ({"x": [[1, 2]]}, "one-dimensional"),
        ({"x": ["far"]}, "real numbers"),
        ({"x": [1j]}, "real numbers"),
        ({"x": np.ones(5000), "r": np.ones(5000)}, "limit is 20,000,000"),
        ({"x": range(10**11)}, "too large"),
        ({"x": [1e300]}, "x must"),
        ({"r": [1e300]}, "r must"),
        ({"x0": np.nan}, "x0 must be finite"),
        ({"x0": -1e300}, "x0 must"),
        ({"rtol": 0}, "rtol must lie between"),
        ({"rtol": np.nan}, "rtol must be finite"),
        ({"nu_t": 0.01}, "nu_t must be a function"),
        ({"nu_t": lambda x: 0.01 - 0.003 * x}, "nu_t must not be negative"),
        ({"nu_t": lambda x: 0.01 - (abs(x - 2.71) < 0.005)}, "nu_t must not be negative"),
        ({"psi": constant(0)}, "psi must be positive"),
        ({"psi": constant(np.inf)}, "psi must be finite"),
        ({"deficit": gaussian(0.8, 0.25, 0.03)}, "deficit must be finite, but it is nan at x ="),
        ({"deficit": lambda x, r: np.ones(7)}, "broadcast"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        solve_tke(**{"deficit": WAKE, "nu_t": constant(0.01), "psi": psi_bl, "x": [5], "r": [0.5]} | change)
