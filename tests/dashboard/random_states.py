"""Random values for everything that the view and the pages declare, drawn from the declarations."""

from functools import partial

import param

from dashboard.pages.data.analysis import FitInputs
from dashboard.pages.data.dataset import Conditions, Dataset, Source
from dashboard.pages.data.state import Dissipation
from dashboard.pages.learn.state import Attempt
from dashboard.pages.sensitivity.request import SavedStudy, StudyRequest
from dashboard.persistence.page_state import PageState, fields_of
from dashboard.view import PAGES, View
from tests.dashboard.tabs import FILE, MEASURED
from tests.scenarios import random_scenario
from wakecore.reading.options import Options

_LETTERS = list("ab Z9&=,:+%#?\"'<風σ")


def _zoom(page, rng):
    axes = rng.choice(list(PageState.of_page(page)().zoom_axes()), rng.integers(1, 4)).tolist()
    return {axis: tuple(sorted(rng.normal(0, 9, 2).tolist())) for axis in axes}


def _saved_study(kind, rng):
    scenario = MEASURED if rng.random() < 0.3 else random_scenario(int(rng.integers(25)))
    ranges = {"ct": (*sorted(rng.uniform(0.1, 0.9, 2)), "linear"), "alpha": (0.8, 1.1, "log")}
    options = {"x": 3, "r": rng.random(), "points": 20, "quantity": "peak_x", "samples": 64, "seed": 3}
    request = StudyRequest.checked(
        kind, scenario, {"ct": ranges["ct"]} if kind == "sweep" else ranges, options
    )
    return SavedStudy(request, request.solves)


def _dataset(rng):
    source = Source(random_text(rng), files=((random_text(rng), rng.bytes(300)),))
    options = Options({"U": random_text(rng)}, diameter=rng.uniform(1, 99), stations=[3, 5], scales={"x": -1})
    return Dataset(source, options, Conditions(ct=rng.uniform(0.2, 0.9), centre="fitted"))


# A declaration with a codec does not say what its values are like. So each has a function here, by its key.
SAMPLES = {
    **{f"{page}.zoom": partial(_zoom, page) for page in PAGES},
    "data.upload": lambda rng: _dataset(rng).source,
    "data.options": lambda rng: _dataset(rng).options,
    "data.vertical.upload": lambda rng: _dataset(rng).source,
    "data.vertical.options": lambda rng: _dataset(rng).options,
    "data.earlier": _dataset,
    "data.fitted": lambda rng: FitInputs(_dataset(rng), "prescribed", ("x0",), {"c": rng.uniform(0.3, 0.6)}),
    "data.dissipation": lambda rng: Dissipation(random_text(rng), rng.random(), None, 1e-6),
    **{f"sensitivity.{kind}.shown": partial(_saved_study, kind) for kind in ("sweep", "grid", "sobol")},
    "learn.progress": lambda rng: {"psi": Attempt(int(rng.integers(3)), True, {"c": rng.uniform(0.1, 1)})},
    "learn.open_steps": lambda rng: {"paper": int(rng.integers(1, 5))},
    "explore.scales": lambda rng: {"radius": float(rng.uniform(1, 3)), "row.kw": float(rng.random())},
}


def random_text(rng):
    return "".join(rng.choice(_LETTERS, rng.integers(1, 9)))


def random_value(field, rng):
    parameter = field.parameter
    if field.kept.codec is not None:
        assert field.key in SAMPLES, f"add a function for {field.key} to SAMPLES in {__file__}"
        return SAMPLES[field.key](rng)
    if isinstance(parameter, param.Boolean):
        return bool(rng.integers(2))
    if isinstance(parameter, param.Selector):
        return list(parameter.objects)[rng.integers(len(parameter.objects))]
    if isinstance(parameter, param.Number):
        low, high = parameter.bounds or (None, None)
        low = min(-50, (high or 0) - 50) if low is None else low
        high = low + 100 if high is None else high
        if isinstance(parameter, param.Integer):
            return int(rng.integers(low, high + 1))
        return float(rng.uniform(low, high))
    assert isinstance(parameter, param.String), f"{field.key} needs a codec, or to be declared transient"
    return random_text(rng)


def randomise(state, rng, page):
    """Give a state random cases, a random view on `page`, and random work on that page and on some others."""
    for count in range(rng.integers(3) + 1):
        if count:
            state.pin(f"{count}{random_text(rng)}")
        if rng.random() < 0.25:
            state.load(MEASURED, points=FILE.points)
        else:
            state.load(random_scenario(int(rng.integers(25))))

    view = {key: random_value(field, rng) for key, field in fields_of(View()).items() if rng.random() < 0.5}
    compared = list(state.pins)[-1] if state.pins and view.get("map") == "minus_pin" else ""
    state.take(state.live, view=View(**view | {"page": page}), compared_pin=compared)

    for name in PAGES:
        fields = state.page_state_named(name).fields
        share = rng.choice([0.05, 0.5, 1] if name == page else [0, 0, 0.1])
        for field in fields.values():
            if rng.random() < share:
                field.set(random_value(field, rng))
