"""PartialMRMR beside the paper's RD, on the paper's 100 models."""

import numpy as np
from joblib import Parallel, delayed

from skfda_mrmr.selection import selector_for
from skfda_mrmr.simulation import MODELS
from skfda_mrmr.study import run_study

METHODS = ["RD", "RP", "CP"]
RUNS = 50
# In a smoothed curve, any neighbour of a true point does as well as that point.
UNSMOOTHED = [name for name in MODELS if name[0] == "L" and not name.endswith("sB")]


def accuracy(jobs):
    classifiers = ["nb", "knn", "lda", "qda", "svm"]
    result = run_study(
        methods=[*METHODS, "Base"], classifiers=classifiers, n_runs=RUNS, n_jobs=jobs
    )
    table = result.summary()
    table["cell"] = [
        f"{row.accuracy:.1f}"
        + ("" if row.method == "Base" else f" ({row.n_features:.1f})")
        for row in table.itertuples()
    ]
    wide = table.pivot(index=["classifier", "n"], columns="method", values="cell")
    means = result.by_model().pivot(
        index=["n", "model"], columns=["method", "classifier"], values="accuracy"
    )
    gains = (means["RP", "qda"] - means["RD", "knn"]).groupby("n")
    summary = gains.agg(
        mean="mean",
        gains=lambda gain: (gain > 0).sum(),
        least="min",
        worst=lambda gain: gain.idxmin()[1],
    )
    return {
        f"accuracy (points); Bayes {result.bayes['accuracy'].mean():.1f}": wide.fillna(
            ""
        ).reset_index(),
        "RP with QDA, less RD with k-NN": summary.round(2).reset_index(),
    }


def share_found(name, n):
    """Ask for as many points as there are true ones; allow two grid steps."""
    true, shares = MODELS[name].relevant_indices, []
    for seed in range(10):
        X, y = MODELS[name].sample(n, random_state=seed)
        for code in METHODS:
            selector = selector_for(code).set_params(n_features_to_select=len(true))
            taken = selector.fit(X, y).selected_indices_
            shares.append(np.mean(abs(true[:, None] - taken).min(axis=1) <= 2))
    return np.reshape(shares, (-1, len(METHODS))).mean(axis=0)


def recovery(jobs):
    names = [name for name in UNSMOOTHED if not name.startswith("L7")]
    for n in (100, 200, 1000):
        shares = Parallel(jobs)(delayed(share_found)(name, n) for name in names)
        cells = (f"{share:.0%}" for share in np.mean(shares, axis=0))
        yield {"models": len(names), "n": n, **dict(zip(METHODS, cells, strict=True))}


def measure(args):
    return accuracy(args.jobs) | {"true points found": list(recovery(args.jobs))}
