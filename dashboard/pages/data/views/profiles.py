"""The folded profiles under the model's, and a table of the errors at each station."""

from functools import partial

from markupsafe import Markup

from dashboard.pages.data.controller import DataController
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import part, slot, table, tag, typeset
from wakecore.measured.fit.scoring import FIELD_NAMES
from wakecore.measured.prepare.folding import FoldedWake
from wakecore.plots.core.row import ROW_CHART
from wakecore.plots.core.units import number
from wakecore.plots.measured.comparison import Comparison
from wakecore.plots.measured.fit import SHAPE_STYLES, folded_frame, folded_top, shapes_frame


class ProfilesView:
    def __init__(self, data: DataController) -> None:
        self._data = data
        self.plots = {field: LivePlot(ROW_CHART, f"data_{field}") for field in ("kw", "deficit")}
        self.plots["deficit"].follow_range("y", self.plots["kw"], "y")
        self._tops: dict[str, float] = {}  # the end of each plot's scale, which holds still during a drag
        self._shapes_of: FoldedWake | None = None  # the wake whose fitted shapes are on show
        errors = part(
            "table", cls="by-station sideways", role="group", aria_label="Errors by station", tabindex=0
        )
        self.block = Block(
            tag("div", *map(slot, self.plots), errors, cls="data-profiles stack"), slots=self.plots
        )

    def draw(self, comparison: Comparison, *, dragging: bool) -> None:
        wake = comparison.wake
        for field, plot in self.plots.items():
            # A case that is given the measured deficit has no deficit of its own to show.
            cases = {
                name: (case, style)
                for name, (case, style) in comparison.cases.items()
                if field == "kw" or case.measured_deficit is None
            }
            if not cases:
                if wake is not self._shapes_of:
                    self._shapes_of = wake
                    plot.draw(shapes_frame(wake, list(SHAPE_STYLES)), caption=comparison.data_caption)
                continue
            if field == "deficit":
                self._shapes_of = None
            if not dragging or field not in self._tops:
                self._tops[field] = folded_top(wake, field, cases)
            frame = folded_frame(wake, field, cases, self._tops[field])
            plot.draw(frame, rescale=not dragging, caption=partial(comparison.caption, *cases))
        if not dragging:  # The table does not depend on the sidebar.
            self.block.show(table=self._errors_by_station(wake))

    def _errors_by_station(self, wake: FoldedWake) -> Markup:
        rows = {
            f"{style.label}: residual [% of U_0]": {each.x: each.residual for each in wake.shape_fits(shape)}
            for shape, style in SHAPE_STYLES.items()
        }
        if fit := self._data.drawn_fit:
            scored = {"Fit": fit.calibration.scores, "Fit, station left out": fit.calibration.left_out_scores}
            for label, scores in scored.items():
                for field, score in scores.items():
                    errors = dict(zip(score.x, score.profile_errors, strict=True))
                    rows[f"{label}: {FIELD_NAMES[field]} error [% of peak]"] = errors
        return table(
            [typeset("x/D"), *map(number, wake.x)],
            [
                (typeset(label), *(f"{100 * values[x]:.1f}" if x in values else "–" for x in wake.x))
                for label, values in rows.items()
            ],
        )
