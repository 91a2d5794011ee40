"""Arithmetic on the points of a curve that can be both evaluated and printed."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._typing import Floats


@dataclass(frozen=True)
class Formula:
    """`function` of the `operands`, or, with no function, the point that they name."""

    text: str
    indices: frozenset[int]
    function: Callable[..., Any] | None
    operands: tuple[Any, ...]

    def __call__(self, values: Floats) -> Floats:
        if self.function is None:
            return values[:, self.operands[0]]
        arguments = [o(values) if isinstance(o, Formula) else o for o in self.operands]
        # 1 / 0 and log 0 are infinite log odds, which is a probability of 0 or 1.
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return self.function(*arguments)

    def __str__(self) -> str:
        return self.text

    def __add__(self, other: "Formula") -> "Formula":
        return _apply("{} + {}", operator.add, self, other)

    def __sub__(self, other: "Formula") -> "Formula":
        return _apply("{} - {}", operator.sub, self, other)

    def __mul__(self, other: "Formula") -> "Formula":
        return _apply("{}·{}", operator.mul, self, other)

    def __rmul__(self, factor: float) -> "Formula":
        template = "{}·({})" if " " in self.text else "{}·{}"
        return _apply(template, operator.mul, factor, self)

    def __rtruediv__(self, numerator: float) -> "Formula":
        return _apply("{}/{}", operator.truediv, numerator, self)

    def __pow__(self, power: int) -> "Formula":
        return _apply("{}^{}", operator.pow, self, power)

    def __abs__(self) -> "Formula":
        return _apply("|{}|", operator.abs, self)


def X(number: int) -> Formula:
    """Return the point that the paper calls X with this subscript, counted from 1."""
    return Formula(f"X{number}", frozenset([number - 1]), None, (number - 1,))


def log(argument: Formula) -> Formula:
    """Return the natural logarithm."""
    return _apply("log{}", np.log, argument)


def _apply(template: str, function: Callable[..., Any], *operands: Any) -> Formula:
    indices = frozenset().union(*(getattr(o, "indices", ()) for o in operands))
    if function is operator.mul and not all(getattr(o, "indices", o) for o in operands):
        indices = frozenset()  # a product with zero depends on nothing
    return Formula(template.format(*operands), indices, function, operands)
