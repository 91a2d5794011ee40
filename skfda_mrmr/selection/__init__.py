"""The selectors, and validation along a ranking. Internal: see `skfda_mrmr`."""

from ._base import (
    NOTHING_SELECTED,
    PointSelector,
    dim_codomain_of,
    excluded_by,
    grid_of,
    read_like_fit,
)
from ._choice import Choice, Winner
from ._codes import only_ranks, ranking_of, selector_for
from ._cv_results import best_by_count
from ._design_points import DesignPoints
from ._folds import Forward, Splitter, check_cv, inner_folds, is_forward, outer_folds
from ._impact_points import ImpactPoints, spans_of
from ._leaks import LEAKS, warn_if_in_time, warn_of_leaks
from ._metrics import accuracy, as_rmse, validation_scoring
from ._mrmr import MRMR
from ._mrmr_cv import MRMRCV
from ._nested import (
    Cell,
    Outcome,
    cross_validate,
    fold_table,
    summarize,
    tune_and_predict,
)
from ._partial_mrmr import PartialMRMR
from ._problem import Fold, Problem, names_rows
from ._pvalues import relevance_pvalues
from ._reduction import Method, Reduction, standardised_curves, whole_curves
from ._stability import StabilitySelection
from ._validation import first_best, predict_with, score_counts
