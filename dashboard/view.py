"""The display settings that all pages share. They change no result, and each name is a link key."""

from typing import Any, Self

import param

from wakecore import Scenario
from wakecore.errors import InputError
from wakecore.plots.core.units import Units
from wakecore.results.models import MODEL, MODELS, OVERLAYS, SHOWN_OVERLAYS
from wakecore.scenario.parameters import Choice, Quantity
from wakecore.studies.quantities import QUANTITIES

# Each is a package in dashboard/pages with a function `page(state)`, and a PageState in its state.py.
PAGES = {"explore": "Explore", "data": "Data", "sensitivity": "Sensitivity", "farm": "Farm", "learn": "Learn"}
MAPPED_MODELS = (MODEL, *SHOWN_OVERLAYS)
DIFFERENCE = "minus_"
MINUS_PIN = f"{DIFFERENCE}pin"
_GROUP = "View"


class View(param.Parameterized):
    """The display settings. A View is never changed in place: `State.set_view` replaces it."""

    page = Choice("explore", objects=list(PAGES), group=_GROUP)
    lesson = param.String("", regex=r"[^\x00-\x1f/\\]{0,100}$")
    station = Quantity(
        7.0,
        bounds=(-3, 50),
        label="Station",
        symbol="x",
        unit="D",
        group=_GROUP,
        doc="How far downstream the next turbine stands. You can also tap the map.",
    )
    radius = Quantity(
        0.5,
        bounds=(0, 2),
        label="Radius",
        symbol="r",
        unit="D",
        group=_GROUP,
        doc="How far from the axis the point lies. Or tap a map.",
    )
    map = Choice(
        MODEL,
        group=_GROUP,
        objects=[*MAPPED_MODELS, "deficit", *(DIFFERENCE + name for name in MAPPED_MODELS[1:]), MINUS_PIN],
    )
    seen_from = Choice("above", objects=["above", "side"], label="View", group=_GROUP)
    more = param.Boolean(False, label="More plots and numbers")
    scale = Choice("all", objects=["all", "linear", "model"], label="Scale", group=_GROUP)
    lock = param.Boolean(False, label="Lock the scales")
    turbulence = Choice("kw", objects=["kw", "intensity"], label="Turbulence as", group=_GROUP)
    units = Choice("normalised", objects=["normalised", "si"], label="Units", group=_GROUP)
    diameter = Quantity(
        126.0,
        bounds=(0.01, 500),
        label="Diameter",
        symbol="D",
        unit="m",
        group=_GROUP,
        doc="Rotor diameter. It only scales what is shown.",
        assumed="the default is a 5 MW turbine’s",
    )
    wind_speed = Quantity(
        8.0,
        bounds=(0.01, 100),
        label="Wind speed",
        symbol="U_0",
        unit="m/s",
        group=_GROUP,
        doc="Inflow speed at the hub. It only scales what is shown.",
        assumed="the default is a common one",
    )
    study = Choice("sweep", objects=["sweep", "grid", "local", "sobol"], group=_GROUP)
    quantity = Choice("peak_kw", objects=list(QUANTITIES), group=_GROUP)
    theme = Choice("auto", objects=["auto", "light", "dark"], group=_GROUP)

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in type(self).param if name != "name"}

    def replace(self, **values: Any) -> Self:
        return type(self)(**self.to_dict() | values)

    @property
    def shown_units(self) -> Units:
        si = (self.diameter, self.wind_speed) if self.units == "si" else None
        return Units(si, as_intensity=self.turbulence == "intensity")

    @property
    def models(self) -> list[str]:
        """This model, and the empirical ones that are switched on."""
        return [MODEL, *(name for name in OVERLAYS if getattr(self, name))]


for _name in OVERLAYS:
    View.param.add_parameter(_name, param.Boolean(MODELS[_name].shown, label=MODELS[_name].label))
VIEW_KEYS = {name: declared for name, declared in View.param.objects().items() if name != "name"}


def check_station(station: float, scenario: Scenario) -> None:
    first = min(float(scenario.x0), 0.0)
    if not first <= station <= scenario.x_max:
        raise InputError(f"station must lie between {first:g} and {scenario.x_max:g}, got {station:g}")
