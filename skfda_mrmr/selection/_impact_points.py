"""Where the points that matter are, with an interval for each."""

from dataclasses import replace
from typing import Any, Self

import pandas as pd
from numpy.typing import ArrayLike

from .._checks import check_generator, warn
from .._delegation import USES_GROUPS
from .._messages import Doubt, Message, NothingSelectedWarning, option
from .._parallel import check_jobs, one_thread
from .._typing import Seed
from ..inference.bayesian import Locations, locate_points
from ..inputs.curves import check_include_exclude
from ..measures import Threads
from ..samples import Sample
from ..search import Limits
from ..validation import Selected
from ._bayesian import BayesianSelector, IntervalSelector, chance_of_any

_EFFECTS = pd.Index(["correlation", "slope", "slope_lower", "slope_upper"])


class ImpactPoints(BayesianSelector, IntervalSelector):
    """Find the points that matter, with a credible interval for each one's location.

    This is Bayesian variable selection with a normal prior on the slopes. The model is
    a sum over an unknown set of terms, where each term f is a point's value, its square
    or its product with another point::

        y = a + Σ b f(X) + noise

    Gibbs sampling draws such sets from their posterior. An interval's probability is
    the share of the draws that have a point in it. Disjoint intervals that reach
    `level` are reported, the shortest first. Each says that a point which matters,
    given the others, lies there. The :doc:`guide </intervals>` says when not to trust
    one, and the :doc:`method page </method>` has the priors.

    Parameters
    ----------
    level : float, default=0.95
        The probability that an interval must reach.
    max_features : int, default=20
        The most terms in a draw, with those of `include`. No more than a third of the
        number of curves are used.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `MRMR`; but numbers with fractions are a response, and so
        are whole numbers with over ten values and under five curves a value.
    include : array-like, default=None
        Points that are known to matter, as in `MRMR`. The others are sought given
        these. Each is reported as its own interval, of probability 1.
    exclude : array-like, default=None
        Points never to take, as in `MRMR`. No interval spans one.
    random_state : int, Generator, RandomState or None, default=None
        Drives the sampler. It changes the Monte Carlo error, and not the model.
    n_jobs : int, default=None
        Number of threads for the four chains. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    within : "auto" or bool, default="auto"
        Whether to compare curves within their `groups`, or else the groups' means.
        "auto" does if most groups have several classes, or if over half of a response's
        variance is within them. See :doc:`/study-designs`.
    ordered : bool, default=False
        Whether the rows are in time order, so that they may drift. An autoregression is
        then fitted to the residuals, and filtered out of y and the curves.

    Attributes
    ----------
    intervals_ : DataFrame
        A row for each interval, in the grid's order and units: its most probable
        point, lower, upper and probability. If there are channels, channel comes
        first. It is empty if nothing is found.
    effects_ : DataFrame
        For each of those, given the others: the partial correlation, and for one
        response the posterior median of the slope with its credible interval, in the
        columns slope, slope_lower and slope_upper. A positive correlation goes with the
        second of two classes, or with an earlier event. Classes are sorted, and an
        ordered categorical keeps its order.
    probability_ : ndarray of shape (n_points,)
        The posterior inclusion probability of each grid point.
    count_probability_ : ndarray
        The posterior probability that there are 0, 1, 2, ... points.
    converged_ : bool
        Whether the four chains agree on every interval.
    within_ : bool or None
        Whether curves were compared within their groups. It is None without groups.
    design_effect_ : float
        The log-likelihood was divided by this number, which is 1 or more. It is near 1
        if the rows are independent and equally noisy.
    selected_indices_ : ndarray of shape (n_selected,)
        The most probable point of each interval, zero-based.
    selected_points_ : ndarray of shape (n_selected,)
        The same in the grid's units.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    See Also
    --------
    ImpactClassifier : Narrower intervals, and predictions, for two classes.
    ImpactWindows : For effects that are spread over part of the curve.

    References
    ----------
    A. Kneip, D. Poß and P. Sarda (2016), "Functional linear regression with points of
    impact", *The Annals of Statistics* 44, 1-30.

    Examples
    --------
    >>> import numpy as np
    >>> from skfda.datasets import make_gaussian_process
    >>> from skfda_mrmr import ImpactPoints
    >>> X = make_gaussian_process(200, n_features=101, random_state=0)
    >>> noise = np.random.default_rng(0).normal(0, 0.1, 200)
    >>> y = (X(0.7) - X(0.3)).ravel() + noise
    >>> ImpactPoints(random_state=0).fit(X, y).intervals_.round(2)
       point  lower  upper  probability
    0    0.3    0.3    0.3          1.0
    1    0.7    0.7    0.7          1.0
    """

    __metadata_request__fit = USES_GROUPS

    def __init__(
        self,
        level: float = 0.95,
        *,
        max_features: int = 20,
        target: str = "auto",
        include: ArrayLike | None = None,
        exclude: ArrayLike | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        within: bool | str = "auto",
        ordered: bool = False,
    ) -> None:
        self.level = level
        self.max_features = max_features
        self.target = target
        self.include = include
        self.exclude = exclude
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.within = within
        self.ordered = ordered

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Sample the posterior, and find the intervals.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Curves of one variable; or a DataFrame of channels and covariates, as for
            `MRMR`. The coordinates of vector-valued curves are channels.
        y : array-like of shape (n_samples,) or (n_samples, n_responses)
            Labels, a response or several, or survival times, as for `MRMR`.
        groups : array-like of shape (n_samples,), default=None
            Such as the subject, the batch or the sample of each curve.

        Returns
        -------
        self
        """
        return self._fit_sample(self._read(X, y, groups))

    def _fit_sample(self, sample: Sample) -> Self:
        curves = sample.curves
        limits = Limits(*check_include_exclude(self.include, self.exclude, curves))
        room = limits.check_room(self.max_features, "max_features")
        room -= len(limits.include)
        with one_thread(), Threads(check_jobs(self.n_jobs)) as threads:
            locations = locate_points(
                replace(sample, threads=threads),
                usable=limits.usable(sample.columns.varying),
                include=limits.include,
                excluded=limits.excluded,
                max_terms=room,
                level=self.level,
                rng=check_generator(self.random_state),
                verbose=self.verbose,
            )
        if locations.window is not None:
            low, high = curves.grid_or_indices.names(locations.window)
            warn(
                f"The effect seems to be spread over a window, from about {low} to "
                f"{high}: a mean over it explains y far better than single points do. "
                "The points then stand for parts of that window, and their slopes mean "
                "little. Use " + option("windows", words="ImpactWindows") + " instead.",
                Doubt,
            )
        self._warn_of_run(locations.run, curves, "max_features", room)
        if not len(locations.peaks):
            lack = (
                "No point is selected: no interval holds a point that matters with a "
                f"probability of {self.level:g}. {chance_of_any(locations.by_count)}"
            )
            warn(Message(lack, sample.design.other_choice), NothingSelectedWarning)
        self._record(locations, sample)
        return self

    def _selected(self) -> Selected:
        return Selected(self.selected_indices_, False, self._locations.ends)

    def _record(self, locations: Locations, sample: Sample) -> None:
        curves = sample.curves
        self._keep(curves, locations.peaks)
        self._record_run(locations.run, sample)
        self._record_locations(locations, curves)
        self.effects_ = pd.DataFrame(locations.effects, columns=_EFFECTS.copy())
