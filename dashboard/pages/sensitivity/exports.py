"""A study's numbers as CSV or NetCDF. Its plots export themselves, from the top bar."""

from markupsafe import Markup

from dashboard.server import workers
from dashboard.widgets import controls
from dashboard.widgets.markup import tag, typeset
from wakecore.studies import Study

_HINT = "Files carry the scenario and the settings, and are in D and U_0. Pictures are under Export, above."


def buttons(study: Study) -> Markup:
    """Each button's value is the file's suffix, and which table it holds."""
    files = {f"{name.replace('_', ' ').capitalize()} CSV": f".csv:{name}" for name in study.tables}
    files["All as NetCDF"] = ".nc:"
    offers = (controls.button("export", label, value=value) for label, value in files.items())
    return tag(
        "div", tag("b", "Numbers"), *offers, tag("span", typeset(_HINT), cls="hint"), cls="row exports"
    )


def content(study: Study, suffix: str, table: str) -> bytes:
    # A large table takes a second or two, and would hold the GIL for most of it.
    return workers.POOL.submit(study.to_bytes, suffix, table or None).result()
