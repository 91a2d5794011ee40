"""The selector that removes redundancy by projection."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_flag, check_generator, check_name, check_real, warn
from .._delegation import USES_GROUPS
from .._messages import NothingSelectedWarning
from .._typing import Seed
from ..inference.permutations import MOST_PERMUTATIONS, check_permutations
from ..inputs.curves import Curves
from ..measures import PARTIAL_MEASURES
from ..search import (
    BY_CHANCE,
    PartialRanking,
    PartialSearch,
    Stop,
)
from ._ranker import Ranker


class PartialMRMR(Ranker):
    """Select grid points by what each adds to those already taken.

    On raw spectra nearly all of a point's variance is baseline, and the signal
    lies in differences between points, which `MRMR` cannot see. Here the points
    taken are regressed out of both y and every other point. With e and r(t) those
    residuals, and I the measure, each step takes the point t that maximises::

        I(r(t), e) * left(t) / (left(t) + noise)

    where left(t) is the share of the point's variance that remains. Classes enter
    as indicators. Several indicators or responses are averaged, each weighted by
    the share of it that is still unexplained.

    A point of which only rounding is left, such as a duplicate, is never taken. The
    search ends early when no point, or nothing of y, is left.

    Parameters
    ----------
    n_features_to_select : int, default=None
        How many points to select. None is 10, or all the usable points if there
        are fewer, or all of `include` if there are more. With `alpha`, the most.
    measure : {"distance_correlation", "correlation"}, default="distance_correlation"
        Both are squared. With "correlation" and ``noise=0`` this is forward
        stepwise regression.
    noise : float, default=0.01
        The share of a point's variance that is taken to be noise. A point with less
        than this left is held back. Lower it for very clean spectra.
    alpha : float, default=None
        Stop when the best remaining point is no better than chance, at this level:
        its score is set against the best scores after permuting e. That is an exact
        test at the first step, and an approximate one after any point is projected
        out. Included points are not tested. Nothing may be selected, with a warning.
    n_permutations : int, default=999
        For each step that passes the test. One that fails needs fewer.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `MRMR`.
    include : array-like, default=None
        Points to take and project out first, given as in `MRMR`.
    exclude : array-like, default=None
        Points never to take.
    spacing : float, default=None
        No two selected points are closer than this, in the grid's units. At the width
        of a band, it keeps the bands from overlapping.
    random_state : int, Generator, RandomState or None, default=None
        Draws the permutations.
    n_jobs : int, default=None
        Number of threads; None is 1 and -1 is all. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    ordered : bool, default=False
        Whether the rows are in time order. With `alpha`, each step then fits an
        autoregression to e, and searches and tests the prewhitened rows.

    Attributes
    ----------
    selected_indices_ : ndarray of shape (n_selected,)
        Zero-based, in order of selection. A surface is counted in C order.
    selected_points_ : ndarray of shape (n_selected,) or (n_selected, dim_domain)
        The same in the grid's units. Without a grid, the indices as floats.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    relevance_ : ndarray of shape (n_points,)
        Every point's score at the first step; 0 where the curves are constant.
    scores_ : ndarray of shape (n_selected,)
        Each selected point's score when it was taken.
    step_scores_ : ndarray of shape (n_selected, n_points)
        Every point's score at every step; NaN where it was no candidate.
    pvalues_ : ndarray of shape (n_selected,)
        With `alpha`, each step's p-value; NaN for an included point.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    See Also
    --------
    MRMR : The method of the paper, which this is not.
    relevance_pvalues : Tests each point alone.
    MRMRCV : Also chooses how many points to keep.

    Notes
    -----
    Its relatives are the RKHS selector and recursive maxima hunting, both in
    scikit-fda; CovSel; and the selection by distance correlation with residuals of
    Febrero-Bande and others.

    Examples
    --------
    >>> from sklearn.linear_model import LinearRegression
    >>> from skfda_mrmr import PartialMRMR
    >>> from skfda_mrmr.datasets import load_tecator
    >>> X, fat = load_tecator(target="fat")
    >>> values = PartialMRMR(5).fit_transform(X, fat)
    >>> LinearRegression().fit(values, fat).score(values, fat) > 0.9
    True
    """

    __metadata_request__fit = USES_GROUPS

    def __init__(
        self,
        n_features_to_select: int | None = None,
        *,
        measure: str = "distance_correlation",
        noise: float = 0.01,
        alpha: float | None = None,
        n_permutations: int = 999,
        target: str = "auto",
        include: ArrayLike | None = None,
        exclude: ArrayLike | None = None,
        spacing: float | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
        ordered: bool = False,
    ) -> None:
        self.n_features_to_select = n_features_to_select
        self.measure = measure
        self.noise = noise
        self.alpha = alpha
        self.n_permutations = n_permutations
        self.target = target
        self.include = include
        self.exclude = exclude
        self.spacing = spacing
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.ordered = ordered

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Select points.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            The curves; or a DataFrame of channels and covariates, as for `MRMR`.
        y : array-like of shape (n_samples,) or (n_samples, n_responses)
            Labels, a response or several, or survival times, as for `MRMR`.
        groups : array-like of shape (n_samples,), default=None
            Such as the subject of each curve. Only the test of `alpha` uses them, as
            `relevance_pvalues` does by default.

        Returns
        -------
        self
        """
        return self._fit(X, y, groups)

    def _check_search(self, curves: Curves) -> PartialSearch:
        measure = PARTIAL_MEASURES[
            check_name(self.measure, "measure", PARTIAL_MEASURES)
        ]
        noise = check_real(self.noise, "noise", at_least=0)
        limits = self._check_points(curves)
        return PartialSearch(
            *limits, measure=measure, noise=noise, stop=self._check_stop()
        )

    def _check_stop(self) -> Stop | None:
        n_permutations = check_permutations(self.n_permutations)
        check_flag(self.ordered, "ordered")
        if self.alpha is None:
            return None
        alpha = check_real(self.alpha, "alpha", above=0)
        if alpha >= 1:
            raise ValueError(
                f"alpha is a chance, below 1, such as 0.05; got {alpha:g}."
            )
        if 1 / (1 + n_permutations) > alpha:
            cure = f"n_permutations={np.ceil(1 / alpha) - 1:.0f}"
            if alpha * (1 + MOST_PERMUTATIONS) < 1:
                cure = f"a larger alpha: the smallest is {1 / MOST_PERMUTATIONS:g}"
            raise ValueError(
                f"alpha={alpha:g} cannot be reached with {n_permutations} "
                f"permutations. Use {cure}."
            )
        seed = int(check_generator(self.random_state).integers(2**63))
        return Stop(alpha, n_permutations, seed, self.ordered)

    def _record(self, ranking: PartialRanking) -> None:
        if ranking.ending != BY_CHANCE:
            self._warn_if_short(ranking, ranking.ending)
        elif not len(ranking.indices):
            warn(
                "No point is selected: none is better than chance at "
                f"alpha={self.alpha}.",
                NothingSelectedWarning,
            )
        self.step_scores_ = ranking.step_scores
        if self.alpha is None:
            self.__dict__.pop("pvalues_", None)  # of an earlier fit
        else:
            self.pvalues_ = ranking.pvalues
