"""Samples whose true points are known: planted in simulated and in real curves."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import norm, poisson

from skfda_mrmr.datasets import load_growth
from skfda_mrmr.simulation import (
    MODELS,
    BrownianMotion,
    OrnsteinUhlenbeck,
    Smoothed,
    WhiteNoise,
)

from ..walks import values_of
from .suite import read_sets

SIZES, POINTS, MOST_POINTS = (40, 100, 200, 500), 100, 300
# Each with the first column that is kept, as smoothing is uneven near the ends.
PROCESSES = {
    "Brownian": (BrownianMotion(), 0),
    "smooth": (Smoothed(WhiteNoise(), 4), 20),
    "stationary": (OrnsteinUhlenbeck(1 / (1 - 0.93**2), -1 / np.log(0.93)), 40),
}
KINDS = [
    "linear",
    "nonlinear",
    "heavy tails",
    "unequal variance",
    "two classes",
    "four classes",
    "three responses",
    "survival",
    "replicates, with groups",
    "noisy curves",
    "one outlying curve",
]
NOISES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "skewed": lambda rng, n: rng.lognormal(size=n),
    "a rare class": lambda rng, n: rng.permutation(n) < max(3, n // 20),
}


class Case(NamedTuple):
    family: str
    source: str
    X: Any
    y: Any
    truth: Any
    groups: Any = None
    ordered: bool = False
    covariate: Any = None
    within: Any = "auto"
    slopes: Any = None


def simulated(name, n, rng, size=POINTS):
    process, first = PROCESSES[name]
    return values_of(process, n, size + 40, rng)[:, first : first + size]


def sources(folder, fewest=SIZES[0]):
    """Return functions that draw n curves, or as many distinct ones as there are."""
    real = {name: X for name, _, X, *_ in read_sets(folder)}
    real["Growth"] = load_growth()[0]

    def drawing(X):
        values = X.data_matrix[:, :: 1 + X.data_matrix.shape[1] // MOST_POINTS, 0]
        values = np.unique(values[:, np.ptp(values, axis=0) > 0], axis=0)
        return lambda n, rng: rng.permutation(values)[:n]

    made = [lambda n, rng, name=name: simulated(name, n, rng) for name in PROCESSES]
    return {
        "simulated": made,
        "real": [drawing(X) for X in real.values() if len(X) >= fewest],
    }


def standard(values):
    return (values - values.mean(axis=0)) / values.std(axis=0)


def slopes_of(signal, points):
    return np.linalg.lstsq(points - points.mean(axis=0), signal)[0]


def plant(kind, source, X, rng):
    """Make y of one to three points, which explain a half or four fifths of it."""
    (n, size), count = X.shape, rng.integers(1, 4)
    truth = np.zeros(2)
    while len(truth) != count or (np.diff(truth) < size / 10).any():
        truth = np.sort(rng.choice(size, count, replace=False))
    z, ratio, groups = standard(X[:, truth]), rng.choice([1.0, 2.0]), None

    def signal(terms=z):
        slopes = rng.choice([-1, 1], count) * rng.uniform(0.7, 1.3, count)
        return ratio * standard(terms @ slopes)

    y, noise = signal(), rng.normal(size=n)
    slopes = slopes_of(y, X[:, truth]) if kind == "linear" else None
    match kind:
        case "nonlinear":
            bends = np.abs, np.square, np.tanh
            y = signal(standard(np.array([rng.choice(bends)(c) for c in z.T]).T))
        case "heavy tails":
            noise = rng.standard_t(3, n) / 3**0.5
        case "unequal variance":
            noise *= np.exp(z[:, 0].clip(-3, 3) / 2 - 0.25)
        case "three responses":
            y = np.column_stack([y, signal(), signal()]) / 2
            noise = rng.normal(size=(n, 3))
        case "noisy curves":  # y depends on the curves as they were before the noise
            X = X + 0.2 * X.std(axis=0) * rng.normal(size=X.shape)
        case "one outlying curve":
            X = X.copy()
            X[0] += 5 * (X[1] - X[2])
        case "replicates, with groups":
            groups = np.arange(n).repeat(rng.integers(1, 5, n))
            X, y, noise = X[groups], y[groups], noise[groups]
            X = X + 0.02 * np.diff(X).std() * rng.normal(size=X.shape)
    if kind == "two classes":
        y = 1.7 * y + rng.logistic(size=n) > 0
    elif kind == "four classes":
        scores = np.column_stack([y, -y, signal(), signal()]) + rng.gumbel(size=(n, 4))
        y = np.array(list("abcd"))[scores.argmax(axis=1)]
    elif kind == "survival":
        times, ends = rng.exponential(np.exp(-y)), rng.exponential(3, n)
        y = np.rec.fromarrays([times <= ends, np.minimum(times, ends)])
    else:
        y = y + noise
    return Case(kind, source, X, y, truth, groups, slopes=slopes)


def planted(folder, repeats, seed):
    """Yield each kind of response, at each size, in simulated and in real curves."""
    rng, draws = np.random.default_rng(seed), sources(folder)
    for kind in KINDS:
        for source, choices in draws.items():
            for n in SIZES * repeats:
                yield plant(kind, source, rng.choice(choices)(n, rng), rng)


def of_the_paper(seed):
    """Yield samples of each model whose Bayes rule takes finitely many points."""
    for number, model in enumerate(MODELS.values()):
        for n in (200, 500) if model.relevant_indices is not None else ():
            X, y = model.sample(n, random_state=seed + 1000 * number + n)
            values, truth = X.data_matrix[..., 0], model.relevant_indices
            yield Case("the paper's models", "simulated", values, y, truth)


def noise_alone(folder, repeats, seed):
    """Yield samples in which no point matters."""
    rng, draws = np.random.default_rng(seed), sources(folder)
    for name, noise in NOISES.items():
        for source, choices in draws.items():
            for n in SIZES * repeats:
                X = rng.choice(choices)(n, rng)
                yield Case(name, source, X, noise(rng, len(X)), np.empty(0))


LINKS = [
    "a product",
    "a sum with a product",
    "a ratio",
    "a normalised difference",
    "counts",
    "a threshold",
    "saturation",
    "R² of 0.999",
    "R² of 0.9999",
]


def spread_points(size, count, rng):
    while (np.diff(truth := np.sort(rng.choice(size, count))) < size / 10).any():
        pass
    return truth


def link(kind, X, rng, noise, count=None):
    """Return y and its points. `noise` has a variance of 1."""
    fixed = {"a sum with a product": 3} | dict.fromkeys(LINKS[:4:2] + LINKS[3:4], 2)
    truth = spread_points(X.shape[1], count or fixed.get(kind, rng.integers(1, 4)), rng)
    z, ratio = rng.permutation(standard(X[:, truth]).T), rng.choice([2.0, 4.0, 10.0])
    index = standard((rng.choice([-1, 1], len(z)) * rng.uniform(0.7, 1.3, len(z))) @ z)
    positive = z - z.min(axis=1, keepdims=True) + rng.uniform(1, 3)
    match kind:
        case "linear":
            y, ratio = index, 2.0
        case "a product":
            y = np.prod(z + rng.choice([0, 1.5]), axis=0)
        case "a sum with a product":
            y = z[0] + standard(z[1] * z[2])
        case "a ratio":
            y = positive[0] / positive[1]
        case "a normalised difference":
            y = (positive[0] - positive[1]) / positive.sum(axis=0)
        case "counts":
            means = np.exp(rng.uniform(0, 2) + rng.uniform(0.5, 1) * index.clip(-4, 4))
            return poisson.ppf(norm.cdf(noise.clip(-6, 6)), means), truth
        case "a threshold":
            beyond = index - np.quantile(index, rng.uniform(0.3, 0.7))
            y = beyond.clip(0) if rng.integers(2) else 1.0 * (beyond > 0)
        case "saturation":
            y = np.tanh(rng.uniform(1, 2) * (index + rng.uniform(-0.5, 0.5)))
        case _:
            y, ratio = index, (1 / (1 - float(kind.split()[-1])) - 1) ** 0.5
    return ratio * standard(y) + noise, truth


def linked(folder, repeats, seed):
    """Yield each response that is no plain sum, as `planted` does."""
    rng, draws = np.random.default_rng(seed), sources(folder)
    for kind, (source, choices), n in product(LINKS, draws.items(), SIZES * repeats):
        X = rng.choice(choices)(n, rng)
        yield Case(kind, source, X, *link(kind, X, rng, rng.normal(size=len(X))))


def awkward_noise(folder, repeats, seed):
    """Yield noise with a skewed covariate, unequal spreads, or sparse peaks."""
    rng, draws = np.random.default_rng(seed), sources(folder)
    for (source, choices), n in product(draws.items(), SIZES * repeats):
        X = rng.choice(choices)(n, rng)
        z, noise = rng.lognormal(size=len(X)), rng.normal(size=len(X))
        X[:, X.shape[1] // 2] += (
            z * X.std() * rng.integers(2)
        )  # which the curves may show
        yield Case(
            "a skewed covariate", source, X, z + noise / 4, np.empty(0), covariate=z
        )
        X = rng.choice(choices)(n, rng)
        spreads = np.where(rng.random(len(X)) < 0.2, 3, 1)
        X = (X - X.mean(axis=0)) * spreads[:, None]
        y = spreads * rng.normal(size=len(X))
        yield Case(
            "a fifth of the rows three times as noisy", source, X, y, np.empty(0)
        )
        shape = 200, rng.choice([50, 100, 300])
        peaks = rng.lognormal(size=shape) * (rng.random(shape) < 0.05)
        yield Case(
            "sparse peaks, a rare class",
            "",
            peaks,
            rng.permutation(200) < 10,
            np.empty(0),
        )


STEEP_LINKS = {
    "steep saturation": lambda a, b: np.tanh(1.5 * (a - b)),
    "a hinge": lambda a, b: (a + b).clip(0),
    "a normalised difference near 0": lambda a, b: (a - b) / (a + b - min(a + b) + 1),
}


def steeply_linked(folder, repeats, seed):
    """Yield clean responses that are far from any sum of squares and products."""
    rng, draws = np.random.default_rng(seed), sources(folder)
    for kind, source, n in product(STEEP_LINKS, draws, SIZES * repeats):
        X = rng.choice(draws[source])(n, rng)
        truth = spread_points(X.shape[1], 2, rng)
        y = standard(STEEP_LINKS[kind](*standard(X[:, truth]).T))
        noise = rng.normal(size=len(X)) / rng.choice([5, 10, 30])
        yield Case(kind, source, X, y + noise, truth)
