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
from rainquake.components.frame.jobs import Job, job_card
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
from rainquake.model.outlooks.replays import HORIZONS
from rainquake.model.outlooks.wording import (
    CAUTION,
    TRACK_LABELS,
    origin_note,
    outlook_reading,
    outlook_warning,
    track_reading,
    track_rows,
)
from rainquake.model.progress import Progress
from rainquake.model.statistics.scores import busiest_days

_TRACK_CELLS = [f"track-{row}-{days}" for row in range(len(TRACK_LABELS)) for days in HORIZONS]


def _numbers(view: View) -> Figure:
    texts = dict.fromkeys(("outlook-notes", "outlook-track", *_TRACK_CELLS), "")
    try:
        found = cached_outlook(view)
    except InputError as error:
        found, texts["outlook"] = None, str(error)
    if found:
        unchecked = outlook_warning(None) if view.study.catalog is None else None
        notes = filter(None, (origin_note(view.study, found), unchecked, *found.notes))
        texts |= {
            "outlook": outlook_reading(found),
            "outlook-notes": " ".join(notes),
            "outlook-track": track_reading(found.track_record),
            "outlook-magnitude": "?" if found.magnitude is None else f"{found.magnitude:g}",
        }
    if found and found.track_record:
        cells = [cell for row in track_rows(found.track_record)[1:] for cell in row[1:]]
        texts |= dict(zip(_TRACK_CELLS, cells, strict=True))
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


def _standing(view: View, progress: Progress) -> Any:
    return verdict_sentence(cached_verdict(view, progress))


STANDING = Job("standing", _standing)


def _what_if(view: View) -> list[Any]:
    study, periods = view.study, view.study.periods
    days = [set_button("End of the record", {"origin": ""})]
    if study.daily_counts[periods.span(periods.test)].any():
        swarm = busiest_days(study.daily_counts, periods.span(periods.test))
        days.append(set_button("Replay the busiest swarm", {"origin": periods.day(swarm.start)}))
    weather = html.Div(
        [
            choice("coming", SCENARIO, SCENARIOS, default="usual"),
            *(slider(key, *each) for key, each in STORM.items()),
        ],
        className="choices top",
        **data(panel="outlook-controls", lane="fast", always=""),
    )
    start = html.Div(
        [date_field("origin", "From"), *days, number_field("magnitude", "Magnitude of interest")],
        className="choices",
    )
    file = html.Div(
        [
            drop_zone("forecast", "Add a forecast file"),
            live_text("forecast-file", className="lead"),
        ],
        className="actions",
        id="editor-answer",
        **data(most_bytes=MAX_FILE_BYTES),
    )
    summary = html.Summary("Another day or magnitude, or a forecast file")
    opened = bool(view.query.keys() & {"origin", "magnitude", "forecast"})
    return [weather, html.Details([summary, start, file], className="folded", open=opened)]


def _ahead_card(view: View) -> Any:
    rows = [
        [label, *(live_text(f"outlook-{row}-{n}") for n in HORIZONS)]
        for row, label in horizon_labels(live_text("outlook-magnitude")).items()
    ]
    answer = html.Div(
        [
            live_text("outlook", html.P, className="reading large"),
            live_text("outlook-notes", html.P, className="notice"),
        ],
        className="stack",
        **data(panel="outlook-numbers", lane="slow", always=""),
    )
    charts = grid(
        live_chart("outlook-count", "Count", "Summed from the first day.", height=270, lane="slow"),
        live_chart(
            "outlook-rate",
            "Rate",
            "The fan is of the expected rate; single days scatter further.",
            height=270,
            lane="slow",
        ),
    )
    return card(
        "The next 90 days",
        answer,
        html.Div(charts, className="level"),
        *_what_if(view),
        table(["Outlook", *(f"Next {n} days" for n in HORIZONS)], rows, "Outlook"),
        notice(CAUTION, "warning"),
    )


def _track_card() -> Any:
    rows = [
        [label, *(live_text(f"track-{row}-{days}") for days in HORIZONS)]
        for row, label in enumerate(TRACK_LABELS)
    ]
    return card(
        "Has it held before?",
        live_text("outlook-track", html.P, className="reading"),
        live_chart(
            "outlook-replays",
            "Past outlooks against what happened",
            "Each knew only its own past. Skill is by the ranked probability score (CRPS).",
            height=260,
            lane="slow",
        ),
        table(["Past outlooks", *(f"{n} days" for n in HORIZONS)], rows, "Track record"),
    )


def _layout(view: View) -> html.Main:
    sections = [page_heading(view, "What if it rains?"), _ahead_card(view)]
    if view.study.catalog is not None:
        lead = "The verdict, over the whole study."
        sections += [_track_card(), job_card(STANDING, "Does the weather matter here?", lead)]
    return html.Main(sections, id="content")


_PANELS = {
    "outlook-controls": _controls,
    "outlook-numbers": _numbers,
    "outlook-rate": _fan(outlooks.rate_fan),
    "outlook-count": _fan(outlooks.count_fan),
    "outlook-replays": _fan(outlooks.past_replays),
}
_UPLOADS = {"forecast": attachment_to("forecast", read_weather, coming="file")}
OUTLOOK = Page("outlook", "Outlook", _layout, _PANELS, [STANDING], uploads=_UPLOADS)
