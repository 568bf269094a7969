"""Records what the live page shows for one step of a lesson, at every combination of its stops.

The recorder has no code for any particular plot. It moves the live page's own view, and reads back its blocks
and Bokeh figures. assets/site/replay.js puts the same values into the same HTML and the same figures.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from bokeh import models
from bokeh.document import Document

from dashboard.pages.learn.lessons.controls import CONTROLS, POINT
from dashboard.pages.learn.step_view import StepView
from dashboard.site.packing import Pool
from dashboard.site.stops import Stops
from dashboard.widgets.block import Block
from wakecore.errors import WakecoreError


def record(view: StepView, stops: Stops, advance: Callable[[], object] = lambda: None) -> bytes:
    """Return a step's recording as a script. `advance` is called after each combination."""
    # The controls that leave the solution as it is come last, so that each case is solved only once.
    stops = {name: stops[name] for name in sorted(stops, key=lambda name: name in POINT)}
    recorder, pool = _Recorder(), Pool()
    slots = {name: recorder.follow(block) for name, block in view.slots.items()}
    positions: list[list[int] | str] = []
    for values in product(*stops.values()):
        try:
            view.move_to(dict(zip(stops, values, strict=True)))
        except WakecoreError as error:  # the page then refuses this position, as the live one does
            positions.append(str(error))
        else:
            positions.append([pool.add(read()) for read in recorder.readers])
        advance()
    controls = [_control(name, values, view.step.start[name]) for name, values in stops.items()]
    figures = [_without_data(figure) for figure in recorder.figures]
    return pool.script(controls=controls, slots=slots, figures=figures, positions=positions)


def _block_state(block: Block) -> dict[str, Any]:
    return {"parts": block.parts, "values": block.values, "disabled": block.disabled}


class _Recorder:
    """Finds the channels of a tree of blocks: the values that can change. `readers` has a getter for each."""

    def __init__(self) -> None:
        self.readers: list[Callable[[], Any]] = []
        self.figures: list[models.Plot] = []

    def follow(self, shown: Any) -> dict[str, Any]:
        """Describe a block or a Bokeh pane for the browser, with the indices of its channels."""
        if isinstance(shown, Block):
            slots = dict(zip(shown.slot_names, map(self.follow, shown.slotted), strict=True))
            state = self._channel(partial(_block_state, shown))
            return {
                "html": shown.html,
                "fills": shown.sizing_mode == "stretch_both",
                "state": state,
                "slots": slots,
            }
        figure = shown.object
        self.figures.append(figure)
        layers = {
            each.name: self._channel(partial(getattr, each.data_source, "data")) for each in figure.renderers
        }
        return {
            "figure": len(self.figures) - 1,
            "scales": self._channel(partial(_scales, figure)),
            "layers": layers,
        }

    def _channel(self, read: Callable[[], Any]) -> int:
        self.readers.append(read)
        return len(self.readers) - 1


def _scales(figure: models.Plot) -> dict[str, Any]:
    """Return all that `LivePlot.draw` sets in a figure, apart from its data."""
    scales: dict[str, Any] = {
        "x": _axis(figure.x_range, figure.below[0]),
        "y": _axis(figure.y_range, figure.left[0]),
    }
    for bar in figure.right:
        mapper = bar.color_mapper
        scales["colours"] = {"low": mapper.low, "high": mapper.high, "palette": " ".join(mapper.palette)}
    for tool in figure.toolbar.tools:
        if isinstance(tool, models.HoverTool):
            scales["tooltips"] = tool.tooltips
    return scales


def _axis(shown: models.Range1d, axis: models.Axis) -> dict[str, Any]:
    return {"start": shown.start, "end": shown.end, "ticks": list(axis.major_label_overrides.items())}


def _without_data(figure: models.Plot) -> dict[str, Any]:
    for renderer in figure.renderers:
        renderer.data_source.data = {column: [] for column in renderer.data_source.data}
    document = Document()
    document.add_root(figure)
    return document.to_json(deferred=False)


def _control(name: str, stops: list[Any], start: Any) -> dict[str, Any]:
    return {"name": name, "label": CONTROLS[name].label, "stops": stops, "start": stops.index(start)}
