"""
Regression, and whether another sample would agree
==================================================

The target can be a number: here the fat content of Tecator's meat samples. Before
reporting a wavelength, see how often it is picked from half of the spectra.
"""

# %%
import matplotlib.pyplot as plt
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import KFold, cross_val_score

from skfda_mrmr import MRMR, MRMRCV, StabilitySelection
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_stability, plot_validation

X, fat = load_tecator(derivative=2, target="fat")
folds = KFold(5, shuffle=True, random_state=0)
model = MRMRCV(LinearRegression(), max_features=10, cv=folds).fit(X, fat)
print("Wavelengths (nm):", model.selected_points_.round(1))
print(f"Nested R²: {cross_val_score(model, X, fat, cv=folds).mean():.3f}")
plot_validation(model)
plt.show()

# %%
# The grid's step is 2 nm. With no tolerance, neighbours split the vote; with 5 nm,
# a pick counts for them too, and each stable region keeps one wavelength.
_, axes = plt.subplots(2, sharex=True, figsize=(7, 6), layout="constrained")
for ax, tolerance in zip(axes, [0, 5], strict=True):
    stable = StabilitySelection(
        MRMR(5), threshold=0.6, tolerance=tolerance, random_state=0
    )
    plot_stability(stable.fit(X, fat), ax=ax).set_title(f"tolerance {tolerance} nm")
    print(f"Stable within {tolerance} nm:", stable.selected_points_.round(1))
plt.show()
