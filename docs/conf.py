"""Sphinx settings. The build needs no network."""

from sphinx_gallery.sorting import ExplicitOrder

import skfda_mrmr

project = "skfda-mrmr"
release = skfda_mrmr.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build"]
default_role = "literal"
myst_heading_anchors = 3

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give types and shapes
napoleon_use_ivar = True
napoleon_use_rtype = False
strip_signature_backslash = True  # or learned names lose their final underscore

_EXAMPLES = [
    "quickstart",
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
