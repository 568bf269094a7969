"""The numbers above the map, and the list of pinned cases."""

import math

from markupsafe import Markup

from dashboard.pages.explore.scenes import differences
from dashboard.view import VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.live_plot import swatch
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore.plots.core import styles
from wakecore.plots.core.scales import number
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import model_notes
from wakecore.solvers.field import Peak

_ROTOR_HELP = "The added intensity that the next turbine meets, over its rotor"


def table_layout() -> Markup:
    """A row for each model. On a wide page, the style sheet turns it on its side."""

    def row(name: str) -> Markup:
        first, *second = styles.MODELS[name].label.partition(" &")
        sign = joined([swatch(styles.MODELS[name]), first, tag("span", *second, cls="second-author")])
        heading = sign if name == MODEL else controls.checkbox(VIEW_KEYS[name], sign)
        return tag(
            "tr", tag("th", heading, scope="row"), part(f"peak_{name}", "td"), part(f"rotor_{name}", "td")
        )

    headings = part("peak", "th", scope="col"), part("rotor", "th", scope="col", title=_ROTOR_HELP)
    return tag("table", tag("thead", tag("tr", tag("td"), *headings)), tag("tbody", *map(row, MODELS)))


def table_cells(scene: Scene) -> dict[str, Markup]:
    """The content of each cell of the table. The cells of a model that is switched off are empty."""
    units, result = scene.units, scene.result
    cells = {
        "peak": joined([typeset(f"Peak {units.turbulence.label} "), _hint("from 3 D on")]),
        "rotor": joined([typeset("Next turbine’s ΔI "), _hint(f"at {units.x.text(scene.station, 4)}")]),
    }
    for name in MODELS:
        cells[f"peak_{name}"] = cells[f"rotor_{name}"] = Markup()
        if name in scene.peaks:
            cells[f"peak_{name}"] = _peak(scene, scene.peaks[name])
            cells[f"rotor_{name}"] = tag("b", _percent(result.rotor_intensity(scene.station, name)))
    return cells


def pin_list(scene: Scene, names: list[str]) -> Markup:
    return joined(_pin_row(scene, name, pin) for name, pin in zip(names, scene.pins, strict=True))


def _hint(text: str) -> Markup:
    return tag("span", typeset(text), cls="hint")


def _peak(scene: Scene, peak: Peak) -> Markup:
    places = [f"at x = {scene.units.x.text(peak.x)}"]
    if not math.isnan(peak.r):
        places.append(f"r = {scene.units.r.text(round(peak.r, 2))}")
    place = ", ".join(text.replace(" ", "\N{NO-BREAK SPACE}") for text in places)
    return joined([tag("b", number(scene.turbulence(peak.kw))), " ", _hint(place)])


def _percent(intensity: float) -> str:
    return f"{100 * intensity:.1f} %"


def _pin_row(scene: Scene, name: str, pin: Case) -> Markup:
    listed = joined(map(typeset, differences(scene, pin)), ", ")
    own_model = [note for note in model_notes(pin.result.scenario) if note not in model_notes(scene.scenario)]
    return tag(
        "li",
        tag("b", swatch(pin.style), pin.style.label, cls="name"),
        tag("span", listed or "the same as the live case", cls="grow"),
        _hint(f"next turbine’s ΔI {_percent(pin.result.rotor_intensity(scene.station))}"),
        controls.button(
            "restore", "Restore", value=name, kind="chip", resets=True, aria_label=f"Restore {name}"
        ),
        controls.button("unpin", "Remove", value=name, kind="chip", aria_label=f"Remove {name}"),
        tag("p", typeset(" ".join(own_model)), cls="hint"),
    )
