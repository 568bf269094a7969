"""Global sensitivity: each parameter's share of a quantity's variance, and a percentile band on k_w."""

from collections.abc import Callable
from concurrent.futures import Executor
from threading import Event

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import WakecoreError
from wakecore.notes import Note, is_warning
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario, checked_scenario
from wakecore.solvers.spectral import DEFAULT_RTOL, checked_rtol
from wakecore.studies import notes
from wakecore.studies.grids import profile_radii, profile_stations, stations_along
from wakecore.studies.indices import CONFIDENCE, Index, estimate_indices, saltelli_design
from wakecore.studies.quantities import (
    COMPARED,
    DEFAULT_RADIUS,
    OF_THE_PEAK,
    QUANTITIES,
    checked_place,
    checked_quantity,
    of_model,
)
from wakecore.studies.ranges import Range, Ranges, checked_count, checked_ranges
from wakecore.studies.ranking import ranking_note
from wakecore.studies.running import Dispatcher, Progress, check_callback, check_size
from wakecore.studies.sampling import Sampler, Samples
from wakecore.studies.study import (
    Study,
    Variables,
    axis_variable,
    credited,
    parameter_variable,
    quantity_variable,
)

DEFAULT_SAMPLES = 1024
# The band comes from the first base samples, two profiles each, so that its memory does not grow.
BAND_SAMPLES = 1024
PERCENTILES = (5, 50, 95)
TABLES = ("indices", "along_x", "band", "samples")
_LEAST_SAMPLES, _FIRST_PREVIEW = 2, 16
_INDICES = {"first_order": "first-order Sobol index", "total": "total Sobol index"}


def sobol(
    scenario: Scenario,
    ranges: Ranges,
    *,
    quantity: str = "peak_kw",
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    x: float | None = None,
    r: float = DEFAULT_RADIUS,
    rtol: float = DEFAULT_RTOL,
    executor: Executor | int | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    preview: Callable[[Study], object] | None = None,
) -> Study:
    """First-order and total Sobol indices of a quantity, the same along x, and the 5–95 % band on k_w.

    The parameters are independent, and uniform or log-uniform over their ranges.

    Parameters
    ----------
    scenario : Scenario
        Gives the values of the parameters that are not varied.
    ranges : mapping or pandas table
        (low, high) or (low, high, "log") by parameter, in its own unit.
    quantity : {"peak_kw", "peak_x", "peak_r", "point_kw", "rotor_intensity"}
        The quantity whose variance is decomposed.
    samples : int
        Base samples; a power of two converges fastest. With d parameters, each takes d + 2 solves.
    seed : int
        The same seed gives the same numbers, on any executor.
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
    preview : callable, optional
        Called during the run with the studies of the first 16, 32, 64, … base samples. Each is what a study
        of that size would return. A size is skipped if the next one is already finished.

    Returns
    -------
    Study
        With the tables "indices" [-], "along_x" [-], "band" [U0²] and "samples".
    """
    scenario = checked_scenario(scenario).replace()  # so that a slider cannot change it meanwhile
    spans, place = checked_ranges(scenario, ranges), checked_place(scenario, x, r)
    quantity, rtol = checked_quantity(quantity), checked_rtol(rtol)
    samples, seed = checked_count("samples", samples, _LEAST_SAMPLES), checked_count("seed", seed, 0)
    check_size(sobol_solves(len(spans), samples))
    check_callback("preview", preview)
    dispatcher = Dispatcher(executor, progress, cancel)

    names, design = tuple(spans), saltelli_design(list(spans.values()), samples, seed)
    with_profiles = np.zeros(design.shape[:2], dtype=bool)
    with_profiles[:BAND_SAMPLES, :2] = True
    stations, along = profile_stations(scenario, place.x), stations_along(scenario)
    variants = (dict(zip(names, row, strict=True)) for row in design[:_FIRST_PREVIEW, 0].tolist())
    radii = profile_radii(scenario, *variants)
    # The peak's position costs nothing extra, and shows whether it is at an end of the search.
    quantities = tuple(dict.fromkeys([quantity, "peak_x"])) if quantity in OF_THE_PEAK else (quantity,)
    sampler = Sampler(
        scenario.to_dict(), scenario.measured_deficit, names, quantities, place, rtol, stations, radii, along
    )
    width, previewed = design.shape[1], _FIRST_PREVIEW // 2

    def send_preview(solved: Samples, rows: int) -> None:
        nonlocal previewed
        count = 1 << (rows // width).bit_length() >> 1  # the largest power of two that is finished
        if preview is None or count <= previewed or rows >= samples * width:
            return
        previewed, first = count, solved.first(count * width, 2 * min(count, BAND_SAMPLES))
        if _fully_solved(first, count).sum() >= _LEAST_SAMPLES:
            preview(_study(scenario, spans, seed, sampler, design[:count], first))

    solved = dispatcher.run(
        sampler, design.reshape(-1, len(names)), with_profiles.ravel(), width, send_preview
    )
    return _study(scenario, spans, seed, sampler, design, solved)


def _fully_solved(solved: Samples, samples: int) -> NDArray[np.bool_]:
    """For each base sample, whether all of its d + 2 solves succeeded."""
    return solved.failed.reshape(samples, -1).sum(axis=1) == 0


def _study(
    scenario: Scenario, spans: dict[str, Range], seed: int, sampler: Sampler, design: Array, solved: Samples
) -> Study:
    names, quantities, place, rtol = sampler.names, sampler.quantities, sampler.place, sampler.rtol
    stations, radii, along = sampler.profile_x, sampler.profile_r, sampler.along_x
    samples, quantity, models = len(design), quantities[0], QUANTITIES[quantities[0]].models
    outputs = np.hstack([solved.quantities[:, : len(models)], solved.along_x]).reshape(*design.shape[:2], -1)
    usable = _fully_solved(solved, samples)
    if usable.sum() < _LEAST_SAMPLES:
        raise WakecoreError(notes.about_samples(solved, "Too few are left for any index.")[0])
    estimates = dict(
        zip(_INDICES, estimate_indices(outputs if usable.all() else outputs[usable], seed), strict=True)
    )

    variables: Variables = {"parameter": (("parameter",), list(names), "parameter", "")}
    indices: Variables = {}
    for row, model in enumerate(models):
        indices |= _index_variables(estimates, row, ("parameter",), model)
    along_x = _index_variables(estimates, slice(len(models), None), ("x", "parameter"), MODEL)
    along_x = {
        f"{name}_along_x": (dimensions, values, f"{meaning}: {QUANTITIES[quantity].along_x}", unit)
        for name, (dimensions, values, meaning, unit) in along_x.items()
    }
    band = _band_variables(scenario, solved.kw, stations, radii, rtol)
    drawn: Variables = {}
    for index, name in enumerate(names):
        drawn |= parameter_variable(name, "sample", design[:, :2, index].ravel())
    for index, model in enumerate(models):
        drawn |= quantity_variable(quantity, model, ("sample",), outputs[:, :2, index].ravel())
    variables |= indices | axis_variable("x", along) | along_x
    variables |= axis_variable("station", stations) | axis_variable("r", radii) | band | drawn
    tables = dict(zip(TABLES, map(list, (indices, along_x, band, drawn)), strict=True))

    value, low, high = (part[0] for part in estimates["total"])
    ranking = ranking_note(names, value, low, high, int(usable.sum()))
    drawn_values = outputs[usable, :2, 0]
    # The solver's error is a share of the peak, however small k_w is at the point.
    size = {"point_kw": band["kw"][1].max(), "peak_r": 1.0}.get(quantity, drawn_values.mean())
    if value.any() and drawn_values.std() < rtol * size:
        ranking = notes.BELOW_TOLERANCE
    remarks = [ranking]
    remarks += notes.about_samples(
        solved,
        f"The indices leave out the {samples - usable.sum():,} base samples that they belong to, "
        "and so describe only the part of the ranges that solves.",
    )
    if samples & (samples - 1):
        text = f"{samples:,} is not a power of two, at which a Sobol sequence covers the ranges best."
        remarks.append(Note(text, code="samples.not_power_of_two"))
    remarks += notes.about_parameters(scenario, names) + notes.about_place(quantities, place)
    if quantity in OF_THE_PEAK:
        remarks += notes.about_peak(scenario, solved.quantities[:, -len(QUANTITIES["peak_x"].models)])
    remarks += notes.about_model(scenario, spans)

    settings = {
        "study": "sobol",
        "ranges": spans,
        "quantity": quantity,
        "samples": samples,
        "seed": seed,
        **place._asdict(),
        "rtol": rtol,
        "confidence": CONFIDENCE,
        "ranked": not is_warning(ranking),
    }
    return Study(
        scenario, settings, variables, tables, remarks, solves=len(solved.held), failed=len(solved.failures)
    )


def sobol_solves(parameters: int, samples: int) -> int:
    return samples * (parameters + 2)


def _index_variables(
    estimates: dict[str, Index], rows: int | slice, dimensions: tuple[str, ...], model: str
) -> Variables:
    variables: Variables = {}
    for name, meaning in _INDICES.items():
        variables[of_model(name, model)] = (
            dimensions,
            estimates[name].value[rows],
            credited(meaning, model),
            "1",
        )
    for name, meaning in _INDICES.items():
        for end, values in (("low", estimates[name].low), ("high", estimates[name].high)):
            described = credited(f"{end} end of the {CONFIDENCE:.0%} interval of the {meaning}", model)
            variables[of_model(f"{name}_{end}", model)] = (dimensions, values[rows], described, "1")
    return variables


def _band_variables(
    scenario: Scenario, profiles: Array, stations: Array, radii: Array, rtol: float
) -> Variables:
    solved = ~np.isnan(profiles[:, 0, 0])
    levels = np.percentile(profiles[solved], PERCENTILES, axis=0, overwrite_input=True)
    variables: Variables = {}
    for percent, level in zip(PERCENTILES, levels, strict=True):
        variables[f"kw_p{percent:02}"] = (("station", "r"), level, f"{percent}th percentile of k_w", "U0^2")
    own = scenario.solve(stations, radii, rtol=rtol, cache=False)
    for model in COMPARED:
        kw = own.kw_of(model).copy()
        meaning = credited("k_w of the scenario", model)
        variables[of_model("kw", model)] = (("station", "r"), kw, meaning, "U0^2")
    return variables
