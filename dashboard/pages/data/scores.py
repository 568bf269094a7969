"""Tables of errors: of one wake, and the published scoreboard."""

from markupsafe import Markup

from dashboard.markup import table, tag, typeset
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.scoreboard import MEASURES, ROWS, Standing, published_scoreboard


def standing_table(standing: Standing) -> Markup:
    rows = [(row.label, *_errors(standing, key), typeset(row.saw)) for key, row in ROWS.items()]
    errors = table(["Prediction", "Profile error", "Peak error", "Data seen"], rows)
    return tag("div", errors, tag("p", typeset(" ".join(standing.notes)), cls="hint"), cls="errors")


def scoreboard_card() -> Markup:
    board = published_scoreboard()
    rows = [
        (
            row.label,
            *(" / ".join(_errors(standing, key, "")) for standing in board.values()),
            typeset(row.saw),
        )
        for key, row in ROWS.items()
    ]
    notes = dict.fromkeys(text for standing in board.values() for text in standing.notes)
    return tag(
        "section",
        tag(
            "h2",
            "How it does on the public sets ",
            tag("span", "profile error / peak error, in %", cls="hint"),
        ),
        tag(
            "div",
            table(["Prediction", *(PUBLIC_SETS[name].title for name in board), "Data seen"], rows),
            cls="errors",
        ),
        tag("p", typeset(" ".join([*MEASURES, *notes])), cls="hint"),
        cls="card data-board",
        aria_label="Scoreboard",
    )


def _errors(standing: Standing, row: str, unit: str = " %") -> tuple[str, str]:
    score = standing.scores.get(row)
    return (
        ("–", "–")
        if score is None
        else (f"{100 * score.profile_error:.1f}{unit}", f"{100 * score.peak_error:.1f}{unit}")
    )
