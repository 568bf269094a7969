"""Text with a row for each point: CSV, TSV and columns separated by spaces."""

from wakecore.reading.parse.body import text_tables
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".csv", ".tsv", ".txt", ".dat")


def claims(file: DataFile) -> bool:
    return False  # It gets what no other format claims.


def tables(file: DataFile) -> list[Table]:
    return text_tables(file)
