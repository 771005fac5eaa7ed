"""Inputs that each change one of the study's settings, by path. assets/pages/data.js sends them."""

import json
from collections.abc import Mapping
from typing import Any

from dash import html

from rainquake.components.frame.controls import native_input
from rainquake.components.frame.widgets import aria, data


def _spelled(value: object) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def entry(label: str, path: str, value: object, kind: str = "number", hint: str = "") -> html.Label:
    """`kind` is "number", "text" or "date"."""
    box = native_input(
        type="date" if kind == "date" else "text",
        value=_spelled(value),
        placeholder=hint,
        **data(edit=path, kind=kind),
    )
    return html.Label([label, box], className="entry")


def pair(
    label: str, path: str, values: Any, ends: tuple[str, str], kind: str = "number"
) -> html.Div:
    """Two inputs for one setting that is a range."""
    boxes = [
        native_input(
            type="date" if kind == "date" else "text",
            value=_spelled(value),
            placeholder=end,
            **aria(label=f"{label}, {end}"),
            **data(edit=path, kind=kind),
        )
        for value, end in zip(values or (None, None), ends, strict=True)
    ]
    return html.Div([label, html.Div(boxes)], className=f"entry pair {kind}")


def menu(path: str, options: Mapping[str, str], value: object, **attributes: Any) -> html.Select:
    """The options' keys are the values to set; "" leaves the setting to the reader."""
    entries = [html.Option(text, value=key) for key, text in options.items()]
    return html.Select(
        entries, **data(edit=path, kind="text", chosen=_spelled(value)), **attributes
    )


def picker(
    label: str, path: str, options: Mapping[str, str], value: object, *, doubted: bool = False
) -> html.Label:
    choice = menu(path, options, value, className="doubted" if doubted else None)
    return html.Label([label, choice], className="entry")


def action(label: Any, attributes: Mapping[str, Any] | None = None, **request: Any) -> html.Button:
    """A button that sends a request to the page's callback."""
    return html.Button(label, **data(action=json.dumps(request)), **(attributes or {}))
