"""Imports point one way, and a package is entered through its `__init__`."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import skfda_mrmr

ROOT = Path(skfda_mrmr.__file__).parent
LAYERS = (
    "_native inputs files datasets preparation measures learners simulation search "
    "selection model study plotting cli"
)


def imports():
    """Yield each importing package and what it imports, as paths below the root."""
    for path in [*ROOT.rglob("*.py"), *ROOT.rglob("*.pyi")]:
        package = path.parent.relative_to(ROOT).parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                name = "." * node.level + (node.module or "")
                target = resolve_name(name, ".".join([ROOT.name, *package]))
                yield package, tuple(target.split(".")[1:])


def test_no_package_reaches_into_another():
    private = [(p, t) for p, t in imports() if t and t[-1].startswith("_")]
    assert private
    assert [(p, t) for p, t in private if p[: len(t) - 1] != t[:-1]] == []


def test_imports_point_one_way():
    layers = LAYERS.split()
    edges = {(p[0], t[0]) for p, t in imports() if p and t and t[0] in layers}
    assert edges
    assert [
        edge for edge in edges if layers.index(edge[0]) < layers.index(edge[1])
    ] == []
