"""What the selectors take as X and y, and what they refuse."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from skfda import FDataGrid
from skfda.representation import FDataIrregular
from skfda.representation.basis import BSplineBasis

from skfda_mrmr import MRMR, PartialMRMR

GRID = np.geomspace(1, 50, 15)


@pytest.fixture(params=[MRMR, PartialMRMR])
def kind(request):
    return request.param


@pytest.mark.parametrize(
    "wrap",
    [
        lambda X: FDataGrid(X, GRID),
        lambda X: pd.DataFrame(X, columns=GRID),
        lambda X: pd.DataFrame(X, columns=GRID.astype(str)),
        lambda X: pd.DataFrame({"curves": FDataGrid(X, GRID)}),
    ],
)
def test_points_are_in_the_units_of_the_grid(kind, walks, wrap):
    X, y = walks
    indices = kind().fit(X, y).selected_indices_
    fitted = kind().fit(wrap(X), y)
    assert_array_equal(fitted.selected_points_, GRID[indices])
    for same in (wrap(X), X, FDataGrid(X, GRID), pd.DataFrame(X, columns=GRID)):
        assert_array_equal(fitted.transform(same), X[:, indices])
    names = fitted.get_feature_names_out()
    assert names.astype(float) == pytest.approx(GRID[indices], rel=1e-5)


def test_named_columns(kind, walks):
    X, y = walks
    frame = pd.DataFrame(X, columns=list("abcdefghijklmno"))
    fitted = kind(1).fit(frame, y)
    assert fitted.get_feature_names_out().tolist() == ["j"]
    assert fitted.selected_points_.tolist() == [9]
    with pytest.raises(ValueError, match="same order"):
        fitted.transform(frame.iloc[:, ::-1])


def test_close_points_get_different_names(kind, walks):
    X, y = walks
    fitted = kind(15).fit(FDataGrid(X, 1.7e9 + np.arange(15)), y)
    assert len(set(fitted.get_feature_names_out())) == 15


def test_surface(kind, walks):
    X, y = walks
    surface = FDataGrid(X.reshape(60, 3, 5), [[0, 1, 2], [10, 20, 30, 40, 50]])
    fitted = kind(4).fit(surface, y)
    assert fitted.selected_points_.shape == (4, 2)
    assert fitted.selected_points_[0].tolist() == [1, 50]
    assert fitted.get_feature_names_out()[0] == "1,50"
    assert_array_equal(fitted.transform(surface), kind(4).fit_transform(X, y))
    first_row = np.indices((3, 5))[0] == 0
    assert kind(exclude=~first_row).fit(surface, y).selected_indices_.max() == 4


def test_vector_valued_curves(walks):
    X, y = walks
    values = np.stack([X[:, ::-1] * 0, X], axis=2)
    curves = FDataGrid(values, range(15))
    fitted = MRMR(3).fit(curves, y)
    indices = MRMR(3).fit(X, y).selected_indices_
    assert_array_equal(fitted.transform(curves), values[:, indices].reshape(60, 6))
    assert fitted.get_feature_names_out()[:2].tolist() == ["9[0]", "9[1]"]
    with pytest.raises(ValueError, match="dim_codomain=1"):
        fitted.transform(X)
    for measure in ("mutual_information", "correlation", "fisher_correlation"):
        with pytest.raises(ValueError, match="vector-valued"):
            MRMR(measure=measure).fit(curves, y)


def test_other_representations_are_told_how_to_convert(kind, walks):
    X, y = walks
    curves = FDataGrid(X, GRID)
    for other in (
        curves.to_basis(BSplineBasis(n_basis=5)),
        FDataIrregular.from_fdatagrid(curves),
    ):
        with pytest.raises(
            TypeError, match=rf"{type(other).__name__}.*(to_grid|pool=True)"
        ):
            kind().fit(other, y)


def test_rows_are_matched_by_position(kind, walks):
    X, y = walks
    with pytest.warns(UserWarning, match="matched by position"):
        fitted = kind().fit(pd.DataFrame(X), pd.Series(y, index=np.arange(60)[::-1]))
    assert_array_equal(fitted.relevance_, kind().fit(X, y).relevance_)


@pytest.mark.parametrize("other", [GRID + 1e-3, np.linspace(1, 50, 15), GRID[:14]])
@pytest.mark.parametrize("wrap", [FDataGrid, lambda X, t: pd.DataFrame(X, columns=t)])
def test_another_grid_is_refused(kind, walks, wrap, other):
    X, y = walks
    fitted = kind().fit(wrap(X, GRID), y)
    with pytest.raises(ValueError, match="another grid"):
        fitted.transform(wrap(X[:, : len(other)], other))


def test_data_is_never_modified(walks):
    def vandal(x, y):
        result = abs(x @ y)
        x[:] = y[:] = 0
        return result

    X, y = walks[0], walks[1].astype(float)
    before = X.copy(), y.copy()
    for measure in ("distance_correlation", "correlation", vandal):
        MRMR(measure=measure, target="continuous").fit_transform(X, y)[:] = 0
    assert_array_equal(X, before[0])
    assert_array_equal(y, before[1])
    assert X.flags.writeable


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_features_to_select": 0}, "n_features_to_select must be an integer"),
        ({"n_features_to_select": -1}, "at least 1"),
        ({"n_features_to_select": 2.5}, "got 2.5"),
        ({"n_features_to_select": True}, "got True"),
        ({"measure": "dcor"}, "Unknown measure.*'fisher_correlation'"),
        ({"measure": ("correlation",)}, "relevance, redundancy"),
        ({"measure": lambda x, y: np.nan}, "returned nan for point 0"),
        ({"measure": lambda x, y: x}, "one number"),
        ({"measure": lambda x, y: None}, "returned None"),
        ({"criterion": "ratio"}, "Unknown criterion.*'quotient'"),
        ({"criterion": lambda a, b: a * np.nan}, "criterion returned NaN"),
        ({"criterion": lambda a, b: 1.0}, "one score a candidate"),
        ({"target": "labels"}, "Unknown target.*'classes'"),
        ({"cut_width": 0}, "cut_width must be greater than 0"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"include": [15]}, "from 0 to 14"),
        ({"exclude": [-1]}, "from 0 to 14"),
        ({"include": [0.5]}, "integer indices"),
        ({"include": [True]}, "one entry a point"),
        ({"include": [1, 1]}, "twice"),
        ({"include": [1], "exclude": [1]}, "both include and exclude"),
        ({"include": [1, 2], "n_features_to_select": 1}, "more than"),
        ({"exclude": range(15)}, "No point is left"),
    ],
)
def test_bad_options(walks, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        MRMR(**options).fit(*walks)


def with_value(array, where, value):
    array = array.astype(object if value is None or isinstance(value, str) else float)
    array[where] = value
    return array


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X, y: (with_value(X, (4, 7), np.nan), y), "NaN in curve 4, point 7"),
        (
            lambda X, y: (FDataGrid(with_value(X, (4, 14), -np.inf), GRID), y),
            r"infinity in curve 4, point 14 \(at 50\)",
        ),
        (lambda X, y: (np.ma.masked_equal(X, X[2, 3]), y), "NaN in curve 2, point 3"),
        (lambda X, y: (pd.DataFrame(X).assign(id="a"), y), "Column 'id'"),
        (lambda X, y: (X * 0 + 3, y), "All columns of X are constant"),
        (lambda X, y: (X, with_value(y, 5, np.nan)), "missing label.*curve 5"),
        (lambda X, y: (X, with_value(y, 5, None)), "missing label.*curve 5"),
        (lambda X, y: (X, ["a", "b"] * 29 + ["a", np.nan]), "missing label.*curve 59"),
        (lambda X, y: (X, with_value(y, 5, np.inf)), "infinity for curve 5"),
        (lambda X, y: (X, y * 0), "only one class"),
        (lambda X, y: (X[:2], [0, 1]), "Too few curves"),
        (lambda X, y: (X[:3], list("abc")), "class of its own"),
        (lambda X, y: (X, y[1:]), "60 curves and 59 labels"),
        (lambda X, y: (X, None), "y is None"),
        (lambda X, y: (X, np.c_[y, y * 0]), "Column 1 of y is constant"),
        (lambda X, y: (X, np.c_[y, y].astype(str)), "2 columns"),
        (lambda X, y: (X, with_value(X[:, :2], (5, 1), np.nan)), "missing.*curve 5"),
    ],
)
def test_bad_data(kind, walks, spoil, message):
    with pytest.raises(ValueError, match=message):
        kind().fit(*spoil(*walks))


def test_bad_data_for_the_options(kind, walks):
    X, y = walks
    X[:, 0] = 0
    with pytest.raises(ValueError, match="point 0, which is constant"):
        kind(include=[0]).fit(X, y)
    with pytest.raises(ValueError, match="must be numeric"):
        kind(target="continuous").fit(X, y.astype(str))
    with pytest.raises(ValueError, match="y is constant"):
        kind(target="continuous").fit(X, y * 0)
