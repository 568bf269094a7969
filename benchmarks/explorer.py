"""The server's time for one slider step of Explorer, beside that of six bare DynamicMaps."""

import itertools
import sys
from collections.abc import Callable

import holoviews as hv
import panel as pn
import param
from bokeh.document import Document
from panel.io.state import set_curdoc
from threadpoolctl import threadpool_limits

from benchmarks.timing import Work, at_most, side_by_side
from wakecore import Result, Scenario
from wakecore.plots import Explorer

# One element each, with no options, overlays or legends.
BARE: list[Callable[[Result], hv.Element]] = [
    lambda result: hv.Image((result.x, result.r, result.kw.T)),
    lambda result: hv.Curve((result.r, result.deficit[140])),
    lambda result: hv.Curve((result.r, result.kw[140])),
    lambda result: hv.Curve((result.r, result.kw_of("ishihara", 7)[0])),
    lambda result: hv.Curve((result.x, result.max_across())),
    lambda result: hv.Curve((result.x, result.inputs()["nu_t"])),
]


class Solved(param.Parameterized):
    result = param.Parameter()


def bare_app() -> tuple[pn.Row, pn.widgets.Widget]:
    solved, slider = (
        Solved(result=Scenario().solve()),
        pn.widgets.FloatSlider(start=0.05, end=0.95, value=0.48),
    )
    slider.param.watch(lambda event: solved.param.update(result=Scenario(ct=event.new).solve()), "value")
    maps = (hv.DynamicMap(pn.bind(draw, solved.param.result)) for draw in BARE)
    return pn.Row(slider, pn.Column(*maps)), slider


def stepping(app: pn.viewable.Viewable, slider: pn.widgets.Widget, first: int) -> Work:
    """Put the app into a document, and return work that moves its slider to a C_T that is new."""
    document, steps = Document(), itertools.count(first, 2)
    document.add_root(app.get_root(document))

    def step() -> None:
        with set_curdoc(document):
            slider.value = 0.4 + 1e-3 * next(steps)

    return step


if __name__ == "__main__":
    threadpool_limits(1)
    hv.extension("bokeh")
    explorer = Explorer()
    works = {
        "bare": stepping(*bare_app(), 0),
        "Explorer": stepping(pn.panel(explorer), explorer.widgets["ct"], 1),
    }
    times = side_by_side(works, rounds=8, calls=3)
    print(", ".join(f"{name} {1e3 * time:.0f} ms" for name, time in times.items()))
    sys.exit(not at_most("Explorer's step / six bare DynamicMaps", times["Explorer"] / times["bare"], 1.5))
