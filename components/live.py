"""Panels that follow the controls: one route draws those on show, and sends what changed.

The browser (assets/live.js) keeps one request in flight, so answers cannot overtake each other.
With it come the hashes of the traces that it holds, and those are not sent again. It is a plain
route because a Dash callback costs the browser more time than the model and the network together.
"""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any

import flask
import orjson
from dash import Dash

from ..model.errors import InputError
from .figures.style import Figure
from .view import View, parse_view

Panel = Callable[[View], Figure]
"""Returns a figure (data and layout), or any of: message, texts, unused, unavailable."""


def answer_request(request: Mapping[str, Any], panels: Mapping[str, Panel]) -> dict[str, Any]:
    reply: dict[str, Any] = {"panels": {}}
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
    def draw() -> flask.Response:
        request: Any = flask.request.get_json(silent=True)
        if not _well_formed(request, panels):
            return flask.Response("This is not a request for panels.", 400, mimetype="text/plain")
        return flask.Response(
            orjson.dumps(answer_request(request, panels)), mimetype="application/json"
        )

    app.server.add_url_rule("/_panels", "panels", draw, methods=["POST"])


def _well_formed(request: Any, panels: Mapping[str, Panel]) -> bool:
    return (
        isinstance(request, dict)
        and isinstance(request.get("query"), str)
        and isinstance(request.get("panels"), dict)
        and all(
            name in panels and isinstance(held, list) for name, held in request["panels"].items()
        )
    )
