"""The Scenario: every parameter of the model, declared once."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Self

import param
from numpy.typing import ArrayLike

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.results.cache import cached_solution
from wakecore.results.result import Result
from wakecore.results.solution import Solution, grid_for
from wakecore.scenario.assignment import AtomicParameterized
from wakecore.scenario.fitted import Fitted
from wakecore.scenario.parameters import Choice, Quantity, Spec
from wakecore.scenario.presets import PRESETS
from wakecore.solvers.spectral import DEFAULT_RTOL
from wakecore.wakes import WAKE_KINDS, build_wake, check_measured_deficit
from wakecore.wakes.kind import WakeKind
from wakecore.wakes.measured import MeasuredDeficit
from wakecore.wakes.profiles import PROFILES


class Scenario(AtomicParameterized):
    """A turbine, its wake and the closures (ν_t and Ψ). The defaults are the paper's boundary-layer case.

    Lengths are in rotor diameters D and speeds in the inflow speed U0. `Scenario.param` lists the parameters
    with their bounds. Every combination within them is valid; any other value or name raises InputError.
    An assignment and `param.update` are checked in the same way, and change nothing if they are refused.

    Parameters
    ----------
    **values
        Parameters to set, such as `closure` ("prescribed" or "coupled"), `ct` [-] and the total `ti` [-].
    """

    ct = Quantity(
        0.48, bounds=(0.05, 0.95), label="Thrust coefficient", symbol="C_T", group="Rotor and inflow",
        doc="How hard the rotor brakes the wind. More thrust leaves a deeper wake. It is often near 0.8.",
    )  # fmt: skip
    ti = Quantity(
        0.048, bounds=(0.005, 0.3), label="Ambient turbulence", symbol="TI", group="Rotor and inflow",
        doc="How gusty the wind is before the rotor, √(2k/3)/U_0: about 0.05 at sea, 0.1 over land.",
    )  # fmt: skip
    profile = Choice(
        "double_gaussian", objects=list(PROFILES), label="Deficit profile", group="Wake shape",
        doc="The shape of the velocity deficit across the wake. Its depth follows from the thrust.",
    )  # fmt: skip
    sigma_growth = Quantity(
        0.022, bounds=(0.002, 0.15), label="Wake growth rate", symbol="dσ/dx", group="Wake shape",
        doc="How fast the wake widens. A wider wake has gentler shear, and produces less turbulence.",
        assumed="the presets use the fit of Niayifar & Porté-Agel (2016)",
    )  # fmt: skip
    sigma0 = Quantity(
        None, bounds=(0.07, 0.6), label="Initial width", symbol="σ_0", unit="D", group="Wake shape",
        doc="The width of the deficit at the rotor. If that is too narrow for the thrust, σ is held wider.",
        automatic="from C_T",
    )  # fmt: skip
    r0 = Quantity(
        0.27, bounds=(0, 0.45), label="Lobe radius", symbol="r_0", unit="D", group="Wake shape",
        doc="Behind a rotor the wind is slowest in a ring. This is its radius in the double Gaussian.",
        assumed="the presets use the value of Schreiber et al. (2020)",
    )  # fmt: skip
    nu_plateau = Quantity(
        0.008, bounds=(1e-4, 0.5), scale="log", label="Eddy viscosity", symbol="ν_t", unit="U_0 D",
        doc="How strongly eddies mix the far wake. It scales production, spreading and decay alike.",
        group="Mixing", assumed="the presets use about σ·dσ/dx at 7 D",
    )  # fmt: skip
    x_plateau = Quantity(
        7.0, bounds=(1, 25), label="Eddy viscosity plateau", symbol="x_p", unit="D", group="Mixing",
        doc="Where the eddy viscosity levels off. It rises from zero at the virtual origin up to here.",
    )  # fmt: skip
    psi_intercept = Quantity(
        0.0072, bounds=(1e-4, 2), scale="log", label="Dissipation parameter intercept", symbol="Ψ_0",
        unit="D²", group="Dissipation",
        doc="Sets the dissipation parameter Ψ = c (Ψ_0 + Ψ_1 x) at the rotor. The larger Ψ is, the more "
        "slowly turbulence dies away: it lasts for a time Ψ/ν_t.",
    )  # fmt: skip
    psi_slope = Quantity(
        0.0032, bounds=(0, 1), scale="cubic", label="Dissipation parameter slope", symbol="Ψ_1", unit="D",
        group="Dissipation",
        doc="How fast Ψ = c (Ψ_0 + Ψ_1 x) grows downstream, as the eddies get larger and last longer.",
    )  # fmt: skip
    c = Quantity(
        0.46, bounds=(0.1, 1), label="Closure constant", symbol="c", group="Dissipation",
        doc="A factor on the whole line Ψ = c (Ψ_0 + Ψ_1 x). With a larger c, turbulence lasts longer.",
    )  # fmt: skip
    x0 = Quantity(
        0.0, bounds=(-3, 3), label="Virtual origin", symbol="x_0", unit="D", group="Extent",
        doc="Where the added turbulence starts from zero. Below 0, the wake is continued upstream.",
    )  # fmt: skip
    x_max = Quantity(
        15.0, bounds=(5, 50), label="Length shown", symbol="x_max", unit="D", group="Extent",
        doc="How far downstream to solve. The paper compares its model with measurements from 3 to 15 D.",
    )  # fmt: skip
    alpha = Quantity(
        0.93, bounds=(0.7, 1.3), label="Intensity factor", symbol="α", group="Empirical models",
        doc="Converts k_w to the added turbulence intensity along the wind, ΔI = α √k_w/U_0, and back.",
    )  # fmt: skip
    anisotropy = Quantity(
        1.0, bounds=(1, 1.4), label="Anisotropy", symbol="I_0/TI", group="Empirical models",
        doc="How much gustier the inflow is along the wind than on average: 1 behind a grid, and "
        "about 1.28 in the atmosphere.",
        assumed="the presets take the inflow as isotropic",
    )  # fmt: skip
    closure = Choice(
        "prescribed", objects=list(WAKE_KINDS), label="Kind of wake", group="Kind of wake",
        doc="Prescribed: set the wake by hand, as the paper does. Coupled: predict it from C_T and TI.",
    )  # fmt: skip
    edge = Quantity(
        0.05, bounds=(0.02, 0.2), label="Edge thickness", symbol="w", unit="D", group="Prediction",
        doc="How thick the wake’s edge is at the rotor, and so the size of its first eddies.",
        assumed="the errors on real wakes barely depend on it",
    )  # fmt: skip
    c_mixing = Quantity(
        0.39, bounds=(0.15, 0.8), label="Mixing constant", symbol="c_m", group="Prediction",
        doc="How well turbulence mixes the wake. With a larger value, the wake recovers sooner.",
        fitted="to eight public wakes",
    )  # fmt: skip
    c_psi = Quantity(
        0.35, bounds=(0.05, 20), scale="log", label="Dissipation constant", symbol="c_Ψ", unit="D",
        doc="Sets Ψ = c_Ψ l, where l is the size of the eddies. With a larger Ψ, turbulence lasts longer.",
        group="Prediction", fitted="to eight public wakes",
    )  # fmt: skip
    shear = Quantity(
        0.135, bounds=(0, 0.4), label="Shear exponent", symbol="p", group="Sheared inflow",
        doc="How fast the wind grows with height, as height^p: about 0.1 at sea, 0.2 over rough land.",
        assumed="the boundary layer’s follows from the paper’s roughness, and 0.11 is usual at sea",
    )  # fmt: skip
    hub_height = Quantity(
        0.72, bounds=(0.55, 3), label="Hub height", symbol="H", unit="D", group="Sheared inflow",
        doc="Height of the hub above the ground, in rotor diameters. The bottom tip is 0.5 D lower.",
    )  # fmt: skip
    measured_deficit = param.ClassSelector(
        class_=MeasuredDeficit, default=None, instantiate=False, precedence=-1,
        doc="A deficit fitted to measurements. It takes the place of the profile and its parameters.",
    )  # fmt: skip
    fitted = param.ClassSelector(
        class_=Fitted, default=None, instantiate=False, precedence=-1,
        doc="The values that a fit found, and its data. Captions and exports read it; no model does.",
    )  # fmt: skip

    # A subclass may have its own `hub_height` or `shear`, in other units. Its default tells, by lying outside
    # the model's range. Such a parameter is neither checked against that range nor written to files.
    _shadowed: frozenset[str] = frozenset()

    def __init_subclass__(cls) -> None:
        for name in vars(cls).keys() & SHEAR_PARAMETERS:
            declared = vars(cls)[name]
            try:
                PARAMETERS[name].checked(getattr(declared, "default", declared))
            except InputError:
                cls._shadowed |= {name}

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**self._checked_together(values))

    def __setattr__(self, name: str, value: Any) -> None:
        # A misspelt name would be set and never read. A subclass may have attributes of its own.
        if type(self) is Scenario and not name.startswith("_") and not hasattr(Scenario, name):
            declaration(name)
        value = self._checked(name, value)
        if name == "closure":
            check_measured_deficit(value, self.measured_deficit)
        elif name == "measured_deficit":
            check_measured_deficit(self.closure, value)
        super().__setattr__(name, value)

    def __copy__(self) -> Self:
        # Param keeps the values in one private object, which a plain copy would share.
        return self.replace(name=self.name)

    def __repr__(self) -> str:
        changes = [f"{name}={value!r}" for name, value in self.changes().items()]
        if self.measured_deficit is not None:
            changes.append(f"measured_deficit=<{self.measured_deficit.name!r}>")
        return f"{type(self).__name__}({', '.join(changes)})"

    __str__ = __repr__

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> Self:
        """Make the scenario of a named case, with any changes.

        Parameters
        ----------
        name : {"bl", "fs", "offshore"}
            The paper's boundary-layer or free-stream case, or a wake at sea, predicted from C_T and TI.
        **changes
            Parameters to set to other values.

        Returns
        -------
        Scenario
        """
        if not isinstance(name, str) or name not in PRESETS:
            raise unknown_name("preset", name, PRESETS)
        return cls(**{**PRESETS[name].changes, **changes})

    def replace(self, /, **changes: Any) -> Self:
        """Make a copy, with any changes.

        Parameters
        ----------
        **changes
            Parameters to set to other values.

        Returns
        -------
        Scenario
            Of the same class. Widgets and watchers of this scenario do not follow the copy.
        """
        return self._restored(self._arguments() | changes, self._attributes())

    def to_dict(self) -> dict[str, Any]:
        """Return every parameter of the model by name, without the measured deficit."""
        return _model_values(self)

    def changes(self, base: "Scenario | None" = None) -> dict[str, Any]:
        """Return the parameters that differ from another scenario's.

        Parameters
        ----------
        base : Scenario, optional
            What to compare with; by default the defaults.

        Returns
        -------
        dict
            This scenario's values of those parameters, by name.
        """
        theirs = _model_values(type(self) if base is None else base)
        return {name: value for name, value in self.to_dict().items() if value != theirs[name]}

    def solve(
        self,
        x: ArrayLike | None = None,
        r: ArrayLike | None = None,
        *,
        rtol: float = DEFAULT_RTOL,
        cache: bool = True,
    ) -> Result:
        """Solve for the deficit and k_w.

        Parameters
        ----------
        x, r : array_like, optional
            Stations and radii [D], in any order. By default 301 × 201 points cover the wake up to `x_max`.
        rtol : float
            The largest error [-], as a fraction of the peak at those stations.
        cache : bool
            Whether to use the cache of recent solves, which holds up to 64 MB.

        Returns
        -------
        Result

        Raises
        ------
        InputError
            For a grid or a tolerance that cannot be used.
        ConvergenceError
            If `rtol` is out of reach.
        """
        values = self._arguments()
        wake = build_wake(values, self.measured_deficit, rtol)
        solve = cached_solution if cache else Solution.solve
        solved = solve(wake, *grid_for(wake, self.x_max, x, r), rtol)
        return Result(solved, values, partial(type(self)._restored, values, self._attributes()), cache)

    def _checked(self, name: str, value: object) -> Any:
        if name in PARAMETERS and name not in self._shadowed:
            return PARAMETERS[name].checked(value)
        if name in _ATTACHED and not isinstance(value, _ATTACHED[name] | None):
            raise InputError(f"{name} must be a {_ATTACHED[name].__name__} or None, got {short_repr(value)}")
        return value

    def _checked_together(self, values: Mapping[str, Any]) -> dict[str, Any]:
        for name in values.keys() - type(self).param.objects(instance=False).keys():
            declaration(name)  # raises, and suggests the nearest name
        checked = {name: self._checked(name, value) for name, value in values.items()}
        measured = checked.get("measured_deficit", self.measured_deficit)
        check_measured_deficit(checked.get("closure", self.closure), measured)
        # Each assignment is checked too, so a deficit is removed before `closure` changes, or set after it.
        first = "measured_deficit" if measured is None else "closure"
        return {first: checked[first]} | checked if first in checked else checked

    def _arguments(self) -> dict[str, Any]:
        """Return the constructor's arguments for a copy, with a subclass's own parameters."""
        declared = type(self).param.objects(instance=False)
        return {
            name: getattr(self, name) for name in declared if name != "name" and not declared[name].readonly
        }

    def _attributes(self) -> dict[str, Any]:
        """Return the instance attributes that a subclass has besides its parameters."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_param_")}

    @classmethod
    def _restored(cls, values: dict[str, Any], attributes: dict[str, Any]) -> Self:
        # Like any copy, it bypasses a subclass's __init__, which may take other arguments or set some itself.
        twin = cls.__new__(cls)
        twin.__dict__.update(attributes)
        Scenario.__init__(twin, **values)
        return twin


PARAMETERS: dict[str, Spec] = {
    name: declared for name, declared in Scenario.param.objects().items() if isinstance(declared, Spec)
}
SHEAR_PARAMETERS = ("shear", "hub_height")  # only `Result.in_shear` reads them
_ATTACHED = {"measured_deficit": MeasuredDeficit, "fitted": Fitted}


def declaration(name: object) -> Spec:
    """Return the declaration of a parameter. An unknown name raises InputError, with a suggestion."""
    if not isinstance(name, str) or name not in PARAMETERS:
        raise unknown_name("parameter", name, PARAMETERS)
    return PARAMETERS[name]


def kind_of(scenario: Scenario) -> WakeKind:
    """Return the description of this scenario's kind of wake."""
    return WAKE_KINDS[scenario.closure]


def checked_scenario(scenario: object) -> Scenario:
    if not isinstance(scenario, Scenario):
        hint = "; pass its .scenario" if hasattr(scenario, "scenario") else ""
        raise InputError(f"scenario must be a Scenario, got {short_repr(scenario)}{hint}")
    return scenario


def _model_values(source: Scenario | type[Scenario]) -> dict[str, Any]:
    """Return the parameter values of a scenario, or the defaults of a Scenario class."""
    return {name: getattr(Scenario if name in source._shadowed else source, name) for name in PARAMETERS}
