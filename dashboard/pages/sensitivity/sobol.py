"""The form of a Sobol study, and its table of indices."""

from collections.abc import Callable, Mapping
from typing import Any

from markupsafe import Markup

from dashboard.pages.sensitivity import cells, form
from dashboard.pages.sensitivity.form import FIELDS
from dashboard.pages.sensitivity.pane import Pane
from dashboard.pages.sensitivity.request import Request
from dashboard.server import limits
from dashboard.server.jobs import Job
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag, typeset
from wakecore.plots.core import styles
from wakecore.plots.studies import words
from wakecore.plots.studies.sobol import CHARTS, by_total
from wakecore.plots.studies.study_view import INDICES, StudyOptions, StudyView
from wakecore.scenario import PARAMETERS
from wakecore.studies import Study, sobol
from wakecore.studies.quantities import of_model
from wakecore.studies.ranges import checked_ranges, variable_parameters
from wakecore.studies.variance import PERCENTILES, sobol_solves

_VARIED_AT_FIRST = {
    "prescribed": ("ct", "sigma_growth", "nu_plateau", "psi_intercept", "psi_slope"),
    "coupled": ("ct", "ti", "c_mixing", "c_psi"),
}
_WARM_UP = Request(sobol, {}, {"ranges": {"c": (0.4, 0.5)}, "samples": 2}, sobol_solves(1, 2))
_ADVICE = (
    "Tick the uncertain inputs. The ranges start as a guess around the scenario: put in your own, since a "
    "wider range earns a larger share. The shares show as they settle: press Stop once their order is clear."
)
_MEANING = (
    "The first-order index is the share of the variance that a parameter causes alone. The total index adds "
    "what it causes together with the others. Brackets hold 95 % confidence intervals."
)


class SobolPane(Pane):
    name, charts, follows = "sobol", CHARTS, False

    def __init__(self, state: State) -> None:
        self.warming: Job | None = None
        beside = {
            "sobol-along": controls.segmented(StudyOptions.param["index"]),
            "sobol-band": controls.checkbox(StudyOptions.param.empirical),
        }
        super().__init__(state, beside)
        self.block.on("suggest", do=lambda _: self._suggest_ranges())

    def redraw(self) -> None:
        if self.in_sight and self.warming is None:
            # The workers start while the user fills in the form, so that Run is answered at once.
            self.warming = Job()
            self.warming.start(_WARM_UP.run, then=_ignore, failed=_ignore, limit=limits.QUICK_STUDIES)
        super().redraw()

    def suggested(self) -> dict[str, Any]:
        scenario, fields = self.state.scenario, dict[str, Any](samples=512, seed=0)
        for name in variable_parameters(scenario):
            fields[f"vary_{name}"] = name in _VARIED_AT_FIRST.get(scenario.closure, ("ct",))
            fields |= form.range_fields(name, form.around(name, scenario))
        return fields

    def form(self) -> Markup:
        rows = (
            tag("div", controls.checkbox(FIELDS[f"vary_{name}"]), form.range_boxes(name))
            for name in variable_parameters(self.state.scenario)
        )
        settings = tag(
            "div",
            controls.select(FIELDS["samples"]),
            controls.text_box(FIELDS["seed"]),
            controls.button("suggest", "Reset ranges", kind="quiet"),
            controls.error_place("seed"),
            cls="row",
        )
        return joined([tag("p", _ADVICE, cls="hint"), tag("div", *rows, cls="ranges"), settings])

    def study(self, fields: Mapping[str, Any]) -> tuple[Callable[..., Study], dict[str, Any], int]:
        scenario = self.state.scenario
        varied = [name for name in variable_parameters(scenario) if fields[f"vary_{name}"]]
        ranges = checked_ranges(scenario, {name: form.typed_range(name, fields) for name in varied})
        options = {"ranges": ranges, "quantity": self.state.view.quantity}
        options |= {name: fields[name] for name in ("samples", "seed")}
        return sobol, options, sobol_solves(len(ranges), fields["samples"])

    def cut_short(self, request: Request, solves: int) -> Request:
        each = sobol_solves(len(request.options["ranges"]), 1)
        samples = min(max(solves // each, 2), request.options["samples"])
        return request._replace(options={**request.options, "samples": samples}, solves=samples * each)

    def summary(self, shown: StudyView) -> Markup:
        found, settings, others = shown.data, shown.study.settings, shown.models[1:]
        rows = []
        for name in by_total(shown):
            row = found.sel(parameter=name)
            rows.append(
                [
                    typeset(words.named(name)),
                    typeset(words.span(name, settings["ranges"][name])),
                    *(_with_interval(row, index) for index in INDICES),
                    *(cells.decimals(row[of_model("total", model)]) for model in others),
                ]
            )
        header = ["Parameter", "Range", *INDICES.values()]
        header += [f"Total, {model.title()}" for model in others]
        spreads = []
        for model in shown.models:
            levels = found[of_model(shown.quantity, model)].quantile([share / 100 for share in PERCENTILES])
            low, middle, high = (cells.significant(level * shown.measure.factor) for level in levels)
            spreads.append(f"{styles.MODELS[model].label} {middle} ({low} to {high})")
        spread = f"{shown.title} in {shown.measure.unit}, median and 5–95 %: {'; '.join(spreads)}."
        sample = f" {settings['samples']:,} base samples, seed {settings['seed']}."
        return joined(
            [
                tag("p", typeset(spread)),
                cells.wide_table("Sobol indices", header, rows),
                tag("p", _MEANING + sample, cls="hint"),
            ]
        )

    def _suggest_ranges(self) -> None:
        ends = {field for name in PARAMETERS for field in form.range_names(name)}
        self.typed = {name: value for name, value in self.typed.items() if name not in ends}
        self.redraw()


def _ignore(_: object) -> None:
    pass


def _with_interval(row: Any, index: str) -> Markup:
    value, low, high = (cells.decimals(row[index + end]) for end in ("", "_low", "_high"))
    return joined([value, tag("span", f"[{low}, {high}]", cls="hint")], " ")
