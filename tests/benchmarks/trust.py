"""How often an interval covers, and which curves are unusual, outside the model's."""

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from skfda_mrmr import fit_model

from .suite import five_folds, read_responses

ABSORBANCES = "Tecator", "Gasoline", "Corn", "SoilCarbon"


def held_out(name, X, y, groups, train, test):
    known_groups = None if groups is None else groups[train]
    model = fit_model(X[train], y[train], groups=known_groups, target="continuous")
    table, values = model.predict_table(X[test]), X.data_matrix[test]
    spoilt = {"× 100": 100 * values, "÷ 100": values / 100}
    if name in ABSORBANCES:
        spoilt["transmittance"] = 10**-values
    return pd.DataFrame(
        {
            "set": name,
            "covered": (table["lower"] <= y[test]) & (y[test] <= table["upper"]),
            "unusual": table["unusual"],
        }
        | {
            f"unusual, {how}": model.predict_table(X[test].copy(data_matrix=each))[
                "unusual"
            ].astype(float)
            for how, each in spoilt.items()
        }
    )


def measure(args):
    curves = Parallel(args.jobs)(
        delayed(held_out)(name, X, y, groups, *fold)
        for name, X, y, groups in read_responses(args.suite)
        for fold in five_folds(y, groups, seed=1)
    )
    shares = 100 * pd.concat(curves).groupby("set", sort=False).mean()
    shares.loc["mean"] = shares.mean()
    table = shares.map(lambda share: "" if np.isnan(share) else f"{share:.1f}")
    return {"held-out curves (%), with intervals at 90 %": table.reset_index()}
