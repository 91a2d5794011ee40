"""Which tables make up a report."""

from collections.abc import Iterator

import pandas as pd

from ..._names import FAMILIES
from ..._render import ERROR_FORMATS, as_text, render
from ._rankings import RANKINGS
from ._result import StudyResult

_TITLES = {
    "accuracy": "Mean accuracy (%)",
    "rmse": "Mean RMSE",
    "n_features": "Mean number of points",
    "victories": "Models in which a method beats Base",
}
_FORMATS = ERROR_FORMATS | {"distance": "#.3g"}


def render_report(result: StudyResult, table: str, style: str) -> str:
    """Write one of the result's tables, or the overview of them all."""
    if table == "overview" and style != "csv":
        mark = "##" if style == "markdown" else "%"
        sections = (
            f"{mark} {as_text(title, style)}\n\n{_render_part(title, frame, style)}"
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
        "bayes": lambda: _mean_best_score(result),
        "recovery": result.recovery,
    }
    return render(makers[table](), style, _FORMATS)


def _render_part(title: str, frame: pd.DataFrame, style: str) -> str:
    is_rmse = title == _TITLES["rmse"]
    return render(
        frame, style, dict.fromkeys(frame, _FORMATS["rmse"]) if is_rmse else {}
    )


def _overview(result: StudyResult) -> Iterator[tuple[str, pd.DataFrame]]:
    settings = result._settings
    if not result.failures.empty:
        yield "Runs that failed", _flat(result.table("failures").astype("Int64"))
    if not settings.classifiers:
        yield "True points recovered (%)", _flat(result.table("recovered"))
        return
    quantities = settings.score, "n_features", "victories"
    means = {quantity: result.table(quantity) for quantity in quantities}
    means["victories"] = means["victories"].astype("Int64")
    for quantity, table in means.items():
        yield _TITLES[quantity], _flat(table)

    competing = list(result.rankings()["method"].unique())
    is_the_papers = set(competing) == {code for family in FAMILIES for code in family}
    for group in FAMILIES if is_the_papers else [competing]:
        if len(group) > 1:
            for ranking in RANKINGS:
                title = f"{ranking.capitalize()} ranking among {', '.join(group)}"
                yield title, _flat(result.table(ranking, group))

    if not settings.has_papers_protocol:
        return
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


def _mean_best_score(result: StudyResult) -> pd.DataFrame:
    score = result._settings.score
    scores = result.bayes.groupby("model", observed=True)[score]
    return scores.agg(**{score: "mean", f"{score}_se": "sem"}).reset_index()
