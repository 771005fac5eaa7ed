"""The Explore page's layout, and its download of the curves."""

from datetime import date
from typing import Any

import flask
from dash import Dash, html

from rainquake.components.frame.controls import menu, set_button, slider
from rainquake.components.frame.downloads import attachment, requested_view, with_plain_errors
from rainquake.components.frame.navigation import site_links
from rainquake.components.frame.page import Page, study_notes
from rainquake.components.frame.studies import shows_example
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import (
    aria,
    card,
    data,
    grid,
    live_chart,
    live_text,
    page_link,
    table,
)
from rainquake.components.hosting.settings import read_only
from rainquake.data.exports import curves_csv, file_stem
from rainquake.model.formats import format_period
from rainquake.model.specs import Spec
from rainquake.model.statistics.scores import busiest_days
from rainquake.model.wording import SCORE_ROWS

from . import script
from .callbacks import stores, wire_sliders
from .panels import available_stresses
from .sidebar import FIT_SLIDERS, sidebar

_CURVES_ROUTE = "curves.csv"
_MOST_LISTED_PLANES = 100
_SWARM_MARGINS_DAYS = (25, 45)


def _layout(view: View) -> html.Div:
    content = [_headline(view), _through_time(view), _correlation(), _gains()]
    return html.Div(
        [*stores(), sidebar(view), html.Main(content, id="content")], className="with-sidebar"
    )


def _headline(view: View) -> html.Section:
    periods = view.study.periods
    heads = [row.label for row in SCORE_ROWS]
    rows = [
        [
            [name.capitalize(), html.Small(format_period(period))],
            *(live_text(f"{name}-{row.name}") for row in SCORE_ROWS),
        ]
        for name, period in (("fit", periods.fit), ("test", periods.test))
    ]
    return html.Section(
        [
            html.H1(view.study.name),
            live_text("headline", html.P, className="sentence"),
            table(["Period", *heads], rows, "Headline figures"),
            html.Div(
                [
                    study_notes(view),
                    html.P(
                        [
                            "New here? Drag a slider, take the ",
                            page_link("six short lessons", "learn"),
                            ", or ",
                            html.A("bring your own site", href="./data"),
                            ".",
                        ],
                        className="lead",
                    ),
                ],
                className="asides",
            ),
            _real_sites(view),
        ],
        className="headline",
        **data(panel="summary", lane="fast", always=""),
    )


def _real_sites(view: View) -> Any:
    if read_only() or not shows_example(view.query.get("study")):
        return None
    links = [part for link in site_links() for part in (" · ", link)][1:]
    return html.P(["This example is simulated. Download a real site: ", *links], className="lead")


def _through_time(view: View) -> Any:
    study, periods = view.study, view.study.periods

    def jump(label: str, first: date, last: date) -> html.Button:
        return set_button(label, {"from": first, "to": last})

    counts = view.forecast.expected if study.catalog is None else study.daily_counts
    swarm, (before, after) = busiest_days(counts, periods.scored), _SWARM_MARGINS_DAYS
    jumps = [
        set_button("Both periods", {"from": "", "to": ""}),
        jump("Fit period", *periods.fit),
        jump("Test period", *periods.test),
        jump(
            "Busiest swarm",
            periods.day(max(swarm.start - before, 0)),
            periods.day(min(swarm.stop + after, periods.days)),
        ),
    ]
    moves = (
        ("‹", "Earlier", "-0.5,-0.5"),
        ("−", "Zoom out", "-0.5,0.5"),
        ("+", "Zoom in", "0.25,-0.25"),
        ("›", "Later", "0.5,0.5"),
    )
    steps = [
        html.Button(sign, title=name, **aria(label=name), **data(move=by))
        for sign, name, by in moves
    ]
    tools = html.Div(
        [
            html.Div(jumps, className="segments", role="group", **aria(label="Jump to")),
            html.Div(steps, className="segments", role="group", **aria(label="Move in time")),
            html.A(
                "CSV",
                href=_CURVES_ROUTE,
                className="button",
                title="Download the curves",
                **data(keep=_CURVES_ROUTE),
            ),
            html.A(
                "Copy as Python",
                href=script.ROUTE,
                className="button",
                target="_blank",
                **data(keep=script.ROUTE, copy=""),
            ),
        ],
        className="tools",
    )
    return card(
        "Through time",
        live_chart("weather", "Weather", height=160),
        live_chart(
            "counts",
            "Earthquakes a day",
            "Drag across any panel to zoom; double-click to go back.",
            height=250,
        ),
        live_chart(
            "cumulative",
            "Cumulative number",
            "Counted from the start of the fit period.",
            height=210,
        ),
        _stress_choices(view),
        live_chart(
            "stress",
            "Stress of each driver",
            [
                "At ",
                live_text("depth"),
                " below the ground. Up is towards failure. Tides show as their daily range until "
                "you zoom in.",
            ],
        ),
        live_chart(
            "stress-by-depth",
            "Stress by depth",
            "The class's rain and heat stress, less its mean at each depth.",
            height=200,
        ),
        tools=tools,
        className="card steered",
    )


def _stress_choices(view: View) -> html.Div:
    planes = view.study.site.planes
    listed = sorted({*range(min(len(planes), _MOST_LISTED_PLANES)), view.plane})
    names = {
        str(
            i + 1
        ): f"{i + 1}: {planes.strike[i]:.0f}° / {planes.dip[i]:.0f}° / {planes.rake[i]:.0f}°"
        for i in listed
    }
    depth = Spec("Depth shown", "", unit="km", high=30.0)
    return html.Div(
        [
            slider("depth", depth, default=2.0, between=("depth_top_km", "depth_bottom_km")),
            menu("plane", "Plane shown (strike / dip / rake)", names, "1"),
        ],
        className="choices",
    )


def _correlation() -> Any:
    return card(
        "Correlation",
        grid(
            live_chart(
                "scatter",
                "Day by day",
                "Each mark is a day. A perfect forecast would scatter around the line.",
                height=260,
            ),
            live_chart(
                "lag",
                "With a delay",
                "Both periods. A good forecast peaks at zero delay; the rain peaks later.",
                height=260,
            ),
        ),
        lead="Do the busy days of the forecast match those of the catalogue?",
    )


def _gains() -> Any:
    return card(
        "Probability gain",
        grid(
            live_chart(
                "gains",
                "Three gains",
                "The paper's gain is flattered when the fit period was unusually busy or quiet.",
                height=260,
            ),
            live_chart(
                "gain-through-time",
                "Gain through the test period",
                "It rises while the forecast beats a steady rate.",
                height=260,
            ),
        ),
        live_chart(
            "classes",
            "The classes side by side",
            "Test period. Each class has Aσ and Ṡ refitted to the fit period, and the other "
            "controls as they stand.",
            height=240,
            lane="slow",
        ),
        lead="How many times more probable the forecast makes each earthquake than a steady rate "
        "does. Above 1 is better.",
    )


@with_plain_errors
def _curves() -> flask.Response:
    view = requested_view()
    text = curves_csv(view.study, view.forecast, available_stresses(view), view.layer, view.plane)
    return attachment(text, f"{file_stem(view.study)}-curves.csv", "text/csv")


def _register(app: Dash) -> None:
    wire_sliders(app)
    app.server.add_url_rule(f"/{script.ROUTE}", "script", script.script)
    app.server.add_url_rule(f"/{_CURVES_ROUTE}", "curves", _curves)


EXPLORE = Page("", "Explore", _layout, jobs=[FIT_SLIDERS], register=_register)
