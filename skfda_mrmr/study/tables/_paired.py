"""Means over runs and models, and tests of the differences between two methods.

A `by_run` table has the columns model, n, run and value, and others that name a cell.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from ..._typing import Floats

_DIGITS = 9  # equal means that were summed in another order must tie


def means_by_model(by_run: pd.DataFrame, cell: list[str]) -> pd.DataFrame:
    """Return each model's mean, its Monte Carlo standard error, and its runs."""
    groups = by_run.groupby(["model", *cell], observed=True)["value"]
    return groups.agg(mean="mean", se="sem", n_runs="count").reset_index()


def means_over_models(by_model: pd.DataFrame, cell: list[str]) -> pd.DataFrame:
    """Return the mean of the models' means, with its error: they are independent."""
    known = by_model.dropna(subset="mean")
    variances = known["se"] ** 2
    groups = known.assign(
        variance=variances,
        is_unknown=variances.isna(),
        share=variances**2 / (known["n_runs"] - 1),
    ).groupby(cell, observed=True)
    sums = groups[["variance", "is_unknown", "share"]].sum()
    table = pd.DataFrame({"mean": groups["mean"].mean(), "n_models": groups.size()})
    errors = np.sqrt(sums["variance"]) / table["n_models"]
    table["se"] = errors.mask(sums["is_unknown"] > 0)
    # Welch and Satterthwaite's degrees of freedom.
    table["freedom"] = (sums["variance"] ** 2 / sums["share"]).fillna(1.0)
    return table.reset_index()


def paired_by_model(
    differences: pd.DataFrame, cell: list[str], n_curves: Mapping[str, int]
) -> pd.DataFrame:
    """Return `means_by_model`, allowing for runs that share one real data set.

    Nadeau and Bengio (2003) add the ratio of the test set's size to the training
    set's to the 1 / J by which J independent runs would divide the variance.
    """
    table = means_by_model(differences, cell)
    totals = table["model"].astype(object).map(n_curves).astype(float)
    ratios = (totals / table["n"] - 1).fillna(0.0)
    table["se"] *= np.sqrt(1 + table["n_runs"] * ratios)
    return table


def t_pvalues(means: pd.Series, errors: pd.Series, freedom: pd.Series) -> Floats:
    """Return two-sided p-values. A difference that is always zero has a p of 1."""
    sizes = means.round(_DIGITS + 3).abs()
    statistics = (sizes / errors).mask((sizes == 0) & errors.notna(), 0.0)
    return 2 * stats.t.sf(statistics, freedom.clip(lower=1))


def wilcoxon_pvalue(differences: Floats) -> float:
    """Return the two-sided p-value of Wilcoxon's signed-rank test."""
    largest = np.abs(differences).max()
    if largest < 10.0 ** -(_DIGITS + 3):
        return 1.0
    rounded = np.round(differences / largest, _DIGITS)
    return float(stats.wilcoxon(rounded).pvalue)


def holm(pvalues: Floats) -> Floats:
    """Adjust p-values by Holm's (1979) step-down method. NaN is passed over."""
    pvalues = np.asarray(pvalues, dtype=np.float64)
    order = np.argsort(pvalues)[: np.count_nonzero(~np.isnan(pvalues))]
    adjusted = np.full(len(pvalues), np.nan)
    raised = pvalues[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(raised), 1.0)
    return adjusted


def tested_differences(
    differences: pd.DataFrame,
    row: list[str],
    n_curves: Mapping[str, int],
    *,
    by_model: bool,
) -> pd.DataFrame:
    """Sum up paired differences. The methods of one `row` are a family of tests."""
    cell = [*row, "method"]
    table = paired_by_model(differences, cell, n_curves)
    if by_model:
        row = ["model", *row]
        table["pvalue"] = t_pvalues(table["mean"], table["se"], table["n_runs"] - 1)
    else:
        means = table.groupby(cell, observed=True)["mean"]
        over_models = means.agg(lambda each: wilcoxon_pvalue(each.to_numpy()))
        table = means_over_models(table, cell)
        within = t_pvalues(table["mean"], table["se"], table["freedom"])
        table["pvalue"] = np.where(table["n_models"] > 1, over_models, within)
    table["pvalue"] = table.groupby(row, observed=True)["pvalue"].transform(holm)
    table = table.rename(columns={"mean": "difference", "se": "difference_se"})
    return table[[*row, "method", "difference", "difference_se", "pvalue"]]
