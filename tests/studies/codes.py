"""Reading notes by their codes and numbers, which stay the same when their wording changes."""

import re


def notes_by_code(study):
    assert all(note.code for note in study.notes)
    return {note.code: note for note in study.notes}


def numbers_in(note):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", note)]
