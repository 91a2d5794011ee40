"""The tests of chance with few curves, many points taken, and unequal groups."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skfda_mrmr import MRMRCV, PartialMRMR, relevance_pvalues
from skfda_mrmr.inference.permutations._group_sizes import size_goes_with
from skfda_mrmr.study import evaluate

pytestmark = pytest.mark.filterwarnings("ignore:No point is")

QUICK = {"n_permutations": 39, "random_state": 0}
CASES = (np.arange(48) < 6).astype(int)


@pytest.mark.parametrize("measure", ["distance_correlation", "correlation"])
@pytest.mark.slow
def test_noise_seldom_passes_after_many_points(measure):
    def passes(seed):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(30, 100))
        stop = PartialMRMR(11, measure=measure, alpha=0.05, include=range(10), **QUICK)
        return (
            len(stop.fit(X, X[:, :10].sum(axis=1) + rng.normal(size=30)).pvalues_) > 10
        )

    assert 0.01 < np.mean([passes(seed) for seed in range(200)]) < 0.1


@pytest.mark.parametrize(("sizes", "noise"), [(1 + 2 * CASES, 0.1), (4 - 3 * CASES, 3)])
@pytest.mark.filterwarnings("ignore:The permutation test uses only")
@pytest.mark.slow
def test_group_size_that_goes_with_y(sizes, noise):
    def finds(seed, effect):
        rng, groups = np.random.default_rng(seed), np.arange(48).repeat(sizes)
        X, y = (
            rng.normal(size=(48, 30))[groups]
            + noise * rng.normal(size=(len(groups), 30)),
            CASES[groups],
        )
        X[:, 7] += effect * y
        stop = PartialMRMR(2, alpha=0.05, **QUICK).fit(X, y, groups)
        return relevance_pvalues(X, y, groups=groups, **QUICK).min() <= 0.05, len(
            stop.pvalues_
        ) > 0

    assert np.mean([finds(seed, 0) for seed in range(200)], axis=0).max() < 0.1
    assert np.mean([finds(seed, 10) for seed in range(10)], axis=0).min() > 0.8


@pytest.mark.filterwarnings("ignore:The permutation test uses only")
def test_equally_many_curves_of_each_group_are_tested():
    groups = np.arange(48).repeat(2 + 2 * CASES)
    X, y = np.random.default_rng(0).normal(size=(len(groups), 9)), CASES[groups]
    rows = np.concatenate([np.flatnonzero(groups == group)[:2] for group in range(48)])
    expected = relevance_pvalues(X[rows], y[rows], groups=groups[rows], **QUICK)
    assert_array_equal(relevance_pvalues(X, y, groups=groups, **QUICK), expected)


def test_sizes_that_have_nothing_to_do_with_y_keep_every_curve():
    rng, y = np.random.default_rng(0), np.arange(40.0)[:, None] % 2
    assert (
        np.mean([size_goes_with(y, rng.integers(1, 9, 40)) for _ in range(100)]) < 0.1
    )


@pytest.fixture
def subjects():
    rng, groups = np.random.default_rng(0), np.arange(30).repeat(3)
    X = rng.normal(size=(30, 20))[groups] + 0.01 * rng.normal(size=(90, 20))
    return X, groups, rng


def test_rounding_does_not_make_y_vary_within_groups(subjects):
    X, groups, rng = subjects
    y = 50 + X[::3, 4][groups]
    for given in (
        y + 7e-15 * rng.integers(2, size=90),
        np.where(np.arange(90) % 2, y, y.astype(np.float32)),
    ):
        assert relevance_pvalues(X, given, groups=groups)[4] == 0.001
    with pytest.warns(UserWarning, match="variance of y lies between the groups"):
        relevance_pvalues(X, y + 0.01 * rng.normal(size=90), groups=groups, **QUICK)


STOP = PartialMRMR(6, alpha=0.03, **QUICK)


@pytest.mark.parametrize(
    "method",
    [
        make_pipeline(StandardScaler(), STOP),
        make_pipeline(StandardScaler(), make_pipeline(STOP)),
        GridSearchCV(MRMRCV("nb", selector=STOP, cv=4), {"max_features": [6]}, cv=4),
        GridSearchCV(
            make_pipeline(StandardScaler(), MRMRCV("nb", selector=STOP, cv=4)), {}, cv=4
        ),
    ],
    ids=["pipeline", "nested", "search", "search of a pipeline"],
)
@pytest.mark.slow
def test_groups_reach_the_parts_of_a_method(subjects, method):
    X, groups = (np.repeat(part, 2, axis=0) for part in subjects[:2])
    options = {
        "methods": {"own": method},
        "classifiers": "nb",
        "cv": [(range(144), range(144, 180))],
        "inner_cv": 3,
        "verbose": False,
    }
    assert (
        evaluate(X, groups % 2, groups=groups, **options).summary()["n_features"].item()
        == 0
    )
    with pytest.warns(UserWarning, match="curves are copies"):
        assert evaluate(X, groups % 2, **options).summary()["n_features"].item() > 0


def test_groups_reach_a_learner_that_tunes_itself(subjects):
    X, groups, rng = subjects
    rows = rng.permutation(90)
    search = GridSearchCV(KNeighborsClassifier(), {"n_neighbors": [1, 9]})
    model, data = MRMRCV(search, max_features=2, cv=2), (X[rows], groups[rows] % 2)
    leaky = model.fit(*data).best_estimator_.best_score_
    assert model.fit(*data, groups[rows]).best_estimator_.best_score_ < 0.85 < leaky
    with pytest.warns(UserWarning, match="does not keep groups together"):
        model.set_params(estimator__cv=KFold(2)).fit(*data, groups[rows])


class Opaque(StandardScaler):
    def __init__(self, inner):
        super().__init__()
        self.inner = inner


def test_groups_that_cannot_be_passed_on(subjects):
    X, groups, _ = subjects
    with pytest.warns(
        UserWarning, match="cannot be passed through Opaque to its PartialMRMR"
    ):
        evaluate(
            X,
            groups % 2,
            methods={"own": Opaque(STOP)},
            classifiers="nb",
            cv=2,
            groups=groups,
        )


def test_advice_stays_within_the_limit(subjects):
    with pytest.raises(ValueError, match="a larger alpha"):
        PartialMRMR(alpha=1e-12).fit(subjects[0], subjects[1] % 2)
