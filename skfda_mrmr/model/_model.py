"""A few points and a learner, ready for tomorrow's samples."""

from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from .._checks import warn
from .._typing import Floats
from ..inputs.curves import Parts, row_labels
from ._bands import describe_bands
from ._contents import Contents
from ._file import read_model, write_model
from ._prediction import SPARSE, NewCurves, by_response
from ._suspects import describe_suspects, find_suspects

_MOST = 0.5


class PointModel:
    """What `fit_model` and `load_model` return. Its constructor is private.

    Printing it tells what limits the result, and names any residual outliers.
    """

    def __init__(self, contents: Contents) -> None:
        self._contents = contents

    @property
    def points(self) -> Floats:
        """The points, or the centres of the bands, in the learner's order."""
        return self._contents.points

    @property
    def channels(self) -> NDArray[Any]:
        """The name of each point's channel; None if X had no names for them."""
        return self._contents.point_channels

    @property
    def method(self) -> str:
        """The code of the method that selected them, such as "RP"."""
        return self._contents.method

    @property
    def learner(self) -> str:
        """The name of the learner that predicts from them."""
        return self._contents.learner

    @property
    def scores(self) -> pd.DataFrame:
        """Held-out scores of the whole procedure, of whole curves and of no points.

        With covariates, a fourth row is for those alone.

        The columns are curves, learner, then rmse, rmse_se and r2, or accuracy and
        accuracy_se in per cent, and n_features, a mean over the folds. For classes,
        balanced_accuracy (per cent), auc (0 to 1) and log_loss follow.
        """
        return self._contents.scores.copy()

    @property
    def whole_curves(self) -> pd.DataFrame:
        """A row for each learner on whole curves, with the columns of `scores`.

        The first is that of `scores`. If the points could take a nonlinear learner, a
        Gaussian kernel follows. Set the points against the better of the two.
        """
        return self._contents.whole_curves.copy()

    @property
    def classes(self) -> NDArray[Any] | None:
        """The classes, in the order of `predict_proba`; None for a response."""
        classes = self._contents.classes
        return None if classes is None else classes.copy()

    @property
    def by_class(self) -> pd.DataFrame | None:
        """For each class its size n, and its held-out recall and precision (0 to 1).

        It is None for a response.
        """
        return None if self.classes is None else self._contents.by_class

    @property
    def held_out(self) -> pd.DataFrame:
        """Each held-out curve's measured value, and that predicted without it.

        The index is the curve's position in X.
        """
        own = self._contents
        measured = own.original(own.truth)
        predicted = own.original(own.predicted)
        columns = {"measured": measured, "predicted": predicted}
        return by_response(columns, own.names).set_axis(own.held_rows)

    @property
    def suspects(self) -> pd.DataFrame:
        """The rows of `held_out` that fit far worse than the others, the worst first.

        Their error is beyond six robust standard deviations, or their own class gets
        under a twentieth of its share for a probability, though their fold had seen it.
        """
        return self.held_out.iloc[find_suspects(self._contents).index]

    def predict(self, X: Any) -> NDArray[Any]:
        """Prepare new curves as in training, and predict from their points.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Raw curves. Their grid may be in any order, and need only have the points
            that the model uses. An array has no grid, so it must have all the
            training points, in their order; a 1-D array is one curve. Channels and
            covariates are matched by name. A model that brings curves to a grid takes
            them at any times, also as an FDataIrregular.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_samples, n_responses)
            A curve with a gap at a needed point gets NaN, or None for its class,
            with a warning.
        """
        return self._read(X).predictions

    def predict_readings(self, values: Any) -> NDArray[Any]:
        """Predict from the values of the model's points or bands alone.

        This is for a sensor that measures nothing else. The reading of a band is the
        mean of the curve from its lower to its upper edge.

        Parameters
        ----------
        values : DataFrame or array-like of shape (n_samples, n_selected)
            An array has its columns in the order of `points`, and a 1-D array is one
            sample. The columns of a DataFrame are matched by their headers, such as
            1908 or "1908 nm", with the channel first if there are several. A model with
            covariates takes a DataFrame that also has those.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_samples, n_responses)
            As for `predict`.

        Raises
        ------
        ValueError
            If the model was prepared by a step that needs more of the curve, as SNV,
            derivatives and alignment do.
        """
        new = NewCurves.of_readings(self._contents, values)
        if new.unlike.mean() > _MOST:
            warn(
                f"{new.unlike.sum()} of the {len(new.unlike)} rows of readings are "
                "unlike those that the model learnt from. Check their units, and that "
                "their order is that of the points: "
                f"{', '.join(self._contents.point_names)}."
            )
        return new.predictions

    def predict_proba(self, X: Any) -> Floats:
        """Return the probability of each of `classes`. Only the blend's is calibrated.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            As for `predict`.

        Returns
        -------
        ndarray of shape (n_samples, n_classes)
        """
        return self._read(X).probabilities()

    def predict_table(self, X: Any, level: float = 0.9) -> pd.DataFrame:
        """Predict, and say how far each prediction can be trusted.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            As for `predict`.
        level : float, default=0.9
            The share of responses that should lie within their intervals. It holds on
            average, and only for curves like the training ones.

        Returns
        -------
        DataFrame
            For a response: prediction, lower and upper, each followed by "_" and the
            response's name if there are several. For classes: prediction and its
            probability, which is NaN under "svm". Then unusual: whether the curve is
            unlike the training ones at the selected points, or is pooled from fewer
            values, or its interval at 0.9 lies wholly outside the training targets.
        """
        new = self._read(X)
        table = new.table(level)
        if new.sparse.any():
            warn(f"{new.sparse.sum()} curves are marked unusual: they were {SPARSE}.")
        index = row_labels(X)
        return table if index is None else table.set_axis(index)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as JSON, whole or not at all.

        Parameters
        ----------
        path : str or path
            A file that is there is replaced.
        """
        write_model(self._contents, Path(path).expanduser())

    def __repr__(self) -> str:
        own = self._contents
        names = self._contents.point_names
        if own.grid.channels:
            pairs = zip(self.channels, names, strict=True)
            names = [f"{channel or ''} {point}".strip() for channel, point in pairs]
        points = ", ".join([*own.covariates.levels, *names]) or "no point"
        title = f"<PointModel: {own.learner} on {points}, by {own.method}>"
        lines = [title, *describe_bands(own), *own.remarks]
        lines += describe_suspects(own, "curve {}".format)
        if own.n_measured is not None and len(own.indices):
            counts = ", ".join(map(str, own.n_measured))
            lines.append(
                f"Values were filled. Curves measured near each point: {counts}."
            )
        return "\n".join(lines)

    def _read(self, X: Any) -> NewCurves:
        return NewCurves.of_curves(self._contents, read_parts(self._contents, X))


def read_parts(model: Contents, X: Any) -> Parts:
    """Split new data. A table may have other columns than the model's points."""
    return Parts.of(X, model.channels[0].source)


def contents_of(model: PointModel) -> Contents:
    """Return what a model is made of, for the package's own plots."""
    return model._contents


def load_model(path: str | PathLike[str]) -> PointModel:
    """Read a model that `PointModel.save` or ``skfda-mrmr fit --save`` wrote.

    The file holds numbers and names alone, so loading runs no code from it, and the
    model predicts the same under any version of scikit-learn.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    PointModel
    """
    return PointModel(read_model(Path(path).expanduser()))
