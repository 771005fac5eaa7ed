"""The Injection page's layout."""

from contextlib import suppress
from typing import Any

from dash import Dash, html

from ...model.errors import InputError
from ...model.injection.reading import flow_reading
from ...model.progress import Progress
from ..forms import AwaitedFileError
from ..jobs import Job, job_sections
from ..page import Page, Subject, data_notes
from ..view import View
from ..widgets import notice
from . import forecasts, sizes
from .inputs import UPLOADS, inputs_card, stimulation_of


def _study(view: View, progress: Progress) -> list[Any]:
    stimulation = stimulation_of(view)
    b_card = sizes.b_card(view, stimulation)
    return [*forecasts.forecast_cards(stimulation, progress), b_card]


STIMULATION = Job("stimulation", _study)


def _subject(view: View) -> Subject:
    with suppress(InputError):
        stimulation = stimulation_of(view)
        return Subject(stimulation.name, stimulation.simulated)
    return Subject("Your own stimulation", simulated=False)


def _layout(view: View) -> html.Main:
    heading: list[Any] = [html.H1("How hard can we pump?")]
    try:
        stimulation = stimulation_of(view)
    except InputError as error:
        waiting = isinstance(error, AwaitedFileError)
        body = [
            inputs_card(view, troubled=not waiting),
            notice(str(error), "info" if waiting else "error"),
        ]
    else:
        heading += [
            html.P(f"{stimulation.name}. {flow_reading(stimulation)}"),
            data_notes(stimulation.remarks, opened=not stimulation.simulated),
        ]
        work = (
            f"Five models are refitted every {stimulation.hours} hours, from the past and the "
            "planned flow alone."
        )
        body = [
            inputs_card(view, troubled=False),
            *job_sections(STIMULATION, work),
            sizes.reservoir_card(),
        ]
    return html.Main([html.Div(heading, className="headline"), *body], id="content")


def _register(app: Dash) -> None:
    app.server.add_url_rule(f"/{forecasts.CSV_ROUTE}", "injection-csv", forecasts.download)


INJECTION = Page(
    "injection",
    "Injection",
    _layout,
    {**forecasts.PANELS, **sizes.PANELS},
    [STIMULATION, sizes.SIMULATE],
    _register,
    uploads=UPLOADS,
    subject=_subject,
)
