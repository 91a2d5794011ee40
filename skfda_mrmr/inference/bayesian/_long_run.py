"""The long run of the Gibbs sampler, on the model that the pilot has settled."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..._typing import Ints
from ..linear import Table
from ._chains import N_CHAINS, Chains, Sampling, share_at_the_limit
from ._gibbs import Draws
from ._pilot import AnyTerms, Best, Model
from ._places import Places
from ._run import Run
from ._tempering import local_design_effect, tail_inflation

_MOST_RUNS = 3
_NOTABLY_LARGER = 1.2  # a design effect, for which the run is worth repeating


class Posterior(Protocol):
    """The draws, and what the chains agree on."""

    @property
    def draws(self) -> Draws: ...

    @property
    def disputed(self) -> Ints | None:
        """The first and last place of a range on which the chains disagree."""

    @property
    def is_settled(self) -> bool:
        """Whether more sweeps would hardly change a finding."""


AnyPosterior = TypeVar("AnyPosterior", bound=Posterior)


class LongRun(NamedTuple, Generic[AnyTerms, AnyPosterior]):
    """A `posterior`, the `model` with its best set, and the `table` of its terms."""

    posterior: AnyPosterior
    model: Model[AnyTerms]
    table: Table

    def describe(self, places: Places) -> Run:
        """Return how the run went."""
        disputed = self.posterior.disputed
        return Run(
            design=self.model.design,
            design_effect=float(self.table.design_effect),
            n_slots=self.model.n_slots,
            share_at_limit=share_at_the_limit(self.posterior.draws.terms),
            disputed=None if disputed is None else places.points[disputed],
        )


def long_run(
    model: Model[AnyTerms],
    schedule: tuple[int, ...],
    summarize: Callable[[Draws, Table], AnyPosterior],
    sampling: Sampling,
) -> LongRun[AnyTerms, AnyPosterior]:
    """Sample the posterior, and again if its best terms need more tempering.

    They do if the short pilot has missed a contrast in which the subjects differ.
    """
    table = model.regression.table(model.terms)
    effect = max(table.design_effect, tail_inflation(table))
    for _ in range(_MOST_RUNS):
        table = table._replace(design_effect=effect)
        chains = Chains(table, N_CHAINS, model.n_slots)
        for n_sweeps in schedule:
            posterior = summarize(chains.run(n_sweeps, sampling), table)
            if posterior.is_settled:
                break
        best = Best.among(posterior.draws, table)
        model = replace(model.changed(design_effect=effect), best=best)
        effect = local_design_effect(model.regression, model.values)
        if effect < _NOTABLY_LARGER * table.design_effect:
            break
    return LongRun(posterior, model, table)
