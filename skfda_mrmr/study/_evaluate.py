"""Nested cross-validation of methods and learners on given curves."""

import warnings
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._checks import check_generator
from .._messages import LeakWarning
from .._parallel import check_jobs
from .._typing import Seed
from ..inputs.curves import Curves, as_curves, check_finite
from ..samples import Sample, read_sample
from ..validation import (
    Cell,
    Outcome,
    check_folds,
    count_repeats,
    cross_validate,
    fold_table,
    summarize,
    tune_and_predict,
    warn_of_time,
)
from ._contest import Contest
from ._entrants import check_inner_cv, check_one_kind, check_target, folds_within


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What `evaluate` returns.

    Attributes
    ----------
    folds : DataFrame
        For classes, columns fold, method, classifier, accuracy (per cent) and
        n_features. For a response, columns fold, method, regressor, n_test, rmse, r2
        and n_features.
    """

    folds: pd.DataFrame
    _n_repeats: float = field(default=1.0, repr=False)

    def summary(self) -> pd.DataFrame:
        """Sum up the outer folds.

        Returns
        -------
        DataFrame
            For classes, columns method, classifier, accuracy (per cent), accuracy_se
            and n_features: means over the folds. For a response, columns method,
            regressor, rmse, rmse_se, r2 and n_features, where rmse and r2 are those of
            all the held-out predictions together. Standard errors treat the folds of
            one partition as independent; they share training curves, so that is only a
            guide. Repeating the folds on the same curves does not shrink them.
        """
        return summarize(self.folds, self._n_repeats)


def evaluate(
    X: Any,
    y: Any,
    *,
    methods: Any = None,
    classifiers: Any = None,
    regressors: Any = None,
    cv: Any = 10,
    inner_cv: Any = 5,
    max_features: int = 20,
    groups: Any = None,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    verbose: bool = True,
) -> Evaluation:
    """Compare methods, and classifiers or regressors, by nested cross-validation.

    In each outer training set, inner folds choose the number of points and the
    learner's parameter, as `MRMRCV` does, by accuracy or squared error. Only that
    choice meets the outer test curves. Every method gets the same folds.

    Parameters
    ----------
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        The curves; or a DataFrame of channels and covariates, as for `MRMR`.
    y : array-like of shape (n_samples,) or (n_samples, n_responses)
        Their classes, or a response. Numbers are read as `MRMR` reads them, or as a
        response if `regressors` is given.
    methods : list of str, or mapping, default=None
        Codes among the paper's MID, FCD, RD, VD, CD, MIQ, FCQ, RQ, VQ, CQ and Base
        (the whole curves), and RP and CP for `PartialMRMR`. None is the paper's for
        classes, and RD, RP and Base for a response. Or a mapping from names to codes
        or transformers of an FDataGrid or an array. A transformer's columns are read
        as a ranking, except that a scikit-learn feature selector's are kept whole.
        To tune such a selector's count, give a pair of it and the count's name, as in
        ``(SelectKBest(), "k")``. It is then fitted once for each count.
    classifiers : list of str, or mapping, default=None
        Names among "nb", "knn", "lda", "svm", "qda" and "blend"; None is the first
        four. Or a mapping from names to these or to scikit-learn classifiers. "lda",
        "qda" and "blend" have no Base. For Base, a classifier of scikit-fda gets an
        FDataGrid. One that takes nothing else meets only Base.
    regressors : list of str, or mapping, default=None
        For a response: "ridge", as None is, and "kernel"; or a mapping from names to
        scikit-learn regressors.
        Base has "pls", which is partial least squares on the centred curves with 1 to
        20 components, and each regressor of scikit-fda, which gets an FDataGrid.
    cv : int, splitter or iterable of splits, default=10
        The outer folds, as in scikit-learn. An int gives unshuffled folds,
        stratified for classes, that keep `groups` together.
    inner_cv : int or splitter, default=5
        The inner folds. An int gives such folds, but shuffled: that many, or as many
        as the classes and groups allow.
    max_features : int, default=20
        The largest number of points to try.
    groups : array-like of shape (n_samples,), default=None
        Such as the subject that each curve comes from.
    random_state : int, Generator, RandomState or None, default=0
        Shuffles the inner folds, and seeds estimators that have no seed.
    n_jobs : int, default=None
        How many outer folds to work on at once. Results do not depend on it.
    verbose : bool, default=True
        Whether to show a progress bar.

    Returns
    -------
    Evaluation

    Examples
    --------
    >>> from skfda_mrmr.datasets import load_growth
    >>> from skfda_mrmr.study import evaluate
    >>> X, y = load_growth()
    >>> result = evaluate(X, y, methods=["RD", "Base"], classifiers=["knn"], cv=3)
    >>> list(result.summary())
    ['method', 'classifier', 'accuracy', 'accuracy_se', 'n_features']
    """
    check_jobs(n_jobs)
    curves = as_curves(X)
    check_one_kind(classifiers, regressors)
    labels = check_target(y, len(curves), classifiers, regressors)
    learners = regressors if classifiers is None else classifiers
    contest = Contest.check(methods, learners, max_features, labels.kind)
    curves = check_finite(curves, contest.excluded)
    sample = read_sample(X, y, groups, curves, labels)
    if groups is not None:  # a splitter of the user's may go by their names
        sample = replace(sample, groups=np.ravel(groups))
    folds = check_folds(sample, cv)
    seed = int(check_generator(random_state).integers(2**31))
    predict = partial(_predict, contest, check_inner_cv(inner_cv, "inner_cv"), seed)
    warn_of_time(sample, folds, contest.selectors)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LeakWarning)  # they are told once
        outcomes, _ = cross_validate(
            [predict], sample, folds, n_jobs, "Evaluating", verbose
        )
    return Evaluation(fold_table(outcomes, folds, labels), count_repeats(folds))


def _predict(
    contest: Contest, inner_cv: Any, seed: int, known: Sample, held_out: Curves
) -> dict[Cell, Outcome]:
    folds = folds_within(known, inner_cv, seed)
    fewest = min(len(fit) for fit, _ in folds)
    curves = known.curves
    methods = {k: contest.prepare_method(k, curves, seed) for k in contest.methods}
    learners = {
        k: contest.prepare_learner(k, curves, fewest, seed) for k in contest.cells
    }
    return tune_and_predict(methods, learners, folds, known, held_out)
