"""The paper's wake: a deficit, ν_t and Ψ that are set by hand, or a deficit that was measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from wakecore._arrays import Array
from wakecore.notes import Note
from wakecore.solvers.field import Field
from wakecore.solvers.spectral import solve_together
from wakecore.wakes.closures import LinearPsi, RampViscosity
from wakecore.wakes.kind import WakeKind
from wakecore.wakes.measured import MeasuredDeficit
from wakecore.wakes.momentum import tempered_expansion
from wakecore.wakes.profiles import PROFILES
from wakecore.wakes.thrust import ThrustDeficit
from wakecore.wakes.wake import Wake

# A measured deficit replaces these. It replaces `ct` too, but the empirical models still need that.
OVERRIDDEN_BY_MEASURED = ("profile", "sigma_growth", "sigma0", "r0")


@dataclass(frozen=True)
class PrescribedWake(Wake):
    deficit: ThrustDeficit | MeasuredDeficit
    nu_t: RampViscosity
    psi: LinearPsi

    @property
    def has_smooth_shear(self) -> bool:
        return isinstance(self.deficit, ThrustDeficit)

    @classmethod
    def solve_many(cls, wakes: Sequence[Wake], stations: Array, rtol: float) -> list[Field]:
        return solve_together(wakes, stations, rtol)


def prescribed_wake(values: Mapping[str, Any], measured: MeasuredDeficit | None = None) -> PrescribedWake:
    deficit = thrust_deficit(values) if measured is None else measured
    return PrescribedWake(
        deficit=deficit,
        nu_t=RampViscosity(values["nu_plateau"], values["x_plateau"], values["x0"]),
        psi=LinearPsi(values["c"] * values["psi_intercept"], values["c"] * values["psi_slope"]),
        x0=values["x0"],
        kinks=(0.0, values["x_plateau"], *deficit.kinks),
    )


# Wakes that differ only in their closures then share one deficit, and all the work on it.
_shared_deficit = lru_cache(maxsize=64)(ThrustDeficit)


def thrust_deficit(values: Mapping[str, Any]) -> ThrustDeficit:
    profile = PROFILES[values["profile"]](values["r0"])
    sigma0 = values["sigma0"]
    if sigma0 is None:
        sigma0 = profile.initial_width(tempered_expansion(values["ct"]))
    return _shared_deficit(profile, values["ct"], sigma0, values["sigma_growth"])


_PSI_IS_A_PRODUCT = Note(
    "c and the Ψ line act only as a product, Ψ = c (psi_intercept + psi_slope·x). Raising c by 1 % is the "
    "same as raising both the intercept and the slope by 1 %, so c is not a separate influence.",
    code="pitfall.product",
)
_INFLOW_HAS_NO_EFFECT = Note(
    "TI, α and the anisotropy do not move this model's k_w while the wake is set by hand. Ambient turbulence "
    "acts on a real wake through its growth, ν_t and Ψ, which are separate inputs here: to study TI, use "
    "the coupled wake, which predicts them. α only turns k_w into an intensity, ΔI = α√k_w.",
    code="pitfall.no_effect",
)
PRESCRIBED = WakeKind(
    label="Set by hand",
    choice=("Set by hand", "as the paper does"),
    credit="Model: Bastankhah et al. (2024).",
    build=lambda values, measured, _: prescribed_wake(values, measured),
    parameters=(*OVERRIDDEN_BY_MEASURED, "nu_plateau", "x_plateau", "psi_intercept", "psi_slope", "c", "x0"),
    ignores=("ti",),
    mixing="nu_plateau",
    from_paper=True,
    takes_measured=True,
    fittable=True,
    varied=("ct", "sigma_growth", "nu_plateau", "psi_intercept", "psi_slope"),
    pitfalls={
        _PSI_IS_A_PRODUCT: {"c"},
        _INFLOW_HAS_NO_EFFECT: {"ti", "alpha", "anisotropy"},
    },
)
