"""Builds the scene that Explore's charts draw, and the captions of their exports, from the state."""

from collections import defaultdict
from collections.abc import Mapping

from dashboard.state import State
from dashboard.view import DIFFERENCE, MAPPED_MODELS, MINUS_PIN
from wakecore.plots.core.captions import Caption, caption_of, data_credit, data_notes, differences
from wakecore.plots.core.scales import Scales
from wakecore.plots.shear.scene import NO_BAND, VERTICAL_OVERLAYS, SideScene
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import Scenario, model_notes

MAPS = ("map", "side")  # the charts that show what `View.map` chooses


def scene_of(state: State, ends: Mapping[str, float] | None = None, before: Scene | None = None) -> Scene:
    """Build the scene to draw from the state.

    During a drag, or while the scales are locked, the scales keep the limits in `ends`. During a drag, the
    rows also keep the stations of the scene `before`.
    """
    view, names = state.view, list(state.pins)
    mapped, subtracted = view.map, None
    if view.map == MINUS_PIN:
        mapped, subtracted = MODEL, f"pin{names.index(state.compared_pin) + 1}"
    elif view.map.startswith(DIFFERENCE):
        mapped, subtracted = MODEL, view.map.removeprefix(DIFFERENCE)
    overlays = tuple(view.models[1:])
    if state.in_shear:
        overlays = tuple(name for name in overlays if name in VERTICAL_OVERLAYS)
        if view.map not in (MINUS_PIN, *maps_of(in_shear=True)):
            mapped, subtracted = MODEL, None
    pins = [
        Case.pinned(count, name, pin.scenario, keeps_empirical=pin.keeps_empirical)
        for count, (name, pin) in enumerate(state.pins.items(), 1)
    ]
    return (SideScene if state.in_shear else Scene)(
        state.scenario,
        state.result,
        overlays=overlays,
        station=view.station,
        stations=before.row_stations if before and state.dragging else None,
        units=view.shown_units,
        pins=pins,
        points=state.vertical_points if state.in_shear else state.hub_points,
        mapped=mapped,
        subtracted=subtracted,
        fit_own=view.scale == "model",
        allows_root=view.scale == "all",
        is_credited=True,
        scales=Scales(ends, frozen=state.dragging or view.lock),
    )


def maps_of(*, in_shear: bool) -> dict[str, str]:
    """Return the label of each value of `View.map` that this view can show, except those with pins."""
    others = {name: MODELS[name].label for name in (VERTICAL_OVERLAYS if in_shear else MAPPED_MODELS[1:])}
    maps = {MODEL: "This model", **others} | ({} if in_shear else {"deficit": "Velocity deficit"})
    return maps | {DIFFERENCE + name: f"This model minus {label}" for name, label in others.items()}


def pin_differences(scene: Scene, pin: Case) -> list[str]:
    return differences(pin.result.scenario, scene.scenario, in_shear=scene.in_shear)


def caption(scene: Scene, chart: str) -> Caption:
    """Return the caption of an exported plot. It includes what the page shows beside it, such as the pins."""
    pins = {
        count: pin
        for count, pin in enumerate(scene.pins, 1)
        if chart not in (*MAPS, "rotor") or (chart in MAPS and scene.subtracted == f"pin{count}")
    }
    values = (
        f"Pin {count}: {', '.join(pin_differences(scene, pin)) or 'the same as this case'}."
        for count, pin in pins.items()
    )
    remarks, notes = [" ".join(values)], defaultdict(list)
    for count, pin in pins.items():
        for note in _notes(pin.result.scenario):
            notes[note].append(str(count))
    for note, counts in notes.items():
        if note not in _notes(scene.scenario):
            remarks.append(type(note)(f"Pin {', '.join(counts)}: {note}"))
    if scene.points is not None and chart not in (*MAPS, "inputs", "rotor"):
        remarks.append(data_credit(scene.points.name, scene.points.credit))
    if chart in MAPS:
        remarks.append(scene.map_remark())
    if isinstance(scene, SideScene):
        remarks += [*scene.sheared.notes, NO_BAND]
    elif chart not in ("deficit", "inputs") and (chart != "map" or scene.mapped == MODEL):
        remarks += scene.band.notes(scene.station if chart == "station" else None)
    return caption_of(scene.scenario, *remarks, scene.units.remark, in_shear=scene.in_shear)


def _notes(scenario: Scenario) -> list[str]:
    return [*data_notes(scenario), *model_notes(scenario)]
