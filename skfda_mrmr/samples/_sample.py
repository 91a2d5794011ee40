"""Checked curves, their target and their groups."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._typing import Floats, Ints
from ..inputs.curves import Curves
from ..inputs.targets import Target
from ..measures import Columns, MeasureSet, Threads
from ._design import StudyDesign
from ._rows import RowFilter

_COLLINEAR = 1e-6  # of a covariate's length: what those before it may leave by rounding


@dataclass(frozen=True, eq=False)
class Sample:
    """What is searched, tested and validated, with what searches on it can share.

    With `remember`, a search reuses what earlier ones have measured. The `design` is
    what every test, sampler and report asks; `with_design` resolves it.
    """

    curves: Curves
    target: Target
    groups: Any = None
    threads: Threads = field(default_factory=Threads)
    remember: bool = False
    design: StudyDesign = field(default_factory=StudyDesign)

    def with_design(self, within: bool | str | None, is_ordered: bool) -> Self:
        """Return the same, with the study design that these arguments ask for."""
        design = StudyDesign.resolve(
            self.curves, self.coded, self.groups, within, bool(is_ordered)
        )
        return replace(self, design=design)

    @cached_property
    def row_filter(self) -> RowFilter:
        """The design's filter for the groups. It has no autoregression yet."""
        if self.groups is None:
            return RowFilter(np.zeros(len(self.curves), np.intp))
        if self.design.is_within:
            return RowFilter.within(self.groups)
        return RowFilter.between(self.groups)

    def rows(self, indices: Ints, *, remember: bool = False) -> "Sample":
        """Return some of the curves."""
        groups = None if self.groups is None else self.groups[indices]
        curves = self.curves.rows(indices)
        target = self.target.rows(indices)
        return Sample(curves, target, groups, self.threads, remember, self.design)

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
        kept = []
        basis = np.full((len(fixed), 1), len(fixed) ** -0.5)
        for column, values in enumerate(fixed.T):
            left = values - basis @ (basis.T @ values)
            length = np.linalg.norm(left)
            if length > _COLLINEAR * np.linalg.norm(values):
                kept.append(column)
                basis = np.column_stack([basis, left / length])
        return np.array(kept, dtype=np.intp), basis

    def without_covariates(self, columns: Floats) -> Floats:
        """Return what the mean and the covariates leave of each column."""
        _, basis = self.covariate_basis
        return columns - basis @ (basis.T @ columns)

    @cached_property
    def with_covariates(self) -> Self:
        """The same, with those covariates as further points."""
        fixed = self.curves.fixed[:, self.covariate_basis[0], None]
        values = np.concatenate([self.curves.values, fixed], axis=1)
        return replace(self, curves=Curves(values, None))

    def class_difference(self) -> tuple[str, Floats] | None:
        """Name and return the second of two classes' mean curve, less the first's."""
        if self.target.n_classes != 2:
            return None
        (y,) = self.row_filter.deviations(self.target.as_columns().T)
        contrast = self.row_filter.spread_back(y / (y @ y))
        first, second = self.target.classes
        curves = self.curves.matrix
        return f"{second} − {first}", contrast @ (curves - curves[0])
