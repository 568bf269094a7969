"""The remarks that go with a result."""

from typing import Literal, Self

Level = Literal["info", "warning"]


class Note(str):
    """A sentence for the user, with a level and a code for programs. It is a `str` in every other way.

    Attributes
    ----------
    level : {"info", "warning"}
        A warning says that a result may not be what it seems, so it is shown without being asked for.
    code : str
        What the note is about, such as "left_out.columns". Its wording may change; its code does not.
    verbatim : bool
        Whether it holds a user's text, in which nothing may be typeset as a symbol.
    """

    level: Level
    code: str
    verbatim: bool

    def __new__(cls, text: object, level: Level = "info", code: str = "", verbatim: bool = False) -> Self:
        note = super().__new__(cls, text)
        note.level, note.code, note.verbatim = level, code, verbatim
        return note


def as_note(text: object) -> Note:
    """Return the note itself, or a plain text as a note with the default level and no code."""
    return text if isinstance(text, Note) else Note(text)


def is_warning(text: object) -> bool:
    return isinstance(text, Note) and text.level == "warning"


def is_verbatim(text: object) -> bool:
    return isinstance(text, Note) and text.verbatim


def verbatim(text: object) -> Note:
    """Mark a user's text, so that no page or plot typesets a part of it as a symbol."""
    note = as_note(text)
    return Note(note, note.level, note.code, verbatim=True)
