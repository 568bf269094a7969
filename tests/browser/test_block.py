"""The browser's half of Block, with a script in place of the server. No Panel and no server take part."""

import pytest
from playwright.sync_api import expect

from dashboard.paths import ASSETS, module_script
from dashboard.widgets.controls import button, error_place, text_box
from dashboard.widgets.markup import joined, part, tag

# `mount(html)` adds a block. `sent` lists the messages, and `answer(error)` answers the one under way.
_STAND_IN = """async (script) => {
  const {Block} = await Function("return " + script)()
  window.sent = []
  window.mount = (html) => {
    const block = new Block(html, ({name, value}) => {
      sent.push(`${name}=${value}`)
      window.answer = (error = "") => block.receive({done: name, error})
    })
    document.body.appendChild(document.createElement("div")).attachShadow({mode: "open"}).append(block.root)
    return block
  }
}"""

# Random trees around some boxes. After each patch the part must equal the new HTML, as the browser parses it.
_RANDOM_PATCHES = """(seed) => {
  const random = (count) => (seed = (seed * 48271) % 2147483647) % count
  function tree(names, depth) {
    if (depth === 0) return names.map((name) => `<input type="text" data-name="${name}">`).join("")
    const cut = random(names.length + 1)
    return [names.slice(0, cut), names.slice(cut)].map((some) => {
      const [element, text] = [["div", "span", "section"][random(3)], ["", "text", "<b>bold</b>"][random(3)]]
      return `${text}<${element} class="c${random(3)}">${tree(some, random(depth))}</${element}>`
    }).join("")
  }
  const place = form.find("part", "form")[0], [box] = form.find("name", "b"), faults = []
  box.removeAttribute("class")
  for (let count = 0; count < 300; count++) {
    const names = ["a", "c", "d"].filter(() => random(4))
    names.splice(random(names.length + 1), 0, "b")
    const html = tree(names, 3)
    form.update({parts: {form: html}, values: {b: count}})
    form.draw()
    const isKept = box.getRootNode().activeElement === box && box.value === "3.0" && box.selectionStart === 2
    if (!isKept || place.innerHTML !== html) faults.push(html)
  }
  return faults
}"""


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.evaluate(_STAND_IN, module_script(ASSETS / "scripts", "block.js"))
    yield page
    page.close()
    assert not errors


def mount(page, name, *html):
    page.evaluate("([name, html]) => { window[name] = mount(html) }", [name, str(joined(html))])


def update(page, name, **changes):
    page.evaluate("([name, changes]) => window[name].update(changes)", [name, changes])


def answer(page, *errors):
    """Answer one message for each error, and return all that was sent since the last call."""
    for error in errors:
        page.evaluate("(error) => answer(error)", error)
    return page.evaluate("sent.splice(0)")


def box(page, name):
    return page.locator(f'input[data-name="{name}"]')


def press(page, label):
    page.get_by_role("button", name=label).click(force=True)


def test_any_redraw_gives_the_new_html_and_keeps_the_focus_the_text_and_the_caret(page):
    mount(page, "form", part("form"))
    update(page, "form", parts={"form": '<input type="text" data-name="b">'})
    box(page, "b").press_sequentially("3.0")
    page.keyboard.press("ArrowLeft")
    assert page.evaluate(_RANDOM_PATCHES, 17) == []
    assert answer(page) == []
    page.keyboard.press("Tab")
    assert answer(page, "") == ["b=3.0"]
    expect(box(page, "b")).to_have_value("299")


def test_a_section_stays_as_the_user_left_it(page):
    def show(summary, *, is_open):
        update(
            page, "form", parts={"form": tag("details", tag("summary", summary), text_box("a"), open=is_open)}
        )

    mount(page, "form", part("form"))
    show("One question", is_open=True)
    box(page, "a").fill("1")
    show("No question", is_open=False)
    expect(box(page, "a")).to_be_visible()
    page.get_by_text("No question").click()
    show("Still no question", is_open=False)
    expect(box(page, "a")).to_be_hidden()


def test_a_click_outlasts_a_redraw_that_moves_and_disables_its_button(page):
    mount(page, "form", part("form"))
    update(page, "form", parts={"form": button("run", "Run")})
    page.get_by_role("button").hover()
    page.mouse.down()
    moved = tag("p", "A note", style="height: 200px") + tag("div", button("run", "Run"))
    update(page, "form", parts={"form": moved}, disabled={"run": "Wait."})
    update(page, "form", disabled={})
    page.mouse.up()
    assert answer(page, "") == ["run="]
    expect(page.get_by_text("A note")).to_be_visible()


def test_a_button_waits_for_the_text_of_any_block_and_stops_at_a_refusal(page):
    mount(page, "sidebar", text_box("a"), error_place("a"), button("reset", "Reset", resets=True))
    mount(page, "form", text_box("b"), button("run", "Run"), button("stop", "Stop", always=True))
    update(page, "sidebar", values={"a": 1})
    update(page, "form", disabled={"run": "Give b first."})

    box(page, "a").fill("2")
    box(page, "b").fill("3")
    press(page, "Run")
    assert answer(page, "") == ["a=2", "b=3"]
    update(page, "form", disabled={})
    assert answer(page, "", "") == ["run="]

    box(page, "a").fill("2x")
    press(page, "Run")
    assert answer(page, "a must be a number") == ["a=2x"]
    expect(box(page, "a")).to_be_focused()
    expect(box(page, "a")).to_have_value("2x")
    press(page, "Run")
    press(page, "Stop")
    press(page, "Reset")
    assert answer(page, "", "") == ["stop=", "reset="]
    expect(box(page, "a")).to_have_value("1")
    expect(page.get_by_text("must be a number")).to_have_count(0)


def test_a_press_waits_while_its_block_is_busy_and_is_then_judged_again(page):
    mount(page, "form", button("fit", "Fit"), button("stop", "Stop", always=True))
    for disabled, expected in (({}, ["fit="]), ({"fit": "The file could not be read."}, [])):
        update(page, "form", busy=True)
        press(page, "Fit")
        press(page, "Fit")
        press(page, "Stop")
        assert answer(page, "") == ["stop="]
        update(page, "form", busy=False, disabled=disabled)
        assert answer(page, *[""] * len(expected)) == expected


def test_a_block_that_is_removed_before_it_answers_does_not_stop_the_others(page):
    mount(page, "lesson", button("next", "Next"))
    mount(page, "form", button("run", "Run"))
    press(page, "Next")
    press(page, "Run")
    page.evaluate("lesson.remove()")
    assert answer(page) == ["next=", "run="]
