"""Controls for keys of the view. assets/frame/controls.js keeps them and the address in step."""

import json
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html

from rainquake.model.parameters import SPECS
from rainquake.model.specs import Settings, Spec

from .widgets import aria, data, symbols, term

SLIDER_STEPS = 200


def native_input(className: str = "", **attributes: object) -> html.Span:
    """A plain <input>, made by assets/frame/page.js. Dash's own re-render on every keystroke."""
    return html.Span(
        className=className, **data(input=json.dumps({"autocomplete": "off", **attributes}))
    )


def set_button(label: Any, changes: Mapping[str, object], **attributes: Any) -> html.Button:
    """A button that changes keys of the view, and shows as pressed while they hold."""
    return html.Button(label, **data(set=urlencode(changes)), **attributes)


def _control(key: str, spec: Spec, head: list[Any], body: Any, **attributes: Any) -> html.Div:
    return html.Div(
        [
            html.Div(head, className="control-head"),
            body,
            html.P(spec.help, className="help", id=f"{key}-help"),
            html.P(className="reason"),
            html.P(className="problem", role="alert"),
        ],
        className="control",
        **data(control=key),
        **attributes,
    )


def slider(
    key: str,
    spec: Spec,
    default: float | None = None,
    between: tuple[str, str] | None = None,
    steps: int = SLIDER_STEPS,
) -> html.Div:
    """A slider with a field to type in.

    `default` is shown while the view lacks the key. `between` names two keys whose values stand
    in for the ends of the range.
    """
    symbol = (
        term(html.B(symbols(spec.symbol)), key, title="In the glossary") if spec.symbol else None
    )
    head = [
        symbol,
        html.Label(spec.label, htmlFor=f"{key}-slider"),
        native_input("value", type="text", **aria(label=f"{spec.label}, typed")),
        html.Span(spec.unit, className="unit"),
    ]
    track = native_input(
        "track",
        type="range",
        id=f"{key}-slider",
        max=steps,
        **aria(describedby=f"{key}-help"),
    )
    scale = data(low=spec.low, high=spec.high, log=spec.log, whole=spec.whole, unit=spec.unit)
    scale |= data(driver=spec.drivers[0]) if len(spec.drivers) == 1 else {}
    scale |= {} if default is None else data(default=default)
    scale |= data(low_key=between[0], high_key=between[1]) if between else {}
    return _control(key, spec, head, track, **scale)


def choice(
    key: str, spec: Spec, labels: Mapping[str, str] | None = None, default: str = ""
) -> html.Div:
    """One button a choice."""
    buttons = [
        set_button((labels or {}).get(value, value.replace("_", " ")), {key: value})
        for value in spec.choices
    ]
    group = html.Div(buttons, className="segments", role="group", **aria(label=spec.label))
    return _control(
        key, spec, [html.Span(spec.label, className="label")], group, **data(default=default)
    )


def parameter_control(name: str) -> html.Div:
    return choice(name, SPECS[name]) if SPECS[name].choices else slider(name, SPECS[name])


def settings_controls(table: type[Settings], prefix: str, names: Iterable[str]) -> list[html.Div]:
    """Controls for rows of a table, under keys that `View.settings` reads."""
    specs, defaults = table.specs(), table()
    return [
        choice(prefix + name, specs[name], default=getattr(defaults, name))
        if specs[name].choices
        else slider(prefix + name, specs[name], getattr(defaults, name))
        for name in names
    ]


def menu(key: str, label: str, options: Mapping[str, str], default: str = "") -> html.Label:
    """A drop-down list of values and their labels."""
    entries = [html.Option(text, value=value) for value, text in options.items()]
    return html.Label(
        [label, html.Select(entries, **data(key=key, default=default))], className="menu"
    )


def number_field(key: str, label: str, default: float | None = None) -> html.Label:
    """A field for a number that only the server checks. Empty stands for the default."""
    hint = "" if default is None else f"{default:g}"
    entry = native_input(type="text", placeholder=hint)
    return html.Label([label, entry], className="field", **data(field=key))


def date_field(key: str, label: str) -> html.Label:
    return html.Label([label, native_input(type="date")], className="field date", **data(field=key))


def drop_zone(kind: str, label: str, hint: str = "", *, several: bool = False) -> html.Label:
    multiple = {"multiple": ""} if several or kind == "weather" else {}
    chooser = native_input(type="file", **multiple, **aria(label=label))
    return html.Label(
        [html.B(label), html.Small(hint), chooser], className="drop", **data(upload=kind)
    )
