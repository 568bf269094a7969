"""The HTML of the sidebar. The style sheet hides disabled controls, and any section that is left empty."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from markupsafe import Markup

from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore import Scenario
from wakecore.scenario import PARAMETERS, SHEAR_PARAMETERS, without_effect_on_kw
from wakecore.scenario.presets import PRESETS
from wakecore.wakes import WAKE_KINDS

_MAIN = ("ct", "ti", *SHEAR_PARAMETERS, "sigma_growth", "nu_plateau", "psi_intercept", "psi_slope", "c", "x0")
FOLDED = tuple(name for name in PARAMETERS if name not in ("closure", *_MAIN))


@cache
def layout() -> Markup:
    kinds = {
        name: joined([tag("b", kind.choice[0]), " ", tag("small", typeset(kind.choice[1]))])
        for name, kind in WAKE_KINDS.items()
    }
    choice = tag("div", controls.segmented(PARAMETERS["closure"], options=kinds), cls="choice")
    labels = {name: preset.label for name, preset in PRESETS.items()}
    presets = tag(
        "div",
        controls.select("preset", "Preset", labels, otherwise="Custom", resets=True),
        controls.button("reset", "Reset", resets=True),
        cls="presets",
    )
    idle = tag(
        "section",
        tag("h2", "Empirical models and intensity"),
        tag("p", typeset("These do not change this model’s k_w."), cls="hint"),
        part("idle"),
    )
    summary = tag("summary", "More parameters ", part("changed", "span", cls="hint"))
    fold = tag("details", summary, *_sections(FOLDED), idle, cls="fold")
    marks = part("marks", "p", cls="hint marks")
    rest = tag("div", presets, part("measured"), *_sections(_MAIN), part("closure"), fold, marks, cls="rest")
    return tag("div", choice, controls.error_place("closure"), rest, cls="sidebar")


@cache
def movable_controls(idle: tuple[str, ...]) -> dict[str, Markup]:
    """Place the controls that affect k_w only for some kinds of wake. Returns the HTML by part name.

    Those in `idle` do not affect the current kind, and go into the section for such controls.
    """
    usual = {f"control_{name}": Markup() if name in idle else _control(name) for name in _sometimes_idle()}
    return usual | {"idle": joined(map(_control, idle))}


def _sometimes_idle() -> set[str]:
    return {name for kind in WAKE_KINDS for name in without_effect_on_kw(Scenario(closure=kind))}


def _control(name: str) -> Markup:
    """Build a parameter's control, with a part for a note under it."""
    return joined([controls.control(PARAMETERS[name]), part(name)])


def _sections(names: Iterable[str]) -> list[Markup]:
    groups: dict[str, list[Markup]] = defaultdict(list)
    movable = _sometimes_idle()
    for name in names:
        groups[PARAMETERS[name].group].append(part(f"control_{name}") if name in movable else _control(name))
    return [tag("section", tag("h2", group), *content) for group, content in groups.items()]
