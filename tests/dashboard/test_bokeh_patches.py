"""Bokeh itself is the reference: a speed-up must give what it gives."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from bokeh import models
from bokeh.core.has_props import HasProps
from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.plotting import figure
from bokeh.transform import transform

from dashboard.server import bokeh_patches
from dashboard.server.bokeh_patches import copy_of


def sample():
    plot = figure(tools="hover,box_zoom", x_range=(0, 1), name="sample")
    plot.line(np.arange(3.0), [1, 4, 9], line_dash="dashed", legend_label="squares")
    image = plot.image([np.eye(2)], x=0, y=0, dw=1, dh=1, palette="Inferno256")
    plot.add_layout(image.construct_color_bar(), "right")
    colour = transform("x", image.glyph.color_mapper)
    plot.scatter("x", "y", color=colour, source={"x": [1], "y": [2]})
    plot.js_on_event("doubletap", models.CustomJS(args={"range": plot.x_range}, code=""))
    return plot


def without_ids(text):
    ids = {}
    return re.sub(r'(?<="id": ")[^"]+', lambda old: str(ids.setdefault(old[0], len(ids))), text)


def sent(model):
    return without_ids(json.dumps(Serializer(deferred=False).encode(model)))


def test_a_copy_looks_the_same_and_shares_no_model():
    original = sample()
    twin = copy_of(original)
    assert sent(twin) == sent(original)
    assert not {model.id for model in twin.references()} & {model.id for model in original.references()}


def test_changes_to_a_copy_reach_its_document_and_not_the_original():
    original, document, changed = sample(), Document(), []
    before, twin = sent(original), copy_of(original)
    document.add_root(twin)
    document.on_change(lambda event: changed.append(event.attr))
    twin.renderers[0].data_source.data.update(y=[0, 0, 0])
    twin.tags.append("new")
    twin.renderers.pop()
    twin.on_event("tap", lambda _: None)
    assert changed[:3] == ["data", "tags", "renderers"]
    assert sent(original) == sent(copy_of(original)) == before


COMPARISON = """
import cProfile, pstats
from bokeh.document import Document
from bokeh.themes import built_in_themes
from dashboard.server.bokeh_patches import copy_of, cache_defaults
from tests.dashboard.test_bokeh_patches import sample, sent

def both_themes():
    plain, dark = sample(), sample()
    Document(theme=built_in_themes["dark_minimal"]).add_root(dark)
    kinds = [sorted(map(str, map(type, each.references()))) for each in (plain, copy_of(plain), dark)]
    colours = plain.background_fill_color, dark.background_fill_color
    return kinds, sent(plain), sent(copy_of(plain)), sent(dark), *colours

def with_calls():
    both_themes()
    plot, calls = sample(), []
    for work in (sample, plot.references, lambda: sent(plot)):
        profile = cProfile.Profile()
        profile.runcall(work)
        calls.append(pstats.Stats(profile).total_calls)
    return both_themes(), calls

before, many = with_calls()
cache_defaults()
after, few = with_calls()
assert after == before
print(few, many)
assert all(now < share * then for now, then, share in zip(few, many, (0.9, 0.5, 0.3))), (few, many)
"""


def test_remembered_defaults_change_nothing_but_the_work():
    subprocess.run([sys.executable, "-c", COMPARISON], check=True, timeout=120)


@pytest.mark.parametrize("name", ["bokeh.model.util:renamed", "bokeh.renamed:Class"])
def test_without_one_of_its_private_names_bokeh_is_used_as_it_is(monkeypatch, caplog, name):
    monkeypatch.setattr(bokeh_patches, "_NAMES", (*bokeh_patches._NAMES, name))
    monkeypatch.setattr(bokeh_patches, "can_patch", bokeh_patches.can_patch.__wrapped__)
    monkeypatch.setattr(bokeh_patches, "copy_of", None)
    before = dict(vars(HasProps))
    bokeh_patches.cache_defaults.__wrapped__()
    assert dict(vars(HasProps)) == before
    first, second = (bokeh_patches.new_model(sample) for _ in range(2))
    assert (first is second, sent(first)) == (False, sent(sample()))
    assert name in caplog.text


def test_the_installed_bokeh_has_all_those_names():
    assert bokeh_patches.can_patch()
