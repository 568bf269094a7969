"""Seeded scenarios from anywhere in the declared ranges."""

import numpy as np

from wakecore.scenario import PARAMETERS, SHEAR_PARAMETERS, Scenario
from wakecore.scenario.parameters import Choice
from wakecore.wakes import kinds_reading


def read_by(closure):
    """The parameters that this closure's round wake reads."""
    used = (n for n in PARAMETERS if n != "closure" and closure in (kinds_reading(n) or [closure]))
    return {name: PARAMETERS[name] for name in used if name not in SHEAR_PARAMETERS}


def random_scenario(seed, closure="prescribed"):
    rng = np.random.default_rng(seed)

    def draw(spec):
        if isinstance(spec, Choice):
            return spec.choices[rng.integers(len(spec.choices))]
        if spec.automatic and rng.random() < 0.5:
            return None
        if spec.scale == "log":
            return spec.low * (spec.high / spec.low) ** rng.random()
        return spec.low + (spec.high - spec.low) * rng.random() ** (3 if spec.scale == "cubic" else 1)

    return Scenario(closure=closure, **{name: draw(spec) for name, spec in read_by(closure).items()})


def corner_scenario(seed, closure="prescribed"):
    """Every parameter at one end of its range."""
    rng = np.random.default_rng(seed)

    def draw(spec):
        if isinstance(spec, Choice):
            ends = spec.choices
        else:
            ends = (spec.low, spec.high, None) if spec.automatic else (spec.low, spec.high)
        return ends[rng.integers(len(ends))]

    return Scenario(closure=closure, **{name: draw(spec) for name, spec in read_by(closure).items()})
