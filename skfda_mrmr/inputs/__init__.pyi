from ._axis import Axis, find_axis
from ._covariates import NO_COVARIATES, Covariates
from ._curves import Curves
from ._grid import NUMBERED, Grid, counts, is_monotonic
from ._groups import by_appearance, check_groups
from ._headers import ID_NAME, INDEX_NAME, read_headers
from ._labels import FEWEST_CURVES, Labels, check_labels, is_mostly_numbers
from ._matching import Points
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
from ._parts import Dense, Parts, Raw, Visits, split_channels
from ._points import (
    Spacing,
    check_exclude,
    check_include_exclude,
    check_spacing,
    warn_if_no_grid,
)
from ._problem import Fold, Problem, names_rows
from ._reading import (
    UNLIKE_COORDINATES,
    as_curves,
    check_curves,
    check_finite,
    join_channels,
    read_channels,
)
from ._tables import column_labels, functional_columns, is_fdata
from ._target import Target
from ._times import as_dates, read_times, time_form

__all__ = [
    "FEWEST_CURVES",
    "ID_NAME",
    "INDEX_NAME",
    "NO_COVARIATES",
    "NUMBERED",
    "UNLIKE_COORDINATES",
    "Axis",
    "Covariates",
    "Curves",
    "Dense",
    "Fold",
    "Grid",
    "Labels",
    "Outline",
    "Parts",
    "Points",
    "Problem",
    "Raw",
    "Spacing",
    "Target",
    "Visits",
    "as_curves",
    "as_dates",
    "by_appearance",
    "check_curves",
    "check_exclude",
    "check_finite",
    "check_groups",
    "check_include_exclude",
    "check_labels",
    "check_spacing",
    "column_labels",
    "counts",
    "decimal_mark",
    "doubt_mark",
    "find_axis",
    "functional_columns",
    "is_fdata",
    "is_monotonic",
    "is_mostly_numbers",
    "is_number",
    "join_channels",
    "may_be_thousands",
    "names_rows",
    "read_channels",
    "read_headers",
    "read_number",
    "read_numbers",
    "read_times",
    "shows_thousands",
    "split_channels",
    "time_form",
    "warn_if_no_grid",
]
