"""The dissipation from a probe's time series, to compare with the budget."""

from dashboard.pages.data.controller import DataController
from dashboard.pages.data.state import Dissipation
from dashboard.server.jobs import KEEP_UPLOAD_SECONDS, Job
from dashboard.widgets.block import Block
from dashboard.widgets.controls import file_picker, text_box
from dashboard.widgets.markup import joined, note, part, tag, typeset
from dashboard.widgets.uploads import Upload
from dashboard.widgets.values import names_of
from wakecore import InputError
from wakecore.measured.prepare.series import (
    AIR_VISCOSITY,
    isotropic_dissipation,
    normalised_dissipation,
    series_in,
)
from wakecore.notes import verbatim
from wakecore.plots.core.units import number
from wakecore.reading.limits import MAX_BYTES
from wakecore.reading.parse.table import Table
from wakecore.reading.read import SUFFIXES, tables_in

_PLACEHOLDERS = {"rate": "from t", "viscosity": "air"}
_ABOUT = (
    "ε = 15 ν ⟨(∂u/∂t)²⟩/U², for isotropic small scales. Give a column u in m/s, and a column t or the rate. "
    "The series must resolve the smallest eddies."
)


class ProbeForm:
    """The form for a probe's time series. The browser keeps the resulting ε, but not the long series."""

    def __init__(self, data: DataController) -> None:
        self._data, self._settings, self.job = data, data.stored.probe, Job()
        self._series: Table | None = None
        boxes = (
            text_box(self._settings.param[name], prefix="probe_", placeholder=_PLACEHOLDERS.get(name))
            for name in names_of(self._settings)
        )
        content = (
            tag("h3", "Dissipation from a time series"),
            tag("p", typeset(_ABOUT), cls="hint"),
            tag("div", file_picker("series", "Open a series…", accept=",".join(SUFFIXES)), *boxes, cls="row"),
            part("epsilon", role="status"),
        )
        self.block = Block(tag("div", *content, cls="data-probe stack"))
        self.block.on_upload("series", do=self.upload, max_bytes=MAX_BYTES)
        self.block.bind(self._settings, prefix="probe_")
        self._settings.param.watch(lambda *_: self._estimate(), names_of(self._settings))
        data.stored.param.watch(lambda _: self._show(), "restored")
        self._show()

    def point(self) -> tuple[float, float] | None:
        """Return the probe's radius [D] and its ε [U0³/D], or None while either is unknown."""
        found, settings = self._data.stored.dissipation, self._settings
        if (
            found is None
            or self._is_out_of_date(found)
            or None in (settings.r, settings.diameter, settings.u0)
        ):
            return None
        return settings.r, normalised_dissipation(found.epsilon, settings.diameter, settings.u0)

    def _is_out_of_date(self, found: Dissipation) -> bool:
        return (found.rate, found.viscosity) != (self._settings.rate, self._settings.viscosity)

    def upload(self, files: list[Upload]) -> None:
        self.block.show(epsilon=tag("progress", aria_label="Reading"))
        contents = [(name, content) for name, content in files]
        self.job.start(
            lambda _: tables_in(contents)[0],
            then=self._take,
            failed=self._show,
            keep_seconds=KEEP_UPLOAD_SECONDS,
        )

    def _take(self, series: Table) -> None:
        self._series = series
        self._estimate()

    def _estimate(self) -> None:
        error, settings = "", self._settings
        if self._series is not None:
            try:
                u, rate = series_in(self._series, settings.rate)
                epsilon = isotropic_dissipation(u, rate, settings.viscosity or AIR_VISCOSITY)
                found = Dissipation(self._series.label, epsilon, settings.rate, settings.viscosity)
            except InputError as cause:
                found, error = None, str(cause)
            self._data.stored.dissipation = found
        self._show(error)
        self._data.changed()

    def _show(self, error: str = "") -> None:
        shown = [note(verbatim(f"{error.rstrip('.')}."), "error")] if error else []
        if found := self._data.stored.dissipation:
            if self._is_out_of_date(found):
                rest = ". This is out of date: open the series again, to apply the new rate or ν."
            elif point := self.point():
                rest = f" = {number(point[1])} U_0³/D."
            else:
                rest = ". Give r, D and U_0 to plot it."
            shown.append(tag("p", found.series, typeset(f": ε = {number(found.epsilon)} m²/s³{rest}")))
        self.block.show(epsilon=joined(shown))
