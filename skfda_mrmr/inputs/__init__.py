"""Whatever a user hands over becomes checked arrays here, once. Internal."""

from ._curves import Curves, check_curves
from ._family import Family, is_monotonic, largest_family
from ._folds import Fold, check_folds, names_rows, shuffled_folds
from ._grid import Grid
from ._groups import by_appearance, check_groups
from ._headers import read_headers
from ._labels import FEWEST_CURVES, Labels, check_labels, is_mostly_numbers
from ._numbers import decimal_mark, is_number, read_number
from ._points import Spacing, check_exclude, check_include_exclude, check_spacing
from ._problem import Problem
from ._tables import column_labels
from ._target import Target

__all__ = [
    "FEWEST_CURVES",
    "Curves",
    "Family",
    "Fold",
    "Grid",
    "Labels",
    "Problem",
    "Spacing",
    "Target",
    "by_appearance",
    "check_curves",
    "check_exclude",
    "check_folds",
    "check_groups",
    "check_include_exclude",
    "check_labels",
    "check_spacing",
    "column_labels",
    "decimal_mark",
    "is_monotonic",
    "is_mostly_numbers",
    "is_number",
    "largest_family",
    "names_rows",
    "read_headers",
    "read_number",
    "shuffled_folds",
]
