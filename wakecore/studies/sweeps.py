"""Sweeps: every quantity over a regular grid of one or more parameters."""

from concurrent.futures import Executor
from threading import Event

import numpy as np

from wakecore.notes import Note
from wakecore.results.models import MODEL, EmpiricalField
from wakecore.scenario import Scenario, checked_scenario
from wakecore.solvers.spectral import DEFAULT_RTOL, checked_rtol
from wakecore.studies import notes
from wakecore.studies.grids import profile_radii, profile_stations
from wakecore.studies.quantities import COMPARED, DEFAULT_RADIUS, QUANTITIES, checked_place, columns, of_model
from wakecore.studies.ranges import Ranges, checked_count, checked_ranges
from wakecore.studies.running import Dispatcher, Progress, check_size
from wakecore.studies.sampling import Sampler
from wakecore.studies.study import (
    Study,
    Variables,
    axis_variable,
    credited,
    parameter_variable,
    quantity_variable,
)

DEFAULT_POINTS = 21
MAX_PROFILES = 1001


def sweep(
    scenario: Scenario,
    ranges: Ranges,
    *,
    points: int = DEFAULT_POINTS,
    x: float | None = None,
    r: float = DEFAULT_RADIUS,
    rtol: float = DEFAULT_RTOL,
    executor: Executor | int | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Study:
    """Every quantity, for every combination of `points` values across each range.

    Parameters
    ----------
    scenario : Scenario
        Gives the values of the parameters that are not varied.
    ranges : mapping or pandas table
        (low, high) or (low, high, "log") by parameter, in its own unit.
    points : int
        How many values each range gets.
    x : float, optional
        The station [D] of "rotor_intensity" and "point_kw"; by default 7.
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

    Returns
    -------
    Study
        With the table "quantities" and, if one parameter is varied, "profiles" of k_w [U0²].
    """
    scenario = checked_scenario(scenario).replace()  # so that a slider cannot change it meanwhile
    spans, place = checked_ranges(scenario, ranges), checked_place(scenario, x, r)
    points, rtol = checked_count("points", points, 2), checked_rtol(rtol)
    check_size(points ** len(spans))
    dispatcher = Dispatcher(executor, progress, cancel)

    names, quantities = tuple(spans), tuple(QUANTITIES)
    axes = [span.at(np.linspace(0, 1, points)) for span in spans.values()]
    design = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(names))
    has_profiles = len(names) == 1 and points <= MAX_PROFILES
    stations = profile_stations(scenario, place.x)
    radii = profile_radii(scenario, *({names[0]: end} for end in spans[names[0]][:2]))
    sampler = Sampler(
        scenario.to_dict(), scenario.measured_deficit, names, quantities, place, rtol, stations, radii
    )
    samples = dispatcher.run(sampler, design, np.full(len(design), has_profiles))

    shape = (points,) * len(names)
    variables: Variables = {}
    for name, axis in zip(names, axes, strict=True):
        variables |= parameter_variable(name, name, axis)
    found = dict(zip(columns(quantities), samples.quantities.T, strict=True))
    for name, model in sorted(found, key=lambda column: COMPARED.index(column[1])):
        variables |= quantity_variable(name, model, names, found[name, model].reshape(shape))
    variables["failed"] = (names, samples.failed.reshape(shape).astype(np.int8), "1 if the solve failed", "")
    tables = {"quantities": [name for name in variables if name not in names]}

    remarks = notes.about_samples(samples, "Their quantities are left empty.")
    if has_profiles:
        variants = [scenario.to_dict() | {names[0]: value} for value in axes[0].tolist()]
        variables |= axis_variable("station", stations) | axis_variable("r", radii)
        for model in COMPARED:
            kw = (
                samples.kw
                if model == MODEL
                else [EmpiricalField(model, v).kw(stations, radii) for v in variants]
            )
            variables[of_model("kw", model)] = (
                (names[0], "station", "r"),
                kw,
                credited("k_w", model),
                "U0^2",
            )
        tables["profiles"] = [of_model("kw", model) for model in COMPARED]
    elif len(names) == 1:
        text = f"Profiles are kept only for sweeps of up to {MAX_PROFILES:,} points."
        remarks.append(Note(text, code="sweep.no_profiles"))
    remarks += notes.about_parameters(scenario, names) + notes.about_place(quantities, place)
    remarks += notes.about_peak(scenario, found["peak_x", MODEL]) + notes.about_model(scenario, spans)

    settings = {"study": "sweep", "ranges": spans, "points": points, **place._asdict(), "rtol": rtol}
    return Study(
        scenario, settings, variables, tables, remarks, solves=len(design), failed=len(samples.failures)
    )
