"""All that a model is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import pandas as pd
from numpy.typing import NDArray

from .._typing import Floats, Ints
from ..inputs import Outline, Points
from ..learners import Predictor
from ..preparation import Preparation
from ._class_scores import by_class
from ._trust import Cloud


@dataclass(frozen=True, eq=False)
class ValidationCurve:
    """One method's and learner's RMSE or accuracy by count, with its standard error."""

    method: str
    learner: str
    counts: Annotated[Floats, "n"]
    scores: Annotated[Floats, "n"]
    errors: Annotated[Floats, "n"]


@dataclass(frozen=True, eq=False)
class Contents:
    """`indices` count along the prepared grid. Classes are held as their positions.

    `names` has the name of the target, or of each of several, or None for no name.
    `predicted` and `probabilities` are the held-out ones.
    """

    names: list[str | None]
    classes: NDArray[Any] | None
    source: Points
    preparation: Preparation
    indices: Ints
    method: str
    learner: str
    predictor: Predictor
    cloud: Cloud
    outline: Outline
    scores: pd.DataFrame
    measured: NDArray[Any]
    predicted: NDArray[Any]
    validation: list[ValidationCurve]
    remarks: list[str]
    # The defaults also serve what earlier releases stored.
    probabilities: Floats | None = None
    is_balanced: bool = False
    class_clouds: Sequence[Cloud] = ()

    @property
    def kind(self) -> str:
        return "continuous" if self.classes is None else "classes"

    @property
    def points(self) -> Floats:
        return self.preparation.grid.points[self.indices]

    @property
    def by_class(self) -> pd.DataFrame:
        assert self.classes is not None
        return by_class(self.measured, self.predicted, self.classes)

    def original(self, values: NDArray[Any]) -> NDArray[Any]:
        """Give classes their names."""
        return values if self.classes is None else self.classes[values]
