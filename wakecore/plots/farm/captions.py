"""The captions of a farm's exported charts and tables. Each describes the result that it is given."""

from dataclasses import asdict, replace

from wakecore.farm import notes
from wakecore.farm.cases import SolvedFarm, SpacingCurves
from wakecore.plots.core.captions import Caption, caption_of

_VARIED = ("ct", "x_max")  # these differ from turbine to turbine


def farm_caption(farm: SolvedFarm, *remarks: str) -> Caption:
    return caption_of(
        notes.free_stream_scenario(farm.case, farm.lone),
        notes.description(farm.case, farm.lone, farm.spacing),
        *remarks,
        *farm.notes,
        varied=_VARIED,
        farm=asdict(farm.case),
    )


def spacing_caption(curves: SpacingCurves, marked: float | None, *, fatigue: bool) -> Caption:
    """`marked` is the spacing [D] that the chart marks, if any. `fatigue` says whether I_eff is shown."""
    remarks = [notes.description(curves.case, curves.lone, marked), *notes.about_spacing(curves)]
    # A real farm stands as it was built, which a case records as no spacing.
    inputs = asdict(curves.case if curves.case.layout else replace(curves.case, spacing=marked))
    if fatigue:
        remarks.append(notes.EFFECTIVE_TURBULENCE)
        inputs["wohler"] = curves.wohler
    scenario = notes.free_stream_scenario(curves.case, curves.lone)
    return caption_of(scenario, *remarks, varied=_VARIED, farm=inputs)
