"""Where a run's curves come from: a model, or real data."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from .._messages import in_python, reason
from .._typing import Ints
from ..inputs.curves import Curves, as_curves, check_curves, check_finite
from ..inputs.targets import Classes, Target
from ..samples import Sample, read_sample, warn_of_neighbours
from ..simulation import MODELS
from ..validation import fold_score
from ._contest import Contest
from ._entrants import check_target
from ._pieces import HELD_OUT, ModelFacts, Settings
from ._splits import Splits
from .checkpoint import describe

FEWEST_IN_A_CLASS = 2
_MOST_DRAWS = 1000
_PROBED_CURVES = 500
_GLANCED_CURVES = 20


class Part(NamedTuple):
    """Curves that are held out, and their classes or responses."""

    curves: Curves
    truth: Target


class Sets(NamedTuple):
    """A run's curves, the seed of its methods, and the best possible test score."""

    train: Sample
    validation: Part | None
    test: Part
    seed: int
    best: float | None


def run_generator(seed: int, model: str, n: int, run: int, *purpose: str) -> Generator:
    """Return a run's own random numbers, which depend on nothing else in the study."""
    digest = hashlib.sha256(json.dumps([seed, model, n, run, *purpose]).encode())
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest.digest())))


def draw_sets(
    model: Any, n: int, rng: Generator, kind: str = "classes"
) -> list[tuple[Any, Any]]:
    """Return a run's training set, and validation and test sets of the paper's size."""
    held_out = [model.sample(HELD_OUT, random_state=rng) for _ in range(2)]
    if kind != "classes":
        return [model.sample(n, random_state=rng), *held_out]
    n_classes = max(2, *(np.max(y) + 1 for _, y in held_out))
    for _ in range(_MOST_DRAWS):
        X, y = model.sample(n, random_state=rng)
        if np.bincount(y, minlength=n_classes).min() >= FEWEST_IN_A_CLASS:
            return [(X, y), *held_out]
    raise ValueError(
        f"In {_MOST_DRAWS} samples of {n} curves from {model}, some class always had "
        f"under {FEWEST_IN_A_CLASS}. Use a larger sample size or more even classes."
    )


@dataclass(frozen=True)
class Simulated:
    """A model, which gives each run new curves."""

    name: str
    model: Any
    kind: str
    facts: ModelFacts

    @property
    def description(self) -> str:
        return catalogue_name(self.model) or describe(self.model)

    @property
    def is_own(self) -> bool:
        """Whether it is a user's object, which no description can fully vouch for."""
        return catalogue_name(self.model) is None

    def training_set(self, n: int, rng: Generator) -> tuple[Any, ...]:
        """Return X and y as the model gives them."""
        return draw_sets(self.model, n, rng, self.kind)[0]

    def draw(self, n: int, run: int, settings: Settings) -> Sets:
        """Return a run's sets. No option changes its training set or its seed."""
        place = settings.random_state, self.name, n, run
        rng = run_generator(*place)
        (X, y), validation, test = draw_sets(self.model, n, rng, self.kind)
        seed = int(rng.integers(2**31))
        if settings.n_validation != HELD_OUT and settings.cv is None:
            own = run_generator(*place, "validation")
            validation = self.model.sample(settings.n_validation, random_state=own)
        if settings.n_test != HELD_OUT:
            own = run_generator(*place, "test")
            test = self.model.sample(settings.n_test, random_state=own)

        y = np.asarray(y)
        if self.kind == "classes":
            target: Target = Classes(y, np.arange(y.max() + 1))
        else:
            target = Target(y.astype(np.float64))

        def read(X: Any, y: Any) -> Part:
            # Classes in the type of the predictions, which then compare faster.
            values = np.asarray(y, np.int32 if target.n_classes else np.float64)
            return Part(check_curves(X), replace(target, values=values))

        tested = read(*test)
        return Sets(
            Sample(check_curves(X), target),
            read(*validation) if settings.cv is None else None,
            tested,
            seed,
            self._best_score(test[0], tested.truth),
        )

    def probe(self) -> list[float]:
        """Condense a fixed sample into a few numbers."""
        X, y = self.model.sample(_PROBED_CURVES, random_state=np.random.default_rng(0))
        curves = check_curves(X)
        best = self._best_rule(X)
        numbers = []
        for part in (curves.values, curves.points, y, 0 if best is None else best):
            values = np.ravel(part).astype(np.float64)
            # Positive weights on magnitudes cannot cancel, so rounding stays relative.
            weights = np.random.RandomState(0).random_sample(len(values))
            numbers += [weights @ values.clip(0), weights @ (-values).clip(0)]
        return np.nan_to_num(numbers).tolist()

    def _best_rule(self, X: Any) -> Any:
        name = "posterior" if self.kind == "classes" else "regression"
        try:
            rule = getattr(self.model, name, None)
            return None if rule is None else np.asarray(rule(X))
        except NotImplementedError:
            return None

    def _best_score(self, X: Any, truth: Target) -> float | None:
        best = self._best_rule(X)
        if best is None:
            return None
        if self.kind == "classes":
            best = best > 0.5 if best.ndim == 1 else best.argmax(axis=1)
        return fold_score(best.reshape(truth.values.shape), truth)


@dataclass(frozen=True)
class RealData:
    """Given curves, of which each run trains on some and tests on the rest."""

    name: str
    sample: Sample
    splits: Splits
    description: str
    facts: ModelFacts
    is_own = False

    def draw(self, n: int, run: int, settings: Settings) -> Sets:
        """Return a run's sets. Folds take the place of a validation set."""
        rng = run_generator(settings.random_state, self.name, n, run)
        train, test = self.splits.draw(n, rng)
        tested = Part(self.sample.curves.rows(test), self.sample.target.rows(test))
        seed = int(rng.integers(2**31))
        return Sets(self.sample.rows(train), None, tested, seed, None)


Source = Simulated | RealData


def kind_of(models: Mapping[str, Any], classifiers: Any, regressors: Any) -> str:
    """Return the kind of target that all the models and the learners agree on."""
    kinds = {
        _kind_of(name, model, classifiers, regressors): name
        for name, model in models.items()
    }
    if len(kinds) > 1:
        raise ValueError(
            f"Model {kinds['classes']!r} has classes, and {kinds['continuous']!r} has "
            "a response. Run a study for each kind."
        )
    ((kind, name),) = kinds.items()
    if kind == "classes" and regressors:
        raise ValueError(
            f"Model {name!r} has classes. Give classifiers, not regressors."
        )
    if kind != "classes" and classifiers:
        raise ValueError(
            f"Model {name!r} has a response. Give regressors, not classifiers."
        )
    return kind


def _kind_of(name: str, model: Any, classifiers: Any, regressors: Any) -> str:
    if isinstance(model, tuple):
        return _read_data(name, model, classifiers, regressors)[1].kind
    if hasattr(model, "posterior"):
        return "classes"
    if hasattr(model, "regression") or regressors is not None:
        return "continuous"
    if classifiers:
        return "classes"
    return (
        "continuous" if np.asarray(_glance(model)[1]).dtype.kind == "f" else "classes"
    )


def _read_data(
    name: str, data: tuple[Any, ...], classifiers: Any, regressors: Any
) -> tuple[Curves, Target]:
    try:
        curves = as_curves(data[0])
        return curves, check_target(data[1], len(curves), classifiers, regressors)
    except ValueError as error:
        raise ValueError(f"In the data {name!r}: " + reason(error)) from None


def source_of(
    name: str, model: Any, contest: Contest, classifiers: Any, regressors: Any
) -> Source:
    """Read real data, or take note of a model's grid and true points."""
    if not isinstance(model, tuple):
        return Simulated(name, model, contest.kind, facts_of(model))
    curves, target = _read_data(name, model, classifiers, regressors)
    X, y, groups = (*model, None)[:3]
    sample = read_sample(X, y, groups, check_finite(curves, contest.excluded), target)
    warn_of_neighbours(sample, in_python("use evaluate with cv=TimeSeriesSplit()"))
    parts = curves.values, curves.points, curves.fixed, target.values, sample.groups
    description = f"data of {len(curves)} curves #{_digest(parts)}"
    facts = _facts(curves, None, len(curves))
    return RealData(name, sample, Splits(name, sample), description, facts)


def facts_of(model: Any) -> ModelFacts:
    """Return a model's grid and true points."""
    if catalogue_name(model):
        return ModelFacts(
            model.grid_points.tolist(), model.relevant_indices.tolist(), "t"
        )
    relevant = getattr(model, "relevant_indices", None)
    curves = as_curves(_glance(model)[0])
    if relevant is not None and not np.isin(relevant, range(curves.n_points)).all():
        raise ValueError(
            f"relevant_indices must be whole numbers from 0 to {curves.n_points - 1}; "
            f"got {relevant!r}."
        )
    return _facts(curves, relevant, None)


def catalogue_name(model: Any) -> str | None:
    """Return the name of one of the paper's models."""
    return next((name for name, listed in MODELS.items() if listed is model), None)


def _glance(model: Any) -> tuple[Any, Any]:
    return model.sample(_GLANCED_CURVES, random_state=np.random.default_rng(0))


def _facts(curves: Curves, relevant: Ints | None, n_curves: int | None) -> ModelFacts:
    grid = curves.grid_or_indices
    everywhere = np.arange(curves.n_points)
    return ModelFacts(
        curves.points.tolist(),
        None if relevant is None else np.unique(relevant).astype(int).tolist(),
        grid.spans[0][1].labels[0],
        grid.channel_names(everywhere).tolist() if len(grid.spans) > 1 else None,
        n_curves,
    )


def _digest(arrays: tuple[Any, ...]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        if array is not None:
            digest.update(np.asarray(array, dtype="<f8").tobytes())
    return digest.hexdigest()[:16]
