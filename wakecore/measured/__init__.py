"""Real wakes: read measurements, derive the closures from them, and fit the model."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wakecore.measured.checks.check import check
    from wakecore.measured.checks.findings import CheckError
    from wakecore.measured.fit.calibration import calibrate
    from wakecore.measured.fit.inflow import estimate_from_inflow
    from wakecore.measured.prepare.derivation import derive
    from wakecore.measured.prepare.folding import fold
    from wakecore.measured.prepare.series import isotropic_dissipation
    from wakecore.measured.public.catalogue import PUBLIC_SETS
    from wakecore.measured.public.loading import DataUnavailableError, load_public
    from wakecore.measured.public.scoreboard import published_scoreboard, standing
    from wakecore.measured.vertical.catalogue import VERTICAL_SETS
    from wakecore.measured.vertical.loading import load_vertical, read_vertical
    from wakecore.measured.vertical.scoring import published_vertical_scoreboard
    from wakecore.reading.questions import AmbiguousFileError
    from wakecore.reading.read import read_profiles

__all__ = [
    "PUBLIC_SETS",
    "VERTICAL_SETS",
    "AmbiguousFileError",
    "CheckError",
    "DataUnavailableError",
    "calibrate",
    "check",
    "derive",
    "estimate_from_inflow",
    "fold",
    "isotropic_dissipation",
    "load_public",
    "load_vertical",
    "published_scoreboard",
    "published_vertical_scoreboard",
    "read_profiles",
    "read_vertical",
    "standing",
]

_HOMES = {
    "PUBLIC_SETS": "measured.public.catalogue",
    "VERTICAL_SETS": "measured.vertical.catalogue",
    "AmbiguousFileError": "reading.questions",
    "CheckError": "measured.checks.findings",
    "DataUnavailableError": "measured.public.loading",
    "calibrate": "measured.fit.calibration",
    "check": "measured.checks.check",
    "derive": "measured.prepare.derivation",
    "estimate_from_inflow": "measured.fit.inflow",
    "fold": "measured.prepare.folding",
    "isotropic_dissipation": "measured.prepare.series",
    "load_public": "measured.public.loading",
    "load_vertical": "measured.vertical.loading",
    "published_scoreboard": "measured.public.scoreboard",
    "published_vertical_scoreboard": "measured.vertical.scoring",
    "read_profiles": "reading.read",
    "read_vertical": "measured.vertical.loading",
    "standing": "measured.public.scoreboard",
}


def __getattr__(name: str) -> Any:
    # Reading needs pandas, which the estimate and the published scoreboard should not wait for.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"wakecore.{_HOMES[name]}"), name)
