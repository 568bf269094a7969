"""The data that a user has opened, and all that they have said about them."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.paths import ASSETS
from wakecore import Scenario
from wakecore.errors import unknown_name
from wakecore.measured.checks.check import CENTRES
from wakecore.measured.prepare.folding import DEFAULT_SHAPE
from wakecore.measured.prepare.shapes import SHAPES
from wakecore.measured.public.loading import any_set
from wakecore.reading.options import Options
from wakecore.reading.profiles import Profiles
from wakecore.solvers.problem import finite_number

EXAMPLE, EXAMPLE_FILE = "example", ASSETS / "example_wake.csv"
_EXAMPLE_INFLOW = {"ct": 0.75, "ti": 0.06}
# The values from which the example was made, as its header gives them.
EXAMPLE_SCENARIO = _EXAMPLE_INFLOW | {
    "sigma_growth": 0.03,
    "nu_plateau": 0.02,
    "psi_intercept": 0.04,
    "psi_slope": 0.012,
}
# These parameters describe the measured turbine and its wind, so they never come from the sidebar.
INFLOW = ("ct", "ti", "anisotropy")


@dataclass(frozen=True)
class Source:
    """Uploaded files, the synthetic example, or a public set. Sources with the same content are equal."""

    label: str
    name: str = ""  # EXAMPLE or a public set's key; empty for an upload
    files: tuple[tuple[str, bytes], ...] = field(default=(), compare=False, repr=False)
    # In place of files that were too large for the browser to keep.
    profiles: Profiles | None = field(default=None, compare=False)
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        digest = hashlib.sha256()
        for name, content in self.files:
            digest.update(repr((name, len(content))).encode())
            digest.update(content)
        if self.profiles is not None:
            for values in (self.profiles.x, self.profiles.y, *self.profiles.fields.values()):
                digest.update(values.tobytes())
        object.__setattr__(self, "digest", digest.hexdigest())

    @classmethod
    def named(cls, name: str) -> "Source":
        if name == EXAMPLE:
            return cls(EXAMPLE_FILE.name, name, ((EXAMPLE_FILE.name, EXAMPLE_FILE.read_bytes()),))
        return cls(any_set(name).title, name)

    @classmethod
    def of_files(cls, files: Sequence[tuple[str, bytes]]) -> "Source":
        label = files[0][0] if len(files) == 1 else f"{files[0][0]} and {len(files) - 1} more"
        return cls(label, files=tuple((name, content) for name, content in files))

    @property
    def is_public(self) -> bool:
        return self.name not in ("", EXAMPLE)

    @property
    def inflow(self) -> dict[str, float]:
        """The values of INFLOW that are known without asking the user."""
        if self.is_public:
            return {name: getattr(any_set(self.name), name) for name in INFLOW}
        return dict(_EXAMPLE_INFLOW) if self.name == EXAMPLE else {}


@dataclass(frozen=True)
class Conditions:
    """The wake's inflow and how to prepare its profiles, as the user gave them. None means "not given"."""

    ct: float | None = None
    ti: float | None = None
    anisotropy: float | None = None
    centre: str | float = "axis"
    background: float | None = None
    shape: str = DEFAULT_SHAPE
    hub_height: float | None = None
    shear: float | None = None

    def __post_init__(self) -> None:
        Scenario(**self.inflow)  # raises for a value that is out of bounds
        if self.centre not in CENTRES:
            finite_number("centre", self.centre)
        if self.background is not None:
            finite_number("background", self.background)
        if self.shape not in SHAPES:
            raise unknown_name("shape", self.shape, SHAPES)

    @property
    def inflow(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in INFLOW if getattr(self, name) is not None}


# The conditions that a fit takes, and those that vertical profiles take.
FIT_CONDITIONS = (*INFLOW, "centre", "background", "shape")
VERTICAL_CONDITIONS = ("ct", "ti", "hub_height", "shear", "anisotropy", "background")


@dataclass(frozen=True)
class Dataset:
    """A source, how to read it, and the conditions of its wake."""

    source: Source
    options: Options = field(default_factory=Options)
    conditions: Conditions = field(default_factory=Conditions)

    @property
    def inflow(self) -> dict[str, Any]:
        """The values of INFLOW that the user or the source has given."""
        return self.source.inflow | self.conditions.inflow

    @property
    def missing_inflow(self) -> list[str]:
        """Those of "ct" and "ti" that have not been given."""
        return [name for name in ("ct", "ti") if name not in self.inflow]

    def updated(self, **arguments: Any) -> "Dataset":
        """Return a copy with these options or conditions changed, as by an answer or a cure."""
        conditions = {name: arguments.pop(name) for name in vars(self.conditions) if name in arguments}
        return Dataset(self.source, self.options.updated(**arguments), replace(self.conditions, **conditions))
