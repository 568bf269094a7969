"""The estimator, against functions whose indices have closed forms."""

import re

import numpy as np
import pytest
from scipy import stats

from wakecore import Scenario
from wakecore.studies import Range, indices, sobol
from wakecore.studies.indices import estimate_indices, saltelli_design
from wakecore.studies.ranking import ranking_note
from wakecore.studies.sampling import Sampler

A, B = 7, 0.1
AROUND = [Range(-np.pi, np.pi)] * 3
# Partial variances of the Ishigami function: Ishigami & Homma (1990).
V1, V2, V13 = (1 + B * np.pi**4 / 5) ** 2 / 2, A**2 / 8, 8 * B**2 * np.pi**8 / 225
FIRST_ORDER = np.array([V1, V2, 0]) / (V1 + V2 + V13)
TOTAL = np.array([V1 + V13, V2, V13]) / (V1 + V2 + V13)


def ishigami(points):
    x, y, z = np.moveaxis(points, -1, 0)
    return np.sin(x) + A * np.sin(y) ** 2 + B * z**4 * np.sin(x)


def estimated(function, ranges, samples, seed=0):
    return estimate_indices(function(saltelli_design(ranges, samples, seed))[..., None], seed)


def test_ishigami_through_a_whole_study(monkeypatch):
    def evaluate(self, points, with_profiles, batch):
        samples = self.blank(with_profiles)
        angles = np.pi * (points - [0.5, 0, 0.5]) / [0.25, 1, 0.25]
        samples.quantities[:] = ishigami(angles)[:, None, None]
        samples.along_x[:, 0] = ishigami(angles)
        samples.along_x[:, 1:], samples.kw[:] = 1, 0
        return samples

    monkeypatch.setattr(Sampler, "__call__", evaluate)
    study = sobol(
        Scenario(), {"ct": (0.25, 0.75), "x0": (-1, 1), "c": (0.25, 0.75)}, samples=4096, executor=1
    )
    table = study.table()
    for name, exact in (("first_order", FIRST_ORDER), ("total", TOTAL)):
        assert table[name].values == pytest.approx(exact, abs=0.01)
        assert (table[f"{name}_low"] < exact).all()
        assert (exact < table[f"{name}_high"]).all()
        assert study.dataset[f"{name}_along_x"][0].values == pytest.approx(table[name].values, abs=1e-12)
    assert study.settings["ranked"]
    assert "ct > x0 > c" in study.notes[0]


def test_any_sample_size_converges():
    first_order, total = estimated(ishigami, AROUND, 3000)
    assert first_order.value[0] == pytest.approx(FIRST_ORDER, abs=0.02)
    assert total.value[0] == pytest.approx(TOTAL, abs=0.02)


def test_indices_and_intervals_are_those_of_scipy():
    outputs = ishigami(saltelli_design(AROUND, 512, seed=3)).T[:, None]
    found = stats.sobol_indices(func={"f_A": outputs[0], "f_B": outputs[1], "f_AB": outputs[2:]}, n=512)
    intervals = found.bootstrap(n_resamples=4999)
    for ours, value, theirs in zip(
        estimated(ishigami, AROUND, 512, seed=3),
        (found.first_order, found.total_order),
        (intervals.first_order.confidence_interval, intervals.total_order.confidence_interval),
        strict=True,
    ):
        assert ours.value[0] == pytest.approx(value, abs=1e-12)
        # SciPy's intervals are bias-corrected and unseeded; these are plain percentiles.
        assert (ours.high - ours.low)[0] == pytest.approx(theirs.high - theirs.low, rel=0.2)


def test_intervals_hold_the_true_index():
    covered = [
        (estimate.low[0] <= exact) & (exact <= estimate.high[0])
        for seed in range(20)
        for estimate, exact in zip(estimated(ishigami, AROUND, 256, seed), (FIRST_ORDER, TOTAL), strict=True)
    ]
    assert np.mean(covered) >= 0.95


def test_a_log_range_is_uniform_in_the_logarithm():
    # ln a + b is a sum of two uniform terms of widths 2 and 1, whose variances are as 4 to 1.
    ranges = [Range(1, np.exp(2), "log"), Range(0, 1)]
    first_order, total = estimated(lambda p: np.log(p[..., 0]) + p[..., 1], ranges, 1024)
    assert first_order.value[0] == pytest.approx([0.8, 0.2], abs=0.005)
    assert total.value[0] == pytest.approx([0.8, 0.2], abs=0.005)


def test_a_lone_parameter_explains_everything():
    _, total = estimated(lambda p: p[..., 0] ** 2, [Range(0, 1)], 1024)
    assert total.value.item() == pytest.approx(1, abs=0.01)


def test_a_constant_has_no_indices():
    assert not np.any(estimated(lambda p: np.full(p.shape[:2], 0.1), AROUND, 100))


def test_outputs_taken_in_blocks_give_the_same(monkeypatch):
    outputs = ishigami(saltelli_design(AROUND, 64, 0))[..., None] ** np.arange(1, 6)
    together = estimate_indices(outputs, 0)
    monkeypatch.setattr(indices, "_NUMBERS_AT_ONCE", 64 * 5 * 2)
    assert np.allclose(estimate_indices(outputs, 0), together, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("total", "half_width", "samples", "level", "code", "order"),
    [
        ([0.2, 0.7, 0.1], 0.01, 64, "info", "ranking.settled", "bac"),
        ([0.2, 0.7, 0.1], 0.06, 64, "warning", "ranking.overlap", "ac"),
        ([0.2, 0.7, 0.1], 0.01, 63, "warning", "ranking.few_samples", ""),
        ([0.002, 0.9, 0.001], 0.002, 64, "info", "ranking.settled", "b"),
        ([0, 0, 0], 0, 8, "info", "ranking.constant", ""),
    ],
)
def test_the_note_on_ranking(total, half_width, samples, level, code, order):
    total = np.array(total)
    note = ranking_note(["p_a", "p_b", "p_c"], total, total - half_width, total + half_width, samples)
    assert (note.level, note.code) == (level, code)
    assert re.findall(r"p_(\w)", note) == list(order)
