"""The sampler and its intervals, against their definitions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from skfda_mrmr._native import exp2, kernel, log2
from skfda_mrmr.inference._gibbs import Products, Table, run_chain
from skfda_mrmr.inference._intervals import shortest_intervals


def small_problem(n_terms, n_responses, n=30):
    rng = np.random.default_rng(n_terms)
    X = rng.normal(size=(n, n_terms)).cumsum(axis=1)
    rows = np.c_[X, 0.6 * X[:, 1:2] + rng.normal(size=(n, n_responses))].T
    rows -= rows.mean(axis=1, keepdims=True)
    stored = (rows / np.linalg.norm(rows, axis=1, keepdims=True)).astype("f4", "C")
    gram = stored.astype(float) @ stored.T
    priors = np.log2(rng.dirichlet(np.full(n_terms, 5.0))).astype("f4")
    terms = Table(stored, gram.diagonal().copy(), gram[n_terms:], priors, n, 0)
    return terms, Products(gram, np.arange(len(gram)))


def chances(terms, others, m):
    """Return that of each term, and then of none, by least squares."""
    q, n, k = len(terms.with_responses), terms.n, len(others)
    X, Y = np.split(terms.values.T.astype(float), [-q], axis=1)

    def residual(values, on):
        return values - on @ np.linalg.lstsq(on, values)[0]

    X, Y = residual(X, X[:, others]), residual(Y, X[:, others])
    left = (X**2).sum(axis=0).clip(1e-30)
    r2, g = 1 - (residual(X, Y) ** 2).sum(axis=0) / left, n * left / (left + 0.01)
    factors = (1 - r2).clip(1e-14) ** (-0.9 * (n - 1 - k) / 2)
    factors *= (1 + g.clip(3)) ** (-q / 2) * 2.0**terms.log_priors
    weights = np.r_[factors * (k + 1) / (m + 3 - k), 1]
    weights[others] = 0
    return weights / weights.sum()


@pytest.mark.parametrize(("size", "m", "q"), [(40, 1, 1), (5, 3, 1), (4, 3, 3)])
def test_draws_follow_the_enumerated_distribution(size, m, q):
    terms, products = small_problem(size, q)
    shape = (size + 1,) * m
    sweep = np.eye(np.prod(shape))
    for slot in range(m):
        step = np.zeros(shape * 2)
        for state in product(range(size + 1), repeat=m):
            others = {t for i, t in enumerate(state) if i != slot and t < size}
            moves = (*state, *state[:slot], slice(None), *state[slot + 1 :])
            step[moves] = chances(terms, list(others), m)
        sweep = sweep @ step.reshape(sweep.shape)
    exact = np.linalg.matrix_power(sweep, 1024)[-1]

    uniforms = np.random.default_rng(0).random((200_000, m))
    draws = run_chain(terms, products, np.full(m, -1), uniforms)
    states = np.ravel_multi_index(draws.T, shape, mode="wrap")
    seen = np.bincount(states, minlength=len(exact)) / len(draws)
    assert exact.max() < 0.8
    assert np.abs(seen - exact).sum() / 2 < 0.015


def test_products_on_demand_give_the_same_draws():
    terms, products = small_problem(40, 2)
    few = Products(np.empty((3, 42)), np.full(3, -1))
    uniforms = np.random.default_rng(0).random((300, 6))
    assert_array_equal(
        *(run_chain(terms, each, np.full(6, -1), uniforms) for each in (products, few))
    )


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
