"""From whichever columns a file has to the deficit and the TKE."""

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.quantities import ALPHA, INTENSITIES, TURBULENCE_SOURCES, VELOCITY_SOURCES
from wakecore.reading.questions import AmbiguousFileError, Resolution

_ASKEW = 0.15  # U0
_INTENSITY_COLUMNS = ("intensity", "intensity_u", "added_intensity", "intensity0")
_CROSS_INTENSITIES = {"vv": "intensity_v", "ww": "intensity_w"}


def deficit_and_stresses(columns: dict[str, Array], notes: list[str]) -> dict[str, Array]:
    """One table's normalised columns, with the deficit for U and variances for standard deviations."""
    fields = dict(columns)
    if fields.keys() & set(VELOCITY_SOURCES):
        fields["deficit"] = _deficit(fields.pop("U", None), fields.get("deficit"), notes)
    if "V" in fields and abs(across := np.nanmedian(fields["V"])) > _ASKEW:
        notes.append(
            Note(f"The flow crosses x at {across:.2f} U0: turn the data so that x lies along it.", "warning")
        )
    for component in "uvw":
        if (rms := fields.pop(f"{component}_rms", None)) is not None:
            fields.setdefault(2 * component, rms**2)
    if (root := fields.pop("k_root", None)) is not None and "k" not in fields:
        fields["k"] = root**2
        notes.append("k is the square of the column of √k.")
    return fields


def _with_whole_k(columns: dict[str, Array], notes: list[str]) -> dict[str, Array]:
    """A large-eddy simulation gives k in two parts, and may call the subgrid one just k."""
    fields = dict(columns)
    resolved, subgrid = fields.pop("k_resolved", None), fields.pop("k_sgs", None)
    if resolved is None:
        if subgrid is not None:
            notes.append(Note("The subgrid TKE is left out, since no column is the resolved TKE.", "warning"))
        return fields
    if "k" in fields and np.nanmean(fields["k"]) < 0.5 * np.nanmean(resolved):
        plain = fields.pop("k")
        if subgrid is None:
            subgrid = plain
            notes.append(
                Note("Assumed: the column of k is the subgrid TKE, being far below the resolved.", "warning")
            )
    if "k" in fields:
        notes.append("The resolved TKE is left out, since the file gives k itself.")
    elif subgrid is None:
        fields["k"] = resolved
        notes.append(Note("k is the resolved TKE alone, since the file has no subgrid part.", "warning"))
    else:
        fields["k"] = resolved + subgrid
        notes.append("k is the sum of the resolved and the subgrid TKE.")
    return fields


def with_tke(columns: dict[str, Array], intensity: str | None, notes: list[str]) -> dict[str, Array]:
    """The fields of `Profiles`. Each step that assumes something leaves a note."""
    fields = _with_whole_k(columns, notes)
    names = (*_INTENSITY_COLUMNS, *_CROSS_INTENSITIES.values())
    intensities = {name: fields.pop(name) for name in names if name in fields}

    if not columns.keys() & set(TURBULENCE_SOURCES):
        return fields
    if "k" not in fields and "kw" not in fields:
        if intensities.keys() - {"intensity0"} and not {"uu", "vv", "ww"} <= fields.keys():
            return fields | _from_intensity(intensities, fields, intensity, notes)
        fields |= _from_stresses(fields, notes)
    if intensities:
        notes.append("The intensity is left out, since the file gives the TKE itself.")
    return fields


def _deficit(velocity: Array | None, deficit: Array | None, notes: list[str]) -> Array:
    if deficit is None:
        assert velocity is not None
        outer = np.nanpercentile(velocity, 95)
        if outer < -0.05:
            raise InputError(
                "the velocity is negative: if the flow runs towards −x, turn the signs of x and U"
            )
        if not 0.6 < outer < 1.25:
            raise InputError(
                f"the velocity outside the wake comes to {outer:.3g} U0, where it should be near 1: "
                "check its column, and give the diameter and u0 if the file is in SI, or correct them"
            )
        return 1 - velocity
    if velocity is not None:
        notes.append("U is left out, since the file gives the deficit itself.")
    if -np.nanpercentile(deficit, 2) > np.nanpercentile(deficit, 98):
        notes.append(
            Note(
                "The deficit is negative in the wake, so it is read as (U − U0)/U0 and its sign is turned.",
                "warning",
            )
        )
        return -deficit
    return deficit


def _from_stresses(fields: dict[str, Array], notes: list[str]) -> dict[str, Array]:
    cross = [name for name in ("vv", "ww") if name in fields]
    if not cross:
        weights = {"uu": 1 / ALPHA**2}
        notes.append(
            Note(
                f"Assumed: k = ⟨u²⟩/α² with the paper's α = {ALPHA}, since the file has no other stress.",
                "warning",
            )
        )
    elif len(cross) == 1:
        weights = {"uu": 0.5, cross[0]: 1.0}
        notes.append(
            Note(
                "Assumed: ⟨v²⟩ = ⟨w²⟩ in k = (⟨u²⟩ + ⟨v²⟩ + ⟨w²⟩)/2, since the file has only one of them.",
                "warning",
            )
        )
    else:
        weights = dict.fromkeys(("uu", "vv", "ww"), 0.5)
        notes.append("k = (⟨u²⟩ + ⟨v²⟩ + ⟨w²⟩)/2.")
    return {
        f"k{suffix}": np.sum([weight * fields[name + suffix] for name, weight in weights.items()], axis=0)
        for suffix in ("", "0")
        if f"k{suffix}" not in fields and all(name + suffix in fields for name in weights)
    }


def _from_intensity(
    columns: dict[str, Array], others: dict[str, Array], definition: str | None, notes: list[str]
) -> dict[str, Array]:
    cross = {stress: name for stress, name in _CROSS_INTENSITIES.items() if name in columns}
    source = next((name for name in _INTENSITY_COLUMNS[:-1] if name in columns), None)
    if cross and "intensity_u" in columns and not (definition or "").startswith("total"):
        source = "intensity_u"
    if definition is None and source in ("intensity", "added_intensity"):
        raise AmbiguousFileError(
            "the turbulence comes as an intensity, so give the intensity's definition",
            [Resolution(formula, {"intensity": name}) for name, formula in INTENSITIES.items()],
        )
    definition = definition or "streamwise"
    streamwise = definition.startswith("streamwise")
    reference = 1 - others.get("deficit", np.nan) if definition.endswith("local") else 1.0
    notes.append(f"The intensity is {INTENSITIES[definition]}.")
    stresses = {stress: (columns[name] * reference) ** 2 for stress, name in cross.items()}
    stresses |= {name: others[name] for name in _CROSS_INTENSITIES if name in others}
    if source is None or (stresses and streamwise and source != "added_intensity"):
        uu = others["uu"] if source is None else (columns[source] * reference) ** 2
        return _from_components({"uu": uu, **stresses}, columns.get("intensity0"), notes)

    factor = 1 / ALPHA**2 if streamwise else 1.5
    if streamwise:
        notes.append(Note(f"Assumed: k = σ_u²/α² with the paper's α = {ALPHA}, from σ_u alone.", "warning"))
    elif cross:
        notes.append(
            Note("The intensities of v and w are left out, since the first is given as total.", "warning")
        )
    if source == "added_intensity":
        added = columns[source] * reference
        notes.append("The added intensity is taken to add in quadrature: I² = I0² + ΔI².")
        return {"kw": factor * added * np.abs(added)}
    fields = {"k": factor * (columns[source] * reference) ** 2}
    if "intensity0" in columns:
        fields["k0"] = factor * columns["intensity0"] ** 2
    return fields


def _from_components(
    stresses: dict[str, Array], background: Array | None, notes: list[str]
) -> dict[str, Array]:
    """k, and k0 from a streamwise background intensity."""
    fields, uu = _from_stresses(stresses, notes), stresses["uu"]
    if background is not None:
        calm = (uu <= np.nanpercentile(uu, 25)) & np.isfinite(fields["k"])
        ratio = fields["k"][calm].sum() / uu[calm].sum() if uu[calm].any() else 1.5
        fields["k0"] = ratio * background**2
        notes.append(
            Note(f"Assumed: the background has k = {ratio:.3g} σ_u², as the calmest points have.", "warning")
        )
    return fields
