"""The TKE budget of a measured wake: equation (2.1) of the paper, with dissipation as its residual."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.measured.prepare.folding import ODD, FoldedWake
from wakecore.measured.prepare.mixing import radial_divergence, radial_slope
from wakecore.notes import Note

_NEXT_STATION = "a second station"
# How a note names each field that a term needs.
_NEEDS = {
    "uu": "⟨u²⟩", "vv": "⟨v²⟩", "ww": "⟨w²⟩", "uq2": "⟨uq²⟩", "vq2": "⟨vq²⟩",
    "uv_w": "⟨uv⟩", "uw": "⟨uw⟩", "vw": "⟨vw⟩",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class MeasuredBudget:
    """The terms of the budget, as gains of k_w [U0³/D] on the wake's grid, named as in `Result.budget`.

    "dissipation" is there only if the other three have their leading term. `missing` says, for each term
    of the full equation that the file cannot supply, what it would need.
    """

    terms: dict[str, Array]
    missing: dict[str, str]
    notes: tuple[str, ...]


def measured_budget(wake: FoldedWake, nu_t: Array | None) -> MeasuredBudget:
    """Evaluate every term of the budget that the wake's fields allow.

    `nu_t` is the measured eddy viscosity at each station. It models the diffusion in files that lack the
    triple correlations.
    """
    f = {**wake.fields, "U": 1 - wake.fields["deficit"]}
    available = {*f, *([_NEXT_STATION] if wake.x.size > 1 else [])}

    def dx(name: str) -> Array:
        return np.gradient(f[name], wake.x, axis=0)

    def dr(name: str) -> Array:
        return radial_slope(f[name], odd=name in ODD)

    def over_r(name: str) -> Array:
        return np.divide(f[name], wake.r, out=dr(name), where=wake.r > 0)

    # The leading term of each group comes first.
    groups: dict[str, list[tuple[str, tuple[str, ...], Callable[[], Array]]]] = {
        "advection": [
            ("U ∂k/∂x", (_NEXT_STATION,), lambda: -f["U"] * dx("kw")),
            ("V ∂k/∂r", ("V",), lambda: -f["V"] * dr("kw")),
        ],
        "diffusion": [
            ("∂(r⟨vq²⟩)/(2r ∂r)", ("vq2",), lambda: -radial_divergence(f["vq2"], wake.r) / 2),
            ("∂⟨uq²⟩/(2 ∂x)", ("uq2", _NEXT_STATION), lambda: -dx("uq2") / 2),
        ],
        "production": [
            ("⟨uv⟩ ∂U/∂r", ("uv_w",), lambda: -f["uv_w"] * dr("U")),
            ("⟨u²⟩ ∂U/∂x", ("uu", _NEXT_STATION), lambda: -f["uu"] * dx("U")),
            ("⟨v²⟩ ∂V/∂r", ("vv", "V"), lambda: -f["vv"] * dr("V")),
            ("⟨w²⟩ V/r", ("ww", "V"), lambda: -f["ww"] * over_r("V")),
            ("⟨uv⟩ ∂V/∂x", ("uv_w", "V", _NEXT_STATION), lambda: -f["uv_w"] * dx("V")),
            ("⟨uw⟩ ∂W/∂x", ("uw", "W", _NEXT_STATION), lambda: -f["uw"] * dx("W")),
            ("⟨vw⟩ (∂W/∂r − W/r)", ("vw", "W"), lambda: -f["vw"] * (dr("W") - over_r("W"))),
        ],
    }
    terms, missing, notes = {}, {}, []
    for group, members in groups.items():
        parts = {}
        for formula, needs, value in members:
            if lacking := [_NEEDS.get(need, need) for need in needs if need not in available]:
                missing[formula] = listed(lacking)
            else:
                parts[formula] = value()
        leading = parts.pop(members[0][0], None)
        if leading is None and group == "diffusion" and nu_t is not None:
            leading = nu_t[:, None] * radial_divergence(dr("kw"), wake.r)
            text = "Without ⟨vq²⟩, diffusion is modelled from the gradient of k_w and the measured ν_t."
            notes.append(Note(text, code="budget.modelled_diffusion"))
        if leading is not None:
            terms[group] = leading + np.nansum([np.zeros(leading.shape), *parts.values()], axis=0)

    if len(terms) == len(groups):
        terms["dissipation"] = -np.sum(list(terms.values()), axis=0)
        text = "Dissipation is the residual, so it holds pressure transport and every missing term too."
        notes.append(Note(text, code="budget.residual"))
    else:
        text = f"Without {listed(group for group in groups if group not in terms)} there is no residual."
        notes.append(Note(text, code="budget.no_residual"))
    if missing:
        wants = "; ".join(f"{formula} needs {need}" for formula, need in missing.items())
        notes.append(Note(f"Budget terms that the file cannot supply: {wants}.", code="budget.missing_terms"))
    return MeasuredBudget(terms, missing, tuple(notes))
