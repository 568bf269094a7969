"""Sobol indices of any function: Saltelli's design and estimator, and bootstrap intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.solvers.blas import one_blas_thread
from wakecore.studies.inputs import Input

CONFIDENCE = 0.95
_RESAMPLES = 999
_NUMBERS_AT_ONCE = 2**20  # bounds the memory that the estimates need beside the outputs


class Index(NamedTuple):
    """An index and its confidence interval, each of shape (outputs, parameters)."""

    value: Array
    low: Array
    high: Array


def saltelli_design(ranges: Sequence[Input], samples: int, seed: int) -> Array:
    """Build Saltelli's sampling design for d parameters, of shape (samples, 2 + d, d).

    Each base sample has two independent points A and B, and then d copies of A with one value taken from B.
    """
    from scipy.stats import qmc  # slow to import, and of no use to worker processes

    count = len(ranges)
    sequence = qmc.Sobol(2 * count, bits=64, rng=seed).random_base2((samples - 1).bit_length())[:samples]
    pairs = sequence.reshape(samples, 2, count)
    pairs = np.stack([span.at(pairs[..., index]) for index, span in enumerate(ranges)], axis=-1)
    crossed = np.where(np.eye(count, dtype=bool), pairs[:, 1:], pairs[:, :1])
    return np.concatenate([pairs, crossed], axis=1)


@one_blas_thread
def estimate_indices(outputs: Array, seed: int) -> tuple[Index, Index]:
    """Estimate the first-order and total indices of `outputs`, of shape (samples, 2 + d, outputs)."""
    at_once = max(_NUMBERS_AT_ONCE // outputs[..., 0].size, 1)
    blocks = [
        _estimate_block(outputs[..., first : first + at_once], seed)
        for first in range(0, outputs.shape[-1], at_once)
    ]
    first_order, total = np.concatenate(blocks, axis=2)
    return Index(*first_order), Index(*total)


def _estimate_block(outputs: Array, seed: int) -> Array:
    """Estimate the indices, in the shape (first-order or total, value or low or high, outputs, parameters).

    These are the estimators of Saltelli et al. (2010), as in `scipy.stats.sobol_indices`, whose bootstrap
    would cost the square of the sample. Both are ratios of means over the rows, so one matrix product
    evaluates a whole batch of resamples.
    """
    from scipy import stats

    samples, width, count = outputs.shape
    centred = np.moveaxis(outputs - outputs[0, 0], 0, -1).copy()  # a constant then leaves no rounding error
    centred -= centred[:2].mean(axis=(0, 2))[:, None]
    a, b, change = centred[0], centred[1], centred[2:] - centred[0]
    terms = np.concatenate([[(a + b) / 2, (a * a + b * b) / 2], b * change, change * change / 2])

    def indices(rows: NDArray[np.intp], axis: int = -1) -> Array:
        weights = np.array([np.bincount(row, minlength=samples) for row in np.atleast_2d(rows)]) / samples
        means = (terms.reshape(-1, samples) @ weights.T).reshape(len(terms), count, -1)
        variance = means[1] - means[0] ** 2
        return np.divide(means[2:], variance, out=np.zeros_like(means[2:]), where=variance > 0)

    rows = np.arange(samples)
    interval = stats.bootstrap(
        (rows,),
        indices,
        vectorized=True,
        n_resamples=_RESAMPLES,
        batch=max(_NUMBERS_AT_ONCE // samples, 16),
        confidence_level=CONFIDENCE,
        method="percentile",
        rng=seed,
    ).confidence_interval
    found = np.reshape([indices(rows)[..., 0], *interval], (3, 2, width - 2, count))
    return found.transpose(1, 0, 3, 2) + 0.0  # never −0
