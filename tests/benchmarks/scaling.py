"""How time and memory grow, up to many curves and many points."""

import tracemalloc
from functools import partial

import numpy as np
from skfda import FDataGrid

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR

from .timing import duration, race


def walks(*shape):
    rng = np.random.default_rng(0)
    values, y = rng.normal(size=shape).cumsum(axis=1), np.arange(shape[0]) % 2
    values[y == 1, shape[1] // 2] += 1
    # Without a grid, a third axis would make surfaces and not vectors.
    return FDataGrid(values, range(shape[1])), y


def row(name, estimator, *shape):
    estimator.fit(*walks(60, 30, *shape[2:]))  # compiles
    X, y = walks(*shape)
    fit = partial(estimator.fit, X, y)
    (lap,) = race(fit, rounds=1)
    tracemalloc.start()  # it sees NumPy's arrays and numba's
    fit()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {
        "work": name,
        "data": " × ".join(f"{size:,}" for size in shape),
        "time": duration(lap.seconds),
        "per value": f"{1e9 * lap.seconds / X.data_matrix.size:,.0f} ns",
        "extra peak memory": f"{peak / X.data_matrix.nbytes:.2f}× the data",
    }


def measure(_):
    for n_samples in (1_000, 10_000, 100_000):
        yield row("RD", MRMR(20), n_samples, 200)
    for n_points in (1_000, 10_000, 100_000):
        yield row("RD", MRMR(20), 200, n_points)
    for code, name in {"RP": "distance_correlation", "CP": "correlation"}.items():
        for shape in ((20_000, 200), (200, 20_000)):
            yield row(code, PartialMRMR(20, measure=name), *shape)
    for code, name in {
        "MID": "mutual_information",
        "FCD": "fisher_correlation",
    }.items():
        for shape in ((100_000, 200), (200, 100_000)):
            yield row(code, MRMR(20, measure=name), *shape)
    for n_samples in (1_000, 4_000):
        yield row("RD, vectors", MRMR(20), n_samples, 30, 2)
    split = [(slice(0, -50), slice(-50, None))]
    yield row("MRMRCV, 50 held out", MRMRCV(cv=split), 50_000, 50)
    yield row("MRMRCV, 2 folds", MRMRCV(cv=2), 50_000, 50)
