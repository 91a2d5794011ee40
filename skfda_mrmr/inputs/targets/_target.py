"""y, once it is read. Each kind of target knows what it needs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..._messages import option
from ..._typing import Floats, Ints
from ._groups import by_appearance

FEWEST_CURVES = 3  # with two, every column is perfectly associated with every other


@dataclass(frozen=True, eq=False)
class Target:
    """One response, or a column for each of several. The other kinds derive from it.

    `kind` is what the `target` argument calls it, and `role` what predicts it.
    """

    values: NDArray[Any]
    classes: Any = None

    kind: ClassVar[str] = "continuous"
    role: ClassVar[str] = "regressor"
    only_mean_tells: ClassVar[bool] = False  # and no measure may go by the spread
    legend: ClassVar[str | None] = None  # what the values are, if not y's own

    @property
    def words(self) -> str:
        """What a report says that y is."""
        return "a response"

    @property
    def facts(self) -> dict[str, Any]:
        """The same for a program."""
        return {"kind": self.kind}

    @property
    def n_classes(self) -> int:
        return 0

    @property
    def has_units(self) -> bool:
        """Whether the values are y's own, so that a slope means something."""
        return not (self.n_classes or self.legend)

    @property
    def strata(self) -> Ints:
        """Codes that every fold and every half should have in proportion."""
        return np.zeros(len(self.values), np.intp)

    @property
    def original(self) -> NDArray[Any]:
        """Y as the user gave it."""
        return self.values

    @property
    def learnable(self) -> NDArray[Any]:
        """Y in a form that scikit-learn's estimators take."""
        return self.values

    def rising(self, name: Any) -> str:
        """Say what higher `values` mean, if y has one direction."""
        return f"a higher {name}"

    def to_learnable(self, y: NDArray[Any]) -> NDArray[Any]:
        """Put other curves' y in the form of `learnable`."""
        return y

    def from_learnable(self, y: NDArray[Any]) -> NDArray[Any]:
        """Give an estimator's output the user's names."""
        return y

    def to_values(self, predictions: Any) -> NDArray[Any]:
        """Put an estimator's output in the form of `values`."""
        return np.reshape(predictions, (-1, *self.values.shape[1:]))

    def as_columns(self) -> Floats:
        """Return a column for each response or class, or one for two classes."""
        return self.values.reshape(len(self.values), -1)

    @property
    def parts(self) -> list["Target"]:
        """Each of several responses, standardised; or else the target itself."""
        return [self] if self.values.ndim == 1 else self._standardized

    @cached_property
    def _standardized(self) -> list["Target"]:
        shrunk = (self.values - self.values[0]) / np.ptp(self.values, axis=0)
        return [Target((y - y.mean()) / y.std()) for y in shrunk.T]

    def rows(self, indices: Any) -> Self:
        """Return the target of some of the curves."""
        return replace(self, values=self.values[indices])

    def coded(self) -> Self:
        """Return what relevance is measured against, if it can be."""
        if len(self.values) < FEWEST_CURVES:
            raise ValueError(
                f"Too few curves: got n_samples={len(self.values)}, and selection "
                f"needs at least {FEWEST_CURVES}."
            )
        return self._varying()

    def _varying(self) -> Self:
        flat = np.ptp(self.values, axis=0) == 0
        if flat.any():
            what = f"Column {flat.argmax()} of y" if flat.ndim else "y"
            raise ValueError(f"{what} is constant, so no point can be relevant to it.")
        return self


class Classes(Target):
    """Positions among the `classes`, which are sorted until they are `coded`."""

    kind = "classes"
    role = "classifier"

    @property
    def words(self) -> str:
        return f"{self.n_classes} classes"

    @property
    def n_classes(self) -> int:
        return len(self.classes)

    @property
    def strata(self) -> Ints:
        return self.values

    @property
    def original(self) -> NDArray[Any]:
        return self.classes[self.values]

    @property
    def learnable(self) -> NDArray[Any]:
        return self.values if self._needs_codes else self.original

    def rising(self, name: Any) -> str:
        return f"{name} '{self.classes[-1]}'"

    def to_learnable(self, y: NDArray[Any]) -> NDArray[Any]:
        return pd.Index(self.classes).get_indexer(y) if self._needs_codes else y

    def from_learnable(self, y: NDArray[Any]) -> NDArray[Any]:
        return self.classes[y] if self._needs_codes else y

    def to_values(self, predictions: Any) -> NDArray[Any]:
        labels = self.from_learnable(np.ravel(predictions))
        return pd.Index(self.classes).get_indexer(labels).astype(np.int32)

    def as_columns(self) -> Floats:
        codes = np.arange(self.n_classes == 2, self.n_classes)
        return (self.values[:, None] == codes).astype(np.float64)

    @property
    def _needs_codes(self) -> bool:
        """Whether scikit-learn would refuse these classes, as it does 0.5 and 1.5."""
        if self.classes.dtype == object:
            return not all(isinstance(name, str) for name in self.classes)
        return self.classes.dtype.kind == "f" and bool((self.classes % 1).any())

    def _varying(self) -> Self:
        """Code the classes by first appearance, so that their names cannot matter."""
        codes, first = by_appearance(self.values)
        if len(first) == 1:
            raise ValueError(
                f"y has only one class, {self.original.tolist()[0]!r}. Selection needs "
                "curves from two classes or more."
            )
        if len(first) == len(codes):
            raise ValueError(
                "Too few curves: each is in a class of its own. If y is a measurement, "
                "pass it as numbers, with " + option("target", "continuous") + "."
            )
        return type(self)(codes, self.classes[self.values[first]])


def accuracy(predictions: ArrayLike, truth: ArrayLike, full: float = 100) -> Any:
    """Return the share of right classes along the last axis, by default in per cent."""
    is_right = np.asarray(np.asarray(predictions) == truth)
    n_right = is_right.view(np.uint8).sum(axis=-1, dtype=np.int32)  # faster than int64
    return float(full) * n_right / is_right.shape[-1]
