"""The stored errors of each model on the public sets, as charts. It needs none of the data."""

from collections import defaultdict
from functools import cache, partial

from markupsafe import Markup

from dashboard.pages.data.cards.parts import folded_lists
from dashboard.pages.data.cards.scores import ABOUT_COUPLED, error_table
from dashboard.pages.data.controller import DataController
from dashboard.widgets.block import Block
from dashboard.widgets.controls import segmented
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import note, part, slot, tag, typeset
from wakecore import Scenario
from wakecore.measured import PUBLIC_SETS, published_scoreboard
from wakecore.measured.public.loading import credit_and_caveats
from wakecore.measured.public.scoreboard import MEASURES, TABLES, Standing, bias_note, mean_errors
from wakecore.plots.core.bars import BARS_CHART
from wakecore.plots.measured.scoreboard import (
    RATIOS_CHART,
    errors_frame,
    ratios_frame,
    scoreboard_caption,
)
from wakecore.results.error_band import band_of

_ABOUT_BARS = (
    "Each model is given only C_T and TI. “Site left out” means that the constants were fitted to other "
    f"wakes. {ABOUT_COUPLED}"
)


class ScoreboardView:
    def __init__(self, data: DataController) -> None:
        self._stored = stored = data.stored
        self.errors = LivePlot(BARS_CHART, "data_errors")
        self.ratios = LivePlot(RATIOS_CHART, "data_ratios")
        about_ratios = (
            f"Above 1, the prediction is too low. {band_of(Scenario.preset('offshore').to_dict()).note}"
        )
        caption = partial(scoreboard_caption, published_scoreboard(), about_ratios, ABOUT_COUPLED)
        self.ratios.draw(ratios_frame(_board()), caption=caption)
        errors = tag(
            "div",
            tag("div", tag("h3", "Which model is nearest?"), segmented(stored.param.scored), cls="row"),
            slot("errors"),
            tag("p", typeset(_ABOUT_BARS), cls="hint"),
            cls="card stack",
        )
        ratios = tag(
            "div",
            tag("div", tag("h3", "How far off can the prediction be?"), cls="row"),
            slot("ratios"),
            tag("p", typeset(about_ratios), cls="hint"),
            cls="card stack",
        )
        content = (
            tag("h2", "How the models score on public wakes"),
            note(bias_note(_board()), "warning"),
            tag("div", errors, ratios, cls="charts"),
            tag("div", part("table"), _method_and_credits(), cls="card"),
        )
        self.block = Block(
            tag("section", *content, cls="data-board stack", aria_label="Scoreboard"),
            slots={"errors": self.errors, "ratios": self.ratios},
        )
        self.block.bind(stored, "scored")
        stored.param.watch(lambda _: self._draw_errors(), "scored")
        self._draw_errors()

    def _draw_errors(self) -> None:
        field = self._stored.scored
        caption = partial(scoreboard_caption, _board(), _ABOUT_BARS)
        self.errors.draw(errors_frame(_board(), field), caption=caption)
        self.block.show(table=_table(field))


@cache
def _board() -> dict[str, Standing]:
    return published_scoreboard(every_set=True)


def _table(field: str) -> Markup:
    means, rows = mean_errors(_board(), field), TABLES[field].rows
    sets = [PUBLIC_SETS[name] for name in means["coupled"][0]]
    lines = [
        (rows[key].label, *(f"{100 * error:.1f}" for error in (mean, *by_set.values())), rows[key].saw)
        for key, (by_set, mean) in means.items()
    ]
    headings = (tag("abbr", each.short_title, title=each.title) for each in sets)
    table = error_table([f"{TABLES[field].title} [%]", "Mean", *headings, "Data seen"], lines)
    return tag("details", tag("summary", "The numbers, with more models"), table)


def _method_and_credits() -> Markup:
    sets_by_note = defaultdict(list)
    for name, scores in _board().items():
        for text in scores.notes:
            sets_by_note[text].append(PUBLIC_SETS[name].short_title)
    notes = [f"{text} ({', '.join(names)})" for text, names in sets_by_note.items()]
    credits = [
        f"{each.short_title}: {each.title}, with C_T = {each.ct:g} and TI = {100 * each.ti:g} %. "
        + credit_and_caveats(name)[0]
        for name, each in PUBLIC_SETS.items()
    ]
    lists = {"How the errors are measured": [*MEASURES, *notes], "The wakes, and who made them": credits}
    return folded_lists(lists)
