"""The form of a Sobol study, and its table of indices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from dashboard.pages.sensitivity import form, tables
from dashboard.pages.sensitivity.pane import Pane
from dashboard.pages.sensitivity.state import NUMBERS, SobolForm
from dashboard.server.jobs import preload
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag, typeset
from wakecore.plots.core import styles
from wakecore.plots.studies import wording
from wakecore.plots.studies.sobol import CHARTS, by_total
from wakecore.plots.studies.study_view import INDICES, StudyOptions, StudyView
from wakecore.scenario import kind_of
from wakecore.studies import Range
from wakecore.studies.quantities import TIP_QUANTITIES, variable_name
from wakecore.studies.ranges import variable_parameters
from wakecore.studies.variance import PERCENTILES

_ADVICE = (
    "Tick the uncertain inputs, and replace the suggested ranges with your own: the wider a range, the "
    "larger its input's share of the variance."
)
_MEANING = (
    "The first-order index is the share of the variance that a parameter causes alone. The total index adds "
    "what it causes together with the others. Brackets hold 95 % confidence intervals. The empirical models "
    "read only C_T, TI, α and the anisotropy, so their other indices are zero."
)


class SobolPane(Pane):
    kind, charts = "sobol", CHARTS
    form: SobolForm

    def __init__(self, state: State) -> None:
        preload("scipy.stats")  # while the user fills in the form, so that Run is answered sooner
        plot_controls = {
            "sobol-along": controls.segmented(StudyOptions.param["index"]),
            "sobol-band": controls.checkbox(StudyOptions.param.empirical),
        }
        super().__init__(state, plot_controls)
        self.block.on("suggest", do=lambda _: self._suggest_ranges())

    def fields(self) -> dict[str, Any]:
        scenario, fields = self.state.scenario, dict[str, Any](samples=512, seed=0)
        for name in self._offered():
            fields[f"vary_{name}"] = name in (*kind_of(scenario).varied, "shear")
            fields |= form.range_fields(name, form.around(name, scenario))
        return self.filled(fields)

    def form_html(self, fields: Mapping[str, Any]) -> Markup:
        rows = (
            tag("div", controls.checkbox(SobolForm.param[f"vary_{name}"]), form.range_boxes(name))
            for name in self._offered()
        )
        settings = tag(
            "div",
            controls.select(SobolForm.param["samples"]),
            controls.text_box(SobolForm.param["seed"]),
            controls.button("suggest", "Reset ranges", kind="quiet", resets=True),
            controls.error_place("seed"),
            cls="row",
        )
        set_aside = (
            form.not_offered(spec.label)
            for name, spec in NUMBERS.items()
            if getattr(self.form, f"vary_{name}") and f"vary_{name}" not in fields
        )
        return joined([tag("p", _ADVICE, cls="hint"), tag("div", *rows, *set_aside, cls="ranges"), settings])

    def ranges(self, fields: Mapping[str, Any]) -> dict[str, Range]:
        varied = (name for name in self._offered() if fields[f"vary_{name}"])
        return {name: form.typed_range(name, fields) for name in varied}

    def summary(self, view: StudyView) -> Markup:
        found, settings, others = view.data, view.study.settings, view.models[1:]
        rows, numbers = [], tables.rows_by_parameter(found)
        for name in by_total(view):
            row = numbers[name]
            rows.append(
                [
                    typeset(wording.named(name)),
                    typeset(wording.span(name, settings["ranges"][name])),
                    *(_with_interval(row, index) for index in INDICES),
                    *(tables.decimals(row[variable_name("total", model)]) for model in others),
                ]
            )
        header = ["Parameter", "Range", *INDICES.values()]
        header += [f"Total, {model.title()}" for model in others]
        spreads = []
        for model in view.models:
            levels = np.nanpercentile(found[variable_name(view.quantity, model)].values, PERCENTILES)
            texts = (view.measure.text(level) for level in levels[[1, 0, 2]])
            spreads.append([styles.MODELS[model].label, *map(typeset, texts)])
        spread_header = [typeset(view.title), "Median", "5th percentile", "95th percentile"]
        sample = f"{settings['samples']:,} base samples, seed {settings['seed']}."
        return joined(
            [
                tables.wide_table("Sobol indices", header, rows),
                tag("p", typeset(_MEANING), cls="hint"),
                tables.wide_table("Spread of the quantity", spread_header, spreads),
                tag("p", typeset(f"{sample} {wording.base_case(view.study)}"), cls="hint"),
            ]
        )

    def _offered(self) -> list[str]:
        """List the form's parameters. A ticked one stays listed even if the chosen quantity cannot use it."""
        scenario = self.state.scenario
        usable = variable_parameters(scenario, [self.state.view.quantity])
        every = variable_parameters(scenario, list(TIP_QUANTITIES))
        return [name for name in every if name in usable or getattr(self.form, f"vary_{name}")]

    def _suggest_ranges(self) -> None:
        self.form.param.update({field: None for name in NUMBERS for field in form.range_names(name)})
        self.redraw()


def _with_interval(row: Mapping[str, float], index: str) -> Markup:
    value, low, high = (tables.decimals(row[index + end]) for end in ("", "_low", "_high"))
    return joined([value, tag("span", f"[{low}, {high}]", cls="hint")], " ")
