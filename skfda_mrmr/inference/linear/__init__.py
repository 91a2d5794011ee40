"""The least squares that the tests, the samplers and the exchange search share."""

from ._design_effect import Clusters, DesignEffects, explained_directions
from ._evidence import LEAST_SQUARES, LOG_2, NEVER, log_evidence_of, write_gram
from ._least_squares import (
    NEGLIGIBLE_LENGTH,
    at_length_one,
    orthonormal,
    projected_out,
    unit_rows,
)
from ._regression import Regression, Terms
from ._updates import (
    EMPTY,
    Products,
    Singles,
    State,
    Table,
    explain,
    first_to_last,
    project,
    reset,
    write_direction,
)
