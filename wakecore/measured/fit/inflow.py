"""Estimate the wake's growth and both closures from the inflow alone, where there are no measurements."""

from collections.abc import Iterator
from typing import NamedTuple

from wakecore.errors import InputError
from wakecore.measured.public.reference_deficits import niayifar_growth
from wakecore.notes import Note
from wakecore.scenario import Scenario, checked_scenario

DU_TI_RANGE = (0.041, 0.071)
NIAYIFAR_I0_RANGE = (0.065, 0.15)


class Estimate(NamedTuple):
    """New values for `Scenario.replace`, and what a user should know about them."""

    changes: dict[str, float]
    notes: tuple[str, ...]
    extrapolated: bool


def estimate_from_inflow(scenario: Scenario) -> Estimate:
    """Estimate the growth of σ, ν_t and Ψ from the scenario's TI, by these published fits:

        dσ/dx = 0.3837 TI + 0.003678                       Niayifar & Porté-Agel (2016), Energies 9, 741
        ν_t = (0.05 TI − 0.001) min(x, 0.5/TI)             Du et al. (2025), arXiv:2511.19881, Eq. 26
        Ψ = 0.67 (0.2 TI + 0.015)² x/(0.4 TI + 0.01)       the same, Eq. 28

    Du's formulas come from a third party's code. The constant c is left as it is, and `psi_slope` is chosen
    so that their product gives this Ψ. C_T still sets the deficit's depth and initial width.

    Parameters
    ----------
    scenario : Scenario
        Gives TI and c. `Scenario(closure="coupled")` predicts real wakes better from the same two numbers.

    Returns
    -------
    Estimate
        `changes` for `Scenario.replace`, `notes`, and whether TI is `extrapolated`.

    Raises
    ------
    InputError
        Where ν_t is not positive, or too small to use.
    """
    checked_scenario(scenario)
    ti, declared = scenario.ti, Scenario.param
    x_plateau = 0.5 / ti
    nu_plateau = 0.05 * (ti - 0.02) * x_plateau
    if nu_plateau < declared.nu_plateau.low:
        cause = "not positive" if nu_plateau <= 0 else f"below {declared.nu_plateau.low:g} U0·D"
        raise InputError(
            f"no estimate at TI = {100 * ti:.4g} %: the eddy viscosity of Du et al. is {cause} there, "
            "since it falls to zero at TI = 2 %. Set ν_t and Ψ yourself, or fit them to measurements"
        )
    growth = niayifar_growth(ti)
    changes = {
        "sigma_growth": min(growth, declared.sigma_growth.high),
        "nu_plateau": nu_plateau,
        "x_plateau": x_plateau,
        "psi_intercept": declared.psi_intercept.low,
        "psi_slope": 0.67 * (0.2 * ti + 0.015) ** 2 / (0.4 * ti + 0.01) / scenario.c,
    }

    extrapolated = not DU_TI_RANGE[0] <= ti <= DU_TI_RANGE[1]
    return Estimate(changes, tuple(_notes(scenario, growth, extrapolated=extrapolated)), extrapolated)


def _notes(scenario: Scenario, growth: float, *, extrapolated: bool) -> Iterator[Note]:
    yield Note(
        "ν_t and Ψ follow Du et al. (2025). They come from a third party's code, not from that paper. "
        "Their Ψ starts from zero, so the intercept is at its lower bound.",
        code="estimate.second_hand",
    )
    if extrapolated:
        yield Note(
            f"Extrapolation: Du et al. calibrated for TI from {_per_cent(DU_TI_RANGE)}, "
            f"and this is {100 * scenario.ti:.3g} %.",
            "warning",
            "estimate.extrapolated",
        )
    yield Note(
        "The wake growth follows Niayifar & Porté-Agel (2016), whose fit covers streamwise intensities "
        f"from {_per_cent(NIAYIFAR_I0_RANGE)}; TI stands in for that intensity.",
        code="estimate.growth",
    )
    if growth > Scenario.param.sigma_growth.high:
        text = f"That fit gives a growth of {growth:.3g}, which is limited to its upper bound."
        yield Note(text, "warning", "estimate.growth_limited")
    if scenario.x0 != 0:
        text = "Du's ν_t rises from the rotor; here it rises from your virtual origin."
        yield Note(text, code="estimate.virtual_origin")
    if scenario.measured_deficit is not None:
        text = "The growth has no effect while a measured deficit is in use."
        yield Note(text, code="estimate.measured_deficit")


def _per_cent(span: tuple[float, float]) -> str:
    return f"{100 * span[0]:.3g} to {100 * span[1]:.3g} %"
