"""Draws scoreboard.png: `python docs/images/scoreboard.py`. It needs the public sets."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from wakecore import Scenario
from wakecore.measured import PUBLIC_SETS, fold, load_public, published_scoreboard
from wakecore.measured.public.loading import public_scenario
from wakecore.measured.public.reference_deficits import REFERENCE_DEFICITS
from wakecore.measured.public.scoreboard import DEFICIT_ROWS, ROWS, TABLES, mean_errors
from wakecore.plots.core import styles
from wakecore.plots.measured.scoreboard import BLIND_ROWS, ROW_COLOURS

STATION = 7.0
BOARD = published_scoreboard(every_set=True)
STYLES = {
    "site_left_out": (styles.BLUE, "-"),
    "ishihara": (styles.ORANGE, "--"),
    "niayifar": (styles.PINK, ":"),
    "paper": (styles.GREY, "-."),
}
LABELS = {key: row.label for key, row in (ROWS | DEFICIT_ROWS).items()}


def draw_errors(axes, field):
    errors = mean_errors(BOARD, field)
    for place, row in enumerate(BLIND_ROWS[field]):
        by_set, mean = errors[row]
        axes.barh(place, 100 * mean, 0.6, color=ROW_COLOURS[row], alpha=0.55)
        axes.plot(100 * np.array(list(by_set.values())), [place] * len(by_set), "o", ms=4, color="#222")
    labels = [f"{LABELS[row]}\n{100 * errors[row][1]:.1f} %" for row in BLIND_ROWS[field]]
    axes.set_yticks(range(len(labels)), labels)
    axes.invert_yaxis()
    axes.set(xlabel="[%]: mean (bar), each set (dots)")
    axes.set_title(TABLES[field].title.replace("k_w", "$k_w$"), fontsize=10)


def draw_profiles(above, below, name):
    wake, r, blind = fold(load_public(name)), np.linspace(0, 1.5, 100), public_scenario(name)
    nearest = np.abs(wake.x - STATION).argmin()
    x, i0 = wake.x[nearest], blind.anisotropy * blind.ti
    coupled = blind.replace(closure="coupled", **BOARD[name].constants).solve([x], r)
    kw = {
        "site_left_out": coupled.kw[0],
        "ishihara": coupled.kw_of("ishihara")[0],
        "paper": Scenario(measured_deficit=wake.deficit).solve([x], r).kw[0],
    }
    deficit = {"site_left_out": coupled.deficit[0]}
    deficit |= {row: model(x, r, ct=blind.ct, i0=i0) for row, model in REFERENCE_DEFICITS.items()}
    for axes, field, curves in ((above, "kw", kw), (below, "deficit", deficit)):
        axes.plot(wake.r, wake.fields[field][nearest], "o", ms=3, color=styles.RED, label="Data")
        for row, values in curves.items():
            axes.plot(r, values, STYLES[row][1], color=STYLES[row][0], label=LABELS[row])
        axes.set_xlim(0, 1.5)
    above.set_title(f"{PUBLIC_SETS[name].short_title}\n$x = {x:g}\\,D$", fontsize=9)
    below.set_xlabel("$r/D$")


figure = Figure((12.5, 7.4), layout="constrained")
top, bottom = figure.subfigures(2, height_ratios=(1, 2.2))
top.suptitle("Predictions from $C_T$ and TI alone")
bars = top.subplots(1, len(TABLES))
for axes, field in zip(bars, TABLES, strict=True):
    draw_errors(axes, field)
grid = bottom.subplots(2, len(published_scoreboard()), sharex=True, sharey="row")
for column, name in zip(grid.T, published_scoreboard(), strict=True):
    draw_profiles(*column, name)
grid[0, 0].set_ylabel("$k_w/U_0^2$")
grid[1, 0].set_ylabel("$1 - U/U_0$")
entries = {}
for axes in (*bars, *grid.flat):
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    entries |= {line.get_label(): line for line in axes.get_legend_handles_labels()[0]}
bottom.legend(handles=entries.values(), loc="outside lower center", ncols=len(entries), frameon=False)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=120)
