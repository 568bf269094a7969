"""The result of a study, with its tables and its export to CSV and NetCDF."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from wakecore._summary import summary_html
from wakecore.errors import InputError, unknown_name
from wakecore.files.scenario_file import write_file
from wakecore.notes import Note
from wakecore.results.models import OVERLAYS
from wakecore.scenario import Scenario, caveats
from wakecore.studies.cases import Variables, is_choice
from wakecore.studies.findings import Wording, finding
from wakecore.studies.inputs import stored_input
from wakecore.studies.quantities import ROUND_QUANTITIES, STATIONS_DIMENSION, checked_quantity, in_shear
from wakecore.studies.script import study_script

if TYPE_CHECKING:
    import pandas as pd

_CSV_NAMES = {"x": "x_D", "r": "r_D", "z": "z_D", "station": "x_D", STATIONS_DIMENSION: "x_D"}
_SUMMARY_ROWS = 21


class Study:
    """The outcome of `sweep`, `local_sensitivity` or `sobol`.

    Attributes
    ----------
    dataset : xarray.Dataset
        Every number, with its unit: lengths in D, and k_w in U0². `table` gives the same as flat tables.
    notes : tuple of Note
        Warnings and explanations. Each is a `str` with a `level` and a `code`.
    quantities : tuple of str
        The names of the quantities that were worked out.
    scenario : Scenario
        The base case, which gave the values of the parameters that were not varied.
    settings : dict
        The kind of study, and its arguments.
    solves, failed : int
        How many samples there were, and how many of them could not be solved.
    """

    def __init__(
        self,
        scenario: Scenario,
        settings: Mapping[str, Any],
        variables: Variables,
        tables: Mapping[str, list[str]],
        notes: list[Note],
        *,
        solves: int,
        failed: int,
    ) -> None:
        # Worker processes import this package, and should not wait for xarray.
        import xarray as xr

        from wakecore.files import export

        self.scenario, self.notes, self.solves, self.failed = scenario, tuple(notes), solves, failed
        self.settings, self._tables = dict(settings), tables
        self.quantities: tuple[str, ...] = settings.get("quantities", ROUND_QUANTITIES)
        if "quantity" in settings:
            self.quantities = (settings["quantity"],)
        self._at_round_values: Study | None = None

        self._about = export.metadata(scenario, in_shear=in_shear(self.quantities), **study_metadata(self))
        self.dataset = xr.Dataset(
            {
                name: (dimensions, values, {"long_name": meaning} | ({"units": unit} if unit else {}))
                for name, (dimensions, values, meaning, unit) in variables.items()
            },
            attrs=export.attributes(self._about),
        )
        order = [name for name in settings.get("ranges", ()) if name in self.dataset.dims]
        if any(map(is_choice, order)):  # cases are stacked first, wherever they stand among the ranges
            self.dataset = self.dataset.transpose(*order, ...)

    def __repr__(self) -> str:
        return f"<Study: {self.settings['study']}, {self.solves:,} solves, tables {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        table = self.table()
        shown = table[[name for name in table if not name.endswith(OVERLAYS)]].head(_SUMMARY_ROWS)
        rows = (
            [f"{cell:.4g}" if isinstance(cell, float) else cell for cell in row]
            for row in shown.to_numpy(object)
        )
        cut = []
        if len(shown) < len(table):
            cut.append(f"The first {len(shown)} of {len(table):,} rows of table().")
        subject = f", for {self.settings['quantity']}" if "quantity" in self.settings else ""
        # The study has its own notes on extrapolation and, if it compares kinds of wake, on whose they are.
        own_notes = "model." if "closure" in self.dataset.dims else "model.extrapolated"
        general = caveats(self.scenario, in_shear=in_shear(self.quantities))
        general = [note for note in general if not note.code.startswith(own_notes)]
        remarks = dict.fromkeys([self.finding(), *cut, *self.notes, *general])
        return summary_html(f"{repr(self)[1:-1]}{subject}", shown.columns, rows, remarks)

    def finding(self, quantity: str | None = None) -> str:
        """State this model's result in one sentence. Its wording may change between releases.

        Parameters
        ----------
        quantity : str, optional
            One of `quantities`, by default the first.

        Returns
        -------
        str
        """
        return finding(self.dataset, self.settings, quantity_of(self, quantity), Wording())

    def to_python(self) -> str:
        """Write a script that repeats this study, and gives an identical `dataset` with the same version.

        Returns
        -------
        str
            Lines of Python, which leave the result in the variable `study`.
        """
        return study_script(self.scenario, self.settings)

    def plot(self, quantity: str | None = None) -> Any:
        """Draw the study's charts, for the Bokeh or the Matplotlib back end.

        Parameters
        ----------
        quantity : str, optional
            One of `quantities`, by default the first.

        Returns
        -------
        holoviews.Layout
        """
        from wakecore.plots.studies.charts import study_layout

        return study_layout(self, quantity)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of the tables; the first is the main one."""
        return tuple(self._tables)

    def table(self, name: str | None = None) -> "pd.DataFrame":
        """Return part of `dataset` as a flat table.

        Parameters
        ----------
        name : str, optional
            One of `tables`, by default the first.

        Returns
        -------
        pandas.DataFrame
            Lengths are in D, and k_w in U0².
        """
        if name is not None and name not in self._tables:
            raise unknown_name("table", name, self._tables)
        chosen = self.dataset[self._tables[name or self.tables[0]]]
        order = max((variable.dims for variable in chosen.data_vars.values()), key=len)
        return chosen.to_dataframe(dim_order=order).reset_index().rename(columns=_CSV_NAMES)

    def to_bytes(self, suffix: str, table: str | None = None) -> bytes:
        """Return the content of the file that `save` writes.

        Parameters
        ----------
        suffix : {".csv", ".nc"}
        table : str, optional
            For CSV: one of `tables`, by default the first.

        Returns
        -------
        bytes
        """
        from wakecore.files import export

        if suffix == ".csv":
            return export.csv_bytes(self.table(table), self._about)
        if suffix != ".nc":
            raise unknown_name("file type", suffix, export.SUFFIXES)
        if table is not None:
            raise InputError("a NetCDF file holds every table: name a table only for CSV")
        return export.netcdf_bytes(self.dataset)

    def save(self, path: str | PathLike[str], table: str | None = None) -> None:
        """Write a file that carries the scenario, the ranges, the seed and the notes.

        Parameters
        ----------
        path : str or path-like
            A .nc file takes everything, and a .csv file one table.
        table : str, optional
            For CSV: one of `tables`, by default the first.
        """
        from wakecore.files import export

        write_file(path, self.to_bytes(export.checked_output(path), table))


def quantity_of(study: Study, asked: str | None) -> str:
    """Return the quantity that is asked for, which the study must hold, or else its first."""
    if asked is None:
        return study.quantities[0]
    if checked_quantity(asked) not in study.quantities:
        kind = "Sobol study" if study.settings["study"] == "sobol" else "study"
        held = " and ".join(study.quantities)
        raise InputError(f"this {kind} is of {held}: run another with quantity={asked!r}")
    return asked


def study_metadata(study: Study) -> dict[str, Any]:
    """Return what a file records of a study beside its scenario, in JSON types."""
    about = dict(study.settings)
    if "ranges" in about:
        about["ranges"] = {name: stored_input(given) for name, given in about["ranges"].items()}
    return about | {"solves": study.solves, "failed": study.failed, "notes": study.notes}
