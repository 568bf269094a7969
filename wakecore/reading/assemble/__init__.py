"""Stage 4: join the points of all tables into one profile for each station."""

import pandas as pd

from wakecore._arrays import read_only
from wakecore.reading.assemble.joining import joined
from wakecore.reading.assemble.planes import at_hub, cut_as_asked, is_scattered, resampled
from wakecore.reading.assemble.runs import check_overlaps, merged
from wakecore.reading.assemble.stations import usable_stations, without_scatter
from wakecore.reading.assemble.turbulence import with_tke
from wakecore.reading.assemble.upstream import check_rotor, with_upstream_background, with_upstream_inflow
from wakecore.reading.context import Context
from wakecore.reading.mapped import BLOCK, ROW
from wakecore.reading.profiles import Profiles
from wakecore.wakes.measured import MAX_NAME_LENGTH


def assemble(frames: list[pd.DataFrame], context: Context) -> Profiles:
    """Return the profiles from each table's points. The order of the rows does not matter."""
    if not any("deficit" in frame for frame in frames):
        raise context.error("none of the rows that are left has a velocity")
    frames = without_scatter(frames, context)
    frames = [at_hub(merged(frame, context), context) if "z" in frame else frame for frame in frames]
    frames = [resampled(merged(f, context), context) if is_scattered(f) else f for f in frames]
    check_overlaps(frames, context)
    if not all("deficit" in frame for frame in frames):
        frames = joined(frames, context)
    points = merged(with_tke(frames, context), context).drop(columns=[BLOCK, ROW])
    check_rotor(points, context)
    if context.options.vertical:
        points = with_upstream_inflow(points, context)
    elif context.options.upstream == "background":
        points = with_upstream_background(points, context)
    points = usable_stations(cut_as_asked(points, context) if context.cuts else points, context)
    fields = {name: read_only(points[name].to_numpy(copy=True)) for name in points}
    x, y, notes = fields.pop("x"), fields.pop("y"), tuple(dict.fromkeys(context.notes))
    return Profiles(context.name[:MAX_NAME_LENGTH], x, y, fields, notes, understood=context.report())
