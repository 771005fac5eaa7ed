"""Refusing a request that no page of ours would send, before Dash meets it and fails."""

from typing import Any

import flask
from dash import Dash

_KEYS = {"output", "outputs", "inputs", "state", "changedPropIds", "parsedChangedPropsIds"}


def _properties(given: Any) -> list[str] | None:
    """Such as "page.children", for a list of Dash's references to properties."""
    if not isinstance(given, list) or not all(isinstance(each, dict) for each in given):
        return None
    return [f"{each.get('id')}.{each.get('property')}" for each in given]


def _well_formed(body: Any, callbacks: dict[str, Any]) -> bool:
    if not (
        isinstance(body, dict) and body.keys() <= _KEYS and isinstance(body.get("output"), str)
    ):
        return False
    known, outputs = callbacks.get(body["output"], {}), body.get("outputs")
    changed, several = body.get("changedPropIds", []), body["output"].startswith("..")
    return (
        "callback" in known
        and all(_properties(body.get(k, [])) == _properties(known[k]) for k in ("inputs", "state"))
        and _properties(outputs if several else [outputs]) == body["output"].strip(".").split("...")
        and isinstance(changed, list)
        and all(isinstance(name, str) for name in changed)
    )


def _holds_its_kind(given: dict[str, Any]) -> bool:
    """A store holds a request with its query, and the address is text. A job's polls hold none."""
    value = given.get("value")
    if given["property"] == "data":
        polled = value is None and flask.request.args.get("cacheKey")
        return bool(polled) or (isinstance(value, dict) and isinstance(value.get("query"), str))
    return given["property"] == "n_clicks" or isinstance(value, str | None)


def guard_callbacks(app: Dash) -> None:
    @app.server.before_request
    def refuse_malformed() -> None:
        request = flask.request
        if request.method != "POST" or request.path != "/_dash-update-component":
            return
        try:
            body: Any = None if request.content_encoding else request.get_json(silent=True)
        except RecursionError:
            body = None
        if not _well_formed(body, app.callback_map) or not all(
            map(_holds_its_kind, [*body.get("inputs", []), *body.get("state", [])])
        ):
            flask.abort(400)
