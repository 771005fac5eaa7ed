"""Long work as Dash background callbacks: a process each, with progress and cancel."""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import Dash, Input, Output, dcc, html

from rainquake.model.progress import Progress

from . import ids
from .view import View
from .widgets import card, data

_POLL_MS = 300


@dataclass(frozen=True)
class Job:
    """`run` returns what to show."""

    name: str
    run: Callable[[View, Progress], Any]


def job_controls(
    job: Job,
    label: str,
    *,
    primary: bool = False,
    steps: Mapping[str, float] | None = None,
    **attributes: Any,
) -> html.Div:
    """The button that starts a job, and its progress bar and Cancel while it runs.

    With `data-auto` it starts by itself: "now" in its turn, "seen" once it is also in sight.
    `steps` name the parts of the work, each with the share at which it begins.
    """
    waits = "data-auto" in attributes
    return html.Div(
        [
            dcc.Store(ids.request(job.name)),
            html.Div(
                [
                    html.Progress(id=ids.job_part(job.name, "progress"), max="1", title="Progress"),
                    html.Span(className="step lead", **data(steps=json.dumps(steps)))
                    if steps
                    else None,
                    html.Span("Waiting for its turn…", className="queued"),
                    html.Button(
                        "Cancel", id=ids.job_part(job.name, "cancel"), **data(cancel=job.name)
                    ),
                ],
                id=ids.job_part(job.name, "running"),
                className="job-running",
                hidden=True,
            ),
            html.Span("Waiting for its turn…", className="queued") if waits else None,
            html.Button(
                label,
                id=ids.job_part(job.name, "start"),
                className="primary" if primary else "",
                **data(run=job.name),
                **attributes,
            ),
        ],
        className="job",
    )


def job_result(job: Job) -> html.Div:
    return html.Div(id=ids.answer(job.name), className="job-result", role="status")


def job_card(job: Job, title: str, lead: str, *inputs: Any, first: bool = False) -> Any:
    """A section that starts by itself: the first at once, the others when they are scrolled to."""
    tools = job_controls(job, "Run", **data(auto="now" if first else "seen"))
    return card(title, *inputs, job_result(job), lead=lead, tools=tools)


def job_sections(job: Job, waiting: str, steps: Mapping[str, float] | None = None) -> list[Any]:
    """Work that starts by itself, and whose result is the rest of the page."""
    line = [
        html.P(waiting, className="lead"),
        job_controls(job, "Run again", steps=steps, **data(auto="now")),
    ]
    result = html.Div(id=ids.answer(job.name), className="job-result sections")
    return [html.Div(line, className="waiting"), result]


def instruct(**instruction: Any) -> html.Span:
    """Part of a result that tells the page to change its view, or to open an address."""
    return html.Span(hidden=True, **data(instruction=json.dumps(instruction | {"at": time.time()})))


def register(app: Dash, job: Job) -> None:
    def run(report: Any, request: Any) -> None:
        """Dash wants a function, but `JobManager` takes only its name and finds the job by that."""

    run.__name__ = job.name
    app.callback(
        Output(ids.answer(job.name), "children"),
        Input(ids.request(job.name), "data"),
        background=True,
        interval=_POLL_MS,
        running=[(Output(ids.job_part(job.name, "running"), "hidden"), False, True)],
        progress=Output(ids.job_part(job.name, "progress"), "value"),
        cancel=Input(ids.job_part(job.name, "cancel"), "n_clicks"),
        prevent_initial_call=True,
    )(run)
