"""A program written against a release keeps working."""

import io
import json

import pandas as pd
import pytest

from skfda_mrmr.__main__ import main

from .commands import COMMANDS, write_curves
from .frames import FRAME_COMMANDS
from .jobs import FIT_COMMANDS
from .released import FIXTURES, public_signatures

RELEASED = {
    f"{name} in {path.stem[-7:]}": (name, parameters)
    for path in sorted(FIXTURES.glob("signatures_*.json"))
    for name, parameters in json.loads(path.read_text()).items()
}
TODAY = public_signatures()
PRINTED = {
    command: text
    for path in FIXTURES.glob("printed_*.json")
    for command, text in json.loads(path.read_text()).items()
}
CONTEST = "--methods --classifiers --seed --jobs --quiet --format"
FILE = (
    "--target --groups --exclude --interpolate --derivative --labels --header "
    "--no-header --sep --decimal --encoding --sheet"
)
MORE = "--points --alpha --methods --learners --snv --width --reference --layout"


@pytest.mark.parametrize("entry", RELEASED)
def test_signature_only_grows(entry):
    name, before = RELEASED[entry]
    now = TODAY[name]
    positional = [p for p in before if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    assert [p for p in now if p in before] == before
    assert all(default is not None for *_, default in now[len(before) :])


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("study", f"--models --sizes --runs --full --out --scheduler {CONTEST}"),
        ("report", "--table --format"),
        ("evaluate", f"--path --regressors {CONTEST} {FILE}"),
        ("select", f"--points --alpha --method --learner --plot --format {FILE}"),
        ("models", "NAME"),
        ("fit", f"--max-points --rule --spacing --kind --save --test {FILE} {MORE}"),
        ("predict", "--level --reference --on --by-position --layout --labels"),
    ],
)
def test_flags_remain(capsys, command, flags):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert set(flags.split()) <= set(capsys.readouterr().out.split())


@pytest.mark.filterwarnings("default::UserWarning")
@pytest.mark.parametrize("command", COMMANDS + FIT_COMMANDS + FRAME_COMMANDS)
def test_commands_print_the_same(capsys, tmp_path, command):
    write_curves(path := tmp_path / "a.csv")
    words = [word.format(path) for word in command.split()]
    if (
        command.startswith("fit")
        and "--points" in command
        and "--method" not in command
    ):
        # The corrected default also tries the best subset.
        words += ["--methods", "RP" if "--target fat" in command else "RD,RP"]
    assert main([*words, "--format", "csv", "--jobs", "1"]) == 0
    now, before = (
        pd.read_csv(io.StringIO(text))
        for text in (capsys.readouterr().out, PRINTED[command])
    )
    if command.startswith("fit"):  # which may add columns at the end
        now = now.iloc[:, : before.shape[1]]
    pd.testing.assert_frame_equal(now, before, rtol=1e-4)
