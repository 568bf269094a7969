"""The result of a study, with its tables and its export to CSV and NetCDF."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from wakecore._summary import summary_html
from wakecore.errors import InputError, unknown_name
from wakecore.notes import Note
from wakecore.results.models import MODEL, OVERLAYS
from wakecore.scenario import PARAMETERS, Scenario, caveats, extrapolation_warning
from wakecore.studies.quantities import QUANTITIES, of_model

if TYPE_CHECKING:
    import pandas as pd

# name: dimensions, values, meaning, unit
Variables = dict[str, tuple[tuple[str, ...], Any, str, str]]

_CSV_NAMES = {"x": "x_D", "r": "r_D", "station": "x_D"}
_SUMMARY_ROWS = 21


class Study:
    """The outcome of `sweep`, `local_sensitivity` or `sobol`.

    Attributes
    ----------
    dataset : xarray.Dataset
        Every number, with its unit: lengths in D, and k_w in U0². `table` gives the same as flat tables.
    notes : tuple of Note
        Warnings and explanations. Each is a `str` with a `level` and a `code`.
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
        self._about = export.metadata(scenario, **settings, solves=solves, failed=failed, notes=notes)
        self.dataset = xr.Dataset(
            {
                name: (dimensions, values, {"long_name": meaning} | ({"units": unit} if unit else {}))
                for name, (dimensions, values, meaning, unit) in variables.items()
            },
            attrs=export.attributes(self._about),
        )

    def __repr__(self) -> str:
        return f"<Study: {self.settings['study']}, {self.solves:,} solves, tables {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        table = self.table()
        own = table[[name for name in table if not name.endswith(OVERLAYS)]].head(_SUMMARY_ROWS)
        rows = (
            [f"{cell:.4g}" if isinstance(cell, float) else cell for cell in row]
            for row in own.to_numpy(object)
        )
        cut = [f"The first {len(own)} of {len(table):,} rows of table()."] if len(own) < len(table) else []
        of = f", for {self.settings['quantity']}" if "quantity" in self.settings else ""
        remarks = dict.fromkeys([*cut, *self.notes, *caveats(self.scenario)])
        remarks.pop(extrapolation_warning(self.scenario), None)  # the study has its own note on that
        return summary_html(f"{repr(self)[1:-1]}{of}", own.columns, rows, remarks)

    def plot(self, quantity: str | None = None) -> Any:
        """The study's charts, for the Bokeh or the Matplotlib back end.

        Parameters
        ----------
        quantity : str, optional
            The quantity to show, by default "peak_kw". A Sobol study has only the one that it was run for.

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
        """Part of `dataset` as a flat table.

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
        """The content of the file that `save` writes.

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

        export.write_file(path, self.to_bytes(export.checked_output(path), table))


def parameter_variable(name: str, dimension: str, values: Any) -> Variables:
    declared = PARAMETERS[name]
    return {
        name: ((dimension,), values, declared.label, declared.unit.replace("_", "").replace("²", "^2") or "1")
    }


def quantity_variable(name: str, model: str, dimensions: tuple[str, ...], values: Any) -> Variables:
    declared = QUANTITIES[name]
    return {of_model(name, model): (dimensions, values, credited(declared.label, model), declared.unit)}


def axis_variable(name: str, values: Any) -> Variables:
    meaning = "distance from the wake's axis" if name == "r" else "distance downstream of the rotor"
    return {name: ((name,), values, meaning, "D")}


def credited(meaning: str, model: str) -> str:
    """A variable's description, which names its model if that is an empirical one."""
    return meaning if model == MODEL else f"{meaning}, {model.title()}'s model"
