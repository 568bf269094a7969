"""The two wind-tunnel cases of Bastankhah et al. (2024) and a real one, as changes to the defaults."""

from typing import NamedTuple


class Preset(NamedTuple):
    label: str
    changes: dict[str, float | str]


PRESETS = {
    "bl": Preset("Boundary layer", {}),
    "fs": Preset(
        "Free stream",
        {
            "ct": 0.65,
            "ti": 0.0198,
            "sigma_growth": 0.011,
            "nu_plateau": 0.004,
            "psi_intercept": 0.0076,
            "psi_slope": 0.0039,
            "shear": 0.0,
            "hub_height": 1.8,
        },
    ),
    "offshore": Preset(
        "Offshore", {"closure": "coupled", "ct": 0.75, "ti": 0.06, "anisotropy": 1.28, "shear": 0.11}
    ),
}
