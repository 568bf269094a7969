"""The captions of a farm's exported charts and tables. Each describes the result that it is given."""

from dataclasses import asdict, replace

from wakecore.farm import notes
from wakecore.farm.cases import FarmCase
from wakecore.farm.comparison import SpeedCurves
from wakecore.farm.snapshot import SolvedFarm
from wakecore.farm.spacing import SpacingCurves
from wakecore.plots.core.captions import Caption, caption_of
from wakecore.scenario import Scenario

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
    """Build the caption of the results against spacing.

    `marked` is the spacing [D] that the chart marks, if any. `fatigue` says whether I_eff is shown.
    """
    remarks = [notes.description(curves.case, curves.lone, marked), *notes.about_spacing(curves)]
    # A real farm stands as it was built, which a case records as no spacing.
    inputs = asdict(curves.case if curves.case.layout else replace(curves.case, spacing=marked))
    if fatigue:
        remarks.append(notes.EFFECTIVE_TURBULENCE)
    scenario = notes.free_stream_scenario(curves.case, curves.lone)
    return caption_of(scenario, *remarks, varied=_VARIED, farm=inputs)


def speed_caption(curves: SpeedCurves, case: FarmCase, i_ref: float) -> Caption:
    inputs = {name: value for name, value in asdict(case).items() if name not in ("direction", "speed", "ti")}
    return caption_of(
        Scenario.preset("offshore"),
        notes.about_speeds(case, i_ref),
        *curves.notes,
        varied=(*_VARIED, "ti"),
        farm=inputs | {"i_ref": i_ref},
    )
