"""The estimators and functions that users import. Internal: see `skfda_mrmr`."""

from ._base import (
    PointSelector,
    dim_codomain_of,
    excluded_by,
    grid_of,
    read_like_fit,
)
from ._bayesian import chance_of_any, fit_to_sample, locations_of
from ._best_subset import BestSubset
from ._borrowed import is_borrowed_ranker, points_of_borrowed
from ._choice import Choice, Winner
from ._codes import only_ranks, ranking_of, selector_for
from ._design_points import DesignPoints
from ._impact_classifier import ImpactClassifier
from ._impact_points import ImpactPoints
from ._impact_windows import ImpactWindows, windows_of
from ._mrmr import MRMR
from ._mrmr_cv import MRMRCV
from ._partial_mrmr import PartialMRMR
from ._pvalues import pvalues_of, relevance_pvalues
from ._selected import keeps_columns, selected_by
from ._stability import StabilitySelection
