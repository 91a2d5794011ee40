"""
Quickstart
==========

Which wavelengths tell fatty meat from lean? Select five of Tecator's hundred, and
see what a classifier loses, or gains, by looking at those alone.
"""

# %%
# The second derivative removes each spectrum's baseline. Class 1 is over 20 % fat.
import matplotlib.pyplot as plt
import numpy as np
from skfda.ml.classification import KNeighborsClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_selection

X, y = load_tecator(derivative=2)
selector = MRMR(5).fit(X, y)
print("Selected wavelengths (nm):", selector.selected_points_.round(1))

# %%
# Inside a pipeline, points are selected anew in each training fold, so the test
# curves have no say in the choice.
folds = StratifiedKFold(10, shuffle=True, random_state=0)
models = {
    "5 wavelengths": make_pipeline(MRMR(5), KNeighborsClassifier()),
    "whole curves": KNeighborsClassifier(),
}
for name, model in models.items():
    accuracy = cross_val_score(model, X, y, cv=folds).mean()
    print(f"Accuracy of k-NN on {name}: {accuracy:.1%}")

# %%
# The numbers give the order of selection.
plot_selection(selector, X, np.where(y, "over 20 % fat", "up to 20 % fat"))
plt.savefig("quickstart.png", dpi=150)
print("Saved quickstart.png")
