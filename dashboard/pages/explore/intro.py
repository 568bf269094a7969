"""The card at the top of Explore: what a wake is, and a remark on the model that is shown."""

from collections.abc import Mapping

from markupsafe import Markup

from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore.plots.core.captions import data_notes
from wakecore.plots.core.scales import number
from wakecore.plots.wake.scene import Scene
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import active_fit, extrapolation_warning, model_label, model_notes
from wakecore.scenario.presets import PRESETS

FIRST_LESSON = "wake"
_SENTENCE = "Behind a wind turbine lies its wake: slower, gustier wind that shakes the next turbine."
_FAR_BELOW = 2  # times
_CLOSURE = {"nu_plateau", "x_plateau", "psi_intercept", "psi_slope", "c"}
_YOURS = "with the eddy viscosity and the dissipation that are set here"


def layout() -> Markup:
    lesson = controls.button(
        "lesson", "Start here: what is a wake? →", value=FIRST_LESSON, kind="link", always=True
    )
    return tag("div", tag("p", tag("b", _SENTENCE), " ", lesson), part("verdict", "p"), cls="card intro")


def verdict(scene: Scene) -> Markup:
    """Say where the model's inputs come from, or why its peak differs from the empirical models'."""
    scenario = scene.scenario
    if model_notes(scenario):
        warning = tag("strong", typeset(extrapolation_warning(scenario)))
        return joined([typeset(model_label(scenario.closure)), warning], " ")
    if notes := data_notes(scenario):
        source = "Fitted to measurements." if active_fit(scenario) else "The deficit is a measured one."
        credit, *warnings = notes
        more = f"The controls list {len(warnings) - 1} more." if len(warnings) > 1 else None
        return joined([source, credit, tag("strong", *warnings[:1]), more], " ")
    # Compare with the lowest empirical peak, so that the statement holds for all of them.
    own, rival = (
        scene.peaks[MODEL].kw,
        min(scene.overlays, key=lambda name: scene.peaks[name].kw, default=MODEL),
    )
    theirs, changes = scene.peaks[rival].kw, scenario.changes()
    if theirs > _FAR_BELOW * own > 0:
        times = number(scene.turbulence(theirs) / scene.turbulence(own), 2)
        papers = any(_closure(changes) == _closure(preset.changes) for preset in PRESETS.values())
        why = "because the paper’s wind-tunnel inputs fall short on real wakes" if papers else _YOURS
        text = f"This model peaks {times} times below {MODELS[rival].label}, {why}."
    else:
        text = "This model solves for the turbulence from inputs that you set; the others are fits to data."
    # The first case lies outside the prediction's tested range, so a newcomer gets one inside it.
    if changes:
        predict = controls.button("closure", "Predict the wake instead", value="coupled", kind="link")
    else:
        predict = controls.button(
            "example", "See a predicted wake at sea", value="offshore", kind="link", resets=True
        )
    return joined([text, predict], " ")


def _closure(changes: Mapping[str, object]) -> dict[str, object]:
    return {name: changes[name] for name in _CLOSURE & changes.keys()}
