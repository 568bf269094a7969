"""The largest input that is read. Anything larger is refused before it is parsed, where its size shows."""

MB = 2**20
MAX_BYTES = 50 * MB
MAX_UNPACKED_BYTES = 300 * MB
MAX_FILES = 200
MAX_ROWS = 2_000_000
MAX_COLUMNS = 200
MAX_CELLS = 20_000_000

# The header, the delimiter and the decimal mark are found in this many rows, empty ones aside.
SAMPLE_ROWS = 400
