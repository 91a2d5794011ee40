"""A study's runs, and the tables made from them."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from ..._checks import check_count, check_name, list_some, warn
from ..._names import FAMILIES, WHOLE_CURVE_REGRESSOR
from ...simulation import MODELS
from .._pieces import Key, ModelFacts, Settings
from . import _blocks
from ._blocks import Block
from ._latex import write_means
from ._paired import means_by_model, means_over_models, tested_differences
from ._published import beside, published
from ._quantities import (
    MORE_IS_BETTER,
    OF_CELLS,
    OF_METHODS,
    TOLERANCE,
    by_run,
    side_by_side,
    whole_curve_learners,
)
from ._rankings import RANKINGS, score_methods
from ._selections import RUN, Selections, sum_up_recovery

_MEANS = [*OF_CELLS, *OF_METHODS]
_QUANTITIES = [*_MEANS, "victories", "failures", *RANKINGS]
_TIE = 1e-9  # in per cent: equal means that were summed in another order
_MOST_NAMED = 5


class _Default(str):
    """A default that can be told from the same word when a user gives it."""


_ACCURACY = _Default("accuracy")


class StudyResult:
    """What `run_study` and `load_study` return.

    Every table is a DataFrame. Accuracies are in per cent. For a response, the columns
    classifier and accuracy are called regressor and rmse. A standard error is the Monte
    Carlo error, which more runs would shrink. If failures were recorded, `by_model`,
    `summary` and `recovery` count them in a further column.

    Attributes
    ----------
    runs : DataFrame
        Columns model, n, run, method, classifier, accuracy and n_features.
    bayes : DataFrame
        Columns model, n, run and accuracy: that of the best possible rule on the
        run's test set, or NaN if the model has none.
    """

    _counts_failures = False

    def __init__(
        self,
        settings: Settings,
        blocks: Mapping[Key, Block],
        facts: Mapping[str, ModelFacts] | None = None,
        *,
        counts_failures: bool = False,
    ) -> None:
        blocks = _blocks.in_order(settings, blocks)
        self._settings = settings
        self._facts = dict(facts or {})
        self.bayes = _blocks.tabulate_best(settings, blocks)
        self.runs = _blocks.tabulate_outcomes(settings, blocks)
        self._selections = Selections.of(settings, blocks)
        self._failed = _blocks.tabulate_failures(settings, blocks)
        self._counts_failures = counts_failures or not self._failed.empty

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle, also of a release that recorded neither points nor times."""
        settings = state["_settings"]
        self._facts = {}
        self._selections = Selections.of(settings, {})
        self._failed = _blocks.tabulate_failures(settings, {})
        vars(self).update(state)

    def __repr__(self) -> str:
        settings = self._settings
        failures = f"; {len(self.failures)} failures" if self._counts_failures else ""
        return (
            f"<StudyResult: {len(self.bayes)} runs of {len(settings.models)} models; "
            f"methods {list(settings.methods)}; "
            f"{settings.role}s {list(settings.classifiers)}{failures}>"
        )

    @property
    def times(self) -> pd.DataFrame:
        """The seconds that each method took to select, by model, n, run and method.

        That is one fit to the training set and the transformation of the curves, on one
        thread. It leaves out compiling, folds and learners. A measure that methods
        share is computed once, but is charged to each of them. For a learner that
        selects by itself, it is its fit and its predictions.
        """
        self._warn_of_old_runs("times")
        return self._selections.table[[*RUN, "method", "seconds"]].copy()

    @property
    def failures(self) -> pd.DataFrame:
        """The recorded errors, by model, n, run, method and classifier.

        The classifier is missing where the method itself failed.
        """
        return self._failed.drop_duplicates(
            [*RUN, "method", "error"], ignore_index=True
        )

    def points(
        self, model: str | None = None, n: int | None = None, method: str | None = None
    ) -> pd.DataFrame:
        """Return the points that were selected in each run.

        A ranking is kept up to `max_features`, of which a learner uses the first
        `n_features` in `runs`. A method that has no points, such as PLS, has no rows.

        Parameters
        ----------
        model : str, default=None
        n : int, default=None
        method : str, default=None
            Each narrows the table. The paper's whole study has 16 million rows.

        Returns
        -------
        DataFrame
            Columns model, n, run, method, rank, index and point. The rank counts from
            1, and is 1 throughout a set that has no order. The index counts the grid's
            points from 0, and point is in its units. Several channels add a column.
        """
        rows = self._selected(model, n, None if method is None else [method])
        return self._selections.points(rows, self._facts)

    def recovery(self, tolerance: int = TOLERANCE) -> pd.DataFrame:
        """Compare the selected points with each model's `relevant_indices`.

        With k true points, a method is judged by its first k, or by its whole set if it
        gives no ranking. Methods without points, and models without true ones, have no
        rows.

        Parameters
        ----------
        tolerance : int, default=2
            By how many grid steps a selected point may miss a true one.

        Returns
        -------
        DataFrame
            Columns model, n, method and the following.

            - recovered, recovered_se: the per cent of true points that are matched one
              to one, and its standard error.
            - distance: the mean Hausdorff distance between the two sets, in the grid's
              units. A run that selects nothing counts as the grid's length.
            - right, held, width: for a method with intervals, the per cent of them that
              hold a true point, the per cent of true points that lie in one, and their
              mean width in per cent of the grid.
        """
        table = sum_up_recovery(self._recovery_by_run(tolerance))
        if not self._counts_failures:
            return table
        failed = self._failed[self._failed[self._settings.role].isna()]
        known = [k for k, each in self._facts.items() if each.relevant is not None]
        failed = failed[failed["model"].isin(known)].astype({"method": str})
        failed = failed.astype({"method": table["method"].dtype})
        return _with_failures(table, failed, ["model", "n", "method"])

    def by_model(self) -> pd.DataFrame:
        """Return the means over runs, as in the paper's Tables 10 to 17.

        Returns
        -------
        DataFrame
            Columns model, n, classifier, method, accuracy, accuracy_se, n_features
            and n_features_se.
        """
        if not self._counts_failures:
            return self._by_model.copy()
        cell = [*self._experiment, "method"]
        return _with_failures(self._by_model, self._failed.dropna(), cell)

    def summary(self) -> pd.DataFrame:
        """Return the means over models, as in Tables 1 to 4.

        Returns
        -------
        DataFrame
            Columns classifier, n, method, accuracy, n_features and victories: in how
            many models the method's mean accuracy is above Base's, or NaN where
            there is no Base to beat. For a response, Base is partial least squares.
        """
        settings = self._settings
        means = self.by_model()
        cells = means.assign(victories=self._victories(means))
        cells = cells.groupby([settings.role, "n", "method"], observed=True)
        table = cells[[settings.score, "n_features"]].mean()
        table = table.join(cells["victories"].sum(min_count=1))
        if self._counts_failures:
            table = table.join(cells["failures"].sum())
        return table.reset_index()

    def differences(
        self, reference: str | tuple[str, str], by_model: bool = False
    ) -> pd.DataFrame:
        """Test each method's score against that of a reference.

        Scores are paired by run, over the runs that both finished. Within a model the
        test is the paired t-test. On real data, whose runs share their curves, its
        standard error has the correction of Nadeau and Bengio (2003). Over several
        models it is Wilcoxon's signed-rank test of their mean differences, which needs
        six models to reach 0.05. Holm's method adjusts the p-values of the methods that
        share a learner and a size.

        Parameters
        ----------
        reference : str, or pair of str
            A method, which is compared under each learner. A pair of a method and a
            learner is compared with all others. So is a learner that only Base meets,
            such as "pls", if the other side has a single one.
        by_model : bool, default=False
            Whether to give each model's differences instead of their means.

        Returns
        -------
        DataFrame
            Columns classifier, n, method, difference, difference_se and pvalue, after
            model if `by_model`. The difference is the method's accuracy or RMSE less
            the reference's.
        """
        role = self._settings.role
        scores = by_run(self, self._settings.score)
        partners = self._partners(scores, reference)
        known = scores.set_axis([*RUN, "partner", "reference", "baseline"], axis=1)
        paired = scores.merge(partners, on=[role, "method"])
        paired = paired.merge(known, on=[*RUN, "partner", "reference"])
        paired["value"] -= paired["baseline"]
        return tested_differences(
            paired, [role, "n"], self._n_curves, by_model=by_model
        )

    def rankings(
        self, methods: Iterable[str] | None = None, *, by_model: bool = False
    ) -> pd.DataFrame:
        """Score methods against each other, as in Tables 5 to 8.

        For each model, size and classifier, by mean accuracy: "relative" runs
        linearly from 0 for the worst to 10 for the best; "positional" gives 10, 9, 8
        and so on; "f1" gives 25, 18, 15, 12, 10, 8, 6, 4, 2, 1. Tied methods all get
        the best of the places that they share.

        Parameters
        ----------
        methods : list of str, default=None
            Those that compete. None is all but Base. The paper ranks its five
            difference methods together, and its five quotient methods.
        by_model : bool, default=False
            Whether to give each model's scores instead of their means.

        Returns
        -------
        DataFrame
            Columns classifier, n, method, relative, positional and f1.
        """
        settings = self._settings
        rivals = [m for m in settings.methods if m not in settings.base_names]
        names = self._check_methods(methods) or rivals
        means = self._by_model[self._by_model["method"].isin(names)]
        scores = score_methods(means, self._merits(means), self._experiment)
        if by_model:
            return scores.reset_index(drop=True)
        cells = scores.groupby([settings.role, "n", "method"], observed=True)
        return cells[RANKINGS].mean().reset_index()

    def table(
        self, quantity: str = _ACCURACY, methods: Iterable[str] | None = None
    ) -> pd.DataFrame:
        """Lay out one quantity's means over models, with a column for each method.

        Parameters
        ----------
        quantity : str, default="accuracy"
            For a response the default is "rmse". Add "_se" to any of the first six for
            its standard error.

            - "accuracy" or "rmse", and "n_features".
            - "error": the per cent of wrong classes, or the RMSE.
            - "excess": the error above that of the best possible rule.
            - "recovered" and "seconds", as in `recovery` and `times`.
            - "victories" and "failures", as in `summary`.
            - "relative", "positional" and "f1", as in `rankings`.
        methods : list of str, default=None
            Those to show and, for a ranking, to rank. None is all.

        Returns
        -------
        DataFrame
            Indexed by classifier and n. No learner has a part in "recovered" and
            "seconds", so they are indexed by n alone.
        """
        if quantity is _ACCURACY:
            quantity = self._usual_quantity
        if quantity not in [f"{name}_se" for name in _MEANS]:
            check_name(quantity, "quantity", _QUANTITIES)
        names = self._check_methods(methods)
        long = self._long_table(quantity, names)
        order = list(long["method"].cat.categories)
        long = long.dropna(subset=quantity).astype({"method": str})
        index = [name for name in (self._settings.role, "n") if name in long]
        wide = long.pivot(index=index, columns="method", values=quantity)
        shown = (
            [name for name in self._listed(names) if name in order] if names else order
        )
        return wide[[name for name in shown if name in wide]].rename_axis(columns=None)

    def to_latex(
        self,
        quantity: str | None = None,
        methods: Iterable[str] | None = None,
        *,
        by_model: bool = False,
    ) -> str:
        """Write means with their standard errors, as a tabular for booktabs.

        A cell is "mean (error)", and both are rounded to the error's first digit, or to
        its second if the first is 1 or 2. The best of a row is bold. Those are
        underlined that a paired t-test cannot tell from it at 5 %, after Holm's
        adjustment. The test is about these models, and not about others like them.

        Parameters
        ----------
        quantity : str, default=None
            "accuracy", "rmse", "error", "excess", "n_features", "recovered" or
            "seconds", as in `table`. None is the accuracy or the RMSE.
        methods : list of str, default=None
            Those to show. None is all.
        by_model : bool, default=False
            Whether each model has rows of its own, instead of means over models.

        Returns
        -------
        str
        """
        quantity = self._usual_quantity if quantity is None else quantity
        values = by_run(self, check_name(quantity, "quantity", _MEANS))
        failed = self._failed.drop(columns="error")
        role = self._settings.role
        failed = failed.dropna() if role in values else failed[failed[role].isna()]
        # Together, so that a method which always failed has a column too.
        values = pd.concat(
            [values, failed[list(values)[:-1]].astype(values.dtypes[:-1])]
        )
        if names := self._check_methods(methods):
            listed = [
                m for m in self._listed(names) if m in values["method"].cat.categories
            ]
            values = values[values["method"].isin(listed)]
            values = values.assign(method=values["method"].cat.set_categories(listed))
        if values["value"].isna().all():
            raise ValueError(f"These methods have no figures for {quantity!r}.")
        values = side_by_side(values, self)
        failures = values[values["value"].isna()].drop_duplicates([*RUN, "method"])
        row = [*["model"] * by_model, *[role] * (role in values), "n"]
        return write_means(
            values,
            row,
            self._n_curves,
            more_is_better=quantity in MORE_IS_BETTER,
            failures=failures["method"].value_counts().to_dict(),
        )

    def compare(self) -> pd.DataFrame:
        """Set our figures beside the published ones, wherever they are comparable.

        Returns
        -------
        DataFrame
            Columns model, n, classifier, method, quantity, ours, published and
            difference (ours minus published). The paper gives ten single models at
            n = 50. Its means over models appear as model "all", if the study has
            exactly its 100. A study with another protocol has no rows.
        """
        settings = self._settings
        if not (settings.has_papers_protocol and settings.classifiers):
            names = ["model", "n", settings.role, "method", "quantity"]
            return pd.DataFrame(columns=[*names, "ours", "published", "difference"])
        is_the_papers = self._by_model["model"].isin(_unchanged(settings.models))
        ours = [self._by_model[is_the_papers]]
        columns = [*self._experiment, "method", "quantity", "published"]
        figures = published("by_model").assign(n=50)[columns]
        if settings.models == {name: name for name in MODELS}:
            ours += [means.assign(model="all") for means in self._means_of_the_paper()]
            figures = pd.concat([figures, published("summary").assign(model="all")])
        table = beside(pd.concat(ours), figures)
        is_ours = table["method"].isin(_unchanged(settings.methods))
        is_ours &= table["classifier"].isin(_unchanged(settings.classifiers))
        return table[is_ours].reset_index(drop=True)

    def _means_of_the_paper(self) -> list[pd.DataFrame]:
        codes = set(_unchanged(self._settings.methods))
        tables = [
            self.summary(),
            *(self.rankings(f) for f in FAMILIES if set(f) <= codes),
        ]
        n_models = self.bayes.groupby("n")["model"].nunique()
        return [table[table["n"].map(n_models) == len(MODELS)] for table in tables]

    def _long_table(self, quantity: str, names: list[str] | None) -> pd.DataFrame:
        """Return a row for each method and size, and each learner if it has a part."""
        role = self._settings.role
        if quantity in RANKINGS:
            return self.rankings(names)
        if quantity in ("victories", "failures") and self._settings.classifiers:
            summary = self.summary()
            return summary if quantity in summary else summary.assign(failures=0)
        if quantity == "failures":
            cells = self._failed.groupby(["n", "method"], observed=False)
            return cells.size().reset_index(name=quantity)
        values = by_run(self, quantity.removesuffix("_se"))
        cell = [name for name in (role, "n", "method") if name in values]
        means = means_over_models(means_by_model(values, cell), cell)
        column = "se" if quantity.endswith("_se") else "mean"
        return means[cell].assign(**{quantity: means[column]})

    def _victories(self, means: pd.DataFrame) -> pd.Series:
        settings = self._settings
        means = means.assign(merit=self._merits(means))
        is_base = means["method"].isin(settings.base_names)
        # Each classifier meets its own Base, and each regressor Base's PLS.
        place = self._experiment if settings.kind == "classes" else ["model", "n"]
        base = means[is_base]
        if settings.kind != "classes":
            base = base[base[settings.role] == WHOLE_CURVE_REGRESSOR]
        best = base.groupby(place, observed=True)["merit"].first().rename("base")
        to_beat = means.join(best, on=place)["base"].mask(is_base)
        wins = (means["merit"] > to_beat + _TIE).astype(float)
        return wins.where(to_beat.notna())

    def _merits(self, means: pd.DataFrame) -> pd.Series:
        """Return scores of which more is better, in per cent of some unit."""
        if self._settings.kind == "classes":
            return means["accuracy"]
        worst = means.groupby(["model", "n"], observed=True)["rmse"].transform("max")
        return -100 * means["rmse"] / worst.where(worst > 0, 1.0)

    def _partners(self, scores: pd.DataFrame, reference: Any) -> pd.DataFrame:
        """Return each cell that is compared, and the reference's learner for it."""
        role = self._settings.role
        method, learner = (
            reference if isinstance(reference, tuple) else (reference, None)
        )
        check_name(method, "method", self._settings.methods)
        cells = scores[[role, "method"]].drop_duplicates()
        own = list(cells.loc[cells["method"] == method, role])
        if not own:
            raise ValueError(f"Method {method!r} has no scores to compare others with.")
        partners: list[str | None]
        if learner is not None:
            partners = [check_name(learner, role, own)] * len(cells)
        else:
            alone = whole_curve_learners(cells, self)
            is_base = method in self._settings.base_names
            fallback = own[0] if len(own) == 1 else None
            if is_base and self._settings.kind != "classes":
                fallback = WHOLE_CURVE_REGRESSOR
            partners = [
                name
                if name in own
                else fallback
                if {name, fallback} & {*alone}
                else None
                for name in cells[role]
            ]
        cells["partner"] = pd.Categorical(partners, dtype=cells[role].dtype)
        cells["reference"] = pd.Categorical(
            [method] * len(cells), dtype=cells["method"].dtype
        )
        is_itself = (cells["method"] == method) & (cells[role] == cells["partner"])
        return cells[~is_itself].dropna()

    def _selected(
        self, model: str | None, n: int | None, methods: Iterable[str] | None
    ) -> pd.DataFrame:
        """Return the selections with points that are asked for."""
        settings = self._settings
        rows = self._selections.with_points
        if model is not None:
            rows = rows[rows["model"] == check_name(model, "model", settings.models)]
        if n is not None:
            if n not in settings.sample_sizes:
                raise ValueError(
                    f"n must be one of {settings.sample_sizes}; got {n!r}."
                )
            rows = rows[rows["n"] == n]
        names = self._check_methods(methods)
        if names is not None:
            rows = rows[rows["method"].isin(self._listed(names))]
        self._warn_of_old_runs("points", model=model, n=n, method=names)
        return rows

    def _recovery_by_run(self, tolerance: int) -> pd.DataFrame:
        tolerance = check_count(tolerance, "tolerance", minimum=0, maximum=10**9)
        self._warn_of_old_runs("points")
        return self._selections.recovery(self._facts, tolerance)

    def _warn_of_old_runs(self, what: str, **among: Any) -> None:
        """Say if some of the runs that are asked for were stored without selections."""
        runs = self._without_selections
        for column, wanted in among.items():
            if wanted is not None:
                runs = runs[
                    runs[column].isin(wanted if column == "method" else [wanted])
                ]
        if not runs.empty:
            names = [repr(name) for name in runs["method"].unique()]
            warn(
                f"{len(runs.drop_duplicates(RUN))} of the {len(self.bayes)} runs "
                f"were stored in an earlier format, and have no {what} for "
                f"{list_some(names, _MOST_NAMED)}. This table leaves them out. To add "
                f"them, run the study in its folder with {self._settings.role}s=[]."
            )

    @cached_property
    def _without_selections(self) -> pd.DataFrame:
        """The runs and methods, other than Base, that have scores and no selection."""
        columns = [*RUN, "method"]
        scored = self.runs[columns].drop_duplicates()
        scored = scored[~scored["method"].isin(self._settings.base_names)]
        known = pd.MultiIndex.from_frame(self._selections.table[columns])
        return scored[~pd.MultiIndex.from_frame(scored).isin(known)]

    def _check_methods(self, methods: Iterable[str] | None) -> list[str] | None:
        if methods is None:
            return None
        names = [methods] if isinstance(methods, str) else methods
        return [check_name(name, "method", self._selections.aliases) for name in names]

    def _listed(self, names: list[str]) -> list[str]:
        """Return the names in the tables that these stand for."""
        aliases = self._selections.aliases
        return list(dict.fromkeys(each for name in names for each in aliases[name]))

    @property
    def _usual_quantity(self) -> str:
        return self._settings.score if self._settings.classifiers else "recovered"

    @property
    def _experiment(self) -> list[str]:
        return ["model", "n", self._settings.role]

    @property
    def _n_curves(self) -> dict[str, int]:
        """The size of each real data set."""
        return {k: each.n_curves for k, each in self._facts.items() if each.n_curves}

    @cached_property
    def _by_model(self) -> pd.DataFrame:
        cells = self.runs.groupby([*self._experiment, "method"], observed=True)
        figures = {
            name + ending: (name, statistic)
            for name in (self._settings.score, "n_features")
            for ending, statistic in [("", "mean"), ("_se", "sem")]
        }
        return cells.agg(**figures).reset_index()


def _with_failures(
    table: pd.DataFrame, failed: pd.DataFrame, cell: list[str]
) -> pd.DataFrame:
    """Add each cell's number of failures, and the cells that have nothing else."""
    counts = failed.groupby(cell, observed=True).size().reset_index(name="failures")
    table = table.merge(counts, "outer", on=cell).sort_values(cell, ignore_index=True)
    return table.assign(failures=table["failures"].fillna(0).astype(int))


def _unchanged(descriptions: Mapping[str, str]) -> list[str]:
    """Return the names that stand for what they do in the paper."""
    return [name for name, description in descriptions.items() if name == description]
