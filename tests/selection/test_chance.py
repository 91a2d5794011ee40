"""P-values, the stop of PartialMRMR, and replicates."""

import tracemalloc
from itertools import combinations

import dcor
import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.model_selection import (
    GroupKFold,
    PredefinedSplit,
    cross_val_score,
    cross_validate,
)
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, StabilitySelection, relevance_pvalues
from skfda_mrmr.inference.permutations import Shuffler
from skfda_mrmr.inputs.curves import as_curves
from skfda_mrmr.inputs.targets import Target
from skfda_mrmr.measures._partial import PartialDistanceCorrelation
from skfda_mrmr.samples import Sample
from skfda_mrmr.simulation import MODELS
from skfda_mrmr.study import evaluate
from tests.helpers import MEASURES

quiet = pytest.mark.filterwarnings("ignore:No point is")


def replicates(seed, n_subjects=30):
    """One to five near-identical curves a subject, and labels that mean nothing."""
    rng = np.random.default_rng(seed)
    groups = np.arange(n_subjects).repeat(rng.integers(1, 6, size=n_subjects))
    X = rng.normal(size=(n_subjects, 20))[groups]
    return X + 0.01 * rng.normal(size=X.shape), groups % 2, groups


@pytest.mark.parametrize("measure", [*MEASURES, dcor.u_distance_covariance_sqr])
@pytest.mark.parametrize("kind", ["classes", "response", "several"])
def test_pvalues_follow_the_definition(walks, measure, kind):
    X, y = walks[0][:, 5:11], walks[1]
    X[:, 0] = 1
    y = {"classes": y, "response": y + X[:, 1] / 9, "several": np.c_[y, X[:, 1]]}[kind]
    rng, selector = np.random.default_rng(3), MRMR(1, measure=measure)
    null = [
        selector.fit(X, y[rng.permutation(60)]).relevance_[1:].max() for _ in range(39)
    ]
    exceedances = (np.c_[null] >= selector.fit(X, y).relevance_[1:] - 1e-12).sum(axis=0)
    ours = relevance_pvalues(X, y, measure=measure, n_permutations=39, random_state=3)
    assert_array_equal(ours, [1, *(1 + exceedances) / 40])


@pytest.mark.parametrize("measure", MEASURES)
def test_ties_count_as_exceedances(measure):
    x, y = np.array([[0.1] * 5 + [0.7] * 4]).T, np.array([0, 0, 0, 0, 1, 0, 1, 1, 1])
    selector = MRMR(measure=measure)
    every = [np.isin(range(9), ones) for ones in combinations(range(9), 4)]
    null = np.array([selector.fit(x, labels).relevance_[0] for labels in every])
    exact = np.mean(null >= selector.fit(x, y).relevance_[0] * (1 - 1e-9))
    ours = relevance_pvalues(x, y, measure=measure, n_permutations=3999, random_state=0)
    assert ours.item() == pytest.approx(exact, abs=0.025)


def test_whole_groups_exchange_a_constant_y_and_else_curves_stay_in_theirs():
    rng, groups = np.random.default_rng(0), np.array([7, 3, 7, 5, 3, 7, 9, 5])
    curves = as_curves(rng.normal(size=(8, 2)))
    among, within = (
        Shuffler(Sample(curves, Target(y), groups).with_design(None, False))
        for y in (1.0 * groups, np.arange(8.0))
    )
    moved = {tuple(groups[among.draw(rng)]) for _ in range(400)}
    assert len(moved) == 24
    assert {len(set(zip(groups, y, strict=True))) for y in moved} == {4}
    stayed = {tuple(within.draw(rng)) for _ in range(400)}
    assert len(stayed) == 6 * 2 * 2
    assert {tuple(groups[list(rows)]) for rows in stayed} == {tuple(groups)}


@quiet
@pytest.mark.parametrize(
    "finds",
    [
        lambda X, y, groups, **seed: (
            relevance_pvalues(X, y, groups=groups, **seed).min() <= 0.05
        ),
        lambda X, y, groups, **seed: (
            PartialMRMR(1, alpha=0.05, **seed).fit(X, y, groups).get_support().any()
        ),
    ],
    ids=["pvalues", "stop"],
)
@pytest.mark.filterwarnings("ignore:The permutation test uses only")
@pytest.mark.filterwarnings("ignore:Neighbouring rows")
@pytest.mark.slow
def test_error_rate_with_replicates(finds):
    samples = [replicates(seed) for seed in range(200)]
    options = {"n_permutations": 39, "random_state": 0}
    assert 0.01 < np.mean([finds(*sample, **options) for sample in samples]) < 0.1
    assert np.mean([finds(X, y, None, **options) for X, y, _ in samples[:30]]) > 0.6


@pytest.mark.parametrize(
    ("y", "groups", "message"),
    [
        (np.arange(60) // 30, np.arange(60) // 10, "Only 10 different"),
        (np.arange(8) % 2, np.arange(8) // 2, "Only 8 different"),
        (np.arange(6) % 2, None, "Only 10 different"),
        (np.arange(60) % 2, None, "n_permutations=9, .* Use 19"),
    ],
)
def test_too_few_permutations(walks, y, groups, message):
    with pytest.warns(UserWarning, match=message):
        relevance_pvalues(walks[0][: len(y)], y, groups=groups, n_permutations=9)


def test_results_follow_the_seed_and_not_n_jobs(walks, capsys):
    X, y = FDataGrid(walks[0].reshape(60, 5, 3), range(5)), walks[1]
    one, three, other = (
        relevance_pvalues(
            X, y, n_permutations=99, random_state=seed, n_jobs=n, verbose=True
        )
        for seed, n in [(0, 1), (0, 3), (1, 1)]
    )
    assert one.tolist() == three.tolist() != other.tolist()
    assert "99/99" in capsys.readouterr().err
    stop = PartialMRMR(alpha=0.9, n_permutations=99, random_state=0)
    one, three = (stop.set_params(n_jobs=n).fit(*walks).pvalues_ for n in (1, 3))
    assert one.tolist() == three.tolist()
    assert one.max() > 0.01


def test_memory_does_not_grow_with_the_permutations():
    X, y = np.random.default_rng(0).normal(size=(2000, 3)), np.arange(2000) % 2
    peaks = []
    for n_permutations in (99, 99, 1999):  # the first compiles
        tracemalloc.start()
        relevance_pvalues(X, y, n_permutations=n_permutations)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


@pytest.mark.parametrize("measure", ["distance_correlation", "correlation"])
def test_first_step_is_the_test_of_the_best_point(walks, measure):
    X, y = walks[0][:, :8], walks[1]
    options = {"measure": measure, "n_permutations": 3999, "random_state": 0}
    fitted = PartialMRMR(1, alpha=0.99, exclude=range(4), **options).fit(X, y)
    expected = relevance_pvalues(X[:, 4:], y, **options).min()
    assert fitted.pvalues_.item() == pytest.approx(expected, abs=0.035)


@pytest.mark.parametrize(("name", "count"), [("L1_B", 1), ("L3_B", 2), ("G6", 3)])
@pytest.mark.slow
def test_stop_keeps_the_true_number_of_points(name, count):
    stop = PartialMRMR(alpha=0.05, n_permutations=99, random_state=0)
    samples = (MODELS[name].sample(200, random_state=seed) for seed in range(40))
    assert np.mean([len(stop.fit(*each).pvalues_) == count for each in samples]) > 0.6


def test_included_points_are_not_tested_and_the_count_is_a_limit(walks):
    stop = PartialMRMR(3, alpha=0.05, include=[0], random_state=0).fit(*walks)
    assert_allclose(stop.pvalues_[:2], [np.nan, 0.001])
    free = PartialMRMR(3, include=[0]).fit(*walks)
    assert_array_equal(stop.step_scores_, free.step_scores_)
    assert not hasattr(stop.set_params(alpha=None).fit(*walks), "pvalues_")


@pytest.fixture
def noise():
    return np.random.default_rng(1).normal(size=(60, 15)), (np.arange(60) % 3 > 0) * 1


def test_selecting_nothing_is_a_result_and_ends_early(noise, monkeypatch):
    calls, against = [], PartialDistanceCorrelation.against
    monkeypatch.setattr(
        PartialDistanceCorrelation, "against", lambda *a: calls.append(1) or against(*a)
    )
    with pytest.warns(UserWarning, match="No point is selected"):
        fitted = PartialMRMR(alpha=0.05, random_state=0).fit(*noise)
    assert len(calls) < 300
    assert fitted.transform(noise[0]).shape == (60, 0)
    assert not fitted.inverse_transform(np.empty((60, 0))).any()
    assert (fitted.step_scores_.shape, fitted.pvalues_.shape) == ((0, 15), (0,))
    assert fitted.relevance_.all()


@quiet
@pytest.mark.parametrize("scoring", [None, "roc_auc"])
def test_nothing_selected_predicts_the_majority_or_the_mean(noise, scoring):
    X, y = noise
    stop = PartialMRMR(alpha=0.002, random_state=0)
    model = MRMRCV("lda", selector=stop, scoring=scoring).fit(X, y)
    assert (model.n_features_, set(model.predict(X))) == (0, {1})
    assert model.best_score_ == pytest.approx(0.5 if scoring else 2 / 3)
    assert_allclose(MRMRCV("ridge", selector=stop).fit(X, y).predict(X), y.mean())
    methods = {"stop": stop, "piped": make_pipeline(stop)}
    summary = evaluate(X, y, methods=methods, classifiers="nb", cv=2).summary()
    assert_allclose(summary[["accuracy", "n_features"]], [[200 / 3, 0]] * 2)


def test_stability_counts_empty_halves_and_seeds_the_test(noise, capsys):
    stop = PartialMRMR(alpha=0.3, n_permutations=9)
    stable = StabilitySelection(stop, n_resamples=30, random_state=0, verbose=True)
    with pytest.warns(UserWarning, match="No point is stable") as caught:
        one, two = (stable.set_params(n_jobs=n).fit(*noise).frequency_ for n in (1, 2))
    assert len(caught) == 2
    assert 0 < one.sum() < 1
    assert_array_equal(one, two)
    assert "30/30" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"alpha": 0.001, "n_permutations": 99},
            "cannot be reached.* Use n_permutations=999",
        ),
        ({"alpha": 5}, "below 1"),
        ({"alpha": 0}, "greater than 0"),
        ({"alpha": 0.05, "n_permutations": 10**9}, "limited to 100,000,000"),
    ],
)
def test_bad_options(walks, options, message):
    with pytest.raises(ValueError, match=message):
        PartialMRMR(**options).fit(*walks)


def test_bad_groups(walks):
    with pytest.raises(ValueError, match="missing value for curve 59"):
        relevance_pvalues(*walks, groups=["a"] * 59 + [None])
    with pytest.raises(ValueError, match="Too few groups"):
        StabilitySelection().fit(*walks, groups=walks[1])


@quiet
def test_halves_are_whole_groups_and_reach_the_selector():
    X, y, groups = replicates(0)
    seen = []

    class Spy(GroupKFold):
        def split(self, X, y, groups):
            seen.append(groups)
            return super().split(X, y, groups)

    model = MRMRCV("nb", max_features=1, cv=Spy(2))
    StabilitySelection(model, n_resamples=5, random_state=0).fit(X, y, groups)
    assert len(seen) == 5
    for half in seen:
        assert_array_equal(half, groups[np.isin(groups, half)])
        assert np.bincount(np.unique(half) % 2).tolist() == [8, 8]


@pytest.mark.parametrize(
    "cv", [[(range(40), range(40, 60))], PredefinedSplit([0, 1] * 30)]
)
def test_explicit_splits_cannot_serve_halves(walks, cv):
    with pytest.raises(ValueError, match="explicit splits"):
        StabilitySelection(MRMRCV(cv=cv)).fit(*walks)


def test_groups_reach_the_inner_folds_with_and_without_routing():
    X, y, groups = replicates(0)
    options = {
        "cv": GroupKFold(3),
        "return_estimator": True,
        "params": {"groups": groups},
    }
    model = MRMRCV(max_features=5)
    plain = cross_validate(model, X, y, groups=groups, **options)["estimator"]
    with sklearn.config_context(enable_metadata_routing=True):
        routed = cross_validate(model, X, y, **options)["estimator"]
        piped = cross_validate(make_pipeline(model), X, y, **options)["estimator"]
    train, _ = next(GroupKFold(3).split(X, y, groups))
    expected = model.fit(X[train], y[train], groups[train]).cv_results_[
        "mean_test_score"
    ]
    for fitted in (plain[0], routed[0], piped[0][0]):
        assert_array_equal(fitted.cv_results_["mean_test_score"], expected)


def test_pipeline_scores_under_routing(walks):
    model = make_pipeline(MRMRCV("lda", max_features=2))
    expected = cross_val_score(model, *walks)
    with sklearn.config_context(enable_metadata_routing=True):
        assert_array_equal(cross_val_score(model, *walks), expected)
    fitted = model[0].fit(walks[0][:, :3], walks[1])
    is_right = fitted.predict(walks[0][:, :3]) == walks[1]
    assert fitted.score(walks[0][:, :3], walks[1], sample_weight=is_right) == 1


def test_replicates_are_not_dropped_in_silence():
    groups = np.arange(20).repeat([4] * 6 + [2] * 14)
    X, y = np.random.default_rng(0).normal(size=(52, 5)), groups < 6
    X[:, 0] += 9 * y
    message = "40 of the 52, the first 2 of each group. The groups' sizes"
    with pytest.warns(UserWarning, match=message):
        relevance_pvalues(X, y, groups=groups)
    with pytest.warns(UserWarning, match=message):
        PartialMRMR(1, alpha=0.05).fit(X, y, groups)
