"""The closures that the paper's method derives at each station, beside those of the models."""

from dashboard.pages.data.controller import DataController
from dashboard.pages.data.views.comparison import shared_legend
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore.plots.measured.closures import CLOSURE_PLOTS, CLOSURES_CHART, closure_frames
from wakecore.plots.measured.comparison import Comparison

_ABOUT = (
    "The data’s ν_t comes from the shear stress ⟨uv⟩, and their mixing length is l_m = √(ν_t/|∂U/∂r|). "
    "The model’s l_m and C_ε follow from ν_t = c √k_w l_m and Ψ = c l_m²/C_ε at the peak of k_w. These two "
    "definitions agree only if c suits the wake, and differ even on the model’s own wake. A fitted ν_t also "
    "makes up for what the model leaves out, such as swirl, so it need not match the derived one."
)


class ClosuresView:
    def __init__(self, data: DataController) -> None:
        self._data = data
        self.plots = {name: LivePlot(CLOSURES_CHART, f"data_{name}") for name in CLOSURE_PLOTS}
        content = (
            part("legend", cls="legend"),
            tag("div", *map(slot, self.plots), cls="grid"),
            part("notes"),
            tag("p", typeset(_ABOUT), cls="hint"),
        )
        self.block = Block(tag("div", *content, cls="data-closures stack"), slots=self.plots)

    def draw(self, comparison: Comparison, *, dragging: bool) -> None:
        assert self._data.analysis is not None
        derivation = self._data.analysis.derivation
        frames = closure_frames(derivation, comparison.cases)
        listed, legend = shared_legend(frames.values())
        for name, frame in frames.items():
            self.plots[name].draw(frame, rescale=not dragging, caption=comparison.caption, listed=listed)
        notes = (note(text) for text in derivation.notes if text not in derivation.budget.notes)
        self.block.show(legend=legend, notes=joined(notes))
