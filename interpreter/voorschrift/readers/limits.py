"""Bounds on what a design file may hold. Each lies far above real use."""

from voorschrift_dsl.text.textfile import MEGABYTE

TABLE_BYTES = 2_000 * MEGABYTE  # CSV and TSV
WORKBOOK_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 1_000 * MEGABYTE  # all parts of a workbook together
PACKING_RATIO = 200  # real sheets shrink by a factor of 5 to 30
JSON_BYTES = 100 * MEGABYTE
DOCUMENT_BYTES = 10 * MEGABYTE  # TOML and YAML, which are slow to parse
POINTS_BYTES = 10 * MEGABYTE  # a table of points that a model reads

LINE_BYTES = 2 * MEGABYTE
COLUMNS = 2_000
PLAIN_CELLS = 250_000_000  # of a CSV file whose rows are all one line, and equally long
CELLS = 30_000_000  # of any other table or list of designs, the empty ones among them too
NESTING = 50
LIST_LENGTH = 100_000
YAML_VALUES = 1_000_000  # with every alias written out
