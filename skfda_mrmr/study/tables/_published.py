"""Our figures beside the paper's. `published/README.md` has the credit."""

from importlib.resources import files

import pandas as pd


def published(name: str) -> pd.DataFrame:
    """Return "summary", "by_model" or "real_data", one figure a row."""
    with (files(__package__) / "published" / f"{name}.csv").open("rb") as file:
        return pd.read_csv(file).rename(columns={"value": "published"})


def beside(ours: pd.DataFrame, figures: pd.DataFrame) -> pd.DataFrame:
    """Pair `figures` with our quantities, which are columns, where both exist."""
    keys = [column for column in figures if column not in ("quantity", "published")]
    long = ours.melt(keys, var_name="quantity", value_name="ours").dropna()
    table = figures.merge(long, on=[*keys, "quantity"])
    table["difference"] = table["ours"] - table["published"]
    return table[[*keys, "quantity", "ours", "published", "difference"]]
