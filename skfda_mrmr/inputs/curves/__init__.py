"""The one reading of X, and the matching of new curves to known ones. Internal."""

from ._channels import TIMING, Names
from ._covariates import NO_COVARIATES, Covariates
from ._curves import Curves, check_one_variable
from ._lags import DailySeries, lag_grid
from ._matching import Points
from ._outline import Outline
from ._parts import Parts
from ._points import (
    Spacing,
    check_exclude,
    check_include_exclude,
    check_spacing,
    warn_if_no_grid,
)
from ._raw import Dense, Raw, Visits
from ._reading import as_curves, check_curves, check_finite
from ._tables import (
    as_floats,
    column_labels,
    row_labels,
    table_columns,
    warn_of_order,
    with_index,
)
