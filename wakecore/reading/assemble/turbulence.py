"""The turbulent kinetic energy, from whichever columns give the turbulence. Each assumption leaves a note."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.reading.assemble.planes import quantities_in
from wakecore.reading.context import Context
from wakecore.reading.mapped import BLOCK
from wakecore.reading.quantities import ALPHA, INTENSITIES, NORMAL_STRESSES, TURBULENCE_SOURCES
from wakecore.reading.questions import Choices, ask

Fields = dict[str, Array]
_INTENSITIES = ("intensity", "intensity_u", "added_intensity")
_CROSS_INTENSITIES = {"vv": "intensity_v", "ww": "intensity_w"}


def with_tke(frames: list[pd.DataFrame], context: Context) -> pd.DataFrame:
    """Return all points, with k or k_w in place of the columns that it comes from."""
    kinds, found = {}, []
    for frame in frames:
        names = quantities_in(frame)
        fields = _fields({name: frame[name].to_numpy() for name in names}, context)
        found.append(frame.drop(columns=names).assign(**fields))
        if fields.keys() & {"k", "kw"}:
            kinds[frozenset(fields.keys() & {"k", "k0", "kw"})] = context.blocks[frame[BLOCK].iloc[0]].label
    if len(kinds) > 1:
        (first, one), (second, other), *_ = kinds.items()
        raise context.error(f"only one of {one} and {other} gives {listed(sorted(first ^ second))}")
    return pd.concat(found)


def _fields(fields: Fields, context: Context) -> Fields:
    has_turbulence = bool(fields.keys() & set(TURBULENCE_SOURCES))
    if {"k", *NORMAL_STRESSES} <= fields.keys() and "k" not in context.options.columns:
        _compare_with_stresses(fields, context)
    _add_subgrid(fields, context)
    names = (*_INTENSITIES, "intensity0", *_CROSS_INTENSITIES.values())
    intensities = {name: fields.pop(name) for name in names if name in fields}
    if has_turbulence and not fields.keys() & {"k", "kw"}:
        if intensities.keys() - {"intensity0"} and not set(NORMAL_STRESSES) <= fields.keys():
            return fields | _from_intensity(intensities, fields, context)
        fields |= _from_stresses(fields, context)
    if has_turbulence and intensities:
        context.note("unused.intensity", "The intensity is left out, since the file gives the TKE itself.")
    return fields


def _compare_with_stresses(fields: Fields, context: Context) -> None:
    """Ask if k is far below the stresses: in a large-eddy simulation it is only the subgrid part."""
    k, half = pd.Series(fields["k"]).mean(), pd.Series(fields["uu"] + fields["vv"] + fields["ww"]).mean() / 2
    sizes = f"k is {k:.2g} U0² on average, and half the sum of the normal stresses is {half:.2g} U0²"
    if half < 0.5 * k:
        context.warn("tke.differs", f"{sizes}: k is used.")
    elif k < 0.5 * half:
        tables = [block.mapped for block in context.blocks if block.mapped.has("k")]
        # Without a header, a column's name means something else in each file.
        keys = sorted({("" if t.table.has_header else f"{t.key}:") + t.key_of("k") for t in tables})
        choices: Choices = {
            "Their sum, as k is the subgrid part": {"columns": {"k_sgs": keys, "k": None}},
            "The stresses alone": {"columns": {"k": None}},
            "The column of k alone": {"columns": {"k": keys}},
        }
        raise ask("columns", f"{tables[0].table.label}: {sizes}: which is the turbulence?", choices)


def _add_subgrid(fields: Fields, context: Context) -> None:
    """Add the resolved and the subgrid TKE of a large-eddy simulation, which may call the latter just k."""
    resolved, subgrid = fields.pop("k_resolved", None), fields.pop("k_sgs", None)
    if resolved is None and subgrid is not None and "uu" in fields and context.options.columns.get("k_sgs"):
        resolved = _from_stresses(fields, context).get("k")
    if resolved is None:
        if subgrid is not None:
            context.warn("unused.subgrid", "The subgrid TKE is left out: no column is the resolved TKE.")
        return
    if "k" in fields and np.nanmean(fields["k"]) < 0.5 * np.nanmean(resolved):
        plain = fields.pop("k")
        if subgrid is None:
            subgrid = plain
            text = "Assumed: the column of k is the subgrid TKE, being far below the resolved."
            context.warn("assumed.subgrid", text)
    if "k" in fields:
        context.note("unused.resolved", "The resolved TKE is left out, since the file gives k itself.")
    elif subgrid is None:
        fields["k"] = resolved
        context.warn("tke.resolved", "k is the resolved TKE alone, since the file has no subgrid part.")
    else:
        fields["k"] = resolved + subgrid
        context.note("tke.sum", "k is the sum of the resolved and the subgrid TKE.")


def _from_stresses(fields: Fields, context: Context) -> Fields:
    """Return k, and k0 if the stresses have their backgrounds."""
    cross = [name for name in ("vv", "ww") if name in fields]
    if not cross:
        weights = {"uu": 1 / ALPHA**2}
        text = f"Assumed: k = ⟨u²⟩/α² with the paper's α = {ALPHA}, since the file has no other stress."
        context.warn("assumed.alpha", text)
    elif len(cross) == 1:
        weights = {"uu": 0.5, cross[0]: 1.0}
        text = "Assumed: ⟨v²⟩ = ⟨w²⟩ in k = (⟨u²⟩ + ⟨v²⟩ + ⟨w²⟩)/2, since the file has only one of them."
        context.warn("assumed.cross_stress", text)
    else:
        weights = dict.fromkeys(NORMAL_STRESSES, 0.5)
        context.note("tke.from_stresses", "k = (⟨u²⟩ + ⟨v²⟩ + ⟨w²⟩)/2.")
    return {
        f"k{suffix}": np.sum([weight * fields[name + suffix] for name, weight in weights.items()], axis=0)
        for suffix in ("", "0")
        if f"k{suffix}" not in fields and all(name + suffix in fields for name in weights)
    }


def _from_intensity(columns: Fields, others: Fields, context: Context) -> Fields:
    """Return k and k0, or k_w, from intensities and any stresses beside them."""
    cross = {stress: name for stress, name in _CROSS_INTENSITIES.items() if name in columns}
    source = next((name for name in _INTENSITIES if name in columns), None)
    definition = context.options.intensity or "streamwise"
    is_streamwise = definition.startswith("streamwise")
    if cross and "intensity_u" in columns and is_streamwise:
        source = "intensity_u"
    if context.options.intensity is None and source in ("intensity", "added_intensity"):
        label = next(block.mapped.table.label for block in context.blocks if block.mapped.has(source))
        doubt = f"{label}: the turbulence comes as an intensity, so give the intensity's definition"
        raise ask("intensity", doubt, {text: {"intensity": name} for name, text in INTENSITIES.items()})
    reference = 1 - others.get("deficit", np.nan) if definition.endswith("local") else 1.0
    context.note("intensity", f"The intensity is {INTENSITIES[definition]}.")
    stresses = {stress: (columns[name] * reference) ** 2 for stress, name in cross.items()}
    stresses |= {name: others[name] for name in _CROSS_INTENSITIES if name in others}
    uu = others["uu"] if source is None else (columns[source] * reference) ** 2
    ratio = 1 / ALPHA**2 if is_streamwise else 1.5  # Of k to the square of the intensity.

    if source is None or (stresses and is_streamwise and source != "added_intensity"):
        fields = _from_stresses({"uu": uu, **stresses}, context)
        if "intensity0" in columns:
            calm = (uu <= np.nanpercentile(uu, 25)) & np.isfinite(fields["k"])
            ratio = fields["k"][calm].sum() / uu[calm].sum() if uu[calm].any() else 1.5
            text = f"Assumed: the background has k = {ratio:.3g} σ_u², as the calmest points have."
            context.warn("assumed.background", text)
    else:
        fields = {"k": ratio * uu}
        if is_streamwise:
            text = f"Assumed: k = σ_u²/α² with the paper's α = {ALPHA}, from σ_u alone."
            context.warn("assumed.alpha", text)
        elif cross:
            text = "The intensities of v and w are left out, since the first is given as total."
            context.warn("unused.intensity", text)
    if source == "added_intensity":
        context.note("intensity.added", "The added intensity is taken to add in quadrature: I² = I0² + ΔI².")
        return {"kw": ratio * (sigma := columns[source] * reference) * np.abs(sigma)}
    return fields | ({"k0": ratio * columns["intensity0"] ** 2} if "intensity0" in columns else {})
