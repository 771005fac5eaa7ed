"""Dash's HTML components as text, for files that must open without a server."""

from html import escape
from pathlib import Path
from typing import Any

import plotly

ASSETS = Path(__file__).parent.parent / "assets"
PLOTLY_JS = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"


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
        f' {"class" if name == "className" else name.lower()}="{escape(str(value))}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>" + ("" if tag == "br" else f"{as_html(children)}</{tag}>")
