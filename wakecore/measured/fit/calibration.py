"""Fit the model to a measured wake."""

import math
import textwrap
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.measured.checks.check import check, require_profiles
from wakecore.measured.checks.findings import CheckError, Finding, errors_first, has_error
from wakecore.measured.checks.fit_quality import check_fit
from wakecore.measured.fit.intervals import intervals
from wakecore.measured.fit.result import Calibration
from wakecore.measured.fit.scoring import Score, scores_of, target_of, targets_of
from wakecore.measured.fit.search import OPTIONAL, CoupledSearch, PrescribedSearch, Search
from wakecore.measured.prepare.folding import DEFAULT_SHAPE, FoldedWake, fold_inspected
from wakecore.measured.public.catalogue import credited
from wakecore.notes import Note, is_warning
from wakecore.reading.profiles import Profiles
from wakecore.scenario import PARAMETERS, Fitted, Scenario, extrapolation_warning, kind_of
from wakecore.wakes import WAKE_KINDS

_STORED_WARNINGS = 40


def calibrate(
    profiles: Profiles,
    scenario: Scenario | None = None,
    *,
    ct: float | None = None,
    ti: float | None = None,
    also: Iterable[str] = (),
    centre: str | float = "axis",
    background: float | None = None,
    shape: str = DEFAULT_SHAPE,
    progress: Callable[[int, int], None] | None = None,
    closure: str | None = None,
    force: bool = False,
    inflow_from_scenario: bool = True,
) -> Calibration:
    """Check the physics of measured profiles, and fit the model to them.

    Parameters
    ----------
    profiles : Profiles
        From `read_profiles` or `load_public`.
    scenario : Scenario, optional
        Gives every value that is not fitted, c among them. By default, the "bl" preset.
    ct, ti : float, optional
        The thrust coefficient and the ambient intensity √(2k/3)/U0 [-]. They replace a public set's, which
        replace the scenario's. The coupled wake needs both; the prescribed one checks the data by them.
    also : str or iterable of str
        "x_plateau", "x0" or both, to fit them too with the prescribed wake.
    centre, background, shape
        The y [D] of the axis, the ambient TKE [U0²] and the deficit's profile; see `fold`.
    progress : callable, optional
        Called with the steps done and their total. It may raise to stop the fit.
    closure : {"prescribed", "coupled"}, optional
        "prescribed" fits `nu_plateau`, `psi_intercept` and `psi_slope` to k_w, given the measured deficit.
        "coupled" fits `c_mixing` and `c_psi` to the deficit and k_w together, or `c_mixing` to the deficit
        alone. By default it is the scenario's, or "coupled" for profiles without turbulence.
    force : bool
        Fit even if a check fails. The failure is then the first of the warnings.
    inflow_from_scenario : bool
        Whether the scenario's C_T and TI describe these data. If not, the data are not checked against them.

    Returns
    -------
    Calibration

    Raises
    ------
    CheckError
        If the data cannot be a turbine's wake, or the best fit is no better than none.
    """
    require_profiles(profiles)
    base, inflow = _base(profiles, scenario, closure, {"ct": ct, "ti": ti}, inflow_from_scenario)
    extra = _optional(also, base)
    inspection = check(profiles, centre=centre, background=background, **inflow)
    _stop_at_errors(inspection.failures, force)
    wake = fold_inspected(inspection, background=background, ti=inflow["ti"], shape=shape)
    search = _search(base, wake, extra)

    report, stations = progress or (lambda done, total: None), search.stations.tolist()
    omissions = stations if len(stations) > 1 else []
    report(0, steps := 1 + len(omissions))
    best = search.best()
    values = search.reported(best)
    fitted = search.base.replace(**values)
    scores = scores_of(fitted, search.targets)
    failures = errors_first([*inspection.failures, *check_fit(scores, search.targets, kind_of(base))])
    _stop_at_errors(failures, force)
    refits = {}
    for done, x in enumerate(omissions, 1):
        report(done, steps)
        refits[x] = search.best(without=x, near=best)
    report(steps, steps)

    parameters, doubts = intervals(search, best, list(refits.values()))
    if not refits:
        text = "Only one station is fitted, so none can be left out to test the fit."
        doubts.append(Note(text, "warning", "fit.one_station"))
    if untested := extrapolation_warning(fitted):
        doubts.append(untested)
    notes = tuple(dict.fromkeys([*wake.notes, *_notes(search, wake, inflow)]))
    cautions = [note for note in (*profiles.notes, *notes) if is_warning(note)]
    warnings = (*(failure.note for failure in failures), *cautions, *doubts)
    return Calibration(
        fitted.replace(fitted=Fitted(credited(wake.name), values, _storable(warnings))),
        parameters, scores, _left_out_scores(search, refits), warnings, notes, wake, failures,
        profiles.stations,
    )  # fmt: skip


def _base(
    profiles: Profiles,
    scenario: Scenario | None,
    closure: str | None,
    given: dict[str, float | None],
    inflow_from_scenario: bool,
) -> tuple[Scenario, dict[str, float | None]]:
    """Return the scenario that the fit starts from, and its ct and ti. One that was not given is None."""
    if not isinstance(scenario, Scenario | None):
        raise InputError(f"scenario must be a Scenario, got {short_repr(scenario)}; give ct and ti by name")
    start = scenario or Scenario()
    if closure is None:
        closure = start.closure if profiles.has_turbulence else "coupled"
    closure = str(PARAMETERS["closure"].checked(closure))
    kind = WAKE_KINDS[closure]
    if not kind.fittable:
        fittable = " or ".join(name for name, other in WAKE_KINDS.items() if other.fittable)
        raise InputError(f"the {closure} wake cannot be fitted: choose {fittable}")
    if not kind.predicts and not profiles.has_turbulence:
        raise InputError(
            f"{profiles.name} has no turbulence, which the {closure} wake is fitted to: "
            "choose the coupled wake, to fit c_mixing to the velocity"
        )
    known = {name: getattr(profiles, name) if value is None else value for name, value in given.items()}
    known = {name: value for name, value in known.items() if value is not None}
    has_inflow = scenario is not None and inflow_from_scenario
    unknown = [] if has_inflow else [name for name in given if name not in known]
    if unknown and kind.predicts:
        raise InputError(f"the {closure} wake is predicted from ct and ti: give {listed(unknown)}")
    base = start.replace(closure=closure, measured_deficit=None, fitted=None, **known)
    return base, {name: None if name in unknown else getattr(base, name) for name in given}


def _optional(also: Iterable[str], base: Scenario) -> list[str]:
    names = list(also) if isinstance(also, Iterable) and not isinstance(also, str) else [also]
    for name in names:
        if not isinstance(name, str) or name not in OPTIONAL:
            raise unknown_name("optional parameter", name, OPTIONAL)
        if name not in kind_of(base).parameters:
            raise InputError(f"{name} cannot be fitted: the {base.closure} wake does not read it")
    return [name for name in OPTIONAL if name in names]


def _search(base: Scenario, wake: FoldedWake, also: list[str]) -> Search:
    base = base.replace(x_max=min(max(base.x_max, math.ceil(wake.x[-1])), Scenario.param.x_max.high))
    if kind_of(base).predicts:
        return CoupledSearch(base, targets_of(wake))
    target = target_of(wake)
    if base.x0 >= target.x[0]:
        raise InputError(
            f"x0 = {base.x0:g} must lie upstream of the first fitted station, x/D = {target.x[0]:g}"
        )
    return PrescribedSearch(base.replace(measured_deficit=wake.deficit), target, also)


def _stop_at_errors(failures: tuple[Finding, ...], force: bool) -> None:
    if not force and has_error(failures):
        raise CheckError(failures)


def _left_out_scores(search: Search, refits: Mapping[float, Array]) -> dict[str, Score]:
    """Score each station by the fit that left it out."""
    if not refits:
        return {}
    without = {x: search.solve(search.values(u), np.array([x])) for x, u in refits.items()}
    return {
        field: target.score(np.array([getattr(without[x], field)[0] for x in target.x]))
        for field, target in search.targets.items()
    }


def _notes(search: Search, wake: FoldedWake, inflow: Mapping[str, float | None]) -> Iterable[str]:
    base = search.base
    if not kind_of(base).predicts:
        shape = wake.shape.replace("_", "-").replace("gaussian", "Gaussian")
        yield Note(
            f"The deficit is a {shape} fit at each station. Upstream of x/D = {wake.deficit.stations[0]:g} "
            "it is assumed to keep that station's profile.",
            code="fit.deficit_shape",
        )
    elif not wake.has_turbulence:
        yield Note(
            f"With no turbulence in the data, only the coupled wake's c_mixing is fitted: c_psi stays at "
            f"{base.c_psi:g}, and nothing has tested the k_w that it gives here.",
            "warning",
            "fit.no_turbulence",
        )
    for target in search.targets.values():
        yield from target.notes
    for name, value in inflow.items():
        if value is None:
            assumed = f"{name} = {getattr(base, name):g}"
            text = f"Assumed: {assumed}, as none was given. Only the empirical models use it."
            yield Note(text, code=f"fit.assumed_{name}")


def _storable(warnings: tuple[str, ...]) -> tuple[str, ...]:
    """Shorten the warnings to what a scenario file can hold. Each of 200 files may bring one."""
    kept = tuple(textwrap.shorten(warning, 1000) for warning in warnings[:_STORED_WARNINGS])
    if len(warnings) > len(kept):
        kept += (f"And {len(warnings) - len(kept)} more warnings.",)
    return kept
