"""Convert the Data page's values to plain JSON, and back. Reading raises if what was stored is faulty."""

import base64
import json
import zlib
from dataclasses import asdict, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from dashboard.pages.data.analysis import Analysis, FitInputs
from dashboard.pages.data.dataset import INFLOW, Conditions, Dataset, Source
from wakecore import InputError, Scenario
from wakecore.errors import unknown_name
from wakecore.measured.fit.search import OPTIONAL
from wakecore.notes import Note, as_note
from wakecore.reading.options import Options
from wakecore.reading.profiles import Profiles

_MAX_PACKED = 1_400_000  # characters, which leaves room within the browser's limit for one value
_MAX_UNPACKED = 16 * 2**20
_packed_sources: WeakKeyDictionary[Source, str | None] = WeakKeyDictionary()


def storable(analysis: Analysis) -> Dataset:
    """Return the dataset if the browser can keep its files, or else a copy with only their profiles."""
    dataset, source = analysis.dataset, analysis.dataset.source
    if source.name or not source.files or analysis.profiles is None or _packed_source(source):
        return dataset
    return replace(dataset, source=Source(source.label, profiles=analysis.profiles))


def write_source(source: Source) -> dict[str, str] | None:
    """Convert a source to JSON types. Returns None if it is too large to store."""
    if source.name:
        return {"name": source.name}
    packed = _packed_source(source)
    return {"label": source.label, "packed": packed} if packed else None


def read_source(stored: Any) -> Source:
    if "name" in stored:
        return Source.named(stored["name"])
    label = str(stored["label"])
    content = json.loads(zlib.decompressobj().decompress(base64.b64decode(stored["packed"]), _MAX_UNPACKED))
    if "files" not in content:
        return Source(label, profiles=_read_profiles(content))
    return Source(label, files=tuple((str(name), text.encode("latin-1")) for name, text in content["files"]))


def write_dataset(dataset: Dataset) -> dict[str, Any] | None:
    """Convert a dataset to JSON types. Returns None if it is too large to store."""
    source = write_source(dataset.source)
    return {"source": source, **_write_settings(dataset)} if source else None


def read_dataset(stored: Any) -> Dataset:
    return _read_settings(stored, read_source(stored["source"]))


def write_fit(inputs: FitInputs) -> dict[str, Any]:
    """Convert a fit's inputs to JSON types, without their source, which is large and stored already."""
    optional = {"also": list(inputs.also), "sidebar": dict(inputs.sidebar), "force": inputs.force}
    given = {name: value for name, value in optional.items() if value}
    return {"closure": inputs.kind, **given, **_write_settings(inputs.dataset)}


def read_fit(stored: Any) -> FitInputs:
    """Read what `write_fit` stored. The source is left empty, for the caller to replace."""
    scenario = Scenario(**{**stored.get("sidebar", {}), "closure": stored["closure"]})
    also = tuple(stored.get("also", ()))
    if unknown := [name for name in also if name not in OPTIONAL]:
        raise unknown_name("optional parameter", unknown[0], OPTIONAL)
    dataset = _read_settings(stored, Source(""))
    return FitInputs(dataset, scenario.closure, also, sidebar_values(scenario), bool(stored.get("force")))


def sidebar_values(scenario: Scenario) -> dict[str, Any]:
    """Return the scenario's values that a fit uses. These exclude its kind of wake and its inflow."""
    return {name: value for name, value in scenario.changes().items() if name not in ("closure", *INFLOW)}


def changes_of(settings: Options | Conditions) -> dict[str, Any]:
    """Return the settings that differ from their defaults."""
    defaults = asdict(type(settings)())
    return {name: value for name, value in asdict(settings).items() if value != defaults[name]}


def _write_settings(dataset: Dataset) -> dict[str, Any]:
    settings = {"options": changes_of(dataset.options), "conditions": changes_of(dataset.conditions)}
    return {name: changes for name, changes in settings.items() if changes}


def _read_settings(stored: Any, source: Source) -> Dataset:
    return Dataset(source, Options(**stored.get("options", {})), Conditions(**stored.get("conditions", {})))


def _packed_source(source: Source) -> str | None:
    """Return a source's files or profiles as compressed text, or None if they are too large."""
    if source not in _packed_sources:
        content = _write_profiles(source.profiles) if source.profiles else _write_files(source)
        _packed_sources[source] = None if content is None else _packed(content)
    return _packed_sources[source]


def _packed(content: dict[str, Any]) -> str | None:
    plain = json.dumps(content, separators=(",", ":")).encode()
    text = base64.b64encode(zlib.compress(plain, 1)).decode()
    return text if len(text) <= _MAX_PACKED and len(plain) < _MAX_UNPACKED else None


def _write_files(source: Source) -> dict[str, Any] | None:
    if sum(len(content) for _, content in source.files) >= _MAX_UNPACKED // 4:
        return None
    return {"files": [[name, content.decode("latin-1")] for name, content in source.files]}


def _write_profiles(profiles: Profiles) -> dict[str, Any] | None:
    columns = {"x": profiles.x, "y": profiles.y, **profiles.fields}
    if profiles.x.size * len(columns) > _MAX_PACKED // 3:
        return None
    return {
        "name": profiles.name,
        "columns": {name: values.tolist() for name, values in columns.items()},
        "notes": [[note, note.level == "warning", note.code] for note in map(as_note, profiles.notes)],
    }


def _read_profiles(stored: dict[str, Any]) -> Profiles:
    columns = stored["columns"]
    x, y, *fields = np.array([columns.pop("x"), columns.pop("y"), *columns.values()], dtype=float)
    if "deficit" not in columns or not np.isfinite([x, y]).all():
        raise InputError("its profiles are damaged")
    notes = tuple(
        Note(text, "warning" if warns else "info", str(*code))  # storage format 1 has no codes
        for text, warns, *code in stored["notes"]
    )
    return Profiles(str(stored["name"]), x, y, dict(zip(columns, fields, strict=True)), notes)
