"""Write a fit as a CSV file, with its provenance."""

import re

from wakecore._version import __version__
from wakecore.files.export import csv_bytes
from wakecore.measured.fit.result import Calibration, headline
from wakecore.measured.public.catalogue import credit_of, credited
from wakecore.scenario import model_label, unused_parameters, value_marks

_PLAIN = str.maketrans({"’": "'", "–": "-", "−": "-", "²": "^2", "·": "*", "⟨": "<", "⟩": ">", "α": "alpha"})


def fit_csv(fit: Calibration) -> bytes:
    """Return `table()` as CSV, with a last column of zeros whose heading is the provenance.

    Programs read this file without skipping comments, and take all of its cells for numbers. So the
    provenance can be neither a line nor a cell. It is ASCII, without anything that splits or ends a row.
    The same data give the same heading from any file, since programs compare tables by their columns too.
    """
    scenario, marks, unused = fit.scenario, value_marks(fit.scenario), unused_parameters(fit.scenario)
    remarks: dict[str, str] = marks | {
        name: f"fitted: 95 % interval {low:.4g} to {high:.4g}"
        for name, (_, low, high) in fit.parameters.items()
    }
    values = [
        f"{name}={value:{'.6g' if isinstance(value, float) else ''}}"
        + (f" ({remarks[name]})" if name in remarks else "")
        for name, value in scenario.to_dict().items()
        if name not in unused
    ]
    facts = [
        f"provenance: wakecore {__version__}",
        *(f"warning: {warning}" for warning in scenario.fitted.warnings),
        headline(fit, credited(fit.wake.name) if credit_of(fit.wake.name) else "a user's own data"),
        model_label(scenario.closure),
        f"scenario: {' '.join(values)}",
    ]
    heading = re.sub(r'[\s,;#"\x00-\x1f]+', " ", " | ".join(facts).translate(_PLAIN))
    return csv_bytes(fit.table().assign(**{heading.encode("ascii", "backslashreplace").decode(): 0}), {})
