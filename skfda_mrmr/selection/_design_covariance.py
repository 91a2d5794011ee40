"""A pilot sample as a covariance, also where its curves are sparse."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.linalg import block_diag

from .._typing import Floats, Ints
from ..inputs.curves import Covariates, Curves, Dense, Parts, check_one_variable
from ..preparation import Channel, fit_channels, names_of, prepare_all

_PRIOR_CURVES = 5
_WAVES = 32
_OPTIMISM = 3  # what is missed counts so many times, as the points saw these curves
_MOST_POOLED = 500  # points; each takes a row for its noise
_COLLINEAR = 1e-10  # of the largest singular value
_LEAST_REST = 1e-9  # of one less a curve's leverage
_FULL_LEVERAGE = 1 - 1e-6  # a curve with more is fitted exactly


@dataclass(frozen=True)
class PilotCovariance:
    """The fitted `channels` if any is pooled, and `names` if one object held all."""

    channels: list[Channel]
    names: dict[str, Any] | None

    @classmethod
    def read(cls, X: Any) -> tuple[Self, Curves]:
        """Return it with the curves on a grid, which may have gaps."""
        parts = Parts.of(X)
        channels = []
        names = None
        covariates = Covariates.of(parts.table)
        if len(parts.columns) < 2:
            held = next((curves for curves, _ in parts.columns.values()), None)
            names = {"coordinate_names": getattr(held, "coordinate_names", None)}
        if all(isinstance(raw, Dense) for raw in parts.channels.values()):
            return cls([], names), check_one_variable(parts.joined(covariates))
        channels = fit_channels(parts, pool=True)
        if any(c.resampling and len(c.grid.points) > _MOST_POOLED for c in channels):
            channels = fit_channels(parts, _MOST_POOLED, pool=True)
        return cls(channels, names), prepare_all(channels, covariates, parts)

    def on_grid(self, parts: Parts, covariates: Covariates) -> Curves:
        """Bring new curves to the grid. Only those with gaps are pooled."""
        parts = parts.pick(parts.find(names_of(self.channels), bool(covariates.levels)))
        channels = []
        for each, raw in zip(self.channels, parts.channels.values(), strict=True):
            is_whole = isinstance(raw, Dense) and not np.isnan(raw.curves.matrix).any()
            lines = each.resampling and replace(each.resampling, population=None)
            channels.append(replace(each, resampling=lines) if is_whole else each)
        return prepare_all(channels, covariates, parts)

    def moments(self, curves: Curves) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the mean and unit of the covariates and the points, rows, and noise.

        In those units each channel and covariate has a variance of 1. The covariance is
        ``rows.T @ rows``, and the noise is the variance that measuring a point adds.
        """
        rows = curves.at(np.arange(curves.n_points))
        n_fixed = len(curves.covariates)
        mean = rows[0] + (rows - rows[0]).mean(axis=0)
        rows -= mean
        rows /= np.sqrt(len(rows))
        grid = curves.grid_or_indices
        noise = np.zeros(curves.n_points)
        for channel, (*_, own) in zip(self.channels, grid.spans, strict=False):
            if population := channel.resampling and channel.resampling.population:
                # The estimates vary less than the curves do. Add what they lack.
                seen = rows[:, n_fixed:][:, own]
                lacking = population.covariance_at(channel.grid.points) - seen.T @ seen
                variances, axes = np.linalg.eigh(lacking)
                more = np.zeros((len(axes), rows.shape[1]))
                more[:, n_fixed:][:, own] = (axes * np.sqrt(variances.clip(0))).T
                rows = np.vstack([rows, more])
                noise[own] = population.noise
        blocks = np.r_[:n_fixed, n_fixed + grid.channel_codes]
        totals = np.bincount(blocks, np.einsum("ij,ij->j", rows, rows))
        units = np.sqrt(np.where(totals > 0, totals, 1.0))[blocks]
        rows /= units
        return mean, units, rows, noise / units[n_fixed:] ** 2

    def like_input(self, curves: Curves) -> Any:
        """Return an FDataGrid, or a DataFrame if the channels were columns of one."""
        if self.names is None:
            return curves.to_frame()
        spans = curves.grid_or_indices.spans
        grid = spans[0][1]
        values = [curves.values[:, own] for *_, own in spans]
        whole = Curves(np.concatenate(values, axis=2), grid).to_fdatagrid()
        return whole.copy(argument_names=grid.labels, **self.names)


def steadied(rows: Floats, curves: Curves, indices: Ints) -> Floats:
    """Add the rows of a smooth covariance, with the weight of five curves.

    It is as large as what these points miss of a curve that is left out, so curves that
    few points truly rebuild keep their own covariance.
    """
    n = len(rows)
    n_fixed = len(curves.covariates)
    known = np.c_[np.ones(n), rows[:, np.r_[:n_fixed, n_fixed + indices]]]
    hat = known @ np.linalg.pinv(known, _COLLINEAR)
    missed = np.linalg.norm(rows - hat @ rows, axis=1) / (1 - hat.diagonal()).clip(
        _LEAST_REST
    )
    is_exact = hat.diagonal().max() > _FULL_LEVERAGE
    share = (
        1.0 if is_exact else min(_OPTIMISM * (missed**2).sum() / (rows**2).sum(), 1.0)
    )
    waves = np.arange(max(_WAVES, 4 * len(indices)))[:, None]
    # These are the cosines, and about the variances, of exp(-2 |u - u'|).
    sizes = np.sqrt(np.where(waves > 0, 8, 4) / (8 + (np.pi * waves) ** 2))
    blocks = [np.eye(n_fixed)]
    for _, grid, _ in curves.grid_or_indices.spans:
        u = (grid.points - grid.points.min()) / (np.ptp(grid.points) or 1.0)
        smooth = sizes * np.cos(np.pi * waves * u)
        blocks.append(smooth / np.linalg.norm(smooth, axis=0))
    prior = block_diag(*blocks) * np.linalg.norm(rows, axis=0)
    weight = share * _PRIOR_CURVES / (n + _PRIOR_CURVES)
    return np.vstack([(1 - weight) ** 0.5 * rows, weight**0.5 * prior])
