"""The flags that say how a file of measurements is to be read."""

from collections.abc import Iterable
from typing import Annotated, Any

import typer

from wakecore.errors import InputError, short_repr


def _flag(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(
        flag, help=text, metavar=metavar, rich_help_panel="Reading the file", show_default=False
    )


Texts = list[str] | None
ColumnFlag = Annotated[
    Texts, _flag("--column", "The column of a quantity, as in U=speed. Repeatable.", "NAME=HEADING")
]
UnitFlag = Annotated[Texts, _flag("--unit", "The unit of a quantity, as in y=mm. Repeatable.", "NAME=UNIT")]
ScaleFlag = Annotated[
    Texts,
    _flag("--scale", "A factor on a quantity as the file has it, as in k=0.1. Repeatable.", "NAME=FACTOR"),
]
DiameterFlag = Annotated[float | None, _flag("--diameter", "Rotor diameter in m, for a file in SI.")]
U0Flag = Annotated[float | None, _flag("--u0", "Inflow speed in m/s, for a file in SI.")]
IntensityFlag = Annotated[
    str | None,
    _flag("--intensity", "What an intensity is: total, total_local, streamwise or streamwise_local."),
]
StationFlag = Annotated[
    Texts,
    _flag(
        "--station",
        "x/D of each file or block in turn, or of one by its name; or where to cut a plane. Repeatable.",
        "[NAME=]X",
    ),
]
SheetFlag = Annotated[str | None, _flag("--sheet", "The one sheet of a workbook to read.")]
RotorFlag = Annotated[
    Texts,
    _flag("--rotor", "Where the hub is, in the file's own coordinates: z=90, or 500,0,90.", "AXIS=VALUE"),
]
SelectFlag = Annotated[
    Texts,
    _flag("--select", "Keep only these rows or blocks, as in yaw=0 or block=run2. Repeatable.", "NAME=VALUE"),
]
UpstreamFlag = Annotated[
    str | None,
    _flag("--upstream", "Set upstream stations aside, or take the background from them.", "aside|background"),
]
AverageFlag = Annotated[bool, _flag("--average", "Average rows that share a point.")]


def reading_arguments(
    column: Texts, unit: Texts, station: Texts, rotor: Texts, select: Texts, scale: Texts, **plain: Any
) -> dict[str, Any]:
    """Return the keyword arguments of `read_profiles`, for the flags that were given and no others."""
    parsed = {
        "columns": _columns(column or []),
        "units": {name: texts[-1] for name, texts in _lists("--unit", unit, value_last=True).items()},
        "scales": _numbers_by_name("--scale", scale or []),
        "stations": _stations(station or []),
        "rotor": _rotor(rotor or []),
        "select": _lists("--select", select),
    }
    given = {name: value for name, value in plain.items() if value is not None and value is not False}
    return {name: value for name, value in parsed.items() if value} | given


def _lists(flag: str, texts: Iterable[str] | None, *, value_last: bool = False) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in texts or ():
        name, equals, value = text.rpartition("=") if value_last else text.partition("=")
        if not equals:
            raise InputError(f"{flag} takes NAME=VALUE, not {short_repr(text)}")
        found.setdefault(name.strip(), []).append(value.strip())
    return found


def _columns(texts: list[str]) -> dict[str, list[str]]:
    """Parse --column. A later flag for a heading overrules an earlier one, so answers can be appended."""
    found: dict[str, list[str]] = {}
    for text in texts:
        ((name, (key,)),) = _lists("--column", [text]).items()
        for other in [other for other, keys in found.items() if key in keys and other != name]:
            found[other].remove(key)
            if not found[other]:
                del found[other]
        found[name] = list(dict.fromkeys([*found.get(name, []), key])) if key else []
    return found


def _number(flag: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{flag} takes a number, not {short_repr(text)}") from None


def _numbers_by_name(flag: str, texts: Iterable[str]) -> dict[str, float]:
    """Parse NAME=NUMBER flags. The last one for a name holds, so a suggested flag can be appended."""
    return {name: _number(flag, own[-1]) for name, own in _lists(flag, texts, value_last=True).items()}


def _stations(texts: list[str]) -> list[float] | dict[str, float]:
    if any("=" in text for text in texts):
        return _numbers_by_name("--station", texts)
    return [_number("--station", text) for text in texts]


def _rotor(texts: list[str]) -> list[float] | dict[str, float]:
    parts = [part for text in texts for part in text.split(",")]
    if any("=" in part for part in parts):
        return _numbers_by_name("--rotor", parts)
    return [_number("--rotor", part) for part in parts]
