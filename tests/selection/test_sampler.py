"""The sampler and its intervals, against their definitions."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import betaln, logsumexp, perm

from skfda_mrmr._native import exp2, kernel, log2
from skfda_mrmr.inference.bayesian._effects import mixture_quantiles
from skfda_mrmr.inference.bayesian._gibbs import log_prior_of, ridges_of, run_chain
from skfda_mrmr.inference.bayesian._intervals import (
    shortest_intervals,
    two_modes,
    widened,
)
from skfda_mrmr.inference.bayesian._slopes import slopes_given
from skfda_mrmr.inference.linear._updates import Products, Table

from ..walks import walks

SCALES = 4.0 ** np.arange(-2, 14)


def small_problem(n_terms, n_responses, design_effect=1.0, n=30):
    rng = np.random.default_rng(n_terms)
    X = walks(n, n_terms, rng)
    Y = 0.6 * X[:, 1:2] + rng.normal(size=(n, n_responses))
    X, Y = X - X.mean(axis=0), Y - Y.mean(axis=0)
    rows = np.c_[X / np.linalg.norm(X, axis=0), np.linalg.qr(Y)[0]].T
    stored = rows.astype("f4", "C")
    gram = stored.astype(float) @ stored.T
    priors = np.log2(rng.dirichlet(np.full(n_terms, 5.0))).astype("f4")
    squares = gram.diagonal().copy()
    return Table(stored, squares, gram[n_terms:], priors, n - 1.0, design_effect)


def enumerated(table, m):
    """Return the log posterior of each set of terms and scale, from the formulas."""
    q, n = len(table.with_responses), table.degrees_of_freedom
    F, Y = np.split(table.values.astype(float), [-q])
    of_scales = np.log(SCALES**-0.25 / (SCALES**-0.25).sum())
    posterior = {}
    for k in range(m + 1):
        of_count = betaln(1 + k, 4 + m - k) - betaln(1, 4) + np.log(perm(m, k))
        for terms in combinations(range(len(F)), k):
            G, C = F[[*terms]] @ F[[*terms]].T, F[[*terms]] @ Y.T
            evidence = [
                -q / 2 * np.linalg.slogdet(np.eye(k) + G / ridge)[1]
                - n
                / (2 * table.design_effect)
                * np.linalg.slogdet(
                    np.eye(q) - C.T @ np.linalg.solve(G + ridge * np.eye(k), C)
                )[1]
                for ridge in table.design_effect / (n * SCALES)
            ]
            prior = of_count + np.log(2) * table.log_priors[[*terms]].sum()
            posterior[terms] = evidence + of_scales + prior
    return posterior


def chain(table, m, n_sweeps, products=None):
    uniforms = np.random.default_rng(0).random((n_sweeps, m + 1))
    products = products or Products.of_all(table)
    return run_chain(table, products, np.full(m, -1), 0, uniforms)


@pytest.mark.parametrize(
    ("size", "m", "q", "d"),
    [(40, 1, 1, 1.0), (5, 3, 1, 1.0), (5, 3, 1, 2.5), (4, 3, 3, 1.2)],
)
def test_draws_follow_the_enumerated_posterior(size, m, q, d):
    table = small_problem(size, q, d)
    posterior, draws = enumerated(table, m), chain(table, m, 100_000)
    numbers = {terms: number for number, terms in enumerate(posterior)}
    logs = np.array([*posterior.values()])
    exact = np.exp(logs - logsumexp(logs))
    sets = [
        numbers[tuple(t for t in sorted(row) if t >= 0)] for row in draws.terms.tolist()
    ]
    seen = np.zeros_like(exact)
    np.add.at(seen, (sets, draws.scales), 1 / len(sets))
    assert exact.sum(axis=1).max() < 0.8
    assert np.abs(seen - exact).sum() / 2 < 0.02
    own = draws.log_evidence + log_prior_of(table, draws.terms)
    assert_allclose(own, logsumexp(logs, axis=1)[sets], atol=1e-4)


@pytest.mark.parametrize("d", [1.0, 2.0])
def test_slopes_follow_the_enumerated_posterior(d):
    table, term = small_problem(5, 1, d), 1
    F, (y,) = np.split(table.values.astype(float), [-1])
    freedom, posterior = table.degrees_of_freedom / d, enumerated(table, 3)
    total, at, exact = logsumexp([*posterior.values()]), np.linspace(-0.2, 1.2, 8), 0
    for (terms, logs), scale in product(posterior.items(), range(len(SCALES))):
        shares = 1.0 * (at >= 0)
        if term in terms:
            own, i = F[[*terms]], terms.index(term)
            V = np.linalg.inv(own @ own.T + ridges_of(table)[scale] * np.eye(len(own)))
            means = V @ own @ y
            spread = np.sqrt((1 - own @ y @ means) * V[i, i] / freedom)
            shares = stats.t.cdf(at, freedom, means[i], spread)
        exact += np.exp(logs[scale] - total) * shares

    draws = chain(table, 3, 50_000)
    ridges = ridges_of(table)[draws.scales, None]
    given = slopes_given(table.values, y[None], draws.terms, ridges)
    slopes = given.draw(freedom, np.random.default_rng(0))[..., 0]
    own = (slopes * (draws.terms == term)).sum(axis=1)
    assert np.ptp(exact) > 0.9
    assert_allclose((own[:, None] <= at).mean(axis=0), exact, atol=0.012)


def test_quantiles_of_a_mixture():
    centres, errors = np.array([[0.0, 3.0]]), np.array([[1.0, 0.5]])
    shares = np.array([0.5, 0.025, 0.975])
    (found,) = mixture_quantiles(centres, errors, np.array([[9]]), 0.95)
    reached = stats.t.cdf(found[:, None], 9, centres, errors).mean(axis=1)
    assert_allclose(reached, shares, atol=0.003)


def test_products_on_demand_give_the_same_draws():
    table = small_problem(40, 2)
    few = chain(table, 6, 300, Products.on_demand(table, 3))
    assert_array_equal(few.terms, chain(table, 6, 300).terms)


def test_intervals_allow_for_their_monte_carlo_error():
    draws = np.repeat([4, 5, 6], [16, 575, 9])[:, None]
    stretches = np.zeros(9, int)
    found = shortest_intervals(draws, stretches, 0.95)
    assert found.tolist() == [[5, 5]]
    assert widened(found, draws, stretches, 0.95).tolist() == [[4, 5]]


def test_two_modes_take_a_wide_valley():
    assert two_modes(np.array([1, 5, 0, 0, 0.1, 0, 0, 3, 1])).tolist() == [1, 7]
    assert two_modes(np.array([1, 2, 3, 2, 3, 2, 1, 1, 1.0])) is None
    assert two_modes(np.array([20, 0, 0, 0, 0, 0, 0, 1.0])) is None


@kernel
def exp2_and_log2(x, power):
    return exp2(x), log2(power)


@given(st.floats(-100, 100, width=32))
def test_elementary_functions(x):
    power, logarithm = exp2_and_log2(np.float32(x), np.float32(2.0**x))
    assert_allclose(power, 2.0**x, rtol=5e-7)
    assert_allclose(logarithm, x, rtol=2e-7, atol=3e-7)


@given(st.integers(0, 10**6), st.sampled_from([0.3, 0.6, 0.9]))
def test_intervals_are_disjoint_and_the_shortest(seed, level):
    rng = np.random.default_rng(seed)
    draws, stretches = rng.integers(-1, 12, (20, 4)), np.sort(rng.integers(2, size=12))
    options = [
        (high - low, -share, low, high)
        for low, high in product(range(12), repeat=2)
        if (share := ((low <= draws) & (draws <= high)).any(axis=1).mean()) >= level
        and stretches[low] == stretches[high]
    ]
    expected = []
    for *_, low, high in sorted(options):
        if all(high < a or b < low for a, b in expected):
            expected.append([low, high])
    assert shortest_intervals(draws, stretches, level).tolist() == sorted(expected)
