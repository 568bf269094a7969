"""What the page says about a study's progress, and about how its results relate to the form."""

from typing import TypeAlias

from markupsafe import Markup

from dashboard.computation import Computed
from dashboard.pages.sensitivity.request import StudyRequest
from dashboard.pages.sensitivity.run import StudyRun
from dashboard.server.jobs import queue_text
from dashboard.widgets.markup import joined, note, tag
from wakecore.files.scenario_file import restored_scenario
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.studies import wording
from wakecore.scenario import unused_parameters
from wakecore.studies import Range, Study
from wakecore.studies.notes import list_all
from wakecore.studies.quantities import QUANTITIES, in_shear

StudyResult: TypeAlias = Computed[StudyRequest, Study]

_OPTIONS = {
    "r": "the radius r = {:g} D",
    "points": "{:,} points",
    "samples": "{:,} base samples",
    "seed": "the seed {}",
}


def parts(
    run: StudyRun, current: StudyRequest | None, form_error: str, *, dragging: bool
) -> dict[str, Markup]:
    """Return the line beside Run and the notes under it. `current` is None if the form has an error."""
    progress, notes = _progress(run, current), []
    is_shown = run.result is not None and not run.is_out_of_date(current)
    if form_error:
        notes.append(note(wording.in_symbols(form_error), "error"))
    if error := run.error if run.is_repeat else run.error_for(current):
        notes.append(note(wording.in_symbols(error), "warning"))
    elif current is not None and run.requested == current and not (run.running or is_shown):
        notes.append(note("The study was stopped before it had any result.", "warning"))
    if run.result is not None and not is_shown:
        if current is not None and current.runs_by_itself and (run.running or dragging):
            # New results will arrive in a moment, and a note meanwhile would make the plots jump.
            progress = tag("b", "Out of date.") + progress
        else:
            differences = list_all(_differences(run.result.inputs, current) if current else [])
            text = f"The results below are out of date: they are for {differences or 'other settings'}."
            notes.append(note(text, "warning"))
    return {"progress": progress, "status": joined(notes)}


def _progress(run: StudyRun, current: StudyRequest | None) -> Markup:
    shown = None if run.is_out_of_date(current) else run.result
    if run.job.place:
        return tag("span", queue_text(run.job.place), cls="queued")
    if run.running and run.requested is not None:
        done, total = run.progress or (0, run.requested.solves)
        bar = tag("progress", value=done or None, max=total, aria_label="Progress")
        # A Sobol study's previews would arrive out of sight, below its long form, so the page scrolls.
        reveal = run.requested.kind == "sobol" and shown is not None and not run.is_repeat
        return joined([bar, tag("span", f"{done:,} of {total:,} solves", data_reveal=reveal, tabindex=-1)])
    if shown is not None:
        study = shown.value
        counts = f"{study.solves:,} solves" + (f", {study.failed:,} failed" if study.failed else "")
        return tag("span", counts if shown.complete else f"Stopped at {counts}")
    return tag("span", f"Takes {current.solves:,} solves") if current else Markup()


def incomplete(result: StudyResult) -> str:
    """Return a sentence for the caption of a study that was stopped or is still running, or else nothing."""
    if result.complete:
        return ""
    return f"Incomplete: {result.value.solves:,} of the {result.inputs.solves:,} solves that were asked for."


def _differences(earlier: StudyRequest, current: StudyRequest) -> list[str]:
    """Name the earlier inputs that differ from the current ones."""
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
