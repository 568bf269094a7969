"""The problems of reference/kw-values.csv, written out without wakecore's own deficits and closures."""

from pathlib import Path

import numpy as np
import pandas as pd

REFERENCE = Path(__file__).parent / "reference"


def gaussian_parts(ct, sigma0, growth):
    def sigma(x):
        return sigma0 + growth * np.maximum(x, 0)

    return (lambda x: 1 - np.sqrt(1 - ct / (8 * sigma(x) ** 2))), sigma


def gaussian(ct, sigma0, growth):
    amplitude, sigma = gaussian_parts(ct, sigma0, growth)
    return lambda x, r: amplitude(x) * np.exp(-(r**2) / (2 * sigma(x) ** 2))


def ramp(plateau, x_plateau, x0=0.0):
    return lambda x: plateau * np.clip((x - x0) / (x_plateau - x0), 0, 1)


def psi_bl(x):
    return 0.46 * (0.0072 + 0.0032 * np.maximum(x, 0))


def psi_fs(x):
    return 0.46 * (0.0076 + 0.0039 * np.maximum(x, 0))


def double_gaussian(x, r):
    sigma = 0.16 + 0.015 * x
    lobes = np.exp(-((r - 0.25) ** 2) / (2 * sigma**2)) + np.exp(-((r + 0.25) ** 2) / (2 * sigma**2))
    return 0.9 * 0.16 / sigma * lobes / 2


def super_gaussian(x, r):
    sigma = 0.25 + 0.02 * x
    return 0.4 * 0.25 / sigma * np.exp(-(r ** (2 + 3 * np.exp(-0.5 * x))) / (2 * sigma**2))


def shear_layer(thickness=0.04, growth=0.015):
    def deficit(x, r):
        t = thickness + growth * x
        return 0.2 / (1 + 0.05 * x) * (np.tanh((r + 0.5) / t) - np.tanh((r - 0.5) / t))

    return deficit


# name: (deficit, nu_t, psi, x0)
PROBLEMS = {
    "gaussian_constant": (gaussian(0.8, 0.36, 0.03), lambda x: 0.01, lambda x: 0.02, 0.0),
    "gaussian_bl": (gaussian(0.48, 0.26, 0.022), ramp(0.01, 7), psi_bl, 0.0),
    "double_gaussian_fs": (double_gaussian, ramp(0.006, 7), psi_fs, 0.0),
    "super_gaussian": (super_gaussian, ramp(0.012, 6), psi_bl, 0.0),
    "origin_upstream": (gaussian(0.48, 0.26, 0.022), ramp(0.01, 7, -1), psi_bl, -1.0),
    "origin_downstream": (gaussian(0.48, 0.26, 0.022), ramp(0.01, 7, 1.5), psi_bl, 1.5),
    "closures_from_zero": (gaussian(0.8, 0.36, 0.03), lambda x: 0.002 * x, lambda x: 0.01 * x, 0.0),
    "thin_shear_layer": (shear_layer(), ramp(0.008, 6), psi_fs, 0.0),
    "strong_mixing": (gaussian(0.8, 0.36, 0.06), ramp(0.2, 4), lambda x: 0.5 + 0.06 * x, 0.0),
}


def reference(case):
    """x, r and k_w of one case."""
    rows = pd.read_csv(REFERENCE / "kw-values.csv").query("case == @case")
    table = rows.pivot(index="x_D", columns="r_D", values="kw_U02")
    return table.index.to_numpy(float), table.columns.to_numpy(float), table.to_numpy()


def error_of_peak(kw, exact):
    return np.abs(kw - exact).max() / exact.max()


def peer_values(name, query):
    """The matching rows of another code's output."""
    rows = list(pd.read_csv(REFERENCE / f"{name}.csv").query(query).itertuples())
    assert rows
    return rows
