"""The public charts of a result."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import holoviews as hv
from numpy.typing import ArrayLike

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.plots.core.captions import footnotes_of
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.render.overlay import SIZE, to_holoviews, to_layout
from wakecore.plots.core.row import RADIAL_ROW_CHART
from wakecore.plots.wake import across, along, top_map
from wakecore.plots.wake.case_comparison import (
    COLOURS,
    NOT_THE_PAPERS,
    STATIONS,
    case_notes,
    cases_frame,
    paper_cases,
)
from wakecore.plots.wake.scene import SECOND_TURBINE, Scene
from wakecore.results.models import MODEL, MODELS, OVERLAYS, SHOWN_OVERLAYS
from wakecore.results.result import Result
from wakecore.scenario import PARAMETERS, Scenario
from wakecore.solvers.problem import checked_grid, finite_number

# Each chart, with the function that makes its frame. The Explore page and its slides use these too.
CHARTS: dict[str, tuple[Chart, Callable[[Scene], Frame]]] = {
    "map": (top_map.CHART, top_map.map_frame),
    "deficit": (RADIAL_ROW_CHART, across.deficit_frame),
    "turbulence": (RADIAL_ROW_CHART, across.turbulence_frame),
    "station": (across.STATION_CHART, across.station_frame),
    "peak": (Chart(), along.peak_frame),
    "inputs": (along.INPUTS_CHART, along.inputs_frame),
}
_MOST_STATIONS = 10
_WIDE = (620, 170)


def wake_map(result: Result | Scenario, quantity: str = "kw", *, model: str = MODEL) -> hv.Overlay:
    """Plot a map of the wake over x/D and r/D, with the turbine and a second one downstream.

    Parameters
    ----------
    result : Result or Scenario
    quantity : {"kw", "deficit"}
        The wake-added TKE [U0²], or the velocity deficit [U0].
    model : str
        Whose k_w: "model", or an empirical one such as "ishihara".

    Returns
    -------
    holoviews.Overlay
    """
    if quantity not in ("kw", "deficit"):
        raise unknown_name("quantity", quantity, ("kw", "deficit"))
    if not isinstance(model, str) or model not in MODELS:
        raise unknown_name("model", model, MODELS)
    if quantity == "deficit" and model != MODEL:
        raise InputError(f"{model} gives only turbulence, so it has no map of the deficit")
    scene = replace(scene_for(result), mapped=model if quantity == "kw" else quantity)
    return _plot("map", scene, size=_WIDE)


def deficit_profiles(result: Result | Scenario, x: ArrayLike | None = None) -> hv.Overlay:
    """Plot the velocity deficit [U0] across the wake, in a row of stations.

    Parameters
    ----------
    result : Result or Scenario
    x : array_like, optional
        At most ten stations [D]. By default the result's, if it has no more, or else six round ones.

    Returns
    -------
    holoviews.Overlay
    """
    return _plot("deficit", scene_for(result, x), size=_WIDE)


def turbulence_profiles(
    result: Result | Scenario, x: ArrayLike | None = None, *, overlays: Iterable[str] | None = None
) -> hv.Overlay:
    """Plot the wake-added TKE [U0²] across the wake, in a row of stations, beside the empirical models'.

    Parameters
    ----------
    result : Result or Scenario
    x : array_like, optional
        At most ten stations [D]. By default the result's, if it has no more, or else six round ones.
    overlays : list of str, optional
        The empirical models to draw; by default "ishihara" and "crespo".

    Returns
    -------
    holoviews.Overlay
    """
    return _plot("turbulence", scene_for(result, x, overlays), size=_WIDE)


def case_comparison(
    cases: Mapping[str, Result | Scenario] | None = None,
    x: ArrayLike | None = None,
    *,
    overlays: Iterable[str] | None = None,
) -> hv.Overlay:
    """Plot the wake-added TKE [U0²] of several cases on one scale, each beside its own empirical curves.

    Without arguments, this is the counterpart of figure 8 of Bastankhah et al. (2024): both of its cases with
    all three models. These are not the paper's own curves, since some of its inputs had to be assumed.

    Parameters
    ----------
    cases : dict of Result or Scenario, optional
        One to four cases, by their names in the legend. By default the paper's two.
    x : array_like, optional
        At most ten stations [D]; by default 3, 5, 7, 10, 12 and 15.
    overlays : list of str, optional
        The empirical models to draw; by default "ishihara" and "crespo".

    Returns
    -------
    holoviews.Overlay
    """
    notes = [NOT_THE_PAPERS] if cases is None else []
    given = paper_cases() if cases is None else cases
    if not isinstance(given, Mapping) or not 1 <= len(given) <= len(COLOURS):
        raise InputError(
            f"cases must be a dict of 1 to {len(COLOURS)} results or scenarios, got {short_repr(cases)}"
        )
    scenarios = {str(name): _scenario(case) for name, case in given.items()}
    frame = cases_frame(scenarios, STATIONS if x is None else _stations(x), _overlays(overlays))
    return to_holoviews(RADIAL_ROW_CHART, frame, notes=notes + case_notes(scenarios))


def station_profile(
    result: Result | Scenario, x: float = SECOND_TURBINE, *, overlays: Iterable[str] | None = None
) -> hv.Overlay:
    """Plot the wake-added TKE [U0²] against r/D at one station, beside the empirical models'.

    Parameters
    ----------
    result : Result or Scenario
    x : float
        The station [D].
    overlays : list of str, optional
        The empirical models to draw; by default "ishihara" and "crespo".

    Returns
    -------
    holoviews.Overlay
    """
    station = finite_number("x", x)
    return _plot("station", replace(scene_for(result, station, overlays), station=station))


def peak_along_x(result: Result | Scenario, *, overlays: Iterable[str] | None = None) -> hv.Overlay:
    """Plot the maximum of the wake-added TKE [U0²] across the wake, against x/D, with any error band.

    Parameters
    ----------
    result : Result or Scenario
    overlays : list of str, optional
        The empirical models to draw; by default "ishihara" and "crespo".

    Returns
    -------
    holoviews.Overlay
    """
    return _plot("peak", scene_for(result, overlays=overlays))


def inputs_along_x(result: Result | Scenario) -> hv.Overlay:
    """Plot the inputs of the transport equation against x/D: C [U0], σ [D], ν_t [U0·D] and Ψ [D²].

    Parameters
    ----------
    result : Result or Scenario

    Returns
    -------
    holoviews.Overlay
    """
    return _plot("inputs", scene_for(result))


def result_layout(result: Result) -> hv.Layout:
    """Lay out `Result.plot`: the map above the two rows of profiles, with the footnotes once."""
    scene = scene_for(result)
    above = [_plot(name, scene, size=_WIDE, footnotes=False) for name in ("map", "deficit")]
    return to_layout([*above, _plot("turbulence", scene, size=_WIDE)], linked=True)


def _plot(name: str, scene: Scene, *, size: tuple[int, int] = SIZE, footnotes: bool = True) -> hv.Overlay:
    chart, frame = CHARTS[name]
    notes = [scene.map_remark(), *footnotes_of(scene.scenario)] if footnotes else []
    if name == "peak":
        notes += scene.band.notes()
    return to_holoviews(chart, frame(scene), notes=notes, size=size)


def scene_for(source: object, x: ArrayLike | None = None, overlays: Iterable[str] | None = None) -> Scene:
    """Make the scene of a result or a scenario.

    The charts need the default grid, whatever a result's own is, so it is solved again out to its last
    station.
    """
    scenario = _scenario(source)
    reached = source.x if isinstance(source, Result) else ()
    if x is None and 0 < len(reached) <= _MOST_STATIONS:
        x = reached
    stations = None if x is None else _stations(x)
    farthest = max([scenario.x_max, *reached, *(() if stations is None else stations)])
    scenario = scenario.replace(x_max=min(farthest, PARAMETERS["x_max"].bounds[1]))
    station = min(SECOND_TURBINE, scenario.x_max)
    return Scene(scenario, scenario.solve(), _overlays(overlays), station, stations)


def _scenario(source: object) -> Scenario:
    if not isinstance(source, Result | Scenario):
        raise InputError(f"result must be a Result or a Scenario, got {short_repr(source)}")
    return source.scenario if isinstance(source, Result) else source


def _stations(x: ArrayLike) -> Array:
    stations, _ = checked_grid(x, [])
    if not 0 < stations.size <= _MOST_STATIONS:
        raise InputError(f"a row has room for 1 to {_MOST_STATIONS} stations, but x has {stations.size}")
    return stations


def _overlays(names: Iterable[str] | None) -> list[str]:
    if names is None:
        return list(SHOWN_OVERLAYS)
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    for name in listed:
        if name not in OVERLAYS:
            raise unknown_name("empirical model", name, OVERLAYS)
    return listed
