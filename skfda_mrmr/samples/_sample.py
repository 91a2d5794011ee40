"""Checked curves, their target and their groups."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._typing import Floats, Ints
from ..inputs.curves import Curves
from ..inputs.targets import Target
from ..measures import Columns, MeasureSet, Threads

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Sample:
    """What is searched, tested and validated, with what searches on it can share.

    With `remember`, a search reuses what earlier ones have measured.
    """

    curves: Curves
    target: Target
    groups: Any = None
    threads: Threads = field(default_factory=Threads)
    remember: bool = False

    def rows(self, indices: Ints, *, remember: bool = False) -> "Sample":
        """Return some of the curves."""
        groups = None if self.groups is None else self.groups[indices]
        curves, target = self.curves.rows(indices), self.target.rows(indices)
        return Sample(curves, target, groups, self.threads, remember)

    @cached_property
    def coded(self) -> Target:
        return self.target.coded()

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.curves.values)

    @cached_property
    def measures(self) -> MeasureSet:
        return MeasureSet(self.columns, self.threads, remember=self.remember)

    @cached_property
    def covariate_basis(self) -> tuple[Ints, Floats]:
        """The covariates that add to those before, and a basis of them and the mean."""
        fixed = self.curves.fixed - self.curves.fixed[:1]
        kept, basis = [], np.full((len(fixed), 1), len(fixed) ** -0.5)
        for column, values in enumerate(fixed.T):
            left = values - basis @ (basis.T @ values)
            if (length := np.linalg.norm(left)) > _ROUNDING * np.linalg.norm(values):
                kept.append(column)
                basis = np.column_stack([basis, left / length])
        return np.array(kept, dtype=np.intp), basis

    @cached_property
    def with_covariates(self) -> Self:
        """The same, with those covariates as further points."""
        fixed = self.curves.fixed[:, self.covariate_basis[0], None]
        values = np.concatenate([self.curves.values, fixed], axis=1)
        return replace(self, curves=Curves(values, None))
