"""The command that predicts. It imports only NumPy and pandas, to start fast."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from .._checks import warn
from .._messages import reason
from .._render import as_csv, as_csv_texts
from ..files import Reading
from ..model import Contents, read_model
from ._console import tell
from ._new_curves import read_new_curves, read_readings, score_on, warn_of_unusual

_FIGURES = {"accuracy": "accuracy {:.1f} %", "rmse": "RMSE {:#.3g}", "r2": "R2 {:.3f}"}


def predict(args: argparse.Namespace) -> str:
    """Return the file's other columns and the predictions, as CSV."""
    model = read_model(Path(args.model).expanduser())
    if args.readings:
        reading, new = read_readings(model, args)
    else:
        reading, new = read_new_curves(model, args.files, args)
    table = new.table(args.level)
    if args.probabilities:
        chances = pd.DataFrame(new.probabilities(), columns=model.classes)
        table = table.join(chances.add_prefix("probability_"))
    warn_of_unusual(new, reading)
    _tell_scores(model, reading, table.filter(regex="^prediction").to_numpy())

    own = {name: _cells(column) for name, column in table.items()}
    for row in np.flatnonzero(~new.complete).tolist():
        own["unusual"][row] = ""
    columns: dict[str, list[str]] = {}
    for name, column in reading.table.items():
        while name in own or name in columns:  # as in a file that was predicted before
            name += " (file)"
        columns[name] = as_csv_texts(column.cells)
    columns |= own
    return as_csv(as_csv_texts(list(columns)), columns.values())


def _cells(column: pd.Series) -> list[str]:
    """Write numbers with twelve digits, and nothing for what is missing."""
    values = tuple(column.tolist())
    if column.dtype.kind == "f":  # in one call, which takes a third of the time
        texts = ("%.12g " * len(values) % values).split()
    else:
        texts = list(map(str, values))
    for row in np.flatnonzero(column.isna()):
        texts[row] = ""
    return texts if column.dtype.kind in "fb" else as_csv_texts(texts)


def _tell_scores(model: Contents, reading: Reading, predictions: np.ndarray) -> None:
    for response, name in enumerate(model.names):
        try:
            score = score_on(model, reading, predictions, response)
        except ValueError as error:  # which must not cost the predictions
            warn("There is no score. " + reason(error))
            continue
        if score is not None:
            known = [key for key in _FIGURES if pd.notna(score.get(key))]
            figures = ", ".join(_FIGURES[key].format(score[key]) for key in known)
            tell(f"on the {score['n_curves']} curves with {name!r}: {figures}")
