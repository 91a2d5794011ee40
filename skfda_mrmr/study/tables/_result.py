"""A study's runs, and the tables made from them."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from ..._checks import check_name
from ..._names import BASE, FAMILIES
from ...simulation import MODELS
from .._pieces import Block, Key, Settings
from ._published import beside, published
from ._rankings import EXPERIMENT, RANKINGS, score_methods

_CELL = ["classifier", "n", "method"]
_MEANS = ["accuracy", "n_features", "victories"]
_TIE = 1e-9  # in per cent: equal means that were summed in another order


class StudyResult:
    """What `run_study` and `load_study` return.

    Every table is a DataFrame, so ``to_csv``, ``to_markdown`` and ``to_latex``
    export it. Accuracies are in per cent.

    Attributes
    ----------
    runs : DataFrame
        Columns model, n, run, method, classifier, accuracy and n_features.
    bayes : DataFrame
        Columns model, n, run and accuracy: that of the best possible rule on the
        run's test set.
    """

    def __init__(self, settings: Settings, blocks: Mapping[Key, Block]) -> None:
        self._settings = settings
        models = list(settings.models)
        sizes = settings.sample_sizes
        order = sorted(
            blocks, key=lambda k: (models.index(k.model), sizes.index(k.n), k)
        )
        self.bayes, self.runs = _tabulate(settings, {key: blocks[key] for key in order})

    def __repr__(self) -> str:
        settings = self._settings
        return (
            f"<StudyResult: {len(self.bayes)} runs of {len(settings.models)} models; "
            f"methods {list(settings.methods)}; "
            f"classifiers {list(settings.classifiers)}>"
        )

    def by_model(self) -> pd.DataFrame:
        """Return the means over runs, as in the paper's Tables 10 to 17.

        Returns
        -------
        DataFrame
            Columns model, n, classifier, method, accuracy, accuracy_se, n_features
            and n_features_se.
        """
        return self._by_model.copy()

    def summary(self) -> pd.DataFrame:
        """Return the means over models, as in Tables 1 to 4.

        Returns
        -------
        DataFrame
            Columns classifier, n, method, accuracy, n_features and victories: in how
            many models the method's mean accuracy is above Base's, or NaN where
            there is no Base to beat.
        """
        means = self._by_model
        is_base = means["method"].isin(self._base_names)
        base = means[is_base].groupby(EXPERIMENT, observed=True)["accuracy"].first()
        to_beat = means.join(base.rename("base"), on=EXPERIMENT)["base"].mask(is_base)
        wins = (means["accuracy"] > to_beat + _TIE).astype(float).where(to_beat.notna())
        cells = means.assign(victories=wins).groupby(_CELL, observed=True)
        table = cells[["accuracy", "n_features"]].mean()
        return table.join(cells["victories"].sum(min_count=1)).reset_index()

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
        rivals = [m for m in self._settings.methods if m not in self._base_names]
        names = self._check_methods(methods) or rivals
        scores = score_methods(self._by_model[self._by_model["method"].isin(names)])
        if by_model:
            return scores.reset_index(drop=True)
        return scores.groupby(_CELL, observed=True)[RANKINGS].mean().reset_index()

    def table(
        self, quantity: str = "accuracy", methods: Iterable[str] | None = None
    ) -> pd.DataFrame:
        """Lay out one quantity as the paper does, with a column for each method.

        Parameters
        ----------
        quantity : str, default="accuracy"
            "accuracy", "n_features", "victories", "relative", "positional" or "f1".
        methods : list of str, default=None
            Those to show and, for a ranking, to rank. None is all.

        Returns
        -------
        DataFrame
            Indexed by classifier and n.
        """
        check_name(quantity, "quantity", [*_MEANS, *RANKINGS])
        names = self._check_methods(methods)
        long = self.rankings(names) if quantity in RANKINGS else self.summary()
        long = long.dropna(subset=quantity).astype({"method": str})
        wide = long.pivot(index=["classifier", "n"], columns="method", values=quantity)
        shown = [name for name in names or self._settings.methods if name in wide]
        return wide[shown].rename_axis(columns=None)

    def compare(self) -> pd.DataFrame:
        """Set our figures beside the published ones, wherever they are comparable.

        Returns
        -------
        DataFrame
            Columns model, n, classifier, method, quantity, ours, published and
            difference (ours minus published). The paper gives ten single models at
            n = 50. Its means over models appear as model "all", if the study has
            exactly its 100.
        """
        settings = self._settings
        is_the_papers = self._by_model["model"].isin(_unchanged(settings.models))
        ours = [self._by_model[is_the_papers]]
        columns = [*EXPERIMENT, "method", "quantity", "published"]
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

    def _check_methods(self, methods: Iterable[str] | None) -> list[str] | None:
        if methods is None:
            return None
        names = [methods] if isinstance(methods, str) else methods
        return [check_name(name, "method", self._settings.methods) for name in names]

    @property
    def _base_names(self) -> list[str]:
        return [name for name, text in self._settings.methods.items() if text == BASE]

    @cached_property
    def _by_model(self) -> pd.DataFrame:
        cells = self.runs.groupby([*EXPERIMENT, "method"], observed=True)
        return cells.agg(
            accuracy=("accuracy", "mean"),
            accuracy_se=("accuracy", "sem"),
            n_features=("n_features", "mean"),
            n_features_se=("n_features", "sem"),
        ).reset_index()


def _unchanged(descriptions: Mapping[str, str]) -> list[str]:
    """Return the names that stand for what they do in the paper."""
    return [name for name, description in descriptions.items() if name == description]


def _tabulate(
    settings: Settings, blocks: Mapping[Key, Block]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a row for each run, and a row for each run and cell."""
    rows = [
        (key.model, key.n, run, accuracy)
        for key, block in blocks.items()
        for run, accuracy in enumerate(block.bayes_accuracy, start=key.first_run)
    ]
    bayes = pd.DataFrame(rows, columns=["model", "n", "run", "accuracy"])
    bayes["model"] = pd.Categorical(bayes["model"], list(settings.models))

    exists = ~np.isnan(next(iter(blocks.values())).accuracy[0])
    columns = {
        name: bayes[name].array.repeat(exists.sum()) for name in ("model", "n", "run")
    }
    names = {"method": settings.methods, "classifier": settings.classifiers}
    for (name, order), codes in zip(names.items(), exists.nonzero(), strict=True):
        columns[name] = pd.Categorical.from_codes(np.tile(codes, len(bayes)), [*order])
    for name, kind in {"accuracy": float, "n_features": int}.items():
        parts = [getattr(block, name)[:, exists].ravel() for block in blocks.values()]
        columns[name] = np.concatenate(parts, dtype=kind, casting="unsafe")
    return bayes, pd.DataFrame(columns, copy=False)
