"""A model's contents as plain numbers, names and lists, and back, checked."""

from dataclasses import fields
from typing import Any, TypeVar, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_name, check_real
from .._names import CLASSIFIERS, REGRESSORS, SELECTORS
from .._render import as_records
from .._typing import Floats, Ints
from ..inputs import Grid, Outline
from ..learners import PREDICTORS
from ..preparation import Preparation
from ._contents import Contents, ValidationCurve
from ._matching import Points
from ._trust import Cloud

_Part = TypeVar("_Part")
_Sizes = dict[str, int | None]
"""The length of each named dimension; None for one that this model does not have."""

_RESPONSE_SCORES = ["rmse", "rmse_se", "r2", "n_features"]
_CLASS_SCORES = ["accuracy", "accuracy_se", "n_features"]


def encode(model: Contents) -> dict[str, Any]:
    """Return what JSON can hold."""
    steps, source = model.preparation, model.source
    kind = next(
        name for name, each in PREDICTORS.items() if type(model.predictor) is each
    )
    return {
        "target": {"names": model.names, "classes": _encode_classes(model.classes)},
        "method": model.method,
        "learner": model.learner,
        "points": steps.grid.points[model.indices].tolist(),
        "predictor": {"type": kind, **_encode_arrays(model.predictor)},
        "preparation": {
            "excluded": np.flatnonzero(steps.excluded).tolist(),
            "interpolate": bool(steps.interpolate),
            "snv": bool(steps.snv),
            "width": steps.width,
            "derivative": int(steps.derivative),
        },
        "grid": {
            "unit": source.grid.labels[0],
            "counted": source.is_counted,
            "points": source.grid.points.tolist(),
            "headers": source.headers if source.is_counted else None,
        },
        "scores": as_records(model.scores),
        "remarks": model.remarks,
        "validation": [_encode_arrays(curve) for curve in model.validation],
        "held_out": {
            "measured": model.measured.tolist(),
            "predicted": model.predicted.tolist(),
        },
        "cloud": _encode_arrays(model.cloud),
        "outline": _encode_arrays(model.outline),
    }


def decode(content: dict[str, Any]) -> Contents:
    """Return the model, if every part has its type and fits the others."""
    names = _texts(content["target"]["names"], "names", optional=True)
    classes = _decode_classes(content["target"]["classes"])
    source = _decode_source(content["grid"])
    steps = _decode_preparation(content["preparation"], source.grid)
    sizes: _Sizes = {"r": len(names) if len(names) > 1 else None, "v": 2}
    points = _array(content["points"], "points", "p", sizes)
    indices = pd.Index(steps.grid.points).get_indexer(points)
    _require((indices >= 0).all() and len(set(indices)) == len(indices), "points")

    learner = check_name(
        content["learner"], "learner", REGRESSORS if classes is None else CLASSIFIERS
    )
    predictor = dict(content["predictor"])
    kind = PREDICTORS[predictor.pop("type")]
    sizes["c"] = None if classes is None else len(classes)
    _require(kind.predicts_classes == (classes is not None), "predictor")
    _require(len(names) == 1 or (len(names) > 1 and classes is None), "names")
    measured, predicted = (
        _array(content["held_out"][k], k, "nr", sizes)
        for k in ("measured", "predicted")
    )
    _require(len(measured) > 0, "held_out")
    sizes["s"] = Outline.size_for(len(source.grid.points))
    return Contents(
        names=names,
        classes=classes,
        source=source,
        preparation=steps,
        indices=indices,
        method=check_name(content["method"], "method", SELECTORS),
        learner=learner,
        predictor=_decode_arrays(kind, predictor, sizes),
        cloud=_decode_arrays(Cloud, content["cloud"], sizes),
        outline=_decode_arrays(Outline, content["outline"], sizes),
        scores=_decode_scores(
            content["scores"], _RESPONSE_SCORES if classes is None else _CLASS_SCORES
        ),
        measured=measured
        if classes is None
        else _positions(measured, len(classes), "measured"),
        predicted=predicted
        if classes is None
        else _positions(predicted, len(classes), "predicted"),
        validation=[
            _decode_arrays(ValidationCurve, each, {}) for each in content["validation"]
        ],
        remarks=_texts(content["remarks"], "remarks"),
    )


def _encode_arrays(part: Any) -> dict[str, Any]:
    return {f.name: np.asarray(getattr(part, f.name)).tolist() for f in fields(part)}


def _decode_arrays(kind: type[_Part], stored: dict[str, Any], sizes: _Sizes) -> _Part:
    """Build a dataclass whose arrays are annotated with their dimensions."""
    values: dict[str, Any] = {}
    for field in fields(kind):  # type: ignore[arg-type]
        if field.type is str:
            (values[field.name],) = _texts([stored[field.name]], field.name)
        else:
            _, axes = get_args(field.type)
            values[field.name] = _array(stored[field.name], field.name, axes, sizes)
    return kind(**values)


def _array(stored: Any, name: str, axes: str, sizes: _Sizes) -> Floats:
    """Return finite numbers. A dimension is as long as where it was first met."""
    axes = "".join(axis for axis in axes if sizes.get(axis, 0) is not None)
    cells = np.array(stored, dtype=object)
    _require({type(cell) for cell in cells.flat} <= {int, float}, name)
    # JSON cannot write the lengths that come after a 0.
    lengths = cells.shape + (0,) * (len(axes) - cells.ndim)
    shape = tuple(
        sizes.setdefault(axis, n) or 0 for axis, n in zip(axes, lengths, strict=False)
    )
    _require(cells.shape == shape or (cells.size == 0 and 0 in shape), name)
    array = cells.astype(np.float64).reshape(shape)
    _require(np.isfinite(array).all(), name)
    return array


def _positions(values: Floats, size: int, name: str) -> Ints:
    _require(np.isin(values, np.arange(size)).all(), name)
    return values.astype(np.intp)


def _texts(stored: Any, name: str, *, optional: bool = False) -> list[Any]:
    allowed = {str, type(None)} if optional else {str}
    _require(isinstance(stored, list) and set(map(type, stored)) <= allowed, name)
    return stored


def _encode_classes(classes: NDArray[Any] | None) -> list[Any] | None:
    if classes is None:
        return None
    names = [c.item() if isinstance(c, np.generic) else c for c in classes.tolist()]
    if classes.dtype.kind in "mM" or not all(
        isinstance(name, str | int | float) for name in names
    ):
        raise TypeError(
            f"A model file holds classes as text or numbers; got {classes[0]!r}. "
            "Convert y, and fit again."
        )
    return names


def _decode_classes(stored: Any) -> NDArray[Any] | None:
    if stored is None:
        return None
    kinds = set(map(type, stored))
    _require(
        isinstance(stored, list)
        and kinds <= {str, int, float, bool}
        and len(set(stored)) == len(stored) > 1,
        "classes",
    )
    return np.array(stored, dtype=object if str in kinds or len(kinds) > 1 else None)


def _decode_source(stored: dict[str, Any]) -> Points:
    points, headers = _array(stored["points"], "grid", "g", {}), stored["headers"]
    _require(
        headers is None or len(_texts(headers, "headers")) == len(points), "headers"
    )
    _require(isinstance(stored["counted"], bool), "counted")
    unit = _texts([stored["unit"]], "unit", optional=True)
    return Points(Grid((points,), tuple(unit)), headers, stored["counted"])


def _decode_preparation(stored: dict[str, Any], grid: Grid) -> Preparation:
    excluded = np.zeros(len(grid.points), dtype=bool)
    excluded[
        _positions(
            _array(stored["excluded"], "excluded", "e", {}), len(excluded), "excluded"
        )
    ] = True
    width = (
        None
        if stored["width"] is None
        else check_real(stored["width"], "width", above=0)
    )
    return Preparation(
        grid,
        excluded,
        stored["interpolate"],
        stored["snv"],
        width,
        stored["derivative"],
    )


def _decode_scores(stored: Any, numbers: list[str]) -> pd.DataFrame:
    _require(len(stored) == 3, "scores")
    columns = {
        key: _texts([row[key] for row in stored], key) for key in ("curves", "learner")
    }
    return pd.DataFrame(
        columns
        | {
            key: [
                np.nan if row[key] is None else check_real(row[key], key)
                for row in stored
            ]
            for key in numbers
        }
    )


def _require(condition: Any, name: str) -> None:
    if not condition:
        raise ValueError(f"its {name!r} does not fit the rest")
