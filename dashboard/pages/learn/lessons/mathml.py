"""Converts LaTeX to MathML, which browsers draw without a script, given one small font."""

import html
from functools import cache
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element

from dashboard.paths import ASSETS
from wakecore.errors import InputError, short_repr


def mathml(latex: str, *, display: bool) -> str:
    # The converter leaves \mathrm{d} in italics, where it would read as the deficit.
    try:
        root = convert_to_element(
            latex.replace(r"\mathrm{", r"\text{"), display="block" if display else "inline"
        )
    except Exception:  # it has a dozen errors with no common base, and none has a message
        root = None
    if root is None or _depth(latex):
        raise InputError("a formula is incomplete, or its braces do not match")
    for element in root.iter():
        # The converter's own serialiser would turn text such as a<b into markup.
        element.text = html.unescape(element.text or "")
        for name in ("href", "style"):
            element.attrib.pop(name, None)
        if element.tag == "mi" and len(element.text) > 1 and element.text.startswith("\\"):
            raise InputError(f"a formula has the unknown command {short_repr(element.text[1:])}")
        if element.tag == "mi" and len(element.text) == 1 and "Α" <= element.text <= "Ω":
            element.set("mathvariant", "normal")
        if element.tag == "mo" and element.text in ("/", "∂", "∇"):
            element.attrib.update(lspace="0", rspace="0")
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _depth(latex: str) -> int:
    return latex.count("{") - latex.count(r"\{") - latex.count("}") + latex.count(r"\}")


@cache
def math_font() -> bytes:
    return (ASSETS / "model" / "math.woff2").read_bytes()
