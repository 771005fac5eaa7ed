"""Panels that follow the controls, through Dash callbacks.

A control changes the view, and assets/frame/panels.js writes that into a lane's request store,
with the panels in sight and the hashes of the traces that they hold. One callback answers into a
second store, with only the traces that changed, and a clientside callback draws them.
"""

import hashlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import flask
import orjson
from dash import ClientsideFunction, Dash, Input, Output, dcc

from rainquake.components.figures.style import Figure
from rainquake.model.errors import InputError

from . import ids
from .view import View, parse_view

Panel = Callable[[View], Figure]
"""Returns a figure (data and layout), or any of: message, texts, unused, unavailable."""
LANES = ("fast", "slow")
DRAW = ClientsideFunction("panels", "draw")


def changed_traces(request: Mapping[str, Any], panels: Mapping[str, Panel]) -> dict[str, Any]:
    """For each panel asked for, the parts of its figure that the browser does not hold."""
    wanted = request.get("panels")
    if not isinstance(wanted, dict) or not all(
        name in panels and isinstance(held, list) for name, held in wanted.items()
    ):
        flask.abort(400)
    reply: dict[str, Any] = {"panels": {}, "ticket": request.get("ticket")}
    try:
        view = parse_view(request["query"])
        for name, held in wanted.items():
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


def lane_stores(page: str) -> list[dcc.Store]:
    lanes = [ids.lane(page, name) for name in LANES]
    return [dcc.Store(store(lane)) for lane in lanes for store in (ids.request, ids.answer)]


def register(app: Dash, page: str, panels: Mapping[str, Panel]) -> None:
    """The callbacks that pages/explore/callbacks.py spells out, for any other page."""
    for lane in (ids.lane(page, name) for name in LANES):
        app.callback(
            Output(ids.answer(lane), "data"),
            Input(ids.request(lane), "data"),
            prevent_initial_call=True,
        )(partial(changed_traces, panels=panels))
        app.clientside_callback(DRAW, Input(ids.answer(lane), "data"), prevent_initial_call=True)
