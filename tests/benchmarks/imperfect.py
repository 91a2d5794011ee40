"""The verdict on studies with outliers, drift, replicates and a narrow range."""

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from skfda_mrmr import fit_model, relevance_pvalues
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.validation import Forward

from ..walks import walks


def linear(rng, n_groups, size=1):
    """Return Brownian curves, a response with Gaussian errors, and their groups."""
    groups = np.arange(n_groups).repeat(size)
    X = 10 + walks(n_groups, 30, rng)[groups]
    X += rng.normal(0, 0.1, X.shape)
    return X, X[:, 20] - X[:, 10] + rng.normal(size=n_groups)[groups], groups


def has_suspects(rng, n):
    return {"samples with a suspect": len(fit_model(*linear(rng, n)[:2]).suspects) > 0}


def drift(rng, cv):
    drifting = rng.normal(size=(120, 13)).cumsum(axis=0)
    model = fit_model(drifting[:, 1:], drifting[:, 0], cv=cv)
    return {"said to be no better than no points": "no better" in repr(model)}


def new_groups(rng, n_groups, size):
    (X, y, groups), (new, truth, _) = linear(rng, n_groups, size), linear(rng, 200)
    table = fit_model(X, y, groups=groups).predict_table(new)
    is_covered = (table["lower"] <= truth) & (truth <= table["upper"])
    return {"covered at 90 %": is_covered.mean(), "unusual": table["unusual"].mean()}


def rare_class(rng):
    def sample(n, every):
        X, y = linear(rng, n)[0], np.arange(n) % every == 0
        return X + 30 * np.outer(y, np.arange(30) > 15), y

    model, (new, truth) = fit_model(*sample(400, 40), max_points=5), sample(400, 2)
    unusual = model.predict_table(new)["unusual"]
    return {
        "rare class unusual": unusual[truth].mean(),
        "other unusual": unusual[~truth].mean(),
    }


def dropped_replicates(rng, noise):
    """Thirty subjects have one to eight curves, whatever their response."""
    y, groups = rng.normal(size=30), np.arange(30).repeat(rng.integers(1, 9, 30))
    X = rng.normal(size=(30, 50))[groups] + noise * rng.normal(size=(len(groups), 50))
    X[:, 20] += 1.5 * y[groups]
    with warnings.catch_warnings(record=True, action="always") as caught:
        pvalues = relevance_pvalues(
            X,
            y[groups],
            groups=groups,
            target="continuous",
            n_permutations=199,
            random_state=rng,
        )
    power = "power, if dropped" if caught else "power, if not"
    return {"replicates dropped": bool(caught), power: pvalues[20] <= 0.05}


CASES = {
    "Gaussian errors, 15 curves": (200, has_suspects, 15),
    "Gaussian errors, 30 curves": (200, has_suspects, 30),
    "Gaussian errors, 100 curves": (200, has_suspects, 100),
    "random walks, shuffled": (100, drift, None),
    "random walks, ordered": (100, drift, Forward()),
    "ten groups of ten": (100, new_groups, 10, 10),
    "a class of 2.5 %, far from the other": (30, rare_class),
    "unequal groups, noise 0.3 within": (600, dropped_replicates, 0.3),
    "unequal groups, noise 3 within": (600, dropped_replicates, 3),
}


def beyond_the_range():
    X, fat = load_tecator(target="fat")
    model = fit_model(X[fat < 30], fat[fat < 30])
    unusual = model.predict_table(X[fat >= 30])["unusual"]
    yield {"curves above 30 % fat": len(unusual), "unusual": unusual.sum()}


def measure(args):
    rows = []
    for name, (count, function, *settings) in CASES.items():
        results = Parallel(args.jobs)(
            delayed(function)(np.random.default_rng(seed), *settings)
            for seed in range(count)
        )
        rows += [
            {"study": name, "samples": count, "what": what, "share": f"{share:.1%}"}
            for what, share in pd.DataFrame(results, dtype=float).mean().items()
        ]
    return {
        "simulated": rows,
        "Tecator, fitted below 30 % fat": list(beyond_the_range()),
    }
