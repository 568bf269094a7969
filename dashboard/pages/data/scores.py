"""Tables of errors: of one wake, and the published scoreboard."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from markupsafe import Markup

from dashboard.pages.data.pieces import bullets, heading
from dashboard.widgets.markup import table, tag, typeset
from wakecore.measured import PUBLIC_SETS, published_scoreboard
from wakecore.measured.public.scoreboard import DEFICIT_ROWS, MEASURES, ROWS, Standing, mean_errors

_NAMES = "“Coupled” is the prediction from C_T and TI, this project’s own extension of the paper."
_FIELDS = {"kw": ("Turbulence k_w", ROWS), "deficit": ("Velocity deficit", DEFICIT_ROWS)}


def wake_card(scores: Standing) -> Markup:
    """The fit beside its rivals, on the data in use."""
    tables = (
        _errors(
            [title, "Profile error", "Peak error", "Data seen"],
            [
                (row.label, f"{100 * score.profile_error:.1f} %", f"{100 * score.peak_error:.1f} %", row.saw)
                for row, score in rows
            ],
        )
        for field, (title, _) in _FIELDS.items()
        if (rows := scores.rows(field))
    )
    return tag(
        "section",
        heading(5, "Compare"),
        tag("div", *tables, cls="pair"),
        tag("p", typeset(" ".join([_NAMES, MEASURES[1], *scores.notes])), cls="hint"),
        cls="card data-fit",
        aria_label="The fit beside other models",
    )


@cache
def scoreboard_card() -> Markup:
    board, tables = published_scoreboard(every_set=True), []
    for field, (title, rows) in _FIELDS.items():
        means = mean_errors(board, field)
        sets = [PUBLIC_SETS[name] for name in next(iter(means.values()))[0]]
        lines = [
            (rows[key].label, *(f"{100 * error:.1f}" for error in (mean, *by_set.values())), rows[key].saw)
            for key, (by_set, mean) in means.items()
        ]
        headings = (tag("abbr", each.short_title, title=each.title) for each in sets)
        tables.append(_errors([title, "Mean", *headings, "Data seen"], lines))
    sets_by_note = defaultdict(list)
    for name, scores in board.items():
        for text in scores.notes:
            sets_by_note[text].append(PUBLIC_SETS[name].short_title)
    notes = [f"{text} ({', '.join(names)})" for text, names in sets_by_note.items()]
    return tag(
        "section",
        tag("h2", "How it does on the public sets"),
        tag("p", typeset(f"The error of each profile, in % of its peak. {_NAMES}"), cls="hint"),
        *tables,
        tag("details", tag("summary", "How it is scored"), bullets([*MEASURES, *notes])),
        cls="card data-board",
        aria_label="Scoreboard",
    )


def _errors(header: list[str], rows: Iterable[Iterable[str]]) -> Markup:
    cells = table(map(typeset, header), (map(typeset, row) for row in rows))
    return tag(
        "div", cells, cls="errors sideways", role="group", aria_label=f"Errors: {header[0]}", tabindex=0
    )
