"""Local sensitivity: how the quantities, and k_w everywhere, respond to a small change in each parameter."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from threading import Event
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array
from wakecore.errors import InputError, WakecoreError
from wakecore.notes import Note
from wakecore.results.models import MODEL
from wakecore.scenario import PARAMETERS, Scenario, checked_scenario, kind_of
from wakecore.scenario.parameters import Quantity
from wakecore.solvers.sheared import FINEST_RTOL
from wakecore.studies import notes
from wakecore.studies.cases import Cases, Variables, is_choice
from wakecore.studies.grids import profile_grid
from wakecore.studies.quantities import (
    COMPARED,
    DEFAULT_RADIUS,
    ROUND_QUANTITIES,
    checked_place,
    checked_quantities,
    columns,
    in_shear,
    name_list,
    variable_name,
)
from wakecore.studies.ranges import (
    checked_parameter,
    checked_ranges,
    range_mapping,
    value_of,
    variable_parameters,
)
from wakecore.studies.running import Dispatcher, Progress
from wakecore.studies.sampling import Sampler, Samples
from wakecore.studies.study import Study
from wakecore.studies.variables import at_stations, data_names, grid_variables, with_model_name
from wakecore.wakes import build_wake

STEP = 1e-3  # a fraction of a parameter's value
_STEP_IN_SHEAR = 1e-2  # longer, because that solver's grid changes in steps
# Below this fraction of the field's peak, ln k_w is too uncertain to differentiate.
FAINTEST = 1e-3
_MAP_STATIONS = 151
_ON_THE_AXIS = 1e-6  # D
# A kink shows as two secants that differ by this share of the slope, and by more than the solver's noise.
_KINK, _NOISE, _NOISE_IN_SHEAR = 0.2, 1e-5, 10 * FINEST_RTOL


def local_sensitivity(
    scenario: Scenario,
    parameters: Sequence[str] | None = None,
    *,
    x: ArrayLike | None = None,
    r: float = DEFAULT_RADIUS,
    executor: Executor | int | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    quantity: str | Sequence[str] | None = None,
    cases: Mapping[str, Sequence[str]] | None = None,
) -> Study:
    """Calculate the derivatives ∂Q/∂p and elasticities ∂ln Q/∂ln p of each quantity Q, and of k_w.

    The map is of ∂ln k_w/∂ln p, or of ∂ln k_w/∂p for a parameter that can be zero. Differences are of second
    order: central, or one-sided at a bound.

    Parameters
    ----------
    scenario : Scenario
        The point at which the derivatives are taken.
    parameters : str or sequence of str, optional
        By default, all that can vary in this scenario.
    x : float or array_like, optional
        The station [D] of the rotor and of the point; by default 7. A list adds the dimension "at_x".
    r : float
        The radius [D] of "point_kw".
    executor : concurrent.futures.Executor or int, optional
        Where to solve, or on how many local processes. By default that number suits the size of the study.
    progress : callable, optional
        Called as `progress(done, total)` while the samples finish.
    cancel : threading.Event, optional
        Setting it raises StudyCancelled.
    quantity : str or sequence of str, optional
        By default the five of the round wake or, if `shear` or `hub_height` is named, the two of the tips.
    cases : mapping, optional
        A list of values for `closure` or `profile`. Each adds a dimension to the results.

    Returns
    -------
    Study
        With the tables "elasticities" [-] and "maps".
    """
    scenario = checked_scenario(scenario).replace()  # so that a slider cannot change it meanwhile
    asked = None if parameters is None else name_list(parameters)
    quantities = checked_quantities(quantity, asked or ())
    if cases is not None and not all(map(is_choice, range_mapping(cases))):
        raise InputError('cases takes only "closure" and "profile": name the numbers in parameters')
    choices = {} if cases is None else checked_ranges(scenario, cases)
    compared = Cases(scenario, choices)
    names = _checked_names(compared.scenarios, asked, quantities)
    place = checked_place(scenario, x, r)
    dispatcher = Dispatcher(executor, progress, cancel, len(compared))

    values, step = scenario.to_dict(), _STEP_IN_SHEAR if in_shear(quantities) else STEP
    start = min(0, *(build_wake(case.to_dict(), case.measured_deficit).x0 for case in compared.scenarios))
    stations = np.linspace(start, values["x_max"], _MAP_STATIONS)
    lowest_hub = (1 - 2 * step) * values["hub_height"]
    grid = profile_grid(stations, compared.scenarios, quantities, hub_heights=[lowest_hub])
    # Differences magnify the solver's error by 1/step, so these solves are far tighter than usual.
    tolerances = [kind_of(case).derivative_rtol for case in compared.scenarios]

    by_case, remarks, failed = [], [], 0
    for case, rtol in zip(compared.scenarios, tolerances, strict=True):
        sampler = Sampler(case.to_dict(), case.measured_deficit, names, quantities, place, rtol, grid)
        centre = np.array([value_of(case, name) for name in names])
        offsets = np.array([_offsets(name, case, step) for name in names])
        design = _design(names, values, centre, offsets)
        samples = dispatcher.run(sampler, design, np.ones(len(design), dtype=bool))
        if 0 in samples.failures:
            raise WakecoreError(
                f"the scenario cannot be solved tightly enough to differentiate: {samples.failures[0]}"
            )
        failed += len(samples.failures)
        variables, case_notes = _derivatives(sampler, samples, centre, offsets)
        by_case.append(variables | _maps(sampler, samples, centre, offsets))
        varied = [name for name in (*names, *choices) if name != "sigma0"]
        remarks.append(case_notes + notes.about_study(case, varied, {}, sampler, samples.first(1, 1)))

    tables = {"elasticities": data_names(variables), "maps": ["kw_sensitivity", "kw_derivative", "kw"]}
    settings: dict[str, Any] = {"study": "local", "parameters": names, **place._asdict()}
    settings |= {"rtol": max(tolerances), "step": step}
    if choices:
        settings["ranges"] = choices
    if quantities != ROUND_QUANTITIES:
        settings["quantities"] = quantities
    variables, joined = compared.joined_variables(by_case), compared.joined_notes(remarks)
    return Study(
        scenario, settings, variables, tables, joined, solves=len(compared) * len(design), failed=failed
    )


def _checked_names(
    scenarios: list[Scenario], asked: list[Any] | None, quantities: tuple[str, ...]
) -> tuple[str, ...]:
    if asked is None:
        variable = {name for case in scenarios for name in variable_parameters(case, quantities)}
        return tuple(name for name in PARAMETERS if name in variable)
    names = tuple({checked_parameter(scenarios, name, quantities).name: None for name in asked})
    if name := next(filter(is_choice, names), None):
        raise InputError(f'cannot vary {name}: it is a choice, not a number; pass cases={{"{name}": [...]}}')
    if not names:
        raise InputError("there is nothing to vary: name at least one parameter")
    return names


def _design(names: tuple[str, ...], values: Mapping[str, Any], centre: Array, offsets: Array) -> Array:
    """Return the samples: the scenario, and then two for each parameter in which it alone has changed."""
    # An automatic width must keep following ct, so it is NaN except in the samples that vary it.
    scenario = [np.nan if values[name] is None else values[name] for name in names]
    design, changes = np.tile(scenario, (1 + offsets.size, 1)), np.arange(offsets.size)
    design[1 + changes, changes // 2] = (centre[:, None] + offsets).ravel()
    return design


def _derivatives(
    sampler: Sampler, samples: Samples, centre: Array, offsets: Array
) -> tuple[Variables, list[Note]]:
    """Calculate each quantity's value, derivatives and elasticities in one case, with notes on them."""
    names, quantities = sampler.names, sampler.quantities
    slopes, disagreement = _differentiated(samples.quantities, offsets)
    base = samples.quantities[0]  # (columns, stations)
    found = {column: index for index, column in enumerate(columns(quantities))}
    least = {("point_kw", MODEL): FAINTEST * samples.kw[0].max(), ("peak_r", MODEL): _ON_THE_AXIS}
    vanishing = np.abs(base) <= np.array([[least.get(column, 0)] for column in found])
    elasticities = slopes * centre[:, None, None] / np.where(vanishing, np.nan, base) + 0.0  # never −0

    def by_quantity(values: Array, model: str) -> Array:
        """Pick a model's columns from the second-last axis. A quantity that it lacks is NaN."""
        missing = np.full(values[..., 0, :].shape, np.nan)
        return np.array(
            [values[..., found[q, model], :] if (q, model) in found else missing for q in quantities]
        )

    variables: Variables = {
        "quantity": (("quantity",), list(quantities), "quantity Q", ""),
        "parameter": (("parameter",), list(names), "parameter p", ""),
        "parameter_value": (("parameter",), centre, "p in the scenario", ""),
    }
    both = ("quantity", "parameter")
    kinds = {
        "elasticity": (both, elasticities, "dlnQ/dlnp", "1"),
        "derivative": (both, slopes, "dQ/dp", ""),
        "value": (both[:1], base, "Q in the scenario", ""),
    }
    for model in COMPARED:
        for kind, (dimensions, values, meaning, unit) in kinds.items():
            variable = (dimensions, by_quantity(values, model), with_model_name(meaning, model), unit)
            variables |= at_stations({variable_name(kind, model): variable}, sampler.place)

    own = np.array([[model == MODEL] for _, model in found])
    noise = _NOISE_IN_SHEAR if in_shear(quantities) else _NOISE
    noticeable = _KINK * np.abs(slopes) + noise * np.abs(base) / np.abs(offsets[:, :1, None])
    is_kinked = ((disagreement > noticeable) & own & ~vanishing).any(axis=(1, 2))
    remarks = notes.about_samples(samples, "The derivatives that need them are left empty.")
    if kinked := [name for name, has_kink in zip(names, is_kinked, strict=True) if has_kink]:
        text = (
            f"The response to {notes.list_all(kinked)} is not smooth here: a small rise and a small fall "
            "act differently, so one slope describes neither. A sweep shows both."
        )
        remarks.append(Note(text, "warning", "local.not_smooth"))
    if zero := [name for name, value in zip(names, centre, strict=True) if value == 0]:
        text = f"With {notes.list_all(zero)} at zero, the elasticity is always zero: use the derivative."
        remarks.append(Note(text, code="local.parameter_zero"))
    if faint := [name for name in quantities if vanishing[found[name, MODEL]].any()]:
        text = f"With {notes.list_all(faint)} at or near zero, no elasticity is given: use the derivative."
        remarks.append(Note(text, code="local.quantity_zero"))
    return variables, remarks


def _maps(sampler: Sampler, samples: Samples, centre: Array, offsets: Array) -> Variables:
    """Return k_w of one case at every point of the grid, and its response to each parameter."""
    kw, slopes = samples.kw[0], _differentiated(samples.kw, offsets)[0]
    factor = np.where([can_be_zero(name) for name in sampler.names], 1.0, centre)[:, None, None]
    relative = factor * slopes / np.where(np.abs(kw) > FAINTEST * kw.max(), kw, np.nan)
    meaning = (
        f"dlnk_w/dlnp, or dlnk_w/dp where p can be zero; empty where k_w is under {FAINTEST:g} of its peak"
    )
    everywhere = ("parameter", "x", sampler.grid.axis)
    return grid_variables("x", sampler.grid) | {
        "kw": (everywhere[1:], kw, "k_w", "U0^2"),
        "kw_derivative": (everywhere, slopes, "dk_w/dp", ""),
        "kw_sensitivity": (everywhere, relative, meaning, ""),
    }


def can_be_zero(name: str) -> bool:
    return cast(Quantity, PARAMETERS[name]).low <= 0


def _offsets(name: str, scenario: Scenario, fraction: float) -> tuple[float, float]:
    """Return two small changes to a value that keep it within its bounds."""
    declared, value = cast(Quantity, PARAMETERS[name]), value_of(scenario, name)
    size = abs(value)
    if name == "psi_slope":
        size = max(size, scenario.psi_intercept / scenario.x_max)
    elif can_be_zero(name):
        size = max(size, (declared.high - declared.low) / 6)
    step = fraction * size
    if value - step < declared.low:
        return step, 2 * step
    return (-step, step) if value + step <= declared.high else (-step, -2 * step)


def _differentiated(rows: Array, offsets: Array) -> tuple[Array, Array]:
    """Return each parameter's slope at the first row, and the difference between its two secants."""
    a, b = offsets.T.reshape(2, -1, *[1] * (rows.ndim - 1))
    first, second = (rows[1::2] - rows[0]) / a, (rows[2::2] - rows[0]) / b
    return (b * first - a * second) / (b - a) + 0.0, np.abs(first - second)
