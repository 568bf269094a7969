"""HoloViews' two back ends, loaded without changing which of them the user has chosen."""

import sys
from functools import cache
from importlib import import_module
from threading import RLock
from typing import Any

import holoviews as hv

# HoloViews' store of options is global, as are Matplotlib's settings and its typesetter.
one_at_a_time = RLock()


def load_backends() -> None:
    """Bokeh becomes the current back end only where there was none."""
    for module in ("bokeh", "mpl"):
        import_module(f"holoviews.plotting.{module}")


@cache
def prepare_notebook() -> None:
    """Let a notebook show plots, though its user may not have called `hv.extension`."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        load_backends()
        hv.extension(hv.Store.current_backend, logo=False)


def styled(element: hv.core.Dimensioned, *, bokeh: dict[str, Any], matplotlib: dict[str, Any]) -> Any:
    """The element itself, given options for each back end."""
    load_backends()
    for backend, options in (("bokeh", bokeh), ("matplotlib", matplotlib)):
        if options:
            element.opts(backend=backend, **options)
    return element
