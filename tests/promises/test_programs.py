"""A program written against a release keeps working."""

import json

import pytest

from skfda_mrmr.__main__ import main

from .released import FIXTURES, public_signatures

RELEASED = json.loads((FIXTURES / "signatures.json").read_text())
TODAY = public_signatures()
CONTEST = "--methods --classifiers --seed --jobs --quiet --format"


@pytest.mark.parametrize("name", RELEASED)
def test_signature_only_grows(name):
    before, now = RELEASED[name], TODAY[name]
    positional = [p for p in before if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    assert [p for p in now if p in before] == before
    assert all(default is not None for *_, default in now[len(before) :])


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("study", f"--models --sizes --runs --full --out --scheduler {CONTEST}"),
        ("report", "--table --format"),
        ("evaluate", f"--path {CONTEST}"),
        ("models", "NAME"),
    ],
)
def test_flags_remain(capsys, command, flags):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert set(flags.split()) <= set(capsys.readouterr().out.split())
