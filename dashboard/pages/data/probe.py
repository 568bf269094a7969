"""Dissipation from a probe's time series, to compare with the budget."""

from collections.abc import Callable
from typing import Any

import param

from dashboard.persistence.page_state import Work
from dashboard.server import limits
from dashboard.server.jobs import Job
from dashboard.widgets.block import Block, Upload
from dashboard.widgets.controls import file_picker, text_box
from dashboard.widgets.markup import joined, note, part, tag, typeset
from dashboard.widgets.values import names_of
from wakecore import InputError
from wakecore.measured.prepare.series import (
    AIR_VISCOSITY,
    isotropic_dissipation,
    normalised_dissipation,
    series_in,
)
from wakecore.notes import verbatim
from wakecore.plots.core.scales import number
from wakecore.reading.limits import MAX_BYTES
from wakecore.reading.parse.table import Table
from wakecore.reading.read import SUFFIXES, tables_in

_POSITIVE = (1e-12, 1e12)
_PLACEHOLDERS = {"rate": "from t", "viscosity": "air"}
_ABOUT = (
    "ε = 15 ν ⟨(∂u/∂t)²⟩/U², for isotropic small scales. Give a column u in m/s, and a column t or the rate. "
    "The series must resolve the smallest eddies."
)


class _ProbeForm(param.Parameterized):
    rate = param.Number(None, bounds=_POSITIVE, label="Rate [Hz]")
    viscosity = param.Number(AIR_VISCOSITY, bounds=_POSITIVE, allow_None=True, label="ν [m²/s]")
    r = param.Number(0.5, bounds=(0, 1e12), allow_None=True, label="Probe's r/D")
    diameter = param.Number(None, bounds=_POSITIVE, label="D [m]")
    u0 = param.Number(None, bounds=_POSITIVE, label="U_0 [m/s]")


class ProbeCard:
    """The browser keeps the result, not the series, which is long."""

    def __init__(self, work: Work, changed: Callable[[], object]) -> None:
        self._form, self.job = _ProbeForm(), Job()
        self._table: Table | None = None
        self._found: tuple[str, float] | None = None  # the series' name, and ε [m²/s³]
        self._changed: Callable[[], object] = lambda: None
        names = names_of(self._form)
        boxes = (
            text_box(self._form.param[n], prefix="probe_", placeholder=_PLACEHOLDERS.get(n)) for n in names
        )
        self.block = Block(
            tag(
                "div",
                tag("h3", "Dissipation from a time series"),
                tag("p", typeset(_ABOUT), cls="hint"),
                tag(
                    "div",
                    file_picker("series", "Open a series…", accept=",".join(SUFFIXES)),
                    *boxes,
                    cls="row",
                ),
                part("epsilon", role="status"),
                cls="data-probe stack",
            )
        )
        self.block.on_upload("series", do=self._upload, max_bytes=MAX_BYTES)
        self.block.bind(self._form, prefix="probe_")
        work.keep_parameters("data.probe", self._form)
        self._save = work.keep("data.dissipation", self._restore)
        self._form.param.watch(self._estimate, ["rate", "viscosity"])
        self._form.param.watch(lambda *_: self._report(), ["r", "diameter", "u0"])
        self._changed = changed

    def point(self) -> tuple[list[float], list[float]]:
        """The probe's r [D] and −ε [U0³/D], or two empty lists while either is unknown."""
        form = self._form
        if self._found is None or None in (form.r, form.diameter, form.u0):
            return [], []
        return [form.r], [-normalised_dissipation(self._found[1], form.diameter, form.u0)]

    def _upload(self, files: list[Upload]) -> None:
        self.block.show(epsilon=tag("progress", aria_label="Reading"))
        self.job.start(
            lambda _: tables_in(files)[0], then=self._take, failed=self._report, limit=limits.READINGS
        )

    def _take(self, table: Table) -> None:
        self._table = table
        self._estimate()

    def _restore(self, kept: Any) -> None:
        self._found = str(kept[0]), float(kept[1])
        self._report()

    def _estimate(self, *_: object) -> None:
        error = "Open the series again, to apply this value" if self._found and not self._table else ""
        self._found = None
        if self._table is not None:
            try:
                u, rate = series_in(self._table, self._form.rate)
                self._found = (
                    self._table.label,
                    isotropic_dissipation(u, rate, self._form.viscosity or AIR_VISCOSITY),
                )
            except InputError as cause:
                error = str(cause)
        self._save(self._found)
        self._report(error)

    def _report(self, error: str = "") -> None:
        shown = [note(verbatim(f"{error}."), "error")] if error else []
        if self._found is not None:
            (name, epsilon), gain = self._found, self.point()[1]
            rest = f" = {number(-gain[0])} U_0³/D." if gain else ". Give r, D and U_0 to plot it."
            shown.append(tag("p", name, typeset(f": ε = {number(epsilon)} m²/s³{rest}")))
        self.block.show(epsilon=joined(shown))
        self._changed()
