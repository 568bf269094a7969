"""What a user has chosen on the Sensitivity page. Its link keys are such as "sensitivity.sobol.ct_low".

A field of a form is None until the user sets it, and the page meanwhile suggests a value for the scenario.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

import param

from dashboard.pages.sensitivity.request import MOST_STATIONS, SavedStudy
from dashboard.persistence.page_state import Codec, PageState, Section, both_axes, kept, section, transient
from wakecore.plots.studies.study_view import StudyOptions
from wakecore.plots.studies.wording import named
from wakecore.scenario import PARAMETERS
from wakecore.scenario.parameters import Quantity

NUMBERS = {name: spec for name, spec in PARAMETERS.items() if isinstance(spec, Quantity)}
COMPARISONS = {
    "nothing": "Nothing",
    "stations": "Stations",
    "closure": "Set by hand and predicted",
    "profile": "Deficit profiles",
}
_SAMPLE_SIZES = {f"{2**power:,}": 2**power for power in range(4, 14)}


def _saved_study(kind: str, called: str) -> Any:
    codec = Codec(SavedStudy.to_json, partial(SavedStudy.from_json, kind))
    return kept(param.Parameter(None), called=called, codec=codec)


def _parameter_menu(label: str) -> param.Selector:
    return param.Selector(default=None, objects=list(NUMBERS), allow_None=True, label=label)


class StudyForm(Section):
    """A form without fields, as that of the local study."""

    shown = transient(param.Parameter(None, doc="The SavedStudy on show, if it is one that waits for Run."))


class RangesForm(StudyForm):
    """The range of every parameter, as the fields NAME_low, NAME_high and NAME_log."""


class _SweepForm(RangesForm):
    """A sweep's form. It adds a field NAME_values for each parameter: a typed list in place of the range."""


for _name, _spec in NUMBERS.items():
    RangesForm.param.add_parameter(f"{_name}_low", param.Number(None, label=f"Lowest {_spec.label.lower()}"))
    RangesForm.param.add_parameter(
        f"{_name}_high", param.Number(None, label=f"Highest {_spec.label.lower()}")
    )
    RangesForm.param.add_parameter(f"{_name}_log", param.Boolean(None, label=f"{_spec.label}, log"))
    _SweepForm.param.add_parameter(
        f"{_name}_values", param.String(None, label=f"Values of {_spec.label.lower()}")
    )


class SweepForm(_SweepForm):
    first = _parameter_menu("Parameter")
    compare = param.Selector(default=None, objects=list(COMPARISONS), allow_None=True, label="Compare")
    stations = param.String(None, label="Stations")
    points = param.Integer(None, bounds=(2, None))
    shown = _saved_study("sweep", "the results of the sweep of one parameter")


class GridForm(_SweepForm):
    first = _parameter_menu("Parameter")
    second = _parameter_menu("Second parameter")
    points = param.Integer(None, bounds=(2, None))
    shown = _saved_study("grid", "the results of the sweep of two parameters")


class SobolForm(RangesForm):
    """A Sobol study's form. It adds a switch vary_NAME for each parameter."""

    samples = param.Selector(default=None, objects=_SAMPLE_SIZES, allow_None=True, label="Base samples")
    seed = param.Integer(None, bounds=(0, 2**32))
    shown = _saved_study("sobol", "the results of the Sobol study")


for _name in NUMBERS:
    SobolForm.param.add_parameter(f"vary_{_name}", param.Boolean(None, label=named(_name)))


class ChartOptions(StudyOptions):
    series = param.Selector(objects=list(range(MOST_STATIONS)), label="Case or station of the profiles")


class SensitivityState(PageState):
    page = "sensitivity"

    sweep = section(SweepForm)
    grid = section(GridForm)
    local = section(StudyForm)
    sobol = section(SobolForm)
    chart = section(ChartOptions)

    def zoom_axes(self) -> list[str]:
        return both_axes("sweep-profiles", "local-map", "sobol-along", "sobol-band")

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        """Convert the entries of storage format 1.

        Each kind of study has one entry with its fields and solves, and one with its charts' options.
        """
        values: dict[str, Any] = {}
        for name, content in entries.items():
            kind = name.split(".")[1]
            if name.endswith(".options"):
                values |= {f"chart.{option}": text for option, text in content.items()}
                continue
            values |= {f"{kind}.{field}": text for field, text in content["fields"].items()}
            if content["solves"]:
                values[f"{kind}.shown"] = {"solves": content["solves"]}
        return values
