"""The two sentences at the top of Explore: what a wake is, and what the case on the screen rests on."""

from markupsafe import Markup

from dashboard.sidebar.presets import nearest_preset
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore import Scenario
from wakecore.notes import Note
from wakecore.plots.core.captions import data_credit, data_notes
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.scene import Scene
from wakecore.results.models import MODELS
from wakecore.scenario import SHEAR_PARAMETERS, active_fit, extrapolation_warning, kind_of

_SENTENCE = "Behind a wind turbine lies its wake: slower, gustier wind that shakes the next turbine."
_PAPERS_CASE = (
    "This is the paper’s own wind-tunnel case, with some inputs (*) that we had to assume. "
    "There, the paper found its model close to its measurements."
)
_BY_HAND = (
    "This is the paper’s model, with a deficit, an eddy viscosity and a dissipation that are set by hand."
)


def layout() -> Markup:
    lesson = controls.button("lesson", "What is a wake? →", value="wake", kind="link", always=True)
    return tag("div", tag("p", tag("b", _SENTENCE), " ", lesson), part("verdict"), cls="intro")


def verdict(scene: Scene) -> Markup:
    """Say whose model is shown and where its inputs come from, with any warnings.

    This is the one place on the screen that calls the live case this project's own extension.
    """
    scenario, kind = scene.scenario, kind_of(scene.scenario)
    sentences: list[object] = []
    warnings: list[Note] = [extrapolation_warning(scenario)]
    if isinstance(scene, SideScene):
        label, *of_shear = scene.sheared.notes
        sentences += [
            typeset(label),
            None if kind.from_paper else "The prediction is not the paper’s either.",
        ]
        warnings += of_shear
    elif not kind.from_paper:
        sentences.append(typeset(kind.credit))
    if scene.in_shear and scene.points is not None:
        sentences.append(data_credit(scene.points.name, scene.points.credit))
    if notes := data_notes(scenario):
        credit, *of_fit = notes
        sentences += [
            "Fitted to measurements." if active_fit(scenario) else "The deficit is a measured one.",
            credit,
        ]
        warnings += of_fit[:1]
        if len(of_fit) > 1:
            sentences.append(f"The sidebar lists all {len(of_fit)} warnings of the fit.")
    lines = [tag("p", typeset(warning), cls="warning") for warning in warnings if warning]
    return joined([tag("p", joined(sentences or _by_hand(scene), " ")), *lines])


def _by_hand(scene: Scene) -> list[object]:
    # The first case lies outside the prediction's tested range, so a newcomer gets one inside it.
    if scene.scenario.changes():
        predict = controls.button("closure", "Predict the wake instead", value="coupled", kind="link")
    else:
        predict = controls.button(
            "example", "See a predicted wake at sea", value="offshore", kind="link", resets=True
        )
    overlays = [
        f"{MODELS[name].label} is an empirical formula, not a measurement." for name in scene.overlays
    ]
    return [_PAPERS_CASE if _is_papers_case(scene.scenario) else _BY_HAND, *overlays[:1], predict]


def _is_papers_case(scenario: Scenario) -> bool:
    _, changed = nearest_preset(scenario)
    return set(changed) <= {*SHEAR_PARAMETERS, "x_max"}
