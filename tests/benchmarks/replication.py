"""The docs' "ours (published)" tables of the simulation study, from its checkpoint."""

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from skfda_mrmr._names import BASE, FAMILIES
from skfda_mrmr.study import load_study

CLASSIFIERS = {"nb": "NB", "knn": "k-NN", "lda": "LDA", "svm": "SVM"}
QUANTITIES = {
    "accuracy": "Accuracy (%)",
    "n_features": "Number of points",
    "victories": "Models in which a method beats Base",
    "relative": "Relative ranking",
    "positional": "Positional ranking",
    "f1": "F1 ranking",
}


def beside(ours, published, digits):
    form = f"{{:.{digits}f}}".format
    return ours.map(form) + " (" + published.map(form) + ")"


def means(rows, quantity, methods):
    rows = rows[rows["quantity"] == quantity]
    cells = beside(rows["ours"], rows["published"], int(quantity != "victories"))
    wide = rows.assign(cell=cells).pivot(
        index=["classifier", "n"], columns="method", values="cell"
    )
    wide = wide.loc[[name for name in CLASSIFIERS if name in wide.index], methods]
    return wide.fillna("").rename(CLASSIFIERS).reset_index(names=["", "n"])


def single_models(rows, bayes):
    def largest(part, with_method):
        row = part.loc[part["difference"].abs().idxmax()]
        method = f"{row['method']} with " * with_method
        return f"{row['difference']:+.1f}, {method}{CLASSIFIERS[row['classifier']]}"

    for model, part in rows.groupby("model", sort=False):
        rd = part.query("method == 'RD' and classifier == 'knn'")
        yield {
            "model": model,
            "Bayes": f"{bayes[model]:.1f}",
            "RD with k-NN": beside(rd["ours"], rd["published"], 1).item(),
            "mean absolute difference": f"{part['difference'].abs().mean():.2f}",
            "MID's largest": largest(part.query("method == 'MID'"), False),
            "the others' largest": largest(part.query("method != 'MID'"), True),
        }


def against_rd(result):
    """Return MID's lead under each classifier and size, and over all of them."""
    table = result.differences("RD").query("method == 'MID'").drop(columns="method")
    scores = result.runs.query("method in ['MID', 'RD']").pivot_table(
        "accuracy", ["model", "n", "run"], "method", observed=True
    )
    by_size = (scores["MID"] - scores["RD"]).groupby(["model", "n"], observed=True)
    by_model = by_size.mean().groupby("model", observed=True).mean()
    overall = {
        "classifier": "all",
        "n": "all",
        "difference": by_model.mean(),
        "difference_se": np.linalg.norm(by_size.sem()) / by_size.ngroups,
        "pvalue": wilcoxon(by_model).pvalue,
    }
    return pd.DataFrame([*table.to_dict("records"), overall]).round(4)


def recovered(result):
    cells = beside(
        result.table("recovered").stack(), result.table("recovered_se").stack(), 2
    )
    return cells.unstack().reset_index()


def measure(args):
    if args.study is None:
        raise SystemExit("Give --study, the folder of `skfda-mrmr study --full --out`.")
    result = load_study(args.study)
    rows = result.compare()
    tables = {
        f"{title}: {', '.join(family)}": means(
            rows[rows["model"] == "all"],
            quantity,
            family + [BASE] * (quantity == "accuracy" and "RD" in family),
        )
        for family in FAMILIES
        for quantity, title in QUANTITIES.items()
    }
    bayes = result.bayes.groupby("model", observed=True)["accuracy"].mean()
    singles = rows.query("model != 'all' and quantity == 'accuracy'")
    return tables | {
        "Single models": list(single_models(singles, bayes)),
        "MID less RD": against_rd(result),
        "True points recovered (%)": recovered(result),
    }
