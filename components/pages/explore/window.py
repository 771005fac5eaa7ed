"""The days on show: the stretches to jump to, the steps, and the zoom."""

from datetime import date
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from rainquake.components.figures.forcing import water_series
from rainquake.components.hosting.callback_guard import well_formed
from rainquake.components.page_parts import ids
from rainquake.components.page_parts.controls import change
from rainquake.components.page_parts.view import View, parse_view
from rainquake.components.page_parts.widgets import aria, data
from rainquake.model.arrays import Floats, Integers
from rainquake.model.statistics.scores import busiest_days
from rainquake.model.study.model_classes import MODEL_CLASSES, PAPER_DRIVERS
from rainquake.model.study.parameters import SPECS

_BEFORE_DAYS = 30
_SHOWN_DAYS = 120
_STEPS = {
    "Earlier": ("‹", -0.5, -0.5),
    "Zoom out": ("−", -0.5, 0.5),
    "Zoom in": ("+", 0.25, -0.25),
    "Later": ("›", 0.5, 0.5),
}
"""Each has its sign, and moves the two ends by shares of the window."""
_TIMELINES = ("counts", "weather", "series", "stress", "stress-by-depth")
_PAPER_PARAMETERS = {
    name for name, spec in SPECS.items() if not spec.drivers or {*spec.drivers} & {*PAPER_DRIVERS}
}
"""Every release's links have these."""


def _keys(view: View, first: float, last: float) -> dict[str, str]:
    """Of the window nearest to these days that lies within the record."""
    periods = view.study.periods
    length = min(max(round(last - first), 2), periods.days)
    start = min(max(round(first), 0), periods.days - length)
    return {"from": str(periods.day(start)), "to": str(periods.day(start + length))}


def _around_peak(view: View, values: Floats | Integers) -> dict[str, str]:
    study = view.study
    first = busiest_days(values * study.covered, study.periods.scored).start - _BEFORE_DAYS
    return _keys(view, first, first + _SHOWN_DAYS)


def wettest(view: View) -> dict[str, str]:
    """Chosen by the weather alone, so that it does not flatter the forecast."""
    water = water_series(view.study, view.study.parameters)
    return _around_peak(view, water.popitem()[1]) if water else {}


def first_days(view: View) -> dict[str, str]:
    """Rain acts within weeks. A study of a load or a stress of its own opens on all its days."""
    return wettest(view) if view.study.parameters.model in MODEL_CLASSES else {}


def opening(view: View) -> dict[str, str]:
    """A link that spells out every parameter and no window has always meant the whole record."""
    if view.query.keys() & {"from", "to"} or view.query.keys() >= _PAPER_PARAMETERS:
        return {}
    return first_days(view)


def _stretches(view: View) -> dict[str, dict[str, str]]:
    study, periods = view.study, view.study.periods
    spans = {
        "Fit period": periods.span(periods.fit),
        "Test period": periods.span(periods.test),
        "Whole record": periods.scored,
    }
    swarm = _around_peak(view, study.daily_counts) if study.daily_counts.any() else {}
    found = {"Wettest spell": wettest(view), "Busiest swarm": swarm}
    found |= {name: _keys(view, span.start, span.stop) for name, span in spans.items()}
    return {name: keys for name, keys in found.items() if keys}


def _stretch_on_show(view: View, chosen: str | None = None) -> str | None:
    shown = _keys(view, view.window.start, view.window.stop)
    names = [name for name, keys in _stretches(view).items() if keys == shown]
    return chosen if chosen in names else next(iter(names), None)


def controls(view: View) -> list[Any]:
    stretches = dcc.RadioItems(list(_stretches(view)), _stretch_on_show(view), id="stretch")
    steps = [
        html.Button(sign, id={"type": "step", "name": name}, title=name, **aria(label=name))
        for name, (sign, *_) in _STEPS.items()
    ]
    return [
        html.Div(stretches, **data(label="Days on show")),
        html.Div(steps, className="segments"),
    ]


def register(app: Dash) -> None:
    @app.callback(
        Output("stretch", "value"),
        Input("stretch", "value"),
        Input(ids.LINK, "data"),
        prevent_initial_call=True,
    )
    def jump(chosen: str | None, link: str) -> Any:
        view = parse_view(link)
        if ctx.triggered_id == ids.LINK:
            return _stretch_on_show(view, chosen)
        change(set=_stretches(view).get(chosen or "", {}))
        return no_update

    @app.callback(
        Input({"type": "step", "name": ALL}, "n_clicks"),
        State(ids.LINK, "data"),
        prevent_initial_call=True,
    )
    def step(clicks: Any, link: str) -> None:
        view = parse_view(link)
        first, last = view.window.start, view.window.stop
        with well_formed():
            _, early, late = _STEPS[ctx.triggered_id["name"]]
        change(set=_keys(view, first + early * (last - first), last + late * (last - first)))

    for graph in _TIMELINES:

        @app.callback(
            Input(graph, "relayoutData"), State(ids.LINK, "data"), prevent_initial_call=True
        )
        def zoom(moved: dict[str, Any] | None, link: str, graph: str = graph) -> None:
            view = parse_view(link)
            moved = moved or {}
            if "xaxis.autorange" in moved:  # a double click
                change(set={"from": "", "to": ""})
            elif "xaxis.range[0]" in moved and "xaxis.range[1]" in moved:
                with well_formed():
                    days = [date.fromisoformat(moved[f"xaxis.range[{end}]"][:10]) for end in (0, 1)]
                change(set=_keys(view, *((day - view.study.periods.start).days for day in days)))
            else:
                return
            set_props(graph, {"relayoutData": None})  # or the same zoom again would go unnoticed
