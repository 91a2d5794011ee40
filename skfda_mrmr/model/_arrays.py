"""Dataclasses of arrays as plain lists, and back, checked for type and shape."""

from dataclasses import fields
from typing import Any, TypeVar, get_args

import numpy as np

from .._typing import Floats, Ints

_Part = TypeVar("_Part")
Sizes = dict[str, int | None]
"""The length of each named dimension; None for one that this model does not have."""


def plain(part: Any, *names: str) -> dict[str, Any]:
    """Return these fields of a dataclass, or all, without NumPy's types."""
    names = names or tuple(field.name for field in fields(part))
    return {name: np.asarray(getattr(part, name)).tolist() for name in names}


def build(kind: type[_Part], stored: dict[str, Any], sizes: Sizes) -> _Part:
    """Build a dataclass whose arrays are annotated with their dimensions."""
    values: dict[str, Any] = {}
    for field in fields(kind):  # type: ignore[arg-type]
        name = field.name
        if field.type is str:
            (values[name],) = of_types([stored[name]], name, str)
        else:
            axes = get_args(field.type)[1]
            values[name] = read_array(stored[name], name, axes, sizes)
    return kind(**values)


def read_array(stored: Any, name: str, axes: str, sizes: Sizes) -> Floats:
    """Return finite numbers. A dimension is as long as where it was first met."""
    axes = "".join(axis for axis in axes if sizes.get(axis, 0) is not None)
    cells = np.array(stored, dtype=object)
    of_types(cells.ravel().tolist(), name, int, float)
    # JSON cannot write the lengths that come after a 0.
    lengths = zip(axes, cells.shape + (0,) * len(axes), strict=False)
    shape = tuple(sizes.setdefault(axis, length) or 0 for axis, length in lengths)
    require(cells.shape == shape or (cells.size == 0 and 0 in shape), name)
    array = cells.astype(np.float64)
    require(np.isfinite(array).all(), name)
    return array.reshape(shape)


def read_positions(stored: Any, name: str, size: int) -> Ints:
    """Return whole numbers below `size`."""
    values = read_array(stored, name, "n", {})
    require(np.isin(values, range(size)).all(), name)
    return values.astype(np.intp)


def of_types(stored: Any, name: str, *types: type) -> list[Any]:
    """Return a list, if it holds only these types."""
    require(isinstance(stored, list) and set(map(type, stored)) <= set(types), name)
    return stored


def require(condition: Any, name: str) -> None:
    """Refuse a part that fails a condition."""
    if not condition:
        raise ValueError(f"its {name!r} does not fit the rest")
