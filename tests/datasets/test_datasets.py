import gzip

import numpy as np
import pandas as pd
import pytest
import skfda
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.utils import Bunch

from skfda_mrmr.datasets import fetch_phoneme, load_growth, load_tecator
from tests.helpers import reference_file

SOUNDS = ["aa", "sh", "ao", "aa"]
VALUES = np.arange(4 * 256).reshape(4, 256) / 8


def test_tecator_equals_the_reference():
    table = pd.read_csv(reference_file("data/tecator.csv"))
    for content in ("fat", "water", "protein"):
        X, y = load_tecator(target=content)
        assert_array_equal(y, table.pop(content))
    assert_array_equal(X.data_matrix[..., 0], table)
    assert_allclose(X.grid_points[0], table.columns.astype(float), atol=1e-4)


def test_growth_equals_the_reference():
    table = pd.read_csv(reference_file("data/growth.csv"))
    X, y = load_growth()
    assert_array_equal(y, table.pop("sex") == "female")
    assert_array_equal(X.data_matrix[..., 0], table)
    assert_array_equal(X.grid_points[0], table.columns.astype(float))


def test_second_derivative_integrates_to_the_first():
    first, second = (load_tecator(derivative=order)[0] for order in (1, 2))
    # A cubic spline's second derivative is piecewise linear.
    area = np.trapezoid(second.data_matrix, second.grid_points[0], axis=1)
    assert_allclose(area, first.data_matrix[:, -1] - first.data_matrix[:, 0])


@pytest.mark.parametrize(
    ("options", "message"),
    [({"derivative": 3}, "0, 1 or 2"), ({"target": "salt"}, "'protein'")],
)
def test_bad_tecator_options(options, message):
    with pytest.raises(ValueError, match=message):
        load_tecator(**options)


def test_phoneme_from_the_reference_file():
    X, y = fetch_phoneme(path=reference_file("data/phoneme_aa_ao.csv.gz"))
    assert X.data_matrix.shape == (1717, 256, 1)
    assert np.bincount(y).tolist() == [695, 1022]


def phoneme_text(label="phoneme", prefix="", **options):
    table = pd.DataFrame(VALUES, columns=[f"{prefix}{i}" for i in range(1, 257)])
    return table.assign(**{label: SOUNDS, "speaker": "é"}).to_csv(**options)


def assert_is_aa_and_ao(X, y):
    assert_array_equal(X.data_matrix[..., 0], VALUES[[0, 2, 3]])
    assert y.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    "content",
    [
        phoneme_text("g", "x.").encode(),
        gzip.compress(phoneme_text(index=False).encode(), mtime=0),
        phoneme_text(index=False).encode("utf-8-sig"),
        phoneme_text(sep="\t").encode("utf-16"),
        phoneme_text(sep=";").upper().encode("cp1252"),
        ("Phoneme\n\n" + phoneme_text(sep=";", decimal=",")).encode(),
    ],
    ids=["R", "gzip", "BOM", "UTF-16", "semicolons", "title and commas"],
)
def test_phoneme_file_forms(tmp_path, content):
    (tmp_path / "phoneme.csv").write_bytes(content)
    assert_is_aa_and_ao(*fetch_phoneme(path=tmp_path / "phoneme.csv"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Cannot read"),
        ("a,1,2\nx,1,7\n", "lacks the Phoneme columns"),
        (phoneme_text().replace(",0.125,", ",,"), "curve 0: column 2 is empty"),
        (phoneme_text().replace("ao", "iy"), "both 'aa' and 'ao'"),
        (phoneme_text().replace("sh", ""), "curve 1: name its sound"),
        (phoneme_text().replace("sh", "aa."), "curve 1: name its sound.*'aa.'"),
        (phoneme_text().replace(",17,", ",17b,", 1), "column 18 \\('17b'\\)"),
    ],
    ids=["empty", "other", "gap", "one sound", "no sound", "typo", "header"],
)
def test_bad_phoneme_file(tmp_path, text, message):
    (tmp_path / "phoneme.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        fetch_phoneme(path=tmp_path / "phoneme.csv")


def test_phoneme_through_scikit_fda(monkeypatch):
    bunch = Bunch(
        data=skfda.FDataGrid(VALUES),
        target=np.array([0, 2, 1, 0]),
        categories={"phoneme": ["aa", "ao", "sh"]},
    )
    monkeypatch.setattr(skfda.datasets, "fetch_phoneme", lambda: bunch)
    assert_is_aa_and_ao(*fetch_phoneme())


def test_failed_download_names_the_cause_and_the_cure(monkeypatch):
    def offline():
        raise ConnectionError("no route")

    monkeypatch.setattr(skfda.datasets, "fetch_phoneme", offline)
    with pytest.raises(OSError, match=r"no route.*path="):
        fetch_phoneme()
