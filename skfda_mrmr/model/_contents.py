"""All that a model is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._past import Stored
from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid
from ..inputs.curves import NO_COVARIATES, Covariates
from ..learners import Predictor
from ..preparation import Channel, by_channel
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
class Contents(Stored):
    """`indices` count along the prepared `grid`. Classes are held as their positions.

    `names` has the name of the target, or of each of several, or None for no name.
    `measured` and `groups` are of every curve. `predicted` and `probabilities` are of
    the `rows` that were held out, which are all if that is None. If values were filled,
    `n_measured` counts the curves that had one of their own near each point.

    `unseen` are the positions among `rows` whose class their fold never saw. For each
    pooled channel, `most_doubt` has the highest usual values of `Channel.doubts`.
    """

    names: list[str | None]
    classes: NDArray[Any] | None
    channels: list[Channel]
    indices: Ints
    method: str
    learner: str
    predictor: Predictor
    cloud: Cloud
    scores: pd.DataFrame
    whole_curves: pd.DataFrame
    measured: NDArray[Any]
    predicted: NDArray[Any]
    validation: list[ValidationCurve]
    remarks: list[str]
    probabilities: Floats | None = None
    is_balanced: bool = False
    class_clouds: Sequence[Cloud] = ()
    covariates: Covariates = NO_COVARIATES
    n_measured: Ints | None = None
    rows: Ints | None = None
    groups: Ints | None = None
    unseen: Ints | None = None
    most_doubt: Floats | None = None

    @property
    def grid(self) -> Grid:
        """The prepared points of all the channels."""
        if len(self.channels) == 1 and not self.covariates.levels:
            return self.channels[0].grid
        return Grid.of_channels({each.name: each.grid for each in self.channels})

    @property
    def point_channels(self) -> NDArray[np.object_]:
        grid = Grid.of_channels({each.name: each.grid for each in self.channels})
        return grid.channel_names(self.indices)

    @property
    def point_names(self) -> list[str]:
        """The selected points as their user knows them, without their channels."""
        names = np.empty(len(self.indices), dtype=object)
        for channel, is_own, indices in by_channel(self.channels, self.indices):
            names[is_own] = channel.names(indices)
        return names.tolist()

    @property
    def kind(self) -> str:
        return "continuous" if self.classes is None else "classes"

    @property
    def points(self) -> Floats:
        return self.grid.points[self.indices]

    @property
    def held_rows(self) -> Ints:
        return np.arange(len(self.measured)) if self.rows is None else self.rows

    @property
    def truth(self) -> NDArray[Any]:
        """What was measured where something was `predicted`."""
        return self.measured[self.held_rows]

    @property
    def is_seen(self) -> Mask:
        """A mask of the predictions that are not `unseen`."""
        positions = np.arange(len(self.predicted))
        return ~np.isin(positions, () if self.unseen is None else self.unseen)

    @property
    def by_class(self) -> pd.DataFrame:
        assert self.classes is not None
        return by_class(self.truth, self.predicted, self.classes)

    def original(self, values: NDArray[Any]) -> NDArray[Any]:
        """Give classes their names."""
        return values if self.classes is None else self.classes[values]


def best_whole(whole_curves: pd.DataFrame) -> int:
    """Return the row of the better learner on whole curves."""
    if "rmse" in whole_curves:
        return int(whole_curves["rmse"].argmin())
    return int(whole_curves["accuracy"].argmax())
