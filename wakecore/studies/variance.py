"""Global sensitivity: each parameter's share of a quantity's variance, and a percentile band on k_w."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from threading import Event

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, WakecoreError
from wakecore.notes import Note, is_warning
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario, checked_scenario
from wakecore.solvers.spectral import DEFAULT_RTOL, checked_rtol
from wakecore.studies import notes
from wakecore.studies.cases import Cases, Variables, is_choice, with_label
from wakecore.studies.grids import ProfileGrid, profile_grid, profile_stations, stations_along
from wakecore.studies.indices import CONFIDENCE, Index, estimate_indices, saltelli_design
from wakecore.studies.inputs import Input
from wakecore.studies.quantities import (
    DEFAULT_RADIUS,
    PEAK_QUANTITIES,
    QUANTITIES,
    checked_place,
    checked_quantity,
    variable_name,
)
from wakecore.studies.ranges import Ranges, checked_count, checked_ranges, within_bounds
from wakecore.studies.ranking import BELOW_TOLERANCE, below_tolerance, ranking_note
from wakecore.studies.running import Dispatcher, Progress, check_callback, check_size
from wakecore.studies.sampling import Sampler, Samples
from wakecore.studies.study import Study
from wakecore.studies.variables import (
    at_stations,
    axis_variable,
    data_names,
    grid_variables,
    parameter_variable,
    quantity_variable,
    with_model_name,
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
    x: ArrayLike | None = None,
    r: float = DEFAULT_RADIUS,
    rtol: float = DEFAULT_RTOL,
    executor: Executor | int | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    preview: Callable[[Study], object] | None = None,
) -> Study:
    """Estimate a quantity's first-order and total Sobol indices, also along x, and a 5–95 % band on k_w.

    The parameters are independent. The band leaves out the model's own error.

    Parameters
    ----------
    scenario : Scenario
        Gives the values of the parameters that are not varied.
    ranges : mapping or pandas table
        For each parameter, in its own unit: (low, high) for a uniform distribution, (low, high, "log") for a
        log-uniform one, a frozen `scipy.stats` distribution, or a list of equally likely values. `closure`
        and `profile` take a list of cases, each of which gets its own indices.
    quantity : str
        The quantity whose variance is decomposed: "peak_kw", "peak_x", "peak_r", "point_kw",
        "rotor_intensity", "top_tip_intensity" or "bottom_tip_intensity".
    samples : int
        Base samples; a power of two converges fastest. With d parameters, each takes d + 2 solves.
    seed : int
        The same seed gives the same numbers, on any executor.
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
    preview : callable, optional
        Called during the run with the studies of the first 16, 32, 64, … base samples. Each is what a study
        of that size would return. A size is skipped if the next one is already finished. With several
        cases, previews start once the last is under way.

    Returns
    -------
    Study
        With the tables "indices" [-], "along_x" [-], "band" [U0²] and "samples".
    """
    scenario = checked_scenario(scenario).replace()  # so that a slider cannot change it meanwhile
    quantity, rtol = checked_quantity(quantity), checked_rtol(rtol)
    inputs, place = checked_ranges(scenario, ranges, [quantity]), checked_place(scenario, x, r)
    samples, seed = checked_count("samples", samples, _LEAST_SAMPLES), checked_count("seed", seed, 0)
    cases, names = Cases(scenario, inputs), tuple(name for name in inputs if not is_choice(name))
    if not names:
        raise InputError("there is nothing to vary within the cases: give a range for at least one number")
    check_size(len(cases) * sobol_solves(len(names), samples))
    check_callback("preview", preview)
    dispatcher = Dispatcher(executor, progress, cancel, len(cases))

    design = saltelli_design([inputs[name] for name in names], samples, seed)
    for index, name in enumerate(names):
        design[..., index] = within_bounds(name, design[..., index])
    with_profiles = np.zeros(design.shape[:2], dtype=bool)
    with_profiles[:BAND_SAMPLES, :2] = True
    variants = (dict(zip(names, row, strict=True)) for row in design[:_FIRST_PREVIEW, 0].tolist())
    hub_heights = [inputs["hub_height"].low] if "hub_height" in inputs else []
    grid = profile_grid(profile_stations(scenario, place), cases.scenarios, [quantity], variants, hub_heights)
    # The peak's position costs nothing extra, and shows whether it is at an end of the search.
    quantities = tuple(dict.fromkeys([quantity, "peak_x"])) if quantity in PEAK_QUANTITIES else (quantity,)
    along = stations_along(scenario)
    samplers = [
        Sampler(case.to_dict(), case.measured_deficit, names, quantities, place, rtol, grid, along)
        for case in cases.scenarios
    ]
    analysis = _Analysis(scenario, inputs, seed, cases, samplers)
    width, previewed, finished = design.shape[1], _FIRST_PREVIEW // 2, list[Samples]()

    def send_preview(solved: Samples, rows: int) -> None:
        nonlocal previewed
        count = 2 ** (rows // width).bit_length() // 2  # the largest power of two that is finished, or 0
        if preview is None or len(finished) < len(cases) - 1 or count <= previewed or rows >= samples * width:
            return
        previewed = count
        firsts = [each.first(count * width, 2 * min(count, BAND_SAMPLES)) for each in (*finished, solved)]
        if all(_fully_solved(first, count).sum() >= _LEAST_SAMPLES for first in firsts):
            preview(analysis.study(design[:count], firsts))

    for sampler in samplers:
        points = design.reshape(-1, len(names))
        finished.append(dispatcher.run(sampler, points, with_profiles.ravel(), width, send_preview))
    return analysis.study(design, finished)


def _fully_solved(solved: Samples, samples: int) -> NDArray[np.bool_]:
    """Return, for each base sample, whether all of its d + 2 solves succeeded."""
    return solved.failed.reshape(samples, -1).sum(axis=1) == 0


@dataclass(frozen=True)
class _Analysis:
    """Turns the solved samples of each case into a Study, for the whole design or for its first rows."""

    scenario: Scenario
    inputs: dict[str, Input]
    seed: int
    cases: Cases
    samplers: list[Sampler]

    def study(self, design: Array, solved: list[Samples]) -> Study:
        by_case, remarks, sampler = [], [], self.samplers[0]
        for case in zip(self.cases.scenarios, self.samplers, solved, strict=True):
            groups, case_notes = self._case(design, *case)
            by_case.append({name: each for group in groups for name, each in group.items()})
            remarks.append(case_notes)
        tables = dict(zip(TABLES, map(data_names, groups), strict=True))
        joined = sorted(self.cases.joined_notes(remarks), key=lambda note: not _is_ranking(note))
        settings = {
            "study": "sobol",
            "ranges": self.inputs,
            "quantity": sampler.quantities[0],
            "samples": len(design),
            "seed": self.seed,
            **sampler.place._asdict(),
            "rtol": sampler.rtol,
            "confidence": CONFIDENCE,
            "ranked": not any(map(is_warning, filter(_is_ranking, joined))),
        }
        return Study(
            self.scenario,
            settings,
            self.cases.joined_variables(by_case),
            tables,
            [*joined, notes.BAND_LEAVES_OUT],
            solves=sum(len(each.held) for each in solved),
            failed=sum(len(each.failures) for each in solved),
        )

    def _case(
        self, design: Array, scenario: Scenario, sampler: Sampler, solved: Samples
    ) -> tuple[list[Variables], list[Note]]:
        """Return one case's variables, with a group for each of TABLES, and its notes."""
        names, place, quantity = sampler.names, sampler.place, sampler.quantities[0]
        samples, models, varies = len(design), QUANTITIES[quantity].models, quantity not in PEAK_QUANTITIES
        stations = place.stations if varies else place.stations[:1]
        usable = _fully_solved(solved, samples)
        if usable.sum() < _LEAST_SAMPLES:
            raise WakecoreError(notes.about_samples(solved, "Too few are left for any index.")[0])
        # The outputs are each model's value at each station, and then this model's along x.
        at_place = solved.quantities[:, : len(models), : stations.size].reshape(len(solved.held), -1)
        outputs = np.hstack([at_place, solved.along_x]).reshape(*design.shape[:2], -1)
        estimated = estimate_indices(outputs if usable.all() else outputs[usable], self.seed)
        estimates = dict(zip(_INDICES, estimated, strict=True))

        indices: Variables = {"parameter": (("parameter",), list(names), "parameter", "")}
        drawn: Variables = {}
        for index, name in enumerate(names):
            drawn |= parameter_variable(name, "sample", design[:, :2, index].ravel())
        for index, model in enumerate(models):
            rows = slice(index * stations.size, (index + 1) * stations.size)
            estimate = {name: Index(*(part[rows].T for part in each)) for name, each in estimates.items()}
            indices |= at_stations(_index_variables(estimate, ("parameter",), model), place, varies=varies)
            values = outputs[:, :2, rows].reshape(-1, stations.size)
            drawn |= at_stations(
                quantity_variable(quantity, model, ("sample",), values), place, varies=varies
            )
        rest = {
            name: Index(*(part[at_place.shape[1] :] for part in each)) for name, each in estimates.items()
        }
        along_x = axis_variable("x", sampler.along_x) | {
            f"{name}_along_x": (dimensions, values, f"{meaning}: {QUANTITIES[quantity].along_x}", unit)
            for name, (dimensions, values, meaning, unit) in _index_variables(
                rest, ("x", "parameter")
            ).items()
        }
        band = _band_variables(scenario, solved.kw, sampler.grid, sampler.rtol)
        _, kw, *_ = band["kw"]

        rankings = []
        for row in range(stations.size):
            value, low, high = (part[row] for part in estimates["total"])
            if value.any() and below_tolerance(quantity, outputs[usable, :2, row], kw, sampler.rtol):
                rankings.append(BELOW_TOLERANCE)
            else:
                rankings.append(ranking_note(names, value, low, high, int(usable.sum())))
        remarks = rankings
        if len(set(rankings)) > 1:
            remarks = [with_label(note, f"x = {x:g} D") for note, x in zip(rankings, stations, strict=True)]
        remarks += notes.about_samples(
            solved,
            f"The indices leave out the {samples - usable.sum():,} base samples that they belong to, "
            "and so describe only the part of the ranges that solves.",
        )
        if samples & (samples - 1):
            text = f"{samples:,} is not a power of two, at which a Sobol sequence covers the ranges best."
            remarks.append(Note(text, code="samples.not_power_of_two"))
        ends = {name: (self.inputs[name].low, self.inputs[name].high) for name in names}
        remarks += notes.about_study(scenario, self.inputs, ends, sampler, solved)
        return [indices, along_x, band, drawn], remarks


def _is_ranking(note: Note) -> bool:
    return note.code.startswith("ranking.")


def sobol_solves(parameters: int, samples: int) -> int:
    return samples * (parameters + 2)


def _index_variables(
    estimates: dict[str, Index], dimensions: tuple[str, ...], model: str = MODEL
) -> Variables:
    variables: Variables = {}
    for name, meaning in _INDICES.items():
        variables[variable_name(name, model)] = (
            dimensions,
            estimates[name].value,
            with_model_name(meaning, model),
            "1",
        )
    for name, meaning in _INDICES.items():
        for end, values in (("low", estimates[name].low), ("high", estimates[name].high)):
            described = with_model_name(f"{end} end of the {CONFIDENCE:.0%} interval of the {meaning}", model)
            variables[variable_name(f"{name}_{end}", model)] = (dimensions, values, described, "1")
    return variables


def _band_variables(scenario: Scenario, profiles: Array, grid: ProfileGrid, rtol: float) -> Variables:
    solved, both = ~np.isnan(profiles[:, 0, 0]), ("station", grid.axis)
    levels = np.percentile(profiles[solved], PERCENTILES, axis=0, overwrite_input=True)
    variables = grid_variables("station", grid)
    for percent, level in zip(PERCENTILES, levels, strict=True):
        variables[f"kw_p{percent:02}"] = (both, level, f"{percent}th percentile of k_w", "U0^2")
    own = scenario.solve(grid.x, np.abs(grid.across), rtol=rtol, cache=False)
    for model in grid.models:
        kw = own.in_shear().centre_plane(grid.x, grid.across, model) if grid.axis == "z" else own.kw_of(model)
        variables[variable_name("kw", model)] = (
            both,
            kw.copy(),
            with_model_name("k_w of the scenario", model),
            "U0^2",
        )
    return variables
