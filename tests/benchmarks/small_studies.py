"""Error rates and power where a test is weakest: few subjects, and unequal groups."""

import warnings
from itertools import product

import numpy as np
from joblib import Parallel, delayed
from scipy.ndimage import gaussian_filter1d

from skfda_mrmr import PartialMRMR, relevance_pvalues

ALPHA, PERMUTATIONS, POINTS, TRUE_POINT = 0.05, 99, 100, 52
SIZES = 20, 30, 60
MEASURES = {"RP": "distance_correlation", "CP": "correlation"}


def curves(rng, n, is_smooth):
    values = rng.normal(size=(n, POINTS))
    if is_smooth:
        values = gaussian_filter1d(values, 3, mode="wrap")
        values = values / values.std() + 0.02 * rng.normal(size=values.shape)
    return values


def kind_of(y):
    return "continuous" if y.dtype.kind == "f" else "classes"


def passes(X, y, groups, include, measure, rng):
    stop = PartialMRMR(
        len(include) + 1,
        measure=measure,
        alpha=ALPHA,
        n_permutations=PERMUTATIONS,
        include=include,
        target=kind_of(y),
        random_state=rng,
    )
    with warnings.catch_warnings(action="ignore"):
        return len(stop.fit(X, y, groups).selected_indices_) > len(include)


def later_step(rng, has_signal, n, share, kind):
    """True points are in `include`. Does one more pass?"""
    X = curves(rng, n, kind == "smooth")
    taken = np.linspace(0, POINTS, round(share * n), endpoint=False).astype(int)
    known = np.column_stack([np.ones(n), X[:, taken]])
    # The signal is what is new in a point, so that its size is the same everywhere.
    new = X[:, TRUE_POINT] - known @ np.linalg.lstsq(known, X[:, TRUE_POINT])[0]
    y = (
        X[:, taken].sum(axis=1)
        + rng.normal(size=n)
        + has_signal * 1.5 * new / new.std()
    )
    groups = None
    if kind == "replicates":
        groups = np.arange(n).repeat(rng.integers(1, 5, size=n))
        X, y = X[groups] + 0.1 * rng.normal(size=(len(groups), POINTS)), y[groups]
    return [passes(X, y, groups, taken, each, rng) for each in MEASURES.values()]


def cases(n):
    return (np.arange(n) < max(5, n // 11)).astype(int)


DESIGNS = {
    "cases × 3, controls × 1": lambda rng, n: (cases(n), 1 + 2 * cases(n)),
    "cases × 1, controls × 4": lambda rng, n: (cases(n), 4 - 3 * cases(n)),
    "cases a little more often": lambda rng, n: (
        cases(n),
        1 + rng.poisson(1 + cases(n)),
    ),
    "size rises with a response": lambda rng, n: (
        y := rng.normal(size=n),
        1 + rng.poisson(np.exp(y / 2)),
    ),
}


def unequal_groups(rng, has_signal, design, n, noise):
    """Is anything found, with `noise` within subjects for 1 between them?"""
    y, sizes = DESIGNS[design](rng, n)
    subjects, groups = curves(rng, n, False), np.arange(n).repeat(sizes)
    effect = (3 if y.dtype.kind == "i" else 1) * np.hypot(1, noise)
    subjects[:, TRUE_POINT] += has_signal * effect * y
    X, y = subjects[groups] + noise * curves(rng, len(groups), False), y[groups]
    options = {
        "n_permutations": PERMUTATIONS,
        "random_state": rng,
        "target": kind_of(y),
    }
    with warnings.catch_warnings(action="ignore"):  # that curves are dropped
        pvalues = relevance_pvalues(X, y, groups=groups, **options)
    return pvalues.min() <= ALPHA, passes(X, y, groups, [], MEASURES["RP"], rng)


def rate(function, number, has_signal, n_samples, case):
    rng = np.random.default_rng([number, has_signal])
    return np.mean([function(rng, has_signal, *case) for _ in range(n_samples)], axis=0)


def table(function, settings, names, tests, jobs, n_samples):
    """Give each test's rate of false findings and, in brackets, its power."""
    rates = Parallel(jobs, return_as="generator")(
        delayed(rate)(function, number, has_signal, count, case)
        for number, case in enumerate(settings)
        for has_signal, count in ((0, n_samples), (1, n_samples // 5))
    )
    for case, false, true in zip(settings, rates, rates, strict=True):
        cells = (f"{a:.1%} ({b:.0%})" for a, b in zip(false, true, strict=True))
        yield dict(zip([*names, *tests], [*case, *cells], strict=True))


def small_studies(jobs, n_samples):
    later = list(product(SIZES, (0, 0.2, 0.5), ("independent", "smooth", "replicates")))
    unequal = list(product(DESIGNS, (*SIZES, 88), (0.1, 3)))
    return {
        "a further point passes (power)": (
            table(
                later_step,
                later,
                ["n", "share taken", "curves"],
                MEASURES,
                jobs,
                n_samples,
            )
        ),
        "any finding where size goes with y (power)": (
            table(
                unequal_groups,
                unequal,
                ["design", "subjects", "noise within"],
                ["p-values", "stop"],
                jobs,
                n_samples,
            )
        ),
    }
