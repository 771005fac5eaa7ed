"""Panels that follow the controls: one callback draws those on show, and sends what changed.

The browser (assets/live.js) keeps one request in flight, so answers cannot overtake each other.
With it come the hashes of the traces that it holds, and those are not sent again.
"""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any

import orjson
from dash import ClientsideFunction, Dash, Input, Output

from ..model.errors import InputError
from . import ids
from .figures.style import Figure
from .view import View, parse_view

Panel = Callable[[View], Figure]
"""Returns a figure (data and layout), or any of: message, texts, unused, unavailable."""


def answer_request(request: Mapping[str, Any], panels: Mapping[str, Panel]) -> dict[str, Any]:
    reply: dict[str, Any] = {"number": request["number"], "panels": {}}
    try:
        view = parse_view(request["query"])
        for name, held in request["panels"].items():
            reply["panels"][name] = _changes(panels[name](view), held)
    except InputError as error:
        reply["error"] = str(error)
    return reply


def _changes(figure: Figure, held: list[str]) -> dict[str, Any]:
    if "layout" not in figure:
        return figure
    parts = [figure["layout"], *figure["data"]]
    hashes = [hashlib.blake2b(orjson.dumps(part), digest_size=8).hexdigest() for part in parts]
    fresh = {key: part for key, part in zip(hashes, parts, strict=True) if key not in held}
    return {"parts": hashes, "fresh": fresh, "texts": figure.get("texts", {})}


def register(app: Dash, panels: Mapping[str, Panel]) -> None:
    for lane in ids.LANES:
        app.callback(
            Output(ids.answer(lane), "data"),
            Input(ids.request(lane), "data"),
            prevent_initial_call=True,
        )(lambda request: answer_request(request, panels))
        app.clientside_callback(
            ClientsideFunction("live", "receive"),
            Input(ids.answer(lane), "data"),
            prevent_initial_call=True,
        )
