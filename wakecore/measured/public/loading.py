"""Find a public set on disk, or fetch it."""

import os
from dataclasses import replace
from pathlib import Path

import pooch

from wakecore._wording import listed
from wakecore.errors import InputError, WakecoreError, unknown_name
from wakecore.measured.public.catalogue import PUBLIC_SETS, PinnedFiles, PublicSet
from wakecore.measured.public.conversions import COLUMNS, CONVERSIONS, VERTICAL_COLUMNS
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.reading.options import Options, VerticalOptions
from wakecore.reading.parse.sources import parse, tables_in
from wakecore.reading.profiles import Profiles
from wakecore.reading.read import read_source
from wakecore.scenario import Scenario

HOST = "https://raw.githubusercontent.com"
FOLDER_VARIABLE = "WAKECORE_DATA"
_TIMEOUT = 20  # s


class DataUnavailableError(WakecoreError):
    """A public set is not on disk, and was not fetched. The message says what to do."""


def load_public(name: str, *, download: bool = True) -> Profiles:
    """Load one of the sets in PUBLIC_SETS, with its credit and caveats among the notes.

    If the variable WAKECORE_DATA names a folder, the set is its NAME/profiles.csv or NAME/raw/, and nothing
    is fetched. Otherwise the raw files are kept in the user's cache.

    Parameters
    ----------
    name : str
        A key of PUBLIC_SETS.
    download : bool
        Whether files that are not in the cache may be fetched.

    Returns
    -------
    Profiles
        In units of D and U0, with the set's `ct` and `ti`.

    Raises
    ------
    DataUnavailableError
        If the set is not at hand. The message says which files to save where.
    """
    source = public_set(name)
    profiles = read_public(name, download=download)
    notes = (*profiles.notes, *credit_and_caveats(name))
    return replace(profiles, name=name, notes=notes, ct=source.ct, ti=source.ti, source=None)


def read_public(name: str, *, download: bool) -> Profiles:
    """Read the converted table of a public or a vertical set, or else its raw files."""
    source, convert = any_set(name), CONVERSIONS[name]
    converted = _folder(name) / "profiles.csv"
    if converted.is_file():
        tables = parse(converted)
    else:
        files = [raw_file(name, source, file, download) for file in source.files]
        tables = tables_in([(name, convert(files).to_csv(index=False, float_format="%.6g").encode())])
    kind, quantities = (VerticalOptions, VERTICAL_COLUMNS) if name in VERTICAL_SETS else (Options, COLUMNS)
    columns = {quantities[heading]: heading for heading in tables[0].names if heading in quantities}
    named = dict.fromkeys(quantities.values()) | columns
    return read_source(tables, kind(columns=named, units=dict.fromkeys(columns, "-")))


def is_on_disk(name: str) -> bool:
    """Whether `load_public` would find the set without a network."""
    files, folder = any_set(name).files, _folder(name)
    return (folder / "profiles.csv").is_file() or all(_raw_path(name, file).is_file() for file in files)


def public_set(name: str) -> PublicSet:
    if isinstance(name, str) and name in VERTICAL_SETS:
        raise InputError(f"{name} has vertical profiles: use load_vertical, or `wakecore vertical {name}`")
    if not isinstance(name, str) or name not in PUBLIC_SETS:
        raise unknown_name("public set", name, PUBLIC_SETS)
    return PUBLIC_SETS[name]


def any_set(name: str) -> PublicSet:
    """Return the set of this name, whether it is at hub height or vertical."""
    return VERTICAL_SETS[name] if name in VERTICAL_SETS else public_set(name)


def public_scenario(name: str) -> Scenario:
    """Return a scenario with the set's turbine and inflow, and the defaults for the rest."""
    source = public_set(name)
    return Scenario(ct=source.ct, ti=source.ti, anisotropy=source.anisotropy)


def credit_and_caveats(name: str) -> tuple[str, ...]:
    source = any_set(name)
    credit = f"Credit: {source.credit}. From github.com/{source.repository}; licence: {source.licence}."
    return (credit, *(f"Caveat: {caveat}" for caveat in source.caveats))


def _folder(name: str) -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or pooch.os_cache("wakecore")).expanduser() / name


def _raw_path(name: str, file: str) -> Path:
    return _folder(name) / "raw" / Path(file).name


def raw_file(name: str, source: PinnedFiles, file: str, download: bool) -> Path:
    """Return the path of one of a set's files. It is fetched if needed, and must match its checksum."""
    path = _raw_path(name, file)
    if path.is_file() and pooch.file_hash(str(path)) == source.files[file]:
        return path
    folder_url = f"{HOST}/{source.repository}/{source.commit}/{source.folder}"
    by_hand = f"save {listed(source.files, most=len(source.files))} from {folder_url}/ in {path.parent}"
    state = "does not match its checksum" if path.is_file() else "is missing"
    if os.environ.get(FOLDER_VARIABLE):
        raise DataUnavailableError(
            f"{FOLDER_VARIABLE} is set, but {path} {state}. Unset it to have {name} fetched, or {by_hand}"
        )
    if not download:
        raise DataUnavailableError(f"{path} {state}. Run `wakecore validate` to fetch {name}, or {by_hand}")
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
        pooch.retrieve(
            f"{folder_url}/{file}", source.files[file], path.name, path.parent, downloader=downloader
        )
    except (OSError, ValueError) as error:  # The first come from requests, and the second from the checksum.
        cause = "the download failed" if isinstance(error, OSError) else "the download has a wrong checksum"
        raise DataUnavailableError(
            f"cannot fetch {file} for {name}: {cause} ({type(error).__name__}). Try again when online, "
            f"or {by_hand}, or set {FOLDER_VARIABLE} to a folder that holds {name}/raw/"
        ) from error
    return path
