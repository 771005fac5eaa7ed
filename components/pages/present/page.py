"""The Present page, and its button for the report."""

from typing import Any

import flask
from dash import Dash, html

from rainquake.components.frame.downloads import attachment, requested_view, with_plain_errors
from rainquake.components.frame.jobs import Job, instruct, job_controls, job_result
from rainquake.components.frame.outlook import cached_outlook
from rainquake.components.frame.page import Page
from rainquake.components.frame.tiles import with_tiles
from rainquake.components.frame.verdict import cached_verdict
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import aria, bullet_list, chart, data
from rainquake.data.exports import file_stem
from rainquake.model.progress import Progress, silent, stage

from .report import report_html
from .story import Findings, Screen, gather, story

_REPORT_ROUTE = "report.html"


def _findings(view: View, progress: Progress) -> Findings:
    return gather(
        view.study,
        view.forecast,
        lambda: cached_verdict(view, stage(progress, 0, 0.85)),
        lambda: cached_outlook(view),
    )


def _screen(screen: Screen, number: int, view: View) -> html.Section:
    body = (
        chart(with_tiles(screen.figure), screen.topic)
        if screen.figure
        else bullet_list(screen.points)
    )
    mark = html.Span("Simulated data", className="badge") if view.study.simulated else None
    head = [
        html.P([f"{number}. {screen.topic} ", mark], className="topic"),
        html.H2(screen.message),
        html.P(screen.detail, className="detail"),
    ]
    return html.Section([html.Div(head), body], className="screen")


def _screens(view: View, progress: Progress) -> list[Any]:
    return [
        _screen(screen, number, view)
        for number, screen in enumerate(story(_findings(view, progress)), 1)
    ]


def _report(view: View, progress: Progress) -> Any:
    """The job fills the cache, so that the download itself is quick."""
    _findings(view, progress)
    return instruct(download=_REPORT_ROUTE)


SCREENS, REPORT = Job("screens", _screens), Job("report", _report)


def _layout(view: View) -> html.Main:
    tools = [
        job_controls(SCREENS, "Prepare", **data(auto="now")),
        html.Button("‹", **data(screen=-1), **aria(label="Previous screen")),
        html.Button("›", **data(screen=1), **aria(label="Next screen")),
        html.Span("Use the arrow keys.", className="lead"),
        html.Button("Full screen", **data(full_screen="")),
        job_controls(REPORT, "Download a report"),
        job_result(REPORT),
    ]
    deck = html.Div(job_result(SCREENS), className="deck", **data(shown=1, type_scale=""))
    return html.Main(
        [deck, html.Div(tools, className="actions")], id="content", className="present"
    )


@with_plain_errors
def _download() -> flask.Response:
    view = requested_view()
    return attachment(
        report_html(_findings(view, silent)), f"{file_stem(view.study)}-report.html", "text/html"
    )


def _register(app: Dash) -> None:
    app.server.add_url_rule(f"/{_REPORT_ROUTE}", "report", _download)


PRESENT = Page("present", "Present", _layout, jobs=[SCREENS, REPORT], register=_register)
