"""Read vertical profiles from a user's files, or load a public set of them."""

from dataclasses import replace
from typing import Any

from wakecore.errors import InputError, unknown_name
from wakecore.measured.public.loading import credit_and_caveats, read_public
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.measured.vertical.inflow import with_inflow
from wakecore.measured.vertical.profiles import CONDITIONS, VerticalProfiles
from wakecore.notes import as_note
from wakecore.reading.options import VerticalOptions
from wakecore.reading.questions import ReadError
from wakecore.reading.read import read_source


def read_vertical(
    path: Any,
    *,
    ct: float,
    ti: float,
    hub_height: float | None = None,
    shear: float | None = None,
    anisotropy: float | None = None,
    background: float | None = None,
    **reading: Any,
) -> VerticalProfiles:
    """Read vertical profiles through the hub, with their inflow, to be drawn and scored.

    The inflow is taken from columns such as U_in and k0, or else from the foremost profile at x < 0.
    docs/reading.md says what is assumed without either.

    Parameters
    ----------
    path : path, DataFrame or xarray.Dataset, or several
        As for `read_profiles`. The profiles run along z, which is measured from the ground or from the hub.
    ct, ti : float
        The turbine's thrust coefficient, and the ambient turbulence intensity at the hub.
    hub_height : float, optional
        The hub's height above the ground [D]. If z is measured from the ground, ``rotor={"z": 90}`` gives it
        in the file's own numbers instead.
    shear : float, optional
        The exponent of the inflow. By default it is fitted to the inflow over the rotor.
    anisotropy : float, optional
        The inflow's streamwise intensity over `ti`, which only Ishihara & Qian's model uses.
    background : float, optional
        A uniform background TKE [U0²] to subtract, in place of the inflow's.
    **reading
        The other arguments of `read_profiles`, such as `diameter`, `u0`, `rotor` and `columns`.

    Returns
    -------
    VerticalProfiles
        Use its `scores()` and `plot()`. Its `notes` say how it was read.

    Raises
    ------
    AmbiguousFileError
        An InputError, if the file leaves a question open, such as the hub's height or the shear exponent.
    InputError
        If the file cannot be read.
    """
    profiles = read_source(path, VerticalOptions(**reading))
    inflow = {"hub_height": hub_height, "shear": shear, "anisotropy": anisotropy, "background": background}
    try:
        return with_inflow(profiles, ct=ct, ti=ti, **inflow)
    except InputError as error:
        failure = error if isinstance(error, ReadError) else ReadError(str(error))
        failure.report = profiles.understood
        raise failure from None


def load_vertical(name: str, *, download: bool = True) -> VerticalProfiles:
    """Load one of the sets in VERTICAL_SETS, from where `load_public` loads the sets at hub height.

    Parameters
    ----------
    name : str
        A key of VERTICAL_SETS.
    download : bool
        Whether files that are not in the cache may be fetched.

    Returns
    -------
    VerticalProfiles
        With the set's turbine and inflow, and its credit and caveats among the notes.

    Raises
    ------
    DataUnavailableError
        If the set is not at hand. The message says which files to save where.
    """
    if not isinstance(name, str) or name not in VERTICAL_SETS:
        raise unknown_name("vertical set", name, VERTICAL_SETS)
    source = VERTICAL_SETS[name]
    read = read_public(name, download=download)
    profiles = with_inflow(read, **{each: getattr(source, each) for each in CONDITIONS})
    notes = [note for note in profiles.notes if as_note(note).code != "assumed.height"]  # It is known here.
    return replace(profiles, name=name, credit=source.credit, notes=(*notes, *credit_and_caveats(name)))
