"""How much of one file is previewed, and what that may cost."""

MEGABYTE = 1024 * 1024

MEMORY = 1024 * MEGABYTE
PROCESSOR_SECONDS = 20
SECONDS = 120  # by the clock, for a reader that hangs
PAGES = 200
PIXELS_READ = 80_000_000
WIDTH, HEIGHT = 1400, 2800  # of a page image, in pixels
BYTES_WRITTEN = 50 * MEGABYTE
ROWS_ON_A_PAGE = 100
COLUMNS = 60
CHARACTERS_IN_A_CELL = 500
CHARACTERS_ON_A_PAGE = 6_000  # of plain text
CHARACTERS_READ_FROM_A_PAGE = 50_000  # of a PDF
NESTING = 3  # such as a PDF, attached to an email, in a ZIP archive

# A child takes no further file after this long, so that mail never waits behind a long batch.
SECONDS_IN_A_BATCH = 3
