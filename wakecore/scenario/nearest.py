"""Fits a prescribed (hand-set) scenario to a predicted wake."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from wakecore._arrays import Array
from wakecore.results.result import Result
from wakecore.results.validity import VALIDATED
from wakecore.scenario.scenario import Scenario, checked_scenario, kind_of
from wakecore.wakes import build_wake

Values = dict[str, Any]

_STATIONS, _RADII = 9, 41
_SCORED_RADII = np.linspace(0, 1.2, 61)
_PROFILES = ("double_gaussian", "super_gaussian")  # the Gaussian is the first of these with r0 = 0
_ROUGH_RTOL = 0.01
_DIGITS = 3
_SMALLEST = 1e-5  # stands in for a lower bound of zero, since values are sought by their logarithms
# ν_t and Ψ can partly make up for each other. This slight pull keeps them near the prediction's own.
_PULL = 0.002


@dataclass(frozen=True)
class NearestPrescribed:
    """A hand-set scenario, and how far it is from the prediction.

    The errors are the scoreboard's: the mean difference within 1.2 D of the axis, as a fraction of each
    station's peak, over 3 D ≤ x ≤ x_max. `largest_kw_error` is the worst point's, over the highest peak.
    """

    scenario: Scenario
    deficit_error: float
    kw_error: float
    largest_kw_error: float

    def __str__(self) -> str:
        return (
            f"From {VALIDATED[0]:g} D to {self.scenario.x_max:g} D, the hand-set wake differs from the "
            f"prediction by {100 * self.deficit_error:.1f} % of the peak in the deficit, and by "
            f"{100 * self.kw_error:.1f} % in k_w (on average; {100 * self.largest_kw_error:.0f} % at worst)."
        )


def nearest_prescribed(scenario: Scenario) -> NearestPrescribed:
    """Find the scenario with the paper's prescribed wake that best imitates a predicted wake.

    The profile, its widths, ν_t and the Ψ line are fitted to the deficit and k_w together, by least
    squares from 3 D to `x_max`. C_T, TI and all other values stay. A prescribed scenario is its own nearest.

    Parameters
    ----------
    scenario : Scenario
        The prediction. It is not changed.

    Returns
    -------
    NearestPrescribed
        `scenario`, with `deficit_error` and `kw_error` [-]. As text, it says how near it came.
    """
    if kind_of(checked_scenario(scenario)).from_paper:
        return NearestPrescribed(scenario.replace(), 0.0, 0.0, 0.0)
    x = np.geomspace(VALIDATED[0], scenario.x_max, _STATIONS)
    target = scenario.solve(x, scenario.solve(x).r[-1] * np.linspace(0, 1, _RADII) ** 1.5)

    values = scenario.to_dict() | {"closure": "prescribed", "x0": 0.0}
    fits = (_fit(values | {"profile": profile}, target) for profile in _PROFILES)
    nearest = scenario.replace(**min(fits, key=lambda fitted: fitted[0])[1])

    own, aim = (each.solve(np.linspace(x[0], x[-1], 49), _SCORED_RADII) for each in (nearest, scenario))
    largest = float(np.abs(own.kw - aim.kw).max() / aim.kw.max())
    return NearestPrescribed(nearest, _error(own.deficit, aim.deficit), _error(own.kw, aim.kw), largest)


def _error(own: Array, aim: Array) -> float:
    return float((np.abs(own - aim).mean(axis=1) / aim.max(axis=1)).mean())


def _first_guess(values: Values, target: Result) -> Values:
    x, inputs = target.x, target.inputs()
    growth, sigma0 = np.polyfit(x, inputs["sigma"], 1)
    slope, intercept = np.polyfit(x, inputs["psi"] / values["c"], 1)
    lobes = {"r0": 0.2} if values["profile"] == "double_gaussian" else {}
    return lobes | {
        "sigma0": max(0.8 * sigma0, 0.2),
        "sigma_growth": growth,
        "nu_plateau": inputs["nu_t"][_STATIONS // 2],
        "x_plateau": x[_STATIONS // 2],
        "psi_intercept": intercept,
        "psi_slope": slope,
    }


def _fit(values: Values, target: Result) -> tuple[float, Values]:
    """Fit the parameters of one profile to the target. Returns the least-squares cost and the values."""
    start, x, r = _first_guess(values, target), target.x, target.r
    low, high = np.log(np.maximum([Scenario.param[name].bounds for name in start], _SMALLEST)).T
    first = np.clip(np.log(np.maximum(list(start.values()), _SMALLEST)), low + 0.01, high - 0.01)
    aim = np.array([target.deficit, target.kw])
    # Residuals are scaled by the geometric mean of the station's own peak and the highest peak.
    scale = np.sqrt(aim.max(axis=2, keepdims=True) * aim.max(axis=(1, 2), keepdims=True) * aim.size)

    def misfit(steps: Array) -> Array:
        wake = build_wake(values | dict(zip(start, np.exp(first + steps).tolist(), strict=True)))
        own = np.array([wake.deficit(x[:, None], r), wake.solve(x, _ROUGH_RTOL).kw(x, r)])
        return np.append((own - aim) / scale, _PULL * steps)

    best = least_squares(misfit, 0 * first, bounds=(low - first, high - first), ftol=0.03, max_nfev=8)
    rounded = (float(f"{value:.{_DIGITS}g}") for value in np.exp(first + best.x))
    return best.cost, values | dict(zip(start, rounded, strict=True))
