"""A user's files become a grid, values and a table. Internal.

Bytes become cells (`_cells`), cells a layout (`_layout`), and the layout's values
numbers (`_values`). A result accounts for every row and column of the file, and a doubt
is an error that names the option which settles it.
"""

from ._options import Options
from ._read import read_curves, read_files, read_table, series_advice
from ._reading import Cut, Reading
from ._series import SeriesOptions, has_runs, read_lagged
from ._table import Column
