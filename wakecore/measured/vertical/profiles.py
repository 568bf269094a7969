"""Measured vertical profiles of a wake, with the turbine and the inflow that made them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wakecore._arrays import Array
from wakecore._summary import summary_html
from wakecore._wording import counted
from wakecore.measured.vertical.scoring import VerticalScores, score_vertical
from wakecore.notes import is_warning
from wakecore.reading.report import ReadReport
from wakecore.scenario import PARAMETERS, Scenario

CONDITIONS = ("ct", "ti", "anisotropy", "shear", "hub_height")


@dataclass(frozen=True, eq=False)
class VerticalProfiles:
    """Points on the vertical plane through the hub, sorted by station and then by height.

    Attributes
    ----------
    name : str
        The name of the file, or of the public set.
    x, z : ndarray
        The position of each point [D], from the hub.
    speed, inflow : ndarray
        The mean speed at each point, and the speed without the turbine at its height [U0].
    kw : ndarray
        The signed wake-added TKE at each point [U0²]. Like `speed`, it is NaN where it was not measured.
    ct, ti, anisotropy, shear, hub_height : float
        The turbine and its inflow, as the parameters of a Scenario.
    credit : str
        Who made the data, for a public set.
    notes : tuple of str
        What was understood, assumed and left out.
    understood : ReadReport
        The meaning and unit of each column, and the origin of each station.
    """

    name: str
    x: Array
    z: Array
    speed: Array
    inflow: Array
    kw: Array
    ct: float
    ti: float
    anisotropy: float
    shear: float
    hub_height: float
    credit: str = ""
    notes: tuple[str, ...] = ()
    understood: ReadReport = field(default_factory=ReadReport)

    @property
    def stations(self) -> Array:
        """The x of each profile [D]."""
        return np.unique(self.x)

    @property
    def has_turbulence(self) -> bool:
        """False for a file with the velocity only."""
        return bool(np.isfinite(self.kw).any())

    def scenario(self) -> Scenario:
        """Return the coupled wake for this turbine and inflow, with its default constants."""
        length = PARAMETERS["x_max"]
        x_max = float(np.clip(np.ceil(self.x.max()), length.default, length.high))
        return Scenario(closure="coupled", x_max=x_max, **{name: getattr(self, name) for name in CONDITIONS})

    def scores(self) -> VerticalScores:
        """Score the sheared wake, the round wake and Ishihara & Qian on these profiles."""
        return score_vertical(self.scenario(), self.x, self.z, self.inflow - self.speed, self.kw)

    def plot(self) -> Any:
        """Draw the measured turbulence and speed beside the models', as a HoloViews layout."""
        from wakecore.plots.measured.vertical import vertical_layout

        return vertical_layout(self)

    def __repr__(self) -> str:
        return f"<VerticalProfiles {self.name!r}: {self.x.size} points at {self.stations.size} stations>"

    def _repr_html_(self) -> str:
        title = f"{self.name}: vertical profiles at {counted(self.stations.size, 'station')}"
        values = [f"{getattr(self, name):.3g}" for name in CONDITIONS]
        return summary_html(title, CONDITIONS, [values], filter(is_warning, self.notes))
