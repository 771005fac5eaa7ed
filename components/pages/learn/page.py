"""The layout of a lesson."""

from typing import Any

from dash import html

from rainquake.components.frame.controls import parameter_control, slider
from rainquake.components.frame.page import Page
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import (
    aria,
    data,
    grid,
    live_chart,
    live_text,
    page_link,
    symbols,
)

from .lessons import LESSONS, OWN_CONTROLS, PANELS


def _layout(view: View) -> html.Main:
    asked = view.query.get("lesson", "1")
    number = int(asked) if asked in map(str, range(1, len(LESSONS) + 1)) else 1
    lesson = LESSONS[number - 1]
    steps = [
        page_link(
            f"{n}. {each.topic}",
            "learn",
            {"lesson": n},
            className="button primary" if n == number else "button",
        )
        for n, each in enumerate(LESSONS, 1)
    ]
    controls: list[Any] = [
        slider(key, *OWN_CONTROLS[key]) if key in OWN_CONTROLS else parameter_control(key)
        for key in lesson.controls
    ]
    if "storm_day" in lesson.controls:
        controls.append(
            html.Button(
                "Play", className="primary", **data(play="storm_day"), **aria(pressed="false")
            )
        )
    charts = [
        live_chart(panel, title, caption, height=340)
        for panel, (title, caption) in lesson.charts.items()
    ]
    explore = dict(lesson.explore)
    if view.study.why_not(view.parameters.updated(model=explore["model"])):
        del explore["model"]
    onward = (
        page_link(
            f"Next: {LESSONS[number].topic}",
            "learn",
            {"lesson": number + 1},
            className="button primary",
        )
        if number < len(LESSONS)
        else None
    )
    body = [
        html.H1(lesson.question),
        html.P(symbols(lesson.text), className="prose"),
        html.Details(
            [
                html.Summary(
                    [html.B("Predict: "), lesson.predict, html.Span("Reveal", className="button")]
                ),
                html.P(lesson.reveal),
            ],
            className="predict",
        ),
        html.H2("Try it"),
        html.Div(controls, className="choices top"),
        live_text("lesson-state", html.P, className="reading"),
        # Only the last lesson shows data, and those are the simulated example's.
        html.Div(
            grid(*charts),
            **data(simulated="lesson-gains" in lesson.charts, study="An idealised case"),
        ),
        html.Details(
            [
                html.Summary("The equation"),
                html.P(symbols(lesson.equation), className="equation"),
                html.P(symbols(lesson.symbols), className="lead"),
            ]
        ),
        html.Div(
            [page_link("See it in Explore", "", explore, className="button"), onward],
            className="actions",
        ),
    ]
    extras = [page_link("Glossary", "glossary"), page_link("Guide for teachers", "teachers")]
    return html.Main(
        [
            html.Nav([*steps, *extras], className="actions steps", **aria(label="Lessons")),
            html.Section(body, className="card lesson"),
        ],
        id="content",
    )


LEARN = Page("learn", "Learn", _layout, PANELS)
