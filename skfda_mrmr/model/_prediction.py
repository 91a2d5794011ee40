"""New curves in, a model's predictions and what is known of them out."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_real
from .._messages import option
from .._typing import Floats, Ints, Mask
from ..inputs.curves import Parts
from ._class_scores import class_shares
from ._contents import Contents
from ._new_values import Name, is_finite, values_at_points
from ._readings import check_readings
from ._trust import half_width, quantile

SPARSE = (
    "measured more sparsely than those that the model learnt from, so that their "
    "pooled values are less precise than it takes them to be"
)

_USUAL_LEVEL = 0.9
_EXACT_FIT = 1e-6  # of the range, by which an exact fit may pass its ends


class NewCurves:
    """The prepared `values` at a model's points, of the curves that are `complete`.

    Those that are `sparse` were pooled from fewer values than the training curves.
    """

    def __init__(self, model: Contents, values: Floats, sparse: Mask) -> None:
        self._model = model
        self.complete = is_finite(values)
        self.values = values[self.complete]
        self.sparse = sparse & self.complete

    @classmethod
    def of_curves(
        cls, model: Contents, parts: Parts, name: Name = "curve {}".format
    ) -> Self:
        """Prepare raw curves as in training."""
        return cls(model, *values_at_points(model, parts, name))

    @classmethod
    def of_readings(
        cls, model: Contents, readings: Any, name: Name = "row {}".format
    ) -> Self:
        """Take the values of the model's points or bands as they are."""
        values = check_readings(model, readings, name)
        return cls(model, values, np.zeros(len(values), bool))

    @cached_property
    def predictions(self) -> NDArray[Any]:
        """The predictions, with NaN or None for an incomplete curve."""
        model = self._model
        with np.errstate(all="ignore"):  # an outlying value is for `unusual` to tell of
            predictions = (
                self._codes()
                if model.is_balanced
                else model.predictor.predict(self.values)
            )
        return self._spread(model.original(predictions))

    def probabilities(self) -> Floats:
        """Return a column for each class, with NaN for an incomplete curve."""
        if self._chances is None:
            what = "a response" if self._model.classes is None else "svm"
            raise ValueError(
                f"A model of {what} has no probabilities. Fit classes with the blend."
            )
        return self._spread(self._chances)

    def table(self, level: float) -> pd.DataFrame:
        """Return the table that `PointModel.predict_table` describes."""
        if check_real(level, option("level"), above=0) >= 1:
            raise ValueError(
                option("level") + f" is a share below 1, such as 0.9; got {level:g}."
            )
        model = self._model
        predictions = self.predictions
        columns = {"prediction": predictions}
        with np.errstate(all="ignore"):
            if model.classes is None:
                half = half_width(*self._errors(), level)
                columns |= {"lower": predictions - half, "upper": predictions + half}
            else:
                columns["probability"] = np.full(len(predictions), np.nan)
                chances = self._chances
                if chances is not None:
                    own = chances[np.arange(len(chances)), self._codes()]
                    columns["probability"][self.complete] = own
        return by_response(columns, model.names).assign(
            unusual=self.unlike | self.beyond | self.sparse
        )

    @cached_property
    def beyond(self) -> Mask:
        """A mask of the curves whose interval misses the training range."""
        if self._model.classes is not None:
            return np.zeros(len(self.complete), dtype=bool)
        y = self._model.measured
        predictions = self.predictions
        nearest = predictions.clip(y.min(axis=0), y.max(axis=0))
        half = quantile(*self._errors(), _USUAL_LEVEL) + _EXACT_FIT * np.ptp(y, axis=0)
        is_beyond = np.abs(predictions - nearest) > half
        return np.asarray(is_beyond.reshape(len(predictions), -1).any(axis=1))

    @cached_property
    def unlike(self) -> Mask:
        """A mask of the curves that are unlike the training ones."""
        mask = self.complete.copy()
        with np.errstate(all="ignore"):
            clouds = self._model.cloud, *self._model.class_clouds
            n_fixed = len(self._model.covariates)
            outside = [cloud.is_outside(self.values, n_fixed) for cloud in clouds]
        mask[self.complete] = np.all(outside, axis=0)
        return mask

    @cached_property
    def _chances(self) -> Floats | None:
        """The complete curves' probabilities, if the learner has any."""
        with np.errstate(all="ignore"):
            return self._model.predictor.probabilities(self.values)

    def _errors(self) -> tuple[Floats, Ints]:
        """Return the held-out absolute errors, and the curve or group of each."""
        model = self._model
        rows = self._model.held_rows
        units = rows if model.groups is None else model.groups[rows]
        return np.abs(model.predicted - model.truth), units

    def _codes(self) -> Ints:
        """Return the complete curves' classes, from their probabilities."""
        chances = self.probabilities()[self.complete]
        if self._model.is_balanced:
            chances = chances / class_shares(self._model.measured, chances.shape[1])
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
    pairs = ((i, name, what) for i, name in enumerate(names) for what in columns)
    return pd.DataFrame({f"{k}_{name}": columns[k][:, i] for i, name, k in pairs})
