"""Folds, the race of counts and learners, the outer loop and the scores. Internal."""

from ._counts import first_best, predict_with, score_counts
from ._cv_results import Entrant, Trials, best_by_count
from ._folds import (
    Forward,
    Splitter,
    check_cv,
    inner_folds,
    is_forward,
    outer_folds,
    warn_if_in_time,
)
from ._halves import Halves
from ._metrics import as_rmse, validation_scoring
from ._nested import (
    Cell,
    Outcome,
    cross_validate,
    fold_table,
    summarize,
    tune_and_predict,
)
from ._race import Race
from ._reduction import (
    Method,
    Reduction,
    along_ranking,
    at_points,
    standardised_curves,
    whole_curves,
)
from ._scoring import Scoring, check_scorer, check_scoring
from ._splits import Fold, check_folds, names_rows, shuffled_folds
