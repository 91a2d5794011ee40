"""The kernel learner: beside CARS, beside a loop of `KernelRidge`, and as n grows."""

import tracemalloc
import warnings
from functools import partial

import numpy as np
from scipy.stats import gmean
from sklearn.model_selection import KFold

from skfda_mrmr import MRMRCV, PartialMRMR
from skfda_mrmr._parallel import one_thread
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.learners import check_learner
from tests.learners.test_kernel import plain_kernel_ridge

from ..walks import walks
from .rivals import run_cars
from .suite import read_responses
from .timing import duration, race, side_by_side

MODEL = MRMRCV("kernel", selector=PartialMRMR(), cv=KFold(shuffle=True, random_state=0))
LEARNER, COUNTS = check_learner("kernel"), np.arange(1, 21)


def beside_cars(folder):
    ratios = []
    for name, X, y, _ in read_responses(folder):
        with warnings.catch_warnings(action="ignore"):
            ours, theirs = race(
                partial(MODEL.fit, X, y),
                partial(run_cars, X.data_matrix[..., 0], y),
                rounds=2,
            )
        ratios.append(theirs.seconds / ours.seconds)
        yield {"set": name, **side_by_side(ours.seconds, theirs.seconds)}
    yield {
        "set": "geometric mean",
        "theirs": "",
        "ours": "",
        "ratio": f"{gmean(ratios):.1f}×",
    }


def beside_loop():
    X, y = load_tecator(target="fat")
    values = PartialMRMR(20).fit_transform(X, y)
    known, new = values[:172], values[172:]

    def loop():
        return [
            [
                plain_kernel_ridge(known[:, :k], y[:172], new[:, :k], **params)
                for params in LEARNER.candidates
            ]
            for k in COUNTS
        ]

    def path():
        with one_thread():  # as the estimators call it
            return LEARNER.predict(known, y[:172], new, COUNTS)

    ours, theirs = race(path, loop)
    assert np.allclose(ours.result, theirs.result)
    yield {
        "work": "20 counts, 172 + 43 curves",
        **side_by_side(ours.seconds, theirs.seconds),
    }


def growth():
    rng = np.random.default_rng(0)
    X = walks(10_000, 100, rng)
    y = X[:, 20] * X[:, 60] + X[:, 80] + rng.normal(size=len(X))
    fits = {n: partial(MODEL.fit, X[:n], y[:n]) for n in (1_000, 10_000)}
    laps = race(*fits.values(), rounds=2)
    for (n, fit), lap in zip(fits.items(), laps, strict=True):
        tracemalloc.start()
        fit()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        ratio = f"{lap.seconds / laps[0].seconds:.1f}×"
        yield {
            "curves": n,
            "time": duration(lap.seconds),
            "ratio": ratio,
            "peak memory": f"{peak / 1e6:.0f} MB",
        }


def measure(args):
    return {
        "MRMRCV with the kernel, beside CARS": list(beside_cars(args.suite)),
        "the path, beside KernelRidge": list(beside_loop()),
        "MRMRCV with the kernel, on 100 points": list(growth()),
    }
