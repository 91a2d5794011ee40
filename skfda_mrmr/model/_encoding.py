"""A model's contents as plain numbers, names and lists, and back, checked."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import check_name
from .._names import CLASSIFIERS, MODEL_METHODS, REGRESSORS
from .._render import as_records
from .._typing import Ints
from ..inputs.axes import Grid
from ..inputs.curves import Covariates, Outline, Points
from ..learners import PREDICTORS, Blended, Predictor
from ..preparation import Alignment, Channel, Population, Preparation, Resampling
from ._arrays import Sizes, build, of_types, plain, read_array, read_positions, require
from ._contents import Contents, ValidationCurve
from ._trust import Cloud

_STEPS = "interpolate", "snv", "width", "derivative"
_KINDS = {kind: name for name, kind in PREDICTORS.items()}
_NONE = type(None)


def encode(model: Contents) -> dict[str, Any]:
    """Return what JSON can hold."""
    first, *others = map(_encode_channel, model.channels)
    return {
        "target": {"names": model.names, "classes": _encode_classes(model.classes)},
        "method": model.method,
        "learner": model.learner,
        "points": model.points.tolist(),
        "point_channels": model.grid.channel_codes[model.indices].tolist(),
        "covariates": list(map(list, model.covariates.levels.items())),
        "times": list(model.covariates.times),
        "predictor": _encode_predictor(model.predictor),
        **first,
        "other_channels": others,
        "scores": as_records(model.scores),
        "whole_curves": as_records(model.whole_curves),
        "remarks": model.remarks,
        "validation": [plain(curve) for curve in model.validation],
        "held_out": plain(
            model, "measured", "groups", "rows", "predicted", "probabilities", "unseen"
        ),
        "cloud": plain(model.cloud),
        "class_clouds": [plain(cloud) for cloud in model.class_clouds],
        "balanced": model.is_balanced,
        **plain(model, "n_measured", "most_doubt"),
    }


def decode(content: dict[str, Any]) -> Contents:
    """Return the model, if every part has its type and fits the others."""
    names = of_types(content["target"]["names"], "names", str, _NONE)
    classes = _decode_classes(content["target"]["classes"])
    require(len(names) == 1 or (len(names) > 1 and classes is None), "names")
    stored = [content, *content.get("other_channels", [])]
    channels = [_decode_channel(each, i) for i, each in enumerate(stored)]
    require(not any(each.alignment for each in channels[:-1]), "alignment")
    covariates = _decode_covariates(
        content.get("covariates", []), content.get("times", [])
    )
    sizes: Sizes = {
        "r": len(names) if len(names) > 1 else None,
        "c": None if classes is None else len(classes),
        "v": 2,
    }
    indices = _decode_points(content, channels)
    sizes["p"] = len(covariates) + len(indices)
    n_measured = content.get("n_measured")
    if n_measured is not None:
        n_measured = read_array(
            n_measured, "n_measured", "k", {"k": len(indices)}
        ).astype(np.intp)
    predictor = _decode_predictor(content["predictor"], sizes)
    require(predictor.predicts_classes == (classes is not None), "predictor")
    held_out = _decode_held_out(content["held_out"], sizes)
    (is_balanced,) = of_types([content.get("balanced", False)], "balanced", bool)
    require(not is_balanced or held_out["probabilities"] is not None, "balanced")
    score = "rmse" if classes is None else "accuracy"
    scores = _decode_scores(content["scores"], score, (3, 4))
    whole = _decode_scores(
        content.get("whole_curves", content["scores"][1:2]), score, (1, 2)
    )
    most_doubt = content.get("most_doubt")
    if most_doubt is not None:
        shape: Sizes = {"h": len(channels), "v": 2}
        most_doubt = read_array(most_doubt, "most_doubt", "hv", shape)
    learners = REGRESSORS if classes is None else CLASSIFIERS
    return Contents(
        names=names,
        classes=classes,
        channels=channels,
        covariates=covariates,
        n_measured=n_measured,
        indices=indices,
        method=check_name(content["method"], "method", MODEL_METHODS),
        learner=check_name(content["learner"], "learner", learners),
        predictor=predictor,
        cloud=build(Cloud, content["cloud"], sizes),
        scores=scores,
        whole_curves=whole,
        most_doubt=most_doubt,
        validation=[build(ValidationCurve, c, {}) for c in content["validation"]],
        remarks=of_types(content["remarks"], "remarks", str),
        **held_out,
        is_balanced=is_balanced,
        class_clouds=[build(Cloud, c, sizes) for c in content.get("class_clouds", [])],
    )


def _encode_channel(channel: Channel) -> dict[str, Any]:
    source = channel.source
    steps = channel.steps
    resampling = channel.resampling
    return {
        "channel": channel.name,
        "coordinate": channel.coordinate,
        "preparation": {
            "excluded": np.flatnonzero(steps.excluded).tolist(),
            **plain(steps, *_STEPS),
        },
        "grid": {
            "unit": source.grid.labels[0] and str(source.grid.labels[0]),
            "counted": source.is_counted,
            "calendar": source.calendar,
            "points": source.grid.points.tolist(),
            "headers": source.headers if source.is_counted else None,
        },
        "resampling": resampling
        and {
            "points": resampling.grid.points.tolist(),
            "ranges": resampling.ranges.tolist(),
            "population": resampling.population and plain(resampling.population),
        },
        "outline": plain(channel.outline),
        "alignment": channel.alignment and plain(channel.alignment),
    }


def _decode_channel(content: dict[str, Any], n_before: int) -> Channel:
    source = _decode_source(content["grid"])
    resampling = None
    stored = content.get("resampling")
    if stored is not None:
        points = read_array(stored["points"], "resampling", "g", {})
        ranges = read_array(stored["ranges"], "ranges", "ev", {"v": 2})
        population = stored["population"]
        if population is not None:
            population = build(Population, {"knots": []} | population, {"v": 2})
        resampling = Resampling(Grid((points,), source.grid.labels), ranges, population)
    grid = (resampling or source).grid
    stored = content["preparation"]
    excluded = read_positions(stored["excluded"], "excluded", len(grid.points))
    mask = np.isin(np.arange(len(grid.points)), excluded)
    steps = Preparation(grid, mask, *(stored[step] for step in _STEPS))
    outline = build(
        Outline, content["outline"], {"v": 2, "s": Outline.size_for(len(source))}
    )
    names = [content.get("channel"), content.get("coordinate")]
    name, coordinate = of_types(names, "channel", str, _NONE)
    alignment = content.get("alignment")
    if alignment is not None:
        alignment = build(Alignment, alignment, {"d": n_before})
    return Channel(name, source, steps, outline, resampling, coordinate, alignment)


def _decode_source(stored: dict[str, Any]) -> Points:
    points = read_array(stored["points"], "grid", "g", {})
    headers = stored["headers"]
    if headers is not None:
        require(len(of_types(headers, "headers", str)) == len(points), "headers")
    unit = of_types([stored["unit"]], "unit", str, _NONE)
    flags = of_types([stored["counted"], stored.get("calendar", False)], "grid", bool)
    return Points(Grid((points,), tuple(unit)), headers, *flags)


def _decode_points(content: dict[str, Any], channels: list[Channel]) -> Ints:
    """Return where the selected points are among those of all the channels."""
    grid = Grid.of_channels({channel.name: channel.grid for channel in channels})
    points = read_array(content["points"], "points", "p", {})
    codes = content.get("point_channels", [0] * len(points))
    wanted = [read_positions(codes, "point_channels", len(channels)), points]
    known = pd.MultiIndex.from_arrays([grid.channel_codes, grid.points])
    indices = known.get_indexer(pd.MultiIndex.from_arrays(wanted))
    is_whole = len(grid.channels) == len(channels) and (indices >= 0).all()
    require(is_whole and len(set(indices)) == len(indices), "points")
    return indices


def _decode_held_out(stored: dict[str, Any], sizes: Sizes) -> dict[str, Any]:
    """Return arrays that have n entries for all the curves, or h for those held out."""
    n = len(stored["measured"])
    sizes = sizes | {"n": n, "h": len(stored["predicted"])}
    is_whole = stored.get("rows") is not None or sizes["h"] == n
    require(n and sizes["h"] and is_whole, "held_out")

    def read(key: str, axes: str, below: int | None) -> Any:
        if stored.get(key) is None:
            return None
        array = read_array(stored[key], key, axes, sizes)
        return read_positions(stored[key], key, below) if below else array

    return {
        "measured": read("measured", "nr", sizes["c"]),
        "predicted": read("predicted", "hr", sizes["c"]),
        "groups": read("groups", "n", n),
        "rows": read("rows", "h", n),
        "unseen": read("unseen", "u", sizes["h"]),
        "probabilities": read("probabilities", "hc", None),
    }


def _decode_covariates(stored: Any, times: Any) -> Covariates:
    for name, levels in of_types(stored, "covariates", list):
        texts = of_types([name, *([] if levels is None else levels)], "covariates", str)
        require(levels is None or len(set(texts[1:])) == len(levels) > 0, "covariates")
    return Covariates(dict(stored), tuple(of_types(times, "times", str)))


def _encode_predictor(predictor: Predictor) -> dict[str, Any]:
    if not isinstance(predictor, Blended):
        return {"type": _KINDS[type(predictor)], **plain(predictor)}
    members = [_encode_predictor(member) for member in predictor.members]
    return {"type": "blend", **plain(predictor, "shares", "slopes"), "members": members}


def _decode_predictor(stored: dict[str, Any], sizes: Sizes) -> Predictor:
    kind = PREDICTORS[stored["type"]]
    if kind is not Blended:
        return build(kind, stored, sizes)
    members: list[Any] = []
    for member in stored["members"]:
        own = {"c": sizes["c"], "r": sizes["c"]}
        members.append(build(PREDICTORS[member["type"]], member, own))
        is_member = member["type"] in ("gaussians", "kernel")
        require(is_member and (own["p"] or 0) <= (sizes["p"] or 0), "members")
    shares = read_array(stored["shares"], "shares", "c", sizes)
    slopes = read_array(stored["slopes"], "slopes", "b", sizes)
    return Blended(shares, slopes, members)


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
    kinds = set(map(type, of_types(stored, "classes", str, int, float, bool)))
    require(len(set(stored)) == len(stored) > 1, "classes")
    return np.array(stored, dtype=object if str in kinds or len(kinds) > 1 else None)


def _decode_scores(stored: Any, score: str, lengths: tuple[int, ...]) -> pd.DataFrame:
    table = pd.DataFrame(of_types(stored, "scores", dict))
    has_columns = {score, f"{score}_se", "n_features"} < set(table)
    require(len(table) in lengths and has_columns, "scores")
    for key in table:
        types = [str] if key in ("curves", "learner") else [int, float, _NONE]
        of_types(table[key].tolist(), key, *types)
    return table.astype(dict.fromkeys(table.columns.drop(["curves", "learner"]), float))
