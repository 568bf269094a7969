"""The coupled wake as PyWake's deficit and turbulence models.

PyWake's names list an array's axes: i is the turbine that makes a wake, j the place that feels it, l the
wind direction and k the speed. A rotor average adds a last axis, of points on the rotor.
"""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from py_wake.deficit_models.deficit_model import ConvectionDeficitModel
from py_wake.rotor_avg_models import AreaOverlapAvgModel, GaussianOverlapAvgModel, RotorCenter
from py_wake.superposition_models import AddedTurbulenceSuperpositionModel, LinearSum, SquaredSum
from py_wake.turbulence_models.turbulence_model import TurbulenceModel
from py_wake.utils.model_utils import RotorAvgAndGroundModelContainer
from py_wake.wind_farm_models import PropagateDownwind

from wakecore._arrays import Array
from wakecore.errors import InputError, unknown_name
from wakecore.farm.inputs import check_farm_inputs, check_wake_inputs, refuse_gradients
from wakecore.farm.limits import RangeNotes
from wakecore.farm.rose import is_uneven_rose
from wakecore.farm.rotor import Quadrature, RotorMean, has_too_few_points
from wakecore.farm.table import TI_LIMITS, WakeTable, reach, wake_table
from wakecore.notes import Note
from wakecore.scenario import Scenario
from wakecore.wakes.coupled_shape import HIGHEST_CT

CONSTANTS = ("c_mixing", "c_psi", "edge", "alpha", "anisotropy")
MIXING_RULES = ("variance", "linear")
# Looks up a quantity from C_T, the eddy size and the radius: a method of WakeTable.
Lookup = Callable[[Array, Array, Array], Array]

_BATCH = 6000  # places read at once: enough to hide Python's overhead, and few enough to stay in the cache
# Rounding can make a turbine that stands beside another seem to be this far [D] behind it.
_ROTOR_PLANE = 1e-9


class VarianceSum(AddedTurbulenceSuperpositionModel):
    """I² = I0² + Σ ΔI²: the energies add. PyWake's `SquaredSum` adds √(Σ ΔI²) to I0 instead."""

    def calc_effective_TI(self, TI_xxx: Array, add_turb_jxxx: Array) -> Array:
        return np.sqrt(TI_xxx**2 + np.einsum("j...,j...->...", add_turb_jxxx, add_turb_jxxx))


class _Coupled:
    """The base of both models. It holds no lookup table, so it is cheap to send to another process."""

    quantity: ClassVar[str]  # its key in the tested ranges
    rotorAvgModel: Any
    _windFarmModel: Any = None

    def __init__(self, use_effective_ti: bool, mixing: str, constants: dict[str, float]) -> None:
        if mixing not in MIXING_RULES:
            raise unknown_name("mixing", mixing, MIXING_RULES)
        self.constants = _checked_constants(constants)
        self.use_effective_ti, self.mixing = use_effective_ti, mixing
        self._range_notes = RangeNotes()

    @property
    def windFarmModel(self) -> Any:
        return self._windFarmModel

    @windFarmModel.setter
    def windFarmModel(self, farm: Any) -> None:
        # PyWake writes a farm's settings into its models, so an earlier farm is left with a copy of its own.
        if (earlier := self._windFarmModel) not in (None, farm):
            for role in [name for name, model in vars(earlier).items() if model is self]:
                setattr(earlier, role, copy(self))
            self._range_notes = RangeNotes()
        RotorAvgAndGroundModelContainer.windFarmModel.fset(self, farm)

    @property
    def notes(self) -> tuple[Note, ...]:
        """A note for each kind of input that has been untested, limited or extrapolated so far."""
        return tuple(self.range_notes.notes)

    @property
    def range_notes(self) -> RangeNotes:
        """The collector of notes. Two models in one farm share the deficit's, so that each warns once."""
        deficit = getattr(self.windFarmModel, "wake_deficitModel", None)
        return (deficit if isinstance(deficit, _Coupled) else self)._range_notes

    def total_ti(self, at_rotor: Array, ambient: Array) -> Array:
        """Return the total TI that sets a wake's mixing, from the streamwise intensities at its rotor."""
        if self.mixing == "linear":
            at_rotor = ambient + np.sqrt(np.maximum(at_rotor**2 - ambient**2, 0))
        return at_rotor / self.constants["anisotropy"]

    @property
    def _ti_key(self) -> str:
        """PyWake's name of the TI that drives a wake: the ambient one if there is no turbulence model."""
        waked = self.use_effective_ti and getattr(self.windFarmModel, "turbulenceModel", True) is not None
        return "TI_eff_ilk" if waked else "TI_ilk"

    @property
    def _table(self) -> WakeTable:
        return wake_table(*(self.constants[name] for name in ("edge", "c_mixing", "c_psi")))

    def _sources(self, dw_ijlk: Array, D_src_il: Array, ct_ilk: Array, **inputs: Any) -> list[Array]:
        """Check the inputs, and return C_T, the total TI and x [D] within the table's limits."""
        ti_ilk = inputs[self._ti_key]
        refuse_gradients(dw_ijlk, D_src_il, ct_ilk, ti_ilk, inputs.get("cw_ijlk", 0.0))
        ambient_ilk = inputs.get("TI_ilk", ti_ilk)
        # A rotor's points all lie at one x.
        x, diameter = dw_ijlk[..., :1] if dw_ijlk.ndim > 4 else dw_ijlk, D_src_il[:, None, :, None]
        check_wake_inputs(x, D_src_il, ct_ilk, ti_ilk, inputs)
        ct, ti, x = ct_ilk[:, None], self.total_ti(ti_ilk, ambient_ilk)[:, None], x / diameter
        ambient = ambient_ilk[:, None] / self.constants["anisotropy"]
        self.range_notes.check(self.quantity, ct, ti, ambient, x.max(initial=0))
        return [np.clip(ct, 0, HIGHEST_CT), np.clip(ti, *TI_LIMITS), x]

    def _profile(self, lookup: Lookup, **inputs: Any) -> Array:
        """Evaluate a table at PyWake's points or, if `RotorMean` has added `rotors`, over those rotors."""
        sources, diameter = self._sources(**inputs), inputs["D_src_il"][:, None, :, None]
        r = np.abs(inputs["cw_ijlk"]) / diameter
        if "rotors" in inputs:
            across, up = inputs["hcw_ijlk"] / diameter, inputs["dh_ijlk"] / diameter
            return self._rotor_means(lookup, sources, r, across, up, *inputs["rotors"])
        self._check_point_count(r.shape[4] if r.ndim > 4 else 1, **inputs)
        if r.ndim == 4:
            return self._point_values(lookup, sources, r[None])[0]
        # The rotor's points go first in memory, which makes every step after this one faster, PyWake's too.
        r = np.ascontiguousarray(np.moveaxis(r, 4, 0))
        return np.moveaxis(self._point_values(lookup, [array[..., 0] for array in sources], r), 0, 4)

    def _check_point_count(self, count: int, D_src_il: Array, D_dst_ijl: Any = 0, **_: Any) -> None:
        """Add a note if some rotor is too large to be represented by `count` points."""
        if count == 1 and not isinstance(self.rotorAvgModel, RotorCenter | None):
            return  # It is one of PyWake's overlap models, which average by a formula.
        ratio = np.max(D_dst_ijl / D_src_il.reshape(len(D_src_il), 1, -1), initial=0)
        if has_too_few_points(count, ratio):
            self.range_notes.add("coarse_rotor")

    def _point_values(self, lookup: Lookup, sources: list[Array], r: Array) -> Array:
        """Return the values at the distances `r` [D] from each wake's axis, of shape (points, i, j, l, k)."""
        shape = np.broadcast_shapes(r.shape[1:], *(array.shape for array in sources))
        values = np.zeros((len(r), *shape))
        for places, pick, ct, size in self._reached(shape, sources, r.min(axis=0)):
            values.reshape(len(r), -1)[:, places] = lookup(ct, size, pick(r))
        return values

    def _rotor_means(
        self, lookup: Lookup, sources: list[Array], r: Array, across: Array, up: Array, radius: Array,
        quadrature: Quadrature,
    ) -> Array:  # fmt: skip
        """Return the means over rotors whose centres lie at `r` = |(across, up)| [D] from a wake's axis."""
        means = np.zeros(np.broadcast_shapes(r.shape, *(array.shape for array in sources)))
        for places, pick, ct, size in self._reached(means.shape, sources, r - radius):
            radii, weights = quadrature(pick(across), pick(up), pick(radius), reach(size))
            means.reshape(-1)[places] = np.einsum("pn,pn->n", weights, lookup(ct, size, radii))
        return means

    def _reached(
        self, shape: tuple[int, ...], sources: list[Array], nearest: Array
    ) -> Iterator[tuple[NDArray, Callable[[Array], Array], Array, Array]]:
        """Find the few places (i, j, l, k) at which a wake reaches as far as `nearest` [D] from its axis.

        For each batch of them, yield their flat indices, a function that picks an array's values there,
        and their C_T and eddy size.
        """
        (ct, ti, x), table = sources, self._table
        nearest = np.where(x > _ROTOR_PLANE, nearest, np.inf)
        candidates = np.flatnonzero((nearest < reach(table.largest_eddy(ti, x))) & (ct > 0))
        for places in np.array_split(candidates, 1 + candidates.size // _BATCH):
            index = np.unravel_index(places, shape)
            pick = _picker(index)
            thrust = pick(ct)
            size = table.eddy_size(thrust, pick(ti), pick(x))
            inside = np.flatnonzero(pick(nearest) < reach(size))
            yield places[inside], _picker([along[inside] for along in index]), thrust[inside], size[inside]


def _checked_constants(given: dict[str, float]) -> dict[str, Any]:
    """Validate the given constants, and fill in the defaults of the others."""
    for name in given:
        if name not in CONSTANTS:
            raise unknown_name("constant", name, CONSTANTS)
    scenario = Scenario.preset("offshore", **given)
    return {name: getattr(scenario, name) for name in CONSTANTS}


def _picker(index: Sequence[NDArray]) -> Callable[[Array], Array]:
    """Make a function that reads these (i, j, l, k) of any array whose last four axes broadcast to them."""

    @cache
    def flat_index(shape: tuple[int, ...]) -> NDArray:
        flat = np.zeros(index[0].size, dtype=np.intp)
        for along, length in zip(index, shape, strict=True):
            if length > 1:
                flat = flat * length + along
        return flat

    return lambda array: array.reshape(*array.shape[:-4], -1).take(flat_index(array.shape[-4:]), axis=-1)


class CoupledDeficit(_Coupled, ConvectionDeficitModel):
    """The velocity deficit of the coupled wake, which is wakecore's own model and not a published one.

    Each wake follows its turbine's C_T and the turbulence that it meets. PyWake's intensity is streamwise,
    and is divided by `anisotropy` to give the total TI. What is untested, limited or extrapolated gives one
    FarmRangeWarning, and is listed in `notes`. An input that is not finite raises InputError. Gradients work
    by finite differences only.

    Parameters
    ----------
    rotorAvgModel, groundModel : optional
        As for PyWake's own models. By default, the value at the hub and no ground.
    use_effective_ws, use_effective_ti : bool
        Whether a wake starts from the speed and the turbulence at its rotor, or from the free stream's.
    mixing : {"variance", "linear"}
        A turbine in other wakes meets the intensity I = √(I0² + ΔI²). Its own wake mixes as if the ambient
        intensity were I, or with "linear" as if it were I0 + ΔI, which comes nearer to measured farms.
    **constants : float
        Any of `c_mixing` [-], `c_psi` [D], `edge` [D], `alpha` [-] and `anisotropy` [-], as in Scenario.
        The defaults are those of the preset "offshore", whose anisotropy is 1.28.
    """

    quantity = "deficit"

    def __init__(
        self,
        *,
        rotorAvgModel: Any = None,
        groundModel: Any = None,
        use_effective_ws: bool = True,
        use_effective_ti: bool = True,
        mixing: str = "variance",
        **constants: float,
    ) -> None:
        _Coupled.__init__(self, use_effective_ti, mixing, constants)
        ConvectionDeficitModel.__init__(
            self, rotorAvgModel=rotorAvgModel, groundModel=groundModel,
            use_effective_ws=use_effective_ws, use_effective_ti=use_effective_ti,
        )  # fmt: skip

    @property
    def additional_args(self) -> set[str]:
        return {self.WS_key, "WS_ilk", "TI_ilk", self._ti_key, "D_dst_ijl"}

    def calc_deficit(
        self, dw_ijlk: Array, cw_ijlk: Array, D_src_il: Array, ct_ilk: Array, **inputs: Any
    ) -> Array:
        """Return the deficit [m/s]."""
        refuse_gradients(inputs[self.WS_key])
        places = {"dw_ijlk": dw_ijlk, "cw_ijlk": cw_ijlk, "D_src_il": D_src_il, "ct_ilk": ct_ilk}
        return self._profile(self._table.deficit, **places, **inputs) * inputs[self.WS_key][:, None]

    def sigma_ijlk(self, **inputs: Any) -> Array:
        """Return σ [m] of the Gaussian with the same depth and volume, for models that assume one."""
        ct, ti, x = np.broadcast_arrays(*self._sources(**inputs))
        size = self._table.eddy_size(ct, ti, np.maximum(x, 0))
        return self._table.width(ct, size) * inputs["D_src_il"][:, None, :, None]

    def wake_radius(self, dw_ijlk: Array, **inputs: Any) -> Array:
        """Return 2σ [m], as for PyWake's Gaussian wakes."""
        return 2 * self.sigma_ijlk(dw_ijlk=dw_ijlk, **inputs)

    def calc_deficit_convection(self, cw_ijlk: Array, **inputs: Any) -> tuple[Array, Array, Array]:
        """Return what `WeightedSum` needs: the axial deficit and the mean speed [m/s], and σ² [m²]."""
        centre = self.calc_deficit(cw_ijlk=0 * cw_ijlk, **inputs)
        sigma = np.broadcast_to(self.sigma_ijlk(**inputs), centre.shape)
        return centre, inputs[self.WS_key][:, None] - centre / 2, sigma**2


class CoupledTurbulence(_Coupled, TurbulenceModel):
    """The added streamwise intensity of the coupled wake, α √k_w over the speed that its turbine meets.

    It is wakecore's own model, with the conversions and limits of CoupledDeficit.

    Parameters
    ----------
    addedTurbulenceSuperpositionModel : optional
        How wakes combine. By default the energies add: I² = I0² + Σ ΔI².
    rotorAvgModel : optional
        One of PyWake's averages over points. By default, the value at the hub.
    groundModel : optional
        Such as PyWake's `Mirror`. The energy of the mirrored wake adds to the real one's, unless the ground
        model has a superposition model of its own. By default, no ground.
    use_effective_ti : bool
        Whether a wake starts from the turbulence at its rotor, or from the free stream's.
    mixing, **constants
        As for CoupledDeficit.
    """

    quantity = "turbulence"

    def __init__(
        self,
        *,
        addedTurbulenceSuperpositionModel: Any = None,
        rotorAvgModel: Any = None,
        groundModel: Any = None,
        use_effective_ti: bool = True,
        mixing: str = "variance",
        **constants: float,
    ) -> None:
        if isinstance(rotorAvgModel, AreaOverlapAvgModel | GaussianOverlapAvgModel):
            raise InputError(
                f"{type(rotorAvgModel).__name__} cannot average the added turbulence, which is neither a top "
                "hat nor a Gaussian. Use an average over points, such as CGIRotorAvg(7)"
            )
        _Coupled.__init__(self, use_effective_ti, mixing, constants)
        TurbulenceModel.__init__(
            self, addedTurbulenceSuperpositionModel or VarianceSum(), rotorAvgModel, groundModel
        )
        if groundModel is not None and getattr(groundModel, "superpositionModel", None) is None:
            self.groundModel = copy(groundModel)  # the deficit model may use the same one
            self.groundModel.superpositionModel = SquaredSum()

    @property
    def args4model(self) -> set[str]:
        return super().args4model | {"TI_ilk", self._ti_key, "D_dst_ijl"}

    def __call__(self, **inputs: Any) -> Array:
        # PyWake's own method applies the rotor average, but not the ground model.
        return self.wrap(self._without_ground)(**inputs)

    def calc_added_turbulence(
        self, dw_ijlk: Array, cw_ijlk: Array, D_src_il: Array, ct_ilk: Array, **inputs: Any
    ) -> Array:
        """Return the added streamwise intensity [-] at points, such as those of a flow map."""
        places = {"dw_ijlk": dw_ijlk, "cw_ijlk": cw_ijlk, "D_src_il": D_src_il, "ct_ilk": ct_ilk}
        at_points = self.groundModel.wrap(self._without_ground) if self.groundModel else self._without_ground
        return at_points(**places, **inputs)

    def _without_ground(self, **inputs: Any) -> Array:
        intensity = self._profile(self._table.root_kw, **inputs)
        intensity *= self.constants["alpha"]
        return intensity


class CoupledFarm(PropagateDownwind):
    """PyWake's solver, which also names any input that cannot be used, and warns once on many processes."""

    def _run(self, x: Any, y: Any, **inputs: Any) -> Any:
        # Both a call and `aep` pass through here, before PyWake drops the masks of masked arrays.
        check_farm_inputs({"x": x, "y": y, **inputs})
        solved = super()._run(x, y, **inputs)
        *_, wind, turbines = solved
        notes = self.wake_deficitModel.range_notes
        if len(x) > 1 and wind.wd.size:
            hubs = np.transpose(np.broadcast_arrays(*(turbines[f"{axis}_ilk"][:, 0, 0] for axis in "xyh")))
            notes.check_layout(hubs, self.windTurbines.diameter(turbines["type_i"]))
            if "time" not in wind and is_uneven_rose(wind.wd):
                notes.add("uneven_directions")
        return solved

    def calc_wt_interaction(self, *positions: Any, **inputs: Any) -> Any:
        if inputs.get("n_cpu", 1) == 1:
            return super().calc_wt_interaction(*positions, **inputs)
        deficit = self.wake_deficitModel
        was_quiet, deficit.range_notes.quiet = deficit.range_notes.quiet, True
        try:
            solved = super().calc_wt_interaction(*positions, **inputs)
        finally:
            deficit.range_notes.quiet = was_quiet
        _, ti_ilk, _, ct_ilk, wind, turbines = solved
        if not ct_ilk.size:
            return solved
        # Measure from the farm's centre: with a wind direction per turbine, a far origin adds distance.
        east, north = (turbines[key] - turbines[key].mean(axis=0) for key in ("x_ilk", "y_ilk"))
        angle = np.radians(wind.WD_ilk)
        downwind = -east * np.sin(angle) - north * np.cos(angle)
        farthest = np.ptp(downwind, axis=0).max() / np.min(self.windTurbines.diameter(turbines["type_i"]))
        ti, ambient = (deficit.total_ti(each, wind.TI_ilk) for each in (ti_ilk, wind.TI_ilk))
        for model in (deficit, self.turbulenceModel):
            deficit.range_notes.check(model.quantity, ct_ilk, ti, ambient, farthest)
        return solved


def wind_farm_model(site: Any, wind_turbines: Any, **constants: Any) -> CoupledFarm:
    """Build the recommended PyWake model of a farm of coupled wakes.

    Deficits add linearly, turbulent energies add, and each is averaged over seven points of the rotor. The
    wake of a smaller turbine is integrated over the rotor instead. Wakes mix by the rule "linear" of
    CoupledDeficit.

    Parameters
    ----------
    site : py_wake.site.Site
        Its intensity is streamwise, σ_u/U, as everywhere in PyWake.
    wind_turbines : py_wake.wind_turbines.WindTurbines
    **constants : float
        Any of `c_mixing` [-], `c_psi` [D], `edge` [D], `alpha` [-] and `anisotropy` [-]. For any other
        choice, such as a deflection model, give the two models to `PropagateDownwind` yourself.

    Returns
    -------
    py_wake.wind_farm_models.PropagateDownwind
    """
    if parts := [name for name in constants if name.endswith("Model")]:
        raise InputError(
            f"wind_farm_model takes no {parts[0]}. To choose one, build the farm yourself from PyWake's "
            "PropagateDownwind, CoupledDeficit and CoupledTurbulence"
        )
    constants = _checked_constants(constants)
    return CoupledFarm(
        site,
        wind_turbines,
        wake_deficitModel=CoupledDeficit(rotorAvgModel=RotorMean(), mixing="linear", **constants),
        superpositionModel=LinearSum(),
        turbulenceModel=CoupledTurbulence(rotorAvgModel=RotorMean(), mixing="linear", **constants),
    )
