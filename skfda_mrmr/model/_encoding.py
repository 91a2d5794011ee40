"""A model's contents as plain numbers, names and lists, and back, checked."""

from dataclasses import fields
from typing import Any, TypeVar, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_name
from .._names import CLASSIFIERS, REGRESSORS, SELECTORS
from .._render import as_records
from .._typing import Floats, Ints
from ..inputs import Grid, Outline, Points
from ..learners import PREDICTORS, Blended, Predictor
from ..preparation import Preparation
from ._contents import Contents, ValidationCurve
from ._trust import Cloud

_Part = TypeVar("_Part")
_Sizes = dict[str, int | None]
"""The length of each named dimension; None for one that this model does not have."""

_STEPS = "interpolate", "snv", "width", "derivative"
_KINDS = {kind: name for name, kind in PREDICTORS.items()}
_NONE = type(None)


def encode(model: Contents) -> dict[str, Any]:
    """Return what JSON can hold."""
    steps, source = model.preparation, model.source
    return {
        "target": {"names": model.names, "classes": _encode_classes(model.classes)},
        "method": model.method,
        "learner": model.learner,
        "points": model.points.tolist(),
        "predictor": _encode_predictor(model.predictor),
        "preparation": {
            "excluded": np.flatnonzero(steps.excluded).tolist(),
            **_plain(steps, *_STEPS),
        },
        "grid": {
            "unit": source.grid.labels[0] and str(source.grid.labels[0]),
            "counted": source.is_counted,
            "calendar": source.calendar,
            "points": source.grid.points.tolist(),
            "headers": source.headers if source.is_counted else None,
        },
        "scores": as_records(model.scores),
        "remarks": model.remarks,
        "validation": [_plain(curve) for curve in model.validation],
        "held_out": _plain(model, "measured", "predicted", "probabilities"),
        "cloud": _plain(model.cloud),
        "class_clouds": [_plain(cloud) for cloud in model.class_clouds],
        "balanced": model.is_balanced,
        "outline": _plain(model.outline),
    }


def decode(content: dict[str, Any]) -> Contents:
    """Return the model, if every part has its type and fits the others."""
    names = _of_types(content["target"]["names"], "names", str, _NONE)
    classes = _decode_classes(content["target"]["classes"])
    _require(len(names) == 1 or (len(names) > 1 and classes is None), "names")
    source, stored = _decode_source(content["grid"]), content["preparation"]
    excluded = _positions(stored["excluded"], "excluded", len(source))
    mask = np.isin(np.arange(len(source)), excluded)
    steps = Preparation(source.grid, mask, *(stored[step] for step in _STEPS))
    sizes: _Sizes = {
        "r": len(names) if len(names) > 1 else None,
        "c": None if classes is None else len(classes),
        "s": Outline.size_for(len(source)),
        "v": 2,
    }
    points = _array(content["points"], "points", "p", sizes)
    indices = pd.Index(steps.grid.points).get_indexer(points)
    _require((indices >= 0).all() and len(set(indices)) == len(indices), "points")
    predictor = _decode_predictor(content["predictor"], sizes)
    _require(predictor.predicts_classes == (classes is not None), "predictor")
    held = [content["held_out"][key] for key in ("measured", "predicted")]
    measured, predicted = (
        _array(held, "held_out", "vnr", sizes)
        if classes is None
        else _positions(held, "held_out", len(classes), "vn")
    )
    _require(len(measured) > 0, "held_out")
    if (chances := content["held_out"].get("probabilities")) is not None:
        chances = _array(chances, "probabilities", "nc", sizes | {"n": len(predicted)})
    (is_balanced,) = _of_types([content.get("balanced", False)], "balanced", bool)
    _require(not is_balanced or chances is not None, "balanced")
    learners = REGRESSORS if classes is None else CLASSIFIERS
    return Contents(
        names=names,
        classes=classes,
        source=source,
        preparation=steps,
        indices=indices,
        method=check_name(content["method"], "method", SELECTORS),
        learner=check_name(content["learner"], "learner", learners),
        predictor=predictor,
        cloud=_build(Cloud, content["cloud"], sizes),
        outline=_build(Outline, content["outline"], sizes),
        scores=_decode_scores(
            content["scores"], "rmse" if classes is None else "accuracy"
        ),
        measured=measured,
        predicted=predicted,
        validation=[_build(ValidationCurve, c, {}) for c in content["validation"]],
        remarks=_of_types(content["remarks"], "remarks", str),
        probabilities=chances,
        is_balanced=is_balanced,
        class_clouds=[_build(Cloud, c, sizes) for c in content.get("class_clouds", [])],
    )


def _encode_predictor(predictor: Predictor) -> dict[str, Any]:
    if not isinstance(predictor, Blended):
        return {"type": _KINDS[type(predictor)], **_plain(predictor)}
    members = [_encode_predictor(member) for member in predictor.members]
    return {
        "type": "blend",
        **_plain(predictor, "shares", "slopes"),
        "members": members,
    }


def _decode_predictor(stored: dict[str, Any], sizes: _Sizes) -> Predictor:
    if (kind := PREDICTORS[stored["type"]]) is not Blended:
        return _build(kind, stored, sizes)
    members: list[Any] = []
    for member in stored["members"]:
        own = {"c": sizes["c"], "r": sizes["c"]}
        members.append(_build(PREDICTORS[member["type"]], member, own))
        is_member = member["type"] in ("gaussians", "kernel")
        _require(is_member and (own["p"] or 0) <= (sizes["p"] or 0), "members")
    shares, slopes = (
        _array(stored[k], k, n, sizes) for k, n in (("shares", "c"), ("slopes", "b"))
    )
    return Blended(shares, slopes, members)


def _plain(part: Any, *names: str) -> dict[str, Any]:
    """Return these fields of a dataclass, or all, without NumPy's types."""
    names = names or tuple(field.name for field in fields(part))
    return {name: np.asarray(getattr(part, name)).tolist() for name in names}


def _build(kind: type[_Part], stored: dict[str, Any], sizes: _Sizes) -> _Part:
    """Build a dataclass whose arrays are annotated with their dimensions."""
    values: dict[str, Any] = {}
    for field in fields(kind):  # type: ignore[arg-type]
        name = field.name
        if field.type is str:
            (values[name],) = _of_types([stored[name]], name, str)
        else:
            values[name] = _array(stored[name], name, get_args(field.type)[1], sizes)
    return kind(**values)


def _array(stored: Any, name: str, axes: str, sizes: _Sizes) -> Floats:
    """Return finite numbers. A dimension is as long as where it was first met."""
    axes = "".join(axis for axis in axes if sizes.get(axis, 0) is not None)
    cells = np.array(stored, dtype=object)
    _of_types(cells.ravel().tolist(), name, int, float)
    # JSON cannot write the lengths that come after a 0.
    lengths = zip(axes, cells.shape + (0,) * len(axes), strict=False)
    shape = tuple(sizes.setdefault(axis, length) or 0 for axis, length in lengths)
    _require(cells.shape == shape or (cells.size == 0 and 0 in shape), name)
    _require(np.isfinite(array := cells.astype(np.float64)).all(), name)
    return array.reshape(shape)


def _positions(stored: Any, name: str, size: int, axes: str = "n") -> Ints:
    _require(np.isin(values := _array(stored, name, axes, {}), range(size)).all(), name)
    return values.astype(np.intp)


def _of_types(stored: Any, name: str, *types: type) -> list[Any]:
    _require(isinstance(stored, list) and set(map(type, stored)) <= set(types), name)
    return stored


def _encode_classes(classes: NDArray[Any] | None) -> list[Any] | None:
    """Write whatever JSON has no type for, such as an interval or a date, as text."""
    if classes is None:
        return None
    names = [c.item() if isinstance(c, np.number | np.bool_) else c for c in classes]
    is_plain = classes.dtype.kind not in "mM" and all(
        isinstance(name, str | int | float) for name in names
    )
    return names if is_plain else list(map(str, classes))


def _decode_classes(stored: Any) -> NDArray[Any] | None:
    if stored is None:
        return None
    kinds = set(map(type, _of_types(stored, "classes", str, int, float, bool)))
    _require(len(set(stored)) == len(stored) > 1, "classes")
    return np.array(stored, dtype=object if str in kinds or len(kinds) > 1 else None)


def _decode_source(stored: dict[str, Any]) -> Points:
    points, headers = _array(stored["points"], "grid", "g", {}), stored["headers"]
    if headers is not None:
        _require(len(_of_types(headers, "headers", str)) == len(points), "headers")
    unit = _of_types([stored["unit"]], "unit", str, _NONE)
    flags = _of_types([stored["counted"], stored.get("calendar", False)], "grid", bool)
    return Points(Grid((points,), tuple(unit)), headers, *flags)


def _decode_scores(stored: Any, score: str) -> pd.DataFrame:
    table = pd.DataFrame(_of_types(stored, "scores", dict))
    _require(
        len(table) == 3 and {score, f"{score}_se", "n_features"} < set(table), "scores"
    )
    for key in table:
        types = [str] if key in ("curves", "learner") else [int, float, _NONE]
        _of_types(table[key].tolist(), key, *types)
    return table.astype(dict.fromkeys(table.columns.drop(["curves", "learner"]), float))


def _require(condition: Any, name: str) -> None:
    if not condition:
        raise ValueError(f"its {name!r} does not fit the rest")
