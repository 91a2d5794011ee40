"""Model files of version 2 predict what they did when they were written."""

import pandas as pd
import pytest
from skfda.representation import FDataIrregular

from skfda_mrmr import load_model

from .jobs import walks
from .released import FIXTURES


def mixed():
    """Return a channel on a grid, one at its own times, two covariates, and y."""
    X, y = walks()
    times = X.grid_points[0].reshape(4, 4).T[pd.RangeIndex(50) % 4]
    values = X.data_matrix.reshape(50, 4, 4)[range(50), :, pd.RangeIndex(50) % 4]
    sparse = FDataIrregular(range(0, 200, 4), times.ravel(), values.ravel())
    table = {"age": y.round(-1), "site": ["a", "b"] * 25, "dense": X, "sparse": sparse}
    return pd.DataFrame(table), y


@pytest.mark.parametrize("learner", ["blend", "knn", "ridge"])
def test_it_predicts_the_same(learner):
    model = load_model(FIXTURES / f"models_2/{learner}.json")
    stored = pd.read_csv(FIXTURES / f"models_2/{learner}.csv")
    table = model.predict_table(mixed()[0])
    pd.testing.assert_frame_equal(table, stored, check_dtype=False, rtol=1e-8)
