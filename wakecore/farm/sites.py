"""Three real farms, and the rows along which their power was measured. Only `layout` imports PyWake."""

from dataclasses import dataclass
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from wakecore._arrays import Array

STREAMWISE_SHARE = 0.8  # the total TI over the streamwise one, as PyWake's own validation takes it


class MeasuredRow(NamedTuple):
    """A measured row: the mean over `lines`, each of which lists its turbines' numbers from upwind."""

    label: str
    direction: float  # [°], from which the wind blows
    lines: tuple[range, ...]
    file: str
    sha256: str


@dataclass(frozen=True)
class RealFarm:
    """`speed` [m/s], the total `ti` [-] and the `spread` of direction [°] are those of the measurements."""

    title: str
    module: str  # of PyWake, with the layout and the turbine
    turbine: str
    speed: float
    ti: float
    spread: float
    lines: tuple[range, ...]  # every turbine's number, line by line from the usual wind
    rows: tuple[MeasuredRow, ...]

    def layout(self) -> tuple[Array, Array, Any]:
        """Return the turbines' positions east and north [m], and their type."""
        module = import_module(f"py_wake.{self.module}")
        return np.array(module.wt_x, float), np.array(module.wt_y, float), getattr(module, self.turbine)()


_HORNS_REV = tuple(range(row, 80, 8) for row in range(8))
_LILLGRUND = tuple(range(last, before, -1) for before, last in pairwise((-1, 6, 14, 22, 29, 35, 40, 44, 47)))
_ROW_B, _ROW_D = _LILLGRUND[1:2], _LILLGRUND[3:4]

REAL_FARMS = {
    "horns_rev": RealFarm(
        "Horns Rev 1", "examples.data.hornsrev1", "V80", speed=8, ti=0.056, spread=5, lines=_HORNS_REV,
        rows=(
            MeasuredRow(
                "Mean of the six inner rows", 270, _HORNS_REV[1:7],
                "Hornsrev1_WFdata_wd270_InnerRowMean.dat",
                "2b458082ba46adfb820a513bd64996124ac1812fa6be32b6dc32e20915077d6a",
            ),
        ),
    ),
    "wieringermeer": RealFarm(
        "Wieringermeer", "validation.ecn_wieringermeer", "N80", speed=8.35, ti=0.096, spread=2.5,
        lines=(range(5),),
        rows=(
            MeasuredRow(
                "The row", 275, (range(5),), "Wieringermeer_WFdata_wd275_Row.dat",
                "cedbebdde3cf9efca2e1b81c40912501ba2e5665cbb28553d9dacc78d5d65bab",
            ),
        ),
    ),
    "lillgrund": RealFarm(
        "Lillgrund", "validation.lillgrund", "SWT2p3_93_65", speed=9, ti=0.048, spread=3.3, lines=_LILLGRUND,
        rows=(
            MeasuredRow(
                "Row B", 222, _ROW_B, "Lillgrund_WFdata_wd222_RowB.dat",
                "55e66cb97d6aa7d8c4494c6bcb3c5d2d57e53ed0b93528c101f68c99bfa8b0e0",
            ),
            MeasuredRow(
                "Row D", 222, _ROW_D, "Lillgrund_WFdata_wd222_RowD.dat",
                "1f735bb3ceb7199f7df1de8273bffd5deccb7598565b72dcdefb62dc27370ac4",
            ),
            MeasuredRow(
                "Row B", 207, _ROW_B, "Lillgrund_WFdata_wd207_RowB.dat",
                "d1473f0d621845100451f50c8e3db1868c014b6392c4952ffc13fa5dedf344fa",
            ),
            MeasuredRow(
                "Row D", 207, _ROW_D, "Lillgrund_WFdata_wd207_RowD.dat",
                "7fcabbf37dfdd8c9595902f3fe288ca5e212900838bc6567c79e88f41a35e936",
            ),
        ),
    ),
}  # fmt: skip
