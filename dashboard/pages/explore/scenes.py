"""Builds the scene that Explore's charts draw, and the captions of their exports, from the state."""

from collections import defaultdict
from collections.abc import Mapping

from dashboard.state import State
from dashboard.view import DIFFERENCE, MINUS_PIN, units_of
from wakecore.plots.core.captions import Caption, caption_of, data_credit, data_notes, format_parameter
from wakecore.plots.core.scales import Scales
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL
from wakecore.scenario import Scenario, model_notes, unused_parameters, value_marks


def scene_of(state: State, ends: Mapping[str, float] | None = None, before: Scene | None = None) -> Scene:
    """The scene to draw. A drag or a lock keeps the scales' `ends`, and a drag the stations of `before`."""
    view, names = state.view, [pin.name for pin in state.pins]
    mapped, subtracted = view.map, None
    if view.map == MINUS_PIN:
        mapped, subtracted = MODEL, f"pin{names.index(state.compared_pin) + 1}"
    elif view.map.startswith(DIFFERENCE):
        mapped, subtracted = MODEL, view.map.removeprefix(DIFFERENCE)
    return Scene(
        state.scenario,
        state.result,
        overlays=view.models[1:],
        station=view.station,
        stations=before.row_stations if before and state.dragging else None,
        units=units_of(view),
        pins=[Case.pinned(count, *pin) for count, pin in enumerate(state.pins, 1)],
        points=state.points,
        mapped=mapped,
        subtracted=subtracted,
        fit_own=view.scale == "model",
        scales=Scales(ends, frozen=state.dragging or view.lock),
    )


def differences(scene: Scene, pin: Case) -> list[str]:
    """The values that a pin uses, where they are not those of the live case."""
    case, live = pin.result.scenario, scene.scenario
    unused, marks = unused_parameters(case), value_marks(case)
    found = [
        format_parameter(name, value, marks)
        for name, value in case.changes(live).items()
        if name not in unused
    ]
    if case.measured_deficit != live.measured_deficit:
        found.append("its own measured deficit" if case.measured_deficit else "no measured deficit")
    return found


def caption(scene: Scene, chart: str) -> Caption:
    """The caption of an exported plot, which includes what the page shows beside it, such as the pins."""
    pins = {
        count: pin
        for count, pin in enumerate(scene.pins, 1)
        if chart != "map" or scene.subtracted == f"pin{count}"
    }
    values = (
        f"Pin {count}: {', '.join(differences(scene, pin)) or 'the same as this case'}."
        for count, pin in pins.items()
    )
    remarks, notes = [" ".join(values)], defaultdict(list)
    for count, pin in pins.items():
        for note in _notes(pin.result.scenario):
            notes[note].append(str(count))
    for note, counts in notes.items():
        if note not in _notes(scene.scenario):
            remarks.append(type(note)(f"Pin {', '.join(counts)}: {note}"))
    if scene.points is not None and chart not in ("map", "inputs"):
        remarks.append(data_credit(scene.points.name, scene.points.credit))
    if chart == "map":
        remarks.append(scene.map_remark())
    return caption_of(scene.scenario, *remarks, scene.units.remark)


def _notes(scenario: Scenario) -> list[str]:
    return [*data_notes(scenario), *model_notes(scenario)]
