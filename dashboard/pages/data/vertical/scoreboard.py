"""The stored errors of each model on the public sets of vertical profiles. It needs none of their data."""

from functools import partial

from markupsafe import Markup

from dashboard.pages.data.cards.parts import folded_lists
from dashboard.pages.data.cards.scores import error_table
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, slot, tag, typeset
from wakecore.measured import VERTICAL_SETS, published_vertical_scoreboard
from wakecore.measured.public.loading import credit_and_caveats
from wakecore.measured.vertical.scoring import MEASURES, VerticalScores, losses
from wakecore.plots.core.bars import BARS_CHART
from wakecore.plots.core.captions import caption_of
from wakecore.plots.measured.vertical import vertical_errors_frame


def score_tables(scores: VerticalScores) -> list[Markup]:
    return [error_table(header, rows) for header, rows in scores.tables()]


def scoreboard_block() -> Block:
    board = published_vertical_scoreboard()
    plot = LivePlot(BARS_CHART, "data_vertical_errors")
    credits = [f"{each.short_title}: {credit_and_caveats(name)[0]}" for name, each in VERTICAL_SETS.items()]
    plot.draw(
        vertical_errors_frame(board), caption=partial(caption_of, None, *MEASURES, *losses(board), *credits)
    )
    errors = tag(
        "div", tag("h3", "Which model is nearest on public wakes?"), slot("errors"), cls="card stack"
    )
    limits_card = tag(
        "div",
        tag("h3", "Where the sheared wake loses"),
        *(note(text, "warning") for text in losses(board)),
        tag("p", typeset(MEASURES[-1]), " It is this project’s own extension of the paper.", cls="hint"),
        cls="card stack",
    )
    numbers = (
        joined([tag("h3", VERTICAL_SETS[name].title), tag("div", *score_tables(scores), cls="pair")])
        for name, scores in board.items()
    )
    caveats = [f"{each.short_title}: {text}" for each in VERTICAL_SETS.values() for text in each.caveats]
    more = (
        tag("details", tag("summary", "The numbers, with the peaks"), tag("div", *numbers, cls="data-fit")),
        folded_lists({"How the errors are measured": MEASURES, "Credits and caveats": credits + caveats}),
    )
    content = (tag("div", errors, limits_card, cls="charts"), tag("div", *more, cls="card data-check"))
    return Block(
        tag(
            "section", *content, cls="data-vertical-board stack", aria_label="Scoreboard of vertical profiles"
        ),
        slots={"errors": plot},
    )
