"""Folds, the race of counts and learners, the outer loop and the scores. Internal."""

from ._cv_results import Entrant, Trials, best_by_count
from ._folds import (
    Fold,
    Forward,
    Splitter,
    check_folds,
    check_nested_cv,
    inner_folds,
    is_forward,
    names_rows,
    outer_folds,
    shuffled_folds,
    warn_of_time,
)
from ._halves import Halves
from ._nested import (
    Cell,
    Outcome,
    count_repeats,
    cross_validate,
    fold_table,
    predict_tuned,
    summarize,
    tune_and_predict,
)
from ._pooling import Pooling, pooling_for
from ._race import Race, Tally, first_best, score_counts
from ._reduction import (
    Method,
    Reduction,
    Selected,
    along_ranking,
    at_points,
    reduce,
    standardised_curves,
    whole_curves,
)
from ._scoring import (
    Scoring,
    as_rmse,
    check_scorer,
    check_scoring,
    fold_score,
    validation_scoring,
)
