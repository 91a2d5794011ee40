"""Selectors beside whole curves, on real sets."""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.stats import gmean

from skfda_mrmr.inputs.targets import check_labels
from skfda_mrmr.study import evaluate

from .peers import peers
from .suite import five_folds, read_sets

OURS = {code: code for code in ("RD", "RP", "CP", "Base")}
CLASSIFIERS = ["nb", "knn", "lda", "qda", "svm"]


def compare(name, kind, X, y, groups, jobs):
    labels = check_labels(y, len(X), kind)
    is_classes = kind == "classes"
    options = {
        "cv": five_folds(y, groups, kind=kind),
        "groups": groups,
        "n_jobs": jobs,
    }
    options |= {"classifiers": CLASSIFIERS} if is_classes else {"regressors": "ridge"}
    rivals = peers(len(labels.classes) if is_classes else 0)
    tables = [
        evaluate(X, labels.values, methods=OURS, verbose=False, **options).summary()
    ]
    for rival in rivals:
        try:
            result = evaluate(
                X,
                labels.values,
                methods={rival: rivals[rival]},
                verbose=False,
                **options,
            )
        except ValueError as error:
            print(f"{name}: {error}", file=sys.stderr)
        else:
            tables.append(result.summary())
    print(f"{name}: done", file=sys.stderr, flush=True)
    return pd.concat(tables).assign(
        set=name, size=f"{len(X)} × {X.data_matrix.shape[1]}"
    )


def by_set(table, quantity, digits, mean):
    """Lay out a row a set, with means over all sets and over the complete rows."""
    values, counts = (
        table.pivot_table(column, ["set", "size"], "method", sort=False)
        for column in (quantity, "n_features")
    )
    means = {("mean", f"of {len(values)}"): pd.Series(True, values.index)}
    if not (ran := values.notna().all(axis=1)).all():
        means["mean where all ran", f"of {ran.sum()}"] = ran
    for frame, average in ((values, mean), (counts, np.mean)):
        rows = {
            key: average(frame[ran].to_numpy(), axis=0) for key, ran in means.items()
        }
        for key, row in rows.items():
            frame.loc[key, :] = row
    cells = values.map(f"{{:.{digits}f}}".format) + counts.map(" ({:.1f})".format)
    return cells.where(values.notna(), "").reset_index()


def classes(table):
    is_base = table["method"] == "Base"
    whole = table[is_base].assign(method="whole, " + table[is_base]["classifier"])
    lda = pd.concat([table[table["classifier"] == "lda"], whole])
    everywhere = (
        table.groupby("method")["set"].transform("nunique") == table["set"].nunique()
    )
    equal = table[everywhere].pivot_table(
        "accuracy", "method", "classifier", sort=False
    )
    equal = equal.map("{:.1f}".format, na_action="ignore").fillna("").reset_index()
    best = whole.groupby("set")["accuracy"].max().mean()
    return {
        "classes, with LDA": by_set(lda, "accuracy", 1, np.mean),
        f"each classifier; each set's best on whole curves: {best:.1f}": equal,
    }


def responses(table):
    pls = table[table["method"] == "Base"].set_index("set")["rmse"]
    table = table.assign(ratio=table["rmse"] / table["set"].map(pls))
    ratios = by_set(table[table["method"] != "Base"], "ratio", 2, gmean)
    errors = ratios["set"].map(pls.map("{:.3g}".format)).fillna("")
    return {"responses, RMSE over PLS's": ratios.assign(**{"PLS's RMSE": errors})}


def measure(args):
    results = {"classes": [], "continuous": []}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the peers', on collinear columns
        for name, kind, *data in read_sets(args.suite):
            results[kind].append(compare(name, kind, *data, args.jobs))
    by_kind = (pd.concat(tables, ignore_index=True) for tables in results.values())
    return classes(next(by_kind)) | responses(next(by_kind))
