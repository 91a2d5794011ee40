"""From a sample to a credible interval for the location of each point that matters."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ..._typing import Ints, Mask
from ...samples import Sample
from ..linear import EMPTY
from ._chains import Sampling, packed
from ._effects import N_DRAWS, find_effects
from ._gibbs import ridges_of
from ._long_run import long_run
from ._pilot import first_model, standardized_curves
from ._places import Places
from ._point_model import settled
from ._point_posterior import Locations, PointPosterior
from ._point_terms import PointTerms
from ._spread import spread_window

_SCHEDULE = (200, 800, 3200)  # sweeps of each chain


def locate_points(
    sample: Sample,
    *,
    usable: Ints,
    include: Ints,
    excluded: Mask,
    max_terms: int,
    level: float,
    rng: Generator,
    verbose: bool,
) -> Locations:
    """Settle the model by pilot runs, sample its posterior, and summarise that."""
    places = Places.of(sample.curves.grid_or_indices, excluded)
    runs = places.runs(usable)
    in_order = np.concatenate(runs)
    curves = standardized_curves(sample, in_order)
    plain = PointTerms.of(curves, runs)
    model = first_model(sample, plain, curves[in_order], curves[include], max_terms)
    model = settled(model)
    terms = model.terms

    factors = np.vstack([terms.factors, [EMPTY, EMPTY]])  # the last is an empty slot's
    term_places = np.append(places.of_points[terms.owners], EMPTY)[factors]
    included = places.of_points[include]
    run = long_run(
        model,
        _SCHEDULE,
        lambda draws, _: PointPosterior(draws, term_places, included, places, level),
        Sampling(rng, sample.threads, verbose),
    )
    posterior, model, table = run

    locations = posterior.locations(model.n_slots)
    draws = posterior.draws
    some = np.linspace(0, draws.scales.size - 1, N_DRAWS).astype(int)
    effects = find_effects(
        sample,
        model,
        factors=factors[packed(np.vstack([*draws.terms])[some])],
        ridges=ridges_of(table)[draws.scales.ravel()[some]],
        members=[places.points[first : last + 1] for first, last in posterior.spans],
        peaks=locations.peaks,
        include=include,
        level=level,
    )
    return replace(
        locations,
        effects=effects.table,
        run=run.describe(places),
        sign_certainty=effects.certainty,
        links=model.links,
        window=spread_window(model, sample.curves, places.only(usable), excluded),
        class_difference=sample.class_difference(),
    )
