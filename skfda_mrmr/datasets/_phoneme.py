"""The Phoneme data, downloaded or read from a file."""

from os import PathLike

import numpy as np
import pandas as pd
import skfda
from skfda import FDataGrid

from .._typing import Floats, Ints
from ..files import Options, read_files

_SOUNDS = ("aa", "ao")
_ALL_SOUNDS = (*_SOUNDS, "dcl", "iy", "sh")
_N_POINTS = 256
_LABEL_HEADERS = ("phoneme", "g")
_LAYOUT = (
    "Expected a file with the headers 'phoneme' (or 'g') and "
    "1 to 256 (or x.1 to x.256), and a row for each curve."
)


def fetch_phoneme(*, path: str | PathLike[str] | None = None) -> tuple[FDataGrid, Ints]:
    """Fetch 1717 log-periodograms of the sounds "aa" and "ao".

    They were extracted from the TIMIT corpus by Buja, Stuetzle and Maechler
    (Hastie, Buja and Tibshirani, 1995). Each speaker gives several curves.

    Parameters
    ----------
    path : str or path, default=None
        A local file for `read_curves`, instead of a download through
        scikit-fda. It needs a column "phoneme" (or "g") and columns "1" to "256"
        (or "x.1" to "x.256"). Other columns and the other three sounds are passed over.

    Returns
    -------
    X : FDataGrid
        At 256 frequencies from 0 to 8 kHz.
    y : ndarray of shape (1717,)
        0 for "aa" and 1 for "ao".
    """
    values, sounds = _download() if path is None else _read(path)
    wanted = sounds.isin(_SOUNDS).to_numpy()
    X = FDataGrid(
        np.ascontiguousarray(values[wanted]),
        np.linspace(0, 8, _N_POINTS),
        dataset_name="Phoneme",
        argument_names=("frequency (kHz)",),
        coordinate_names=("log-periodogram",),
    )
    return X, np.array(sounds[wanted] == _SOUNDS[1], dtype=np.intp)


def _download() -> tuple[Floats, pd.Series]:
    try:
        bunch = skfda.datasets.fetch_phoneme()
    except Exception as error:  # the network, the archive, or an import on the way
        raise OSError(
            f"scikit-fda could not fetch Phoneme ({type(error).__name__}: {error}). It "
            "needs the network, and from Python 3.12 setuptools for distutils. To read "
            "a local CSV file instead, use fetch_phoneme(path=...)."
        ) from error
    names = np.asarray(bunch.categories["phoneme"])
    return bunch.data.data_matrix[..., 0], pd.Series(names[bunch.target])


def _read(path: str | PathLike[str]) -> tuple[Floats, pd.Series]:
    reading = read_files(path, Options())
    table = reading.table
    labels = [header for header in table if header.lower() in _LABEL_HEADERS]
    wrong = set(reading.points.grid.points) ^ set(range(1, _N_POINTS + 1))
    if not labels or wrong:
        column = f"{min(wrong):g}" if labels else "'phoneme'"
        raise ValueError(
            f"{path} lacks the Phoneme columns: check column {column}. {_LAYOUT}"
        )
    values = reading.values
    if np.isnan(values).any():
        row, point = np.argwhere(np.isnan(values))[0]
        raise ValueError(
            f"{path}, curve {row}: column {point + 1} is empty. Write every value of "
            f"{reading.place(row)}."
        )
    sounds = table[labels[0]].as_text().astype("string").str.lower()
    unknown = ~sounds.isin(_ALL_SOUNDS)
    if unknown.any():
        row = unknown.argmax()
        raise ValueError(
            f"{path}, curve {row}: name its sound as one of {', '.join(_ALL_SOUNDS)}; "
            f"got {sounds.iloc[row]!r} for {reading.place(row)}."
        )
    if not set(_SOUNDS) <= set(sounds):
        raise ValueError(f"{path} must hold both 'aa' and 'ao' in {labels[0]!r}.")
    return values, sounds
