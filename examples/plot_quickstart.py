"""
Quickstart
==========

Which wavelengths tell fatty meat from lean? Select five of Tecator's hundred, and
see what a classifier loses, or gains, by looking at those alone.
"""

# %%
# The paper's method, ``MRMR``, judges each point alone. It does well on the second
# derivative, which removes each spectrum's baseline. Class 1 is over 20 % fat.
import matplotlib.pyplot as plt
import numpy as np
from skfda.ml.classification import KNeighborsClassifier
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, PartialMRMR
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_selection

X, y = load_tecator(derivative=2)
selector = MRMR(5).fit(X, y)
print("MRMR on second derivatives (nm):", selector.selected_points_.round(1))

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
    print(f"  k-NN on {name}: {accuracy:.1%}")

# %%
# On raw spectra the signal lies in differences between points. ``MRMR`` takes the same
# two places over and over; ``PartialMRMR`` asks what each point adds to the others.
raw, _ = load_tecator()
partial = PartialMRMR(3)
for each in MRMR(3), partial:
    model = make_pipeline(each, LinearDiscriminantAnalysis())
    print(f"{type(each).__name__} on raw spectra (nm):", end=" ")
    print(each.fit(raw, y).selected_points_.round(1))
    print(f"  LDA on these: {cross_val_score(model, raw, y, cv=folds).mean():.1%}")

# %%
# The numbers give the order of selection.
fat = np.where(y, "over 20 % fat", "up to 20 % fat")
_, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
plot_selection(selector, X, fat, ax=left).set_title("MRMR, second derivatives")
plot_selection(partial, raw, fat, ax=right).set_title("PartialMRMR, raw spectra")
plt.savefig("quickstart.png", dpi=110)
print("Saved quickstart.png")
