"""The mRMR selector."""

from collections.abc import Callable
from typing import Any, Self

from numpy.typing import ArrayLike

from .._checks import check_real
from .._typing import Floats
from ..inputs.curves import Curves
from ..measures import MeasureSpec, check_measure
from ..search import CROWDED, MRMRRanking, MRMRSearch, check_criterion
from ._ranker import Ranker


class MRMR(Ranker):
    """Select grid points by minimum Redundancy Maximum Relevance.

    The first point is the most relevant. With S the points already taken and I
    the measure, each later step takes the point t that maximises::

        I(X(t), y) - mean(I(X(t), X(s)) for s in S)

    or the quotient of the two terms. Ties go to the lowest index, and a
    constant point is never taken.

    Parameters
    ----------
    n_features_to_select : int, default=None
        How many points to select. None is 10, or all the usable points if there
        are fewer, or all of `include` if there are more.
    measure : str, callable or pair of them, default="distance_correlation"
        The association measure, or a ``(relevance, redundancy)`` pair.

        - "distance_correlation" (R): squared, biased estimator.
        - "distance_covariance" (V): squared. It alone depends on the scale of X.
        - "mutual_information" (MI): in nats, of columns cut into three levels.
        - "correlation" (C): absolute Pearson correlation, or against classes
          the correlation ratio.
        - "fisher_correlation" (FC): the F statistic for relevance, and C for
          redundancy.
        - A function ``f(x, y) -> float`` of arrays with one row a curve, such
          as ``dcor.u_distance_correlation_sqr``.
    criterion : str or callable, default="difference"
        "difference", "quotient", "relevance" (plain ranking), or a function
        ``f(relevance, redundancy)`` from two arrays to an array of scores.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y. "auto" reads strings, booleans, categoricals and a few
        repeated numbers as classes, and other numbers as continuous.
    include : array-like, default=None
        Points to take first, in this order. They count towards
        `n_features_to_select`. Given as `exclude` is.
    exclude : array-like, default=None
        Points never to take: zero-based indices; a mask of booleans, or of 0 and 1;
        or a list of closed ranges in the grid's units, as ``[(1350, 1450)]``.
    spacing : float, default=None
        No two selected points are closer than this, in the grid's units. At the width
        of a band, it keeps the bands from overlapping.
    cut_width : float, default=0.5
        For mutual information, columns are cut at their mean plus and minus
        this many standard deviations.
    n_jobs : int, default=None
        Number of threads; None is 1 and -1 is all. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    selected_indices_ : ndarray of shape (n_selected,)
        Zero-based, in order of selection. A surface is counted in C order.
    selected_points_ : ndarray of shape (n_selected,) or (n_selected, dim_domain)
        The same in the grid's units. Without a grid, the indices as floats.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    relevance_ : ndarray of shape (n_points,)
        The relevance of every point; 0 where the curves are constant.
    redundancy_ : ndarray of shape (n_selected,)
        Each selected point's mean redundancy with those before it; first 0.
    scores_ : ndarray of shape (n_selected,)
        Each selected point's score when it was taken; first its relevance.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    See Also
    --------
    PartialMRMR : Sees what a point adds to others, as raw spectra need.
    MRMRCV : Also chooses how many points to keep.
    StabilitySelection : Tells whether another sample would agree.

    References
    ----------
    J. R. Berrendero, A. Cuevas and J. L. Torrecilla, "The mRMR variable
    selection method: a comparative study for functional data".

    Examples
    --------
    >>> from skfda_mrmr import MRMR
    >>> from skfda_mrmr.datasets import load_tecator
    >>> X, y = load_tecator(derivative=2)
    >>> selector = MRMR(3).fit(X, y)
    >>> print(f"{selector.selected_points_[0]:.1f} nm")
    932.8 nm
    >>> selector.transform(X).shape
    (215, 3)
    """

    def __init__(
        self,
        n_features_to_select: int | None = None,
        *,
        measure: MeasureSpec | tuple[MeasureSpec, MeasureSpec] = "distance_correlation",
        criterion: str | Callable[[Floats, Floats], ArrayLike] = "difference",
        target: str = "auto",
        include: ArrayLike | None = None,
        exclude: ArrayLike | None = None,
        spacing: float | None = None,
        cut_width: float = 0.5,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_features_to_select = n_features_to_select
        self.measure = measure
        self.criterion = criterion
        self.target = target
        self.include = include
        self.exclude = exclude
        self.spacing = spacing
        self.cut_width = cut_width
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any) -> Self:
        """Select points.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            The curves. A table may be of pandas, polars, Arrow or xarray, and headers
            such as 850 or "850 nm" are its grid. In a DataFrame with columns of
            `FDataGrid`, each of those is a channel, whose points are counted in turn.
            Any other column is a covariate, which is always in.
        y : array-like of shape (n_samples,) or (n_samples, n_responses)
            Labels, a response or several, matched to the curves by position. With
            several, or an FDataGrid, relevance is the mean over them, standardised.
            Survival times are scikit-survival's structured array, and are judged by
            correlation, whatever `measure` is.

        Returns
        -------
        self
        """
        return self._fit(X, y)

    def _check_search(self, curves: Curves) -> MRMRSearch:
        return MRMRSearch(
            *self._check_points(curves),
            check_measure(self.measure, curves.dim_codomain),
            cut_width=check_real(self.cut_width, "cut_width", above=0),
            criterion=check_criterion(self.criterion),
        )

    def _record(self, ranking: MRMRRanking) -> None:
        self._warn_if_short(ranking, CROWDED if self.spacing else None)
        self.redundancy_ = ranking.redundancy
