import pytest

from skfda_mrmr.datasets import read_curves


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read text, bytes, or rows of cells, as a file."""
    path = tmp_path_factory.mktemp("files") / "curves"

    def read(content, **options):
        if isinstance(content, list):
            content = "\n".join(",".join(map(str, row)) for row in content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_curves(path, **options)

    return read
