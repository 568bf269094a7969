"""The inputs of the transport equation (a deficit, ν_t and Ψ), and the kinds of wake that supply them."""

from collections.abc import Mapping
from typing import Any

from wakecore.errors import InputError
from wakecore.solvers.spectral import DEFAULT_RTOL
from wakecore.wakes.coupled import COUPLED
from wakecore.wakes.kind import WakeKind
from wakecore.wakes.measured import MeasuredDeficit
from wakecore.wakes.prescribed import PRESCRIBED
from wakecore.wakes.wake import Wake

# By the value of `Scenario.closure`.
WAKE_KINDS: dict[str, WakeKind] = {"prescribed": PRESCRIBED, "coupled": COUPLED}


def build_wake(
    values: Mapping[str, Any], measured: MeasuredDeficit | None = None, rtol: float = DEFAULT_RTOL
) -> Wake:
    """Make the wake of a scenario. `values` holds all of its parameters, already checked."""
    check_measured_deficit(values["closure"], measured)
    return WAKE_KINDS[values["closure"]].build(values, measured, rtol)


def check_measured_deficit(closure: str, measured: MeasuredDeficit | None) -> None:
    """Raise InputError if there is a measured deficit and this kind of wake cannot use one."""
    if measured is not None and not WAKE_KINDS[closure].takes_measured:
        reason = "predicts the deficit" if WAKE_KINDS[closure].predicts else "has its own deficit"
        raise InputError(
            f"the {closure} wake {reason}, so it cannot take the measured deficit "
            f"{measured.name!r}: remove that, or keep the prescribed wake"
        )


def kinds_reading(parameter: str) -> list[str]:
    """Return the kinds of wake that list this parameter as theirs, or none if all kinds share it."""
    return [name for name, kind in WAKE_KINDS.items() if parameter in kind.parameters]
