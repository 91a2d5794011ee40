"""The rows of the regression behind the sampler: filtered, weighted and centred."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..._typing import Floats, Ints
from ...samples import RowFilter
from ._design_effect import Clusters, explained_directions
from ._evidence import NEVER
from ._least_squares import (
    NEGLIGIBLE_LENGTH,
    at_length_one,
    lengths_of,
    orthonormal,
    projected_out,
    unit_rows,
)
from ._updates import Table

_MOST_RESPONSES = 10
_CURVES_PER_RESPONSE = 5
_VARIANCE_KEPT = 0.95  # of many responses
_VALUES_AT_ONCE = 2**19


class Terms(Protocol):
    """What the sampler chooses among."""

    @property
    def priors(self) -> Floats:
        """The prior weight of each term. All of them sum to about 1."""

    def values(self, indices: Ints) -> Floats:
        """Return a row for each of these terms, with a value near 1 for each curve."""


@dataclass(frozen=True, eq=False)
class Regression:
    """y, what is `fixed` in every fit, and how the rows count.

    Arrays have a row for each variable and a column for each curve, at about unit size.
    The filtered rows are multiplied by `weights`.
    """

    y: Floats
    fixed: Floats
    rows: RowFilter
    weights: Floats
    is_classes: bool
    design_effect: float = 1.0

    def filtered(self, values: Floats) -> Floats:
        """Return variables as least squares sees them."""
        deviations = self.rows.deviations(values, self.weights**2)
        deviations *= self.weights
        return deviations

    @cached_property
    def fixed_basis(self) -> Floats:
        """An orthonormal basis of what is fixed."""
        if not len(self.fixed):
            return np.empty((0, len(self.weights)))
        return orthonormal(at_length_one(self.filtered(self.fixed)))

    @property
    def degrees_of_freedom(self) -> int:
        """Those of the residuals, before any term is taken."""
        return self.rows.n - 1 - len(self.fixed_basis)

    def terms(self, values: Floats) -> Floats:
        """Scale terms to a length of 1, and return what is fixed leaves of them."""
        return projected_out(at_length_one(self.filtered(values)), self.fixed_basis)

    @cached_property
    def responses(self) -> Floats:
        """An orthonormal basis of what is left of y, or of its leading components."""
        y = at_length_one(self.filtered(self.y))
        most = min(_MOST_RESPONSES, max(self.rows.n // _CURVES_PER_RESPONSE, 1))
        if len(y) > most and y.any() and not self.is_classes:
            _, lengths, y = np.linalg.svd(y, full_matrices=False)
            shares = np.cumsum(lengths**2) / (lengths**2).sum()
            y = y[: min(most, 1 + shares.searchsorted(_VARIANCE_KEPT))]
        left = orthonormal(projected_out(orthonormal(y), self.fixed_basis))
        return left if len(left) else np.zeros((1, len(self.weights)))

    def slopes(self, values: Floats) -> Floats:
        """Return y's least-squares slopes on these, and then on what is fixed."""
        filtered = self.filtered(np.vstack([values, self.fixed]))
        slopes = np.linalg.lstsq(filtered.T, self.filtered(self.y).T)[0]
        return np.asarray(slopes.T, np.float64)

    def errors(self, values: Floats) -> Floats:
        """Return y less that fit, unfiltered."""
        return self.y - self.slopes(values) @ np.vstack([values, self.fixed])

    @property
    def has_groups(self) -> bool:
        """Whether rows are compared within several groups."""
        return bool(self.rows.strata.any())

    @cached_property
    def clusters(self) -> Clusters:
        """Those groups, or else the single rows."""
        return Clusters(self.rows.strata if self.has_groups else None)

    def own_parts(self, values: Floats) -> tuple[Floats, Floats, int]:
        """Return what the other terms leave of each of these, and of y for each.

        Both have a length of 1. The residuals' degrees of freedom come third.
        """
        terms = self.terms(values)
        # A row of the pseudo-inverse points along what the others leave of a term.
        inverse = np.linalg.pinv(terms.T, NEGLIGIBLE_LENGTH)
        parts = unit_rows(np.asarray(inverse, np.float64))
        residuals = projected_out(self.responses, orthonormal(terms))
        weights = explained_directions(parts, self.responses)
        explained = np.vecdot(weights @ self.responses, parts)[:, None] * parts
        responses = unit_rows(weights @ residuals + explained)
        return parts, responses, self.degrees_of_freedom - len(terms)

    def unit_of(self, raw: Floats) -> float:
        """Return the slope of one row of `raw` values of y on the only response.

        It turns a slope on that response into one on y. If y was transformed, the
        result is an average slope.
        """
        return float(self.filtered(raw[None])[0] @ self.responses[0])

    def lengths(self, values: Floats) -> Floats:
        """Return what `terms` divides these by."""
        return lengths_of(self.filtered(values))

    def table(self, terms: Terms) -> Table:
        """Return all the terms and the responses, as the chains read them."""
        n_terms = len(terms.priors)
        n_responses, n_rows = self.responses.shape
        values = np.empty((n_terms + n_responses, n_rows), np.float32)
        values[n_terms:] = self.responses
        squares = np.empty(len(values))
        products = np.empty((n_responses, len(values)))
        step = max(_VALUES_AT_ONCE // self.y.shape[1], 1)
        for start in range(0, len(values), step):
            indices = np.arange(start, min(start + step, n_terms))
            values[start : start + len(indices)] = self.terms(terms.values(indices))
            part = slice(start, start + step)
            stored = values[part].astype(np.float64)  # so that all products agree
            squares[part] = np.vecdot(stored, stored)
            products[:, part] = values[n_terms:] @ stored.T
        # A term that the covariates explain, like any term if they explain y, is out.
        is_left = (squares[:n_terms] > NEGLIGIBLE_LENGTH**2) & self.responses.any()
        log_priors = np.where(is_left, np.log2(terms.priors), NEVER).astype(np.float32)
        return Table(
            values,
            squares,
            products,
            log_priors,
            float(self.degrees_of_freedom),
            float(self.design_effect),
        )
