"""Keep the reference to jkunit's own names, and link statsmodels' to its manual."""

import pkgutil
from typing import Any

from docutils import nodes
from sphinx.util import logging

STATSMODELS = "https://www.statsmodels.org/stable/generated/{}.html"


def link_to_statsmodels(app: Any, env: Any, node: Any, text: Any) -> Any:
    """Its pages are named after the objects, so the build needs no network."""
    name = node["reftarget"]
    if not name.startswith("statsmodels."):
        return None
    try:
        pkgutil.resolve_name(name)
    except (AttributeError, ImportError):
        logging.getLogger(__name__).warning(f"{name} does not exist", location=node)
    return nodes.reference("", "", text, refuri=STATSMODELS.format(name))


def skip_foreign(
    app: Any, what: str, name: str, member: Any, skip: bool, options: Any
) -> bool:
    """statsmodels' own docstrings describe its models, not these."""
    source = getattr(member, "fget", None) or getattr(member, "compute", member)
    ours = str(getattr(source, "__module__", "")).startswith("jkunit")
    return skip or not ours or str(member.__doc__).startswith("Not offered")


def hide_results_arguments(app: Any, what: str, name: str, *rest: Any) -> Any:
    """Only `fit` makes results."""
    return ("", None) if what == "class" and name.endswith("Results") else None


def setup(app: Any) -> None:
    app.connect("missing-reference", link_to_statsmodels)
    app.connect("autodoc-process-signature", hide_results_arguments)
    app.connect("autodoc-skip-member", skip_foreign)
