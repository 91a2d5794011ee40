"""
mRMR against plain ranking
==========================

Neighbouring points of a curve say nearly the same, so the five most relevant ones
tend to be one point five times. This is the paper's Figure 1, on the first
derivative of Tecator.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_selection

X, y = load_tecator(derivative=1)
y = np.where(y, "fatty", "lean")
folds = StratifiedKFold(10, shuffle=True, random_state=0)
selectors = {"Plain ranking": MRMR(5, criterion="relevance"), "mRMR": MRMR(5)}

_, axes = plt.subplots(1, 2, figsize=(11, 4), sharey=True, layout="constrained")
for ax, (name, selector) in zip(axes, selectors.items(), strict=True):
    model = make_pipeline(selector, KNeighborsClassifier())
    error = 1 - cross_val_score(model, X, y, cv=folds).mean()
    plot_selection(selector.fit(X, y), X, y, means=True, relevance=True, ax=ax)
    ax.set_title(f"{name}: k-NN error {error:.1%}")
plt.show()

# %%
# Redundancy is a point's mean association with the points before it.
for name, selector in selectors.items():
    print(f"{name}: redundancy {selector.redundancy_.round(2)}")
