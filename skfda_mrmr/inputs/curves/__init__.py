"""The one reading of X, and the matching of new curves to known ones. Internal."""

from ._covariates import NO_COVARIATES, Covariates
from ._curves import Curves
from ._matching import Points
from ._outline import Outline
from ._parts import Dense, Parts, Raw, Visits, split_channels
from ._points import (
    Spacing,
    check_exclude,
    check_include_exclude,
    check_spacing,
    warn_if_no_grid,
)
from ._reading import (
    UNLIKE_COORDINATES,
    as_curves,
    check_curves,
    check_finite,
    join_channels,
    read_channels,
)
from ._tables import column_labels, functional_columns
