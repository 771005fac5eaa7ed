"""Refusing a request that no page of ours would send, before Dash meets it and fails.

Its shape must be that of a registered callback, and each value must suit its component.
"""

import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, cast

import flask
from dash import Dash, dcc

CALLBACKS_ROUTE = "/_dash-update-component"
_KEYS = {"output", "outputs", "inputs", "state", "changedPropIds", "parsedChangedPropsIds"}
_MALFORMED = (AttributeError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError)


@contextmanager
def well_formed() -> Iterator[None]:
    """Around the reading of what the browser sent, such as a click: a fault there is a 400."""
    try:
        yield
    except _MALFORMED:
        flask.abort(400)


def _family(id: Any) -> Any:
    """Components that one pattern matches are alike."""
    return id if isinstance(id, str) else (id.get("type"), *sorted(id))


def _components(layout: Any) -> dict[Any, Any]:
    return {_family(part.id): part for part in layout._traverse_ids()}


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


def _is_plain(value: Any) -> bool:
    return value is None or isinstance(value, str | bool) or _is_number(value)


def _suits(component: Any, given: Mapping[str, Any]) -> bool:
    """`component` is None for one that only a callback's answer brings."""
    name = given["property"]
    value = given.get("value", cast(Any, None))
    pattern = component.id if component is not None and isinstance(given["id"], dict) else {}
    if any(type(given["id"][key]) is not type(part) for key, part in pattern.items()):
        return False
    if name == "id":
        return bool(value == given["id"])
    if name.startswith("n_"):
        return value is None or type(value) is int
    if name.endswith("Data"):  # a graph's events
        return value is None or isinstance(value, dict)
    if isinstance(component, dcc.Slider) and name in ("value", "drag_value"):
        return _is_number(value) or (value is None and getattr(component, name, None) is None)
    if name == "value":
        several = isinstance(value, list) and (
            component is None
            or isinstance(component, dcc.RangeSlider | dcc.Checklist)
            or getattr(component, "multi", False)
        )
        return all(map(_is_plain, value)) if several else _is_plain(value)
    usual = getattr(component, name, None)
    if isinstance(component, dcc.Location):
        return isinstance(value, str | None)
    if isinstance(component, dcc.Store) and isinstance(usual, str | dict):  # it keeps its kind
        return type(value) is type(usual)
    return usual is None or name == "children" or not _is_plain(usual) or _is_plain(value)


def _matched(registered: Mapping[str, Any], given: Any) -> list[Any]:
    """The components that a request names for one of a callback's dependencies."""
    wanted = registered["id"]
    pattern = json.loads(wanted) if wanted.startswith("{") else {}
    if isinstance(given, list) != any(
        part in (["ALL"], ["ALLSMALLER"]) for part in pattern.values()
    ):
        raise ValueError
    fixed = {key: part for key, part in pattern.items() if not isinstance(part, list)}
    for each in (found := given if isinstance(given, list) else [given]):
        id = each["id"]
        alike = id.keys() == pattern.keys() and id | fixed == id if pattern else id == wanted
        if not alike or each["property"].partition("@")[0] != registered["property"]:
            raise ValueError
    return found


def _check(body: Any, callback: Mapping[str, Any], components: Mapping[Any, Any]) -> bool:
    output = callback["output"]
    outputs = output if isinstance(output, list | tuple) else [output]
    given = body.get("outputs", []) if outputs is output else [body["outputs"]]
    for registered, each in zip(outputs, given, strict=True):
        _matched(registered.to_dict(), each)
    polled = callback["background"] and flask.request.args.get("cacheKey")
    counts: dict[str, int] = {}
    for kind in ("inputs", "state"):
        for registered, each in zip(callback[kind], body.get(kind, []), strict=True):
            found = _matched(registered, each)
            # A job's polls hold no values.
            if counts.setdefault(registered["id"], len(found)) != len(found) or not all(
                polled or _suits(components.get(_family(one["id"])), one) for one in found
            ):
                return False
    changed = body.get("changedPropIds", [])
    ids = [name.rpartition(".")[0] for name in changed]
    return isinstance(changed, list) and all(id and (id[0] != "{" or json.loads(id)) for id in ids)


def guard_callbacks(app: Dash, front: Any, layouts: Mapping[str, Callable[[], Any]]) -> None:
    """`layouts` makes the page of each callback, by its output. All share parts of `front`."""
    shared = _components(app.layout) | _components(front)

    @cache
    def components(layout: Callable[[], Any] | None) -> dict[Any, Any]:
        return shared | (_components(layout()) if layout else {})

    @app.server.before_request
    def refuse_malformed() -> None:
        request = flask.request
        if request.method != "POST" or request.path != CALLBACKS_ROUTE:
            return
        with well_formed():
            body: Any = None if request.content_encoding else request.get_json(silent=True)
            callback = app.callback_map[body["output"]]
        known = components(layouts.get(body["output"]))
        with well_formed():
            if not (
                body.keys() <= _KEYS and callback["callback"] and _check(body, callback, known)
            ):
                flask.abort(400)
