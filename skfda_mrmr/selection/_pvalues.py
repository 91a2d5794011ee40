"""Whether a point's relevance could be chance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from .._checks import check_flag, check_generator, warn
from .._messages import Doubt, SignFlipWarning, option
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Ints, Seed
from ..inference.permutations import (
    PermutationTest,
    Shuffler,
    check_permutations,
    with_comparable_groups,
)
from ..inputs.curves import Curves, check_curves
from ..inputs.targets import Target, check_labels
from ..measures import MeasureSpec, Threads, mean_relevance
from ..samples import Sample, check_within, filtered, read_sample
from ._mrmr import MRMR

_USUAL_LEVEL = 0.05
_EXPLAINED = 1e-10  # of a column's range: what covariates may leave of it by rounding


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
    within: bool | str | None = None,
) -> Floats:
    """Test every grid point's association with y, adjusting for the whole grid.

    This is a permutation test with family-wise error control, by Westfall and Young's
    single-step maximum statistic. y is permuted, and each time the highest relevance
    on the grid is noted. With the number of those that reach a point's own relevance,
    its p-value is::

        (1 + exceedances) / (1 + n_permutations)

    If the curves tell nothing of y, the chance of any p-value at or below alpha is at
    most alpha. That needs independent curves, or independent `groups`, or `ordered`.
    Each point is tested alone, so one that matters only beside another is not found.

    With covariates, what they explain linearly is first taken out of the curves and of
    y. The test is then approximate, and adjusts for nothing that is not linear.

    If curves are compared within groups, and the design effect shows that a group's
    rows are dependent, whole groups are resampled instead, with a warning. That test
    is of the mean linear effect over the groups, whatever `measure` is. See
    :doc:`/study-designs`.

    Parameters
    ----------
    X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
        The curves; or a DataFrame of channels and covariates, as for `MRMR`.
    y : array-like of shape (n_samples,) or (n_samples, n_responses)
        Labels, a response or several.
    measure : str or callable, default="distance_correlation"
        As in `MRMR`. Of a pair, the relevance is used.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `MRMR`; but numbers with over ten values and under five
        curves a value are a response.
    n_permutations : int, default=999
        The smallest possible p-value is one over one more than this.
    groups : array-like of shape (n_samples,), default=None
        Such as the subject of each curve. If groups are compared with each other and
        their size goes with y, each gives only its first curves, as many as the
        smallest has, with a warning.
    random_state : int, Generator, RandomState or None, default=None
        Draws the permutations.
    n_jobs : int, default=None
        Number of threads; None is 1 and -1 is all. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    ordered : bool, default=False
        Whether the rows are in time order. An autoregression is then fitted to y, and
        the same filter is applied to y and to the curves (prewhitening). The test is
        approximate.
    within : "auto", bool or None, default=None
        Whether to compare curves within their `groups`, after subtracting each group's
        mean, or else the groups' means. "auto" decides as `ImpactPoints` does, and
        gives the p-values of ``skfda-mrmr locate``. None permutes y within the groups
        if it varies there at all, and subtracts no means. It warns if "auto" would
        compare the groups' means.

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
    within = check_within(within, may_be_none=True)
    read_y = partial(check_labels, target=target, only_selects=True, is_tested=True)
    whole = read_sample(
        X, y, groups, check_curves, read_y, ordered=ordered, within=within
    )
    if within is None and whole.design.is_against_auto:
        _warn_of_the_other_question()
    pvalues, remark = pvalues_of(whole, n_permutations, rng, n_jobs, verbose, measure)
    if remark:
        warn(remark, SignFlipWarning)
    return pvalues


def pvalues_of(
    whole: Sample,
    n_permutations: int,
    rng: Generator,
    n_jobs: int | None,
    verbose: bool,
    measure: Any = "distance_correlation",
) -> tuple[Floats, str | None]:
    """Test a sample that was read already. A remark says if groups were resampled."""
    search = MRMR(measure=measure)._check_search(whole.curves)
    pvalues = np.ones(whole.curves.n_points)
    with one_thread(), Threads(check_jobs(n_jobs)) as threads:
        sample = _rows_to_test(replace(whole, threads=threads))
        if sample is None:
            return pvalues, None
        test = PermutationTest(
            _USUAL_LEVEL, n_permutations, rng, threads, verbose=verbose
        )
        shuffler = Shuffler(sample)
        test.warn_if_too_few(shuffler)
        covariates = sample.curves.fixed
        adjusted = sample
        shuffled: Callable[[Ints], Target] = sample.coded.rows
        if covariates.size:
            adjusted, shuffled = _given_covariates(sample, shuffler)
        among = search.usable(adjusted.columns.varying)

        flipped = test.by_sign_flips(sample, among, covariates)
        if flipped is not None:
            pvalues[among] = flipped
            return pvalues, test.remark

        specs = (search.measures[0], search.measures[0])
        relevance, _ = adjusted.measures.pair(specs, search.cut_width, whole.target)

        def highest(rows: Ints) -> float:
            return mean_relevance(relevance, shuffled(rows), among).max()

        as_given = shuffled(np.arange(len(sample.curves)))
        observed = mean_relevance(relevance, as_given, among)
        pvalues[among] = test.by_permutations(highest, observed, shuffler)
    return pvalues, None


def _rows_to_test(sample: Sample) -> Sample | None:
    """Return the rows as the study design has them, or None if nothing of y is left."""
    is_filtered = sample.design.is_ordered or not sample.design.tests_raw_rows
    sample = with_comparable_groups(sample, are_averaged=is_filtered)
    return filtered(sample) if is_filtered else sample


def _warn_of_the_other_question() -> None:
    warn(
        "Most of the variance of y lies between the groups, but y also varies within "
        "them, so it is permuted there. That tests whether a group's curves change "
        "with its y. ImpactPoints would ask whether groups with different y differ. "
        "For that question use "
        + option("within", False)
        + ", and to confirm this one, "
        + option("within", True)
        + ".",
        Doubt,
    )


def _given_covariates(
    sample: Sample, shuffler: Shuffler
) -> tuple[Sample, Callable[[Ints], Target]]:
    """Return what the covariates leave of the curves, and a way to permute y."""

    def left_of(columns: Floats) -> Floats:
        centred = columns - columns[0]
        left = sample.without_covariates(centred)
        is_explained = np.abs(left).max(0) <= _EXPLAINED * np.abs(centred).max(0)
        left[:, is_explained] = 0
        return left

    y = left_of(sample.coded.as_columns())
    values = left_of(sample.curves.matrix)
    if y.any():
        y = shuffler.exchangeable(y[:, y.any(axis=0)].T).T
    if not (y.any() and values.any()):
        raise ValueError(
            "The covariates explain y or the curves exactly, so nothing is left to "
            "test. Use fewer covariates."
        )

    def shuffled(rows: Ints) -> Target:
        # Freedman and Lane: permuted residuals must lie where y's own do.
        left = sample.without_covariates(y[rows])
        return Target(left[:, 0].copy() if left.shape[1] == 1 else left)

    curves = Curves(values[:, :, None], None)
    return replace(sample, curves=curves), shuffled
