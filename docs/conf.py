"""Sphinx settings. Build the site with: python scripts/run.py docs"""

import sys
from pathlib import Path

import jkunit

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "jkunit"
author = "The jkunit developers"
copyright = author
release = jkunit.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "api_reference",
    "page_figures",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
default_role = "py:obj"
myst_heading_anchors = 3

autodoc_typehints = "none"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = f"jkunit {release}"
html_show_sourcelink = False
html_theme_options = {"navigation_with_keys": False, "show_nav_level": 2}
