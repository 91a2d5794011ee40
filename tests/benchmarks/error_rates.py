"""How often something is found when nothing is there, and how many when some are."""

import warnings

import numpy as np
from joblib import Parallel, delayed

from skfda_mrmr import MRMR, PartialMRMR, StabilitySelection, relevance_pvalues
from skfda_mrmr.simulation import MODELS, BrownianMotion, Smoothed

from .models import UNSMOOTHED
from .small_studies import small_studies

ALPHA, SAMPLES, N = 0.05, 1000, 100
HALVES = np.arange(N) % 2


def brownian(rng, n=N):
    return BrownianMotion().sample(n, random_state=rng).data_matrix[..., 0]


def replicates(rng, *, per_subject, told=True):
    """40 subjects with 1 to 8 near-identical curves each."""
    groups = np.arange(40).repeat(rng.integers(1, 9, size=40))
    X = brownian(rng, 40)[groups] + 0.05 * brownian(rng, len(groups))
    within = rng.normal(size=40)[groups] + rng.normal(size=len(groups))
    return X, groups % 2 if per_subject else within, groups if told else None


NULLS = {
    "white noise": lambda rng: (rng.normal(size=(N, 100)), HALVES, None),
    "Brownian": lambda rng: (brownian(rng), HALVES, None),
    "smoothed": lambda rng: (
        Smoothed(BrownianMotion(), 0.1).sample(N, random_state=rng),
        HALVES,
        None,
    ),
    "classes of 10, 20 and 70": lambda rng: (
        brownian(rng),
        np.repeat([0, 1, 2], [10, 20, 70]),
        None,
    ),
    "tied values": lambda rng: (brownian(rng).round(), HALVES, None),
    "Cauchy response": lambda rng: (brownian(rng), rng.standard_cauchy(N), None),
    "replicates, a label a subject": lambda rng: replicates(rng, per_subject=True),
    "replicates, a response a curve": lambda rng: replicates(rng, per_subject=False),
    "replicates, groups not given": lambda rng: replicates(
        rng, per_subject=True, told=False
    ),
}


def fit_quietly(selector, *data):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No point is")
        return len(selector.fit(*data).selected_indices_)


def findings(name, seed):
    rng = np.random.default_rng([list(NULLS).index(name), seed])
    X, y, groups = NULLS[name](rng)
    pvalues = relevance_pvalues(X, y, groups=groups, random_state=rng)
    stop = PartialMRMR(1, alpha=ALPHA, random_state=rng)
    return pvalues.min() <= ALPHA, fit_quietly(stop, X, y, groups) > 0


def excess(name, seed, repeated=False):
    """Return how many more points than the true ones are kept."""
    model, rng = MODELS[name], np.random.default_rng(seed)
    (X, y), groups = model.sample(200, random_state=rng), None
    if repeated:
        groups = np.arange(200).repeat(rng.integers(1, 5, size=200))
        X, y = (
            X.data_matrix[groups, :, 0] + 0.05 * brownian(rng, len(groups)),
            y[groups],
        )
    stop = PartialMRMR(20, alpha=ALPHA, random_state=rng)
    return fit_quietly(stop, X, y, groups) - len(model.relevant_indices)


def stable_noise(seed):
    rng = np.random.default_rng(seed)
    X, y, groups = replicates(rng, per_subject=True)
    stable = StabilitySelection(MRMR(3), random_state=seed)
    return [fit_quietly(stable, X, y, given) > 0 for given in (None, groups)]


def percentages(titles, shares):
    return {title: f"{share:.1%}" for title, share in zip(titles, shares, strict=True)}


def measure(args):
    def run(function, cases):
        return np.array(Parallel(args.jobs)(delayed(function)(*case) for case in cases))

    def counts(title, names, n_samples, *more):
        extra = run(excess, [(m, s, *more) for m in names for s in range(n_samples)])
        shares = np.mean([extra < 0, extra == 0, extra > 0], axis=1)
        return {"model": title, "samples": len(extra)} | percentages(
            ["fewer", "exactly", "more"], shares
        )

    nulls = []
    for name in NULLS:
        found = run(findings, [(name, seed) for seed in range(SAMPLES)])
        nulls.append(
            {"curves and y": name}
            | percentages(["p-values", "stop"], found.mean(axis=0))
        )
    kept = [counts(name, [name], 200) for name in ("L1_B", "L3_B", "G2b", "G6", "M1")]
    kept.append(counts("L1_B, 1 to 4 replicates", ["L1_B"], 200, True))
    kept.append(counts(f"{len(UNSMOOTHED)} unsmoothed logistic", UNSMOOTHED, 20))
    stable = run(stable_noise, [(seed,) for seed in range(100)]).mean(axis=0)
    return {
        f"any finding in {SAMPLES} samples": nulls,
        "points kept against the true number": kept,
        "any stable point among replicates": [
            percentages(["without groups", "with groups"], stable)
        ],
    } | small_studies(args.jobs, SAMPLES)
