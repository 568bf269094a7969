"""CSV and NetCDF files that carry their scenario and the version, and Python that repeats a case."""

import json
import re
from collections.abc import Collection, Mapping
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from wakecore._arrays import Array
from wakecore._version import __version__
from wakecore.errors import InputError
from wakecore.files.scenario_file import stored_scenario
from wakecore.files.scenario_file import write_file as write_file
from wakecore.results.error_band import band_of
from wakecore.results.models import MODELS, OVERLAYS, SHOWN_OVERLAYS, added_intensity
from wakecore.results.result import Result, values_of
from wakecore.scenario import Scenario, active_fit, marked_parameters, model_notes
from wakecore.scenario.presets import PRESETS

SUFFIXES = (".csv", ".nc")
# NetCDF name: CSV column, meaning, unit
_VARIABLES = {
    "x": ("x_D", "distance downstream of the rotor", "D"),
    "r": ("r_D", "distance from the wake's axis", "D"),
    "deficit": ("deficit", "velocity deficit 1 - U/U0", "1"),
    "kw": ("kw_U02", "wake-added turbulent kinetic energy", "U0^2"),
    "added_intensity": ("added_intensity", "added streamwise turbulence intensity", "1"),
    **{
        f"kw_{name}": (
            f"kw_{name}_U02",
            f"k_w of {MODELS[name].citation}" + ("" if MODELS[name].radial else ", taken as uniform in r"),
            "U0^2",
        )
        for name in OVERLAYS
    },
    "amplitude": ("amplitude", "amplitude C of the deficit", "1"),
    "sigma": ("sigma_D", "width of the deficit", "D"),
    "nu_t": ("nu_t_U0D", "eddy viscosity", "U0 D"),
    "psi": ("psi_D2", "dissipation closure Psi", "D^2"),
    "eddy_size": ("eddy_size_D", "size l of the eddies", "D"),
}
# These vary along x alone. A CSV file has no columns for them, and gives the band's factors in its header.
_BAND_VARIABLES = {
    f"{quantity}{end}": ("", f"{words}{meaning}", unit)
    for quantity, meaning, unit in [
        ("rotor_intensity", "added intensity on a rotor", "1"),
        ("max_kw", "maximum of k_w across the wake", "U0^2"),
    ]
    for end, words in [
        ("", ""),
        ("_low", "low end of the range seen on real wakes: "),
        ("_high", "high end of the range seen on real wakes: "),
    ]
}


def metadata(scenario: Scenario, *, in_shear: bool = False, **more: Any) -> dict[str, Any]:
    """Return the metadata that every export carries, in plain JSON types."""
    fit = active_fit(scenario)
    optional = {
        "warnings": fit and list(fit.warnings),
        "fitted": marked_parameters(scenario, "fitted"),
        "data": fit and fit.data,
        "model": model_notes(scenario),
    }
    return {
        "wakecore_version": __version__,
        "scenario": stored_scenario(scenario),
        "assumed": marked_parameters(scenario, "assumed", in_shear=in_shear),
        **{name: entries for name, entries in optional.items() if entries},
        **more,
    }


def attributes(about: Mapping[str, Any]) -> dict[str, str]:
    """Convert metadata to NetCDF attributes: text stays as it is, and everything else becomes JSON."""
    return {name: value if isinstance(value, str) else json.dumps(value) for name, value in about.items()}


def csv_bytes(table: pd.DataFrame, about: Mapping[str, Any]) -> bytes:
    """Write the table as CSV, under one `# name: JSON` line for each entry of the metadata."""
    header = "".join(f"# {name}: {_escape_separators(json.dumps(value))}\n" for name, value in about.items())
    return (header + table.to_csv(index=False, float_format="%.9g", lineterminator="\n")).encode()


def netcdf_bytes(dataset: xr.Dataset) -> bytes:
    """Write the dataset as classic NetCDF, which every reader opens."""
    return bytes(dataset.to_netcdf(engine="scipy"))


def with_descriptions(dataset: xr.Dataset, variables: Mapping[str, tuple[str, str, str]]) -> xr.Dataset:
    """Give each variable its meaning and unit, from a table of (CSV column, meaning, unit) by name."""
    for name, variable in dataset.variables.items():
        _, meaning, unit = variables[str(name)]
        variable.attrs.update(long_name=meaning, units=unit)
    return dataset


def table_of(dataset: xr.Dataset, variables: Mapping[str, tuple[str, str, str]]) -> pd.DataFrame:
    """Flatten a dataset to one row for each grid point, with the CSV columns of `variables`."""
    columns = {name: column for name, (column, _, _) in variables.items() if name in dataset.variables}
    table = dataset.to_dataframe(dim_order=[name for name in variables if name in dataset.dims])
    return table.reset_index()[list(columns)].rename(columns=columns)


def field_dataset(result: Result, models: Collection[str] = ()) -> xr.Dataset:
    """Return the field and the solver's inputs, with k_w of the default empirical models and of `models`."""
    overlays = [name for name in OVERLAYS if name in SHOWN_OVERLAYS or name in models]
    fields = {
        "deficit": result.deficit,
        "kw": result.kw,
        "added_intensity": added_intensity(result.kw, result.scenario.alpha),
    } | {f"kw_{name}": result.kw_of(name) for name in overlays}
    dataset = xr.Dataset(
        {name: (("x", "r"), values.copy()) for name, values in fields.items()}
        | {name: (("x",), values) for name, values in (result.inputs() | _band_along_x(result)).items()},
        coords={"x": result.x.copy(), "r": result.r.copy()},
        attrs=attributes(_field_metadata(result)),
    )
    return with_descriptions(dataset, _VARIABLES | _BAND_VARIABLES)


def field_bytes(result: Result, suffix: str, models: Collection[str] = ()) -> bytes:
    """Return the content of a ".csv" or ".nc" file of the result. `models` is as for `field_dataset`."""
    dataset = field_dataset(result, models)
    if suffix == ".nc":
        return netcdf_bytes(dataset)
    return csv_bytes(table_of(dataset, _VARIABLES), _field_metadata(result))


def checked_output(path: str | PathLike[str], suffixes: tuple[str, ...] = SUFFIXES) -> str:
    """Check an output path and return its suffix. Call it before the work, so that a bad name fails early."""
    path = Path(expanduser(path))
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {path}: its name must end in {' or '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    return path.suffix.lower()


def scenario_lines(scenario: Scenario) -> list[str]:
    """Write lines of Python that make this scenario from the nearest preset, after `import wakecore`."""
    changes = {name: scenario.changes(Scenario.preset(name)) for name in PRESETS}
    preset = min(changes, key=lambda name: len(changes[name]))
    arguments = [json.dumps(preset), *(f"{name}={value!r}" for name, value in changes[preset].items())]
    lines = []
    if scenario.measured_deficit is not None:
        entries = [f"    {name}={value!r}," for name, value in scenario.measured_deficit.to_dict().items()]
        lines += ["measured = wakecore.MeasuredDeficit(", *entries, ")"]
        arguments.append("measured_deficit=measured")
    return [*lines, f"scenario = wakecore.Scenario.preset({', '.join(arguments)})"]


def python_lines(scenario: Scenario, *, in_shear: bool = False) -> str:
    """Write a script that solves this scenario."""
    lines = [
        "import wakecore",
        "",
        *scenario_lines(scenario),
        "result = scenario.solve()  # result.kw has shape (len(result.x), len(result.r))",
        "print(result.peak)",
    ]
    if in_shear:
        lines[-1:] = [
            "sheared = result.in_shear()  # this project's own extension of the paper",
            "plane = sheared.kw(sheared.x, [0], sheared.z)  # shape (len(x), 1, len(z)), z from the hub",
            "print(sheared.peak, sheared.tip_intensities(7))",
        ]
    return "\n".join(lines) + "\n"


def _field_metadata(result: Result) -> dict[str, Any]:
    band = band_of(values_of(result))
    about_band: dict[str, Any] = {"notes": band.notes(result.x)}
    if band.known:
        about_band |= {"factors": band.factors, "x_D": band.x}
    return metadata(result.scenario, sigma_held=result.held, error_band=about_band)


def _band_along_x(result: Result) -> dict[str, Array]:
    """Return each quantity that has an error band, with the two ends of that band."""
    band, found = band_of(values_of(result)), dict[str, Array]()
    if band.known:
        predicted = {"rotor_intensity": result.rotor_intensity(result.x), "max_kw": result.max_across()}
        for name, (low, high) in band.factors.items():
            values = predicted[name]
            found |= {name: values, f"{name}_low": low * values, f"{name}_high": high * values}
    return found


def _escape_separators(encoded: str) -> str:
    """Escape the separators inside JSON strings, so that no spreadsheet cell starts with a user's text."""

    def escaped(string: re.Match[str]) -> str:
        return string[0].replace(",", r"\u002c").replace(";", r"\u003b")

    return re.sub(r'"(?:[^"\\]|\\.)*"', escaped, encoded)
