"""What MRMR selects."""

import operator

import dcor
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from skfda.preprocessing.dim_reduction.variable_selection import (
    MinimumRedundancyMaximumRelevance,
)

from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_growth, load_tecator
from tests.helpers import CRITERIA, MEASURES


def selected(X, y, count=6, **options):
    return MRMR(count, **options).fit(X, y).selected_indices_.tolist()


@pytest.mark.parametrize("data", [load_growth(), load_tecator(derivative=2)])
def test_selects_as_scikit_fda(data):
    X, y = data
    peer = MinimumRedundancyMaximumRelevance(
        n_features_to_select=12,
        dependence_measure=dcor.distance_correlation_sqr,
        criterion="difference",
    ).fit(X, y.astype(float))
    assert selected(X, y, 12) == peer.get_support(indices=True).tolist()


@pytest.mark.parametrize(
    ("criterion", "combine"),
    [
        ("difference", operator.sub),
        ("quotient", operator.truediv),
        ("relevance", lambda relevance, _: relevance),
        (lambda a, b: a - 3 * b,) * 2,
    ],
)
def test_each_step_follows_the_definition(walks, criterion, combine):
    X, y = walks
    correlations = abs(np.corrcoef(X.T, y))
    relevance = correlations[-1, :-1]
    fitted = MRMR(8, measure="correlation", criterion=criterion).fit(X, y)
    taken = fitted.selected_indices_
    assert_allclose(fitted.relevance_, relevance)
    assert (taken[0], fitted.redundancy_[0]) == (relevance.argmax(), 0)
    assert fitted.scores_[0] == pytest.approx(relevance.max())
    for step in range(1, 8):
        redundancy = correlations[taken[:step], :-1].mean(axis=0)
        scores = combine(relevance.copy(), redundancy)
        scores[taken[:step]] = -np.inf
        assert taken[step] == scores.argmax()
        assert fitted.scores_[step] == pytest.approx(scores.max())
        assert fitted.redundancy_[step] == pytest.approx(redundancy[taken[step]])


@pytest.mark.parametrize("offset", [0, 1e8])
@pytest.mark.parametrize("kind", ["two", "many", "continuous"])
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("distance_correlation", dcor.distance_correlation_sqr),
        ("distance_covariance", dcor.distance_covariance_sqr),
    ],
)
def test_dcor_functions_agree_with_the_names(walks, name, function, kind, offset):
    X, y = walks
    y = {"two": y, "many": y + (X[:, 3] > 0), "continuous": X[:, 5] ** 2 + offset}[kind]
    ours, theirs = (MRMR(4, measure=m).fit(X + offset, y) for m in (name, function))
    assert_array_equal(ours.selected_indices_, theirs.selected_indices_)
    assert_allclose(ours.scores_, theirs.scores_, rtol=1e-7)


def test_pair_of_measures(walks):
    def pearson(x, y):
        return abs(np.corrcoef(x, y)[0, 1])

    fitted = MRMR(2, measure=("mutual_information", pearson)).fit(*walks)
    alone = MRMR(measure="mutual_information").fit(*walks)
    assert_array_equal(fitted.relevance_, alone.relevance_)
    assert fitted.redundancy_[1] == pearson(*fitted.transform(walks[0]).T[::-1])


def test_cut_width_reaches_mutual_information(walks):
    fitted = MRMR(measure="mutual_information", cut_width=50).fit(*walks)
    assert not fitted.relevance_.any()


@pytest.mark.parametrize("criterion", CRITERIA)
def test_include_and_exclude(walks, criterion):
    mask = np.isin(np.arange(15), [8, 9])
    taken = selected(*walks, include=[4, 0], exclude=mask, criterion=criterion)
    assert taken[:2] == [4, 0]
    assert len(set(taken) - {8, 9}) == 6
    assert taken == selected(
        *walks, include=[4, 0], exclude=[9, 8], criterion=criterion
    )


def test_included_points_count_as_redundancy(walks):
    free = selected(*walks)
    assert selected(*walks, include=free[:3]) == free


def test_default_count(walks):
    X, y = walks
    assert len(selected(X, y, None)) == 10
    assert len(selected(X[:, :4], y, None)) == 4
    assert len(selected(X, y, None, include=range(12))) == 12


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    "rename",
    [
        lambda codes: np.array([70, -3, 5])[codes],
        lambda codes: np.array([0.25, 9.5, 1.5])[codes],
        lambda codes: np.array(["z", "a", "m"])[codes].tolist(),
        lambda codes: pd.Categorical.from_codes(codes, [2.5, 0.1, 7.0, 8.0]),
    ],
)
@pytest.mark.filterwarnings("ignore:y holds 3 different numbers")
def test_names_of_classes_do_not_matter(walks, measure, rename):
    X, y = walks
    codes = y + (X[:, 3] > 0)
    plain, renamed = (MRMR(measure=measure).fit(X, v) for v in (codes, rename(codes)))
    assert_array_equal(plain.relevance_, renamed.relevance_)
    assert_array_equal(plain.selected_indices_, renamed.selected_indices_)


@pytest.mark.parametrize("measure", sorted(set(MEASURES) - {"mutual_information"}))
def test_two_classes_equal_zero_one_coding(walks, measure):
    X, y = walks
    classes = MRMR(measure=measure).fit(X, y == 0)
    numbers = MRMR(measure=measure, target="continuous").fit(X, y)
    assert_allclose(classes.relevance_, numbers.relevance_, rtol=1e-9)


@pytest.mark.parametrize(
    ("y", "target"),
    [(np.arange(60) % 30, "classes"), (np.arange(60) % 40, "continuous")],
)
def test_many_whole_numbers_are_ambiguous(walks, y, target):
    with pytest.warns(UserWarning, match="could be labels or measurements"):
        guessed = MRMR().fit(walks[0], y)
    told = MRMR(target=target).fit(walks[0], y)
    assert_array_equal(guessed.relevance_, told.relevance_)


@pytest.mark.parametrize(
    ("measure", "shape"),
    [
        *((m, (4000, 700, 1)) for m in MEASURES[2:]),
        (MEASURES[0], (1500, 90, 1)),
        (MEASURES[0], (200, 20, 2)),
    ],
)
def test_results_do_not_depend_on_n_jobs(measure, shape):
    rng = np.random.default_rng(0)
    X, y = FDataGrid(rng.normal(size=shape), range(shape[1])), rng.normal(size=shape[0])
    one, three = (MRMR(4, measure=measure, n_jobs=n).fit(X, y) for n in (1, 3))
    for name in ("selected_indices_", "relevance_", "redundancy_", "scores_"):
        assert_array_equal(getattr(one, name), getattr(three, name))


def test_verbose_shows_a_bar(walks, capsys):
    MRMR(3).fit(*walks)
    assert not capsys.readouterr().err
    MRMR(3, verbose=True).fit(*walks)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("measure", [*MEASURES, lambda x, y: np.corrcoef(x, y)[0, 1]])
def test_constant_column_is_never_selected(walks, measure, criterion):
    X, y = walks
    X[:, 0], X[:, 7] = 0, 0.1
    fitted = MRMR(13, measure=measure, criterion=criterion).fit(X, y)
    assert set(fitted.selected_indices_) == set(range(15)) - {0, 7}
    assert not fitted.relevance_[[0, 7]].any()
    assert not np.isnan([fitted.scores_, fitted.redundancy_]).any()


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    "change",
    [
        lambda X: X + 1e8,
        lambda X: (X + 1e3).astype(np.float32),
        lambda X: (X * 100).astype(np.int16),
        lambda X: np.broadcast_to(X, X.shape),
        lambda X: np.repeat(X, 2, axis=1)[:, ::2],
        np.asfortranarray,
    ],
    ids=["offset", "float32", "integer", "read-only", "strided", "fortran"],
)
def test_storage_does_not_matter(walks, measure, change):
    X, y = change(walks[0]), walks[1]
    plain = np.array(X, dtype=float) - X[0].astype(float)
    ours, expected = (MRMR(measure=measure).fit(values, y) for values in (X, plain))
    assert_array_equal(ours.selected_indices_, expected.selected_indices_)
    assert_allclose(ours.relevance_, expected.relevance_, rtol=1e-9)


@pytest.mark.parametrize("scale", [1e-12, 1e12, 1e-200, 1e200])
@pytest.mark.parametrize("measure", sorted(set(MEASURES) - {"distance_covariance"}))
def test_scale_does_not_matter(walks, measure, scale):
    X, y = walks
    assert selected(X * scale, y, measure=measure) == selected(X, y, measure=measure)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_distance_covariance_follows_the_scale(walks, scale):
    X, y = walks
    selector = MRMR(measure="distance_covariance", criterion="quotient")
    relevance = selector.fit(X, y).relevance_
    assert_allclose(selector.fit(X * scale, y).relevance_, relevance * scale)


@pytest.mark.parametrize("measure", MEASURES)
def test_zero_redundancy_under_the_quotient(measure):
    """In a full factorial design no column is redundant with another."""
    X = np.indices((2,) * 5).reshape(5, -1).T * 0.1 + 0.3
    y = X @ [0, 1, 2, 4, 0]
    fitted = MRMR(5, measure=measure, criterion="quotient", target="continuous")
    fitted.fit(X, y.round(9))
    # Cut in three, the response depends equally on columns 1 and 2.
    middle = [1, 2] if measure == "mutual_information" else [2, 1]
    assert fitted.selected_indices_.tolist() == [3, *middle, 0, 4]
    assert fitted.scores_[1:].tolist() == [np.inf, np.inf, 0, 0]


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("measure", MEASURES)
def test_ties_go_to_the_lowest_index(walks, measure, criterion):
    X, y = walks
    X = np.hstack([X, X, 0.3 - X])
    taken = selected(X, y, 45, measure=measure, criterion=criterion)
    step = np.argsort(taken).reshape(3, 15)
    assert (np.diff(step, axis=0) > 0).all()


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("measure", MEASURES)
def test_perfect_separator_comes_first(walks, measure, criterion):
    X, y = walks
    X[:, 12] = X[:, 13] = 0.1 + 30.7 * y
    fitted = MRMR(measure=measure, criterion=criterion).fit(X, y)
    assert fitted.selected_indices_[0] == 12
    assert not np.isnan(fitted.scores_).any()
    assert np.isinf(fitted.relevance_[12]) == (measure == "fisher_correlation")


def test_too_many_points_asked_for(walks):
    X, y = walks
    X[:, 0] = 1
    with pytest.warns(UserWarning, match="only 13 points are usable"):
        assert sorted(selected(X, y, 20, exclude=[1])) == list(range(2, 15))


@pytest.mark.parametrize("measure", MEASURES)
def test_several_responses_are_standardised_and_averaged(walks, measure):
    X, _ = walks
    Y = np.column_stack([X[:, 5] ** 2, 1e6 * np.sin(X[:, 1])])
    selector = MRMR(measure=measure)
    each = [selector.fit(X, y / y.std()).relevance_ for y in Y.T]
    for given in (Y, pd.DataFrame(Y), Y.tolist()):
        assert_allclose(selector.fit(X, given).relevance_, np.mean(each, axis=0))
