"""Loads the Bokeh and Matplotlib back ends of HoloViews, without changing which one the user has chosen."""

import sys
from functools import cache
from importlib import import_module
from threading import RLock
from typing import Any

import holoviews as hv

# HoloViews' store of options is global, as are Matplotlib's settings and its typesetter.
render_lock = RLock()


def load_backends() -> None:
    """Load both back ends. Bokeh becomes the current one only if there was none before."""
    for module in ("bokeh", "mpl"):
        import_module(f"holoviews.plotting.{module}")


@cache
def prepare_notebook() -> None:
    """Load the back ends and, in a notebook, call `hv.extension` once, so that the user need not."""
    load_backends()
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        hv.extension(hv.Store.current_backend, logo=False)


def styled(element: hv.core.Dimensioned, *, bokeh: dict[str, Any], matplotlib: dict[str, Any]) -> Any:
    """Set the element's options for both back ends, in place, and return it."""
    load_backends()
    for backend, options in (("bokeh", bokeh), ("matplotlib", matplotlib)):
        if options:
            element.opts(backend=backend, **options)
    return element
