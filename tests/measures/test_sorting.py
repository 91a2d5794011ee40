import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skfda_mrmr.measures._sorting import sort_rows


@pytest.mark.parametrize("n", [3, 64, 1000, 2**15, 2**15 + 1])
def test_sorts_as_numpy(n):
    x = np.random.default_rng(0).normal(size=n)
    outlier = np.r_[1e12, x[1:]]
    rows = np.array(
        [x, x.round(), x * 0, outlier, x * 1e-300, x * 1e300, x + 1e9, x**9]
    )
    order, out = np.empty(rows.shape, dtype=np.uint32), np.empty(rows.shape)
    sort_rows(rows, order, out)
    assert_array_equal(out, np.sort(rows))
    assert_array_equal(np.take_along_axis(rows, order, axis=1), out)
    assert (np.sort(order) == np.arange(n)).all()
