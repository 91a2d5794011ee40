"""New curves in, a model's predictions and what is known of them out."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_real, list_some, warn
from .._messages import option
from .._typing import Floats, Ints, Mask
from ..inputs import Points
from ._class_scores import class_shares
from ._contents import Contents
from ._trust import half_width

_MOST_LISTED = 8
_FILLED = "have a gap at a needed point, which is interpolated as in training"


class NewCurves:
    """The prepared `values` at a model's points, of the curves that are `complete`."""

    def __init__(
        self,
        model: Contents,
        matrix: Floats,
        points: Points,
        name: Callable[[int], str] = "curve {}".format,
    ) -> None:
        self._model, steps = model, model.preparation
        columns = model.source.locate(points)[steps.kept]
        needed = steps.needs(model.indices)
        _check_present(model, needed[columns[needed] < 0])
        if np.array_equal(columns, steps.kept) and (
            model.source.only_counts or points.only_counts
        ):
            model.outline.warn_if_mirrored(matrix)
        values = matrix[:, columns[needed]]
        if steps.interpolate and (columns >= 0).all():
            has_gap = ~_is_finite(values)
            whole = matrix[np.ix_(has_gap, columns)]  # as filling takes in training
            with np.errstate(all="ignore"):
                steps.fill_gaps(whole)
            values[has_gap] = whole[:, needed]
            _warn_of(has_gap & _is_finite(values), _FILLED, name)
        has_all = _is_finite(values)
        with np.errstate(all="ignore"):  # as where SNV meets a constant curve
            prepared = steps.apply(values[has_all], model.indices)
        self.complete = has_all.copy()
        self.complete[has_all] = is_finite = _is_finite(prepared)
        self.values = prepared[is_finite]
        _warn_of(~has_all, "have a gap at a needed point, and get no prediction", name)
        _warn_of(
            has_all & ~self.complete,
            "are constant, or too large to prepare, and get no prediction",
            name,
        )

    def predict(self) -> NDArray[Any]:
        """Return the predictions, with NaN or None for an incomplete curve."""
        model = self._model
        with np.errstate(all="ignore"):  # a wild value is for `unusual` to tell of
            predictions = (
                self._codes()
                if model.is_balanced
                else model.predictor.predict(self.values)
            )
        return self._spread(model.original(predictions))

    def probabilities(self) -> Floats:
        """Return a column for each class, with NaN for an incomplete curve."""
        with np.errstate(all="ignore"):
            chances = self._model.predictor.probabilities(self.values)
        if chances is None:
            what = "a response" if self._model.classes is None else "svm"
            raise ValueError(
                f"A model of {what} has no probabilities. Fit classes with the blend."
            )
        return self._spread(chances)

    def table(self, level: float) -> pd.DataFrame:
        """Return the table that `PointModel.predict_table` describes."""
        if check_real(level, option("level"), above=0) >= 1:
            raise ValueError(
                option("level") + f" is a share below 1, such as 0.9; got {level:g}."
            )
        model, predictions = self._model, self.predict()
        columns = {"prediction": predictions}
        with np.errstate(all="ignore"):
            if model.classes is None:
                half = half_width(np.abs(model.predicted - model.measured), level)
                columns |= {"lower": predictions - half, "upper": predictions + half}
            else:
                chances = model.predictor.probabilities(self.values)
                columns["probability"] = np.full(len(predictions), np.nan)
                if chances is not None:
                    own = chances[np.arange(len(chances)), self._codes()]
                    columns["probability"][self.complete] = own
        return by_response(columns, model.names).assign(unusual=self.unusual())

    def unusual(self) -> Mask:
        """Return a mask of the curves that are unlike the training ones."""
        mask = self.complete.copy()
        with np.errstate(all="ignore"):
            clouds = self._model.cloud, *self._model.class_clouds
            outside = [cloud.is_outside(self.values) for cloud in clouds]
        mask[self.complete] = np.all(outside, axis=0)
        return mask

    def _codes(self) -> Ints:
        """Return the complete curves' classes, from their probabilities."""
        chances = self.probabilities()[self.complete]
        if self._model.is_balanced:
            chances /= class_shares(self._model.measured, chances.shape[1])
        return chances.argmax(axis=1)

    def _spread(self, values: NDArray[Any]) -> NDArray[Any]:
        if self.complete.all():
            return values
        shape = len(self.complete), *values.shape[1:]
        out = np.full(shape, np.nan if values.dtype.kind == "f" else None)
        out[self.complete] = values
        return out


def by_response(
    columns: Mapping[str, NDArray[Any]], names: list[str | None]
) -> pd.DataFrame:
    """Make a table. With several responses, each column's name ends in its own."""
    if len(names) == 1:
        return pd.DataFrame(columns)
    return pd.DataFrame(
        {
            f"{what}_{name}": values[:, i]
            for i, name in enumerate(names)
            for what, values in columns.items()
        }
    )


def _check_present(model: Contents, missing: Ints) -> None:
    if not len(missing):
        return
    steps = model.preparation
    listed = list_some(model.source.names(steps.kept[missing]), _MOST_LISTED)
    why = "The model needs points"
    if steps.snv or (steps.derivative and not steps.width):
        step = "SNV" if steps.snv else "a derivative without a width"
        why = f"The model's preparation, {step}, needs whole curves, with points"
    elif steps.width:
        why = f"The model's bands, {steps.width:g} wide, need points"
    raise ValueError(
        f"{why} that the new curves lack: {listed}. Nothing is interpolated. Measure "
        "them, or bring the curves to the model's grid first."
    )


def _is_finite(values: Floats) -> Mask:
    return np.asarray(np.isfinite(values).all(axis=1))


def _warn_of(curves: Mask, what: str, name: Callable[[int], str]) -> None:
    if curves.any():
        warn(
            f"{curves.sum()} of the {len(curves)} curves {what}. The first is "
            f"{name(int(curves.argmax()))}."
        )
