"""
When to measure
===============

The Berkeley study measured each child 31 times. At which three ages should the next
study measure, so as to know the whole curve?
"""

# %%
import matplotlib.pyplot as plt
from sklearn.model_selection import cross_val_score

from skfda_mrmr import DesignPoints
from skfda_mrmr.datasets import load_growth

X, _ = load_growth()
pilot, new = X[::2], X[1::2]
design = DesignPoints(3).fit(pilot)
print("Ages:", sorted(design.selected_points_.tolist()))
print(f"Variance rebuilt in other children: {design.score(new):.1%}")

# %%
# Three values give a whole ``FDataGrid``. The mean is taken out here, or all the curves
# would look alike. On the right, each further visit adds less.
shown, mean = new[::10], pilot.mean()
values = design.transform(shown)
rebuilt = design.inverse_transform(values)
ages, counts = X.grid_points[0], range(1, 9)

_, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for child, guess in zip(shown - mean, rebuilt - mean, strict=True):
    (line,) = left.plot(ages, child.data_matrix.ravel())
    left.plot(ages, guess.data_matrix.ravel(), "--", color=line.get_color())
for age in design.selected_points_:
    left.axvline(age, color="0.6", linewidth=0.8)
left.set(xlabel="age", ylabel="cm above the mean", title="true, and rebuilt (dashed)")
right.plot(counts, [cross_val_score(DesignPoints(k), X).mean() for k in counts], "o-")
right.set(xlabel="visits", ylabel="held-out share of variance")
plt.show()
