"""Writing a table as Markdown, CSV or LaTeX, in which names stay text."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from .inputs import is_number

ERROR_FORMATS = {"rmse": "#.3g", "rmse_se": "#.2g", "r2": ".3f"}

# An underscore inside a word, as in L1_B, is no markup.
_MARKDOWN = re.compile(r"[\\`*|<\[\]&~$]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    # After a row's end, a bracket or a star would be read as its argument.
    | {mark: f"{{{mark}}}" for mark in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def render(
    table: pd.DataFrame, style: str, formats: Mapping[str, str] | None = None
) -> str:
    """Write a table. In "markdown" and "latex", floats follow `formats`, or ".2f"."""
    names = [as_text(name, style) for name in table.columns]
    columns, is_numeric = [], [dtype.kind in "iuf" for dtype in table.dtypes]
    for name, column in table.items():
        form = ".6g" if style == "csv" else (formats or {}).get(name, ".2f")
        columns.append([_cell(value, form, style) for value in column.tolist()])
    cells = pd.DataFrame(dict(enumerate(columns)), dtype=object).set_axis(names, axis=1)
    sides = ["right" if flag else "left" for flag in is_numeric]
    if style == "csv":
        text = cells.to_csv(index=False, lineterminator="\n")
    elif style == "latex":
        layout = "".join(side[0] for side in sides)
        text = cells.to_latex(index=False, escape=False, column_format=layout)
    elif cells.empty:  # tabulate cannot align columns without rows
        text = cells.to_markdown(index=False)
    else:
        text = cells.to_markdown(index=False, disable_numparse=True, colalign=sides)
    return text.rstrip("\n")


def as_text(name: Any, style: str) -> str:
    """Keep a name from being read as markup, or by a spreadsheet as a formula."""
    text = str(name)
    if style == "csv":
        return f"'{text}" if _FORMULA.match(text) and not is_number(text) else text
    text = " ".join(text.split())
    return (
        text.translate(_LATEX) if style == "latex" else _MARKDOWN.sub(r"\\\g<0>", text)
    )


def _cell(value: Any, form: str, style: str) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return format(value, f"z{form}").removesuffix(".")
    return str(value) if isinstance(value, int) else as_text(value, style)
