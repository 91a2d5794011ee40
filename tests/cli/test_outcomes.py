"""Targets and second files that would give a wrong answer in silence."""

import numpy as np
import pandas as pd
import pytest

from skfda_mrmr import MRMR
from skfda_mrmr.cli import main
from skfda_mrmr.datasets import read_curves

pytestmark = pytest.mark.filterwarnings("always::UserWarning")

RNG = np.random.default_rng(0)
YEARS = 1981 + np.arange(40)
MONTHS = pd.DataFrame(RNG.normal(size=(40, 12)).round(3), columns=range(1, 13))
DAYS = (105 - 4 * MONTHS[3] + RNG.normal(size=40)).round().astype(int)
DATES = pd.to_datetime(
    [f"{y}-{d}" for y, d in zip(YEARS, DAYS, strict=True)], format="%Y-%j"
)


@pytest.fixture
def monthly(tmp_path):
    MONTHS.set_index(pd.Index(YEARS, name="Year")).to_csv(tmp_path / "monthly.csv")
    return tmp_path / "monthly.csv"


@pytest.mark.parametrize(
    "form", ["%Y%m%d", "%d%m%Y", "%y%m%d", "%Y-%m-%d", "%d/%m/%y", "%d %b %Y"]
)
def test_dates_as_the_target_are_named(tmp_path, capsys, form):
    table = pd.DataFrame({"bloom": DATES.strftime(form)}).join(MONTHS)
    table.to_csv(tmp_path / "a.csv", index=False)
    main(["locate", str(tmp_path / "a.csv"), "--target", "bloom", "--format", "csv"])
    assert "Give the day of the year" in capsys.readouterr().err


def test_ids_as_the_target_are_refused():
    ids = [f"s{max(row, 1)}" for row in range(40)]
    with pytest.raises(ValueError, match="38 of the 40 are each in a class of its own"):
        MRMR(2).fit(MONTHS.to_numpy(), ids)


def test_pairing_is_named(tmp_path, capsys):
    table = pd.DataFrame(
        {"subject": [f"s{i // 2}" for i in range(40)], "y": ["a", "b"] * 20}
    )
    table.join(MONTHS).to_csv(tmp_path / "a.csv", index=False)
    words = ["locate", str(tmp_path / "a.csv"), "--target", "y"]
    assert main(words) == 0
    assert "--groups subject" in capsys.readouterr().out.split("\n")[0]
    assert main([*words, "--groups", "subject"]) == 0
    assert "Check first" not in capsys.readouterr().out


def test_ids_with_two_names_are_joined(tmp_path, monthly):
    reference = tmp_path / "b.csv"
    pd.DataFrame({"season": YEARS, "doy": DAYS})[::-1].to_csv(reference, index=False)
    for on in None, "Year", "season":
        with pytest.raises(ValueError, match="on='Year=season'"):
            read_curves(monthly, reference=reference, on=on)
    _, table = read_curves(monthly, reference=reference, on="Year=season")
    assert table["doy"].tolist() == DAYS.tolist()
    with pytest.raises(ValueError, match="Did you mean 'season'"):
        read_curves(monthly, reference=reference, on="Year=seasons")


def test_a_header_with_an_empty_corner(tmp_path, monthly):
    pd.Series(DAYS.to_numpy(), YEARS, name="rwi").to_csv(tmp_path / "b.csv")
    for on in "Year=Unnamed: 0", False:
        _, table = read_curves(monthly, reference=tmp_path / "b.csv", on=on)
        assert table["rwi"].tolist() == DAYS.tolist()
