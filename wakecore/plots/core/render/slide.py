"""A chart with its frame as a 16:9 picture for a slide, in SVG or PNG, with its caption underneath."""

import io
import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import holoviews as hv
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from wakecore.notes import Note, is_verbatim
from wakecore.plots.core.captions import Caption
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.render.backends import render_lock
from wakecore.plots.core.render.overlay import to_holoviews
from wakecore.plots.core.render.text import fonts_for, for_matplotlib, wrapped
from wakecore.plots.core.styles import GREY, MUTED

KINDS = ("svg", "png")
_INCHES, _DOTS_PER_INCH = (9.6, 5.4), 200  # 1920 × 1080
_SIZE = (760, 330)
_LINE_POINTS = 1200  # letters in a line of the caption, times their size
_ROOM = {8: 5, 6.5: 11}  # the number of caption lines that fit, by font size in points
_SETTINGS: dict[Any, Any] = {"font.size": 12, "svg.fonttype": "path", "axes.edgecolor": GREY}
_PLACEHOLDER = "\N{WHITE SQUARE}"


class Slide(NamedTuple):
    """The bytes of a picture, and a warning if some of its text could not be drawn."""

    content: bytes
    warning: str = ""


def slide(chart: Chart, frame: Frame, caption: Caption, kind: str) -> Slide:
    """Draw a chart with its caption. `kind` is the file format, one of KINDS."""
    with render_lock:
        families, missing = fonts_for("".join(_texts(frame, caption)))
        warning = _no_font(len(missing)) if missing else ""
        with rc_context(_SETTINGS | {"font.family": families}):
            figure = _figure(chart, frame)
            _write_caption(figure, [warning, *caption.lines])
            for text in figure.findobj(Text) if missing else ():
                text.set_text(text.get_text().translate(dict.fromkeys(map(ord, missing), _PLACEHOLDER)))
            content = io.BytesIO()
            figure.savefig(content, format=kind, metadata={"Description": json.dumps(caption.about)})
    return Slide(content.getvalue(), warning)


def _figure(chart: Chart, frame: Frame) -> Figure:
    """Draw the chart on a plain Figure, because pyplot would open a window."""
    figure = Figure(_INCHES, _DOTS_PER_INCH, layout=ConstrainedLayoutEngine(h_pad=0.14, w_pad=0.18))
    FigureCanvasAgg(figure)
    plot = to_holoviews(chart, frame, size=_SIZE).opts(backend="matplotlib", aspect="auto")
    axes = figure.add_subplot()
    hv.Store.renderers["matplotlib"].get_plot(plot, fig=figure, axis=axes)
    axes.set_box_aspect(chart.shape)
    return figure


def _write_caption(figure: Figure, paragraphs: list[str]) -> None:
    """Write the caption under the plot. A long one gets a smaller font, and then a taller picture."""
    # The remarks are joined to save lines. The last paragraph, with the values, stays apart.
    *remarks, values = filter(None, paragraphs)
    runs = (Note(" ".join(alike), verbatim=flag) for flag, alike in groupby(remarks, is_verbatim))
    paragraphs = [*runs, values]
    for size, room in _ROOM.items():
        lines = wrapped(paragraphs, int(_LINE_POINTS / size))
        if len(lines) <= room:
            break
    figure.set_figheight(_INCHES[1] + max(len(lines) - room, 0) * 1.25 * size / 72)
    figure.supxlabel("\n".join(map(for_matplotlib, lines)), fontsize=size, color=MUTED)


def _texts(frame: Frame, caption: Caption) -> Iterator[str]:
    yield from (frame.title, *frame.headings, *caption.lines, *(style.label for style in frame.legend))
    for axis in (frame.x, frame.y):
        yield from (*axis.label, *(axis.ticks or {}).values())
    yield from (label.text for label in frame.labels)


def _no_font(count: int) -> Note:
    return Note(
        f"No font on the server has {count} of the characters, so each shows as {_PLACEHOLDER}. "
        "To keep them, install a font that has them there, such as Noto Sans CJK for Chinese.",
        "warning",
        "slide.missing_font",
    )
