"""Arithmetic on the points of a curve that can be both evaluated and printed."""

import operator
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np

from .._checks import check_real
from .._typing import Floats
from ._trends import function_name

# How tightly an operation binds, which decides where its text needs brackets.
_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)

_OPERATORS: dict[Any, tuple[str, int]] = {
    operator.lt: (" < ", _COMPARISON),
    operator.le: (" ≤ ", _COMPARISON),
    operator.gt: (" > ", _COMPARISON),
    operator.ge: (" ≥ ", _COMPARISON),
    operator.add: (" + ", _SUM),
    operator.sub: (" - ", _SUM),
    operator.mul: ("·", _PRODUCT),
    operator.truediv: ("/", _PRODUCT),
    operator.pow: ("^", _POWER),
}
_AS_OPERATORS: dict[Any, Any] = {
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.true_divide: operator.truediv,
    np.power: operator.pow,
    np.negative: operator.neg,
    np.absolute: operator.abs,
}
_POINTWISE = (np.clip, np.sinc, np.where)  # but no ufuncs


def _binary(function: Any, *, reflected: bool = False) -> Callable[..., "Formula"]:
    def method(self: "Formula", other: Any) -> "Formula":
        return apply(function, *((other, self) if reflected else (self, other)))

    return method


@dataclass(frozen=True, repr=False)
class Formula:
    """`function` of the `operands`, or, with no function, the column that they name.

    `indices` has the columns that are named by number, as the paper's are. A place
    that is named by its time has a column only once there is a grid.
    """

    text: str
    indices: frozenset[int]
    function: Callable[..., Any] | None
    operands: tuple[Any, ...]
    _grid: ClassVar[Floats | None] = None  # of a model's own copy

    def __call__(self, X: Any) -> Floats:
        """Return the value for each curve of an FDataGrid, or of a model's array."""
        if not hasattr(X, "data_matrix"):
            return self._evaluate(np.asarray(X, dtype=np.float64), self._grid)
        if X.dim_domain != 1 or X.dim_codomain != 1:
            raise ValueError("A formula takes scalar curves of one variable.")
        return self._evaluate(X.data_matrix[..., 0], X.grid_points[0])

    def _on(self, grid: Floats) -> Self:
        """Return a copy that takes arrays of curves on this grid."""
        bound = copy(self)
        object.__setattr__(bound, "_grid", grid)
        return bound

    def _evaluate(self, values: Floats, grid: Floats | None) -> Floats:
        if self.function is None:
            return values[:, self.operands[0]]
        arguments = [_value(each, values, grid) for each in self.operands]
        # 1 / 0 and log 0 are infinite log odds, which is a probability of 0 or 1.
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            # As floats, or the sum of two comparisons would be their logical or.
            return np.asarray(self.function(*arguments), dtype=np.float64)

    def _columns(self, grid: Floats) -> set[int] | None:
        """Return those that the value depends on, or None if a function hides them."""
        if self.function is None:
            return set(self.indices)
        found = [
            each._columns(grid) if isinstance(each, Formula) else None
            for each in self.operands
            if callable(each)
        ]
        if _is_zero(self):
            return set()
        return None if None in found else set().union(*filter(None, found))

    def _leaves(self) -> Iterator["Formula"]:
        if self.function is None:
            yield self
        for each in self.operands:
            if isinstance(each, Formula):
                yield from each._leaves()

    __add__ = _binary(operator.add)
    __radd__ = _binary(operator.add, reflected=True)
    __sub__ = _binary(operator.sub)
    __rsub__ = _binary(operator.sub, reflected=True)
    __mul__ = _binary(operator.mul)
    __rmul__ = _binary(operator.mul, reflected=True)
    __truediv__ = _binary(operator.truediv)
    __rtruediv__ = _binary(operator.truediv, reflected=True)
    __pow__ = _binary(operator.pow)
    __rpow__ = _binary(operator.pow, reflected=True)
    __lt__ = _binary(operator.lt)
    __le__ = _binary(operator.le)
    __gt__ = _binary(operator.gt)
    __ge__ = _binary(operator.ge)

    def __neg__(self) -> "Formula":
        return apply(operator.neg, self)

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> "Formula":
        return apply(operator.abs, self)

    def __bool__(self) -> bool:
        if self.function in _OPERATORS and _binding(self) == _COMPARISON:
            raise TypeError(
                f"{self} is true for some curves and false for others. Use np.where, "
                "np.maximum or np.minimum in place of if, max or min."
            )
        return True

    def __array_ufunc__(
        self, ufunc: Any, method: str, *operands: Any, **options: Any
    ) -> "Formula":
        if method != "__call__" or options or ufunc.nout != 1 or ufunc.signature:
            raise _not_pointwise(ufunc)
        return apply(_AS_OPERATORS.get(ufunc, ufunc), *operands)

    def __array_function__(
        self, function: Any, _: Any, operands: Any, options: Any
    ) -> "Formula":
        if function not in _POINTWISE or options:
            raise _not_pointwise(function)
        return apply(function, *operands)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Formula: {self}>"


def X(number: int) -> Formula:
    """Return the point that the paper calls X with this subscript, counted from 1."""
    return Formula(f"X{number}", frozenset([number - 1]), None, (number - 1,))


def log(argument: Formula) -> Formula:
    """Return the natural logarithm, written without brackets as in the paper."""
    return Formula(f"log{argument}", argument.indices, np.log, (argument,))


def apply(function: Callable[..., Any], *operands: Any) -> Formula:
    """Return the formula that applies a function to formulas, numbers or functions."""
    operands = tuple(_check_operand(each, function) for each in operands)
    if function is operator.add and isinstance(operands[0], Real) and not operands[0]:
        return operands[1]  # as Python's sum starts
    formulas = [each for each in operands if isinstance(each, Formula)]
    indices = frozenset().union(*(each.indices for each in formulas))
    if function is operator.mul and any(map(_is_zero, operands)):
        indices = frozenset()
    return Formula(_write(function, operands), indices, function, operands)


def _check_operand(operand: Any, function: Any) -> Any:
    if callable(operand) or (operand is None and function is np.clip):
        return operand
    if isinstance(operand, np.ndarray | np.generic) and not operand.ndim:
        operand = operand.item()
    check_real(operand, "What is combined with a Point or an Integral")
    return operand


def _not_pointwise(function: Any) -> TypeError:
    return TypeError(
        f"{function.__name__} cannot be used so on a formula. A formula takes NumPy's "
        "pointwise functions, such as np.exp or np.where, with positional arguments. "
        "For anything else, give the model a function of the array of curves."
    )


def _value(operand: Any, values: Floats, grid: Floats | None) -> Any:
    if isinstance(operand, Formula):
        return operand._evaluate(values, grid)
    return operand(values.copy()) if callable(operand) else operand


def _is_zero(operand: Any) -> bool:
    """Whether it is 0, or a product with 0, which depends on no point."""
    if not isinstance(operand, Formula):
        return isinstance(operand, Real) and operand == 0
    return operand.function is operator.mul and any(map(_is_zero, operand.operands))


def _write(function: Any, operands: tuple[Any, ...]) -> str:
    if function is operator.abs:
        return f"|{operands[0]}|"
    if function is operator.neg:
        return f"-{_bracketed(operands[0], _PRODUCT, follows_sign=True)}"
    if function not in _OPERATORS:
        return f"{function.__name__}({', '.join(map(_text, operands))})"
    sign, binding = _OPERATORS[function]
    # a + (b + c) and a·(b·c) need no brackets, but a - (b - c) and (a^b)^c do.
    is_associative = function in (operator.add, operator.mul)
    left = _bracketed(operands[0], binding + (binding in (_POWER, _COMPARISON)))
    right = _bracketed(
        operands[1],
        binding + (not is_associative),
        follows_sign=function is not operator.add and binding != _COMPARISON,
    )
    return f"{left}{sign}{right}".replace("+ -", "- ")


def _bracketed(operand: Any, binding: int, *, follows_sign: bool = False) -> str:
    text = _text(operand)
    is_negative = text.startswith("-") and (follows_sign or binding > _PRODUCT)
    return f"({text})" if is_negative or _binding(operand) < binding else text


def _binding(operand: Any) -> int:
    function = operand.function if isinstance(operand, Formula) else None
    return _OPERATORS[function][1] if function in _OPERATORS else _ATOM


def _text(operand: Any) -> str:
    if isinstance(operand, Real):
        return f"{float(operand):g}"
    is_function = callable(operand) and not isinstance(operand, Formula)
    return f"{function_name(operand)}(X)" if is_function else str(operand)
