"""Measured vertical profiles beside the sheared wake, the round wake and Ishihara & Qian."""

import io
from collections.abc import Mapping
from dataclasses import replace

import holoviews as hv

from wakecore.files.points import VerticalPoints
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.measured.vertical.profiles import VerticalProfiles
from wakecore.measured.vertical.scoring import FIRST_STATION, ROWS, VerticalScores
from wakecore.notes import is_warning, verbatim
from wakecore.plots.core.captions import Caption, caption_of, data_credit, footnotes_of
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.render.overlay import to_holoviews, to_layout
from wakecore.plots.core.row import ROW_CHART, evenly_chosen
from wakecore.plots.measured.scoreboard import error_bars_frame
from wakecore.plots.shear.profiles import speed_frame, turbulence_frame
from wakecore.plots.shear.scene import SideScene
from wakecore.results.validity import SHEAR_LABEL

_MOST_STATIONS = 7
_SIZE = (820, 260)


def vertical_frames(profiles: VerticalProfiles) -> dict[str, Frame]:
    """Build the rows "speed" and, if it was measured, "turbulence".

    If there are too many stations to draw, those that were scored are preferred.
    """
    scenario = profiles.scenario()
    scene = SideScene(scenario, scenario.solve(), points=VerticalPoints.of(profiles), is_credited=True)
    if (x := scene.measured_stations).size > _MOST_STATIONS and x[-1] >= FIRST_STATION:
        x = x[x >= FIRST_STATION]
    if x.size:
        scene = replace(scene, stations=x[evenly_chosen(x.size, _MOST_STATIONS)])
    frames = {"turbulence": turbulence_frame(scene)} if profiles.has_turbulence else {}
    return frames | {"speed": speed_frame(scene)}


def vertical_caption(profiles: VerticalProfiles, *remarks: str) -> Caption:
    return caption_of(profiles.scenario(), *_about(profiles), *remarks, in_shear=True)


def vertical_layout(profiles: VerticalProfiles) -> hv.Layout:
    """Lay out the rows of `vertical_frames`, one above the other, with footnotes under the last."""
    notes = [*_about(profiles), *footnotes_of(profiles.scenario(), in_shear=True)]
    return to_layout(
        to_holoviews(ROW_CHART, frame, notes=notes if name == "speed" else (), size=_SIZE)
        for name, frame in vertical_frames(profiles).items()
    )


def vertical_picture(profiles: VerticalProfiles, kind: str) -> bytes:
    """Return the layout as the content of a file of this `kind`: "png" or "svg"."""
    file = io.BytesIO()
    hv.save(vertical_layout(profiles), file, fmt=kind, backend="matplotlib", dpi=150)
    return file.getvalue()


def vertical_errors_frame(board: Mapping[str, VerticalScores]) -> Frame:
    """Plot each model's profile error of k_w on each public set."""
    errors = {
        row: (label, [scores.kw[row].profile_error for scores in board.values()])
        for row, label in ROWS.items()
    }
    wakes = [VERTICAL_SETS[name].short_title for name in board]
    return error_bars_frame("Profile error of k_w", "peak", wakes, errors)


def _about(profiles: VerticalProfiles) -> list[str]:
    warnings = (verbatim(note) for note in profiles.notes if is_warning(note))
    return [data_credit(profiles.name, profiles.credit), *warnings, SHEAR_LABEL]
