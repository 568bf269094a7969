"""Fit the coupled wake's two constants to several wakes at once."""

from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from wakecore._arrays import Array
from wakecore.measured.fit.scoring import FIELD_NAMES, Target, scores_of, targets_of
from wakecore.measured.fit.search import COUPLED_CONSTANTS
from wakecore.measured.prepare.folding import fold
from wakecore.measured.public.catalogue import PUBLIC_SETS, site_of
from wakecore.measured.public.loading import load_public, public_scenario
from wakecore.scenario import Scenario

Constants = dict[str, float]
_FIRST_STEPS = np.log([[1.0, 1.0], [1.15, 1.0], [1.0, 1.5]])


class Refit(NamedTuple):
    """The constants of the coupled wake, fitted to several choices of the public sets."""

    as_defaults: Constants  # to the sets that the defaults were fitted to
    without_site: dict[str, Constants]  # to those sets less one site, by the name of each set of that site
    to_all: Constants  # to the other public sets as well


def refit_public() -> Refit:
    """Fit the constants to the public sets again."""
    wakes = {
        name: (public_scenario(name).replace(closure="coupled"), targets_of(fold(load_public(name))))
        for name in PUBLIC_SETS
    }
    fit = constants_fitter(wakes)
    sites = {name: site_of(name) for name, source in PUBLIC_SETS.items() if source.in_default_fit}
    without = {site: fit([name for name in sites if sites[name] != site]) for site in set(sites.values())}
    return Refit(fit(sites), {name: without[site] for name, site in sites.items()}, fit(wakes))


def constants_fitter(
    wakes: Mapping[str, tuple[Scenario, Mapping[str, Target]]],
) -> Callable[[Collection[str]], Constants]:
    """Return a function that fits the constants to any choice of these wakes, given by their names.

    The constants minimise the mean profile error of k_w plus that of the deficit.
    """
    bounds = np.log([Scenario.param[name].bounds for name in COUPLED_CONSTANTS])

    @cache
    def errors(name: str, *u: float) -> dict[str, float]:
        scenario, targets = wakes[name]
        values = {
            c: np.clip(np.exp(v), *Scenario.param[c].bounds)
            for c, v in zip(COUPLED_CONSTANTS, u, strict=True)
        }
        return {
            field: score.profile_error
            for field, score in scores_of(scenario.replace(**values), targets).items()
        }

    def fit(names: Collection[str]) -> Constants:
        def cost(u: Array) -> float:
            each = [errors(name, *u.tolist()) for name in names]
            return sum(float(np.mean([e[field] for e in each if field in e] or 0)) for field in FIELD_NAMES)

        start = bounds.mean(axis=1)  # not the defaults, which have seen every site
        options = {"initial_simplex": start + _FIRST_STEPS, "xatol": 2e-3, "fatol": 1e-5}
        found = minimize(cost, start, method="Nelder-Mead", bounds=bounds, options=options).x
        return {name: float(f"{np.exp(u):.3g}") for name, u in zip(COUPLED_CONSTANTS, found, strict=True)}

    return fit
