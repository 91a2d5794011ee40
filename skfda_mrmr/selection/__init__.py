"""The selectors, and validation along a ranking. Internal: see `skfda_mrmr`."""

from ._base import NOTHING_SELECTED, PointSelector
from ._codes import only_ranks, selector_for
from ._cv_results import best_by_count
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
from ._pvalues import relevance_pvalues
from ._reduction import Method, Reduction, along_ranking, whole_curves
from ._stability import StabilitySelection
from ._validation import predict_choice, score_counts, score_fold

__all__ = [
    "MRMR",
    "MRMRCV",
    "NOTHING_SELECTED",
    "Cell",
    "Method",
    "Outcome",
    "PartialMRMR",
    "PointSelector",
    "Reduction",
    "StabilitySelection",
    "accuracy",
    "along_ranking",
    "as_rmse",
    "best_by_count",
    "cross_validate",
    "fold_table",
    "only_ranks",
    "predict_choice",
    "relevance_pvalues",
    "score_counts",
    "score_fold",
    "selector_for",
    "summarize",
    "tune_and_predict",
    "validation_scoring",
    "whole_curves",
]
