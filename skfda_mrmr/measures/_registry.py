"""From the `measure` argument to measures prepared for a sample."""

import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._checks import check_name
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._base import Measure, Relevance
from ._callable import CallableMeasure
from ._columns import Columns
from ._correlation import Correlation, FisherCorrelation
from ._distance import DistanceMeasure, Distances
from ._distance_scalar import ScalarDistances
from ._distance_vector import VectorDistances
from ._ledger import Ledger
from ._mutual_information import MutualInformation
from ._partial import LinearFit
from ._threads import Threads

MeasureSpec = str | Callable[..., Any]


class _Named(NamedTuple):
    """How a measure is prepared from a set and a `cut_width`, and what it takes."""

    prepare: Callable[["MeasureSet", float], Measure]
    takes_vectors: bool = False


_MEASURES = {
    "distance_correlation": _Named(
        lambda s, _: DistanceMeasure(s.distances, normalized=True), True
    ),
    "distance_covariance": _Named(
        lambda s, _: DistanceMeasure(s.distances, normalized=False), True
    ),
    "mutual_information": _Named(
        lambda s, width: MutualInformation(s.columns, s.threads, width)
    ),
    "correlation": _Named(lambda s, _: s.correlation),
    "fisher_correlation": _Named(lambda s, _: FisherCorrelation(s.correlation)),
}


def check_measure(measure: Any, dim_codomain: int) -> tuple[MeasureSpec, MeasureSpec]:
    """Return the relevance and the redundancy that `measure` stands for."""
    pair = measure if isinstance(measure, tuple | list) else (measure, measure)
    if len(pair) != 2:
        raise ValueError(
            f"A pair of measures is (relevance, redundancy); got {len(pair)} items."
        )
    for item in pair:
        if callable(item):
            continue
        check_name(item, "measure", _MEASURES)
        if dim_codomain > 1 and not _MEASURES[item].takes_vectors:
            raise ValueError(
                f"The measure {item!r} needs scalar curves, but these are "
                f"vector-valued (dim_codomain={dim_codomain}). Use "
                "'distance_correlation' or 'distance_covariance', or take one "
                "coordinate with X.coordinates[i]."
            )
    return pair[0], pair[1]


class MeasureSet:
    """The measures of one sample, each prepared once.

    With `remember`, named measures also keep every row that they compute, for
    the searches that follow on the same sample and target.
    """

    def __init__(
        self, columns: Columns, threads: Threads, *, remember: bool = False
    ) -> None:
        self.columns: Columns = columns
        self.threads: Threads = threads
        self._remember = remember
        self.ledger = Ledger()

    def pair(
        self, specs: tuple[MeasureSpec, MeasureSpec], cut_width: float, target: Target
    ) -> tuple[Relevance, Measure]:
        """Return the relevance and the redundancy, as far as the target allows them."""
        if target.only_mean_tells and specs[0] != "fisher_correlation":
            if self.columns.dim_codomain > 1:
                return LinearFit(self.columns, self.threads), self.get(
                    "distance_correlation", cut_width
                )
            specs = "correlation", "correlation"
        return self.get(specs[0], cut_width), self.get(specs[1], cut_width)

    def get(self, spec: MeasureSpec, cut_width: float) -> Measure:
        """Return the measure that a name or a function stands for."""
        if callable(spec):
            return CallableMeasure(self.columns, self.threads, spec)
        return self.ledger.get((spec, cut_width), self._prepare, spec, cut_width)

    @property
    def distances(self) -> Distances:
        kind = ScalarDistances if self.columns.dim_codomain == 1 else VectorDistances
        return self.ledger.get(kind, kind.of, self.columns, self.threads)

    @property
    def correlation(self) -> Correlation:
        return self.ledger.get(Correlation, Correlation, self.columns, self.threads)

    def _prepare(self, name: str, cut_width: float) -> Measure:
        measure = _MEASURES[name].prepare(self, cut_width)
        if self._remember:
            return _Remembering(measure, self.columns, self.ledger)
        return measure


class _Remembering:
    def __init__(self, measure: Measure, columns: Columns, ledger: Ledger) -> None:
        self._measure = measure
        self._columns = columns
        # The ledger holds this in turn, and a cycle would keep the sample's memory.
        self._ledger = weakref.proxy(ledger)

    def relevance(self, target: Target, among: Ints) -> Floats:
        return self._row(self._measure.relevance, target)[among]

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        return self._row(self._measure.redundancy, anchor)[among]

    def _row(self, measure: Callable[..., Floats], other: Target | int) -> Floats:
        return self._ledger.get((self, other), self._compute, measure, other)

    def _compute(self, measure: Callable[..., Floats], other: Target | int) -> Floats:
        row = np.zeros(self._columns.n_points)
        row[self._columns.varying] = measure(other, self._columns.varying)
        return row
