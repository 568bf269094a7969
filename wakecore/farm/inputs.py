"""Checks that refuse the inputs for which a farm of coupled wakes would give wrong numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wakecore._arrays import Array, unmasked
from wakecore.errors import InputError

_MEANINGS = {
    "x": "the position",
    "y": "the position",
    "h": "the hub height",
    "wd": "the wind direction",
    "ws": "the wind speed",
    "ti": "the turbulence intensity",
    "type": "the turbine type",
}
_CURE = "Leave it out, or give a finite value"


def check_farm_inputs(inputs: Mapping[str, Any]) -> None:
    """Raise InputError, with the name and the index, for a value in a farm's call that cannot be used.

    Values must be finite and not masked. A speed or a TI cannot be negative, and a type is a whole number.
    """
    for name, given in inputs.items():
        if given is None or np.iscomplexobj(given):
            continue
        try:
            values = unmasked(given).astype(float, copy=False).squeeze()
        except (TypeError, ValueError):  # such as a name, or an array that is traced for a gradient
            continue
        usable, wanted = np.isfinite(values), "a finite value"
        if usable.all() and name.lower() in ("ws", "ti"):
            usable, wanted = values >= 0, "a value that is not negative"
        elif usable.all() and name == "type":
            usable, wanted = values == values.round(), "a whole number"
        if not usable.all():
            index = np.argwhere(~usable)[0]
            raise InputError(
                f"{_MEANINGS.get(name.lower(), 'the input')} {name}{index.tolist() or ''} is "
                f"{values[tuple(index)]:g}. Leave it out, or give {wanted}"
            )


def check_wake_inputs(
    dw_ijlk: Array, D_src_il: Array, ct_ilk: Array, ti_ilk: Array, others: Mapping[str, Any]
) -> None:
    """Raise InputError for a value that PyWake passes to a wake model, and that is not finite.

    The model sees only distances and flow cases, so it works out from those which input is at fault.
    """
    if not np.isfinite(dw_ijlk.sum()):
        usable = np.isfinite(dw_ijlk).all(axis=(0, 1, 3))
        if usable.any():
            raise InputError(f"the wind direction wd[{usable.argmin()}] is not finite. {_CURE}")
        raise InputError(f"a position (x, y) or the wind direction (wd) is not finite. {_CURE}")
    across = np.asarray(others.get("cw_ijlk", 0))
    if not np.isfinite((across[..., 0] if across.ndim > 4 else across).sum()):  # one point of a rotor will do
        raise InputError(f"a height (h), or a wake's deflection, is not finite. {_CURE}")
    if not np.all((D_src_il > 0) & (D_src_il < np.inf)):
        raise InputError("a rotor's diameter is not a positive number")
    speed = others.get("WS_eff_ilk", others.get("WS_ilk", 0))
    for meaning, values in (("the wind speed", speed), ("the turbulence intensity", ti_ilk), ("C_T", ct_ilk)):
        if not np.isfinite(values).all():
            _, case, speed_index, *_ = np.argwhere(~np.isfinite(values))[0]
            where = f"direction or time step {case}"
            if np.shape(values)[2] > 1:
                where += f" and speed {speed_index}"
            raise InputError(f"{meaning} is not finite at {where}, counting from 0. {_CURE}")
    if np.any(ti_ilk < 0) or np.any(others.get("WS_ilk", 0) < 0):
        raise InputError("the coupled wake needs a wind speed and a TI that are not negative")


def refuse_gradients(*arrays: Any) -> None:
    """Raise InputError if PyWake is tracing any of these arrays for a gradient."""
    for array in arrays:
        # By name, because autograd is PyWake's dependency and not this project's.
        traced = type(array).__name__ == "ArrayBox"
        if traced or np.iscomplexobj(array):
            raise InputError(
                f"the coupled wake has no gradients by {'autograd' if traced else 'complex step (cs)'}. "
                "Use finite differences: gradient_method=py_wake.utils.gradients.fd"
            )
