"""The quantities that a study has for each run, and what the plots take from them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ..._checks import check_name, list_some, warn
from ..._typing import Floats
from .._pieces import ModelFacts
from ._selections import RUN

if TYPE_CHECKING:
    from ._result import StudyResult

OF_CELLS = ["accuracy", "rmse", "error", "excess", "n_features"]
OF_METHODS = ["recovered", "seconds"]
MORE_IS_BETTER = ["accuracy", "recovered"]
TOLERANCE = 2  # grid steps

_MOST_NAMED = 3


def by_run(result: "StudyResult", quantity: str) -> pd.DataFrame:
    """Return a `value` for each run and method, and for each learner if it has one."""
    settings = result._settings
    if quantity == "seconds":
        return result.times.rename(columns={"seconds": "value"})
    if quantity == "recovered":
        judged = result._recovery_by_run(TOLERANCE).dropna(subset="recovered")
        return judged[[*RUN, "method"]].assign(value=judged["recovered"])
    if not settings.classifiers:
        raise ValueError(
            f"The study only selected points, so it has no {quantity}. Ask for "
            f"'recovered' or 'seconds', or run it with {settings.role}s."
        )
    if quantity in ("accuracy", "rmse") and quantity != settings.score:
        what = "classes" if settings.kind == "classes" else "a response"
        raise ValueError(
            f"A study of {what} has no {quantity}. Ask for {settings.score!r}."
        )
    runs = result.runs
    table = runs[[*RUN, settings.role, "method"]]
    if quantity not in ("error", "excess"):
        return table.assign(value=runs[quantity].astype(float))
    table = table.assign(value=as_error(runs))
    if quantity == "error":
        return table
    best = result.bayes[RUN].assign(best=as_error(result.bayes)).dropna()
    _check_best_rules(result, best)
    table = table.merge(best, on=RUN)
    return table.assign(value=table["value"] - table["best"]).drop(columns="best")


def as_error(scores: pd.DataFrame) -> pd.Series:
    """Return the per cent of wrong classes, or the RMSE."""
    return 100 - scores["accuracy"] if "accuracy" in scores else scores["rmse"]


def _check_best_rules(result: "StudyResult", best: pd.DataFrame) -> None:
    if best.empty:
        raise ValueError(
            "No model of the study has a best possible rule, as real data and mapped "
            "processes have none, so there is no excess. Ask for 'error'."
        )
    known = set(best["model"].unique())
    lacking = [repr(m) for m in result.bayes["model"].unique() if m not in known]
    if lacking:
        warn(
            f"The excess leaves out {list_some(lacking, _MOST_NAMED)}, for which no "
            "best possible rule is known."
        )


def whole_curve_learners(table: pd.DataFrame, result: "StudyResult") -> list[str]:
    """Return the learners that no method but Base meets, as PLS for a response."""
    role = result._settings.role
    is_base = table["method"].isin(result._settings.base_names)
    on_points = set(table.loc[~is_base, role].unique())
    return [name for name in table[role].unique() if name not in on_points]


def side_by_side(table: pd.DataFrame, result: "StudyResult") -> pd.DataFrame:
    """Set each learner that only Base meets beside the methods of every other learner.

    It is listed as a method, under a name like "Base (pls)". If there is no other
    learner, the table loses its column of learners.
    """
    role = result._settings.role
    alone = whole_curve_learners(table, result) if role in table else []
    if not alone:
        return table
    is_alone = table[role].isin(alone)
    names = table["method"].astype(str)
    names = names.mask(is_alone, names + " (" + table[role].astype(str) + ")")
    order = [*table["method"].cat.categories, *names[is_alone].unique()]
    table = table.assign(method=pd.Categorical(names, list(dict.fromkeys(order))))
    if is_alone.all():
        return table.drop(columns=role)
    kind = table[role].dtype
    copies = [
        table[is_alone].assign(**{role: name}).astype({role: kind})
        for name in table.loc[~is_alone, role].unique()
    ]
    return pd.concat([table[~is_alone], *copies], ignore_index=True)


def errors_of_one_learner(
    result: "StudyResult", learner: str | None, methods: Iterable[str] | None
) -> tuple[pd.DataFrame, str | None]:
    """Return the errors by run and method, and the learner that they are for."""
    role = result._settings.role
    table = by_run(result, "error")
    if names := result._check_methods(methods):
        table = table[table["method"].isin(names)]
    if learner is not None:
        check_name(learner, role, list(table[role].unique()))
        alone = whole_curve_learners(table, result)
        if learner in alone:
            table = table[table[role] == learner]
    table = side_by_side(table, result)
    if role not in table:
        return table, None
    present = list(table[role].unique())
    learner = learner or ("knn" if "knn" in present else present[0])
    return table[table[role] == learner].drop(columns=role), learner


class Frequencies(NamedTuple):
    """The per cent of runs in which each method had each point among its first."""

    by_method: dict[str, Floats]
    model: ModelFacts
    n: int
    n_first: int | None


def frequencies(
    result: "StudyResult",
    model: str,
    n: int | None,
    methods: Iterable[str] | None,
    count: int | None,
) -> Frequencies:
    """Count a model's selections at one size, by default the largest."""
    settings = result._settings
    n = max(settings.sample_sizes) if n is None else n
    rows = result._selected(model, n, methods)
    if rows.empty:
        raise ValueError(f"No method has recorded points in {model!r} at n = {n}.")
    facts = result._facts[model]
    count = count or len(facts.relevant or ()) or None
    points = result._selections.points(rows, result._facts)
    points = points[points["rank"] <= (count or np.inf)]
    by_method = {}
    for name, own in rows.groupby("method", observed=True):
        indices = points.loc[points["method"] == name, "index"]
        by_method[name] = 100 * np.bincount(indices, None, len(facts.points)) / len(own)
    return Frequencies(by_method, facts, n, count)
