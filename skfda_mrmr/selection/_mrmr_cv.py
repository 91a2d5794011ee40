"""mRMR with the number of points chosen by cross-validation."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import clone
from sklearn.utils import ClassifierTags, RegressorTags, Tags, get_tags
from sklearn.utils.metaestimators import available_if

from .._checks import check_name
from .._delegation import USES_GROUPS
from .._names import RULES
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Mask
from ..inputs.curves import Curves, warn_of_order
from ..inputs.targets import Target, check_labels
from ..learners import Learner, check_learner, learner_kind
from ..samples import read_sample
from ..validation import check_folds, check_scorer, check_scoring, warn_of_time
from ._base import PointSelector
from ._borrowed import BorrowedRanker, is_borrowed_ranker
from ._choice import Choice
from ._mrmr import MRMR
from ._partial_mrmr import PartialMRMR
from ._ranker import Ranker


def _names_in(estimator: Any) -> list[str]:
    """Return the learners that the `estimator` argument names, if it names any."""
    given = list(estimator) if isinstance(estimator, list | tuple) else [estimator]
    return given if all(isinstance(name, str) for name in given) else []


def _estimator_has(method: str) -> Callable[["MRMRCV"], bool]:
    def check(self: "MRMRCV") -> bool:
        estimator = getattr(self, "best_estimator_", self.estimator)
        names = _names_in(estimator)
        if not names:
            return hasattr(estimator, method)
        return all(  # an unknown name is for `fit` to report
            learner_kind(name) and hasattr(check_learner(name).build(), method)
            for name in names
        )

    return check


class MRMRCV(PointSelector):
    """Select points by mRMR, validating their number with an estimator.

    Points are ranked anew in each training fold. Every count up to
    `max_features` is scored with every parameter value; the best mean score wins,
    and ties go to the fewest points, then to the first selector and learner, then to
    the smallest k or C or the strongest penalty. A count that the estimator cannot fit
    is passed over. The ranking and the estimator are then refitted on all the curves.

    Parameters
    ----------
    estimator : str, list of str or estimator, default="knn"
        Any scikit-learn classifier or regressor; or one or several of these, which
        serve all counts in one pass. Among several, validation chooses.

        - "blend": the mean of ten calibrated classifiers, among "qda" and the kernel
          with gamma = 0.3, 1 and alpha = 1, 0.1, 0.01. By itself and without `scoring`,
          it is chosen by the negative Brier score of all held-out curves together.
        - "knn": ``KNeighborsClassifier``, with k = 1, 3, ..., 21. Channels and
          covariates are standardised for it.
        - "kernel": kernel ridge regression on the whitened points, with a Gaussian
          plus a linear kernel; gamma = 0.03, 0.3 and alpha = 1, 0.1, ..., 1e-4. For a
          response, or several.
        - "lda": ``LinearDiscriminantAnalysis``.
        - "nb": ``GaussianNB``.
        - "qda": quadratic discriminant analysis, with each class's covariance
          moved towards the pooled one by shrinkage = 1, 0.75, ..., 0.
        - "ridge": ``StandardScaler`` and ``Ridge``, with alpha = 1000, 100, ...,
          1e-8. For a response, or several.
        - "svm": ``StandardScaler`` and ``LinearSVC``, with C = 0.001, ..., 1000.
    selector : selector or list of selectors, default=None
        How to rank: `MRMR`, `PartialMRMR` or one of scikit-fda's selectors. None is
        ``MRMR()``. Among several, validation chooses. Their own count is not used.
        Counts start at the length of `include`.
    max_features : int, default=20
        The largest count to try, if that many points are usable in every fold.
    param_grid : dict or list of dicts, default=None
        Parameter values to try, as in ``GridSearchCV``. It replaces a named
        estimator's values of "n_neighbors", "shrinkage", "alpha", "gamma" or "C".
        Other keys work too, by the slower fitting of each candidate. It is for a
        single learner.
    cv : int, splitter or iterable of splits, default=5
        As in scikit-learn. An int gives unshuffled folds, stratified for classes,
        that keep `groups` together. ``PredefinedSplit`` fixes a validation set.
    scoring : str or callable, default=None
        A scikit-learn scorer; None is the estimator's own `score`. The one-pass
        paths serve None, "accuracy", "balanced_accuracy", "r2",
        "neg_mean_squared_error" and "neg_root_mean_squared_error". If a fold lacks a
        class, a score that goes by class, such as balanced accuracy or F1, is that of
        all the held-out predictions together. The folds' scores are then its jackknife
        pseudo-values.
    rule : {"best", "one_se"}, default="best"
        "one_se" keeps the fewest points whose score is below the best count's by at
        most one standard error of that difference, fold by fold.
    n_jobs : int, default=None
        How many folds to work on at once. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_features_ : int
        The chosen number of points.
    selected_indices_ : ndarray of shape (n_selected,)
        Zero-based, in order of selection.
    selected_points_ : ndarray of shape (n_selected,) or (n_selected, dim_domain)
        The same in the grid's units.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    learner_ : str or None
        The name of the chosen learner; None for an estimator of your own.
    best_params_ : dict
        The chosen parameters of the estimator; for the blend, its "members".
    best_score_ : float
        Their mean validation score. Being a maximum, it is optimistic.
    cv_results_ : dict of arrays
        An entry for each count and candidate, under "n_features", "params",
        "param_<name>", "split<i>_test_score", "mean_test_score",
        "std_test_score" and "rank_test_score"; with several selectors also
        "selector", a position in their list, and with several learners "learner".
        Beside a Brier score, "split<i>_test_accuracy" and "mean_test_accuracy" (%).
    selector_ : selector
        The chosen and refitted selector.
    best_estimator_ : estimator
        The refitted estimator, which takes the output of `transform`. If a selector
        with `alpha` keeps no point, it predicts the majority class or the mean.
    classes_ : ndarray of shape (n_classes,)
        The labels, if the estimator is a classifier.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    Examples
    --------
    >>> from skfda_mrmr import MRMRCV
    >>> from skfda_mrmr.datasets import load_growth
    >>> X, y = load_growth()
    >>> model = MRMRCV("lda", max_features=5).fit(X, y)
    >>> float(model.selected_points_[0])  # the most telling age
    18.0
    >>> model.predict(X[[0, -1]])
    array([0, 1])
    """

    __metadata_request__fit = USES_GROUPS

    def __init__(
        self,
        estimator: Any = "knn",
        *,
        selector: Any = None,
        max_features: int = 20,
        param_grid: Any = None,
        cv: Any = 5,
        scoring: str | Callable[..., float] | None = None,
        rule: str = "best",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.estimator = estimator
        self.selector = selector
        self.max_features = max_features
        self.param_grid = param_grid
        self.cv = cv
        self.scoring = scoring
        self.rule = rule
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Choose the points and the parameters, and refit.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            The curves; or a DataFrame of channels and covariates, as for `MRMR`.
        y : array-like of shape (n_samples,) or (n_samples, n_responses)
            Labels, a response or several, matched to the curves by position.
        groups : array-like of shape (n_samples,), default=None
            Passed to the splitter, and to the test of a selector with `alpha`.

        Returns
        -------
        self
        """
        learners = self._check_learners()
        rule = check_name(self.rule, "rule", RULES)
        check_jobs(self.n_jobs)
        sample = read_sample(X, y, groups, self._check_curves, self._check_labels)
        # A splitter of the user's may go by the groups' names.
        folds = check_folds(replace(sample, groups=groups), self.cv)
        labels = sample.target
        warn_of_time(sample, folds, self._check_rankers())
        scoring = check_scoring(self.scoring, labels.kind)
        choice = Choice(
            self._check_rankers(),
            learners,
            self.max_features,
            scoring,
            rule,
            False,
            self.n_jobs,
            self.verbose,
        )
        # An estimator of the user's may need its threads.
        with one_thread() if _names_in(self.estimator) else nullcontext():
            winner = choice.make(sample, folds, source=X)

        self._keep(sample.curves, winner.indices)
        self._labels = labels.rows([])
        is_borrowed = isinstance(winner.selector, BorrowedRanker)
        self.selector_ = winner.selector.fitted_ if is_borrowed else winner.selector
        self.n_features_ = len(winner.indices)
        self.learner_ = winner.learner or None
        self.best_params_ = winner.params
        self.best_estimator_ = winner.estimator
        self.best_score_ = winner.score
        self.cv_results_ = winner.cv_results
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """Predict from the selected points of X."""
        values = self._selected_values(X)
        return self._labels.from_learnable(self.best_estimator_.predict(values))

    @available_if(_estimator_has("predict_proba"))
    def predict_proba(self, X: Any) -> Floats:
        """Return the probability of each of `classes_`, for each curve of X."""
        values = self._selected_values(X)
        return self.best_estimator_.predict_proba(values)

    @available_if(_estimator_has("decision_function"))
    def decision_function(self, X: Any) -> Floats:
        """Return the estimator's decision function, for each curve of X."""
        values = self._selected_values(X)
        return self.best_estimator_.decision_function(values)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Score the predictions for X against y, with `scoring` if it is set."""
        values = self._selected_values(X)
        warn_of_order(X, y)
        given = check_labels(y, len(values), self._labels.kind).original
        y = self._labels.to_learnable(given)
        weights = {} if sample_weight is None else {"sample_weight": sample_weight}
        scorer = check_scorer(self.scoring)
        return float(scorer(self.best_estimator_, values, y, **weights))

    @property
    def classes_(self) -> NDArray[Any]:
        """The labels, in the order of the columns of `predict_proba`."""
        return self._labels.from_learnable(self.best_estimator_.classes_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        if self._kind() == "classes":
            tags.estimator_type = "classifier"
            tags.classifier_tags = ClassifierTags()
        elif self._kind() == "continuous":
            tags.estimator_type = "regressor"
            tags.regressor_tags = RegressorTags()
            inner = self.estimator
            takes_many = _names_in(inner) or get_tags(inner).target_tags.multi_output
            tags.target_tags.multi_output = bool(takes_many)
        return tags

    def _kind(self) -> str | None:
        is_estimator = hasattr(self.estimator, "get_params")
        first, *_ = _names_in(self.estimator) or [self.estimator]
        return learner_kind(first) or (None if is_estimator else "classes")

    def _check_learners(self) -> dict[str, Learner]:
        """Return the learners by name. An estimator of the user's has an empty one."""
        names = _names_in(self.estimator)
        if len(names) > 1 and self.param_grid is not None:
            raise ValueError(
                "param_grid is for one learner. Name one, or leave it out."
            )
        learners = {name: check_learner(name, self.param_grid) for name in names}
        if len({learner.kind for learner in learners.values()}) > 1:
            raise ValueError(
                f"estimator names both classifiers and regressors: {names}. Keep those "
                "that suit y."
            )
        return learners or {"": check_learner(self.estimator, self.param_grid)}

    def _check_rankers(self) -> list[Ranker]:
        given = MRMR() if self.selector is None else self.selector
        rankers: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
        does_rank = [
            isinstance(each, MRMR | PartialMRMR | BorrowedRanker)
            or is_borrowed_ranker(each)
            for each in rankers
        ]
        if not (rankers and all(does_rank)):
            raise TypeError(
                "selector must be an MRMR, a PartialMRMR, a selector of scikit-fda, "
                f"a list of them or None; got {given!r}. Only those rank, so that "
                "their first j points are what asking for j selects. Put another "
                "before a learner in a pipeline, and tune its count with GridSearchCV; "
                "or compare it with skfda_mrmr.study.evaluate."
            )
        return [
            each if isinstance(each, Ranker) else BorrowedRanker(each)
            for each in rankers
        ]

    def _excluded(self, curves: Curves) -> Mask:
        return np.all([each._excluded(curves) for each in self._check_rankers()], 0)

    def _check_labels(self, y: Any, n_curves: int) -> Target:
        targets = {ranker.target for ranker in self._check_rankers()} - {"auto"}
        if len(targets) > 1:
            raise ValueError(
                f"The selectors disagree on target: {sorted(targets)}. Set one."
            )
        kind = self._kind()
        target = targets.pop() if targets else "auto"
        if kind == "continuous" and target == "classes":
            raise ValueError(
                f"{self.estimator!r} is a regressor, but the selector has "
                "target='classes'. Use a classifier, or target='auto'."
            )
        target = kind if kind == "continuous" else target
        labels = check_labels(y, n_curves, target, expects_classes=kind == "classes")
        if kind == "classes" and not labels.n_classes:
            raise ValueError(
                f"Unknown label type: y is continuous, and {self.estimator!r} is a "
                "classifier. Pass a regressor such as 'ridge'; or, if y does hold "
                "labels, selector=MRMR(target='classes')."
            )
        return labels

    def _with_target(self, kind: str) -> Self:
        """Return a copy that reads any part of y as this kind."""
        rankers = [ranker._with_target(kind) for ranker in self._check_rankers()]
        return clone(self).set_params(selector=rankers)
