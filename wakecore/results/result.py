"""The Result: the fields of a solved wake, and the quantities that follow from them."""

import warnings
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array, read_only
from wakecore.errors import InputError, unknown_name
from wakecore.evidence.summary import BAND_QUANTITIES
from wakecore.results.budget import BUDGET_RTOL, Budget
from wakecore.results.error_band import ExtrapolationWarning, band_of
from wakecore.results.models import MODEL, MODELS, ROTOR_RADIUS, EmpiricalField, added_intensity
from wakecore.results.origin import Origin, trace_origin
from wakecore.results.sheared import ShearedResult
from wakecore.results.solution import Solution, deficit_map
from wakecore.results.validity import VALIDATED
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import Field, Peak
from wakecore.solvers.problem import checked_grid, finite_number
from wakecore.wakes.wake import Wake

if TYPE_CHECKING:
    import xarray as xr


class Result:
    """A solved scenario, from `Scenario.solve`. Its arrays are read-only, because solves are shared.

    A `model` argument is "model" (the transport equation), "ishihara", "crespo", "frandsen" or "larsen".
    """

    def __init__(
        self, solved: Solution, values: Mapping[str, Any], scenario: Callable[[], Any], cache: bool = True
    ) -> None:
        # All results are computed from `values`. `scenario` only supplies the copy that its property returns.
        self._solved, self._values, self._scenario, self._cache = solved, values, scenario, cache

    def __repr__(self) -> str:
        return f"<Result of {self.scenario!r} on {self.x.size} × {self.r.size} points>"

    def _repr_html_(self) -> str:
        from wakecore.files.summary import result_summary

        return result_summary(self)

    @property
    def x(self) -> Array:
        """Stations [D]."""
        return self._solved.x

    @property
    def r(self) -> Array:
        """Radii [D]."""
        return self._solved.r

    @property
    def deficit(self) -> Array:
        """1 − U/U0, shape (len(x), len(r)). It is zero upstream of both the rotor and the virtual origin."""
        return self._solved.deficit

    @property
    def kw(self) -> Array:
        """Wake-added TKE [U0²], shape (len(x), len(r))."""
        return self._solved.kw

    @property
    def scenario(self) -> Any:
        """A copy of the Scenario as it was solved."""
        return self._scenario()

    @property
    def held(self) -> tuple[tuple[float, float], ...]:
        """The ranges (start, end) of x [D] in which σ was raised so that the wake can balance the thrust."""
        return self._solved.wake.held

    @cached_property
    def peak(self) -> Peak:
        """The largest k_w [U0²] in 3 ≤ x ≤ x_max over all radii, with its x and r [D], whatever the grid."""
        return self.peak_of(MODEL)

    def peak_of(self, model: str) -> Peak:
        """Find the largest k_w of any model, in the same range as `peak`.

        Parameters
        ----------
        model : str

        Returns
        -------
        Peak
            `kw` [U0²], `x` [D] and `r` [D], which is NaN for a model without a radial shape.
        """
        start, stop = VALIDATED[0], self._values["x_max"]
        field = self._solved.field_between(start, stop) if model == MODEL else self._field(model, self.x)
        return field.peak(start, stop)

    def inputs(self, x: ArrayLike | None = None) -> dict[str, Array]:
        """Return the inputs of the transport equation along x.

        Parameters
        ----------
        x : array_like, optional
            Stations [D]; by default this result's.

        Returns
        -------
        dict of ndarray
            The deficit's "amplitude" C [U0] and width "sigma" [D], "nu_t" [U0·D] and "psi" [D²]. The coupled
            wake adds "eddy_size" [D].
        """
        return self._solved.wake.inputs(self._stations(x))

    def deficit_at(self, x: ArrayLike, r: ArrayLike) -> Array:
        """Return the deficit on any grid.

        Parameters
        ----------
        x, r : array_like
            Stations and radii [D].

        Returns
        -------
        ndarray
            1 − U/U0, shape (len(x), len(r)).
        """
        return deficit_map(self._solved.wake, *checked_grid(x, r))

    def kw_of(self, model: str, x: ArrayLike | None = None, r: ArrayLike | None = None) -> Array:
        """Return the k_w of any model, on any grid.

        Parameters
        ----------
        model : str
        x, r : array_like, optional
            Stations and radii [D]; by default this result's.

        Returns
        -------
        ndarray
            k_w [U0²], shape (len(x), len(r)).
        """
        x, r = checked_grid(self.x if x is None else x, self.r if r is None else r)
        return read_only(self._field(model, x).kw(x, r))

    def max_across(self, model: str = MODEL, x: ArrayLike | None = None) -> Array:
        """Return the maximum of k_w across the wake, over all radii.

        Parameters
        ----------
        model : str
        x : array_like, optional
            Stations [D]; by default this result's.

        Returns
        -------
        ndarray
            k_w [U0²], shape (len(x),).
        """
        stations = self._stations(x)
        return self._field(model, stations).max_across(stations)

    def radius_of_max(self, x: ArrayLike | None = None) -> Array:
        """Find where across the wake this model's k_w is largest.

        Parameters
        ----------
        x : array_like, optional
            Stations [D]; by default this result's.

        Returns
        -------
        ndarray
            The radius [D] of `max_across`, shape (len(x),).
        """
        stations = self._stations(x)
        return self._solved.field_over(stations).peak_across(stations)[1]

    def crest(self, model: str = MODEL) -> Array:
        """Return `max_across(model)`, for which this is another name."""
        return self.max_across(model)

    def rotor_intensity(self, x: ArrayLike, model: str = MODEL) -> Any:
        """Return the added turbulence that a second rotor meets: α times the root of its mean k_w.

        Parameters
        ----------
        x : float or array_like
            The distance between the rotors [D].
        model : str

        Returns
        -------
        float or ndarray
            The added streamwise intensity [-], with the shape of `x`.
        """
        stations, _ = checked_grid(x, [])
        mean = self._field(model, stations).disc_mean(stations, ROTOR_RADIUS)
        intensity = added_intensity(mean, self._values["alpha"])
        return intensity if np.ndim(x) else intensity.item()

    def error_band(self, x: ArrayLike, quantity: str = "rotor_intensity") -> tuple[Any, Any]:
        """Return the range around this prediction in which real wakes have been found.

        It is the predicted value times the lowest and the highest ratio of measured to predicted value on
        the public wakes. That is the range seen on a few wakes, not a confidence interval.

        Parameters
        ----------
        x : float or array_like
            Stations [D].
        quantity : {"rotor_intensity", "max_kw"}
            The added intensity [-] of `rotor_intensity`, or the k_w [U0²] of `max_across`.

        Returns
        -------
        low, high : float or ndarray
            With the shape of `x`.

        Raises
        ------
        InputError
            If no band is known: for a wake that is set by hand or has a measured deficit, and for a
            prediction with other than the default constants.

        Warns
        -----
        UserWarning
            If x, C_T or TI is outside the range of those wakes, where the error may be larger.
        """
        if not isinstance(quantity, str) or quantity not in BAND_QUANTITIES:
            raise unknown_name("quantity", quantity, BAND_QUANTITIES)
        band = band_of(self._values)
        if not band.known:
            raise InputError(str(band.note))
        stations, _ = checked_grid(x, [])
        predicted = (
            self.max_across(MODEL, stations) if quantity == "max_kw" else self.rotor_intensity(stations)
        )
        if warning := band.warning(stations):
            warnings.warn(str(warning), ExtrapolationWarning, stacklevel=2)
        low, high = (factor * predicted for factor in band.factors[quantity])
        return (low, high) if np.ndim(x) else (low.item(), high.item())

    @one_blas_thread
    def budget(self, *, integrated: bool = False, rtol: float = BUDGET_RTOL) -> dict[str, Array]:
        """Calculate the terms of the transport equation: gains of k_w that sum to zero.

        Parameters
        ----------
        integrated : bool
            Whether to integrate each term over the whole cross-section.
        rtol : float
            The tolerance [-] of a solve of their own, unless this result's is tighter. The default leaves
            each term about four good digits.

        Returns
        -------
        dict of ndarray
            "advection", "diffusion", "production" and "dissipation": in U0³/D with the shape of `kw` or, if
            integrated, in U0³·D with the shape of `x`.
        """
        budget = Budget(self._solved.wake, self.x, min(self._solved.rtol, finite_number("rtol", rtol)))
        return budget.integrated() if integrated else budget.across(self.r)

    def origin(self, x: float, r: float) -> Origin:
        """Trace where upstream the turbulence at one point was produced.

        Parameters
        ----------
        x, r : float
            The point [D]. It need not be on the grid.

        Returns
        -------
        Origin
            With `density` [U0²/D²] over `upstream` and `rho` [D], `half_distance` [D] and `share_before(x)`.
        """
        return trace_origin(self._solved.wake, x, r)

    def in_shear(self) -> ShearedResult:
        """Put this wake into a power-law inflow above the ground, with its `shear` and `hub_height`.

        It is this project's own extension of the paper. It is solved when it is first read.

        Returns
        -------
        ShearedResult
            With `kw(x, y, z)`, `speed(x, y, z)`, `peak`, `rotor_intensity(x)` and `tip_intensities(x)`.
        """
        return ShearedResult(self, self._solved, self._values, self._cache)

    # These two import inside the method, because xarray and HoloViews take longer to load than all the rest.

    def to_xarray(self) -> "xr.Dataset":
        """Return the fields, the inputs and the empirical models, with units and the scenario."""
        from wakecore.files.export import field_dataset

        return field_dataset(self)

    def plot(self) -> Any:
        """Draw the map and the profiles as a HoloViews layout, for the Bokeh or the Matplotlib back end."""
        from wakecore.plots.wake.charts import result_layout

        return result_layout(self)

    def _stations(self, x: ArrayLike | None) -> Array:
        return self.x if x is None else checked_grid(x, [])[0]

    def _field(self, model: str, x: Array) -> Field | EmpiricalField:
        if not isinstance(model, str) or model not in MODELS:
            raise unknown_name("model", model, MODELS)
        return self._solved.field_over(x) if model == MODEL else EmpiricalField(model, self._values)


def wake_of(result: Result) -> Wake:
    """Return the result's inputs as functions of position, for the library's own diagnostics."""
    return result._solved.wake


def values_of(result: Result) -> Mapping[str, Any]:
    """Return the parameter values that the result was solved for, without copying its scenario."""
    return result._values
