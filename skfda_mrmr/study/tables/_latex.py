"""A table of means for a paper: errors in brackets, and the best marked."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..._render import as_text
from ._paired import (
    holm,
    means_by_model,
    means_over_models,
    paired_by_model,
    t_pvalues,
)

_LEVEL = 0.05
_ONE_DIGIT_FROM = 3  # an error that starts with a smaller digit gets a second one
_DIGITS_WITHOUT_ERROR = 3
_NO_ERROR = 1e-12  # of the mean: what rounding leaves of an error of zero


def write_means(
    by_run: pd.DataFrame,
    row: list[str],
    n_curves: Mapping[str, int],
    *,
    more_is_better: bool,
    failures: Mapping[str, int],
) -> str:
    """Write a booktabs tabular with a column for each method, in their order."""
    methods = list(by_run["method"].cat.remove_unused_categories().cat.categories)
    lines = [
        rf"\begin{{tabular}}{{{'l' * (len(row) - 1)}r{'c' * len(methods)}}}",
        r"\toprule",
        _line([*row[:-1], "n", *methods], []),
    ]
    previous = None
    for labels, own in by_run.groupby(row, observed=True):
        *block, n = labels
        if block != previous:
            lines.append(r"\midrule")
        cells = _cells(own, n_curves, more_is_better)
        shown = [*(block if block != previous else [""] * len(block)), n]
        lines.append(_line(shown, [cells.get(name, "--") for name in methods]))
        previous = block
    if any(failures.values()):
        counts = [str(failures.get(name, 0)) for name in methods]
        label = rf"\multicolumn{{{len(row)}}}{{l}}{{failed runs}}"
        lines += [r"\midrule", _line([], [label, *counts])]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _line(names: list[object], cells: list[str]) -> str:
    return " & ".join([*(as_text(name, "latex") for name in names), *cells]) + r" \\"


def _cells(
    by_run: pd.DataFrame, n_curves: Mapping[str, int], more_is_better: bool
) -> dict[str, str]:
    """Return one row's cells, by method."""
    means = means_over_models(means_by_model(by_run, ["method"]), ["method"])
    if means.empty:
        return {}
    means = means.set_index("method")
    merits = means["mean"] if more_is_better else -means["mean"]
    is_best = np.isclose(merits, merits.max(), rtol=_NO_ERROR, atol=0)
    close = _not_clearly_worse(by_run, merits.idxmax(), n_curves)
    cells = {}
    for (name, own), is_first in zip(means.iterrows(), is_best, strict=True):
        mean, error = _rounded(own["mean"], own["se"])
        if is_first:
            mean = rf"\textbf{{{mean}}}"
        elif name in close:
            mean = rf"\underline{{{mean}}}"
        cells[name] = mean if error is None else f"{mean} ({error})"
    return cells


def _not_clearly_worse(
    by_run: pd.DataFrame, best: str, n_curves: Mapping[str, int]
) -> set[str]:
    """Return the methods that a paired t-test cannot tell from the best."""
    run = ["model", "n", "run"]
    by_run = by_run.dropna(subset="value")
    is_best = by_run["method"] == best
    paired = by_run[~is_best].merge(by_run.loc[is_best, [*run, "value"]], on=run)
    paired["value"] = paired["value_x"] - paired["value_y"]
    cell = ["n", "method"]
    table = means_over_models(paired_by_model(paired, cell, n_curves), cell)
    pvalues = holm(t_pvalues(table["mean"], table["se"], table["freedom"]))
    return set(table["method"][~(pvalues <= _LEVEL)])


def _rounded(mean: float, error: float) -> tuple[str, str | None]:
    """Write a mean and its error to the error's first or second digit."""
    if error > _NO_ERROR * abs(mean):
        decimals = -math.floor(math.log10(error / _ONE_DIGIT_FROM))
    else:
        decimals = _DIGITS_WITHOUT_ERROR - 1 - math.floor(math.log10(abs(mean) or 1))

    def written(number: float) -> str:
        text = f"{round(number, decimals):z.{max(decimals, 0)}f}"
        return text.replace("-", "$-$")

    return written(mean), None if math.isnan(error) else written(error)
