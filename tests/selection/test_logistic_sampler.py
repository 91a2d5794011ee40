"""The logistic model's evidence and sampler, against slow exact answers."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import betaln, expit, log_expit, logsumexp, perm
from scipy.stats import norm

from skfda_mrmr.inference.bayesian._chains import Sampling
from skfda_mrmr.inference.bayesian._logistic_terms import LogisticTerms
from skfda_mrmr.inference.bayesian._metropolis import (
    LOG_SCALE_PRIOR,
    SCALES,
    LogisticChains,
    fit_draws,
)

from ..walks import walks


def problem_of(n, n_points, slope, n_covariates=0):
    rng = np.random.default_rng(0)
    X, covariates = walks(n, n_points, rng), rng.normal(size=(n, n_covariates))
    y = rng.random(n) < expit(0.5 + slope * (X[:, 1] - X[:, -1] / 2))
    return LogisticTerms.learn(X, covariates, np.arange(n_points), y.astype(int))[1]


@pytest.mark.parametrize(("n", "slack"), [(40, 0.08), (400, 0.02), (2500, 0.01)])
@pytest.mark.parametrize("scale", [0, 3, 11])
def test_laplaces_evidence_is_near_the_integral(n, slack, scale):
    problem = problem_of(n, 3, 1.5)
    slopes, factors, evidence = fit_draws(problem, np.array([[2]]), np.array([scale]))
    spreads = np.sqrt(np.diag(np.linalg.inv(factors[0] @ factors[0].T)))
    a, b = slopes[0, :, None] + spreads[:, None] * np.linspace(-8, 8, 61)
    log_odds = problem.offset + a[:, None, None] + b[:, None] * problem.rows[2]
    logs = log_expit(log_odds * (2 * problem.classes - 1)).sum(axis=2)
    logs += norm.logpdf(a, 0, 2 * SCALES[scale])[:, None] + norm.logpdf(
        b, 0, SCALES[scale]
    )
    integral = logsumexp(logs) + np.log((a[1] - a[0]) * (b[1] - b[0]))
    assert evidence.item() == pytest.approx(integral, abs=slack)


@pytest.mark.parametrize(
    ("slope", "n_slots", "n_covariates"), [(0, 3, 0), (1, 5, 2), (30, 4, 0)]
)
def test_the_sampler_equals_enumeration(slope, n_slots, n_covariates):
    problem = problem_of(40, 4, slope, n_covariates)
    terms = np.flatnonzero(problem.priors)
    sets = [own for k in range(n_slots + 1) for own in combinations(terms, k)]
    slots = np.array([[*own, *[-1] * (n_slots - len(own))] for own in sets])
    counts = (slots >= 0).sum(axis=1)
    logs = betaln(1 + counts, 4 + n_slots - counts) + np.log(perm(n_slots, counts))
    logs += [np.log(problem.priors[list(own)]).sum() for own in sets]
    by_scale = [fit_draws(problem, slots, np.full(len(sets), s))[2] for s in range(12)]
    logs = logs + by_scale + LOG_SCALE_PRIOR[:, None]
    exact = np.exp(logs - logsumexp(logs))

    chains = LogisticChains(problem, [terms[:k] for k in range(4)], n_slots)
    draws = chains.run(12_000, Sampling(np.random.default_rng(0)))
    drawn = draws.terms.reshape(-1, n_slots)
    assert_allclose(
        (drawn[..., None] == terms).any(axis=1).mean(axis=0),
        exact.sum(axis=0) @ (slots[..., None] == terms).any(axis=1),
        atol=0.02,
    )
    sizes = np.bincount((drawn >= 0).sum(axis=1), minlength=n_slots + 1) / len(drawn)
    assert_allclose(sizes, np.bincount(counts, exact.sum(axis=0)), atol=0.02)
    scales = np.bincount(draws.scales.ravel(), minlength=12) / len(drawn)
    assert_allclose(scales, exact.sum(axis=1), atol=0.03)
