"""The Outlook page."""

from typing import Any

from dash import html

from rainquake.components.figures import outlooks
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import (
    choice,
    date_field,
    drop_zone,
    number_field,
    set_button,
    slider,
)
from rainquake.components.frame.jobs import Job, job_controls, job_result
from rainquake.components.frame.outlook import (
    SCENARIO,
    SCENARIOS,
    STORM,
    cached_outlook,
    horizon_cells,
    horizon_labels,
    scenario,
)
from rainquake.components.frame.page import Page, page_heading
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.uploads import attachment_to
from rainquake.components.frame.verdict import cached_verdict, verdict_sentence
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import (
    card,
    data,
    grid,
    live_chart,
    live_text,
    notice,
    table,
)
from rainquake.data import read_weather
from rainquake.data.readers.limits import MAX_FILE_BYTES
from rainquake.model.errors import InputError
from rainquake.model.outlooks.ensemble import HORIZONS
from rainquake.model.outlooks.wording import (
    CAUTION,
    origin_note,
    outlook_reading,
    outlook_warning,
)
from rainquake.model.progress import Progress
from rainquake.model.statistics.scores import busiest_days


def _numbers(view: View) -> Figure:
    try:
        found = cached_outlook(view)
        texts = {
            "outlook": f"{outlook_reading(found)} {origin_note(view.study, found) or ''}".strip(),
            "outlook-magnitude": "?" if found.magnitude is None else f"{found.magnitude:g}",
        }
    except InputError as error:
        found, texts = None, {"outlook": str(error)}
    for row, cells in horizon_cells(found).items():
        texts |= {f"outlook-{row}-{days}": cell for days, cell in zip(HORIZONS, cells, strict=True)}
    return {"texts": texts}


def _controls(view: View) -> Figure:
    unused = {} if scenario(view) == "storm" else dict.fromkeys(STORM, 'Choose "A storm".')
    name = view.query.get("forecast", "").partition("/")[2]
    return {"texts": {"forecast-file": name}, "unused": unused, "unavailable": {}}


def _fan(draw: Any) -> Panel:
    def panel(view: View) -> Figure:
        try:
            return draw(view.study, cached_outlook(view))
        except InputError as error:
            return {"message": str(error)}

    return panel


def _standing(view: View, progress: Progress) -> list[Any]:
    found = None if view.study.catalog is None else cached_verdict(view, progress)
    warning = outlook_warning(found)
    return (
        [
            html.P(warning, className="verdict not-supported"),
            html.P(found.sentence if found else ""),
        ]
        if warning
        else [verdict_sentence(found)]
        if found
        else []
    )


STANDING = Job("standing", _standing)


def _layout(view: View) -> html.Main:
    study, periods = view.study, view.study.periods
    days = [set_button("End of the record", {"origin": ""})]
    if study.daily_counts[periods.span(periods.test)].any():
        swarm = busiest_days(study.daily_counts, periods.span(periods.test))
        days.append(set_button("Replay the busiest swarm", {"origin": periods.day(swarm.start)}))
    rows = [
        [label, *(live_text(f"outlook-{row}-{n}") for n in HORIZONS)]
        for row, label in horizon_labels(live_text("outlook-magnitude")).items()
    ]
    standing = [
        html.Div(
            [
                html.H2("Does the weather matter here?"),
                job_controls(STANDING, "Check", **data(auto="now")),
            ],
            className="actions",
        ),
        job_result(STANDING),
    ]
    controls = [
        html.Div(
            [
                date_field("origin", "From"),
                *days,
                number_field("magnitude", "Magnitude of interest"),
            ],
            className="choices",
        ),
        html.Div(
            [
                choice("coming", SCENARIO, SCENARIOS, default="usual"),
                *(slider(key, *each) for key, each in STORM.items()),
            ],
            className="choices top",
            **data(panel="outlook-controls", lane="fast", always=""),
        ),
        html.Div(
            [
                drop_zone("forecast", "Add a forecast file"),
                live_text("forecast-file", className="lead"),
            ],
            className="actions",
            id="editor-answer",
            **data(most_bytes=MAX_FILE_BYTES),
        ),
    ]
    numbers = html.Div(
        [
            live_text("outlook", html.P, className="reading large"),
            table(["Outlook", *(f"Next {n} days" for n in HORIZONS)], rows, "Outlook"),
        ],
        className="stack",
        **data(panel="outlook-numbers", lane="slow", always=""),
    )
    lead = (
        "With no catalogue, this uses the sliders' values and leaves out aftershocks."
        if study.catalog is None
        else (
            "The model is refitted to the earthquakes before the chosen day. The ranges include "
            "the scatter of the weather, the parameters and the counts, with aftershocks."
        )
    )
    charts = grid(
        live_chart(
            "outlook-rate",
            "Rate",
            "The fan is of the expected rate; single days scatter further.",
            height=290,
            lane="slow",
        ),
        live_chart(
            "outlook-count",
            "Count",
            "Where something else drives earthquakes too, the ranges are too narrow.",
            height=290,
            lane="slow",
        ),
    )
    return html.Main(
        [
            page_heading(view, "What if it rains?"),
            html.Div(standing, className="stack"),
            card(
                "The next 90 days",
                *controls,
                numbers,
                notice(CAUTION, "warning"),
                charts,
                lead=lead,
            ),
        ],
        id="content",
    )


_PANELS = {
    "outlook-controls": _controls,
    "outlook-numbers": _numbers,
    "outlook-rate": _fan(outlooks.rate_fan),
    "outlook-count": _fan(outlooks.count_fan),
}
_UPLOADS = {"forecast": attachment_to("forecast", read_weather, coming="file")}
OUTLOOK = Page("outlook", "Outlook", _layout, _PANELS, [STANDING], uploads=_UPLOADS)
