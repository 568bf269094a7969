"""Controls bound to any Parameterized, and the private names of Panel that Block relies on."""

import inspect

import param
import pytest
from bokeh.document import Document
from panel.custom import JSComponent

from dashboard.widgets import controls
from dashboard.widgets.block import Block
from dashboard.widgets.values import names_of, text_of, typed_number, value_of
from wakecore import InputError, Scenario


class Settings(param.Parameterized):
    spacing = param.Number(7.0, bounds=(2, 20), label="Spacing", doc="Between turbines.")
    rows = param.Integer(3, bounds=(1, None), label="Rows")
    share = param.Number(None, bounds=(0, 1), inclusive_bounds=(False, True), label="Share")
    samples = param.Selector(objects={"Few": 64, "Many": 1024}, label="Samples")
    log = param.Boolean(False, label="Log")
    title = param.String("", label="Title")


def bound(owner, **how):
    prefix = how.get("prefix", "")
    block = Block(*(controls.control(owner.param[name], prefix=prefix) for name in names_of(owner)))
    block.bind(owner, **how)
    return block


def test_controls_and_parameters_follow_each_other():
    settings, other = Settings(), Settings()
    block = bound(settings, prefix="farm_")
    typed = {"spacing": "5,5", "rows": "4", "share": "0.5", "samples": "1024", "log": True, "title": "<b>"}
    for name, value in typed.items():
        assert f'data-name="farm_{name}"' in block.html
        block.receive(f"farm_{name}", value)
    assert [getattr(settings, name) for name in typed] == [5.5, 4, 0.5, 1024, True, "<b>"]
    assert (other.spacing, type(settings.rows)) == (7, int)
    block.receive("farm_share", "")
    settings.param.update(samples=64, log=False)
    assert [block.values[f"farm_{name}"] for name in ("share", "samples", "log")] == [None, "64", False]


def test_a_scenario_binds_like_any_parameterized():
    scenario = Scenario()
    block = Block(controls.control(scenario.param.ct))
    block.bind(scenario, "ct", throttled=True)
    block.receive("ct", 0.6, dragging=True)
    assert scenario.ct == 0.48
    block.receive("ct", 0.7)
    assert (scenario.ct, Scenario().ct) == (0.7, 0.48)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("spacing", "1", "Spacing must lie between 2 and 20, got 1"),
        ("spacing", "1,000,000", "Spacing must be a number"),
        ("spacing", "", "Spacing must be a number"),
        ("spacing", "nan", "Spacing must be finite"),
        ("rows", "0", "Rows must be at least 1"),
        ("rows", "2,5", "Rows must be a whole number"),
        ("rows", "1,000", "Rows must be a whole number"),
        ("share", "0", "Share must be above 0"),
        ("samples", "65", "unknown Samples '65'"),
        ("title", "x" * 2000, "Title must be a short"),
    ],
)
def test_a_bad_value_is_refused_by_its_label_and_changes_nothing(name, text, message):
    settings = Settings()
    before = settings.param.values()
    with pytest.raises(InputError, match=message):
        bound(settings).receive(name, text)
    assert settings.param.values() == before


def test_every_value_comes_back_from_its_text():
    settings = Settings(spacing=2 + 1 / 3, samples=1024, log=True, title=" é ")
    for name in names_of(settings):
        parameter, value = settings.param[name], getattr(settings, name)
        assert value_of(parameter, text_of(parameter, value), name) == value
    assert [typed_number("x", text) for text in (",5", " −1,5e-2 ", "1e3")] == [0.5, -0.015, 1000]


def test_a_document_gets_the_script_and_the_style_once():
    document = Document()
    for _ in range(3):
        document.add_root(Block().get_root(document))
    sent = str(document.to_json())
    assert (sent.count("export class Block"), sent.count("--on-accent:")) == (1, 1)


def test_a_change_reaches_every_model_of_a_block():
    block = Block()
    roots = [block.get_root(Document()) for _ in range(2)]
    block.show(answer="<42>")
    assert [root.data.parts for root in roots] == [{"answer": "&lt;42&gt;"}] * 2


@pytest.mark.parametrize(
    ("name", "caller"),
    [
        ("_linked_properties", "_get_model"),
        ("_patch_datamodel_ref", "_get_model"),
        ("_server_event", "_register_events"),
        ("_handle_msg", "_process_event"),
    ],
)
def test_panel_still_calls_what_block_overrides(name, caller):
    assert name in vars(Block)
    assert f"self.{name}" in inspect.getsource(getattr(JSComponent, caller))
