"""The ShearedResult: a wake in a power-law inflow above the ground. It is this project's own extension."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array, read_only
from wakecore.errors import InputError, unknown_name
from wakecore.notes import Note
from wakecore.results.cache import cached_sheared_field
from wakecore.results.models import MODEL, ROTOR_RADIUS, added_intensity, ishihara_centre_plane
from wakecore.results.solution import RADII, Solution, deficit_map, outer_radius
from wakecore.results.validity import VALIDATED, shear_notes
from wakecore.solvers.field import Field, subdivided
from wakecore.solvers.problem import checked_volume
from wakecore.solvers.sheared import Inflow, ShearedField, blocks, solve_sheared

if TYPE_CHECKING:
    import xarray as xr

CENTRE_PLANE_MODELS = (MODEL, "round", "ishihara")
_CENTRE = np.zeros(1)
_ROUNDING = 1e-12  # [D]: a grid that is meant to start on the ground may miss it by this much
_ZOOM = np.linspace(0, 1, 17)


class ShearedPeak(NamedTuple):
    """An extreme of k_w [U0²] and its place [D], with y and z measured from the hub."""

    kw: float
    x: float
    y: float
    z: float


class Tips(NamedTuple):
    """A value at the top and at the bottom blade tip of a second rotor."""

    top: Any
    bottom: Any


class ShearedResult:
    """A wake in a sheared inflow, from `Result.in_shear`. It is this project's own extension of the paper.

    Lengths are in D, with y and z measured from the hub, so that the ground is at z = −`hub_height`. k_w is
    negative near the ground, where the wake flattens the inflow's gradient, and is never clipped. Arrays are
    read-only. A point below the ground raises InputError.

    Attributes
    ----------
    round : Result
        The round wake, which supplies the deficit, ν_t and Ψ.
    """

    def __init__(self, round_result: Any, solved: Solution, values: Mapping[str, Any], cache: bool) -> None:
        self.round, self._solved, self._values, self._cache = round_result, solved, values, cache
        self._inflow = Inflow(values["shear"], values["hub_height"])

    def __repr__(self) -> str:
        return f"<ShearedResult of {self.scenario!r}>"

    def _repr_html_(self) -> str:
        from wakecore.files.summary import sheared_summary

        return sheared_summary(self)

    @property
    def scenario(self) -> Any:
        """A copy of the Scenario as it was solved."""
        return self.round.scenario

    @property
    def shear(self) -> float:
        """The exponent p [-] of the inflow."""
        return self._inflow.shear

    @property
    def hub_height(self) -> float:
        """The hub's height H [D] above the ground."""
        return self._inflow.hub_height

    @property
    def x(self) -> Array:
        """The default stations [D], which are those of the round result."""
        return self._solved.x

    @cached_property
    def y(self) -> Array:
        """The default positions [D] across a rotor plane: 201 of them, which cover the wake."""
        return read_only(self._outer_radius * (np.arange(RADII) / (RADII // 2) - 1))

    @cached_property
    def z(self) -> Array:
        """The default heights [D]: 201 of them, from the ground to above the wake."""
        return read_only(np.linspace(-self.hub_height, self._outer_radius, RADII))

    def kw(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Array:
        """Return the wake-added TKE on any grid.

        Parameters
        ----------
        x, y, z : array_like
            The grid's axes [D], each in any order. A number counts as an axis of one point.

        Returns
        -------
        ndarray
            The signed k_w [U0²], shape (len(x), len(y), len(z)).
        """
        x, y, z = self._checked(x, y, z)
        return read_only(self._field(x).kw(x, y, z))

    def speed(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Array:
        """Return the mean speed U = U_in(z) − d(x, r) on any grid. It may be negative just above the ground.

        Parameters
        ----------
        x, y, z : array_like
            The grid's axes [D], as for `kw`.

        Returns
        -------
        ndarray
            U [U0], shape (len(x), len(y), len(z)).
        """
        x, y, z = self._checked(x, y, z)
        speed = np.empty((x.size, y.size, z.size))
        for rows, columns in blocks(y.size, z.size):
            r = np.hypot(y[rows, None], z[columns])
            deficit = deficit_map(self._solved.wake, x, r.ravel()).reshape(x.size, *r.shape)
            speed[:, rows, columns] = self._inflow.speed(z[columns]) - deficit
        return read_only(speed)

    def inflow(self, z: ArrayLike) -> Array:
        """Return the undisturbed wind U_in = (1 + z/H)^p.

        Parameters
        ----------
        z : array_like
            Heights [D] from the hub.

        Returns
        -------
        ndarray
            U_in [U0], shape (len(z),).
        """
        return read_only(self._inflow.speed(self._checked(0, 0, z)[2]))

    def centre_plane(
        self, x: ArrayLike | None = None, z: ArrayLike | None = None, model: str = MODEL
    ) -> Array:
        """Return the k_w of this model, or of one to compare it with, on the vertical plane y = 0.

        Parameters
        ----------
        x, z : array_like, optional
            Stations and heights [D]; by default this result's.
        model : {"model", "round", "ishihara"}
            This model, the round wake without ground or shear, or the vertical form of Ishihara & Qian.

        Returns
        -------
        ndarray
            The signed k_w [U0²], shape (len(x), len(z)).
        """
        if not isinstance(model, str) or model not in CENTRE_PLANE_MODELS:
            raise unknown_name("model", model, CENTRE_PLANE_MODELS)
        x, y, z = self._checked(self.x if x is None else x, 0, self.z if z is None else z)
        if model == MODEL:
            return self.kw(x, y, z)[:, 0]
        if model == "round":
            return self.round.kw_of(MODEL, x, np.abs(z))
        return read_only(ishihara_centre_plane(self._values, x, z))

    @cached_property
    def peak(self) -> ShearedPeak:
        """The largest k_w [U0²] in 3 ≤ x ≤ x_max, with its x, y and z [D], whatever the grid.

        It is sought on the centre plane, where the source on each ring about the axis is largest.
        """
        return self._extreme(VALIDATED[0], np.argmax)

    @cached_property
    def trough(self) -> ShearedPeak:
        """The lowest k_w [U0²] on the centre plane, at any x up to x_max, with its x, y and z [D]."""
        return self._extreme(self._solved.wake.x0, np.argmin)

    def rotor_intensity(self, x: ArrayLike) -> Any:
        """Return the added turbulence that a second rotor meets: α times the signed root of its mean k_w.

        Parameters
        ----------
        x : float or array_like
            The distance between the rotors [D].

        Returns
        -------
        float or ndarray
            The added streamwise intensity [-], with the shape of `x`. It is negative where the mean k_w is.
        """
        stations = self._checked(x, 0, 0)[0]
        return self._intensity(self._field(stations).disc_mean(stations, ROTOR_RADIUS), x)

    def tip_intensities(self, x: ArrayLike) -> Tips:
        """Return the added turbulence at the top and the bottom blade tip of a second rotor.

        Parameters
        ----------
        x : float or array_like
            The distance between the rotors [D].

        Returns
        -------
        Tips
            `top` and `bottom`: the signed added streamwise intensity [-], each with the shape of `x`.
        """
        stations = self._checked(x, 0, 0)[0]
        return Tips(*(self._intensity(kw, x) for kw in self._field(stations).tips(stations, ROTOR_RADIUS)))

    @property
    def notes(self) -> list[Note]:
        """A note that this model is the project's own, and warnings of an untested inflow or negative TKE."""
        notes, lowest, ambient = shear_notes(*self._inflow), self.trough, 1.5 * self._values["ti"] ** 2
        if ambient + lowest.kw < 0:
            text = (
                f"The total turbulence k_0 + k_w would be negative, which is impossible, around x = "
                f"{lowest.x:.1f} D and {lowest.z + self.hub_height:.2g} D above the ground: k_w is "
                f"−{-lowest.kw:.2g} U_0² there, and the inflow has only {ambient:.2g} U_0²."
            )
            notes.append(Note(text, "warning", "shear.negative_tke"))
        return notes

    def to_xarray(
        self, x: ArrayLike | None = None, y: ArrayLike | None = None, z: ArrayLike | None = None
    ) -> "xr.Dataset":
        """Return k_w, the added intensity and the speed on a grid, with units, the scenario and the notes.

        Parameters
        ----------
        x, y, z : array_like, optional
            The grid's axes [D]. By default they are this result's `x` and `z`, on the vertical plane y = 0.

        Returns
        -------
        xarray.Dataset
        """
        from wakecore.files.sheared_export import sheared_dataset

        return sheared_dataset(self, x, y, z)

    def plot(self) -> Any:
        """Draw the side view, the vertical profiles and the next rotor as a HoloViews layout."""
        from wakecore.plots.shear.charts import sheared_layout

        return sheared_layout(self)

    @cached_property
    def _outer_radius(self) -> float:
        return outer_radius(self._solved.wake, self._values["x_max"])

    @cached_property
    def _own_field(self) -> ShearedField:
        return self._solve(self._solved.field)

    def _field(self, x: Array) -> ShearedField:
        return self._field_on(self._solved.field_over(x))

    def _field_on(self, round_field: Field) -> ShearedField:
        return self._own_field if round_field is self._solved.field else self._solve(round_field)

    def _solve(self, round_field: Field) -> ShearedField:
        solve = cached_sheared_field if self._cache else solve_sheared
        return solve(self._solved.wake, round_field, self._inflow, self._solved.rtol)

    def _checked(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> tuple[Array, Array, Array]:
        x, y, z = checked_volume(x, y, z)
        if (z < -self.hub_height - _ROUNDING).any():
            raise InputError(
                f"z = {z.min():.9g} lies below the ground: z is measured from the hub, so with hub_height = "
                f"{self.hub_height:g} the ground is at z = {-self.hub_height:g}"
            )
        return x, y, np.maximum(z, -self.hub_height)

    def _intensity(self, kw: Array, x: ArrayLike) -> Any:
        intensity = added_intensity(kw, self._values["alpha"])
        return read_only(intensity) if np.ndim(x) else intensity.item()

    def _extreme(self, start: float, choose: Callable[[Array], Any]) -> ShearedPeak:
        """Scan the centre plane on the solver's own grids, and then zoom in on the chosen point."""
        stop = self._values["x_max"]
        field = self._field_on(self._solved.field_between(start, stop))
        x = np.unique(np.clip(subdivided(field.round.x_edges, 6), start, stop))
        radii = subdivided(field.round.r_edges, 12)
        z = np.union1d(radii, subdivided(np.append(0, field.upward.nodes), 3) - self.hub_height)
        for _ in range(3):
            kw = field.kw(x, _CENTRE, z)[:, 0]
            # Without shear and far above the ground, k_w is equal all round the ring to within the solver's
            # error. The top of the ring is then chosen.
            row, column = np.unravel_index(choose(kw * np.where(z < 0, 1 - 1e-3, 1)), kw.shape)
            found = ShearedPeak(float(kw[row, column]), float(x[row]), 0.0, float(z[column]))
            x, z = _around(x, row), _around(z, column)
        return found


def _around(points: Array, index: np.intp) -> Array:
    """Return a finer grid between a point's two neighbours, which includes the point itself."""
    return np.interp(index + 2 * _ZOOM - 1, np.arange(points.size), points)
