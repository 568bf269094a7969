"""What the name of a file, sheet, block or column says of its station and its quantity."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from wakecore.reading.headings import recognise
from wakecore.reading.quantities import TURBULENCE_SOURCES, VELOCITY_SOURCES

_SIGN = r"(?P<sign>[-−+]|m|minus_?|neg_?)?"
_NUMBER = r"(?P<whole>\d{1,7})(?:[.,p](?P<decimals>\d{1,12})|[_-](?P<split>\d|25|75))?(?![.,]?\d)"
_PATTERNS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?<![a-z])(?P<x>x ?[ _/-]?(?:(?:over|by)_?)? ?(?P<unit>d|(?<=/)r|(?-i:R))[ _=:]*)"
        rf"{_SIGN}{_NUMBER}(?:d\b)?",
        rf"(?<![a-z])(?P<x>x[ _=:]*){_SIGN}{_NUMBER}[ _]?(?P<unit>d|r|[cm]?m)(?![a-z])",
        rf"(?<![\d.,^])(?P<x>)(?:(?<![a-z\d]){_SIGN})?{_NUMBER}[ _]?"
        r"(?P<unit>d(?!5(?![a-z\d]))|(?:rotor )?dia(?:meters)?|(?-i:R)|radii|[cm]?m(?!/))(?![a-z])",
        rf"(?<![a-z])(?P<x>x[ _=:]*){_SIGN}(?!0\d){_NUMBER}(?P<unit>)(?![a-z])",
    )
)
# As instruments write a setting: x [mm] = 450, or x/D [-]: 3.
_UNIT_FIRST = re.compile(
    r"(?<![a-z])(x(?:/d)?) ?[\[(](?:-|(d|r|[cm]?m))[\])][ =:]*(-?\d[\d.,]*(?<=\d))", re.I
)
_METHOD = (
    r"(?:u?rans|les|dns|cfd|[st]?piv|ptv|ld[av]|sim\w*|model\w*|mesh|grid|field|flow|plane|slice|vector\w*"
    r"|steady|actuator|probe|stereo|printed|axisym\w*|\dc"
    r"|export\w*|volume|output|results?|solution|scan|sonic|anemometer|lidar|cartesian|geometry)"
)
# Beside these, 2D and 3D may count dimensions. \0 stands for the station.
_METHOD_BESIDE = re.compile(rf"[^\W\d_]\0|(?<![a-z]){_METHOD}[ _-]*\0|\0[ _-]*{_METHOD}(?![a-z])", re.I)
# The number after one of these is not the whole part of a station, as in run_2_5D.
_COUNTED = re.compile(
    r"(?:(?<![a-z])(?:run|case|test|exp|trial|set|no|nr|day|probe|turbine|rotor|wt|yaw|ti|ct|tsr|re|fig|[suvtzh])"
    r"[ _-]?|\d[_-])$",
    re.IGNORECASE,
)
_OTHER_LENGTH = re.compile(
    r"(?:(?<![a-z\d])(?:d?[yzrhd]|dx)|height|hub|diameter|spacing|radius)(?: of)?[ _=:]*[-+]?$", re.IGNORECASE
)
_UPSTREAM = re.compile(r"^[ _-]*up(?:stream|wind)|up(?:stream|wind)[ _,:-]*\0", re.IGNORECASE)


class Unsure(Enum):
    """Why a token may not mean its first value."""

    SIGN = auto()  # x-2D: a hyphen or a minus
    SPLIT = auto()  # 2_5D: 2.5, or the second run at 5
    DIMENSION = auto()  # 3D RANS
    LENGTH = auto()  # 900mm: of what?


class StationToken(NamedTuple):
    """A station as a name gives it. `unit` is "d", "r", a length or empty; a higher `rank` is clearer."""

    text: str
    values: tuple[float, ...]
    unit: str
    rank: int
    rest: str  # The name without it, which its siblings share.
    unsure: Unsure | None = None


@lru_cache(maxsize=4096)
def station_tokens(name: str) -> tuple[StationToken, ...]:
    """Return the clearest stations that a name gives. Two of them leave the station open."""
    name, taken, found = _UNIT_FIRST.sub(r"\1=\3\2", name[:300]), set[int](), list[StationToken]()
    for pattern in _PATTERNS:
        for match in pattern.finditer(name):
            if taken.isdisjoint(span := range(*match.span())):
                taken.update(span)
                found += filter(None, [_token(match)])
    best = max((token.rank for token in found), default=0)
    return tuple({(each.values, each.unit): each for each in found if each.rank == best}.values())


def _token(match: re.Match[str]) -> StationToken | None:
    """Interpret a match of _PATTERNS. Return None if the words before it show that it is no station."""
    name, (start, end), whole, split = match.string, match.span(), match["whole"], match["split"]
    unit, sign = re.sub(r".*dia.*", "d", match["unit"].lower()).replace("radii", "r"), match["sign"]
    before, after = name[:start], name[end:]
    if not match["x"] and not split and _OTHER_LENGTH.search(before):
        return None
    if not split and match["unit"] == "d" and re.search(r"(?i)fig(?:ure)?[ _.]*$", before):
        return None  # A figure's fourth panel.
    values: tuple[float, ...] = (float(f"{whole}.{match['decimals'] or split or 0}"),)
    rank, unsure = (4 if match["x"] else 3) if unit else 2, None
    if split and match["x"] and match.end("split") == end:  # xD_2_5 may be the fifth run at 2.
        values, unsure, end = (*values, float(whole)), Unsure.SPLIT, match.end("whole")
    elif split and not match["x"] and split != "0":
        sure = len(whole) > 2 or _COUNTED.search(before) or _OTHER_LENGTH.search(before) or "0" < whole < "1"
        values, unsure = ((float(split),), None) if sure else ((*values, float(split)), Unsure.SPLIT)
        start, sign = match.start("split"), None
    elif not match["x"] and unit not in ("d", "r"):
        rank, unsure = 1, Unsure.LENGTH
    elif re.fullmatch("[23] ?d", match[0], re.IGNORECASE) and _METHOD_BESIDE.search(f"{before}\0{after}"):
        rank, unsure = 1, Unsure.DIMENSION
    if unit == "r" and not match["x"]:
        rank = 1  # Beside another station, 1R is more likely a height or a label.
    if sign == "-" and match["x"][-1:].isalpha():
        values, unsure = (-values[0], values[0]), Unsure.SIGN
    elif (sign and sign != "+") or _UPSTREAM.search(after) or _UPSTREAM.search(f"\0{before}\0"):
        values = tuple(-value for value in values)
    text = match[0] if unsure else name[start:end]
    return StationToken(text, values, unit, rank, f"{name[:start]}\0{name[end:]}", unsure)


def without_station(name: str) -> str:
    """Return a name with its station cut out, so that it equals those of the other stations."""
    return found[0].rest if (found := station_tokens(name)) else name


def quantity_heading(name: str) -> str | None:
    """Return the words of a name that are a heading for a velocity or a turbulence, if it has just one."""
    words = re.findall(r"\[.*?\]|\(.*?\)|[^\s_,;:\0]+", without_station(name[:200]).replace("-", " "))
    found: dict[str | None, str] = {}
    while words:
        for size in (4, 3, 2, 1):
            heading = " ".join(words[:size])
            if (quantity := recognise(heading).quantity) and heading.lower() != "i":
                found[quantity] = heading
                break
        del words[:size]
    wanted = [found[quantity] for quantity in (*VELOCITY_SOURCES, *TURBULENCE_SOURCES) if quantity in found]
    return wanted[0] if len(wanted) == 1 else None


def stem(file: str) -> str:
    """Return a file's name without its folder and its suffix."""
    return re.sub(r"\.[a-z][a-z\d]*$", "", file.rpartition("/")[2], flags=re.IGNORECASE)
