"""Local sensitivity: how the quantities, and k_w everywhere, respond to a small change in each parameter."""

from collections.abc import Sequence
from concurrent.futures import Executor
from threading import Event

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError, WakecoreError
from wakecore.notes import Note
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario, checked_scenario, kind_of
from wakecore.scenario.parameters import Quantity
from wakecore.studies import notes
from wakecore.studies.grids import profile_radii
from wakecore.studies.quantities import COMPARED, DEFAULT_RADIUS, QUANTITIES, checked_place, columns, of_model
from wakecore.studies.ranges import checked_parameter, value_of, variable_parameters
from wakecore.studies.running import Dispatcher, Progress
from wakecore.studies.sampling import Sampler
from wakecore.studies.study import Study, Variables, axis_variable, credited
from wakecore.wakes import build_wake

STEP = 1e-3  # of a parameter's value
FAINTEST = 1e-3  # of the field's peak: below it, ln k_w is too uncertain to differentiate
_MAP_STATIONS = 151
_ON_THE_AXIS = 1e-6  # D
# A kink shows as two secants that differ by this share of the slope, and by more than the solver's noise.
_KINK, _NOISE = 0.2, 1e-5


def local_sensitivity(
    scenario: Scenario,
    parameters: Sequence[str] | None = None,
    *,
    x: float | None = None,
    r: float = DEFAULT_RADIUS,
    executor: Executor | int | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Study:
    """Derivatives ∂Q/∂p and elasticities ∂ln Q/∂ln p of every quantity Q, and maps of the same for k_w.

    The map is of ∂ln k_w/∂ln p, or of ∂ln k_w/∂p for a parameter that can be zero. Differences are of second
    order: central, or one-sided at a bound.

    Parameters
    ----------
    scenario : Scenario
        The point at which the derivatives are taken.
    parameters : str or sequence of str, optional
        By default, all that can vary in this scenario.
    x : float, optional
        The station [D] of "rotor_intensity" and "point_kw"; by default 7.
    r : float
        The radius [D] of "point_kw".
    executor : concurrent.futures.Executor or int, optional
        Where to solve, or on how many local processes. By default that number suits the size of the study.
    progress : callable, optional
        Called as `progress(done, total)` while the samples finish.
    cancel : threading.Event, optional
        Setting it raises StudyCancelled.

    Returns
    -------
    Study
        With the tables "elasticities" [-] and "maps".
    """
    scenario = checked_scenario(scenario).replace()  # so that a slider cannot change it meanwhile
    asked = variable_parameters(scenario) if parameters is None else parameters
    asked = asked if np.iterable(asked) and not isinstance(asked, str) else [asked]
    declared = list({checked_parameter(scenario, name): None for name in asked})
    names = tuple(spec.name for spec in declared)
    if not names:
        raise InputError("there is nothing to vary: name at least one parameter")
    place, dispatcher = checked_place(scenario, x, r), Dispatcher(executor, progress, cancel)

    values = scenario.to_dict()
    # An automatic width must keep following ct, so it is set only in the samples that vary it.
    unset = np.array([np.nan if values[name] is None else values[name] for name in names])
    centre = np.array([value_of(scenario, name) for name in names])
    offsets = np.array(
        [_offsets(spec, value, scenario) for spec, value in zip(declared, centre, strict=True)]
    )
    design = np.tile(unset, (1 + offsets.size, 1))
    design[1 + np.arange(offsets.size), np.arange(offsets.size) // 2] = (centre[:, None] + offsets).ravel()

    # Differences magnify the solver's error by 1/STEP, so these solves are far tighter than usual.
    quantities, rtol = tuple(QUANTITIES), kind_of(scenario).derivative_rtol
    start = min(build_wake(values, scenario.measured_deficit).x0, 0)
    stations = np.linspace(start, values["x_max"], _MAP_STATIONS)
    radii = profile_radii(scenario)
    sampler = Sampler(values, scenario.measured_deficit, names, quantities, place, rtol, stations, radii)
    samples = dispatcher.run(sampler, design, np.ones(len(design), dtype=bool))
    if 0 in samples.failures:
        raise WakecoreError(
            f"the scenario cannot be solved tightly enough to differentiate: {samples.failures[0]}"
        )

    slopes, disagreement = _differentiated(samples.quantities, offsets)
    base = samples.quantities[0]
    found = {column: index for index, column in enumerate(columns(quantities))}
    least = {("point_kw", MODEL): FAINTEST * samples.kw[0].max(), ("peak_r", MODEL): _ON_THE_AXIS}
    vanishing = [column for column, index in found.items() if base[index] <= least.get(column, 0)]
    variables: Variables = {
        "quantity": (("quantity",), list(quantities), "quantity Q", ""),
        "parameter": (("parameter",), list(names), "parameter p", ""),
        "parameter_value": (("parameter",), centre, "p in the scenario", ""),
    }
    for model in COMPARED:
        value, slope = np.full(len(quantities), np.nan), np.full((len(quantities), len(names)), np.nan)
        for row, name in enumerate(quantities):
            if (name, model) in found:
                value[row], slope[row] = base[found[name, model]], slopes[:, found[name, model]]
        divisor = np.where([(name, model) in vanishing for name in quantities], np.nan, value)
        elasticity = slope * centre / divisor[:, None] + 0.0  # never −0
        both = ("quantity", "parameter")
        variables[of_model("elasticity", model)] = (both, elasticity, credited("dlnQ/dlnp", model), "1")
        variables[of_model("derivative", model)] = (both, slope, credited("dQ/dp", model), "")
        variables[of_model("value", model)] = (("quantity",), value, credited("Q in the scenario", model), "")
    tables = {"elasticities": list(variables)[2:], "maps": ["kw_sensitivity", "kw_derivative", "kw"]}

    kw, kw_slopes = samples.kw[0], _differentiated(samples.kw, offsets)[0]
    factor = np.where([can_be_zero(spec) for spec in declared], 1.0, centre)[:, None, None]
    everywhere = ("parameter", "x", "r")
    variables |= axis_variable("x", stations) | axis_variable("r", radii)
    variables["kw"] = (("x", "r"), kw, "k_w", "U0^2")
    variables["kw_derivative"] = (everywhere, kw_slopes, "dk_w/dp", "")
    variables["kw_sensitivity"] = (
        everywhere,
        factor * kw_slopes / np.where(kw > FAINTEST * kw.max(), kw, np.nan),
        f"dlnk_w/dlnp, or dlnk_w/dp where p can be zero; empty where k_w is under {FAINTEST:g} of its peak",
        "",
    )

    own = [found[name, MODEL] for name in quantities if (name, MODEL) not in vanishing]
    noticeable = _KINK * np.abs(slopes) + _NOISE * base / np.abs(offsets[:, :1])
    kinked = [name for name, row in zip(names, disagreement > noticeable, strict=True) if row[own].any()]
    remarks = notes.about_samples(samples, "The derivatives that need them are left empty.")
    if kinked:
        remarks.append(
            Note(
                f"The response to {notes.list_all(kinked)} is not smooth here: a small rise and a small fall "
                "act differently, so one slope describes neither. A sweep shows both.",
                "warning",
                "local.not_smooth",
            )
        )
    if zero := [name for name, value in zip(names, centre, strict=True) if value == 0]:
        text = f"With {notes.list_all(zero)} at zero, the elasticity is always zero: use the derivative."
        remarks.append(Note(text, code="local.parameter_zero"))
    if faint := [name for name, model in vanishing if model == MODEL]:
        text = f"With {notes.list_all(faint)} at or near zero, no elasticity is given: use the derivative."
        remarks.append(Note(text, code="local.quantity_zero"))
    remarks += notes.about_parameters(scenario, [name for name in names if name != "sigma0"])
    remarks += notes.about_place(quantities, place)
    remarks += notes.about_peak(scenario, base[[found["peak_x", MODEL]]]) + notes.about_model(scenario, {})

    settings = {"study": "local", "parameters": names, **place._asdict(), "rtol": rtol, "step": STEP}
    return Study(
        scenario, settings, variables, tables, remarks, solves=len(design), failed=len(samples.failures)
    )


def can_be_zero(declared: Quantity) -> bool:
    return declared.low <= 0


def _offsets(declared: Quantity, value: float, scenario: Scenario) -> tuple[float, float]:
    """Two small changes to a value that keep it within its bounds."""
    size = abs(value)
    if declared.name == "psi_slope":
        size = max(size, scenario.psi_intercept / scenario.x_max)
    elif can_be_zero(declared):
        size = max(size, (declared.high - declared.low) / 6)
    step = STEP * size
    if value - step < declared.low:
        return step, 2 * step
    return (-step, step) if value + step <= declared.high else (-step, -2 * step)


def _differentiated(rows: Array, offsets: Array) -> tuple[Array, Array]:
    """Each parameter's slope at the first row, and the difference between the two secants that give it."""
    a, b = offsets.T.reshape(2, -1, *[1] * (rows.ndim - 1))
    first, second = (rows[1::2] - rows[0]) / a, (rows[2::2] - rows[0]) / b
    return (b * first - a * second) / (b - a) + 0.0, np.abs(first - second)
