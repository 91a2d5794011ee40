"""Writing a table as Markdown, CSV or LaTeX, in which names stay text."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from .inputs.axes import is_number

ERROR_FORMATS = {
    "rmse": "#.3g",
    "rmse_se": "#.2g",
    "r2": ".3f",
    "auc": ".3f",
    "log_loss": ".3f",
}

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
_FORMULA_IN_ANY = re.compile(f"\0(?:{_FORMULA.pattern})")


def render(
    table: pd.DataFrame, style: str, formats: Mapping[str, str] | None = None
) -> str:
    """Write a table. In "markdown" and "latex", floats follow `formats`, or ".2f"."""
    names = [as_text(name, style) for name in table.columns]
    columns = []
    is_numeric = [dtype.kind in "iuf" for dtype in table.dtypes]
    for name, column in table.items():
        form = ".6g" if style == "csv" else (formats or {}).get(name, ".2f")
        columns.append([_cell(value, form, style) for value in column.tolist()])
    if style == "csv":
        return as_csv(names, columns)
    cells = pd.DataFrame(dict(enumerate(columns)), dtype=object).set_axis(names, axis=1)
    sides = ["right" if flag else "left" for flag in is_numeric]
    if style == "latex":
        layout = "".join(side[0] for side in sides)
        text = cells.to_latex(index=False, escape=False, column_format=layout)
    elif cells.empty:  # tabulate cannot align columns without rows
        text = cells.to_markdown(index=False)
    else:
        text = cells.to_markdown(index=False, disable_numparse=True, colalign=sides)
    return text.rstrip("\n")


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the rows for JSON, which has no infinity and no NaN: they become None."""

    def finite(value: Any) -> Any:
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return [{k: finite(v) for k, v in row.items()} for row in table.to_dict("records")]


def as_csv(names: Iterable[str], columns: Iterable[Iterable[str]]) -> str:
    """Join cells. Python's own writer would leave a lone carriage return unquoted."""

    def needs_quotes(text: str) -> bool:
        return "," in text or '"' in text or "\r" in text or "\n" in text

    def quoted(cell: str) -> str:
        return '"' + cell.replace('"', '""') + '"' if needs_quotes(cell) else cell

    def column_quoted(cells: list[str]) -> Iterable[str]:
        return map(quoted, cells) if needs_quotes("".join(cells)) else cells

    named = zip(names, columns, strict=True)
    rows = zip(*(column_quoted([name, *cells]) for name, cells in named), strict=True)
    return "\n".join(map(",".join, rows))


def as_csv_texts(texts: list[str]) -> list[str]:
    """Return `as_text` of each, quickly where, as is usual, none needs a change."""
    if not _FORMULA_IN_ANY.search("\0".join(["", *texts])):
        return texts
    return [as_text(text, "csv") for text in texts]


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
