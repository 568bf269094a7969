"""The inputs of the Data page that links, the tab and scenario files carry."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import param

from dashboard.pages.data import storage
from dashboard.pages.data.dataset import (
    EXAMPLE,
    FIT_CONDITIONS,
    VERTICAL_CONDITIONS,
    Conditions,
    Dataset,
    Source,
)
from dashboard.persistence.page_state import Codec, PageState, Section, both_axes, kept, section
from wakecore.measured import PUBLIC_SETS, VERTICAL_SETS
from wakecore.measured.prepare.series import AIR_VISCOSITY
from wakecore.measured.prepare.shapes import SHAPES
from wakecore.plots.measured.closures import CLOSURE_PLOTS
from wakecore.plots.measured.station import STATION_PLOTS
from wakecore.reading.options import Options
from wakecore.scenario import PARAMETERS
from wakecore.solvers.problem import finite_number
from wakecore.wakes import WAKE_KINDS

FITTABLE = {name: kind for name, kind in WAKE_KINDS.items() if kind.fittable}
_POSITIVE = (1e-12, 1e12)


class FitSettings(Section):
    model = param.Selector(
        objects={
            "The paper’s model" if kind.from_paper else kind.label: name for name, kind in FITTABLE.items()
        },
        label="What to fit",
    )
    x_plateau = param.Boolean(label="Also fit x_p, where ν_t levels off")
    x0 = param.Boolean(label="Also fit x_0, the virtual origin")


class StationChoice(Section):
    x = param.Number(5.0, label="Station")
    case = param.Selector(objects=["fit", "in_use"], label="Model")


class ProbeSettings(Section):
    rate = param.Number(None, bounds=_POSITIVE, label="Sampling rate [Hz]")
    viscosity = param.Number(AIR_VISCOSITY, bounds=_POSITIVE, allow_None=True, label="Viscosity ν [m²/s]")
    r = param.Number(0.5, bounds=(0, 1e12), allow_None=True, label="Probe's r/D")
    diameter = param.Number(None, bounds=_POSITIVE, label="D [m]")
    u0 = param.Number(None, bounds=_POSITIVE, label="U_0 [m/s]")


class Dissipation(NamedTuple):
    """The ε [m²/s³] of a time series, and the rate [Hz] and viscosity [m²/s] that it was worked out with."""

    series: str
    epsilon: float
    rate: float | None
    viscosity: float | None

    @classmethod
    def read(cls, stored: Any) -> "Dissipation":
        series, epsilon, *settings = stored
        rate, viscosity = (None if each is None else finite_number("a setting", each) for each in settings)
        return cls(str(series), finite_number("ε", epsilon), rate, viscosity)


def _about_the_data(parameter: param.Parameter, codec: Codec | None = None) -> Any:
    """Declare a value that belongs to the data. A link carries it only if it can name the data too."""
    return kept(
        parameter,
        called="what you said about the data",
        link=lambda state: state.wake,
        replaced_with="wake",
        codec=codec,
    )


def _inflow(name: str, label: str, doc: str) -> Any:
    return _about_the_data(param.Number(None, bounds=PARAMETERS[name].bounds, label=label, doc=doc))


def _upload() -> Any:
    return kept(
        param.Parameter(None, doc="The Source of the uploaded files."),
        called="the uploaded files",
        link=False,
        replaced_with="wake",
        codec=Codec(storage.write_source, storage.read_source),
    )


def _options() -> Any:
    return _about_the_data(
        param.Parameter(Options(), doc="How to read the files."),
        Codec(storage.changes_of, lambda stored: Options(**stored)),
    )


class VerticalInputs(Section):
    """Vertical profiles, which are kept apart from the data of the fit: a public set, or an upload."""

    wake = kept(param.Selector(default="", objects=["", *VERTICAL_SETS]), called="the chosen set")
    upload = _upload()
    options = _options()

    ct = _inflow("ct", "Thrust coefficient C_T", "The thrust coefficient of the turbine that made this wake")
    ti = _inflow("ti", "Ambient TI", "√(2k/3)/U0 at the hub, as a fraction such as 0.06")
    hub_height = _inflow("hub_height", "Hub height [D]", "Above the ground. Or give the hub’s z below")
    shear = _inflow("shear", "Shear exponent", "Leave it empty to fit it to the file’s inflow")
    anisotropy = _inflow("anisotropy", "Anisotropy", "The inflow's streamwise intensity over its TI")
    background = _about_the_data(
        param.Number(None, bounds=(0, 1), label="Background k_0/U_0²", doc="A uniform TKE to subtract")
    )

    def dataset(self) -> Dataset | None:
        return _dataset_of(self, {name: getattr(self, name) for name in VERTICAL_CONDITIONS})

    def set_dataset(self, dataset: Dataset | None) -> None:
        conditions = dataset.conditions if dataset else Conditions()
        values = {name: getattr(conditions, name) for name in VERTICAL_CONDITIONS}
        self.param.update(**_source_values(dataset), **values)


def _dataset_of(inputs: Section, conditions: Mapping[str, Any]) -> Dataset | None:
    source = Source.named(inputs.wake) if inputs.wake else inputs.upload
    return None if source is None else Dataset(source, inputs.options, Conditions(**conditions))


def _source_values(dataset: Dataset | None) -> dict[str, Any]:
    source = dataset.source if dataset else None
    return {
        "wake": source.name if source else "",
        "upload": None if source is None or source.name else source,
        "options": dataset.options if dataset else Options(),
    }


class DataState(PageState):
    page = "data"
    case_called = "the fit"

    view = param.Selector(
        objects={"Fit a wake": "fit", "Scoreboard": "scoreboard", "Vertical profiles": "vertical"},
        label="View",
    )
    scored = param.Selector(
        objects={"Turbulence": "kw", "Rotor intensity": "rotor", "Deficit": "deficit"}, label="Quantity"
    )

    # The source is either a named set or an upload.
    wake = kept(param.Selector(default="", objects=["", EXAMPLE, *PUBLIC_SETS]), called="the chosen set")
    upload = _upload()
    options = _options()

    ct = _inflow("ct", "Thrust coefficient C_T", "The thrust coefficient of the turbine that made this wake")
    ti = _inflow("ti", "Ambient TI", "√(2k/3)/U0 ahead of that turbine, as a fraction such as 0.06")
    anisotropy = _inflow("anisotropy", "Anisotropy", "The inflow's streamwise intensity over its TI")
    centre = _about_the_data(
        param.Number(None, label="Wake’s axis at y/D", doc="Leave it empty to find the axis from the data")
    )
    fit_centres = _about_the_data(param.Boolean(label="Find the axis at each station"))
    background = _about_the_data(
        param.Number(None, bounds=(0, 1), label="Background k_0/U_0²", doc="The ambient TKE to subtract")
    )
    shape = _about_the_data(
        param.Selector(default=Conditions.shape, objects=list(SHAPES), label="Deficit profile")
    )

    earlier = kept(
        param.Parameter(None, doc="While the data above cannot be read, the last Dataset that could."),
        called="the earlier data",
        link=False,
        replaced_with="wake",
        codec=Codec(storage.write_dataset, storage.read_dataset),
    )
    fit = section(FitSettings)
    fitted = kept(
        param.Parameter(None, doc="The FitInputs of the fit. Its source is that of `earlier`, if any."),
        called="the fit",
        link=lambda state: state.wake and state.earlier is None,
        replaced_with="wake",
        codec=Codec(storage.write_fit, storage.read_fit),
    )

    look = param.Selector(
        objects={"Profiles": "profiles", "Closures along x": "closures", "Budget and stresses": "station"},
        label="Plots",
    )
    station = section(StationChoice)
    vertical = section(VerticalInputs)
    probe = section(ProbeSettings)
    dissipation = kept(param.Parameter(None), called="the time series", codec=Codec(list, Dissipation.read))

    def zoom_axes(self) -> list[str]:
        profiles = ("kw", "deficit", "raw_deficit", "raw_turbulence", "vertical_turbulence", "vertical_speed")
        return both_axes(*(f"data_{name}" for name in (*profiles, *CLOSURE_PLOTS, *STATION_PLOTS)))

    def dataset(self) -> Dataset | None:
        values = {name: getattr(self, name) for name in FIT_CONDITIONS}
        if self.fit_centres or self.centre is None:
            values["centre"] = "fitted" if self.fit_centres else "axis"
        return _dataset_of(self, values)

    def set_dataset(self, dataset: Dataset | None, **others: Any) -> None:
        self.param.update(
            **_source_values(dataset),
            **condition_values(dataset.conditions if dataset else Conditions()),
            **others,
        )

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        stored = {
            f"{name}.{key}": text
            for name in ("fit", "station", "probe")
            for key, text in entries.get(f"data.{name}", {}).items()
        }
        if "data.dissipation" in entries:
            texts = (stored.get("probe.rate"), stored.get("probe.viscosity", AIR_VISCOSITY))
            settings = [None if text in (None, "auto", "none") else float(text) for text in texts]
            stored["dissipation"] = [*entries["data.dissipation"], *settings]
        choices = entries.get("data")
        if choices and choices["name"]:
            stored |= {"wake": choices["name"], **_choices_from_storage_1(choices)}
        elif choices and "data.files" in entries:
            upload = {"label": choices["label"], "packed": entries["data.files"]}
            stored |= {"upload": upload, **_choices_from_storage_1(choices)}
        return stored


def condition_values(conditions: Conditions) -> dict[str, Any]:
    """Convert conditions to the values of the parameters of DataState, and so of the controls."""
    centre = conditions.centre
    return {name: getattr(conditions, name) for name in FIT_CONDITIONS} | {
        "centre": None if isinstance(centre, str) else centre,
        "fit_centres": centre == "fitted",
    }


def _choices_from_storage_1(choices: Mapping[str, Any]) -> dict[str, Any]:
    fit, known = choices["fit"], Source.named(choices["name"]).inflow if choices["name"] else {}
    inflow = dict(choices["inflow"])
    if fit and WAKE_KINDS[fit["closure"]].predicts:  # In that format, the sidebar gave what the data lacked.
        inflow = {name: fit["sidebar"][name] for name in ("ct", "ti")} | inflow
    conditions = {name: value for name, value in inflow.items() if value != known.get(name)}
    conditions |= {name: choices[name] for name in ("centre", "background", "shape")}
    values = condition_values(Conditions(**conditions))
    stored = {name: value for name, value in values.items() if value is not None}
    stored |= {"options": choices["options"], "fit_centres": "on" if values["fit_centres"] else "off"}
    if fit:
        stored["fitted"] = {**fit, "options": choices["options"], "conditions": conditions}
    return stored
