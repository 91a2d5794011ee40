"""Whatever a user hands over becomes checked arrays here, once. Internal."""

from ._curves import Curves, check_curves, unwrap
from ._folds import Fold, check_folds, names_rows, shuffled_folds
from ._grid import Grid
from ._groups import by_appearance, check_groups
from ._labels import FEWEST_CURVES, Labels, check_labels
from ._points import check_include_exclude
from ._target import Target

__all__ = [
    "FEWEST_CURVES",
    "Curves",
    "Fold",
    "Grid",
    "Labels",
    "Target",
    "by_appearance",
    "check_curves",
    "check_folds",
    "check_groups",
    "check_include_exclude",
    "check_labels",
    "names_rows",
    "shuffled_folds",
    "unwrap",
]
