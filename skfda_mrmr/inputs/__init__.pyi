from ._curves import Curves, as_curves, check_curves, check_finite
from ._family import Family, families, is_monotonic, largest_family
from ._folds import Fold, check_folds, names_rows, shuffled_folds
from ._grid import Grid
from ._groups import by_appearance, check_groups
from ._headers import read_headers
from ._labels import FEWEST_CURVES, Labels, check_labels, is_mostly_numbers
from ._numbers import (
    decimal_mark,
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
from ._problem import Problem
from ._tables import column_labels, is_fdata, take_columns
from ._target import Target

__all__ = [
    "FEWEST_CURVES",
    "Curves",
    "Family",
    "Fold",
    "Grid",
    "Labels",
    "Outline",
    "Problem",
    "Spacing",
    "Target",
    "as_curves",
    "by_appearance",
    "check_curves",
    "check_exclude",
    "check_finite",
    "check_folds",
    "check_groups",
    "check_include_exclude",
    "check_labels",
    "check_spacing",
    "column_labels",
    "decimal_mark",
    "families",
    "is_fdata",
    "is_monotonic",
    "is_mostly_numbers",
    "is_number",
    "largest_family",
    "may_be_thousands",
    "names_rows",
    "read_headers",
    "read_number",
    "read_numbers",
    "shows_thousands",
    "shuffled_folds",
    "take_columns",
    "warn_if_no_grid",
]
