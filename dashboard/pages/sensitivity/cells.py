"""The numbers of a study's tables."""

import math
from collections.abc import Iterable
from typing import SupportsFloat

from markupsafe import Markup

from dashboard.widgets.markup import table, tag
from wakecore.plots.core.scales import number


def significant(value: SupportsFloat, digits: int = 3) -> str:
    """A number, or a dash where there is none."""
    return "–" if math.isnan(value) else number(float(value), digits)


def decimals(value: SupportsFloat) -> str:
    """The same for numbers of order one, which are easier to compare at a fixed precision."""
    return "–" if math.isnan(value) else f"{float(value):z.3f}".replace("-", "−")


def wide_table(label: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> Markup:
    """A table that scrolls sideways where the window is too narrow for it."""
    return tag("div", table(header, rows), cls="sideways", role="region", aria_label=label, tabindex=0)
