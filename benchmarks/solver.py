"""The default solver beside np.exp, PyWake, FLORIS, the paper's recipe and a plain Fourier–Bessel series."""

import itertools
import sys
from collections.abc import Iterator
from functools import cache, partial

import numpy as np
from scipy.special import j0, j1, jn_zeros
from threadpoolctl import threadpool_limits

from benchmarks.timing import Work, at_most, peak_bytes, seconds, side_by_side
from wakecore import Scenario
from wakecore._arrays import Array
from wakecore.scenario import PARAMETERS, unused_parameters, without_effect_on_kw
from wakecore.scenario.parameters import Choice
from wakecore.solvers import solve_recipe
from wakecore.wakes import build_wake

PRESET = Scenario.preset("bl")
X, R = np.linspace(0, 15, 301), np.linspace(0, 2, 201)
GRID_EXP = partial(np.exp, -np.outer(X, R) / 30)  # the unit of cost


def pywake_map() -> Work:
    from py_wake import HorizontalGrid
    from py_wake.examples.data.hornsrev1 import V80
    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
    from py_wake.site import UniformSite

    wake = Niayifar_PorteAgel_2016(UniformSite(ti=PRESET.ti), V80())([0], [0], wd=270, ws=8)
    return partial(wake.flow_map, HorizontalGrid(x=80 * X, y=80 * R))


def floris_map() -> Work:
    from floris import FlorisModel

    model = FlorisModel("defaults")
    model.set(
        layout_x=[0], layout_y=[0], wind_directions=[270], wind_speeds=[8], turbulence_intensities=[PRESET.ti]
    )
    return partial(model.calculate_horizontal_plane, height=90, x_resolution=X.size, y_resolution=R.size)


@cache
def _bessel_basis(radius: float, modes: int) -> tuple[Array, Array, Array, Array]:
    zeros = jn_zeros(0, modes + 1)
    waves, radii, weights = zeros[:-1] / radius, zeros[:-1] * radius / zeros[-1], j1(zeros[:-1]) ** -2.0
    forward = 4 / zeros[-1] ** 2 * j0(np.outer(radii, waves)) * np.outer(weights, weights)
    return waves, radii, forward, j0(np.outer(waves, R))


def fourier_bessel(scenario: Scenario, x: Array, radius: float = 5.0, modes: int = 96) -> Array:
    """k_w on x × R from a fixed basis and one exponential step per station, with no error control."""
    inputs = build_wake(scenario.to_dict())
    waves, radii, forward, back = _bessel_basis(radius, modes)
    slope = (inputs.deficit(x[:, None], radii + 1e-5) - inputs.deficit(x[:, None], radii - 1e-5)) / 2e-5
    source, middle = slope**2 @ forward, (x[1:] + x[:-1])[:, None] / 2
    spread = inputs.nu_t(middle) * np.diff(x)[:, None]
    z = spread * (waves**2 + 1 / inputs.psi(middle))
    kept, p1 = np.exp(-z), -np.expm1(-z) / z
    p2 = (1 - p1) / z
    added = spread * ((p1 - p2) * source[:-1] + p2 * source[1:])
    amplitudes = np.zeros(source.shape)
    for step in range(x.size - 1):
        amplitudes[step + 1] = kept[step] * amplitudes[step] + added[step]
    return amplitudes @ back


def corners() -> Iterator[Scenario]:
    """Every combination of the ends of the prescribed wake's ranges that move k_w. Each is solved once."""
    ends = {
        name: spec.choices
        if isinstance(spec, Choice)
        else (spec.low, spec.high, None)[: 2 + bool(spec.automatic)]
        for name, spec in PARAMETERS.items()
        if name not in ("closure", *without_effect_on_kw(PRESET), *unused_parameters(PRESET))
    }
    for values in itertools.product(*ends.values()):
        scenario = Scenario(**dict(zip(ends, values, strict=True)))
        if scenario.profile == "double_gaussian" or scenario.r0 == 0:
            yield scenario


def against_peers() -> list[bool]:
    works: dict[str, Work] = {
        "wakecore": partial(PRESET.solve, cache=False),
        "np.exp": GRID_EXP,
        "Fourier–Bessel": partial(fourier_bessel, PRESET, X),
    }
    for name, build in {"PyWake": pywake_map, "FLORIS": floris_map}.items():
        try:
            works[name] = build()
        except ImportError as error:
            print(f"{name} is not compared ({error}): it needs pip install -e '.[benchmark]'")
    times = side_by_side(works)
    print(", ".join(f"{name} {1e3 * time:.3g} ms" for name, time in times.items()))
    own = times.pop("wakecore")
    print(f"Default solve / the fixed Fourier–Bessel series: {own / times.pop('Fourier–Bessel'):.2f}")
    return [
        at_most(f"Default solve / {name}", own / times[name], 35 if name == "np.exp" else 1) for name in times
    ]


def slowest_scenario() -> list[bool]:
    first_times = {scenario: seconds(partial(scenario.solve, cache=False)) for scenario in corners()}
    slowest = sorted(first_times, key=first_times.__getitem__)[-20:]
    works = {repr(scenario): partial(scenario.solve, cache=False) for scenario in [PRESET, *slowest]}
    times = side_by_side(works, rounds=3, calls=2)
    worst, preset = max(times, key=times.__getitem__), times[repr(PRESET)]
    print(f"Slowest of {len(first_times):,} corners: {worst}")
    return [
        at_most("Slowest corner / preset", times[worst] / preset, 100),
        at_most("Slowest single call, new meshes included / preset", max(first_times.values()) / preset, 100),
    ]


def scaling() -> list[bool]:
    works = {
        f"{stations} × {radii}": partial(
            PRESET.solve, np.linspace(0, 15, stations), np.linspace(0, 2, radii), cache=False
        )
        for stations, radii in [(301, 201), (3010, 201), (301, 2010)]
    }
    base, *larger = works
    times, memory = side_by_side(works), {name: peak_bytes(work) for name, work in works.items()}
    return [
        at_most(f"{kind} of {name} / {base}", cost[name] / cost[base], 10)
        for kind, cost in {"Time": times, "Memory": memory}.items()
        for name in larger
    ]


def other_methods() -> None:
    """Errors are against a solve at rtol = 1e-8, which the tests hold to independent values."""
    cases = {
        "bl": PRESET,
        "thin layers": PRESET.replace(profile="super_gaussian", sigma0=0.07, ct=0.2, nu_plateau=1e-4),
        "strong mixing to 50 D": PRESET.replace(nu_plateau=0.5, psi_slope=1, sigma_growth=0.15, x_max=50),
    }
    print(f"\n{'Case':<24}{'Method':<16}{'ms':>9}   error / peak")
    for case, scenario in cases.items():
        x = np.linspace(0, scenario.x_max, X.size)
        exact = scenario.solve(x, R, rtol=1e-8).kw
        methods = {
            "default": lambda scenario=scenario, x=x: scenario.solve(x, R, cache=False).kw,
            "Fourier–Bessel": partial(fourier_bessel, scenario, x),
        }
        rows = [(name, time, methods[name]()) for name, time in side_by_side(methods).items()]
        if scenario is PRESET:
            rows.append(("recipe", *_recipe()))
        for name, time, kw in rows:
            print(f"{case:<24}{name:<16}{1e3 * time:9.1f}   {np.abs(kw - exact).max() / exact.max():.1e}")


def _recipe() -> tuple[float, Array]:
    inputs, fields = build_wake(PRESET.to_dict()), []
    time = seconds(lambda: fields.append(solve_recipe(inputs.deficit, inputs.nu_t, inputs.psi, x=X, r=R)))
    return time, fields[0]


def main() -> bool:
    """Print every figure, and say whether all targets are met."""
    with threadpool_limits(1):
        targets = [*against_peers(), *slowest_scenario(), *scaling()]
        other_methods()
    return all(targets)


if __name__ == "__main__":
    sys.exit(not main())
