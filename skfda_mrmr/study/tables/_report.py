"""Which tables make up a report."""

from collections.abc import Iterator

import pandas as pd

from ..._names import FAMILIES
from ..._render import as_text, render
from ._rankings import RANKINGS
from ._result import StudyResult

_TITLES = {
    "accuracy": "Mean accuracy (%)",
    "n_features": "Mean number of points",
    "victories": "Models in which a method beats Base",
}


def render_report(result: StudyResult, table: str, style: str) -> str:
    """Write one of the result's tables, or the overview of them all."""
    if table == "overview" and style != "csv":
        mark = "##" if style == "markdown" else "%"
        sections = (
            f"{mark} {as_text(title, style)}\n\n{render(frame, style)}"
            for title, frame in _overview(result)
            if not frame.empty
        )
        return "\n\n".join(sections)
    makers = {
        "overview": result.summary,  # a CSV file holds one table
        "summary": result.summary,
        "rankings": result.rankings,
        "models": result.by_model,
        "comparison": result.compare,
        "bayes": lambda: _mean_bayes_accuracy(result),
    }
    return render(makers[table](), style)


def _overview(result: StudyResult) -> Iterator[tuple[str, pd.DataFrame]]:
    means = {quantity: result.table(quantity) for quantity in _TITLES}
    means["victories"] = means["victories"].astype("Int64")
    for quantity, title in _TITLES.items():
        yield title, _flat(means[quantity])

    competing = list(result.rankings()["method"].unique())
    is_the_papers = set(competing) == {code for family in FAMILIES for code in family}
    for group in FAMILIES if is_the_papers else [competing]:
        if len(group) > 1:
            for ranking in RANKINGS:
                title = f"{ranking.capitalize()} ranking among {', '.join(group)}"
                yield title, _flat(result.table(ranking, group))

    comparison = result.compare().query("quantity == 'accuracy'")
    if "all" in set(comparison["model"]):
        comparison = comparison.query("model == 'all'")
    differences = comparison.pivot_table(
        "difference", ["model", "classifier", "n"], "method", observed=True, sort=False
    )
    differences = differences[[m for m in means["accuracy"] if m in differences]]
    yield "Mean accuracy, ours minus published", _flat(differences)


def _flat(wide: pd.DataFrame) -> pd.DataFrame:
    return wide.reset_index(allow_duplicates=True)  # a method may be called "n"


def _mean_bayes_accuracy(result: StudyResult) -> pd.DataFrame:
    accuracy = result.bayes.groupby("model", observed=True)["accuracy"]
    return accuracy.agg(accuracy="mean", accuracy_se="sem").reset_index()
