"""Sweeps: the quantities at every combination of the values of one or more parameters."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from threading import Event

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array
from wakecore.notes import Note
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario, checked_scenario
from wakecore.solvers.spectral import DEFAULT_RTOL, checked_rtol
from wakecore.studies import notes
from wakecore.studies.cases import Cases, Variables, is_choice
from wakecore.studies.grids import profile_grid, profile_stations
from wakecore.studies.inputs import swept_values, value_count
from wakecore.studies.quantities import (
    COMPARED,
    DEFAULT_RADIUS,
    PEAK_QUANTITIES,
    ROUND_QUANTITIES,
    checked_place,
    checked_quantities,
    columns,
    variable_name,
)
from wakecore.studies.ranges import Ranges, checked_count, checked_ranges, range_mapping, within_bounds
from wakecore.studies.running import Dispatcher, Progress, check_size
from wakecore.studies.sampling import Sampler, Samples
from wakecore.studies.study import Study
from wakecore.studies.variables import (
    at_stations,
    data_names,
    grid_variables,
    parameter_variable,
    quantity_variable,
    with_model_name,
)

DEFAULT_POINTS = 21
MAX_PROFILES = 1001


def sweep(
    scenario: Scenario,
    ranges: Ranges,
    *,
    points: int = DEFAULT_POINTS,
    x: ArrayLike | None = None,
    r: float = DEFAULT_RADIUS,
    rtol: float = DEFAULT_RTOL,
    executor: Executor | int | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    quantity: str | Sequence[str] | None = None,
) -> Study:
    """Calculate the quantities for every combination of the parameters' values.

    Parameters
    ----------
    scenario : Scenario
        Gives the values of the parameters that are not varied.
    ranges : mapping or pandas table
        For each parameter, in its own unit: (low, high), (low, high, "log"), a list of values, or a frozen
        `scipy.stats` distribution. Two numbers always mean a range; to list two, write {"values": [a, b]}.
        `closure` and `profile` take a list of cases.
    points : int
        How many values each range or distribution gets.
    x : float or array_like, optional
        The station [D] of the rotor and of the point; by default 7. A list adds the dimension "at_x".
    r : float
        The radius [D] of "point_kw".
    rtol : float
        The largest error of a sample, as a fraction of its peak [-].
    executor : concurrent.futures.Executor or int, optional
        Where to solve, or on how many local processes. By default that number suits the size of the study.
    progress : callable, optional
        Called as `progress(done, total)` while the samples finish.
    cancel : threading.Event, optional
        Setting it raises StudyCancelled.
    quantity : str or sequence of str, optional
        By default the five of the round wake or, if `shear` or `hub_height` is varied, the two of the tips.

    Returns
    -------
    Study
        With the table "quantities" and, unless several numbers are varied, "profiles" of k_w [U0²].
    """
    scenario = checked_scenario(scenario).replace()  # so that a slider cannot change it meanwhile
    quantities = checked_quantities(quantity, range_mapping(ranges))
    inputs, place = checked_ranges(scenario, ranges, quantities), checked_place(scenario, x, r)
    points, rtol = checked_count("points", points, 2), checked_rtol(rtol)
    check_size(math.prod(value_count(given, points) for given in inputs.values()))
    cases = Cases(scenario, inputs)
    dispatcher = Dispatcher(executor, progress, cancel, len(cases))

    axes = {
        name: within_bounds(name, swept_values(given, points))
        for name, given in inputs.items()
        if not is_choice(name)
    }
    design = np.zeros((1, 0))
    if axes:
        design = np.stack(np.meshgrid(*axes.values(), indexing="ij"), axis=-1).reshape(-1, len(axes))
    ends = {name: (float(axis.min()), float(axis.max())) for name, axis in axes.items()}
    variants = [{name: end} for name in list(axes)[:1] for end in ends[name]]
    stations = profile_stations(scenario, place)
    grid = profile_grid(stations, cases.scenarios, quantities, variants, ends.get("hub_height", ()))
    samplers = [
        Sampler(case.to_dict(), case.measured_deficit, tuple(axes), quantities, place, rtol, grid)
        for case in cases.scenarios
    ]
    has_profiles = len(axes) <= 1 and len(design) <= MAX_PROFILES

    by_case, remarks, failed = [], [], 0
    for case, sampler in zip(cases.scenarios, samplers, strict=True):
        samples = dispatcher.run(sampler, design, np.full(len(design), has_profiles))
        failed += len(samples.failures)
        by_case.append(_variables(sampler, samples, axes, design if has_profiles else None))
        remarks.append(notes.about_samples(samples, "Their quantities are left empty."))
        if len(axes) == 1 and not has_profiles:
            text = f"Profiles are kept only for sweeps of up to {MAX_PROFILES:,} points."
            remarks[-1].append(Note(text, code="sweep.no_profiles"))
        remarks[-1] += notes.about_study(case, inputs, ends, sampler, samples)

    variables = cases.joined_variables(by_case)
    profiles = [variable_name("kw", model) for model in grid.models] if has_profiles else []
    tables = {"quantities": [name for name in data_names(variables) if name not in profiles]}
    if profiles:
        tables["profiles"] = profiles
    settings = {"study": "sweep", "ranges": inputs, "points": points, **place._asdict(), "rtol": rtol}
    if quantities != ROUND_QUANTITIES:
        settings["quantities"] = quantities
    solves = len(cases) * len(design)
    return Study(
        scenario, settings, variables, tables, cases.joined_notes(remarks), solves=solves, failed=failed
    )


def _variables(
    sampler: Sampler, samples: Samples, axes: dict[str, Array], profiled: Array | None
) -> Variables:
    """Return the results of one case. `profiled` holds the samples' values if their profiles were kept."""
    names, shape, grid = sampler.names, tuple(axis.size for axis in axes.values()), sampler.grid
    variables: Variables = {}
    for name, axis in axes.items():
        variables |= parameter_variable(name, name, axis)
    found = dict(zip(columns(sampler.quantities), samples.quantities.transpose(1, 0, 2), strict=True))
    for name, model in sorted(found, key=lambda column: COMPARED.index(column[1])):
        variable = quantity_variable(name, model, names, found[name, model].reshape(*shape, -1))
        variables |= at_stations(variable, sampler.place, varies=name not in PEAK_QUANTITIES)
    variables["failed"] = (names, samples.failed.reshape(shape).astype(np.int8), "1 if the solve failed", "")
    if profiled is None:
        return variables

    variants = [{**sampler.values, **dict(zip(names, row, strict=True))} for row in profiled.tolist()]
    variables |= grid_variables("station", grid)
    for model in grid.models:
        kw = samples.kw if model == MODEL else np.array([grid.empirical_kw(model, each) for each in variants])
        dimensions, values = (*names, "station", grid.axis), kw.reshape(*shape, *kw.shape[1:])
        variables[variable_name("kw", model)] = (dimensions, values, with_model_name("k_w", model), "U0^2")
    return variables
