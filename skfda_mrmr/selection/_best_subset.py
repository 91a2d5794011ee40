"""The best few points for a linear prediction."""

from typing import Any, Self

from numpy.typing import ArrayLike

from .._checks import check_generator, check_real
from .._typing import Seed
from ..inputs.curves import Curves, check_curves
from ..search import Ranking, SubsetSearch
from ..validation import Selected
from ._ranker import Ranker

_AUTOMATIC_NOISES = (1e-7, 1e-5, 1e-3, 1e-2)
_LEAST_NOISE = 1e-12
_SEEDS = 2**63


class BestSubset(Ranker):
    """Select a fixed number of points that together predict y best, by exchange.

    A greedy search takes one point after another, so it cannot see points that only
    work together, such as a band and its baseline. This search starts from a whole set.
    It replaces one point at a time by the point that gives the highest marginal
    likelihood with the others, until none moves. The likelihood is that of a linear
    model whose slopes have a normal prior, as in `ImpactPoints`. The best result of the
    greedy start and twelve random starts is kept.

    It is a local search, so the best of all sets is not guaranteed. The sets for
    different counts are not nested. The gain over `PartialMRMR` is largest for three or
    four points, and it falls as the count grows.

    Parameters
    ----------
    n_features_to_select : int, default=4
        How many points to select, with those of `include`.
    noise : "auto" or float, default="auto"
        The share of a point's variance that is taken to be noise, which acts as a ridge
        penalty. "auto" searches with 1e-7, 1e-5, 1e-3 and 1e-2, and keeps the set with
        the highest marginal likelihood. Raise it for a sensor that is noisier than the
        instrument which measured X.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `MRMR`. Classes enter as indicators.
    include : array-like, default=None
        Points that are always taken, given as in `MRMR`.
    exclude : array-like, default=None
        Points never to take.
    spacing : float, default=None
        No two selected points are closer than this, in the grid's units. At the width
        of a band, it keeps the bands from overlapping.
    random_state : int, Generator, RandomState or None, default=0
        Draws the starts.
    n_jobs : int, default=None
        Number of threads; None is 1 and -1 is all. Results do not depend on it.

    Attributes
    ----------
    selected_indices_ : ndarray of shape (n_selected,)
        Zero-based. The included points come first, and then the others in X's order.
    selected_points_ : ndarray of shape (n_selected,)
        The same in the grid's units. Without a grid, the indices as floats.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's channel; None if it has none.
    relevance_ : ndarray of shape (n_points,)
        Every point's squared correlation with y, given any covariates.
    scores_ : ndarray of shape (n_selected,)
        Each selected point's squared partial correlation with y, given the others.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    See Also
    --------
    PartialMRMR : The greedy search, which ranks the points.
    fit_model : With `n_points`, it validates both searches and keeps the better.

    Examples
    --------
    >>> from sklearn.linear_model import LinearRegression
    >>> from skfda_mrmr import BestSubset
    >>> from skfda_mrmr.datasets import load_tecator
    >>> X, fat = load_tecator(target="fat")
    >>> values = BestSubset(3).fit_transform(X, fat)
    >>> LinearRegression().fit(values, fat).score(values, fat) > 0.93
    True
    """

    verbose = False

    def __init__(
        self,
        n_features_to_select: int = 4,
        *,
        noise: float | str = "auto",
        target: str = "auto",
        include: ArrayLike | None = None,
        exclude: ArrayLike | None = None,
        spacing: float | None = None,
        random_state: Seed = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_features_to_select = n_features_to_select
        self.noise = noise
        self.target = target
        self.include = include
        self.exclude = exclude
        self.spacing = spacing
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any) -> Self:
        """Select points.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Curves of one variable; or a DataFrame of channels and covariates, as for
            `MRMR`. The coordinates of vector-valued curves are channels.
        y : array-like of shape (n_samples,) or (n_samples, n_responses)
            Labels, a response or several, or survival times, as for `MRMR`.

        Returns
        -------
        self
        """
        return self._fit(X, y)

    def _check_curves(self, X: Any) -> Curves:
        return check_curves(X, self._excluded, as_channels=True)

    def _selected(self) -> Selected:
        return Selected(self.selected_indices_, is_ranked=False)

    def _check_search(self, curves: Curves) -> SubsetSearch:
        ridges: tuple[float, ...] = _AUTOMATIC_NOISES
        if not (isinstance(self.noise, str) and self.noise == "auto"):
            noise = check_real(self.noise, "noise, if it is not 'auto',", at_least=0)
            ridges = (max(noise, _LEAST_NOISE),)
        seed = int(check_generator(self.random_state).integers(_SEEDS))
        return SubsetSearch(*self._check_points(curves), ridges=ridges, seed=seed)

    def _record(self, ranking: Ranking) -> None:
        reason = (
            "there are no more curves or distinct points, or spacing leaves no room"
        )
        self._warn_if_short(ranking, reason)
