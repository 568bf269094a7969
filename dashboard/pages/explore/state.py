"""What the Explore page keeps, beside the view that all pages share."""

import re
from collections.abc import Mapping
from typing import Any

import param

from dashboard.persistence.page_state import PageState, kept, named_numbers
from wakecore.plots.core.scales import scale_key

# The first word of each scale's name, as in row.kw. The rest says which quantity and unit it is for.
_SCALED = (
    *("radius", "map", "row", "station", "peak", "psi", "nu_t", "sigma", "amplitude"),
    *("depth", "side", "speed", "vertical", "below", "rotor"),
)
_SCALES = named_numbers(1, lambda name, end: name.partition(".")[0] in _SCALED and 1e-30 < end < 1e30)
_SYMBOLS = {"k_w": "kw", "ΔI": "dI", "ΔU": "dU", "Ψ": "psi", "ν_t": "nu_t", "σ": "sigma", "C": "amplitude"}
_OLD_KEY = re.compile(rf"(.*?)({'|'.join(_SYMBOLS)})[/ ].* ([\d.e+-]+)( own)?")


class ExploreState(PageState):
    page = "explore"

    scales = kept(
        param.Parameter({}, doc="Where each scale ends, while that depends on earlier cases, as if locked."),
        called="the locked scales",
        codec=_SCALES,
    )

    def zoom_axes(self) -> tuple[str, ...]:
        # The other plots share their axes with a map.
        return ("map.x", "map.y", "station.y", "peak.y", "side.x", "side.y")

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return {"scales": _SCALES.write({_short_key(key): end for key, end in entries["explore"].items()})}


def _short_key(old: str) -> str:
    """Convert a scale's name in storage format 1, such as "row k_w [m²/s²] 64 own", to its key."""
    found = _OLD_KEY.fullmatch(old)
    if found is None:
        return old
    chart, symbol, factor, own = found.groups()
    words = [word for word in chart.split() if word not in ("None", "deficit")]
    key = ".".join([*words, _SYMBOLS[symbol]])
    if symbol != "ΔI":
        key = scale_key(key, float(factor))
    return f"{key}.own" if own else key
