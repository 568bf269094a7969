"""Write the scoreboards that come with the package as JSON, and read their entries back."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from wakecore.measured.fit.scoring import Score
from wakecore.notes import Note


def in_json_types(board: Mapping[str, Any]) -> dict[str, Any]:
    """Convert a board to plain JSON types, and round its numbers to five digits."""
    return json.loads(json.dumps(board), parse_float=lambda number: float(f"{float(number):.5g}"))


def board_text(board: Mapping[str, Any]) -> str:
    """Return a board as compact JSON, with a line for each score."""
    text = json.dumps(in_json_types(board), ensure_ascii=False, separators=(",", ":"))
    return text.replace('},"', '},\n"') + "\n"


def read_scores(rows: Mapping[str, Any]) -> dict[str, Score]:
    return {row: Score(**{key: tuple(each) for key, each in score.items()}) for row, score in rows.items()}


def read_notes(texts: Iterable[str]) -> tuple[Note, ...]:
    return tuple(Note(text, code="scoreboard.stored") for text in texts)
