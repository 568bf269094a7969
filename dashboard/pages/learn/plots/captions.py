"""What an exported plot says about its curves, beside the live case's values."""

from dashboard.pages.learn.moment import LessonContext, scoreboard
from dashboard.pages.learn.plots.comparisons import PAPER_CASES
from wakecore import Scenario
from wakecore.measured.public.scoreboard import MEASURES
from wakecore.plots.core.captions import Caption, caption_of, data_credit, stated
from wakecore.plots.core.scales import number
from wakecore.results.diagnostics import MIXING
from wakecore.scenario import model_label, value_marks
from wakecore.scenario.presets import PRESETS


def plain(moment: LessonContext) -> Caption:
    return caption_of(moment.now.scenario)


def with_start(moment: LessonContext) -> Caption:
    now, start = moment.now, moment.start
    differences = _differences(start.scenario, now.scenario)
    return caption_of(now.scenario, f"At the start: {differences or 'the same values'}.")


def start_profile(moment: LessonContext) -> Caption:
    now, start = moment.now, moment.start
    differences = _differences(start.scenario, now.scenario) or "the same values"
    return caption_of(now.scenario, f"At the start: x = {number(start.x)} D, {differences}.")


def recipe(moment: LessonContext) -> Caption:
    return caption_of(
        moment.now.scenario, f"The recipe leaves out the last δ = {number(moment.now.delta)} D."
    )


def viscosity(moment: LessonContext) -> Caption:
    scenario = moment.now.scenario
    name = MIXING[scenario.closure]
    yours = stated(name, getattr(scenario, name), value_marks(scenario))
    return caption_of(scenario, f"The dot: {yours}.", varied=[name])


def cases(moment: LessonContext) -> Caption:
    scenario = moment.now.scenario
    remarks = (
        f"{PRESETS[name].label}: {_differences(Scenario.preset(name), scenario) or 'the same as your case'}."
        for name in PAPER_CASES
    )
    return caption_of(scenario, *remarks, "Your case, and whatever is not named above:")


def measured(moment: LessonContext) -> Caption:
    remarks = [data_credit(moment.points.name, moment.points.credit)] if moment.points else []
    if moment.public_set is not None:
        fitted = scoreboard()[moment.public_set].fitted
        values = ", ".join(stated(name, value, {name: "fitted"}) for name, value in fitted.items())
        remarks += [f"The dashed curve: {values}.", data_credit(moment.public_set)]
    return caption_of(moment.now.scenario, *remarks)


def real_wakes(_: LessonContext) -> Caption:
    credits = map(data_credit, scoreboard())
    return caption_of(
        None,
        "The published scoreboard.",
        *MEASURES[1:],
        *credits,
        *map(model_label, ("prescribed", "coupled")),
    )


def _differences(scenario: Scenario, base: Scenario) -> str:
    marks = value_marks(scenario)
    return ", ".join(stated(name, value, marks) for name, value in scenario.changes(base).items())
