"""A study's numbers as CSV or NetCDF, and its figures for a slide."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor

from markupsafe import Markup

from dashboard import controls
from dashboard.markup import tag, typeset
from dashboard.pages.sensitivity.reading import Figure, Reading
from dashboard.plots.slide import slide
from wakecore.errors import unknown_name
from wakecore.studies import Study

_PICTURES = ("svg", "png")


def buttons(study: Study, figures: Mapping[str, str]) -> Markup:
    """Each button's value is the kind of file, and which table or figure it holds."""
    tables = [_button(f"{name.replace('_', ' ').capitalize()} CSV", f"csv:{name}") for name in study.tables]
    numbers = tag(
        "div",
        tag("b", "Export"),
        *tables,
        _button("All as NetCDF", "nc:"),
        tag(
            "span",
            "Files carry the scenario and the study's settings, and are in D and ",
            typeset("U_0."),
            cls="hint",
        ),
        cls="row",
    )
    pictures = (
        tag(
            "span",
            typeset(label),
            *(
                _button(kind.upper(), f"{kind}:{name}", "quiet", aria_label=f"{label} {kind.upper()}")
                for kind in _PICTURES
            ),
        )
        for name, label in figures.items()
    )
    return tag("div", numbers, tag("div", tag("b", "Figures"), *pictures, cls="row"), cls="stack exports")


def export(
    reading: Reading, figures: Mapping[str, Figure], value: str
) -> tuple[str, Callable[[Executor], bytes]]:
    """How the file's name ends, and the work that makes it."""
    study, (kind, _, name) = reading.study, value.partition(":")
    ending = f"-{name.rpartition('-')[2]}.{kind}" if name else f".{kind}"
    if kind not in _PICTURES:
        # A large table takes a second or two, and would hold the GIL for most of it.
        return ending, lambda workers: workers.submit(study.to_bytes, f".{kind}", name or None).result()
    frame = figures[name].frame(reading) if name in figures else None
    if frame is None:
        raise unknown_name("figure", name, figures)
    return ending, lambda _: slide(figures[name].chart, frame, study.scenario, kind)


def _button(label: str, value: str, kind: str = "", **attributes: object) -> Markup:
    return controls.button("export", label, value=value, kind=kind, **attributes)
