"""Derive the closures from measurements, as section 4 of the paper does."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.measured.prepare.folding import FoldedWake
from wakecore.measured.prepare.mixing import slope_through_origin, viscosity_and_mixing_length
from wakecore.measured.prepare.tke_budget import MeasuredBudget, measured_budget
from wakecore.notes import Note
from wakecore.reading.quantities import ALPHA
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario

_STRESSES = ("uu", "vv", "ww")
_NOISY_CORE = 0.2  # D; nearer the axis, the 1/r in the diffusion magnifies noise most


@dataclass(frozen=True, eq=False)
class Derivation:
    """The result of `derive`. A quantity that the file cannot give is absent, and `notes` says why.

    `stations` is indexed by x [D], with these columns:
        kw [U0²], epsilon [U0³/D]    the peaks of k_w and of the dissipation
        nu_t [U0·D], l_m [D]         eddy viscosity and mixing length
        c_epsilon                    ε·l_m/k_w^(3/2)
        psi_over_c [D²]              l_m²/C_ε
        alpha                        √(⟨u²⟩_w/k_w)
        uu, vv, ww [U0²]             the peaks of the wake-added normal stresses
        swirl                        the largest |W| over the largest deficit
    `line` is the intercept and slope of l_m²/C_ε. It and `alpha` come from the stations from 3 D on.
    """

    stations: pd.DataFrame
    budget: MeasuredBudget
    line: tuple[float, float] | None
    alpha: float | None
    notes: tuple[str, ...]


def derive(wake: FoldedWake) -> Derivation:
    """Derive ν_t, l_m, the TKE budget, C_ε, the line for l_m²/C_ε, α, the normal stresses and the swirl.

    Parameters
    ----------
    wake : FoldedWake
        From `fold`.

    Returns
    -------
    Derivation
        Whichever of these the wake's fields can give, in units of D and U0.
    """
    if not isinstance(wake, FoldedWake):
        raise InputError(f"wake must come from fold, got {short_repr(wake)}")
    fields, notes = wake.fields, []
    table = pd.DataFrame({"kw": _peaks(fields["kw"])}, index=pd.Index(wake.x, name="x"))
    nu_t = None
    if "uv_w" in fields:
        nu_t, table["l_m"] = viscosity_and_mixing_length(fields["deficit"], fields["uv_w"])
        table["nu_t"] = nu_t
        if backwards := wake.x[nu_t <= 0].tolist():
            text = f"ν_t is not positive at x/D = {listed(backwards)}: check the signs of ⟨uv⟩ and y."
            notes.append(Note(text, "warning", "derive.negative_nu_t"))
    else:
        text = "ν_t, l_m, C_ε and the line for l_m²/C_ε need ⟨uv⟩, which the file lacks."
        notes.append(Note(text, code="derive.needs_uv"))

    budget = measured_budget(wake, nu_t)
    if "eps" in fields:
        table["epsilon"] = _peaks(np.abs(fields["eps"]))
        text = "C_ε uses the file's own ε, ambient part included."
        notes.append(Note(text, code="derive.epsilon_from_file"))
    elif "dissipation" in budget.terms:
        table["epsilon"] = _peaks(np.where(wake.r >= _NOISY_CORE, -budget.terms["dissipation"], np.nan))
        text = f"C_ε uses the residual of the budget as ε, from r = {_NOISY_CORE:g} D outwards."
        notes.append(Note(text, code="derive.epsilon_from_budget"))
    if {"epsilon", "l_m"} <= set(table):
        table["c_epsilon"] = table["epsilon"] * table["l_m"] / table["kw"] ** 1.5
        table["psi_over_c"] = table["l_m"] ** 2 / table["c_epsilon"]

    for stress in _STRESSES:
        if stress + "_w" in fields:
            table[stress] = _peaks(fields[stress + "_w"])
    if "uu_w" in fields and not _tke_is_assumed(wake):
        squared = slope_through_origin(fields["kw"], fields["uu_w"])
        table["alpha"] = np.sqrt(np.where(squared > 0, squared, np.nan))
    else:
        notes.append(Note("α needs ⟨u²⟩ and a TKE that was measured apart from it.", code="derive.needs_uu"))
    if "W" in fields:
        table["swirl"] = _peaks(np.abs(fields["W"])) / _peaks(fields["deficit"])
    else:
        notes.append(Note("The swirl ratio needs W, which the file lacks.", code="derive.needs_w"))

    far = table[table.index >= VALIDATED[0]] if wake.x[-1] >= VALIDATED[0] else table
    alpha = float(far["alpha"].mean()) if "alpha" in far and far["alpha"].notna().any() else None
    line = _line(far["psi_over_c"].dropna(), notes) if "psi_over_c" in far else None
    return Derivation(table, budget, line, alpha, (*notes, *budget.notes))


def implied_by(scenario: Scenario, x: Array) -> pd.DataFrame:
    """Express a scenario's closures at x [D] in the columns of `Derivation.stations`.

    The model has no l_m or C_ε of its own. They follow from ν_t = c·√k_w·l_m and Ψ = c·l_m²/C_ε, at the peak.
    """
    result = scenario.solve(x, [0.0])
    inputs, peak = result.inputs(), result.max_across()
    kw, psi_over_c = np.where(peak > 0, peak, np.nan), inputs["psi"] / scenario.c
    l_m = inputs["nu_t"] / (scenario.c * np.sqrt(kw))
    columns = {"nu_t": inputs["nu_t"], "l_m": l_m, "c_epsilon": l_m**2 / psi_over_c, "psi_over_c": psi_over_c}
    return pd.DataFrame(columns | {"alpha": scenario.alpha, "swirl": 0.0}, index=pd.Index(x, name="x"))


def streamwise_stress(kw: Array, alpha: float) -> Array:
    """Return the wake-added streamwise stress ⟨u²⟩_w = α² k_w [U0²]."""
    return alpha**2 * kw


def _tke_is_assumed(wake: FoldedWake) -> bool:
    """Whether k was calculated from ⟨u²⟩ with the paper's α, so that deriving α would be circular."""
    fields = wake.fields
    return "k" in fields and np.allclose(
        fields["uu"], streamwise_stress(fields["k"], ALPHA), 1e-12, 0, equal_nan=True
    )


def _peaks(values: Array) -> Array:
    """Return the largest value at each station, or NaN if none is positive."""
    peaks = np.nan_to_num(values).max(axis=1)
    return np.where(peaks > 0, peaks, np.nan)


def _line(values: pd.Series, notes: list[Note]) -> tuple[float, float] | None:
    if len(values) < 2:
        text = "The line for l_m²/C_ε needs two stations with a positive l_m and ε."
        notes.append(Note(text, code="derive.needs_stations"))
        return None
    slope, intercept = np.polyfit(values.index, values, 1).tolist()
    return intercept, slope
