"""Summarise a scoreboard: where the coupled wake was tested, and how far real wakes were from it.

`wakecore validate` writes scoreboard.json. It is kept here, apart from the code that reads measurements,
so that every solve can use it.
"""

import json
import math
from collections.abc import Iterable, Mapping
from importlib import resources
from typing import Any, NamedTuple

Span = tuple[float, float]
# A scoreboard as it is stored: the entry of each public set, by the set's name.
StoredBoard = Mapping[str, Mapping[str, Any]]

# Each quantity that has an error band, and the entry of a score that holds its predicted over measured value.
BAND_QUANTITIES = {"rotor_intensity": "rotor_ratios", "max_kw": "peak_ratios"}
_SCORES = {"deficit": "deficit_scores", "turbulence": "scores"}


class Evidence(NamedTuple):
    """What the public wakes say about a model.

    Attributes
    ----------
    tested : dict
        For "deficit" and "turbulence", the range of "ct" and of "ti" over the wakes that have that quantity.
    factors : dict
        For each of BAND_QUANTITIES, the lowest and the highest ratio of measured to predicted value.
    x : (float, float)
        The first and the last station [D] at which the turbulence was scored.
    wakes : int
        The number of wakes with turbulence.
    constants : dict
        The model's constants in those predictions. The factors hold for no others.
    """

    tested: dict[str, dict[str, Span]]
    factors: dict[str, Span]
    x: Span
    wakes: int
    constants: dict[str, float]


class Coverage(NamedTuple):
    """How many of a site's stations lie inside the band of the other sites.

    `held` is for the default constants, and `held_refitted` for constants that were fitted without the site.
    """

    stations: int
    held: int
    held_refitted: int


def stored_board() -> dict[str, dict[str, Any]]:
    return json.loads(resources.files(__package__).joinpath("scoreboard.json").read_text(encoding="utf-8"))


def evidence_from(board: StoredBoard) -> Evidence:
    """Summarise a scoreboard that has at least one wake with turbulence."""
    tested = {
        quantity: {
            name: _span(entry[name] for entry in board.values() if entry[scores]) for name in ("ct", "ti")
        }
        for quantity, scores in _SCORES.items()
    }
    entries = [entry for entry in board.values() if entry["scores"]]
    return Evidence(
        tested=tested,
        factors={quantity: _factors(entries, quantity) for quantity in BAND_QUANTITIES},
        x=_span(x for entry in entries for x in entry["scores"]["coupled"]["x"]),
        wakes=len(entries),
        constants=entries[0]["default_constants"],
    )


def coverage_by_site(board: StoredBoard, quantity: str) -> dict[str, Coverage]:
    """Leave each site out of the band in turn, and count its stations inside the band of the others."""
    entries = [entry for entry in board.values() if entry["scores"]]
    found = {}
    for site in dict.fromkeys(entry["site"] for entry in entries):
        if others := [entry for entry in entries if entry["site"] != site]:
            low, high = _factors(others, quantity)
            own = [entry for entry in entries if entry["site"] == site]
            default, refitted = (
                [low <= ratio <= high for ratio in _ratios(own, quantity, row)]
                for row in ("coupled", "site_left_out")
            )
            found[site] = Coverage(len(default), sum(default), sum(refitted))
    return found


def _ratios(entries: Iterable[Mapping[str, Any]], quantity: str, row: str = "coupled") -> list[float]:
    """Return the measured over the predicted value at every station of these wakes."""
    return [1 / ratio for entry in entries for ratio in entry["scores"][row][BAND_QUANTITIES[quantity]]]


def _factors(entries: Iterable[Mapping[str, Any]], quantity: str) -> Span:
    """Return the span of the ratios, rounded outwards to two decimals so that it still holds them all."""
    low, high = _span(_ratios(entries, quantity))
    return math.floor(100 * low) / 100, math.ceil(100 * high) / 100


def _span(values: Iterable[float]) -> Span:
    ordered = sorted(values)
    return ordered[0], ordered[-1]
