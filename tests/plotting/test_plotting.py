import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.exceptions import NotFittedError

from skfda_mrmr import MRMR, MRMRCV, StabilitySelection, plotting
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.study import run_study

X, Y = load_growth()


@pytest.fixture(autouse=True)
def never_shown(monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: pytest.fail("show was called"))
    yield
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


def numbered(ax):
    return {text.get_text(): text.xy[0] for text in ax.texts}


def test_means_points_and_relevance():
    selector, (_, given) = MRMR(3).fit(X, Y), plt.subplots()
    ax = plotting.plot_selection(selector, X, Y, means=True, relevance=True, ax=given)
    assert ax is given
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("age (years)", "height (cm)")
    assert_allclose(ax.lines[1].get_ydata(), X[Y == 1].mean().data_matrix.ravel())
    assert numbered(ax) == dict(zip("123", selector.selected_points_, strict=True))
    assert_array_equal(ax.figure.axes[1].lines[0].get_ydata(), selector.relevance_)


@pytest.mark.parametrize(
    "y", [None, Y, X.data_matrix[:, 0, 0]], ids=["none", "classes", "response"]
)
def test_every_curve_is_drawn(y):
    ax = plotting.plot_selection(MRMR(2).fit(X, Y), X, y)
    assert sum(len(lines.get_segments()) for lines in ax.collections) == 93


def test_numbers_of_neighbouring_points_do_not_overlap():
    ax = plotting.plot_relevance(MRMR(31).fit(X, Y))
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_relevance_of_a_surface(walks):
    surface = FDataGrid(
        walks[0].reshape(60, 3, 5), [range(3), range(5)], argument_names=["u", "v"]
    )
    selector = MRMR(1).fit(surface, walks[1])
    ax = plotting.plot_relevance(selector)
    assert_array_equal(ax.collections[0].get_array().T.ravel(), selector.relevance_)
    assert (ax.texts[0].get_position(), ax.get_ylabel()) == ((1, 4), "v")
    with pytest.raises(ValueError, match="plot_relevance"):
        plotting.plot_selection(selector, surface)


def test_validation():
    model = MRMRCV(max_features=4).fit(X, Y)
    curve, chosen = plotting.plot_validation(model).lines
    best = model.cv_results_["mean_test_score"].reshape(4, -1).max(axis=1)
    assert_allclose(curve.get_xydata(), np.column_stack([[1, 2, 3, 4], best]))
    assert chosen.get_xdata()[0] == model.n_features_


def test_stability():
    selector = StabilitySelection(MRMR(2), n_resamples=10, random_state=0).fit(X, Y)
    ax = plotting.plot_stability(selector)
    assert_array_equal(ax.lines[0].get_ydata(), selector.frequency_)
    assert ax.lines[-1].get_ydata()[0] == 0.7
    assert ax.get_xlabel() == "age (years)"


def test_ranking():
    result = run_study(
        ["G6", "G1"], sample_sizes=[50, 30], methods=["RD", "CD", "Base"], n_runs=1
    )
    ax = plotting.plot_ranking(result, "nb")
    scores = result.rankings(by_model=True).query(
        "classifier == 'nb' and n == 30 and model == 'G1'"
    )
    assert_array_equal(ax.images[0].get_array()[:, 1], scores["relative"])
    assert ax.get_xticklabels()[1].get_text() == "G1, n=30"
    assert [label.get_text() for label in ax.get_yticklabels()] == ["RD", "CD"]


def test_mistakes():
    selector = MRMR().fit(X, Y)
    with pytest.raises(NotFittedError):
        plotting.plot_relevance(MRMR())
    with pytest.raises(TypeError, match="fitted MRMRCV"):
        plotting.plot_validation(selector)
    with pytest.raises(ValueError, match="another grid"):
        plotting.plot_selection(selector, X.copy(grid_points=X.grid_points[0] / 2 + 1))
    with pytest.raises(ValueError, match="need classes"):
        plotting.plot_selection(selector, X, X.data_matrix[:, 0, 0], means=True)
