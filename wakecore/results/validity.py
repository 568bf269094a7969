"""Where the model has been compared with measurements."""

from wakecore.notes import Note

# The stretch of x [D] over which the paper compares the model with measurements.
VALIDATED = (3.0, 15.0)
# The steepest inflow, and the hub heights [D], of the wakes with which the sheared wake was compared.
TESTED_SHEAR, TESTED_HUB_HEIGHTS = 0.16, (0.7, 0.85)
SHEAR_LABEL = Note(
    "The wake in a sheared inflow is this project’s own extension of Bastankhah et al. (2024). Data have "
    "tested it only on the centre plane and at hub height, and it does not hold within 0.1 D of the ground.",
    code="shear.own",
)


def is_validated(x: float) -> bool:
    return VALIDATED[0] <= x <= VALIDATED[1]


def shear_notes(shear: float, hub_height: float) -> list[Note]:
    """Return the label of the sheared wake, and a warning if no data have tested it in such an inflow."""
    (low, high), outside = TESTED_HUB_HEIGHTS, []
    if shear > TESTED_SHEAR:
        outside.append(f"a shear exponent of {shear:g} (they reach {TESTED_SHEAR:g})")
    if not low <= hub_height <= high:
        outside.append(f"a hub height of {hub_height:g} D (they span {low:g} to {high:g} D)")
    if not outside:
        return [SHEAR_LABEL]
    text = f"This is an extrapolation: no data have tested {' or '.join(outside)}."
    return [SHEAR_LABEL, Note(text, "warning", "shear.untested")]
