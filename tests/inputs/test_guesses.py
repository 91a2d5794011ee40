"""What is read from the look of a covariate, of y and of clock times."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid

from skfda_mrmr import MRMR, ImpactPoints
from skfda_mrmr.datasets import read_curves
from skfda_mrmr.inputs.targets import check_labels

RNG = np.random.default_rng(0)
VALUES = RNG.normal(size=(60, 8))


def covariate(cells):
    """Return the columns that a selector makes of it."""
    X = pd.DataFrame({"z": cells, "curves": FDataGrid(VALUES, range(8))})
    return MRMR(1).fit_transform(X, VALUES[:, 3])[:, :-1]


@pytest.mark.parametrize(
    "levels",
    [
        ["14 days drug", "7 days drug", "7 days placebo"],
        ["1 day old", "2 days old", "3 days old"],
        ["1001-20-33", "1001-20-34", "1002-01-01"],
        ["2024-01-15", "2024-02-15", "2024-06-01"],
        ["1 days", "2 days", "9 days"],
        ["0:10:00", "0:20:00", "1:00:00"],
    ],
)
@pytest.mark.filterwarnings("ignore:The covariate .* as text")
def test_text_that_repeats_is_levels(levels):
    assert_array_equal(covariate(levels * 20), np.tile(np.eye(3)[:, 1:], (20, 1)))


def test_times_that_mostly_differ_are_days():
    days = np.arange(60)
    dates = pd.Timestamp(0) + pd.to_timedelta(days, "D")
    for cells in dates, dates.date, dates.astype(str), [f"{i} days" for i in days]:
        assert_allclose(covariate(cells)[:, 0], days)
    with pytest.raises(ValueError, match="60 levels"):
        covariate([f"{i} days old" for i in days])


def test_a_few_real_dates_are_a_number_with_a_warning():
    with pytest.warns(UserWarning, match="3 dates.*batches"):
        days = covariate(pd.to_datetime([0, 1, 9] * 20, unit="D"))
    assert_allclose(days[:, 0], [0, 1, 9] * 20)


@pytest.mark.parametrize("numbers", [[0, 800], [0.5, 2.5], [1, 2, 3], range(-4, 6)])
def test_two_numbers_or_a_count_are_classes(numbers):
    assert check_labels(np.resize(numbers, 60), 60).n_classes == len(numbers)


@pytest.mark.parametrize("numbers", [[0, 1, 3], [0.5, 1.5, 2.5], range(0, 1000, 100)])
def test_other_numbers_are_classes_with_a_warning(numbers):
    with pytest.warns(UserWarning, match="dose.*target='continuous'"):
        assert check_labels(np.resize(numbers, 60), 60).n_classes == len(numbers)


def test_impact_points_takes_fractions_for_a_response():
    groups = np.arange(20).repeat(3)
    X = VALUES[groups] + RNG.normal(size=(60, 8)) / 100
    y = (VALUES[:20, 5] + RNG.normal(size=20) / 10)[groups]
    assert ImpactPoints(random_state=0).fit(X, y, groups).selected_points_ == [5]


def hours_of(schedules):
    rows = [(i, f"{h % 24}:00", h) for i, hours in enumerate(schedules) for h in hours]
    X, _ = read_curves(pd.DataFrame(rows, columns=[*"ity"]), long=[*"ity"])
    return X


@pytest.mark.parametrize("n_others", [1, 5])
@pytest.mark.parametrize("late", range(8))
def test_a_row_entered_last_changes_no_day(n_others, late):
    hours = list(range(8, 24, 2))
    X = hours_of([hours] * n_others + [[*np.delete(hours, late), hours[late]]])
    assert_array_equal(X.grid_points[0] / 3600, hours)
    assert (X.data_matrix[..., 0] == hours).all()


@pytest.mark.parametrize("hours", [range(20, 32, 2), range(8, 32, 2)])
@pytest.mark.parametrize("late", range(6))
def test_nor_any_night(hours, late):
    with pytest.warns(UserWarning, match="taken to run past midnight"):
        X = hours_of([hours] * 4 + [[*np.delete(hours, late), hours[late]]])
    assert_array_equal(X.grid_points[0] / 3600, hours)
    assert (X.data_matrix[..., 0] == hours).all()


def test_a_lone_night_and_two_days_are_carried():
    for schedules in [[20, 22], [20, 23], [21, 23, 25]], [range(8, 56, 4)] * 3:
        with pytest.warns(UserWarning, match="past midnight"):
            X = hours_of(schedules)
        times = X.points if hasattr(X, "points") else np.tile(X.grid_points[0], 3)
        assert_array_equal(np.ravel(times) / 3600, np.concatenate(schedules))


def test_headers_past_midnight_are_told_of():
    X = pd.DataFrame(VALUES[:, :3], columns=["22:00", "23:00", "0:00"])
    with pytest.warns(UserWarning, match="past midnight"):
        assert MRMR(1).fit(X, VALUES[:, 2]).selected_points_ == [24 * 3600]
