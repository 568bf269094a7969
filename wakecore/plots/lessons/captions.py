"""The captions of exported plots: the current values, and whatever else a plot's curves depend on."""

from wakecore.measured.public.scoreboard import MEASURES
from wakecore.plots.core.captions import Caption, caption_of, data_credit, differences, format_parameter
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext, scoreboard
from wakecore.plots.wake.case_comparison import NOT_THE_PAPERS, PAPER_CASES, case_notes, paper_cases
from wakecore.scenario import Scenario, kind_of, model_label, value_marks
from wakecore.scenario.presets import PRESETS


def plain(context: LessonContext) -> Caption:
    return caption_of(context.now.scenario)


def with_start(context: LessonContext) -> Caption:
    now, start = context.now.scenario, context.start.scenario
    return caption_of(now, f"At the start: {_differences(start, now)}.")


def start_profile(context: LessonContext) -> Caption:
    now, start = context.now.scenario, context.start.scenario
    return caption_of(now, f"At the start: x = {number(context.start.x)} D, {_differences(start, now)}.")


def recipe(context: LessonContext) -> Caption:
    return caption_of(
        context.now.scenario, f"The recipe leaves out the last δ = {number(context.now.delta)} D."
    )


def viscosity(context: LessonContext) -> Caption:
    scenario = context.now.scenario
    if not (name := kind_of(scenario).mixing):
        return plain(context)
    yours = format_parameter(name, getattr(scenario, name), value_marks(scenario))
    return caption_of(scenario, f"The dot: {yours}.", varied=[name])


def cases(context: LessonContext) -> Caption:
    scenario = context.now.scenario
    remarks = (
        f"{PRESETS[name].label}: {_differences(Scenario.preset(name), scenario)}." for name in PAPER_CASES
    )
    return caption_of(scenario, *remarks, "Your case, and whatever is not named above:")


def paper(_: LessonContext) -> Caption:
    return caption_of(None, NOT_THE_PAPERS, *case_notes(paper_cases()))


def disc(_: LessonContext) -> Caption:
    return caption_of(Scenario.preset("fs"))


def in_shear(context: LessonContext) -> Caption:
    case = context.now
    return caption_of(case.scenario, *case.result.in_shear().notes, in_shear=True)


def measured(context: LessonContext) -> Caption:
    points = context.points
    remarks: list[str] = [data_credit(points.name, points.credit)] if points else []
    if context.public_set is not None:
        fitted = scoreboard()[context.public_set].fitted
        values = ", ".join(format_parameter(name, value, {name: "fitted"}) for name, value in fitted.items())
        remarks += [f"The dashed curve: {values}.", data_credit(context.public_set)]
    return caption_of(context.now.scenario, *remarks)


def real_wakes(_: LessonContext) -> Caption:
    models = map(model_label, ("prescribed", "coupled"))  # the two that the scoreboard scores
    return caption_of(
        None, "The published scoreboard.", *MEASURES[1:], *map(data_credit, scoreboard()), *models
    )


def _differences(scenario: Scenario, base: Scenario) -> str:
    return ", ".join(differences(scenario, base)) or "the same values"
