"""Sphinx settings. The build needs no network."""

from pathlib import Path

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx_gallery.sorting import ExplicitOrder

import skfda_mrmr

project = "skfda-mrmr"
release = skfda_mrmr.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.intersphinx",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build"]
default_role = "literal"
myst_heading_anchors = 3
myst_enable_extensions = ["deflist", "dollarmath"]

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give types and shapes
napoleon_use_ivar = True
napoleon_use_rtype = False
strip_signature_backslash = True  # or learned names lose their final underscore

# Where a site cannot be reached, its names are taken from our own short list.
intersphinx_mapping = {
    "skfda": ("https://fda.readthedocs.io/en/stable/", (None, "inventories/skfda.txt")),
    "sklearn": ("https://scikit-learn.org/stable/", (None, "inventories/sklearn.txt")),
}
intersphinx_timeout = 5
_FULL_NAMES = {
    line.split()[0].rpartition(".")[2]: line.split()[0]
    for path in Path(__file__).parent.glob("inventories/*.txt")
    for line in path.read_text().splitlines()[3:]
}

_EXAMPLES = [
    "quickstart",
    "classifier",
    "processes",
    "published_logistic",
    "published_regression",
    "study",
    "pilot",
    "intervals",
    "windows",
    "paired",
    "timing",
    "design",
    "selectors",
    "csv",
    "calibration",
    "new_samples",
    "chance",
    "growth",
    "redundancy",
    "pipeline",
]
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "within_subsection_order": ExplicitOrder(
        [f"plot_{name}.py" for name in _EXAMPLES] + ["*"]
    ),
    "download_all_examples": False,
    "abort_on_example_error": True,
}

html_theme = "furo"
html_title = project
html_show_copyright = False


def _link_names(app, doctree):
    """Link the listed names wherever they stand as code, or as a parameter's type."""
    for node in list(doctree.findall(nodes.literal)):
        name = _FULL_NAMES.get(node.astext())
        if name and not isinstance(node.parent, pending_xref | nodes.reference):
            target = {"refdomain": "py", "reftype": "obj", "reftarget": name}
            node.replace_self(
                pending_xref("", node.deepcopy(), refexplicit=True, **target)
            )
    for node in doctree.findall(pending_xref):
        node["reftarget"] = _FULL_NAMES.get(node["reftarget"], node["reftarget"])


def setup(app):
    """Add the hook."""
    app.connect("doctree-read", _link_names)
