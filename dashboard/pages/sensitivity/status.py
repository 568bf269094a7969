"""What the page says about a study's progress, and about how its results relate to the form."""

from typing import TypeAlias

from markupsafe import Markup

from dashboard.computation import Computation, Computed
from dashboard.pages.sensitivity.request import StudyRequest
from dashboard.server.jobs import queue_text
from dashboard.widgets.markup import joined, tag
from wakecore.files.scenario_file import restored_scenario
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.studies import wording
from wakecore.scenario import unused_parameters
from wakecore.studies import Range, Study
from wakecore.studies.notes import list_all
from wakecore.studies.quantities import QUANTITIES, in_shear

StudyRun: TypeAlias = Computation[StudyRequest, Study]
StudyResult: TypeAlias = Computed[StudyRequest, Study]

_OPTIONS = {
    "r": "the radius r = {:g} D",
    "points": "{:,} points",
    "samples": "{:,} base samples",
    "seed": "the seed {}",
}


def progress(run: StudyRun, current: StudyRequest | None, *, reveal: bool) -> Markup:
    """The line beside Run. With `reveal`, it scrolls to the top of the window, to bring the plots in view."""
    if run.job.place:
        return tag("span", queue_text(run.job.place), cls="queued")
    if run.running and run.requested is not None:
        done, total = run.progress or (0, run.requested.solves)
        bar = tag("progress", value=done or None, max=total, aria_label="Progress")
        return joined([bar, tag("span", f"{done:,} of {total:,} solves", data_reveal=reveal, tabindex=-1)])
    if run.result is not None and not run.is_out_of_date(current):
        study = run.result.value
        counts = f"{study.solves:,} solves" + (f", {study.failed:,} failed" if study.failed else "")
        return tag("span", counts if run.result.complete else f"Stopped at {counts}")
    return tag("span", f"Takes {current.solves:,} solves") if current else Markup()


def incomplete(result: StudyResult) -> str:
    """A sentence for the caption of a study that was stopped or is still running; otherwise empty."""
    if result.complete:
        return ""
    return f"Incomplete: {result.value.solves:,} of the {result.inputs.solves:,} solves that were asked for."


def out_of_date(result: StudyResult, current: StudyRequest | None) -> str:
    """Say which of the result's inputs differ from the form's, which are None if the form is not valid."""
    differences = _differences(result.inputs, current) if current else []
    return f"The results below are out of date: they are for {list_all(differences) or 'other settings'}."


def _differences(earlier: StudyRequest, current: StudyRequest) -> list[str]:
    scenario = restored_scenario(earlier.scenario)
    quantity = earlier.options.get("quantity", ())
    unused = unused_parameters(
        scenario, in_shear=in_shear([quantity] if isinstance(quantity, str) else quantity)
    )
    changes = scenario.changes(restored_scenario(current.scenario))
    if "closure" in changes:
        return [f"the wake “{format_parameter('closure', scenario.closure)}”"]
    found = [format_parameter(name, value) for name, value in changes.items() if name not in unused]
    if earlier.scenario.get("measured_deficit") != current.scenario.get("measured_deficit"):
        found.append("another deficit")
    old_ranges, new_ranges = dict(earlier.ranges), dict(current.ranges)
    if list(old_ranges) != list(new_ranges):
        found.append(f"a study of {', '.join(map(wording.symbol, old_ranges))}")
    for name, span in old_ranges.items():
        # A suggested range follows the scenario's value, so it would only repeat that change.
        if new_ranges.get(name, span) != span and name not in changes:
            relation = "from" if isinstance(span, Range) else "="
            found.append(f"{wording.symbol(name)} {relation} {wording.span(name, span)}")
    if quantity != current.options.get("quantity", ()):
        found.append(f"“{QUANTITIES[quantity].label}”" if quantity in QUANTITIES else "other quantities")
    if (x := earlier.options["x"]) != current.options["x"]:
        found.append(f"x = {list_all(x) if isinstance(x, tuple) else format(x, 'g')} D")
    for name, template in _OPTIONS.items():
        if earlier.options.get(name) != current.options.get(name):
            found.append(template.format(earlier.options[name]))
    return found
