"""When to measure, so as to know the whole curve."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Tags

from .._checks import warn
from .._parallel import one_thread
from .._typing import Floats
from ..inputs.curves import (
    Curves,
    Parts,
    check_finite,
    check_include_exclude,
    check_spacing,
)
from ..measures import Columns
from ..search import Design, Spread
from ._base import PointSelector
from ._design_covariance import PilotCovariance, steadied

_FEW = 4  # curves for each point, below which a warning is given
_STEADY = 10  # curves for each point, below which the covariance is shrunk
_PLENTY = 100  # curves in all, from which it is never shrunk
_SINGULAR = 1e-12  # of the largest singular value


class DesignPoints(PointSelector):
    """Select the points from which whole curves are best rebuilt. It takes no y.

    With Σ the covariance of the curves, values x at the points S rebuild a curve as::

        mean + Σ[:, S] (Σ[S, S] + noise I)⁻¹ (x - mean[S])

    The points are those that leave the least variance, summed over the grid. They are
    taken greedily, and then each is swapped for the best other until none moves. So
    fewer points need not be among more.

    Curves at their own times are pooled as by ``CurvePreparation(pool=True)``, which
    gives the grid, Σ and the noise. On a common grid, Σ has any noise in it already.
    From fewer than ten curves a point, and 100 in all, Σ is drawn towards a smooth one.

    Parameters
    ----------
    n_features_to_select : int, default=5
        How many points, with those of `include`.
    include : array-like, default=None
        Points that are measured anyway, as in `MRMR`.
    exclude : array-like, default=None
        Points that cannot be measured, as in `MRMR`. They are still rebuilt.
    spacing : float, default=None
        No two points are closer than this, in the grid's units.

    Attributes
    ----------
    selected_indices_ : ndarray of shape (n_selected,)
        Zero-based. Those included come first, and then the most telling.
    selected_points_ : ndarray of shape (n_selected,)
        The same in the grid's units.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    explained_variance_ratio_ : ndarray of shape (n_selected,)
        The share of the curves' variance that each adds to any covariates and to the
        points before it. Each channel counts alike, whatever its unit.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    References
    ----------
    H. Ji and H.-G. Müller (2017), "Optimal designs for longitudinal and functional
    data", *Journal of the Royal Statistical Society B* 79, 859-876.

    Examples
    --------
    >>> from skfda_mrmr import DesignPoints
    >>> from skfda_mrmr.datasets import load_growth
    >>> X, _ = load_growth()
    >>> design = DesignPoints(3).fit(X)
    >>> sorted(design.selected_points_.tolist())
    [9.5, 13.5, 16.5]
    >>> design.inverse_transform(design.transform(X)).data_matrix.shape
    (93, 31, 1)
    >>> round(design.score(X), 2)
    0.96
    """

    def __init__(
        self,
        n_features_to_select: int = 5,
        *,
        include: ArrayLike | None = None,
        exclude: ArrayLike | None = None,
        spacing: float | None = None,
    ) -> None:
        self.n_features_to_select = n_features_to_select
        self.include = include
        self.exclude = exclude
        self.spacing = spacing

    def fit(self, X: Any, y: Any = None) -> Self:
        """Select points, and learn to rebuild curves from them.

        Parameters
        ----------
        X : FDataGrid, FDataIrregular, DataFrame or array-like
            A pilot sample; or a DataFrame of channels and covariates, as for `MRMR`.
            The coordinates of vector-valued curves are channels.
        y : None
            Not used.

        Returns
        -------
        self
        """
        pilot, given = PilotCovariance.read(X)
        curves = check_finite(given, self._excluded)
        include, excluded = check_include_exclude(self.include, self.exclude, curves)
        design = Design(include, excluded, check_spacing(self.spacing, include, curves))
        count = design.check_room(self.n_features_to_select, "n_features_to_select")
        if len(curves) < 2:
            raise ValueError("Curves must vary to be rebuilt, and got n_samples=1.")
        design.usable(Columns(curves.values).varying)
        n_fixed = len(curves.covariates)
        with one_thread():
            mean, units, rows, noise = pilot.moments(curves)
            indices = design.choose(Spread.of(rows, noise, n_fixed, count), count)
            are_few = len(curves) < min(_STEADY * (n_fixed + count), _PLENTY)
            if are_few and not noise.any():
                rows = steadied(rows, curves, indices)
                indices = design.choose(Spread.of(rows, noise, n_fixed, count), count)
            columns = np.r_[:n_fixed, n_fixed + indices]
            slopes, shares = _regress(rows, noise, columns, n_fixed)
        if len(curves) < _FEW * (n_fixed + len(indices)):
            warn(
                f"{len(curves)} curves are few for {len(indices)} points, so "
                "explained_variance_ratio_ is optimistically biased, and new curves "
                "may be rebuilt badly. Check score on held-out curves, or take fewer."
            )
        if len(indices) < count:
            warn(
                f"n_features_to_select={count}, but only {len(indices)} points are "
                "usable: the others add nothing to these, or are excluded or too close."
            )
        self._keep(curves, indices)
        self._pilot = pilot
        self._has_grid = curves.has_units
        self._centre = mean[columns]
        self._units = units[n_fixed:]
        self._slopes = slopes * self._units / units[columns, None]
        # An excluded point with gaps was never learnt.
        is_known = np.isfinite(given.matrix).all(axis=0)
        self._mean = np.where(is_known, mean[n_fixed:], np.nan)
        self.explained_variance_ratio_ = shares
        return self

    def inverse_transform(self, X: Any) -> Any:
        """Rebuild whole curves from their values at the selected points.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_selected)
            Columns in the order of `selected_points_`, after any covariates, as
            `transform` returns them.

        Returns
        -------
        FDataGrid
            Or an array if the curves had no grid, and a DataFrame if they were columns.
        """
        values = self._rebuild(self._check_selected(X))
        if not self._has_grid:
            return values
        return self._pilot.like_input(Curves(values[:, :, None], self._grid))

    def score(self, X: Any, y: Any = None) -> float:
        """Return the share of variance, about the training mean, that is rebuilt.

        Parameters
        ----------
        X : FDataGrid, FDataIrregular, DataFrame or array-like
            Whole curves. Sparse ones are judged by their pooled estimates, which
            is optimistically biased.
        y : None
            Not used.

        Returns
        -------
        float
        """
        curves = self._check_like_fit(X)
        whole = curves.matrix
        missed, spread = (
            np.nansum(((whole - guess) / self._units) ** 2)
            for guess in (self._rebuild(curves.at(self.selected_indices_)), self._mean)
        )
        return float(1 - missed / spread) if spread else float(not missed)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = False
        return tags

    def _rebuild(self, values: Floats) -> Floats:
        return self._mean + (values - self._centre) @ self._slopes

    def _read_like_fit(self, X: Any) -> Curves:
        if isinstance(X, Curves) or not self._pilot.channels:
            return super()._read_like_fit(X)
        return self._pilot.on_grid(Parts.of(X, quiet=True), self._covariates)


def _regress(
    rows: Floats, noise: Floats, columns: Any, n_fixed: int
) -> tuple[Floats, Floats]:
    """Return the curves' slopes on these columns, and the share each point adds."""
    errors = np.diag(np.sqrt(np.pad(noise, (n_fixed, 0))[columns]))
    measured = np.vstack([rows[:, columns], errors])
    curves = rows[:, n_fixed:]
    explained = []
    for width in range(n_fixed, len(columns) + 1):
        slopes = np.linalg.pinv(measured[:, :width], _SINGULAR)[:, : len(rows)] @ curves
        explained.append(np.vdot(slopes, rows[:, columns[:width]].T @ curves))
    return slopes, np.diff(explained) / np.einsum("ij,ij", curves, curves)
