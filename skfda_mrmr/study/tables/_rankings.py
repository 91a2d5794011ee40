"""The paper's three ways to score methods within one experiment."""

import numpy as np
import pandas as pd

RANKINGS = ["relative", "positional", "f1"]

# The paper's text skips the 12, but its five scores add up to 80, so it was used.
_FORMULA_ONE = np.array([25, 18, 15, 12, 10, 8, 6, 4, 2, 1, 0])


def score_methods(
    means: pd.DataFrame, merits: pd.Series, experiment: list[str]
) -> pd.DataFrame:
    """Score each row of means, by its merit, against the others of its experiment.

    Tied methods all get the best of the places that they share.
    """
    merits = merits.round(9)
    rivals = merits.groupby([means[column] for column in experiment], observed=True)
    best = rivals.transform("max")
    worst = rivals.transform("min")
    ahead = rivals.rank(method="min", ascending=False).to_numpy(dtype=int) - 1
    return means[[*experiment, "method"]].assign(
        relative=(10 * (merits - worst) / (best - worst)).fillna(10.0),
        positional=np.maximum(10 - ahead, 0),
        f1=_FORMULA_ONE.take(ahead, mode="clip"),
    )
