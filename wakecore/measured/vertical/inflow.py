"""Find the hub, the inflow and the background of vertical profiles that have been read, and check them."""

from collections.abc import Iterator

import numpy as np

from wakecore._arrays import Array, read_only
from wakecore._wording import counted
from wakecore.errors import InputError, short_repr
from wakecore.measured.vertical.profiles import VerticalProfiles
from wakecore.notes import Note
from wakecore.reading.profiles import Profiles, station_slices
from wakecore.reading.questions import ask
from wakecore.results.models import ROTOR_RADIUS
from wakecore.scenario import PARAMETERS, Scenario
from wakecore.solvers.problem import finite_number

_ROUNDING = 0.01  # D
_LEAST_HEIGHTS = 3  # over the rotor, to fit an exponent to
_NEARLY_UNIFORM = -0.02  # An exponent from here to 0 is noise about a uniform inflow.
_ABOVE_WAKE = 0.9  # D from the hub
_SPEED_TOLERANCE = 0.05  # U0
_OFF_CENTRE = 0.25  # D; the public sets' wakes are centred within 0.1 D of the hub
_TI_FACTOR = 2.0  # The factor by which the TI of the background may differ from the one given.


def with_inflow(
    profiles: Profiles,
    *,
    ct: float,
    ti: float,
    anisotropy: float | None = None,
    hub_height: float | None = None,
    shear: float | None = None,
    background: float | None = None,
) -> VerticalProfiles:
    """Complete profiles that were read with VerticalOptions. The arguments are `read_vertical`'s."""
    optional = {"anisotropy": anisotropy, "hub_height": hub_height, "shear": shear}
    stated = {name: value for name, value in optional.items() if value is not None}
    given = Scenario.preset("offshore").replace(ct=ct, ti=ti, **stated)
    notes = list(profiles.notes)
    z, hub = _from_hub(profiles, None if hub_height is None else given.hub_height, notes)
    measured = profiles.fields.get("U_in", np.full(z.shape, np.nan))
    exponent = _fitted_shear(profiles, z, hub, notes) if shear is None else given.shear
    if np.isnan(measured).any():
        text = f"Assumed: where it was not measured, the inflow is the power law with p = {exponent:.3g}."
        notes.append(Note(text, "warning", "assumed.inflow"))
    inflow = np.where(np.isnan(measured), np.maximum(1 + z / hub, 0) ** exponent, measured)
    speed = 1 - profiles.fields["deficit"]
    if any(column.quantity == "deficit" for column in profiles.understood.columns):
        speed = inflow - profiles.fields["deficit"]
        notes.append(Note("Assumed: the deficit is U_in(z) − U, not U0 − U.", "warning", "assumed.deficit"))
    if anisotropy is None:
        text = f"Assumed for Ishihara & Qian: the streamwise intensity is {given.anisotropy:g} TI."
        notes.append(Note(text, code="assumed.anisotropy"))
    kw = _added_tke(profiles, z, given.ti, background, notes)
    notes += _inflow_warnings(profiles.x, z, speed, inflow)
    return VerticalProfiles(
        profiles.name, profiles.x, read_only(z), read_only(speed), read_only(inflow), read_only(kw),
        given.ct, given.ti, given.anisotropy, exponent, hub,
        notes=tuple(notes), understood=profiles.understood,
    )  # fmt: skip


def _from_hub(profiles: Profiles, given: float | None, notes: list[str]) -> tuple[Array, float]:
    """Return each point's height above the hub, and the hub's height above the ground, both in D."""
    z, report, hub = profiles.y, profiles.understood, given
    if hub is None and report.rotor.get("z"):
        scale = next(column.scale for column in report.columns if column.quantity == "z" and column.scale)
        hub = round(report.rotor["z"] * scale, 6)
        text = f"Assumed: the ground is at the file's z = 0, so the hub is {hub:.3g} D above it."
        notes.append(Note(text, code="assumed.ground"))
    is_from_hub = "z" in report.rotor or z.min() < -_ROUNDING
    if hub is None:
        doubt = f"{profiles.name}: how high is the hub above the ground?"
        needs = {"hub_height": "DIAMETERS"} | ({} if is_from_hub else {"rotor": "z=VALUE"})
        raise ask("inflow", doubt, {}, **needs)
    _check_range("hub_height", hub, f"{profiles.name}: the hub is {hub:.3g} D above the ground")
    if "z" not in report.rotor:
        origin = (
            "the hub, since some of it is negative" if is_from_hub else "the ground, since none is negative"
        )
        notes.append(Note(f"Assumed: z is measured from {origin}.", code="assumed.height"))
    z = z if is_from_hub else (z - hub).round(6)
    if below := int((z < -hub - _ROUNDING).sum()):
        raise InputError(
            f"{profiles.name}: with the hub {hub:.3g} D up, {counted(below, 'point')} would lie below the "
            "ground: check the hub's height, the diameter and the unit of z"
        )
    return z, hub


def _fitted_shear(profiles: Profiles, z: Array, hub: float, notes: list[str]) -> float:
    """Fit a power law to the measured inflow over the rotor, and return its exponent."""
    inflow = profiles.fields.get("U_in", np.full(z.shape, np.nan))
    on_rotor = (np.abs(z) <= ROTOR_RADIUS + _ROUNDING) & (inflow > 0)
    if np.unique(z[on_rotor]).size < _LEAST_HEIGHTS:
        doubt = (
            f"{profiles.name}: what is the inflow's shear exponent? The file has neither a profile upstream "
            "of the rotor (x < 0) nor a column U_in that covers the rotor"
        )
        raise ask("inflow", doubt, _shear_above_wake(profiles, z, hub), shear="EXPONENT")
    exponent = round(float(np.polyfit(np.log1p(z[on_rotor] / hub), np.log(inflow[on_rotor]), 1)[0]), 4)
    text = f"The shear exponent is fitted to the inflow over the rotor: p = {exponent:.3g}"
    if _NEARLY_UNIFORM < exponent <= 0:
        exponent, text = 0.0, f"{text}, which is taken as 0"
    _check_range("shear", exponent, f"{profiles.name}: the inflow has a shear exponent of {exponent:.3g}")
    notes.append(Note(f"{text}.", code="inflow.shear"))
    return exponent


def _shear_above_wake(profiles: Profiles, z: Array, hub: float) -> dict[str, dict[str, float]]:
    """Suggest a shear exponent: the one that gives the speed at the top of the nearest profile."""
    speed = 1 - profiles.fields["deficit"]
    (above,) = np.nonzero((profiles.x == profiles.x[0]) & (z > _ABOVE_WAKE) & (speed > 0))
    top = above[-_LEAST_HEIGHTS:]
    if not top.size or not any(column.quantity == "U" for column in profiles.understood.columns):
        return {}
    exponent = round(float(np.mean(np.log(speed[top]) / np.log1p(z[top] / hub))), 2) + 0.0
    is_possible = 0 <= exponent <= PARAMETERS["shear"].high
    return {f"About {exponent:g}, by the speed above the wake": {"shear": exponent}} if is_possible else {}


def _check_range(name: str, value: float, found: str) -> None:
    low, high = PARAMETERS[name].bounds
    if not low <= value <= high:
        raise InputError(
            f"{found}, and the model takes {low:g} to {high:g}: check where the hub is, the diameter and the "
            f"unit of z, or give {name}"
        )


def _added_tke(profiles: Profiles, z: Array, ti: float, background: float | None, notes: list[str]) -> Array:
    fields = profiles.fields
    if background is not None:
        if not 0 <= finite_number("background", background) <= 1:
            raise InputError(f"background is k_0/U0², from 0 to 1, not {short_repr(background)}")
        if "k" not in fields:
            raise InputError(f"{profiles.name} has no total turbulence to subtract the background from")
        text = f"The background is {background:g} U0² at every height, as given."
        notes.append(Note(text, code="background"))
        return fields["k"] - background
    if "kw" in fields or "k" not in fields:
        return fields.get("kw", np.full(z.shape, np.nan))
    if "k0" not in fields:
        text = (
            f"Assumed: the background is 1.5 TI² = {1.5 * ti**2:.3g} U0² at every height. A real one grows "
            "towards the ground, so add the inflow's k to the file if you have it."
        )
        notes.append(Note(text, "warning", "assumed.background"))
        return fields["k"] - 1.5 * ti**2
    found = np.sqrt(max(_at_hub(z, fields["k0"]), 0) / 1.5)
    if found > _TI_FACTOR * ti or _TI_FACTOR * found < ti:
        text = f"The background has a TI of {found:.3g} at the hub, not {ti:g}: check TI and the unit of k."
        notes.append(Note(text, "warning", "vertical.ti"))
    return fields["k"] - fields["k0"]


def _at_hub(z: Array, values: Array) -> float:
    known = np.flatnonzero(np.isfinite(values))
    known = known[np.argsort(z[known])]
    return float(np.interp(0, z[known], values[known], np.nan, np.nan)) if known.size else np.nan


def _inflow_warnings(x: Array, z: Array, speed: Array, inflow: Array) -> Iterator[Note]:
    """Warn of a wrong u0, exponent or hub, each of which would be scored as an error of the models."""
    deficit = inflow - speed
    nearest = next(run for run in station_slices(x) if np.isfinite(deficit[run]).any())
    known = np.isfinite(deficit[nearest])
    heights, deficit = z[nearest][known], deficit[nearest][known]
    if abs((at_hub := _at_hub(z, inflow)) - 1) > _SPEED_TOLERANCE:
        text = f"The inflow is {at_hub:.3g} U0 at the hub, and should be 1: check u0 and the hub's height."
        yield Note(text, "warning", "vertical.u0")
    elif heights[-1] > _ABOVE_WAKE and abs(deficit[-1]) > _SPEED_TOLERANCE + 0.2 * deficit.max():
        text = (
            f"Above the wake the speed differs from the inflow's by {-deficit[-1]:.2g} U0: check u0 and the "
            "shear exponent."
        )
        yield Note(text, "warning", "vertical.inflow")
    core = heights[deficit > 0.5 * deficit.max()]
    if core.size and abs(centre := core[[0, -1]].mean()) > _OFF_CENTRE:
        text = f"The wake's centre is {centre:.2g} D above the hub: check the hub's height and the diameter."
        yield Note(text, "warning", "vertical.centre")
