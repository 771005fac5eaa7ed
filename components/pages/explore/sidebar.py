"""The Explore page's controls, and the fit that sets them."""

from typing import Any

from dash import html

from rainquake.components.frame.controls import parameter_control, set_button
from rainquake.components.frame.jobs import Job, instruct, job_controls, job_result
from rainquake.components.frame.view import View, query_values
from rainquake.components.frame.widgets import aria, data, live_text, symbols, term
from rainquake.components.hosting.cache import cached
from rainquake.model.inference.fitting import FITTED, fit, fit_remarks, free_parameters
from rainquake.model.inference.likelihood import why_no_fit
from rainquake.model.parameters import SPECS
from rainquake.model.presets import PRESET_KEYS, PRESETS
from rainquake.model.progress import Progress

_MAIN = ("model", *FITTED)


def _fit_sliders(view: View, progress: Progress) -> list[Any]:
    study, parameters = view.study, view.parameters
    result = cached(study, ("fit", parameters), lambda: fit(study, parameters))
    fitted = {n: f"{getattr(result.parameters, n):.4g}" for n in free_parameters(parameters)}
    text = " ".join([f"{parameters.model} is fitted to the fit period.", *fit_remarks(result)])
    values = fitted | {"fit": ""}
    return [
        instruct(set=values, unless_moved=query_values(parameters)),
        html.P(symbols(text), className="help", **data(until_change="")),
    ]


FIT_SLIDERS = Job("fit-sliders", _fit_sliders)


def _preset(view: View, name: str) -> html.Button:
    values = query_values(PRESETS[name])
    reason = view.study.why_not(view.parameters.updated(model=values["model"]))
    changes = {key: values[key] for key in PRESET_KEYS}
    return set_button(symbols(name), changes, disabled=bool(reason), title=reason)


def sidebar(view: View) -> html.Aside:
    reason = why_no_fit(view.study)
    main: list[Any] = [parameter_control(name) for name in _MAIN]
    main.insert(
        3,
        html.P(
            [term("Relaxation time Aσ/Ṡ", "relaxation"), live_text("relaxation", html.B)],
            className="derived",
        ),
    )
    at_once = data(auto="now") if view.query.get("fit") else {}
    actions = [
        job_controls(
            FIT_SLIDERS, "Fit to the data", primary=True, disabled=bool(reason), **at_once
        ),
        html.Button("Pin this curve", **data(pin="add")),
        html.Button("Reset", **data(reset=view.link(view.study.parameters))),
        html.Button("Unpin", **data(pin="remove"), hidden=True),
    ]
    presets = [
        html.Span("The paper's Table 2", className="label"),
        html.Div([_preset(view, name) for name in PRESETS], className="chips"),
    ]
    more = [parameter_control(name) for name in SPECS if name not in _MAIN]
    body = [
        *main,
        html.Div(actions, className="actions"),
        html.P(reason, className="reason") if reason else None,
        job_result(FIT_SLIDERS),
        html.Div(presets, className="control"),
        html.Details([html.Summary("More"), *more], className="more"),
    ]
    handle = html.Button("Controls", className="handle", **data(fold=""), **aria(expanded="true"))
    return html.Aside(
        [handle, html.Div(body, className="sheet")], className="sidebar", **aria(label="Controls")
    )
