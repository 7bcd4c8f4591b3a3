"""Sphinx's settings. With the extra `docs` installed: sphinx-build -W docs build/manual."""

import re
from typing import Any

from sphinx.application import Sphinx

import kdvrh

project = "kdvrh"
release = kdvrh.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",  # so that the site needs no network
]

# The pages stay readable as plain Markdown, and their links to headings work in both forms.
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_fence_as_directive = ["math"]
myst_heading_anchors = 6

default_role = "py:obj"
autodoc_default_options = {"members": True, "special-members": "__call__"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_param = False  # so that arguments which share a description stay together
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"kdvrh {release}"
html_show_copyright = False

LITERAL_OR_BAR = re.compile(r"(`+[^`]*`+|>>>.*)|\|")


def keep_bars(*event: Any) -> None:  # noqa: ANN401
    """Let a docstring write |ρ|, which reStructuredText would take for a substitution."""
    lines: list[str] = event[-1]
    lines[:] = [LITERAL_OR_BAR.sub(lambda found: found[1] or r"\|", line) for line in lines]


def hide_tuple_fields(
    _app: Sphinx, _kind: str, _name: str, member: object, *_: object
) -> bool | None:
    """Leave out the fields of named tuples, which their class describes."""
    return (member.__doc__ or "").startswith("Alias for field number") or None


def setup(app: Sphinx) -> None:
    """Connect the hooks above."""
    app.connect("autodoc-process-docstring", keep_bars)
    app.connect("autodoc-skip-member", hide_tuple_fields)
