"""The table with which a result shows itself in a notebook."""

from collections.abc import Iterable
from html import escape


def summary_html(
    title: str, header: Iterable[object], rows: Iterable[Iterable[object]], notes: Iterable[str] = ()
) -> str:
    """Build the summary's HTML. All text is escaped, so that a user's text is never taken as markup."""

    def row(cells: Iterable[object], element: str) -> str:
        return f"<tr>{''.join(f'<{element}>{escape(str(cell))}</{element}>' for cell in cells)}</tr>"

    table = f"<thead>{row(header, 'th')}</thead><tbody>{''.join(row(cells, 'td') for cells in rows)}</tbody>"
    remarks = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
    return f"<div><p><b>{escape(title)}</b></p><table>{table}</table>{remarks}</div>"
