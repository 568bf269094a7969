"""The reference wake, and the means to save and compare it. Expected values are pandas' reading of it."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer

from wakecore import read_profiles
from wakecore.cli import reading as flags
from wakecore.notes import is_warning
from wakecore.reading.options import Options
from wakecore.reading.questions import AmbiguousFileError

CASES = Path(__file__).parent / "cases"
WAKE = pd.read_csv(CASES / "reference" / "wake.csv").set_axis(["x", "y", "U", "k"], axis=1)
STATIONS = dict(iter(WAKE.groupby("x")))
D, U0, HUB = 126.0, 8.0, 90.0
IN_SI = {"diameter": D, "u0": U0}
SI = WAKE * [D, D, U0, U0**2]
# Shares of k that differ, so that any wrong order of the components shows.
SHARES = {"uu": 0.9, "vv": 0.6, "ww": 0.5, "uv": -0.2, "uw": 0.1, "vw": 0.05}
FULL = SI.assign(
    z=HUB, V=0.01 * SI["y"] / D, W=0.02 * SI["y"] / D, **{n: s * SI["k"] for n, s in SHARES.items()}
)


def rows(table, separator=" "):
    return table.to_csv(index=False, header=False, sep=separator, lineterminator="\n", float_format="%.10g")


def profile(x, names="y/D,U/U0,k/U0^2"):
    return f"{names}\n{rows(STATIONS[x][['y', 'U', 'k']], ',')}"


def assert_wake(profiles, expected=WAKE, rtol=1e-6):
    expected = expected.sort_values(["x", "y"])
    found = {"x": profiles.x, "y": profiles.y, "U": 1 - profiles.fields["deficit"], **profiles.fields}
    for name in expected:
        np.testing.assert_allclose(found[name], expected[name], rtol=rtol, atol=1e-9, err_msg=name)


def assert_stresses(profiles, names=SHARES):
    assert_wake(profiles, WAKE.assign(**{name: SHARES[name] * WAKE["k"] for name in names}))


def question(source, **arguments):
    with pytest.raises(AmbiguousFileError) as raised:
        read_profiles(source, **arguments)
    assert "--" not in raised.value.question
    return raised.value


def answered(source, words, **arguments):
    """The profiles after the choice with these words in its label, by its flags and by its arguments."""
    reply = next(choice for choice in question(source, **arguments).choices if words in choice.label)
    options = Options(**arguments).updated(**reply.arguments)
    by_arguments = read_profiles(source, **vars(options))
    if not reply.flag.startswith("leave out"):
        by_flags = read_profiles(source, **vars(Options(**arguments).updated(**parsed(reply.flag))))
        np.testing.assert_array_equal(by_flags.fields["deficit"], by_arguments.fields["deficit"])
    return by_arguments


def parsed(line):
    """The arguments of `read_profiles` for a line of flags."""

    def command(
        column: flags.ColumnFlag = None, unit: flags.UnitFlag = None, station: flags.StationFlag = None,
        rotor: flags.RotorFlag = None, select: flags.SelectFlag = None, diameter: flags.DiameterFlag = None,
        scale: flags.ScaleFlag = None,
        u0: flags.U0Flag = None, intensity: flags.IntensityFlag = None, average: flags.AverageFlag = False,
    ):  # fmt: skip
        return flags.reading_arguments(
            column,
            unit,
            station,
            rotor,
            select,
            scale,
            diameter=diameter,
            u0=u0,
            intensity=intensity,
            average=average,
        )

    app = typer.Typer()
    app.command()(command)
    return typer.main.get_command(app)(shlex.split(line), standalone_mode=False)


def cautions(profiles):
    """The codes of the warnings."""
    return {note.code for note in profiles.notes if is_warning(note)}


def noted(profiles, code):
    """The numbers in the notes with this code."""
    text = " ".join(re.sub(r"'.*?'", "", note) for note in profiles.notes if note.code == code)
    return [float(number) for number in re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]\d+)?", text)]
