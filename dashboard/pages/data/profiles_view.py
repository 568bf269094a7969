"""The folded profiles, station by station, under the model."""

from functools import partial

from markupsafe import Markup

from dashboard.pages.data.drawing import CASES, Comparison, data_caption
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import part, slot, table, tag, typeset
from wakecore.measured.fit.scoring import FIELD_NAMES
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.measured.fit import FOLDED_CHART, SHAPE_STYLES, folded_frame, shapes_frame


class ProfilesView:
    def __init__(self) -> None:
        self.plots = {field: LivePlot(FOLDED_CHART, f"data_{field}") for field in ("kw", "deficit")}
        self.plots["deficit"].follow_range("y", self.plots["kw"], "y")
        self._tops: dict[str, float] = {}
        errors = part(
            "table", cls="by-station sideways", role="group", aria_label="Errors by station", tabindex=0
        )
        self.block = Block(
            tag("div", *map(slot, self.plots), errors, cls="data-profiles stack"), slots=self.plots
        )

    def draw(self, comparison: Comparison) -> None:
        wake = comparison.analysis.wake
        for field, plot in self.plots.items():
            # A case that is given the measured deficit has none of its own to show.
            cases = {
                name: (case, CASES[name])
                for name, case in comparison.cases.items()
                if field == "kw" or case.measured_deficit is None
            }
            if not cases:
                plot.draw(
                    shapes_frame(wake, list(SHAPE_STYLES)), caption=partial(data_caption, comparison.analysis)
                )
                continue
            if comparison.rescale or field not in self._tops:
                curves = (getattr(case.solve(wake.x, wake.r), field) for case, _ in cases.values())
                self._tops[field] = round_above(wake.fields[field], *curves)
            frame = folded_frame(wake, field, cases, self._tops[field])
            plot.draw(frame, rescale=comparison.rescale, caption=partial(comparison.caption, *cases))
        self.block.show(table=_by_station(comparison))


def _by_station(comparison: Comparison) -> Markup:
    wake, fit = comparison.analysis.wake, comparison.fit
    rows = {
        f"{style.label}: residual [% of U_0]": {fit.x: fit.residual for fit in wake.shape_fits(shape)}
        for shape, style in SHAPE_STYLES.items()
    }
    for label, scores in (
        {"Fit": fit.scores, "Fit, station left out": fit.left_out_scores}.items() if fit else ()
    ):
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
