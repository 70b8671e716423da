"""How large the input may be. Past these it is refused, before time or memory is spent."""

MEGABYTE = 1_000_000

MOST_MODEL_BYTES = 2 * MEGABYTE
MOST_TABLE_BYTES = 20 * MEGABYTE  # a workbook's sheets are counted unpacked
MOST_DRAWING_BYTES = 50 * MEGABYTE
MOST_MESH_BYTES = 200 * MEGABYTE

MOST_NESTING = 20  # of tables and lists
MOST_ROWS = 50_000
MOST_COLUMNS = 500
MOST_ENTITIES = 200_000  # of a drawing, with its blocks written out

MOST_POINTS = 10_000  # of all lines and polygons together
MOST_NAMES = 500  # in any one table
MOST_PHASES = 1_000  # with `each` written out
MOST_STRIPS = 500

MOST_ELEMENTS = 500_000
MOST_ELEMENTS_IN_ALL_STRIPS = 2_000_000
MOST_ELEMENTS_IN_ALL_PHASES = 50_000_000
