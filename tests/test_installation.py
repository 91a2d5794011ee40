import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import skfda_mrmr

SCRIPT = """
import sys
import skfda_mrmr
from skfda_mrmr.datasets import load_tecator

selector = skfda_mrmr.MRMR(1).fit(*load_tecator(derivative=2))
print(skfda_mrmr.__file__, f"{selector.selected_points_[0]:.1f}", "dcor" in sys.modules)
"""


@pytest.mark.slow
def test_works_with_nowhere_to_cache_and_without_dcor(tmp_path):
    package = shutil.copytree(
        Path(skfda_mrmr.__file__).parent,
        tmp_path / "skfda_mrmr",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    # A file where a folder should be stops even a user whom permissions do not.
    for module in package.rglob("__init__.py"):
        module.with_name("__pycache__").touch()
    blocked = str(package / "__pycache__")
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    output = subprocess.check_output(
        [sys.executable, "-c", SCRIPT],
        cwd=tmp_path,
        env=os.environ | folders,
        text=True,
    )
    assert output == f"{package / '__init__.py'} 932.8 False\n"
    assert not list(tmp_path.rglob("*.nbi"))
