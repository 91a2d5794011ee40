"""The selectors. Internal: import them from `skfda_mrmr`."""

from ._base import NOTHING_SELECTED, PointSelector
from ._codes import only_ranks, selector_for
from ._delegation import fit_with_groups, seeded
from ._fixed_count import FixedCountCV
from ._mrmr import MRMR
from ._mrmr_cv import MRMRCV
from ._partial_mrmr import PartialMRMR
from ._pvalues import relevance_pvalues
from ._reduction import Method, Reduction, along_ranking
from ._scoring import Scoring, squared_errors
from ._stability import StabilitySelection
from ._validation import predict_choice, score_counts, score_fold, with_rows

__all__ = [
    "MRMR",
    "MRMRCV",
    "NOTHING_SELECTED",
    "FixedCountCV",
    "Method",
    "PartialMRMR",
    "PointSelector",
    "Reduction",
    "Scoring",
    "StabilitySelection",
    "along_ranking",
    "fit_with_groups",
    "only_ranks",
    "predict_choice",
    "relevance_pvalues",
    "score_counts",
    "score_fold",
    "seeded",
    "selector_for",
    "squared_errors",
    "with_rows",
]
