"""The description of one kind of wake: everything that other code needs to know about it."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from wakecore.evidence.summary import Evidence, Span
from wakecore.notes import Note
from wakecore.wakes.measured import MeasuredDeficit
from wakecore.wakes.wake import Wake


class WakeKind(NamedTuple):
    """One value of `Scenario.closure`. Code asks the kind for these facts, and never compares its name.

    Attributes
    ----------
    label : str
        Its name in captions and menus.
    choice : (str, str)
        The heading and the subtitle of its button in the sidebar.
    credit : str
        A sentence that says whose model it is.
    build : callable
        Makes the Wake from the scenario's values, its measured deficit or None, and the tolerance.
    parameters : tuple of str
        The scenario's parameters that it reads, apart from those that all kinds share, such as `ct`.
    ignores : tuple of str
        Shared parameters that do not change its k_w, so that only the empirical models use them.
    assumes : tuple of str
        Shared parameters whose values the paper gives for its own cases, but not for this kind's.
    mixing : str
        The parameter that scales ν_t, if there is one.
    from_paper : bool
        Whether it is the paper's model. Any other is marked as this project's own wherever it shows.
    predicts : bool
        Whether it finds the deficit, ν_t and Ψ from C_T and TI, instead of taking them as inputs.
    takes_measured : bool
        Whether a measured deficit may replace its own.
    fittable : bool
        Whether `calibrate` can fit it: by `c_mixing` and `c_psi` if it predicts, and else by `nu_plateau`,
        `psi_intercept` and `psi_slope`, given the measured deficit.
    evidence : Evidence or None
        How its predictions compare with real wakes, if that is known.
    varied : tuple of str
        The parameters that the page's Sobol study varies until the user chooses others.
    pitfalls : dict
        Notes on what is easy to misread in a study, each with the parameters that it concerns.
    derivative_rtol : float
        The tolerance [-] of the solves from which a local study takes differences.
    drawing_rtol : float
        The tolerance [-] that makes each term of a plotted budget right to within the width of its line.
    """

    label: str
    choice: tuple[str, str]
    credit: str
    build: Callable[[Mapping[str, Any], MeasuredDeficit | None, float], Wake]
    parameters: tuple[str, ...] = ()
    ignores: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    mixing: str = ""
    from_paper: bool = False
    predicts: bool = False
    takes_measured: bool = False
    fittable: bool = False
    evidence: Evidence | None = None
    varied: tuple[str, ...] = ("ct",)
    pitfalls: Mapping[Note, Collection[str]] = {}
    derivative_rtol: float = 1e-7
    drawing_rtol: float = 1e-5

    @property
    def tested(self) -> Mapping[str, Mapping[str, Span]]:
        """For "deficit" and "turbulence", each parameter's range on the real wakes. It may be empty."""
        return self.evidence.tested if self.evidence else {}
