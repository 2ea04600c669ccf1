"""Limits on input, set well above real use. The manual's page on accepted files lists them."""

MEGABYTE = 2**20

COLUMNS = 20_000
LINE_BYTES = 4 * MEGABYTE
CELL_CHARACTERS = 1_000
UNPACKED_BYTES = 50 * 1024 * MEGABYTE
# Loan files pack about tenfold. The ratio is checked only once a file has grown past the grace.
PACKING_RATIO = 300
PACKING_GRACE_BYTES = 256 * MEGABYTE
WORKBOOK_BYTES = 4 * 1024 * MEGABYTE
SHEET_CELLS = 100_000_000
ROWS = 1_000_000_000
YAML_BYTES = MEGABYTE
SEGMENTS = 1_000
CATEGORIES = 10_000
