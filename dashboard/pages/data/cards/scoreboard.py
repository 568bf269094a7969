"""The published errors of each model on the public sets. The card needs no data of the user's."""

from collections import defaultdict
from functools import cache

from markupsafe import Markup

from dashboard.pages.data.cards.parts import bullets
from dashboard.pages.data.cards.scores import ABOUT_COUPLED, FIELD_TITLES, error_table
from dashboard.widgets.markup import tag, typeset
from wakecore.measured import PUBLIC_SETS, published_scoreboard
from wakecore.measured.public.scoreboard import DEFICIT_ROWS, MEASURES, ROWS, mean_errors


@cache
def scoreboard_card() -> Markup:
    board, tables = published_scoreboard(every_set=True), []
    for field, rows in {"kw": ROWS, "deficit": DEFICIT_ROWS}.items():
        means = mean_errors(board, field)
        sets = [PUBLIC_SETS[name] for name in next(iter(means.values()))[0]]
        lines = [
            (rows[key].label, *(f"{100 * error:.1f}" for error in (mean, *by_set.values())), rows[key].saw)
            for key, (by_set, mean) in means.items()
        ]
        headings = (tag("abbr", each.short_title, title=each.title) for each in sets)
        tables.append(error_table([FIELD_TITLES[field], "Mean", *headings, "Data seen"], lines))
    sets_by_note = defaultdict(list)
    for name, scores in board.items():
        for text in scores.notes:
            sets_by_note[text].append(PUBLIC_SETS[name].short_title)
    notes = [f"{text} ({', '.join(names)})" for text, names in sets_by_note.items()]
    return tag(
        "section",
        tag("h2", "How it does on the public sets"),
        tag("p", typeset(f"The error of each profile, in % of its peak. {ABOUT_COUPLED}"), cls="hint"),
        *tables,
        tag("details", tag("summary", "How it is scored"), bullets([*MEASURES, *notes])),
        cls="card data-board",
        aria_label="Scoreboard",
    )
