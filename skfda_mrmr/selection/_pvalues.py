"""Whether a point's relevance could be chance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._checks import check_flag, check_generator
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Ints, Seed
from ..inputs.curves import Curves, check_curves
from ..inputs.targets import Target, check_labels
from ..measures import MeasureSpec, Threads, mean_relevance
from ..samples import Sample, in_order, read_sample
from ..search import Shuffler, check_permutations, permutation_pvalues, prepare_test
from ._mrmr import MRMR

_USUAL_LEVEL = 0.05
_ROUNDING = 1e-10


def relevance_pvalues(
    X: Any,
    y: Any,
    *,
    measure: MeasureSpec | tuple[MeasureSpec, MeasureSpec] = "distance_correlation",
    target: str = "auto",
    n_permutations: int = 999,
    groups: Any = None,
    random_state: Seed = None,
    n_jobs: int | None = None,
    verbose: bool = False,
    ordered: bool = False,
) -> Floats:
    """Test every grid point's association with y, adjusting for the whole grid.

    y is permuted, and each time the highest relevance on the grid is noted. With
    the number of those that reach a point's own relevance, its p-value is::

        (1 + exceedances) / (1 + n_permutations)

    This is Westfall and Young's single-step maximum statistic. If the curves tell
    nothing of y, the chance of any p-value at or below alpha is at most alpha.
    That needs independent curves, or independent `groups`, or `ordered`.

    Each point is tested alone. One that matters only beside another is not found.

    With covariates, what they explain linearly is first taken out of the curves and of
    y. The test is then approximate, and adjusts for nothing that is not linear.

    Parameters
    ----------
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        The curves; or a DataFrame of channels and covariates, as for `MRMR`.
    y : array-like of shape (n_samples,) or (n_samples, n_responses)
        Labels, a response or several.
    measure : str or callable, default="distance_correlation"
        As in `MRMR`. Of a pair, the relevance is used.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `MRMR`.
    n_permutations : int, default=999
        The smallest possible p-value is one over one more than this.
    groups : array-like of shape (n_samples,), default=None
        Such as the subject of each curve. If y is constant within each group, it is
        permuted among whole groups, and otherwise within groups. If the groups' size
        goes with y, each gives only its first curves, as many as the smallest has, with
        a warning.
    random_state : int, Generator, RandomState or None, default=None
        Draws the permutations.
    n_jobs : int, default=None
        Number of threads; None is 1 and -1 is all. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    ordered : bool, default=False
        Whether the rows are in time order. y's memory of earlier rows is then filtered
        out of it and of the curves, and the test is approximate.

    Returns
    -------
    ndarray of shape (n_points,)
        1 where the curves are constant.

    References
    ----------
    P. H. Westfall and S. S. Young (1993), *Resampling-Based Multiple Testing*.

    Examples
    --------
    >>> from skfda_mrmr import relevance_pvalues
    >>> from skfda_mrmr.datasets import load_growth
    >>> X, y = load_growth()
    >>> relevance_pvalues(X, y, random_state=0)[-1].item()  # at 18 years
    0.001
    """
    n_permutations = check_permutations(n_permutations)
    rng = check_generator(random_state)
    check_flag(ordered, "ordered")
    read_y = partial(check_labels, target=target, only_selects=True)
    whole = read_sample(X, y, groups, check_curves, read_y, ordered=ordered)
    search = MRMR(measure=measure)._check_search(whole.curves)
    pvalues = np.ones(whole.curves.n_points)
    if (sample := in_order(whole) if ordered else whole) is None:
        return pvalues

    with one_thread(), Threads(check_jobs(n_jobs)) as threads:
        sample, shuffler = prepare_test(
            replace(sample, threads=threads), _USUAL_LEVEL, n_permutations
        )
        shuffled: Callable[[Ints], Target] = sample.coded.rows
        if sample.curves.fixed.size:
            sample, shuffled = _given_covariates(sample, shuffler)
        among, specs = search.usable(sample.columns.varying), (search.measures[0],) * 2
        relevance, _ = sample.measures.pair(specs, search.cut_width, whole.target)

        def highest(rows: Ints) -> float:
            return mean_relevance(relevance, shuffled(rows), among).max()

        as_given = shuffled(np.arange(len(sample.curves)))
        observed = mean_relevance(relevance, as_given, among)
        pvalues[among] = permutation_pvalues(
            highest, observed, shuffler, n_permutations, rng, threads, verbose=verbose
        )
    return pvalues


def _given_covariates(
    sample: Sample, shuffler: Shuffler
) -> tuple[Sample, Callable[[Ints], Target]]:
    """Return what the covariates leave of the curves, and a way to shuffle y."""
    _, basis = sample.covariate_basis

    def left_of(columns: Floats) -> Floats:
        centred = columns - columns[0]
        left = centred - basis @ (basis.T @ centred)
        return left * (np.abs(left).max(0) > _ROUNDING * np.abs(centred).max(0))

    y = left_of(sample.coded.as_columns())
    y = shuffler.exchangeable(y[:, y.any(axis=0)].T).T if y.any() else y
    if not (y.any() and (values := left_of(sample.curves.matrix)).any()):
        raise ValueError(
            "The covariates explain y or the curves exactly, so nothing is left to "
            "test. Use fewer covariates."
        )

    def shuffled(rows: Ints) -> Target:
        # Freedman and Lane: shuffled residuals must lie where y's own do.
        left = y[rows] - basis @ (basis.T @ y[rows])
        return Target(left[:, 0].copy() if left.shape[1] == 1 else left)

    curves = Curves(values[:, :, None], None)
    return replace(sample, curves=curves), shuffled
