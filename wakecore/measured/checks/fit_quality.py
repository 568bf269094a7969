"""Check how well a finished fit follows the measurements."""

from collections.abc import Iterator, Mapping

import numpy as np

from wakecore._wording import listed
from wakecore.measured.checks.findings import Finding
from wakecore.measured.fit.scoring import FIELD_NAMES, Score, Target
from wakecore.wakes.kind import WakeKind

# Profile errors, as fractions of the measured peak.
_POOR_FIT, _POOR_STATION, _NONSENSE = 0.2, 0.4, 0.5
_MAX_SHARE = 0.8  # A fit's error must be below this share of the error of predicting zero everywhere.


def check_fit(
    scores: Mapping[str, Score], targets: Mapping[str, Target], kind: WakeKind
) -> Iterator[Finding]:
    """Yield a finding for each field that the fit misses, on average or at some stations."""
    for field, score in scores.items():
        error, name = score.profile_error, FIELD_NAMES[field]
        error_of_zero = targets[field].score(np.zeros(targets[field].values.shape)).profile_error
        observed = f"misses the measured {name} by {100 * error:.3g} % of its peak"
        suspects = "the background, the centre" if field == "kw" else "u0, the centre"
        if kind.predicts:
            suspects += ", C_T, TI"
        poor = [x for x, own in zip(score.x, score.profile_errors, strict=True) if own > _POOR_STATION]
        if error > min(_NONSENSE, _MAX_SHARE * error_of_zero):
            yield Finding(
                "fit", "error",
                f"The best fit {observed}, where predicting zero misses it by {100 * error_of_zero:.3g} %",
                f"a column is misread, or {suspects} or the stations are wrong",
                "plot the profiles, and check what each column was taken for",
                code="fit.nonsense", value=error,
            )  # fmt: skip
        elif error > _POOR_FIT:
            cure = "check those"
            if "kw" in scores:
                cure += ", or try the prescribed wake" if kind.predicts else ", or fit x_plateau and x0 too"
            yield Finding(
                "fit", "warning", f"The fit is poor: it {observed}",
                f"{suspects} or the stations are wrong, or the model does not suit this wake", cure,
                code="fit.poor", value=error,
            )  # fmt: skip
        elif poor:
            yield Finding(
                "fit", "warning",
                f"At x/D = {listed(poor)} the fit misses the {name} by over {100 * _POOR_STATION:g} % "
                "of its peak",
                "the wake is too faint there, or those rows have another unit, background or station",
                "check them, or leave them out", code="fit.station", value=poor[0],
            )  # fmt: skip
