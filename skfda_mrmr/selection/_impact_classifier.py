"""A Bayesian logistic model on a few points of the curves."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils import Tags

from .._checks import check_count, check_generator, check_name, warn
from .._messages import FewerPointsWarning, NothingSelectedWarning
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Ints, Seed
from ..inference.bayesian import LogisticFit, Predictor, Sampling, fit_logistic
from ..inputs.curves import check_exclude, warn_of_order
from ..inputs.targets import Target, check_labels
from ..measures import Threads
from ..samples import Sample, read_sample, warn_of_neighbours
from ..search import Limits, best_by_exchange
from ..validation import Selected
from ._bayesian import IntervalSelector, chance_of_any

_EFFECTS = pd.Index(["slope", "slope_lower", "slope_upper"])
# Each chain's first number of points, and the share of noise that its search allows.
_STARTS = ((2, 1e-2), (4, 1e-3), (7, 1e-5), (10, 1e-7))


class ImpactClassifier(ClassifierMixin, IntervalSelector):
    r"""Classify curves from a few points, by Bayesian variable selection.

    The model is a logistic regression on an unknown set of terms, where each term f is
    a point's standardised value or its square:

    .. math:: \log \frac{P(Y = 1 \mid X)}{P(Y = 0 \mid X)} = a + \sum_f b_f f(X)

    A Metropolis sampler draws such sets from their posterior, with Laplace's
    approximation to the evidence of each. The intervals come from those draws. To
    predict, their mean is stacked with a linear discriminant of the whole curves, and
    projected on a few points. The :doc:`method page </method>` has the details.

    It is for two classes of independent curves. For more classes, wrap it in
    ``OneVsRestClassifier``. For repeated measures, batches or rows in time order, use
    `ImpactPoints`.

    Parameters
    ----------
    n_features_to_select : int, "auto" or "all", default="auto"
        How many points predict. "auto" adds points until they explain 99 % of the
        variance of the log odds, or the next would add under 0.3 %. It takes none, and
        warns, if the curves show no evidence of a difference. "all" does not project,
        which is more accurate. It selects every usable point, the most probable first.
    level : float, default=0.95
        The probability that a credible interval must reach.
    max_features : int, default=20
        The most terms in a draw, and the most points that "auto" takes.
    exclude : array-like, default=None
        Points never to take, as in `MRMR`. No interval spans one.
    random_state : int, Generator, RandomState or None, default=None
        Drives the sampler. It changes the Monte Carlo error, and not the model.
    n_jobs : int, default=None
        Number of threads for the four chains. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    classes_ : ndarray of shape (2,)
        The sorted labels, in the order of the columns of `predict_proba`.
    selected_indices_ : ndarray of shape (n_selected,)
        The points that predict, zero-based and the most important first. They need not
        lie in an interval: a point can help without its place being sure.
    selected_points_ : ndarray of shape (n_selected,)
        The same in the grid's units.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    intervals_ : DataFrame
        A credible interval for the location of each point that surely matters, with the
        columns point, lower, upper and probability, as in `ImpactPoints`.
    effects_ : DataFrame
        For each of those, the change in the log odds of the second class per unit of
        the curve, at the mean curve. The columns slope, slope_lower and slope_upper are
        its posterior median and its credible interval. The second class is the last of
        `classes_`, or the last category of an ordered categorical.
    probability_ : ndarray of shape (n_points,)
        The posterior inclusion probability of each grid point.
    count_probability_ : ndarray
        The posterior probability that there are 0, 1, 2, ... points.
    converged_ : bool
        Whether the four chains agree on every interval.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    See Also
    --------
    ImpactPoints : Intervals for any kind of y, and for grouped studies.
    MRMRCV : Points by mRMR, for any classifier.

    References
    ----------
    J. R. Berrendero, A. Coín and A. Cuevas (2023), "A Bayesian approach to functional
    regression: theory and computation", arXiv:2312.14086.

    J. Piironen, M. Paasiniemi and A. Vehtari (2020), "Projective inference in
    high-dimensional problems: prediction and feature selection", *Electronic Journal of
    Statistics* 14, 2155-2197.

    Examples
    --------
    >>> from skfda_mrmr import ImpactClassifier
    >>> from skfda_mrmr.simulation import BrownianMotion, LogisticModel, Point
    >>> model = LogisticModel(BrownianMotion(), 30 * (Point(0.6) - Point(0.4)))
    >>> X, y = model.sample(200, random_state=0)
    >>> classifier = ImpactClassifier(random_state=0).fit(X, y)
    >>> sorted(classifier.selected_points_.round(2).tolist())
    [0.4, 0.6]
    >>> classifier.score(*model.sample(1000, random_state=1)) > 0.9
    True
    """

    def __init__(
        self,
        n_features_to_select: int | str = "auto",
        *,
        level: float = 0.95,
        max_features: int = 20,
        exclude: ArrayLike | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_features_to_select = n_features_to_select
        self.level = level
        self.max_features = max_features
        self.exclude = exclude
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any) -> Self:
        """Sample the posterior, find the intervals, and choose the points that predict.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Curves of one variable; or a DataFrame of channels and covariates, as for
            `MRMR`. Covariates are always in the model. The coordinates of vector-valued
            curves are channels.
        y : array-like of shape (n_samples,)
            Labels of two classes.

        Returns
        -------
        self
        """
        self._check_level()
        self._check_count()
        max_terms = check_count(self.max_features, "max_features")
        sample = read_sample(X, y, None, self._check_curves, _check_two_classes)
        warn_of_neighbours(sample, "ordered=True. ImpactPoints takes both")
        curves = sample.curves
        limits = Limits(np.empty(0, np.intp), check_exclude(self.exclude, curves))
        usable = limits.usable(sample.columns.varying)
        rng = check_generator(self.random_state)
        with one_thread(), Threads(check_jobs(self.n_jobs)) as threads:
            sample = replace(sample, threads=threads)
            fit = fit_logistic(
                sample,
                usable=usable,
                excluded=limits.excluded,
                starts=_starts(sample, usable, max_terms, rng),
                max_terms=max_terms,
                level=self.level,
                sampling=Sampling(rng, threads, self.verbose),
            )
            predictor = self._predictor_from(fit)
        self._warn_of_run(fit.locations.run, curves, "max_features", max_terms)

        self._keep(curves, predictor.points)
        self._record_locations(fit.locations, curves)
        self._predictor = predictor
        self._labels = sample.target.rows([])
        self.classes_ = sample.target.classes
        effects = fit.locations.effects
        if _is_last_category(self.classes_[0], y):
            effects = -effects[:, [0, 2, 1]]
        self.effects_ = pd.DataFrame(effects, columns=_EFFECTS.copy())
        return self

    def decision_function(self, X: Any) -> Floats:
        """Return the log odds of the second of `classes_`, for each curve of X."""
        curves = self._check_like_fit(X)
        return self._predictor.log_odds(curves)

    def predict_proba(self, X: Any) -> Floats:
        """Return the probability of each of `classes_`, for each curve of X."""
        curves = self._check_like_fit(X)
        return self._predictor.probabilities(curves)

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the more probable class of each curve of X."""
        is_second = self.decision_function(X) > 0
        return self.classes_[is_second.astype(np.intp)]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the share of the curves of X whose class y is predicted."""
        predictions = self.predict(X)
        warn_of_order(X, y)
        given = check_labels(y, len(predictions), "classes").original
        truth = self._labels.to_learnable(given)
        predicted = self._labels.to_learnable(predictions)
        return float(accuracy_score(truth, predicted, sample_weight=sample_weight))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def _selected(self) -> Selected:
        return Selected(self.selected_indices_, True, self._locations.ends)

    def _check_count(self) -> None:
        if isinstance(self.n_features_to_select, str):
            check_name(
                self.n_features_to_select, "n_features_to_select", ["auto", "all"]
            )
        else:
            check_count(self.n_features_to_select, "n_features_to_select")

    def _predictor_from(self, fit: LogisticFit) -> Predictor:
        asked = self.n_features_to_select
        if asked == "all":
            return fit.with_all_points()
        if asked == "auto" and fit.has_evidence:
            return fit.with_few_points(None, self.max_features)
        if asked == "auto":
            warn(
                "No point is selected, as the curves show no evidence of a difference "
                f"between the classes. {chance_of_any(fit.locations.by_count)} To "
                "predict from points all the same, give n_features_to_select.",
                NothingSelectedWarning,
            )
            return fit.with_few_points(0, 0)
        predictor = fit.with_few_points(int(asked), int(asked))
        if len(predictor.points) < int(asked):
            warn(
                f"n_features_to_select={asked}, but only {len(predictor.points)} "
                "points are usable: the others are constant or excluded.",
                FewerPointsWarning,
            )
        return predictor


def _check_two_classes(y: Any, n_curves: int) -> Target:
    labels = check_labels(y, n_curves, expects_classes=True)
    if not labels.n_classes and len(np.unique(labels.values, axis=0)) == 2:
        labels = check_labels(y, n_curves, "classes")
    if not labels.n_classes:
        raise ValueError(
            "Unknown label type: y is continuous, and ImpactClassifier takes two "
            "classes. For a response, use ImpactPoints or fit_model."
        )
    if labels.n_classes > 2:
        raise ValueError(
            f"Only binary classification is supported. y has {labels.n_classes} "
            "classes, so wrap it in sklearn.multiclass.OneVsRestClassifier."
        )
    return labels


def _is_last_category(label: Any, y: Any) -> bool:
    """Whether y is an ordered categorical, in which this label follows the other."""
    y = y.iloc[:, 0] if isinstance(y, pd.DataFrame) else y
    dtype = getattr(y, "dtype", None)
    return isinstance(dtype, pd.CategoricalDtype) and dtype.ordered and y.max() == label


def _starts(sample: Sample, usable: Ints, most: int, rng: Generator) -> list[Ints]:
    """Return best subsets by least squares. Empty chains find nothing in spectra."""
    n_covariates = len(sample.covariate_basis[0])
    covariates = sample.curves.n_points + np.arange(n_covariates)
    return [
        best_by_exchange(
            sample.with_covariates if n_covariates else sample,
            candidates=usable,
            given=covariates,
            count=min(count, most),
            spacing=None,
            ridges=(ridge,),
            rng=rng,
        )
        for count, ridge in _STARTS
    ]
