from ._axis import Axis, find_axis
from ._curves import Curves, as_curves, check_curves, check_finite, check_scalar
from ._grid import NUMBERED, Grid, counts, is_monotonic
from ._groups import by_appearance, check_groups
from ._headers import ID_NAME, INDEX_NAME, read_headers
from ._labels import FEWEST_CURVES, Labels, check_labels, is_mostly_numbers
from ._matching import Points, read_new
from ._numbers import (
    decimal_mark,
    doubt_mark,
    is_number,
    may_be_thousands,
    read_number,
    read_numbers,
    shows_thousands,
)
from ._outline import Outline
from ._points import (
    Spacing,
    check_exclude,
    check_include_exclude,
    check_spacing,
    warn_if_no_grid,
)
from ._problem import Fold, Problem, names_rows
from ._tables import column_labels, is_fdata
from ._target import Target
from ._times import time_form

__all__ = [
    "FEWEST_CURVES",
    "ID_NAME",
    "INDEX_NAME",
    "NUMBERED",
    "Axis",
    "Curves",
    "Fold",
    "Grid",
    "Labels",
    "Outline",
    "Points",
    "Problem",
    "Spacing",
    "Target",
    "as_curves",
    "by_appearance",
    "check_curves",
    "check_exclude",
    "check_finite",
    "check_groups",
    "check_include_exclude",
    "check_labels",
    "check_scalar",
    "check_spacing",
    "column_labels",
    "counts",
    "decimal_mark",
    "doubt_mark",
    "find_axis",
    "is_fdata",
    "is_monotonic",
    "is_mostly_numbers",
    "is_number",
    "may_be_thousands",
    "names_rows",
    "read_headers",
    "read_new",
    "read_number",
    "read_numbers",
    "shows_thousands",
    "time_form",
    "warn_if_no_grid",
]
