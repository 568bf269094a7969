"""A damaged file of any format is read or refused with a message, and never crashes the reader."""

import io

import numpy as np
import pytest
from scipy.io import savemat

from tests.reading.saving import IN_SI
from tests.reading.test_arrays import MATLAB, PLANE
from tests.reading.test_text_formats import NORMALISED, SI_FILES, TENSOR_FILES
from wakecore import InputError
from wakecore.reading.options import Options
from wakecore.reading.read import read_source, tables_in

EDITS = 12
PIECES = [b"", b"\n", b",", b" ", b'"', b"-", b"0", b"9e9", b"nan", b"x", b"=", b"*", b"ZONE", b"#", b"\n\n"]


def matlab(variables):
    savemat(content := io.BytesIO(), variables)
    return content.getvalue()


LAYOUTS = ("tecplot point", "tecplot cells", "tecplot repeats and sharing", "blocks with headers", "groups")
FILES = {
    **{name: (NORMALISED[name].encode(), {}) for name in (*LAYOUTS, "digitised", "wide {q}_{x}D")},
    "u.xy": (SI_FILES["fluent xy"]["u.xy"].encode(), IN_SI),
    "B00001.txt": (SI_FILES["davis"]["B00001.txt"].encode(), IN_SI),
    "x3D_UMean.xy": (TENSOR_FILES["openfoam raw"]["x3D_UMean.xy"].encode(), IN_SI),
    "slice.csv": (TENSOR_FILES["paraview :"]["slice.csv"].to_csv(index=False).encode(), IN_SI),
    "plane.nc": (bytes(PLANE.to_netcdf(engine="scipy")), IN_SI),
    "wake.mat": (matlab(MATLAB["struct array"]), IN_SI),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", FILES)
def test_damage_is_read_or_refused(name):
    (content, arguments), random = FILES[name], np.random.default_rng(0)
    for _ in range(EDITS):
        at = int(len(content) * random.random() ** 4)  # Mostly in the header, where it matters most.
        piece = PIECES[random.integers(len(PIECES))]
        length = len(piece) if name.endswith((".nc", ".mat")) else random.integers(12)
        try:
            tables = tables_in([(name, content[:at] + piece + content[at + length :])])
        except InputError:
            continue
        try:
            profiles = read_source(tables, Options(**arguments))
        except InputError:
            continue
        assert np.isfinite([profiles.x, profiles.y]).all()
