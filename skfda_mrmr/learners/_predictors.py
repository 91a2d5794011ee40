"""Fitted learners as plain arrays, which predict with NumPy alone.

These are what a model file holds. A field's letters name its dimensions: p for the
points, c for the classes, m for stored curves, and r for several responses.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats, Ints

_PAIRS_AT_ONCE = 2**16  # so many stay in the cache
_NEGLIGIBLE = -60.0  # as an exponent; products of subnormal numbers take far longer


@dataclass(frozen=True, eq=False)
class Predictor:
    """Predicts from a row for each curve, with a column for each selected point."""

    predicts_classes: ClassVar[bool] = True

    def predict(self, values: Floats) -> NDArray[Any]:
        """Return a response, several, or class codes."""
        raise NotImplementedError

    def probabilities(self, values: Floats) -> Floats | None:
        """Return a column for each class, if this learner has probabilities."""
        return None


@dataclass(frozen=True, eq=False)
class Linear(Predictor):
    """A response as the intercept plus a slope times each point's value."""

    predicts_classes = False

    intercept: Annotated[Floats, "r"]
    slopes: Annotated[Floats, "pr"]

    def predict(self, values: Floats) -> Floats:
        return self.intercept + values @ self.slopes


@dataclass(frozen=True, eq=False)
class Kernel(Predictor):
    """A response as a plane in whitened values, plus a Gaussian at each landmark."""

    predicts_classes = False

    centre: Annotated[Floats, "p"]
    whitening: Annotated[Floats, "pp"]
    gamma: Annotated[Floats, ""]
    landmarks: Annotated[Floats, "mp"]
    weights: Annotated[Floats, "mr"]
    slopes: Annotated[Floats, "pr"]
    intercept: Annotated[Floats, "r"]

    def predict(self, values: Floats) -> Floats:
        def bumps(z: Floats) -> Floats:
            squares = squared_distances(z, self.landmarks)
            return gaussian(self.gamma, squares, out=squares) @ self.weights

        z = (values - self.centre) @ self.whitening
        plane = self.intercept + z @ self.slopes
        return plane + _in_parts(bumps, z, len(self.landmarks))


@dataclass(frozen=True, eq=False)
class Scores(Predictor):
    """The class with the highest score: a log probability, but for a shift."""

    def scores(self, values: Floats) -> Floats:
        """Return a column for each class."""
        raise NotImplementedError

    def predict(self, values: Floats) -> Ints:
        return self.scores(values).argmax(axis=1)

    def probabilities(self, values: Floats) -> Floats | None:
        return softmax(self.scores(values), axis=1)


@dataclass(frozen=True, eq=False)
class Discriminant(Scores):
    """A linear score for each class."""

    intercepts: Annotated[Floats, "c"]
    slopes: Annotated[Floats, "pc"]

    def scores(self, values: Floats) -> Floats:
        return self.intercepts + values @ self.slopes


@dataclass(frozen=True, eq=False)
class Hyperplanes(Discriminant):
    """Linear scores that are only margins."""

    def probabilities(self, values: Floats) -> None:
        return None


@dataclass(frozen=True, eq=False)
class Gaussians(Scores):
    """A normal distribution for each class."""

    constants: Annotated[Floats, "c"]
    means: Annotated[Floats, "cp"]
    whitenings: Annotated[Floats, "cpp"]

    def scores(self, values: Floats) -> Floats:
        pairs = zip(self.means, self.whitenings, strict=True)
        squares = [(((values - mean) @ w) ** 2).sum(axis=1) for mean, w in pairs]
        return self.constants - np.column_stack(squares) / 2


@dataclass(frozen=True, eq=False)
class Neighbors(Predictor):
    """A vote of the `k` nearest curves; of equally near ones, the earlier counts."""

    k: Annotated[Floats, ""]
    curves: Annotated[Floats, "mp"]
    memberships: Annotated[Floats, "mc"]

    def __post_init__(self) -> None:
        if self.k % 1 or not 1 <= self.k <= len(self.curves):
            raise ValueError("k is no number of its curves")

    def predict(self, values: Floats) -> Ints:
        return self.probabilities(values).argmax(axis=1)

    def probabilities(self, values: Floats) -> Floats:
        def vote(part: Floats) -> Floats:
            # A running sum, so that distances round, and tie, as in validation.
            squares = np.zeros((len(part), len(self.curves)))
            for new, known in zip(part.T, self.curves.T, strict=True):
                squares += (new[:, None] - known) ** 2
            nearest = squares.argsort(axis=1, kind="stable")[:, : int(self.k)]
            return self.memberships[nearest].mean(axis=1)

        return _in_parts(vote, values, len(self.curves))


@dataclass(frozen=True, eq=False)
class ScaledNeighbors(Neighbors):
    """The same vote, once each column is divided by its unit, as `curves` are."""

    units: Annotated[Floats, "p"]

    def probabilities(self, values: Floats) -> Floats:
        return super().probabilities(values / self.units)


@dataclass(frozen=True, eq=False)
class Blended(Predictor):
    """The mean of its members' probabilities. A member reads the first columns."""

    shares: Annotated[Floats, "c"]
    slopes: Annotated[Floats, "b"]
    members: list[Gaussians | Kernel]

    def __post_init__(self) -> None:
        if not (0 < len(self.members) == len(self.slopes) and (self.shares > 0).all()):
            raise ValueError("the blend's slopes or shares do not fit its members")

    def predict(self, values: Floats) -> Ints:
        return self.probabilities(values).argmax(axis=1)

    def probabilities(self, values: Floats) -> Floats:
        total = np.zeros((len(values), len(self.shares)))
        for member, slope in zip(self.members, self.slopes, strict=True):
            if isinstance(member, Kernel):
                scores = member.predict(values[:, : len(member.centre)])
            else:
                scores = tamed(member.scores(values[:, : member.means.shape[1]]), 1)
            total += softmax(slope * scores + np.log(self.shares), axis=1)
        return total / len(self.members)


PREDICTORS: dict[str, type[Predictor]] = {
    "linear": Linear,
    "kernel": Kernel,
    "hyperplanes": Hyperplanes,
    "discriminant": Discriminant,
    "gaussians": Gaussians,
    "neighbors": Neighbors,
    "scaled neighbors": ScaledNeighbors,
    "blend": Blended,
}


def softmax(scores: Floats, axis: int) -> Floats:
    """Return probabilities, without the wait for SciPy's import."""
    weights = np.exp(scores - scores.max(axis=axis, keepdims=True))
    return np.divide(weights, weights.sum(axis=axis, keepdims=True), out=weights)


def tamed(likelihoods: Floats, axis: int) -> Floats:
    """Shorten large gaps to the best log-likelihood, or an outlier sets the slope."""
    return 2 * np.arcsinh((likelihoods - likelihoods.max(axis=axis, keepdims=True)) / 2)


def gaussian(gamma: Any, squares: Floats, out: Floats | None = None) -> Floats:
    """Return exp(-gamma * squares), with no value so small that sums of it are slow."""
    out = np.multiply(squares, -gamma, out=out)
    return np.exp(out.clip(_NEGLIGIBLE, 0.0, out=out), out=out)


def squared_distances(rows: Floats, others: Floats) -> Floats:
    """Return a row for each of `rows`. Both should be centred, or digits are lost."""
    # One product, with two more columns: a pass over the result costs as much.
    left = np.c_[rows, np.vecdot(rows, rows), np.ones(len(rows))]
    return left @ np.c_[-2 * others, np.ones(len(others)), np.vecdot(others, others)].T


def _in_parts(
    function: Callable[[Floats], Floats], rows: Floats, n_others: int
) -> Floats:
    """Apply a function that sets each row against `n_others`, in bounded memory."""
    parts = np.array_split(rows, 1 + len(rows) * n_others // _PAIRS_AT_ONCE)
    return np.concatenate([function(part) for part in parts])
