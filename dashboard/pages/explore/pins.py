"""The list of pinned cases under Explore's plots."""

from markupsafe import Markup

from dashboard.pages.explore.readout import hint, percent
from dashboard.pages.explore.scenes import pin_differences
from dashboard.widgets import controls
from dashboard.widgets.live_plot import swatch
from dashboard.widgets.markup import joined, tag, typeset
from wakecore.plots.core.units import signed_percent
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.scene import Case, Scene
from wakecore.scenario import kind_of, model_notes


def pin_list(scene: Scene, names: list[str]) -> Markup:
    """Build a row for each pin, without the notes that are already on the screen."""
    is_credited = scene.in_shear or not kind_of(scene.scenario).from_paper
    shown, rows = set(model_notes(scene.scenario)), []
    for name, pin in zip(names, scene.pins, strict=True):
        notes = [
            note
            for note in model_notes(pin.result.scenario)
            if note not in shown and not (is_credited and note.code == "model.own")
        ]
        shown.update(notes)
        rows.append(_row(scene, name, pin, " ".join(notes)))
    return joined(rows)


def _row(scene: Scene, name: str, pin: Case, notes: str) -> Markup:
    listed = joined(map(typeset, pin_differences(scene, pin)), ", ")
    verb = "Hide" if pin.keeps_empirical else "Show"
    buttons = [
        controls.button(
            "empirical",
            f"{verb} empirical curves",
            value=name,
            kind="chip",
            aria_label=f"{verb} empirical curves of {name}",
        ),
        controls.button(
            "restore", "Restore", value=name, kind="chip", resets=True, aria_label=f"Restore {name}"
        ),
        controls.button("unpin", "Remove", value=name, kind="chip", aria_label=f"Remove {name}"),
    ]
    return tag(
        "li",
        tag("b", swatch(pin.style), pin.style.label, cls="name"),
        tag("span", listed or "the same as the live case", cls="grow"),
        tag("div", hint(_on_next_turbine(scene, pin)), *buttons, cls="row"),
        tag("p", typeset(notes), cls="hint"),
    )


def _on_next_turbine(scene: Scene, pin: Case) -> str:
    if isinstance(scene, SideScene):
        top, bottom = map(signed_percent, scene.sheared_of(pin).tip_intensities(scene.station))
        return f"ΔI at the top tip {top}, bottom tip {bottom}"
    return f"ΔI on the next turbine {percent(pin.result.rotor_intensity(scene.station))}"
