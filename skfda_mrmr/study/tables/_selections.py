"""The points that a study's methods selected, and how near the true ones they are."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._native import kernel
from ..._typing import Floats, Ints
from .._pieces import Key, ModelFacts, Settings
from ._blocks import ABSENT, Block, columns_of_runs

RUN = ["model", "n", "run"]


@dataclass(frozen=True)
class Selections:
    """A row of the `table` for each run and method, and all their points and intervals.

    A learner that selects by itself is listed under its method's name, which is Base.
    Where there are several, each is listed as "Base (its name)". `aliases` has the
    listed names that a method's or a learner's name stands for.
    """

    table: pd.DataFrame
    indices: NDArray[Any]
    ends: NDArray[Any]
    aliases: dict[str, list[str]]

    @classmethod
    def of(cls, settings: Settings, blocks: Mapping[Key, Block]) -> Self:
        """Join the blocks' selections."""
        parts = blocks.values()
        rows = np.vstack([np.empty((0, 6), np.int32), *(b.selections for b in parts)])
        _, methods, learners, is_ranked, n_points, n_intervals = rows.T
        names, codes, aliases = _listed_names(settings, methods, learners)
        numbers = [block.selections[:, 0] for block in parts]
        table = pd.DataFrame(
            columns_of_runs(settings, list(blocks), numbers)
            | {
                "method": pd.Categorical.from_codes(codes, names),
                "seconds": np.concatenate([[], *(block.seconds for block in parts)]),
                "is_ranked": is_ranked.astype(bool),
                "n_points": n_points,
                "first_point": _starts(n_points),
                "n_intervals": n_intervals,
                "first_interval": _starts(n_intervals),
            }
        )
        nothing = np.empty(0, np.uint8)
        indices = np.concatenate([nothing, *(block.indices for block in parts)])
        ends = np.concatenate([nothing, *(block.ends for block in parts)])
        listed = table[codes != ABSENT].reset_index(drop=True)
        return cls(listed, indices, ends.reshape(-1, 2), aliases)

    @property
    def with_points(self) -> pd.DataFrame:
        """The rows of the methods that select points."""
        return self.table[self.table["n_points"] != ABSENT]

    def points(
        self, rows: pd.DataFrame, facts: Mapping[str, ModelFacts]
    ) -> pd.DataFrame:
        """Return a row for each point of these selections."""
        owners, steps = _spread(rows["n_points"])
        indices = self.indices[rows["first_point"].to_numpy()[owners] + steps]
        columns = {name: rows[name].array.take(owners) for name in [*RUN, "method"]}
        columns["rank"] = 1 + steps * rows["is_ranked"].to_numpy()[owners]
        columns["index"] = indices.astype(np.intp)
        used = {name: facts[name] for name in rows["model"].unique()}
        places = {name: _places(each) for name, each in used.items()}
        columns["point"] = _look_up(places, columns["model"], indices, float)
        if any(each.channels for each in used.values()):
            channels = {
                name: np.broadcast_to(np.array(each.channels, object), len(each.points))
                for name, each in used.items()
            }
            columns["channel"] = _look_up(channels, columns["model"], indices, object)
        return pd.DataFrame(columns, copy=False)

    def recovery(self, facts: Mapping[str, ModelFacts], tolerance: int) -> pd.DataFrame:
        """Return a row for each run and method of the models that have true points."""
        parts = [
            self._judge(rows, facts[name], tolerance)
            for name, rows in self.with_points.groupby("model", observed=True)
            if facts[name].relevant is not None
        ]
        if not parts:
            return self._judge(self.table.iloc[:0], ModelFacts([0.0], []), tolerance)
        return pd.concat(parts, ignore_index=True)

    def _judge(
        self, rows: pd.DataFrame, model: ModelFacts, tolerance: int
    ) -> pd.DataFrame:
        truth = np.array(model.relevant, dtype=np.intp)
        judged = rows[[*RUN, "method"]].assign(recovered=np.nan, distance=np.nan)
        if len(truth) and len(rows):
            sizes = rows["n_points"].to_numpy(np.intp)
            sizes = np.where(rows["is_ranked"], np.minimum(sizes, len(truth)), sizes)
            owners, steps = _spread(sizes)
            taken = self.indices[rows["first_point"].to_numpy()[owners] + steps]
            taken = taken[np.lexsort([taken, owners])].astype(np.intp)
            matched = np.zeros(len(rows), np.intp)
            _count_matches(taken, sizes, truth, tolerance, matched)
            judged["recovered"] = 100 * matched / len(truth)
            places = np.array(model.points, dtype=np.float64)
            judged["distance"] = _hausdorff(places, taken, owners, truth, len(rows))
        return judged.assign(**self._judge_intervals(rows, truth, len(model.points)))

    def _judge_intervals(
        self, rows: pd.DataFrame, truth: Ints, n_points: int
    ) -> dict[str, Floats]:
        """Return each run's sums, whose ratios over all runs are the figures."""
        counts = rows["n_intervals"].to_numpy()
        owners, steps = _spread(counts)
        ends = self.ends[rows["first_interval"].to_numpy()[owners] + steps]
        first, last = np.sort(ends.astype(np.intp), axis=1).T
        holds = (first[:, None] <= truth) & (truth <= last[:, None])
        is_held = np.zeros((len(rows), len(truth)), dtype=bool)
        np.logical_or.at(is_held, owners, holds)
        sums = {
            "n_intervals": counts,
            "n_right": np.bincount(owners, holds.any(axis=1), len(rows)),
            "n_true": len(truth),
            "n_held": is_held.sum(axis=1),
            "widths": np.bincount(owners, (last - first + 1) / n_points, len(rows)),
        }
        return {name: np.where(counts == ABSENT, 0.0, v) for name, v in sums.items()}


def sum_up_recovery(by_run: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each model, size and method."""
    groups = by_run.groupby(["model", "n", "method"], observed=True)
    table = groups.agg(
        recovered=("recovered", "mean"),
        recovered_se=("recovered", "sem"),
        distance=("distance", "mean"),
    )
    sums = groups[["n_intervals", "n_right", "n_true", "n_held", "widths"]].sum()
    table["right"] = 100 * sums["n_right"] / sums["n_intervals"]
    table["held"] = 100 * sums["n_held"] / sums["n_true"]
    table["width"] = 100 * sums["widths"] / sums["n_intervals"]
    return table.reset_index()


def _listed_names(
    settings: Settings, methods: NDArray[Any], learners: NDArray[Any]
) -> tuple[list[str], Ints, dict[str, list[str]]]:
    """Return the names to list, each row's position among them, and their aliases."""
    names = list(settings.methods)
    aliases = {name: [name] for name in names}
    codes = methods.astype(np.intp)
    for method in np.unique(methods[learners != ABSENT]):
        is_own = methods == method
        codes[is_own & (learners == ABSENT)] = ABSENT  # whole curves, in no time
        selecting = np.unique(learners[is_own & (learners != ABSENT)])
        for position in selecting:
            learner = settings.learners[position]
            listed = names[method]
            if len(selecting) > 1:
                listed = f"{listed} ({learner})"
                codes[is_own & (learners == position)] = len(names)
                names.append(listed)
                aliases[names[method]].append(listed)
                aliases[listed] = [listed]
            aliases.setdefault(learner, [listed])
    return names, codes, aliases


def _starts(sizes: NDArray[Any]) -> Ints:
    lengths = np.maximum(sizes, 0).astype(np.intp)
    return lengths.cumsum() - lengths


def _spread(sizes: Any) -> tuple[Ints, Ints]:
    """Return, for each item of rows with these sizes, its row and its place in it."""
    lengths = np.maximum(np.asarray(sizes), 0)
    owners = np.arange(len(lengths)).repeat(lengths)
    return owners, np.arange(len(owners)) - _starts(lengths)[owners]


def _places(model: ModelFacts) -> NDArray[Any]:
    """Return the grid's points; on a surface, each is a tuple."""
    if np.ndim(model.points) == 1:
        return np.array(model.points, dtype=np.float64)
    return np.fromiter(map(tuple, model.points), dtype=object)


def _look_up(
    by_model: Mapping[str, NDArray[Any]], models: Any, indices: Any, dtype: type
) -> NDArray[Any]:
    """Return the entry at each index, in the array of its own model."""
    arrays = [by_model.get(name, np.empty(0, dtype)) for name in models.categories]
    starts = _starts(np.array([len(array) for array in arrays]))
    return np.concatenate(arrays)[starts[models.codes] + indices]


def _hausdorff(
    places: Floats, taken: Ints, owners: Ints, truth: Ints, n_rows: int
) -> Floats:
    """Return how far a point of either set can be from the other, for each row.

    A row without points gets the longest distance that the grid has.
    """
    located = places.reshape(len(places), -1)
    longest = np.linalg.norm(np.ptp(located, axis=0))
    to_truth = np.full(len(taken), longest)
    distances = np.zeros(n_rows)
    for true_point in located[truth]:
        gaps = np.linalg.norm(located[taken] - true_point, axis=1)
        to_truth = np.minimum(to_truth, gaps)
        nearest = np.full(n_rows, longest)
        np.minimum.at(nearest, owners, gaps)
        distances = np.maximum(distances, nearest)
    np.maximum.at(distances, owners, to_truth)
    return distances


@kernel
def _count_matches(
    taken: Ints, sizes: Ints, truth: Ints, tolerance: int, matched: Ints
) -> None:
    """Match each row's sorted points with the sorted truth, one to one.

    On a line, giving each true point the first free point in reach matches the most.
    """
    stop = 0
    for row in range(len(sizes)):
        free = stop
        stop += sizes[row]
        for true_point in truth:
            while free < stop and taken[free] < true_point - tolerance:
                free += 1
            if free < stop and taken[free] <= true_point + tolerance:
                matched[row] += 1
                free += 1
