"""How well a process that is fitted to a pilot foretells a study on new real curves."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skfda_mrmr import ImpactPoints
from skfda_mrmr.simulation import GaussianProcess, Point, RegressionModel
from skfda_mrmr.study import run_study

from .intervals import each
from .planted import sources, spread_points

PILOT, SIZES, N_PILOTS = 30, [60, 240], 2


@dataclass
class OnRealCurves:
    """A model's response, on curves that are drawn from real ones."""

    model: Any
    values: Any

    @property
    def relevant_indices(self):
        return self.model.relevant_indices

    def regression(self, X):
        return self.model.regression(X)

    def sample(self, n, random_state):
        X = random_state.permutation(self.values)[:n]
        return X, self.regression(X) + self.model.noise * random_state.normal(size=n)


def foretold_and_found(case):
    values, truth = case
    pilot = values[:PILOT]
    signal = sum(
        Point(i) / (sign * pilot[:, i].std())
        for i, sign in zip(truth, (1, -1), strict=True)
    )
    model = RegressionModel(GaussianProcess.fitted_to(pilot), signal, r2=0.5)
    with warnings.catch_warnings(action="ignore"):
        result = run_study(
            {"forecast": model, "real": OnRealCurves(model, values[PILOT:])},
            sample_sizes=SIZES,
            methods={"ImpactPoints": ImpactPoints()},
            regressors=[],
            n_runs=20,
            verbose=False,
        )
    return result.recovery().pivot(index="n", columns="model", values=["held", "width"])


def measure(args):
    rng = np.random.default_rng(0)
    draws = sources(args.suite, fewest=PILOT + max(SIZES))["real"] * N_PILOTS
    samples = [draw(10_000, rng) for draw in draws]
    cases = [
        (X, spread_points(X.shape[1], 2, rng))
        for X in samples
        if len(X) >= PILOT + max(SIZES)
    ]
    for n, own in pd.concat(each(foretold_and_found, cases, args.jobs)).groupby("n"):
        gaps = own["held"]["forecast"] - own["held"]["real"]
        ratios = own["width"]["forecast"] / own["width"]["real"]
        yield {
            "curves": n,
            "pilots": len(own),
            "held: forecast": f"{own['held']['forecast'].mean():.0f}",
            "held: real": f"{own['held']['real'].mean():.0f}",
            "mean absolute gap": f"{gaps.abs().mean():.0f}",
            "largest gap": f"{gaps.abs().max():.0f}",
            "median ratio of widths": f"{ratios.median():.2f}",
        }
