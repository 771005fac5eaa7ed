"""Long work as Dash background callbacks: a process each, with progress and cancel."""

import json
import logging
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import diskcache
import multiprocess
from dash import Dash, DiskcacheManager, Input, Output, dcc, html

from ..data.folders import cache_folder
from ..model.errors import InputError
from ..model.progress import Progress
from . import ids
from .view import View, parse_view
from .widgets import card, data, notice

_POLL_MS = 300
_NICENESS = 15
"""Jobs give way to the processes that answer the sliders."""


@dataclass(frozen=True)
class Job:
    """`run` returns what to show. It must be a module's function, to reach another process."""

    name: str
    run: Callable[[View, Progress], Any]

    def __call__(self, report: Callable[[Any], None], request: Mapping[str, Any]) -> Any:
        if hasattr(os, "nice") and multiprocess.parent_process():
            os.nice(_NICENESS)
        reported = 0.0

        def progress(share: float) -> None:
            nonlocal reported
            if time.monotonic() - reported > _POLL_MS / 2000:
                reported = time.monotonic()
                report(f"{share:.3f}")

        try:
            return self.run(parse_view(request["query"]), progress)
        except InputError as error:
            return notice(str(error))
        except Exception:
            logging.getLogger(__name__).exception("The job %s failed", self.name)
            return notice("This could not be computed. The server's log has the cause.", "error")


def job_controls(job: Job, label: str, *, primary: bool = False, **attributes: Any) -> html.Div:
    """The button that starts a job, and its progress bar and Cancel while it runs."""
    return html.Div(
        [
            dcc.Store(ids.request(job.name)),
            html.Div(
                [
                    html.Progress(id=ids.job_part(job.name, "progress"), max="1", title="Progress"),
                    html.Button(
                        "Cancel", id=ids.job_part(job.name, "cancel"), **data(cancel=job.name)
                    ),
                ],
                id=ids.job_part(job.name, "running"),
                className="job-running",
                hidden=True,
            ),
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


def job_card(job: Job, title: str, lead: str, *inputs: Any) -> Any:
    """A section that starts by itself, once those above it have finished."""
    tools = job_controls(job, "Run", **data(auto=""))
    return card(title, *inputs, job_result(job), lead=lead, tools=tools)


def instruct(**instruction: Any) -> html.Span:
    """Part of a result that tells the page to change its view, or to open an address."""
    return html.Span(hidden=True, **data(instruction=json.dumps(instruction | {"at": time.time()})))


def job_manager() -> DiskcacheManager:
    # A plain fork would copy whatever locks the web server's other threads hold at that moment.
    if "forkserver" in multiprocess.get_all_start_methods():
        multiprocess.set_start_method("forkserver", force=True)
        multiprocess.set_forkserver_preload(["rainquake.components.job_server"])
    results = diskcache.Cache(str(cache_folder("jobs")))
    results.close()  # reopened on use, so that no connection crosses gunicorn's fork
    return DiskcacheManager(results, expire=3600)


def register(app: Dash, job: Job) -> None:
    def run(report: Callable[[Any], None], request: Mapping[str, Any]) -> Any:
        return job(report, request)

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
