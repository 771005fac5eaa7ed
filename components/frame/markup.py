"""Dash's HTML components as text: for the report, and for the parts of a page that never change."""

import copy
import hashlib
from html import escape
from pathlib import Path
from typing import Any

import plotly

from . import ids

ASSETS = Path(__file__).parents[2] / "assets"
PLOTLY_JS = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
_ATTRIBUTES = {"className": "class", "htmlFor": "for"}
_VOID_TAGS = ("br", "img")


def as_html(node: Any) -> str:
    """All text and every attribute is escaped.

    >>> from dash import html
    >>> as_html(html.P(["<b>", html.Br(), None], className='"'))
    '<p class="&quot;">&lt;b&gt;<br></p>'
    """
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(map(as_html, node))
    if not hasattr(node, "to_plotly_json"):
        return escape(str(node))
    tag, attributes = type(node).__name__.lower(), dict(node.to_plotly_json()["props"])
    children = attributes.pop("children", None)
    if style := attributes.get("style"):
        attributes["style"] = ";".join(f"{name}:{value}px" for name, value in style.items())
    written = "".join(
        f' {_ATTRIBUTES.get(name, name.lower())}="{"" if value is True else escape(str(value))}"'
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    return f"<{tag}{written}>" + ("" if tag in _VOID_TAGS else f"{as_html(children)}</{tag}>")


def _is_wired(node: Any) -> bool:
    """Whether a callback needs this component, or one inside it."""
    if isinstance(node, list | tuple):
        return any(map(_is_wired, node))
    return ids.is_wired(getattr(node, "id", "")) or (
        hasattr(node, "children") and _is_wired(node.children)
    )


def flattened(node: Any) -> Any:
    """The same page in few components: all that no callback needs becomes markup.

    Dash's cost for each callback grows with the components that it tracks. assets/frame/page.js
    puts the markup in its place.

    >>> from dash import html
    >>> getattr(flattened(html.Div(html.B("<"))), "data-markup")
    '<b>&lt;</b>'
    """
    if isinstance(node, list | tuple):
        return [flattened(child) for child in node if child is not None]
    children = getattr(node, "children", None)
    if not children or isinstance(children, str) or ids.is_wired(getattr(node, "id", "")):
        return node
    node = copy.copy(node)
    if _is_wired(children):
        node.children = flattened(children)
        return node
    markup = as_html(children)
    # The key has React make a new element, since it does not know what the old one holds.
    node.children, node.key = None, hashlib.blake2b(markup.encode(), digest_size=8).hexdigest()
    setattr(node, "data-markup", markup)
    return node
