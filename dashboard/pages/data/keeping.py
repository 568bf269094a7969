"""What the Data page keeps in the browser and puts in the link. A reload reads and fits again from it."""

import base64
import json
import zlib
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from dashboard.pages.data.analysis import Dataset, FitOrder
from dashboard.pages.data.workbench import Workbench
from wakecore import InputError, Scenario
from wakecore.notes import Note, is_warning
from wakecore.reading.options import Options
from wakecore.reading.profiles import Profiles

_MOST_KEPT = 1_500_000  # characters, of the five million that a tab may have for everything
_MOST_UNPACKED = 16 * 2**20


class Keeping:
    """The data and the choices are kept apart, since the choices change often and the data are large."""

    def __init__(self, bench: Workbench) -> None:
        self._bench, self._work = bench, bench.state.work
        self._found: dict[str, Any] = {}
        self._kept: object = None  # the files or the profiles that the browser has
        self._work.link("data", bench, "wake", "look")
        if bench.wake:
            bench.open(Dataset.named(bench.wake))
        self._save_data = self._work.keep("data.files", lambda kept: self._restore(data=kept))
        self._save_choices = self._work.keep("data", lambda kept: self._restore(choices=kept))
        bench.param.watch(lambda *_: self._save(), ["analysis", "fit", "busy"])

    def _save(self) -> None:
        analysis, fit = self._bench.analysis, self._bench.fit
        if analysis is None or self._bench.busy:
            return
        dataset = analysis.dataset
        self._work.leave_out("data", "" if dataset.name else "the files on the Data page")
        if dataset.name:
            self._kept = None
            self._save_data(None)
        elif self._kept is not dataset.files and self._kept is not analysis.profiles:
            self._kept, packed = _packed_data(dataset, analysis.profiles)
            self._save_data(packed)
            if packed is None:
                self._work.problems += (
                    f"{dataset.label} is too large for this browser to keep: after a reload, open it again.",
                )
        choices = {
            name: getattr(dataset, name) for name in ("label", "name", "centre", "shape", "background")
        }
        choices |= {"inflow": dict(dataset.inflow), "options": asdict(dataset.options)}
        order = fit and fit.order._asdict() | {"sidebar": fit.order.sidebar.to_dict()}
        self._save_choices(choices | {"fit": order})

    def _restore(self, **piece: Any) -> None:
        self._found |= piece
        choices = self._found.get("choices")
        if choices is None or not (choices["name"] or "data" in self._found):
            return
        if choices["name"]:
            dataset = Dataset.named(choices["name"])
        else:
            dataset = Dataset(str(choices["label"]), **_unpacked_data(self._found["data"]))
        inflow = Scenario(**choices["inflow"])
        dataset = replace(
            dataset,
            options=Options(**choices["options"]),
            inflow={name: getattr(inflow, name) for name in choices["inflow"]},
            **{name: choices[name] for name in ("centre", "shape", "background")},
        )
        order = choices["fit"] and FitOrder(
            **choices["fit"] | {"sidebar": Scenario(**choices["fit"]["sidebar"])}
        )
        self._found = {}
        self._bench.open(dataset, then_fit=order)


def _packed_data(dataset: Dataset, profiles: Profiles) -> tuple[object, str | None]:
    """The files if they fit, or else the profiles that were read from them."""
    if 0 < sum(len(content) for _, content in dataset.files) < _MOST_UNPACKED // 4:
        files = [[name, content.decode("latin-1")] for name, content in dataset.files]
        if packed := _packed({"files": files}):
            return dataset.files, packed
    columns = {"x": profiles.x, "y": profiles.y, **profiles.fields}
    if profiles.x.size * len(columns) > _MOST_KEPT // 3:
        return profiles, None
    return profiles, _packed(
        {
            "name": profiles.name,
            "columns": {name: values.tolist() for name, values in columns.items()},
            "notes": [[note, is_warning(note)] for note in profiles.notes],
        }
    )


def _unpacked_data(text: str) -> dict[str, Any]:
    kept = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _MOST_UNPACKED))
    if "files" in kept:
        return {"files": tuple((str(name), content.encode("latin-1")) for name, content in kept["files"])}
    x, y = kept["columns"].pop("x"), kept["columns"].pop("y")
    x, y, *fields = np.array([x, y, *kept["columns"].values()], dtype=float)
    if "deficit" not in kept["columns"] or not np.isfinite([x, y]).all():
        raise InputError("its profiles are damaged")
    notes = tuple(Note(note, "warning" if urgent else "info") for note, urgent in kept["notes"])
    return {
        "profiles": Profiles(str(kept["name"]), x, y, dict(zip(kept["columns"], fields, strict=True)), notes)
    }


def _packed(content: Any) -> str | None:
    plain = json.dumps(content, separators=(",", ":")).encode()
    text = base64.b64encode(zlib.compress(plain, 1)).decode()
    return text if len(text) <= _MOST_KEPT and len(plain) < _MOST_UNPACKED else None
