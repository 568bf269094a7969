"""Local sensitivity. It has no form: it takes every parameter at its value in the scenario."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from dashboard.pages.sensitivity import tables
from dashboard.pages.sensitivity.pane import Pane
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore.plots.core import styles
from wakecore.plots.studies import local, wording
from wakecore.plots.studies.study_view import StudyOptions, StudyView
from wakecore.scenario import PARAMETERS, value_marks
from wakecore.studies.notes import list_all
from wakecore.studies.quantities import variable_name

_MEANING = (
    "An elasticity is the percentage by which the quantity changes when one parameter rises by 1 %. "
    "Tap a bar to map where in the wake that parameter acts."
)


class LocalPane(Pane):
    kind, charts = "local", local.CHARTS

    def __init__(self, state: State) -> None:
        choosers = tag("div", part("menu"), controls.segmented(StudyOptions.param.change), cls="row")
        super().__init__(state, {"local-map": choosers})
        self.plots["local-tornado"].on_tap(self.map_tapped_bar)

    def show_plot_controls(self, view: StudyView) -> None:
        menu = {name: PARAMETERS[name].label for name in view.study.settings["parameters"]}
        self.plots["local-map"].block.show(menu=controls.select(StudyOptions.param.mapped, "", menu))
        self.plots["local-map"].block.set_values({"mapped": local.mapped_parameter(view)})

    def form_html(self, fields: Mapping[str, Any]) -> Markup:
        return tag("p", typeset(_MEANING), cls="hint")

    def summary(self, view: StudyView) -> Markup:
        found, others = view.data.sel(quantity=view.quantity), view.models[1:]
        rows, marks = [], value_marks(view.study.scenario, in_shear=view.in_shear)
        numbers = tables.rows_by_parameter(found)
        for name in local.by_size(view):
            row = numbers[name]
            rows.append(
                [
                    typeset(wording.named(name)) + controls.mark(marks.get(name)),
                    typeset(f"{tables.significant(row['parameter_value'], 4)} {PARAMETERS[name].unit}"),
                    tables.significant(row["derivative"] * view.measure.factor),
                    *(tables.decimals(row[variable_name("elasticity", model)]) for model in view.models),
                ]
            )
        header = ["Parameter", "Value", "Derivative", "Elasticity"]
        header += [f"Elasticity, {model.title()}" for model in others]
        values = (
            f"{view.measure.text(found[variable_name('value', model)].item())} "
            f"by {styles.MODELS[model].label}"
            for model in others
        )
        own = view.measure.text(found.value.item())
        in_scenario = f"{view.title} in this scenario: {list_all([f'{own} by this model', *values])}."
        unit = f" A derivative is in {view.measure.unit} per unit of its parameter."
        return joined(
            [
                tables.wide_table("Elasticities", header, rows),
                tag("p", typeset(in_scenario + unit), cls="hint"),
            ]
        )

    def map_tapped_bar(self, _: float, y: float) -> None:
        names = local.by_size(self.view)[::-1] if self.view else []
        if 0 <= y < len(names):
            self.options.mapped = names[int(y)]
