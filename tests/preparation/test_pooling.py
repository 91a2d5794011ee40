"""What pooling and the default grid must keep of the curves."""

import numpy as np
import pandas as pd
import pytest
from skfda import FDataGrid
from skfda.representation import FDataBasis, FDataIrregular
from skfda.representation.basis import FourierBasis

from skfda_mrmr import MRMR, CurvePreparation, fit_model, load_model

HOURS = np.array([0.25, 0.5, 1, 1.5, 2, 4, 8, 12, 24, 48, 72])


def irregular(values, t):
    is_known = ~np.isnan(values)
    sizes = is_known.sum(axis=1)
    times = np.broadcast_to(t, values.shape)[is_known]
    return FDataIrregular(sizes.cumsum() - sizes, times, values[is_known])


def concentrations(n=150):
    """Return curves with an early peak, and the same with a third hidden."""
    rng = np.random.default_rng(0)
    dose, up, down = np.exp(rng.normal([2.3, 0.5, -1.6], 0.2, (n, 3))).T[:, :, None]
    whole = dose * (np.exp(-down * HOURS) - np.exp(-up * HOURS))
    return whole, np.where(rng.random(whole.shape) < 0.3, np.nan, whole)


def test_the_basis_follows_the_times():
    whole, seen = concentrations()
    errors = []
    for t in (HOURS, np.log(HOURS)):
        pooled = CurvePreparation(pool=True).fit_transform(irregular(seen, t))
        errors.append((pooled.data_matrix[..., 0] - whole)[np.isnan(seen)].std())
    assert errors[0] < min(1.5 * errors[1], 0.15 * whole.std(axis=0).max())


def test_a_saved_model_keeps_its_knots(tmp_path):
    whole, seen = concentrations(60)
    X, prepare = irregular(seen, HOURS), CurvePreparation(pool=True)
    model = fit_model(X, whole[:, 3], prepare=prepare, learners="ridge", max_points=2)
    model.save(tmp_path / "model.json")
    predicted = load_model(tmp_path / "model.json").predict(X)
    np.testing.assert_array_equal(predicted, model.predict(X))


@pytest.mark.parametrize("grid", [None, 9])
def test_a_complete_channel_is_left_alone(grid):
    _, seen = concentrations(40)
    spectra = FDataGrid(np.random.default_rng(1).normal(size=(40, 80)), range(80))
    X = pd.DataFrame({"spectrum": spectra, "visits": irregular(seen, HOURS)})
    prepared = CurvePreparation(pool=True, grid=grid).fit_transform(X)
    assert np.array_equal(prepared["spectrum"].array.data_matrix, spectra.data_matrix)
    assert prepared["visits"].array.data_matrix.shape == (40, grid or 11, 1)


def test_one_absent_row_keeps_the_times_that_the_others_share():
    values, t = np.random.default_rng(0).normal(size=(60, 200)), np.arange(200.0)
    values[7, 100] = np.nan
    prepare = CurvePreparation(interpolate=True)
    absent, blank = (
        prepare.fit_transform(X).data_matrix
        for X in (irregular(values, t), FDataGrid(values, t))
    )
    np.testing.assert_allclose(absent, blank)


def test_a_subject_without_a_value_in_one_channel_is_named():
    whole, seen = concentrations(40)
    empty = seen.copy()
    empty[39] = np.nan
    X = pd.DataFrame({"a": FDataGrid(seen, HOURS), "b": FDataGrid(empty, HOURS)})
    prepare = CurvePreparation(pool=True)
    for fit in (prepare.fit_transform, lambda *Xy: fit_model(*Xy, prepare=prepare)):
        with pytest.raises(ValueError, match=r"curve 39 of 'b'.*Leave that curve out"):
            fit(X, whole[:, 0])


def test_a_basis_is_evaluated_on_the_grid():
    coefficients = np.random.default_rng(0).normal(size=(40, 5))
    X, t = FDataBasis(FourierBasis((0, 2), 5), coefficients), np.linspace(0, 2, 9)
    for grid in (9, t):
        prepared = CurvePreparation(grid=grid).fit_transform(X)
        np.testing.assert_allclose(prepared.data_matrix, X(t))
    y, frame = X(0.5).ravel(), pd.DataFrame({"x": X, "age": np.arange(40)})
    model = fit_model(frame, y, prepare=CurvePreparation(grid=9), learners="ridge")
    np.testing.assert_allclose(model.predict(frame), y, atol=1e-6)
    with pytest.raises(ValueError, match="Keep the grid within the basis"):
        CurvePreparation(grid=[0, 3]).fit(X)
    with pytest.raises(TypeError, match=r"CurvePreparation\(grid=\.\.\.\)"):
        MRMR().fit(X, y)
