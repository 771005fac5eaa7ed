"""The Outlook page."""

from dataclasses import replace
from typing import Any

from dash import html

from ...data import read_weather
from ...data.readers.limits import MAX_FILE_BYTES
from ...model.errors import InputError
from ...model.evidence.judgement import tested_model
from ...model.progress import Progress
from ...model.prospects.ensemble import HORIZONS, Outlook, look_ahead, prepared
from ...model.prospects.reading import CAUTION, format_chance, outlook_reading, outlook_warning
from ...model.prospects.scenarios import HORIZON_DAYS, Storm
from ...model.records import Weather
from ...model.specs import Spec
from ...model.statistics.reading import format_count
from ...model.statistics.scores import busiest_days
from ..cache import cached
from ..controls import choice, date_field, drop_zone, number_field, set_button, slider
from ..figures import ahead
from ..figures.style import Figure
from ..fit.verdict import cached_verdict, verdict_sentence
from ..jobs import Job, job_controls, job_result
from ..live import Panel
from ..page import Page, page_heading
from ..studies import study_store
from ..uploads import attachment_to
from ..view import View
from ..widgets import card, data, grid, live_chart, live_text, notice, table

_SCENARIOS = {"usual": "Like past years", "storm": "A storm", "file": "A forecast file"}
_SCENARIO = Spec("The weather to come", "", choices=tuple(_SCENARIOS))
_STORM = {
    "storm_mm": (Spec("Storm's rain", "", unit="mm", high=500.0, drivers=("rain",)), 150.0),
    "storm_days": (
        Spec("Lasting", "", unit="days", low=1.0, high=14.0, drivers=("rain",), whole=True),
        2.0,
    ),
    "storm_start": (
        Spec("Starting in", "", unit="days", high=HORIZON_DAYS - 14, drivers=("rain",), whole=True),
        2.0,
    ),
}


def _scenario(view: View) -> str:
    return str(_SCENARIO.check("coming", view.query.get("coming", "usual")))


def _coming(view: View) -> tuple[Storm | Weather | None, object]:
    """The scenario, and its key in the cache."""
    if _scenario(view) == "storm":
        mm, days, start = (
            view.number(key, default, spec.low, spec.high)
            for key, (spec, default) in _STORM.items()
        )
        storm = Storm(total_mm=mm, days=round(days), starts_in_days=round(start))
        return storm, storm
    if _scenario(view) == "usual":
        return None, None
    if not view.query.get("forecast"):
        raise InputError(
            "Add a forecast file: a table of dates and rain, read like any weather file."
        )
    return read_weather(study_store().locate(view.query["forecast"])), view.query["forecast"]


def cached_outlook(view: View) -> Outlook:
    study, origin = view.study, view.day("origin", view.study.periods.end)
    model = view.parameters if study.catalog is None else tested_model(study, view.parameters)
    (coming, key), magnitude = (
        _coming(view),
        view.number("magnitude", 0, -5, 10) if view.query.get("magnitude") else None,
    )
    known = cached(study, ("knowledge", model, origin), lambda: prepared(study, model, origin))

    def compute() -> Outlook:
        found = look_ahead(study, known, coming, magnitude)
        return replace(
            found, counts_so_far=found.counts_so_far.astype("i4")
        )  # halves the cache entry

    return cached(study, ("outlook", model, origin, key, magnitude), compute)


def horizon_cells(found: Outlook | None) -> dict[str, list[str]]:
    """The outlook's table, by row."""
    cells = {
        "expected": lambda h: format_count(h.expected),
        "range": lambda h: f"{h.low:,} – {h.high:,}",
        "normal": lambda h: (
            f"× {h.against_normal:,.2g}" if h.against_normal < 10 else f"× {h.against_normal:,.0f}"
        ),
        "chance": lambda h: format_chance(h.chance),
        "observed": lambda h: format_count(h.observed),
    }
    return {
        row: [cell(h) for h in found.horizons] if found else ["–"] * len(HORIZONS)
        for row, cell in cells.items()
    }


def horizon_labels(magnitude: Any) -> dict[str, Any]:
    return {
        "expected": "Expected earthquakes",
        "range": "90 % range",
        "normal": "Against normal",
        "chance": ["At least one of M ≥ ", magnitude],
        "observed": "What happened",
    }


def _numbers(view: View) -> Figure:
    try:
        found = cached_outlook(view)
        texts = {
            "outlook": outlook_reading(found),
            "outlook-magnitude": "?" if found.magnitude is None else f"{found.magnitude:g}",
        }
    except InputError as error:
        found, texts = None, {"outlook": str(error)}
    for row, cells in horizon_cells(found).items():
        texts |= {f"outlook-{row}-{days}": cell for days, cell in zip(HORIZONS, cells, strict=True)}
    return {"texts": texts}


def _controls(view: View) -> Figure:
    unused = {} if _scenario(view) == "storm" else dict.fromkeys(_STORM, 'Choose "A storm".')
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
                job_controls(STANDING, "Check", **data(auto="")),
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
                choice("coming", _SCENARIO, _SCENARIOS, default="usual"),
                *(slider(key, *each) for key, each in _STORM.items()),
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
            table(["", *(f"Next {n} days" for n in HORIZONS)], rows, "Outlook"),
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
    "outlook-rate": _fan(ahead.rate_fan),
    "outlook-count": _fan(ahead.count_fan),
}
_UPLOADS = {"forecast": attachment_to("forecast", read_weather, coming="file")}
OUTLOOK = Page("outlook", "Outlook", _layout, _PANELS, [STANDING], uploads=_UPLOADS)
