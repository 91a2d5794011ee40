"""Trends: functions of t that are added to a process."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_count, check_real
from .._typing import Floats

TrendLike = Callable[[Floats], ArrayLike] | float

_REPEATS = 8  # of a function: a single one would miss a tossed coin half of the time
_ROUNDING = 1e-12


class Trend(ABC):
    """A function of t, perhaps random, to add to a process.

    Trends add to and subtract from each other, numbers and any function of an
    array of t, and they multiply by numbers. Calling one gives its mean. A function
    must not draw random numbers: noise is a process, such as `WhiteNoise`.

    Examples
    --------
    >>> from skfda_mrmr.simulation import Hillside, Linear
    >>> trend = 2 * Linear() - Hillside(0.5, 4)
    >>> trend([0.25, 1.0])
    array([0.5, 0. ])
    """

    __array_ufunc__ = None  # so that a NumPy number times a trend is a trend

    def __call__(self, t: ArrayLike) -> Floats:
        """Return the mean at each t."""
        return self._mean(np.asarray(t, dtype=np.float64))

    @abstractmethod
    def _mean(self, t: Floats) -> Floats: ...

    def _loadings(self, t: Floats) -> Floats:
        """Return functions, one a row, to weigh by independent standard normals."""
        return np.empty((0, len(t)))

    def _terms(self) -> "tuple[tuple[float, Trend], ...]":
        return ((1.0, self),)

    def __add__(self, other: TrendLike) -> "Trend":
        if not (callable(other) or isinstance(other, Real)):
            return NotImplemented  # a process takes it from here
        return _Sum(self._terms() + as_trend(other)._terms())

    def __radd__(self, other: TrendLike) -> "Trend":
        return as_trend(other) + self

    def __sub__(self, other: TrendLike) -> "Trend":
        if not (callable(other) or isinstance(other, Real)):
            return NotImplemented
        return self + -as_trend(other)

    def __rsub__(self, other: TrendLike) -> "Trend":
        return as_trend(other) - self

    def __mul__(self, factor: float) -> "Trend":
        factor = check_real(factor, "The factor of a trend")
        return _Sum(tuple((factor * weight, term) for weight, term in self._terms()))

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Trend":
        return self * (1 / divisor)

    def __neg__(self) -> "Trend":
        return self * -1


@dataclass(frozen=True)
class Linear(Trend):
    """The line ``slope * t``.

    Parameters
    ----------
    slope : float, default=1
    """

    slope: float = 1.0

    def __post_init__(self) -> None:
        check_real(self.slope, "slope")

    def _mean(self, t: Floats) -> Floats:
        return self.slope * t

    def __str__(self) -> str:
        return _product(self.slope, "t")


@dataclass(frozen=True)
class RandomSlope(Trend):
    """The line ``θ * t``, with a normal θ drawn for each curve.

    Parameters
    ----------
    sd : float, default=1
        The standard deviation of θ.
    mean : float, default=0
        The mean of θ.
    """

    sd: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        check_real(self.sd, "sd", at_least=0)
        check_real(self.mean, "mean")

    def _mean(self, t: Floats) -> Floats:
        return self.mean * t

    def _loadings(self, t: Floats) -> Floats:
        return self.sd * t[None]

    def __str__(self) -> str:
        return f"N({self.mean:g}, {self.sd:g}²)·t"


@dataclass(frozen=True)
class Peak(Trend):
    """The triangle Φ(m, k): the integral of a Haar function.

    It rises with slope √(2^(m-1)) from (2k - 2) / 2^m to (2k - 1) / 2^m, and is
    back at zero at 2k / 2^m.

    Parameters
    ----------
    m : int
        The level, from 1. Each level halves the width.
    k : float
        The position, from 1 to 2^(m-1). It may be fractional.
    """

    m: int
    k: float

    def __post_init__(self) -> None:
        last = 2 ** (check_count(self.m, "m", maximum=1000) - 1)
        if check_real(self.k, "k", at_least=1) > last:
            raise ValueError(
                f"With m={self.m}, k must be at most {last}; got {self.k}."
            )

    def _mean(self, t: Floats) -> Floats:
        half_width = 0.5**self.m
        height = half_width - np.abs(t - (2 * self.k - 1) * half_width)
        return np.sqrt(2.0 ** (self.m - 1)) * np.maximum(height, 0)

    def __str__(self) -> str:
        return f"Φ({self.m}, {self.k:g})"


@dataclass(frozen=True)
class Hillside(Trend):
    """Zero up to `start`, and ``slope * (t - start)`` from there.

    Parameters
    ----------
    start : float
    slope : float, default=1
    """

    start: float
    slope: float = 1.0

    def __post_init__(self) -> None:
        check_real(self.start, "start")
        check_real(self.slope, "slope")

    def _mean(self, t: Floats) -> Floats:
        return self.slope * np.maximum(t - self.start, 0)

    def __str__(self) -> str:
        return f"hillside({self.start:g}, {self.slope:g})"


@dataclass(frozen=True)
class _Constant(Trend):
    value: float

    def _mean(self, t: Floats) -> Floats:
        return np.full_like(t, self.value)

    def __str__(self) -> str:
        return f"{self.value:g}"


@dataclass(frozen=True)
class _Function(Trend):
    function: Callable[[Floats], ArrayLike]

    def _mean(self, t: Floats) -> Floats:
        values = np.array(self.function(t.copy()), dtype=np.float64)
        if values.size not in (1, t.size) or not np.isfinite(values).all():
            raise ValueError(
                f"The trend {self} must return a finite number for each of the "
                f"{t.size} points that it is given; got {values!r}."
            )
        repeats = (np.asarray(self.function(t.copy()), float) for _ in range(_REPEATS))
        slack = _ROUNDING * np.abs(values).max(initial=0)
        if any(np.abs(again - values).max(initial=0) > slack for again in repeats):
            raise ValueError(
                f"The function {self} returns other numbers each time, so all the "
                "curves of a sample would share one draw of them. For noise on the "
                "curves, add WhiteNoise(variance) or another process."
            )
        return np.broadcast_to(values.ravel(), t.size).reshape(t.shape).copy()

    def __str__(self) -> str:
        return f"{function_name(self.function)}(t)"


@dataclass(frozen=True)
class _Sum(Trend):
    terms: tuple[tuple[float, Trend], ...]

    def _mean(self, t: Floats) -> Floats:
        return np.sum([weight * term._mean(t) for weight, term in self.terms], axis=0)

    def _loadings(self, t: Floats) -> Floats:
        return np.vstack([weight * term._loadings(t) for weight, term in self.terms])

    def _terms(self) -> tuple[tuple[float, Trend], ...]:
        return self.terms

    def __str__(self) -> str:
        return write_sum((weight, str(term)) for weight, term in self.terms)


def as_trend(trend: Any) -> Trend:
    """Wrap a function or a number as a trend."""
    if isinstance(trend, Trend):
        return trend
    if isinstance(trend, Real):
        return _Constant(check_real(trend, "A constant trend"))
    if callable(trend) and not isinstance(trend, type):
        return _Function(trend)
    raise TypeError(
        "A trend is a Trend such as Linear(2), a function of t or a number; "
        f"got {trend!r}."
    )


def function_name(function: Any) -> str:
    """Return what to call a function in a formula."""
    name = getattr(function, "__name__", "f")
    return name if name.isidentifier() else "f"


def write_sum(terms: Iterable[tuple[float, str]]) -> str:
    """Write a sum of terms, each with its factor."""
    return " + ".join(_product(*term) for term in terms).replace("+ -", "- ")


def _product(factor: float, text: str) -> str:
    if text.startswith("-"):
        factor = -factor
        text = text[1:]
    return {1.0: text, -1.0: f"-{text}"}.get(factor, f"{factor:g}·{text}")
