"""`BestSubset` beside the greedy search, abess, CARS and PLS, on real curves."""

import time
import warnings
from functools import partial

import numpy as np
import pandas as pd

from skfda_mrmr import BestSubset, PartialMRMR, fit_model
from skfda_mrmr.learners import check_learner

from .intervals import each, sample
from .rivals import cars, pls_on, validated
from .seeds import real_samples
from .suite import five_folds, read_sets
from .timing import duration, peak_memory, race

COUNTS = 3, 4, 5, 8
GREEDY = "PartialMRMR"


def abess_points(count, X, y):
    import abess

    return np.flatnonzero(abess.LinearRegression(support_size=[count]).fit(X, y).coef_)


SEARCHES = {
    GREEDY: lambda k, X, y: (
        PartialMRMR(k, target="continuous").fit(X, y).selected_indices_
    ),
    "BestSubset": lambda k, X, y: (
        BestSubset(k, target="continuous").fit(X, y).selected_indices_
    ),
    "abess": abess_points,
}


def ridge_on(columns, known, y, groups, new):
    def path(known, y, new):
        return check_learner("ridge").predict(known, y, new, np.array([len(columns)]))[
            0
        ]

    return validated([(known[:, columns], new[:, columns])], y, groups, path)[1]


def errors_of(real):
    name, _, X, y, groups = real
    y, rows = y.astype(float), []
    for train, test in five_folds(y, groups):
        fold = X[train], y[train], None if groups is None else groups[train], X[test]
        works = {
            (method, k): partial(search, k, X[train], y[train])
            for method, search in SEARCHES.items()
            for k in COUNTS
        }
        works["CARS, with its own count", 0] = partial(cars, *fold)
        works["PLS on whole curves", 0] = partial(pls_on, slice(None), *fold)
        for (method, k), work in works.items():
            start = time.perf_counter()
            with warnings.catch_warnings(action="ignore"):
                result = work()
            seconds = time.perf_counter() - start
            predicted = ridge_on(result, *fold) if k else result[0]
            squares = ((predicted - y[test]) ** 2).sum()
            rows.append((name, method, k, squares, seconds))
    return rows


def responses(folder, jobs):
    reals = [each for each in real_samples(folder) if each[1] == "continuous"]
    rows = [row for own in each(errors_of, reals, jobs) for row in own]
    table = pd.DataFrame(rows, columns=["set", "method", "k", "squares", "seconds"])
    rmse = table.pivot_table("squares", "set", ["method", "k"], "sum") ** 0.5
    seconds = table.groupby(["method", "k"])["seconds"].median()
    for k in COUNTS:
        for method, own in [cell for cell in rmse if cell[1] in (0, k)]:
            ratios = rmse[method, own] / rmse[GREEDY, k]
            counts = sum(ratios < 0.95), sum(ratios > 1.05), len(ratios)
            yield {
                "points": k,
                "method": method,
                "geometric mean": f"{np.exp(np.log(ratios).mean()):.2f}",
                "median": f"{ratios.median():.2f}",
                "5 % better; worse; of": "; ".join(map(str, counts)),
                "median time": duration(seconds[method, own]),
            }


def accuracies(real):
    _, _, X, y, groups = real
    fit = partial(fit_model, X, y, groups=groups, n_points=4, target="classes")
    with warnings.catch_warnings(action="ignore"):
        return [
            np.mean(
                [
                    fit(methods=own, random_state=s).scores["accuracy"][0]
                    for s in range(3)
                ]
            )
            for own in (["RD", "RP"], ["RD", "RP", "BS"])
        ]


def classes(folder, jobs):
    reals = [each for each in read_sets(folder) if each[1] == "classes"]
    greedy, both = np.transpose(each(accuracies, reals, jobs))
    gains = both - greedy
    yield {
        "sets": len(reals),
        "RD and RP": f"{greedy.mean():.1f}",
        "with BS": f"{both.mean():.1f}",
        "standard error of the gain": f"{pd.Series(gains).sem():.1f}",
        "a point better; worse": f"{sum(gains > 1)}; {sum(gains < -1)}",
    }


def scaling():
    for n, size in (200, 400), (200, 20_000):
        case = sample(n, size)
        work = partial(BestSubset(4).fit, case.X, case.y)
        ours, greedy = race(work, partial(PartialMRMR(4).fit, case.X, case.y), rounds=2)
        yield {
            "curves × points": f"{n} × {size:,}",
            "time": duration(ours.seconds),
            "PartialMRMR's": duration(greedy.seconds),
            "peak memory": peak_memory(work),
        }


def measure(args):
    return {
        "held-out RMSE over PartialMRMR's": responses(args.suite, args.jobs),
        "accuracy of fit_model with four points": classes(args.suite, args.jobs),
        "four points": scaling(),
    }
