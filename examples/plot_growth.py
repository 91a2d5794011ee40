"""
How many points?
================

``MRMRCV`` validates the number of points together with the classifier. Here it
looks for the ages at which height tells girls from boys.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score

from skfda_mrmr import MRMRCV
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.plotting import plot_selection, plot_validation
from skfda_mrmr.study import evaluate

X, y = load_growth()
sex = np.array(["boy", "girl"])[y]
folds = RepeatedStratifiedKFold(n_splits=5, n_repeats=4, random_state=0)
model = MRMRCV("knn", max_features=10, cv=folds).fit(X, sex)
print("Ages:", model.selected_points_, "with", model.best_params_)

_, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
plot_validation(model, ax=left)
plot_selection(model, X, sex, ax=right)
plt.show()

# %%
# ``best_score_`` is the highest of many scores, so it is optimistically biased. The
# figure to report comes from cross-validating the whole procedure. With 93 curves, one
# curve is worth a point, and chance can put either figure above the other.
print(f"Best validation score: {model.best_score_:.1%}")
print(f"Nested accuracy: {cross_val_score(model, X, sex, cv=5).mean():.1%}")

# %%
# ``evaluate`` does that for several methods and classifiers, on the same folds.
result = evaluate(
    X,
    sex,
    methods=["RD", "MID", "Base"],
    classifiers=["knn", "lda"],
    max_features=10,
    verbose=False,
)
print(result.summary().round(1))
