import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skfda import FDataGrid
from sklearn.linear_model import Ridge

from skfda_mrmr import MRMR, MRMRCV, StabilitySelection
from skfda_mrmr.selection import _stability
from skfda_mrmr.simulation import MODELS


def stable(selector=None, **options):
    return StabilitySelection(selector, **{"random_state": 0} | options)


@pytest.mark.parametrize("seed", range(5))
def test_finds_the_peak_of_g6(seed):
    X, y = MODELS["G6"].sample(200, random_state=seed)
    fitted = stable(MRMR(3), tolerance=0.03).fit(X, y)
    assert fitted.selected_points_[0] == pytest.approx(0.75, abs=0.03)
    assert (abs(fitted.selected_points_ - 0.75) < 0.05).sum() == 1


@pytest.mark.filterwarnings("ignore:No point is stable")
@pytest.mark.parametrize(("picks", "most"), [(3, 1), (10, 3)])
def test_few_points_are_stable_on_white_noise(picks, most):
    samples = np.random.default_rng(0).normal(size=(10, 100, 100))
    selector = stable(MRMR(picks), n_resamples=40)
    counts = [
        len(selector.fit(X, np.arange(100) % 2).selected_indices_) for X in samples
    ]
    assert np.mean(counts) < most


def scripted(monkeypatch, X, y, picks, **options):
    script = iter(picks)
    monkeypatch.setattr(_stability, "_pick", lambda *_: np.array(next(script)))
    return stable(n_resamples=len(picks), **options).fit(X, y)


def test_votes_and_regions_by_hand(monkeypatch, walks):
    X, y = FDataGrid(walks[0], np.arange(15) * 0.1), walks[1]
    picks = [[3, 4, 12], [3, 12], [4, 0], [3, 13]]
    fitted = scripted(monkeypatch, X, y, picks, tolerance=0.1, threshold=0.75)
    votes = [1, 1, 3, 4, 4, 2, 0, 0, 0, 0, 0, 2, 3, 3, 1]
    assert (4 * fitted.frequency_).tolist() == votes
    assert fitted.selected_indices_.tolist() == [3, 12]
    alone = scripted(monkeypatch, X, y, picks, threshold=0.5)
    assert alone.selected_indices_.tolist() == [3, 4, 12]


def test_region_between_picks_keeps_a_picked_point(monkeypatch, walks):
    fitted = scripted(monkeypatch, *walks, [[4], [6], [6]], tolerance=1, threshold=1)
    assert fitted.selected_indices_.tolist() == [6]


def test_tolerance_on_a_surface_is_a_radius(monkeypatch, walks):
    surface = FDataGrid(walks[0].reshape(60, 3, 5), [range(3), range(5)])
    fitted = scripted(monkeypatch, surface, walks[1], [[7]], tolerance=1)
    assert np.flatnonzero(fitted.frequency_).tolist() == [2, 6, 7, 8, 12]
    assert fitted.selected_points_.tolist() == [[1, 2]]


def test_halves_are_stratified_without_replacement(monkeypatch, walks):
    halves = []
    monkeypatch.setattr(_stability, "_pick", lambda *a: halves.append(a[-1]) or [0])
    y = np.arange(60) < 8
    stable(n_resamples=20).fit(walks[0], y)
    assert {(len(set(rows)), len(rows), y[rows].sum()) for rows in halves} == {
        (30, 30, 4)
    }
    assert len(set(map(tuple, halves))) == 20


def test_workers_and_class_names_do_not_matter(walks):
    X, y = walks
    first, second = stable().fit(X, y), stable(n_jobs=2).fit(X, np.array(["b", "a"])[y])
    assert_array_equal(first.frequency_, second.frequency_)
    assert_array_equal(first.selected_indices_, second.selected_indices_)


def test_validated_selectors(walks):
    X, y = walks
    for estimator, target in (("lda", y), (Ridge(), X[:, 9])):
        selector = MRMRCV(estimator, max_features=2, cv=2)
        assert stable(selector, n_resamples=5).fit(X, target).selected_indices_[0] == 9


def test_nothing_stable():
    X = np.random.default_rng(0).normal(size=(40, 200))
    with pytest.warns(UserWarning, match="No point is stable"):
        fitted = stable(MRMR(1), threshold=1).fit(X, np.arange(40) % 2)
    assert fitted.transform(X).shape == (40, 0)
    assert not fitted.get_support().any()
    assert not len(fitted.get_feature_names_out())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": 70}, "at most 1"),
        ({"threshold": 0}, "greater than 0"),
        ({"tolerance": -1}, "tolerance"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"selector": Ridge()}, "an MRMR or an MRMRCV"),
    ],
)
def test_bad_options(walks, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        stable(**options).fit(*walks)


def test_too_few_curves_to_halve(walks):
    with pytest.raises(ValueError, match="half of them is 2"):
        stable().fit(walks[0][:4], [0, 0, 1, 1])
