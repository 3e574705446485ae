"""How much one file may hold: far more than real use needs, and little enough to read safely."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 1024 * MEGABYTE
ROWS = 2_000_000
COLUMNS = 500
NESTING = 20
TITLE_ROWS = 100
PROBLEMS_LISTED = 200
