"""Controls that each hold one of the study's settings, and what was changed in them."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from dash import dcc, html

from rainquake.components.page_parts.controls import dropdown, text_field

NO_COLUMN = " "


def setting_id(path: Any, kind: Any = "text", part: Any = "") -> dict[str, Any]:
    """`kind` is "number", "text", "role", or "typed" for a field whose setting has a menu too.

    `part` tells the ends of a range, or columns, apart.
    """
    return {"type": "setting", "path": path, "kind": kind, "part": part}


def _spelled(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def entry(label: str, path: str, value: object, kind: str = "number", hint: str = "") -> html.Label:
    return text_field(label, _spelled(value), setting_id(path, kind), hint)


def pair(label: str, path: str, values: Any, ends: tuple[str, str], kind: str = "number") -> Any:
    """Two fields for one setting that is a range."""
    hint = "year-month-day" if kind == "text" else ""
    boxes = [
        text_field(f"{label}, {end}", _spelled(value), setting_id(path, kind, part), hint)
        for value, end, part in zip(values or (None, None), ends, "01", strict=True)
    ]
    return html.Div(boxes, className="pair")


def picker(
    label: str, id: Any, options: Mapping[str, str], value: object, *, doubted: bool = False
) -> Any:
    """The options' keys are the values to set; "" leaves the setting to the reader."""
    return dropdown(label, options, _spelled(value), id, className="doubted" if doubted else None)


def action(label: Any, attributes: Mapping[str, Any] | None = None, **request: Any) -> html.Button:
    """A button for a request that `changes.apply` takes."""
    id = {"type": "edit", "request": json.dumps(request)}
    return html.Button(label, id=id, **(attributes or {}))


def _key(id: Mapping[str, str]) -> str:
    return f"{id['path']} {id['kind']} {id['part']}"


def values_in(editor: html.Div) -> dict[str, str]:
    controls: Any = (
        part
        for part in editor._traverse()
        if isinstance(part, dcc.Input | dcc.Dropdown | dcc.RadioItems)
    )
    return {_key(part.id): part.value for part in controls}


def _parsed(text: str, kind: str) -> object:
    if text == NO_COLUMN:
        return ""
    with suppress(ValueError):
        if kind == "number":
            return float(text.replace(",", ".").replace("−", "-"))
    return text.strip() or None


def edits(shown: Mapping[str, str], ids: Sequence[Any], values: Sequence[str]) -> dict[str, Any]:
    """The settings whose controls no longer hold what the server put there."""
    now = {_key(id): text for id, text in zip(ids, values, strict=True)}
    found: dict[str, Any] = {}
    for id in ids:
        path, kind = id["path"], id["kind"]
        was, text = shown[_key(id)], now[_key(id)]
        if text == was:
            continue
        if kind == "role":  # the old role gets "no column", or the reader would find it there again
            found |= {
                f"{path}.{role}": column for role, column in ((was, ""), (text, id["part"])) if role
            }
        elif not id["part"]:
            found[path] = _parsed(text, kind)
        elif (ends := [_parsed(now[f"{path} {kind} {end}"], kind) for end in "01"]).count(
            None
        ) != 1:
            found[path] = None if None in ends else ends
    return found
