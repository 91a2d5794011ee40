"""
In a scikit-fda pipeline
========================

Smooth, select and classify in one estimator, and set it against Base: the same
functional k-NN on whole curves.
"""

# %%
# The selector hands on an array, on which scikit-fda's k-NN is Euclidean. Do not
# wrap it in an ``FDataGrid``: the L2 distance would integrate over the gaps.
import matplotlib.pyplot as plt
import numpy as np
from skfda.misc.hat_matrix import NadarayaWatsonHatMatrix
from skfda.ml.classification import KNeighborsClassifier
from skfda.preprocessing.smoothing import KernelSmoother
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline

from skfda_mrmr import MRMR, PartialMRMR
from skfda_mrmr.plotting import plot_selection
from skfda_mrmr.simulation import MODELS, WhiteNoise

smooth = "smooth", KernelSmoother(NadarayaWatsonHatMatrix(bandwidth=0.02))
classify = "knn", KNeighborsClassifier()
neighbours = {"knn__n_neighbors": [3, 9]}

selected = GridSearchCV(
    Pipeline([smooth, ("select", MRMR()), classify]),
    neighbours
    | {"select": [MRMR(), PartialMRMR()], "select__n_features_to_select": [1, 3, 8]},
)
base = GridSearchCV(Pipeline([smooth, classify]), neighbours)

# %%
# Try both on two of the paper's models, seen through measurement noise.
rng = np.random.default_rng(0)
_, axes = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
for ax, name in zip(axes, ["G3", "G6"], strict=True):
    X, y = MODELS[name].sample(1100, random_state=rng)
    X += WhiteNoise(0.01).sample(len(X), X.grid_points, random_state=rng)
    train, test = (X[:100], y[:100]), (X[100:], y[100:])
    ours, whole = (search.fit(*train).score(*test) for search in (selected, base))

    steps = selected.best_estimator_
    smoothed = steps["smooth"].transform(train[0])
    plot_selection(steps["select"], smoothed, train[1], ax=ax)
    winner = type(steps["select"]).__name__
    ax.set_title(f"{name}: {winner} {ours:.1%}, Base {whole:.1%}")
plt.show()

# %%
# In G3 the classes differ at the end of the curves, and the rest only distracts. In
# G6 a peak is best judged against its feet, at 0.5 and 1. Those say nothing by
# themselves, so ``MRMR`` passes them over, and the search prefers ``PartialMRMR``.
