"""The preparation of curves, as a step of a pipeline."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from skfda import FDataGrid
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from ..inputs import Curves, Points, as_curves, check_scalar
from ._steps import Preparation


class CurvePreparation(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Cut, fill, normalise, smooth and differentiate curves, keeping their grid.

    The steps are taken in the order of the parameters. Each curve is prepared by
    itself, so nothing is learnt from the sample, and nothing can leak between folds.
    The result is an `FDataGrid`, so that a selector after it still reads ranges and
    `spacing` in the grid's units.

    Parameters
    ----------
    exclude : array-like, default=None
        Points to drop, given as in `MRMR`: for instance ``[(1350, 1450)]``.
    interpolate : bool, default=False
        Whether to fill NaN by straight lines, and past a curve's ends by its last
        value. Otherwise NaN is an error, unless it is excluded.
    snv : bool, default=False
        Whether to bring each curve to mean 0 and standard deviation 1 (ddof 0): the
        standard normal variate.
    width : float, default=None
        In the grid's units. A value becomes the mean of the points within half this
        width: a band, as a filter or an LED measures it. A window ends at an excluded
        range, and at a step eight times as long as those around it.
    derivative : {0, 1, 2}, default=0
        With `width`, that of a least-squares quadratic over the same window, which on
        an even grid is Savitzky and Golay's. Without, that of the interpolating cubic
        spline, which does not smooth.

    Attributes
    ----------
    n_features_in_ : int
        The number of grid points, before any is excluded.

    References
    ----------
    A. Savitzky and M. J. E. Golay (1964), *Analytical Chemistry* 36, 1627–1639.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from skfda_mrmr import CurvePreparation, PartialMRMR
    >>> from skfda_mrmr.datasets import load_tecator
    >>> bands = make_pipeline(CurvePreparation(width=10), PartialMRMR(3, spacing=10))
    >>> bands.fit(*load_tecator(target="fat"))[-1].selected_points_[0].round().item()
    931.0
    """

    def __init__(
        self,
        *,
        exclude: ArrayLike | None = None,
        interpolate: bool = False,
        snv: bool = False,
        width: float | None = None,
        derivative: int = 0,
    ) -> None:
        self.exclude = exclude
        self.interpolate = interpolate
        self.snv = snv
        self.width = width
        self.derivative = derivative

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the settings against the grid.

        Parameters
        ----------
        X : FDataGrid, or a table with the grid for headers
        y : None
            Not used.

        Returns
        -------
        self
        """
        curves = _with_grid(as_curves(X))
        self._preparation = Preparation.check(curves, **self.get_params())
        self.n_features_in_ = curves.n_points
        return self

    def transform(self, X: Any) -> FDataGrid:
        """Prepare curves.

        Parameters
        ----------
        X : FDataGrid, or a table with the grid for headers
            On the grid that was seen in `fit`.

        Returns
        -------
        FDataGrid
            On that grid in increasing order, less the excluded points.
        """
        check_is_fitted(self)
        curves, steps = _with_grid(as_curves(X, quiet=True)), self._preparation
        Points(steps.source).check_same(Points.of(curves))
        (name,) = getattr(X, "coordinate_names", [None])
        return FDataGrid(
            steps.prepare(curves).values,
            steps.grid.axes,
            dataset_name=getattr(X, "dataset_name", None),
            sample_names=getattr(X, "sample_names", None),
            argument_names=steps.grid.labels,
            coordinate_names=[name and ", ".join([name, *steps.words])],
        )

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the points that `transform` returns."""
        check_is_fitted(self)
        return np.array(self._preparation.grid.names(slice(None)), dtype=object)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Let a pipeline set its output. This step's stays an FDataGrid."""
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = bool(self.interpolate)
        tags.input_tags.two_d_array = False
        return tags


def _with_grid(curves: Curves) -> Curves:
    check_scalar(curves)
    # Its output would pass column numbers off as a grid, to every later step.
    if not curves.has_units:
        raise ValueError(
            "CurvePreparation needs a grid, and X has none. Pass FDataGrid(X, "
            "grid_points), or a table with the grid for headers, and make it the first "
            "step of a pipeline."
        )
    return curves
