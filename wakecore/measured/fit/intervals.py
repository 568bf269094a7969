"""How well the data fix each fitted value."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from wakecore._arrays import Array
from wakecore.measured.fit.search import Search

CONFIDENCE = 0.95
_ALIKE = 0.95  # the correlation past which two parameters act as one
_LOOSE = 0.6  # the share of its whole range past which an interval says nothing


class FittedValue(NamedTuple):
    """A fitted value and its 95 % interval, which ends at the parameter's bounds."""

    value: float
    low: float
    high: float


def intervals(search: Search, u: Array, refits: list[Array]) -> tuple[dict[str, FittedValue], list[str]]:
    """The wider of two intervals, and warnings. `refits` are the optima with each station left out.

    Residuals along r are far from independent, so the linearised interval counts only as many as their
    autocorrelation allows. The jackknife adds what the stations disagree on.
    """
    residuals, slopes = search.linearised(u)
    known = np.isfinite(residuals)
    filled = np.nan_to_num(residuals)
    squares = np.sum(filled**2) + np.finfo(float).tiny
    neighbours = np.clip(np.sum(filled[:, 1:] * filled[:, :-1]) / squares, 0, 0.9)
    freedom = max(known.sum() * (1 - neighbours) / (1 + neighbours) - u.size, 1)
    _, strengths, directions = np.linalg.svd(slopes[known], full_matrices=False)
    inverse = (directions.T / np.maximum(strengths, 1e-9) ** 2) @ directions

    spread = np.sqrt(np.diag(inverse))
    half = _student(freedom) * spread * np.sqrt(squares / freedom)
    if (count := len(refits)) > 2:
        half = np.maximum(half, _student(count - 1) * np.sqrt((count - 1) * np.var(refits, axis=0)))
    low, high = np.maximum(u - half, search.low), np.minimum(u + half, search.high)
    ends = [search.reported(point) for point in (u, low, high)]
    fitted = {name: FittedValue(*(end[name] for end in ends)) for name in search.names}

    warnings = [
        f"{name} is at its {'lower' if own == least else 'upper'} bound, {fitted[name].value:g}: "
        "the data would take it further."
        for name, own, least, most in zip(search.names, u, search.low, search.high, strict=True)
        if own in (least, most)
    ]
    correlation = inverse / np.outer(spread, spread)
    warnings += [
        f"The data cannot tell {search.names[i]} from {search.names[j]} (correlation "
        f"{correlation[i, j]:+.2f}): a change in one makes up for the other, so use them only together."
        for i, j in combinations(range(u.size), 2)
        if abs(correlation[i, j]) > _ALIKE
    ]
    warnings += [
        f"The data hardly fix {name}: its interval covers most of its range."
        for name, share in zip(search.names, (high - low) / (search.high - search.low), strict=True)
        if share > _LOOSE
    ]
    return fitted, warnings


def _student(freedom: float) -> float:
    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2))
