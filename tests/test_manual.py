"""The README's and the manual's Python runs, and prints what the tutorial shows."""

import re
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^ *```(python|text)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if "```python" in page.read_text(encoding="utf-8")
]


def words_of(text):
    words = re.findall(r"[\w.-]+", text)
    return [float(word) if re.match(r"-?\d", word) else word for word in words]


def nearly(shown):
    """Allow a probability 0.03, and a larger number a twentieth of itself."""
    return pytest.approx(shown, 0.05, 0.03) if isinstance(shown, float) else shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": __name__}  # so that a warning is an error, as in any test
    for kind, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "python":
            capsys.readouterr()
            exec(textwrap.dedent(block), names)
        else:
            # Another processor rounds otherwise, and so makes other draws.
            printed = words_of(capsys.readouterr().out)
            for word, shown in zip(printed, words_of(block), strict=True):
                assert word == nearly(shown)
    plt.close("all")
    assert len(names) > 2


def test_the_first_command_predicts_as_well_as_whole_curves(monkeypatch, capsys):
    from skfda_mrmr.cli import main

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    first = re.search(r"```sh\n.*pip install.*bin/skfda-mrmr (.*)\n", readme)[1]
    monkeypatch.chdir(ROOT)
    assert main(first.split()) == 0
    printed = capsys.readouterr().out
    errors = re.match(r"From 5 points.* of ([\d.]+) .* against ([\d.]+) ", printed)
    assert float(errors[1]) < 1.1 * float(errors[2])
