"""`fit_model` on two threads, and what the kernel on whole curves costs it."""

from time import perf_counter, process_time
from unittest.mock import patch

import numpy as np

from skfda_mrmr import fit_model
from skfda_mrmr.model import _assessment

from ..walks import walks
from .timing import duration


def timed(X, y, n_jobs):
    """Return the seconds in all, of the processor and of the kernel; and the model."""
    predict, spent = _assessment._predict, []

    def counting(source, *arguments):
        start = perf_counter()
        outcome = predict(source, *arguments)
        spent.append((perf_counter() - start) * (source == _assessment.KERNEL))
        return outcome

    with patch.object(_assessment, "_predict", counting):
        start, used = perf_counter(), process_time()
        model = fit_model(X, y, n_jobs=n_jobs)
    return perf_counter() - start, process_time() - used, sum(spent), model


def measure(args):
    rng = np.random.default_rng(0)
    X = walks(600, 100, rng)
    y = X[:, 20] * X[:, 60] / 5 + X[:, 80] + rng.normal(size=len(X))
    for name, target in {"a response": y, "classes": y > 0}.items():
        fit_model(X[:50], target[:50], max_points=2)  # to compile
        laps = [timed(X, target, n_jobs) for n_jobs in (1, 2) * 5]
        (one, _, kernel, first), (two, used, _, second) = (
            min(own, key=lambda lap: lap[0]) for own in (laps[::2], laps[1::2])
        )
        assert np.array_equal(first.points, second.points)
        assert first.scores.equals(second.scores)
        yield {
            "600 curves of 100 points": name,
            "one job": duration(one),
            "two": duration(two),
            "ratio": f"{one / two:.2f}×",
            "cores busy": f"{used / two:.2f}",
            "the kernel on whole curves adds": f"{kernel / (one - kernel):.0%}",
        }
