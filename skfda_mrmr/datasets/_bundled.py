"""The data sets that ship with the package. Credits are in `data/README.md`."""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from skfda import FDataGrid

from .._checks import check_count, check_name
from .._typing import Ints

_CONTENTS = ["fat", "water", "protein"]
_ABSORBANCE = ("absorbance", "absorbance, 1st derivative", "absorbance, 2nd derivative")


def load_tecator(
    *, derivative: int = 0, target: str = "class"
) -> tuple[FDataGrid, NDArray[Any]]:
    """Load 215 near-infrared spectra of meat, at 100 wavelengths.

    They were recorded on a Tecator Infratec Food and Feed Analyzer. Tecator asks
    that publications name the instrument and the company; its permission note
    is in the package, as ``datasets/data/TECATOR_PERMISSION.txt``. As in the
    source, 22 spectra repeat earlier ones.

    Parameters
    ----------
    derivative : {0, 1, 2}, default=0
        The derivative of the interpolating cubic spline. The paper uses 2.
    target : {"class", "fat", "water", "protein"}, default="class"
        Class 1 is more than 20 % fat. The others are contents in per cent.

    Returns
    -------
    X : FDataGrid
        From 850 to 1050 nm.
    y : ndarray of shape (215,)

    Examples
    --------
    >>> from skfda_mrmr.datasets import load_tecator
    >>> X, y = load_tecator()
    >>> X.data_matrix.shape, int(y.sum())
    ((215, 100, 1), 77)
    """
    check_name(target, "target", ["class", *_CONTENTS])
    if check_count(derivative, "derivative", 0) > 2:
        raise ValueError(f"derivative must be 0, 1 or 2; got {derivative}.")
    table = _read("tecator.csv")
    wavelengths = np.linspace(850, 1050, 100)
    values = table.drop(columns=_CONTENTS).to_numpy(copy=True)
    if derivative:
        values = CubicSpline(wavelengths, values, axis=1)(wavelengths, derivative)
    X = FDataGrid(
        np.ascontiguousarray(values),
        wavelengths,
        dataset_name="Tecator",
        argument_names=("wavelength (nm)",),
        coordinate_names=(_ABSORBANCE[derivative],),
    )
    y = (table["fat"] > 20).astype(np.intp) if target == "class" else table[target]
    return X, y.to_numpy(copy=True)


def load_growth() -> tuple[FDataGrid, Ints]:
    """Load the heights of 39 boys and 54 girls at 31 ages.

    They are from the Berkeley Growth Study (Tuddenham and Snyder, 1954).

    Returns
    -------
    X : FDataGrid
        Heights in cm, at unevenly spaced ages from 1 to 18 years.
    y : ndarray of shape (93,)
        0 for a boy and 1 for a girl.

    Examples
    --------
    >>> from skfda_mrmr.datasets import load_growth
    >>> X, y = load_growth()
    >>> X.data_matrix.shape, int(y.sum())
    ((93, 31, 1), 54)
    """
    table = _read("growth.csv")
    y = np.array(table.pop("child") == "girl", dtype=np.intp)
    X = FDataGrid(
        table.to_numpy().copy(order="C"),
        table.columns.to_numpy(dtype=np.float64),
        dataset_name="Berkeley Growth Study",
        argument_names=("age (years)",),
        coordinate_names=("height (cm)",),
    )
    return X, y


def _read(name: str) -> pd.DataFrame:
    with (files(__package__) / "data" / name).open("rb") as file:
        return pd.read_csv(file)
