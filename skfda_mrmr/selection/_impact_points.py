"""Where the points that matter are, with an interval for each."""

from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils import Tags

from .._checks import check_generator, check_real, warn
from .._delegation import USES_GROUPS
from .._messages import option
from .._parallel import check_jobs, one_thread
from .._typing import Ints, Seed
from ..inputs.curves import Curves, check_curves, check_include_exclude
from ..inputs.targets import check_labels
from ..measures import Threads
from ..samples import read_sample
from ..search import (
    Limits,
    Posterior,
    Terms,
    build_terms,
    find_stretches,
    holding,
    tally,
)
from ._base import NOTHING_SELECTED, PointSelector

_COLUMNS = pd.Index(["point", "lower", "upper", "probability"])
_CURVES_A_TERM = 3  # with fewer, the terms could explain y exactly
_NEARLY_FULL, _OFTEN = 0.9, 0.2  # of the slots, and of the draws


class ImpactPoints(PointSelector):
    """Find the points that matter, and an interval that holds each of them.

    The model is a sum over an unknown set of points, where each term f is a point's
    standardised value or its square, or on noisy curves a mean around it::

        y = a + Σ b f(X(t)) + noise

    Gibbs sampling draws such sets from their posterior. An interval's probability is
    the share of the draws that have a point in it. Disjoint intervals that reach
    `level` are taken, the shortest first. Each says: here lies a point that matters,
    given the others. The :doc:`guide </intervals>` says when not to trust one.

    Parameters
    ----------
    level : float, default=0.95
        The probability that an interval must reach.
    max_features : int, default=20
        The most terms in a draw, with those of `include`. No more than a third of the
        number of curves are used.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `MRMR`; but numbers with fractions are a response.
    include : array-like, default=None
        Points that are known to matter, as in `MRMR`. The others are sought given
        these. Each is reported as its own interval, of probability 1.
    exclude : array-like, default=None
        Points never to take, as in `MRMR`. No interval spans one.
    random_state : int, Generator, RandomState or None, default=None
        Drives the sampler.
    n_jobs : int, default=None
        Number of threads for the four chains. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    intervals_ : DataFrame
        A row for each interval, in the grid's order and units: its most probable
        point, lower, upper and probability. If there are channels, channel comes
        first. It is empty if nothing is found.
    probability_ : ndarray of shape (n_points,)
        For each grid point, that it is one of the points.
    count_probability_ : ndarray
        That there are 0, 1, 2, ... points.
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
    ) -> None:
        self.level = level
        self.max_features = max_features
        self.target = target
        self.include = include
        self.exclude = exclude
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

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
            Such as the sample of each replicate. A group weighs as one curve.

        Returns
        -------
        self
        """
        if check_real(self.level, option("level"), above=0) >= 1:
            raise ValueError(
                option("level") + f" is below 1, such as 0.95; got {self.level:g}."
            )
        read_y = partial(
            check_labels,
            target=self.target,
            only_selects=True,
            fractions_are_measured=True,
        )
        sample = read_sample(X, y, groups, self._check_curves, read_y)
        curves = sample.curves
        include, excluded = check_include_exclude(self.include, self.exclude, curves)
        limits = Limits(include, excluded)
        room = limits.check_room(self.max_features, "max_features") - len(include)
        points = limits.usable(sample.columns.varying)

        runs = find_stretches(curves.grid_or_indices, excluded)
        order = np.concatenate(runs)
        stretches = np.arange(len(runs)).repeat(list(map(len, runs)))
        places, rng = order.argsort(), check_generator(self.random_state)
        with one_thread(), Threads(check_jobs(self.n_jobs)) as threads:
            runs = [run[np.isin(run, points)] for run in runs]
            terms, owners = build_terms(sample, points, include, runs)
            n_slots = min(room, _afforded(terms))
            where = places[owners], places[include], stretches
            posterior = Posterior.sample(
                terms, *where, self.level, n_slots, rng, threads, self.verbose
            )
        self._warn_if_unsettled(posterior, curves, order, n_slots, room)
        self._record(posterior, curves, order)
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    def _check_curves(self, X: Any) -> Curves:
        return check_curves(X, self._excluded, as_channels=True)

    def _record(self, posterior: Posterior, curves: Curves, order: Ints) -> None:
        by_place, by_count = tally(posterior.draws, len(order))
        spans, t = posterior.intervals(), curves.points
        peaks = order[[low + by_place[low : high + 1].argmax() for low, high in spans]]
        if not len(spans):
            warn(
                f"{NOTHING_SELECTED}: no interval holds a point that matters with a "
                f"probability of {self.level:g}. That any point does has a probability "
                f"of {1 - by_count[0]:.2f}."
            )
        self._keep(curves, peaks)
        self._spans = order[spans]
        self.probability_ = by_place[order.argsort()]
        self.count_probability_ = by_count
        numbers = [t[peaks], *t[self._spans].T, holding(posterior.draws, spans)]
        self.intervals_ = pd.DataFrame(np.transpose(numbers), columns=_COLUMNS.copy())
        if any(name is not None for name, *_ in curves.grid_or_indices.spans):
            self.intervals_.insert(0, "channel", self.selected_channels_)

    def _warn_if_unsettled(
        self, posterior: Posterior, curves: Curves, order: Ints, n_slots: int, room: int
    ) -> None:
        if (disputed := posterior.disputed) is not None:
            low, high = curves.grid_or_indices.names(order[disputed])
            warn(
                f"The chains disagree on whether a point lies from {low} to {high}. "
                "Several sets of points explain y about as well, so report only the "
                "intervals that come again with another " + option("random_state") + "."
            )
        used = (posterior.draws[:, :n_slots] >= 0).sum(axis=1)
        if n_slots and (used > _NEARLY_FULL * n_slots - 1e-9).mean() > _OFTEN:
            cure = "Raise " + option("max_features") + "."
            if n_slots < room:
                cure = "Only more curves allow more, whatever " + option("max_features")
                cure += " is."
            warn(
                f"The count of points presses on its limit of {n_slots}. More may "
                "matter, or a broad effect, and then an interval can stand for several "
                "and miss them all. " + cure
            )


def _afforded(terms: Terms) -> int:
    """Return how many terms so many curves allow."""
    free = terms.n - terms.n_given - len(terms.with_responses) + 1
    if free < _CURVES_A_TERM:
        raise ValueError(
            f"Too few independent curves: {terms.n}, counting a group as one. Beside "
            "these responses, classes, covariates and included points, that takes "
            f"{terms.n - free + _CURVES_A_TERM}."
        )
    return free // _CURVES_A_TERM


def spans_of(selector: ImpactPoints) -> Ints:
    """Return the indices of each interval's lower and upper end."""
    return selector._spans
