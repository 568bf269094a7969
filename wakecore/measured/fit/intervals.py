"""Confidence intervals of the fitted values."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from wakecore._arrays import Array
from wakecore.measured.fit.search import Search
from wakecore.notes import Note

CONFIDENCE = 0.95
_MAX_CORRELATION = 0.95  # the correlation past which two parameters act as one
_MAX_INTERVAL = 0.6  # the share of its whole range past which an interval says nothing


class FittedValue(NamedTuple):
    """A fitted value and its 95 % interval, which ends at the parameter's bounds."""

    value: float
    low: float
    high: float


def intervals(search: Search, u: Array, refits: list[Array]) -> tuple[dict[str, FittedValue], list[Note]]:
    """Return each value with its interval, and warnings about values that the data do not determine.

    The interval is the wider of a linearised one and a jackknife over `refits`, the optima with each station
    left out.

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
    half = _t_quantile(freedom) * spread * np.sqrt(squares / freedom)
    if (count := len(refits)) > 2:
        half = np.maximum(half, _t_quantile(count - 1) * np.sqrt((count - 1) * np.var(refits, axis=0)))
    low, high = np.maximum(u - half, search.low), np.minimum(u + half, search.high)
    ends = [search.reported(point) for point in (u, low, high)]
    fitted = {name: FittedValue(*(end[name] for end in ends)) for name in search.names}

    warnings = []
    for name, own, least, most in zip(search.names, u, search.low, search.high, strict=True):
        if own in (least, most):
            side = "lower" if own == least else "upper"
            text = f"{name} is at its {side} bound, {fitted[name].value:g}: the best fit may lie beyond it."
            warnings.append(Note(text, "warning", f"fit.at_bound.{name}"))
    correlation = inverse / np.outer(spread, spread)
    for i, j in combinations(range(u.size), 2):
        if abs(correlation[i, j]) > _MAX_CORRELATION:
            text = (
                f"The data do not separate {search.names[i]} from {search.names[j]} (correlation "
                f"{correlation[i, j]:+.2f}): a change in one makes up for the other, so use them only "
                "together."
            )
            warnings.append(Note(text, "warning", "fit.correlated"))
    for name, share in zip(search.names, (high - low) / (search.high - search.low), strict=True):
        if share > _MAX_INTERVAL:
            text = f"The data hardly determine {name}: its interval covers most of its range."
            warnings.append(Note(text, "warning", f"fit.loose.{name}"))
    return fitted, warnings


def _t_quantile(freedom: float) -> float:
    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2))
