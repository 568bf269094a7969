"""Real wakes: read measurements, derive the closures from them, and fit the model."""

from typing import TYPE_CHECKING

from wakecore._lazy import lazy_imports

# Reading needs pandas, which the estimate and the published scoreboard should not wait for.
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
else:
    __getattr__, __dir__ = lazy_imports(__name__)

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
