import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.model_selection import GridSearchCV

from skfda_mrmr import MRMR, MRMRCV, DesignPoints, ImpactPoints, PartialMRMR
from skfda_mrmr.datasets import load_growth
from tests.benchmarks.design import GRID, sparse_pilot

from ..walks import walks

RNG = np.random.default_rng(0)
T = np.arange(20.0) / 2
VALUES, OTHER = RNG.normal(size=(2, 80, 20)).cumsum(axis=2)
X = FDataGrid(VALUES, T, argument_names=["age"], coordinate_names=["height"])


def rebuilt(values, points):
    design = np.c_[np.ones(len(values)), values[:, list(points)]]
    return design @ np.linalg.lstsq(design, values)[0]


def share(values, points):
    return 1 - (values - rebuilt(values, points)).var(0).sum() / values.var(0).sum()


@pytest.mark.parametrize("n", [40, 80])
def test_no_swap_does_better_and_least_squares_rebuilds(n):
    values, design = VALUES[:n], DesignPoints(4).fit(X[:n])
    taken, ratios = design.selected_indices_, design.explained_variance_ratio_
    assert_allclose(ratios.cumsum(), [share(values, taken[:k]) for k in (1, 2, 3, 4)])
    swaps = [[*kept, new] for kept in combinations(taken, 3) for new in range(20)]
    assert design.score(X[:n]) == pytest.approx(max(share(values, s) for s in swaps))
    curves = design.inverse_transform(design.transform(X[:n]))
    assert_allclose(curves.data_matrix[..., 0], rebuilt(values, taken), atol=1e-10)
    assert_array_equal(curves.grid_points[0], T)
    assert (curves.argument_names, curves.coordinate_names) == (("age",), ("height",))


def test_include_exclude_and_spacing():
    design = DesignPoints(3, include=[0], exclude=[(6, 10)], spacing=2.5).fit(X)
    first, *others = design.selected_points_
    assert first == 0
    assert max(others) < 6
    assert np.diff(np.sort(design.selected_points_)).min() >= 2.5
    with pytest.warns(UserWarning, match="only 2 points are usable"):
        DesignPoints(3, spacing=6).fit(X)


def test_an_excluded_point_with_gaps_is_not_made_up():
    gappy = VALUES.copy()
    gappy[0, 3] = np.nan
    design = DesignPoints(3, exclude=[3]).fit(gappy)
    whole = design.inverse_transform(design.transform(gappy))
    assert np.isnan(whole).all(axis=0).nonzero()[0].tolist() == [3]
    assert design.score(gappy) == pytest.approx(design.explained_variance_ratio_.sum())


def test_channels_count_alike_and_covariates_are_given():
    frame = pd.DataFrame(
        {"a": X, "b": FDataGrid(OTHER * 1e6, T), "late": VALUES[:, 14]}
    )
    design = pickle.loads(pickle.dumps(DesignPoints(1).fit(frame)))
    assert design.selected_channels_.tolist() == ["b"]
    curves = design.inverse_transform(design.transform(frame))
    assert_allclose(curves["a"].array.data_matrix[:, 14, 0], VALUES[:, 14])
    both = FDataGrid(np.dstack([VALUES, OTHER]), T)
    design = DesignPoints(4).fit(both)
    assert design.inverse_transform(design.transform(both)).dim_codomain == 2


def test_a_search_chooses_the_count():
    search = GridSearchCV(DesignPoints(), {"n_features_to_select": [1, 3]}).fit(X)
    assert search.best_params_ == {"n_features_to_select": 3}
    assert search.best_score_ == pytest.approx(share(VALUES, [4, 10, 16]), abs=0.03)


def test_a_sparse_pilot():
    pilot, truth, measured = sparse_pilot(
        "an early peak", 300, np.random.default_rng(0)
    )
    design = DesignPoints(3).fit(pilot)
    assert design.transform(pilot).shape == (300, 3)
    assert design.selected_points_.min() < 0.3
    values = design.transform(FDataGrid(measured, GRID))
    curves = design.inverse_transform(values)(GRID)[..., 0]
    reached = 1 - (curves - truth).var(axis=0).sum() / truth.var(axis=0).sum()
    assert reached > 0.8
    assert design.explained_variance_ratio_.sum() == pytest.approx(reached, abs=0.07)


def test_it_is_no_ranker():
    with pytest.raises(TypeError, match="Only those rank"):
        MRMRCV("ridge", selector=DesignPoints()).fit(X, OTHER[:, 0])


@pytest.mark.parametrize(
    "selector", [MRMR(1), PartialMRMR(1), ImpactPoints(random_state=0)]
)
def test_curves_for_y(selector):
    white = np.diff(VALUES, prepend=0)
    y = FDataGrid((3 * white[:, 7:8] + OTHER / 2) * T, T)  # all start from 0
    assert selector.fit(white, y).selected_indices_.tolist() == [7]
    assert selector.fit(white, pd.Series(y)).selected_indices_.tolist() == [7]


def test_a_small_pilot_is_steadied_and_warned_of():
    X = load_growth()[0]
    with pytest.warns(UserWarning, match="8 curves are few.*score on held-out"):
        fits = [DesignPoints(6).fit(X[first::12][:8]) for first in range(8)]
    assert min(each.score(X) for each in fits) > 0.7


def test_a_large_pilot_is_taken_as_it_is():
    values = walks(100, 40, np.random.default_rng(0))
    fitted = DesignPoints(6).fit(values)
    known = np.c_[fitted.transform(values), np.ones(100)]
    expected = known @ np.linalg.lstsq(known, values)[0]
    assert_allclose(fitted.inverse_transform(known[:, :-1]), expected, atol=1e-6)


@pytest.mark.parametrize(("count", "spacing"), [(3, 7), (3, 8.5), (4, 5), (9, 2)])
def test_a_count_that_fits_is_given(count, spacing):
    points = DesignPoints(count, spacing=spacing).fit(load_growth()[0]).selected_points_
    assert len(points) == count
    assert np.diff(np.sort(points)).min() >= spacing
