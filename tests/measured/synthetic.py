"""Made-up wakes with a known answer. `python -m tests.measured.synthetic` prints the example file."""

import numpy as np
import pandas as pd

from wakecore import Scenario
from wakecore.reading.options import Options
from wakecore.reading.read import read_source, tables_in

TRUTH = Scenario(ct=0.75, ti=0.06, sigma_growth=0.03, nu_plateau=0.02, psi_intercept=0.04, psi_slope=0.012)
STATIONS = (1, 2, 3, 4, 5, 6, 8, 10)
Y = np.round(np.linspace(-2, 2, 41), 10)


def wake_table(truth=TRUTH, x=STATIONS, y=Y, *, noise=0.0, seed=0, centre=0.0):
    """The model's own wake. `noise` is the scatter of k over each peak k_w; U has a fifth of it."""
    x, r, step = np.array(x, dtype=float), np.abs(y - centre), 1e-5
    result = truth.solve(x, r, rtol=1e-5)
    deficit, kw, k0 = result.deficit, result.kw, 1.5 * truth.ti**2
    slope = (truth.solve(x, r + step).deficit - deficit) / step
    random = np.random.default_rng(seed)

    def scatter(values, share=noise):
        return values + share * np.abs(values).max(axis=1, keepdims=True) * random.normal(size=values.shape)

    uu, vv, ww = (2 / 3 * k0 + share * scatter(kw, 1.7 * noise) for share in (0.9, 0.6, 0.5))
    columns = {
        "x_D": x[:, None],
        "y_D": y,
        "U_U0": 1 - scatter(deficit, noise / 5),
        "k_U02": (uu + vv + ww) / 2,
        "k0_U02": k0,
        "uu_U02": uu,
        "vv_U02": vv,
        "ww_U02": ww,
        "uv_U02": scatter(result.inputs()["nu_t"][:, None] * slope * np.sign(y - centre)),
        "W_U0": scatter(deficit * (y - centre) / (1 + x[:, None])),
    }
    return pd.DataFrame({name: np.broadcast_to(v, kw.shape).ravel() for name, v in columns.items()})


def profiles_of(table, **options):
    return read_source(tables_in([("made.csv", table.to_csv(index=False).encode())]), Options(**options))


def codes(notes):
    return [note.code for note in notes]


def example_text():
    made_with = ", ".join(f"{name} = {value}" for name, value in TRUTH.changes().items())
    header = (
        "# SYNTHETIC: not a measurement. This is the model's own wake with 3 % noise, as a template.\n"
        f"# Made with {made_with}.\n"
        "# Needed: x, y (or r), U (or the deficit) and k (or k_w). The other columns are optional.\n"
        "# Lengths are in rotor diameters and speeds in the inflow speed. SI units work too.\n"
    )
    return header + (wake_table(noise=0.03).round(5) + 0.0).to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    print(example_text(), end="")
