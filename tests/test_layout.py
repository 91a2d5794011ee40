"""Imports point one way, and a package is entered through its `__init__`."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import skfda_mrmr

ROOT = Path(skfda_mrmr.__file__).parent
LAYERS = (
    "_native inputs files datasets preparation measures learners simulation samples "
    "inference search validation selection model study plotting cli"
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


@pytest.mark.parametrize(
    ("package", "order"),
    [
        ("inputs", ["axes", "targets", "curves"]),
        ("inference", ["linear", "permutations", "bayesian"]),
    ],
)
def test_the_folders_of_a_package_point_one_way(package, order):
    inner = [(p, t) for p, t in imports() if p[:1] == t[:1] == (package,)]
    edges = {(order.index(p[1]), order.index(t[1])) for p, t in inner}
    assert len(edges) > 3
    assert all(own >= other for own, other in edges)


def private_attributes(folder):
    """Return those that a package defines, and those that it takes from others."""
    defined, taken = set(), set()
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef):
                defined.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                defined.add(node.id)
            elif isinstance(node, ast.Attribute):
                (defined if isinstance(node.ctx, ast.Store) else taken).add(node.attr)
    return [{n for n in names if re.match("_[a-z]", n)} for names in (defined, taken)]


def test_no_package_uses_the_private_attributes_of_another():
    found = {name: private_attributes(ROOT / name) for name in LAYERS.split()}
    ours = set.union(*(defined for defined, _ in found.values()))
    assert {"_fit", "_keep", "_check_search"} < ours
    borrowed = {name: (taken & ours) - own for name, (own, taken) in found.items()}
    assert {name: each for name, each in borrowed.items() if each} == {}
