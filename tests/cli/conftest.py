import shlex

import pytest

from skfda_mrmr.__main__ import main


@pytest.fixture
def run(capsys):
    """Run a command, and return its status, its output and its messages."""

    def run(command):
        try:
            status = main(shlex.split(command))
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run
