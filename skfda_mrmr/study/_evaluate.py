"""Nested cross-validation of methods and classifiers on given curves."""

from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold
from sklearn.utils.parallel import Parallel, delayed
from tqdm.auto import tqdm

from .._checks import check_count, check_generator, check_jobs
from .._typing import Seed
from ..inputs import Curves, Fold, Labels, check_curves, check_folds, check_labels
from ..selection import Sample, predict_choice, score_fold, with_rows
from ._contest import ACCURACY, Cell, Contest, accuracy, one_thread


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What `evaluate` returns.

    Attributes
    ----------
    folds : DataFrame
        Columns fold, method, classifier, accuracy (per cent) and n_features.
    """

    folds: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Return the means over the outer folds.

        Returns
        -------
        DataFrame
            Columns method, classifier, accuracy (per cent), accuracy_se and
            n_features. The standard error treats folds as independent; they share
            training curves, so it is only a guide.
        """
        cells = self.folds.groupby(["method", "classifier"], sort=False)
        return cells.agg(
            accuracy=("accuracy", "mean"),
            accuracy_se=("accuracy", "sem"),
            n_features=("n_features", "mean"),
        ).reset_index()


def evaluate(
    X: Any,
    y: Any,
    *,
    methods: Any = None,
    classifiers: Any = None,
    cv: Any = 10,
    inner_cv: Any = 5,
    max_features: int = 20,
    groups: Any = None,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    verbose: bool = True,
) -> Evaluation:
    """Compare methods and classifiers on curves, by nested cross-validation.

    In each outer training set, inner folds choose the number of points and k or
    C, as `MRMRCV` does. Only that choice meets the outer test curves. Every
    method and classifier gets the same folds.

    Parameters
    ----------
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        The curves.
    y : array-like of shape (n_samples,)
        Their classes.
    methods : list of str, or mapping, default=None
        Codes among MID, FCD, RD, VD, CD, MIQ, FCQ, RQ, VQ, CQ and Base (the whole
        curves); None is all. Or a mapping from names to codes or transformers of
        an FDataGrid or an array. A transformer's columns are read as a ranking,
        except that a scikit-learn feature selector's are kept whole.
    classifiers : list of str, or mapping, default=None
        Names among "nb", "knn", "lda" and "svm"; None is all. Or a mapping from
        names to these or to scikit-learn classifiers. "lda" has no Base.
    cv : int, splitter or iterable of splits, default=10
        The outer folds, as in scikit-learn. An int gives stratified, unshuffled
        folds that keep `groups` together.
    inner_cv : int or splitter, default=5
        The inner folds. An int gives stratified, shuffled folds that keep `groups`
        together: that many, or as many as the classes and groups allow.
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
    contest = Contest.check(methods, classifiers, max_features)
    check_jobs(n_jobs)
    curves = check_curves(X)
    labels = check_labels(y, len(curves))
    if labels.classes is None:
        raise ValueError(
            "evaluate compares classifiers, but y looks continuous. For a response, "
            "cross-validate MRMRCV with a regressor; for labels, pass them as strings."
        )
    folds = check_folds(cv, curves, labels, groups)
    seed = int(check_generator(random_state).integers(2**31))
    groups = None if groups is None else np.asarray(groups)

    arguments = contest, curves, labels, groups, inner_cv, seed
    tasks = (delayed(_outer_fold)(fold, *arguments) for fold in folds)
    results = Parallel(n_jobs, return_as="generator")(tasks)
    progress = tqdm(results, "Evaluating", len(folds), unit="fold", disable=not verbose)
    rows = [
        (number, *cell, *values)
        for number, outcomes in enumerate(progress)
        for cell, values in outcomes.items()
    ]
    columns = ["fold", "method", "classifier", "accuracy", "n_features"]
    return Evaluation(pd.DataFrame(rows, columns=columns))


def _outer_fold(
    fold: Fold,
    contest: Contest,
    curves: Curves,
    labels: Labels,
    groups: Any,
    inner_cv: Any,
    seed: int,
) -> dict[Cell, tuple[float, int]]:
    train, test = fold
    known, codes = curves.rows(train), labels.rows(train)
    known_groups = None if groups is None else groups[train]
    splitter = _inner_splitter(inner_cv, codes, known_groups, seed)
    inner_folds = check_folds(splitter, known, codes, known_groups)
    learners = contest.learners(curves, min(len(fit) for fit, _ in inner_folds), seed)

    methods = contest.prepare_methods(curves, labels.kind, seed)

    with one_thread():
        sample = Sample(known, codes, remember=len(methods) > 1)
        final = {
            name: method(sample, curves.rows(test)) for name, method in methods.items()
        }
        arguments = known, codes, methods, learners, ACCURACY
        by_fold = [score_fold(inner, *arguments) for inner in inner_folds]
        outcomes = {}
        for cell, learner in learners.items():
            data = final[cell[0]]
            total = np.sum(
                [with_rows(s[cell], len(data.counts)) for s in by_fold], axis=0
            )
            predictions, count = predict_choice(learner, data, codes, total)
            outcomes[cell] = accuracy(predictions, labels.values[test]), count
        return outcomes


def _inner_splitter(inner_cv: Any, labels: Labels, groups: Any, seed: int) -> Any:
    if not isinstance(inner_cv, Number):
        if not hasattr(inner_cv, "get_n_splits"):
            raise TypeError(f"inner_cv must be an int or a splitter; got {inner_cv!r}.")
        return inner_cv
    allowed = np.unique(labels.values, return_counts=True)[1].min()
    if groups is not None:
        allowed = min(allowed, len(set(groups)))
    if allowed < 2:
        raise ValueError(
            "An outer training set has a single group, or a class with a single curve, "
            "so nothing can be validated in it. Use more outer folds or more curves."
        )
    n_folds = min(check_count(inner_cv, "inner_cv", minimum=2), int(allowed))
    splitter = StratifiedKFold if groups is None else StratifiedGroupKFold
    return splitter(n_folds, shuffle=True, random_state=seed)
