"""The Phoneme data, downloaded or read from a file."""

import codecs
import gzip
import io
import re
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import skfda
from skfda import FDataGrid

from .._typing import Floats, Ints

_SOUNDS = ("aa", "ao")
_ALL_SOUNDS = (*_SOUNDS, "dcl", "iy", "sh")
_N_POINTS = 256
_LABEL_HEADERS = ("phoneme", "g")
_FREQUENCY_HEADER = re.compile(r"(?:x\.?)?(\d+)(?:\.0+)?")
_LAYOUT = (
    "Expected a CSV file whose first line has the headers 'phoneme' (or 'g') and "
    "1 to 256 (or x.1 to x.256), and whose other lines hold one curve each."
)


def fetch_phoneme(*, path: str | PathLike[str] | None = None) -> tuple[FDataGrid, Ints]:
    """Fetch 1717 log-periodograms of the sounds "aa" and "ao".

    They were extracted from the TIMIT corpus by Buja, Stuetzle and Maechler
    (Hastie, Buja and Tibshirani, 1995). Each speaker gives several curves.

    Parameters
    ----------
    path : str or path, default=None
        A local CSV file, gzipped or not, to read instead of downloading through
        scikit-fda. It needs a column "phoneme" (or "g") and columns "1" to "256"
        (or "x.1" to "x.256"). Other columns and the other three sounds are passed over.

    Returns
    -------
    X : FDataGrid
        At 256 frequencies from 0 to 8 kHz.
    y : ndarray of shape (1717,)
        0 for "aa" and 1 for "ao".
    """
    values, sounds = _download() if path is None else _read(Path(path).expanduser())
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


def _read(path: Path) -> tuple[Floats, pd.Series]:
    table = _read_table(path)
    labels = [header for header in table if header in _LABEL_HEADERS]
    frequencies = {
        int(match[1]): header
        for header in table
        if (match := _FREQUENCY_HEADER.fullmatch(header))
    }
    wrong = set(frequencies) ^ set(range(1, _N_POINTS + 1))
    if not labels or wrong:
        column = min(wrong) if labels else "'phoneme'"
        raise ValueError(
            f"{path} lacks the Phoneme columns: check column {column}. {_LAYOUT}"
        )
    cells = table[[frequencies[number] for number in sorted(frequencies)]]
    values = cells.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=np.float64)
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise ValueError(
            f"{path}, curve {row}, column {column + 1}: '{cells.iloc[row, column]}' is "
            "not a number. Write every value, with a point as the decimal mark."
        )
    sounds = table[labels[0]].astype("string").str.strip().str.lower()
    if (unknown := ~sounds.isin(_ALL_SOUNDS)).any():
        row = unknown.argmax()
        raise ValueError(
            f"{path}, curve {row}: name its sound as one of {', '.join(_ALL_SOUNDS)}; "
            f"got {sounds.iloc[row]!r}."
        )
    if not set(_SOUNDS) <= set(sounds):
        raise ValueError(f"{path} must hold both 'aa' and 'ao' in {labels[0]!r}.")
    return values, sounds


def _read_table(path: Path) -> pd.DataFrame:
    content = path.read_bytes()
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.decompress(content)
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Only ASCII is used, so another code page can do no harm.
        text = content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
        separator = max(",;\t|", key=text.lstrip().partition("\n")[0].count)
        table = pd.read_csv(io.StringIO(text), sep=separator, skipinitialspace=True)
    except (ValueError, EOFError, OSError) as error:
        raise ValueError(
            f"Cannot read {path} ({error}). {_LAYOUT}".replace("\n", "")
        ) from error
    return table.dropna(how="all").rename(columns=lambda name: name.strip().lower())
