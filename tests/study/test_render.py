import csv
import io
import shutil
import subprocess

import pandas as pd
import pytest

from skfda_mrmr._render import render
from skfda_mrmr.study import run_study
from skfda_mrmr.study.tables import render_report

NAMES = [
    "0.001",
    "0.002",
    "a|b",
    "=cmd()",
    "[x]",
    "*y",
    "two\nlines",
    "_c_ & $5%",
    "L1_B",
]
TABLE = pd.DataFrame({"@name": NAMES, "gain": -1e-9, "count": -3})


def test_markdown():
    _, _, *rows = render(TABLE, "markdown").splitlines()
    cells = [[cell.strip() for cell in row[1:-1].split(" | ")] for row in rows]
    assert [row[0].replace("\\", "") for row in cells] == [
        name.replace("\n", " ") for name in NAMES
    ]
    assert (cells[2][0], cells[7][0], cells[8][0]) == (
        r"a\|b",
        r"\_c\_ \& \$5%",
        "L1_B",
    )
    assert {tuple(row[1:]) for row in cells} == {("0.00", "-3")}


def test_csv_holds_no_formula():
    header, *rows = csv.reader(io.StringIO(render(TABLE, "csv")))
    assert header == ["'@name", "gain", "count"]
    assert [row[0] for row in rows] == [name.replace("=", "'=") for name in NAMES]
    assert rows[0][1:] == ["-1e-09", "-3"]


def test_latex_rows_start_safely():
    rows = render(TABLE, "latex").splitlines()[4:-2]
    assert [row.split(" & ")[0] for row in rows[4:8]] == [
        "{[}x{]}",
        "{*}y",
        "two lines",
        r"\_c\_ \& \$5\%",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles(tmp_path):
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(
        f"{start}\n{render(TABLE, 'latex')}\n\\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.parametrize("style", ["markdown", "latex", "csv"])
def test_methods_named_like_columns(style):
    methods = {"n": "CD", "classifier": "CQ", "model": "FCD", "accuracy": "Base"}
    result = run_study(
        "G1",
        sample_sizes=30,
        methods=methods,
        classifiers="nb",
        n_runs=1,
        verbose=False,
    )
    report = render_report(result, "overview", style)
    accuracy = result.table()["n"].item()
    assert format(accuracy, "g" if style == "csv" else ".2f") in report
