"""Where the points that matter are, with an interval for each."""

from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils import Tags

from .._checks import check_flag, check_generator, check_real, warn
from .._delegation import USES_GROUPS
from .._messages import Message, NothingSelectedWarning, option
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Ints, Seed
from ..inference import Located, Locator
from ..inputs.curves import Curves, check_curves, check_include_exclude
from ..inputs.targets import check_labels
from ..measures import Threads
from ..samples import StudyDesign, check_within, read_sample
from ..search import Limits
from ._base import PointSelector

_COLUMNS = pd.Index(["point", "lower", "upper", "probability"])
_EFFECTS = pd.Index(["correlation", "slope", "slope_lower", "slope_upper"])
_OFTEN = 0.2  # of the draws


class ImpactPoints(PointSelector):
    """Find the points that matter, and an interval that holds each of them.

    The model is a sum over an unknown set of terms. Each term f is a point's value, its
    square, its product with another, or on noisy curves a mean around it::

        y = a + Σ b f(X(t)) + noise

    Gibbs sampling draws such sets from an approximate posterior. An interval's
    probability is the share of the draws that have a point in it. Disjoint intervals
    that reach `level` are taken, the shortest first. A second look drops any that only
    stands in for a bend of the others. Each says: here lies a point that matters, given
    the others. The :doc:`guide </intervals>` says when not to trust one.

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
    within : "auto" or bool, default="auto"
        Whether to compare curves within their `groups`, or else the groups' means.
        "auto" does if most groups have several classes, or if over half of a response's
        variance is within them. See :doc:`/study-designs`.
    ordered : bool, default=False
        Whether the rows are in time order, so that they may drift.

    Attributes
    ----------
    intervals_ : DataFrame
        A row for each interval, in the grid's order and units: its most probable
        point, lower, upper and probability. If there are channels, channel comes
        first. It is empty if nothing is found.
    effects_ : DataFrame
        For each of those, given the others: its point's partial correlation, and for
        one response its slope, slope_lower and slope_upper at `level`. A positive
        correlation goes with the second of two classes, or with an earlier event.
    probability_ : ndarray of shape (n_points,)
        For each grid point, that it is one of the points, before the second look.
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
        if check_real(self.level, option("level"), above=0) >= 1:
            raise ValueError(
                option("level") + f" is below 1, such as 0.95; got {self.level:g}."
            )
        check_flag(self.ordered, "ordered")
        how = {"only_selects": True, "is_tested": True, "fractions_are_measured": True}
        read_y = partial(check_labels, target=self.target, **how)
        readers = self._check_curves, read_y
        sample = read_sample(
            X,
            y,
            groups,
            *readers,
            ordered=self.ordered,
            within=check_within(self.within),
        )
        limits = check_include_exclude(self.include, self.exclude, sample.curves)
        room = Limits(*limits).check_room(self.max_features, "max_features")
        room -= len(limits[0])
        usable = Limits(*limits).usable(sample.columns.varying)
        locator = Locator(*limits, usable, room, self.level)
        with one_thread(), Threads(check_jobs(self.n_jobs)) as threads:
            rng = check_generator(self.random_state)
            sample = replace(sample, threads=threads)
            located = locator.locate(sample, rng, self.verbose)
        self._warn_if_unsettled(located, sample.curves, room)
        self._record(located, sample.curves, sample.design)
        self._difference = sample.class_difference()
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    def _check_curves(self, X: Any) -> Curves:
        return check_curves(X, self._excluded, as_channels=True)

    def _record(self, located: Located, curves: Curves, design: StudyDesign) -> None:
        if not len(located.peaks):
            lack = (
                "No point is selected: no interval holds a point that matters with a "
            )
            lack += f"probability of {self.level:g}. "
            chance = chance_of_any(located.by_count, located.n_dropped)
            warn(Message(lack, chance, design.other_choice), NothingSelectedWarning)
        self._keep(curves, located.peaks)
        self._spans, self._n_dropped = located.ends, located.n_dropped
        self.probability_, self.count_probability_ = located.by_point, located.by_count
        t = curves.points
        numbers = np.c_[t[located.peaks], t[located.ends], located.probabilities]
        self.intervals_ = pd.DataFrame(numbers, columns=_COLUMNS.copy())
        self.effects_ = pd.DataFrame(located.effects, columns=_EFFECTS.copy())
        if any(name is not None for name, *_ in curves.grid_or_indices.spans):
            self.intervals_.insert(0, "channel", self.selected_channels_)

    def _warn_if_unsettled(self, located: Located, curves: Curves, room: int) -> None:
        if located.disputed is not None:
            low, high = curves.grid_or_indices.names(located.disputed)
            warn(
                f"The chains disagree on whether a point lies from {low} to {high}. "
                "Several sets of points explain y about as well, so report only the "
                "intervals that come again with another " + option("random_state") + "."
            )
        if located.full_share > _OFTEN:
            cure = "Raise " + option("max_features") + "."
            if located.n_slots < room:
                cure = "Only more curves allow more, whatever " + option("max_features")
                cure += " is."
            warn(
                f"The count of points presses on its limit of {located.n_slots}. More "
                "may matter, or a broad effect, and then an interval can stand for "
                "several and miss them all. " + cure
            )


def chance_of_any(by_count: Floats, n_dropped: int) -> str:
    """Say how sure it is that some point matters, where no interval is left."""
    if n_dropped:
        return f"The sampler found {n_dropped}, which a second look dropped."
    chance = 100 * (1 - by_count[0])
    return f"That any point matters has a probability of {chance:.0f} %."


def spans_of(selector: ImpactPoints) -> Ints:
    """Return the indices of each interval's lower and upper end."""
    return selector._spans


def difference_of(selector: ImpactPoints) -> tuple[str, Floats] | None:
    """Return `Comparison.difference` of the sample that was seen in fit."""
    return selector._difference


def n_dropped_by(selector: ImpactPoints) -> int:
    """Return how many intervals the second look dropped."""
    return selector._n_dropped
