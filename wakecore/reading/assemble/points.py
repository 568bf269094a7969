"""Gather the points of one or more tables into stations."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.assemble.heights import at_hub
from wakecore.reading.assemble.joining import joined
from wakecore.reading.assemble.overlaps import check_overlaps
from wakecore.reading.assemble.planes import cut_as_asked, is_scattered, quantities_in, resampled
from wakecore.reading.assemble.repeats import merged
from wakecore.reading.assemble.upstream import check_rotor, with_upstream_background
from wakecore.reading.identify.blocks import Piece
from wakecore.reading.normalise.fields import with_tke
from wakecore.reading.normalise.rows import PIECE, ROW
from wakecore.reading.options import Options
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, Resolution

_TRAVERSE_SCATTER = 0.05  # D; by which a traverse may miss its station
_ROUNDING = 0.002  # D


def gather(
    frames: list[pd.DataFrame], pieces: list[Piece], cuts: tuple[float, ...] | None, notes: list[str]
) -> pd.DataFrame:
    """x, y and the fields, sorted, from each table's points. Row order does not matter."""
    options = pieces[0].labelled.options
    x = _stations(pd.concat([frame[["x", "y"]] for frame in frames], ignore_index=True), notes).to_numpy()
    parts = np.split(x, np.cumsum([len(frame) for frame in frames])[:-1])
    frames = [frame.assign(x=own) for frame, own in zip(frames, parts, strict=True)]
    frames = [at_hub(merged(frame, pieces, notes)) if "z" in frame else frame for frame in frames]
    frames = [resampled(merged(f, pieces, notes), cuts, notes) if is_scattered(f) else f for f in frames]
    check_overlaps(frames, pieces, notes)
    if not all("deficit" in frame for frame in frames):
        frames = list(_by_kind_of_station(joined(frames, pieces, notes)))
    frames = [_with_fields(frame, pieces, options, notes) for frame in frames]
    _check_alike(frames, pieces)
    points = merged(pd.concat(frames), pieces, notes).drop(columns=[PIECE, ROW])

    check_rotor(points, pieces[0].labelled)
    if options.upstream == "background":
        points = with_upstream_background(points, notes)
    return _usable(points if cuts is None else cut_as_asked(points, cuts, notes), notes)


def _by_kind_of_station(points: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The stations that have the same quantities, with those alone."""
    names = quantities_in(points)
    has = points[names].notna().groupby(points["x"]).transform("any").to_numpy()
    for _, own in points.groupby(has @ 2 ** np.arange(len(names))):
        yield own.dropna(axis="columns", how="all")


def _with_fields(
    frame: pd.DataFrame, pieces: list[Piece], options: Options, notes: list[str]
) -> pd.DataFrame:
    names, piece = quantities_in(frame), pieces[frame[PIECE].iloc[0]]
    if {"k", "uu", "vv", "ww"} <= set(names) and "k" not in options.columns:
        _compare_tke(frame, pieces, notes)
    try:
        fields = with_tke({name: frame[name].to_numpy() for name in names}, options.intensity, notes)
    except AmbiguousFileError as error:
        source = next((p for p in pieces if any("intensity" in name for name in p.labelled.columns)), piece)
        raise AmbiguousFileError(f"{source.labelled.table.label}: {error.question}", error.choices) from None
    return frame.drop(columns=names).assign(**fields)


def _compare_tke(frame: pd.DataFrame, pieces: list[Piece], notes: list[str]) -> None:
    """The k of a large-eddy simulation is only that of its subgrid model."""
    k, half = frame["k"].mean(), frame[["uu", "vv", "ww"]].sum(axis=1, skipna=False).mean() / 2
    if not (k < 0.5 * half or half < 0.5 * k):
        return
    sizes = f"k is {k:.2g} U0² on average, and half the sum of the normal stresses is {half:.2g} U0²"
    labelled = next(piece.labelled for piece in pieces if "k" in piece.labelled.columns)
    if k > half:
        notes.append(Note(f"{sizes}: k is used.", "warning"))
        return
    key = f"{labelled.column_key(labelled.columns['k'])}"
    keys = (
        [f"{p.labelled.key}:{key}" for p in pieces if "k" in p.labelled.columns]
        if labelled.table.aliases.get(labelled.columns["k"])
        else [key]
    )
    replies = [
        Resolution("The stresses, as k is a subgrid model's", {"columns": {"k": None}}),
        Resolution("The column of k", {"columns": {"k": list(dict.fromkeys(keys))}}),
    ]
    raise AmbiguousFileError(f"{labelled.table.label}: {sizes}: which is the turbulence?", replies)


def _check_alike(frames: list[pd.DataFrame], pieces: list[Piece]) -> None:
    kinds = {frozenset({"k", "k0", "kw"} & set(frame)): frame for frame in frames if {"k", "kw"} & set(frame)}
    if len(kinds) > 1:
        (first, one), (second, other) = list(kinds.items())[:2]
        labels = " and ".join(pieces[frame[PIECE].iloc[0]].label for frame in (one, other))
        raise InputError(f"only one of {labels} gives {listed(sorted(first ^ second))}: make them alike")


def _stations(places: pd.DataFrame, notes: list[str]) -> pd.Series:
    """x, with the scatter of a traverse about each station taken out."""
    x = places["x"]
    values, inverse, counts = np.unique(x, return_inverse=True, return_counts=True)
    cluster = np.append(0, np.cumsum(np.diff(values) > _TRAVERSE_SCATTER))[inverse]
    groups = x.groupby(cluster)
    narrow = (groups.max() - groups.min()).max() <= 4 * _TRAVERSE_SCATTER
    if groups.ngroups == values.size or not narrow:
        return x
    # Whole profiles side by side are the stations of a plane, unless only rounding parts them.
    if np.median(counts) >= MIN_POINTS and (groups.max() - groups.min()).max() > _ROUNDING:
        brought_together = places.assign(x=cluster).duplicated().sum() - places.duplicated().sum()
        if np.ptp(counts) == 0 or brought_together > 0.2 * (groups.transform("nunique") > 1).sum():
            return x
    notes.append(
        f"Points whose x differ by less than {_TRAVERSE_SCATTER} D count as one station, at their median."
    )
    return groups.transform("median")


def _usable(points: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if (upstream := points["x"] <= 0).any():
        stations = points["x"][upstream].unique().tolist()
        notes.append(
            Note(f"Left out, as not behind the rotor: x/D = {listed(stations)}.", "warning", "left_out")
        )
    points = points[~upstream]
    turbulence = [name for name in ("kw", "k") if name in points][:1]
    counts = points.groupby("x")[["deficit", *turbulence]].count()
    sparse = counts.index[counts.max(axis=1) < MIN_POINTS].tolist()
    if not (counts.max() >= MIN_POINTS).all():
        raise InputError(
            f"too few points: a profile needs x > 0 and at least {MIN_POINTS} points with the "
            "same x, for the velocity and for the turbulence"
        )
    if sparse:
        notes.append(
            Note(
                f"Left out, with fewer than {MIN_POINTS} points: x/D = {listed(sparse)}.",
                "warning",
                "left_out",
            )
        )
    for name, meaning in zip(counts, ("velocity", "turbulence"), strict=False):
        if lacking := counts.index[(counts[name] == 0) & ~counts.index.isin(sparse)].tolist():
            notes.append(Note(f"There is no {meaning} at x/D = {listed(lacking)}.", "warning"))
    if not turbulence:
        notes.append("Velocity only: no column gives the turbulence.")
    points = points[~points["x"].isin(sparse)].dropna(axis="columns", how="all")
    stations = points["x"].unique().tolist()
    size = f"{counted(len(points), 'point')} at {counted(len(stations), 'station')}"
    notes.append(f"{size}: x/D = {listed(stations, most=12)}.")
    return points
