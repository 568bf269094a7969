"""A study's tables on the page, and the buttons that export them."""

import math
from collections.abc import Iterable
from typing import SupportsFloat

import xarray as xr
from markupsafe import Markup

from dashboard.widgets import controls
from dashboard.widgets.markup import table, tag, typeset
from wakecore.plots.core.units import number
from wakecore.studies import Study

_HINT = "In units of D and U_0. Pictures are under Export."


def significant(value: SupportsFloat, digits: int = 3) -> str:
    """Format a number to so many significant digits, and NaN as a dash."""
    return "–" if math.isnan(value) else number(float(value), digits)


def decimals(value: SupportsFloat) -> str:
    """Format a number near 1 with three decimals, which are easy to compare, and NaN as a dash."""
    return "–" if math.isnan(value) else f"{float(value):z.3f}".replace("-", "−")


def rows_by_parameter(data: xr.Dataset) -> dict[str, dict[str, float]]:
    """Return each parameter's numbers by their names. It is far quicker than selecting each in xarray."""
    columns = {str(name): each.values for name, each in data.variables.items() if each.dims == ("parameter",)}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return dict(zip(columns["parameter"], rows, strict=True))


def wide_table(label: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> Markup:
    """Build a table that scrolls sideways where the window is too narrow for it."""
    return tag("div", table(header, rows), cls="sideways", role="region", aria_label=label, tabindex=0)


def export_buttons(study: Study) -> Markup:
    """Build the download buttons. Each one's value is the file's suffix, and the table that it holds."""
    files = {f"{name.replace('_', ' ').capitalize()} CSV": f".csv:{name}" for name in study.tables}
    files |= {"All as NetCDF": ".nc:", "Python script": ".py:"}
    offers = (controls.button("export", label, value=value) for label, value in files.items())
    return tag(
        "div", tag("b", "Download"), *offers, tag("span", typeset(_HINT), cls="hint"), cls="row exports"
    )
