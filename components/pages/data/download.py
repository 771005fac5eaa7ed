"""The question "Where?", the download that answers it, and the update of a downloaded study."""

from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from dash import html

from rainquake.components.page_parts.controls import button, dropdown, text_field
from rainquake.components.page_parts.forms import entry_id
from rainquake.components.page_parts.jobs import Job, changing, job_card, job_controls, job_result
from rainquake.components.page_parts.studies import study_store
from rainquake.components.page_parts.verdict import answers, fullest_verdict
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import card, data, disclosure, notice, page_link
from rainquake.data.services.gazetteer import NOT_LISTED, PlaceMatch, describe_match, find_places
from rainquake.data.services.lag import LAG_REASON
from rainquake.data.services.open_meteo import FORECAST_DAYS
from rainquake.data.services.places import (
    AUTOMATIC,
    MATCH_REASON,
    STEPS,
    Place,
    download,
    too_few_events_reason,
)
from rainquake.data.services.registry import EVENT_SERVICES
from rainquake.data.services.sites import PLACES, SITES
from rainquake.data.services.updating import update_study
from rainquake.data.studies.bundle import Settings, with_files
from rainquake.model import InputError
from rainquake.model.progress import Progress

_NUMBERS = {
    "radius_km": "Radius (km)",
    "first_year": "First year",
    "last_year": "Last year",
    "min_magnitude": "From magnitude",
    "dwd_station": "DWD station number",
}


def _place(view: View, match: PlaceMatch) -> Place:
    def whole(key: str) -> int | None:
        return int(view.number(key, 0)) if view.query.get(key) else None

    events = view.query.get("events", AUTOMATIC)
    return Place(
        name=view.query.get("name", match.name),
        latitude=match.latitude,
        longitude=match.longitude,
        taken_for=describe_match(view.query["where"], match),
        radius_km=view.optional("radius_km"),
        first_year=whole("first_year"),
        last_year=whole("last_year"),
        min_magnitude=view.optional("min_magnitude"),
        events=None if events == "none" else events,
        dwd_station=whole("dwd_station"),
    )


def _place_button(name: str, about: str, query: Mapping[str, str]) -> html.Button:
    return button([name, html.Small(about)], {"job": DOWNLOAD.name, "query": urlencode(query)})


def _choice(view: View, matches: list[PlaceMatch]) -> list[Any]:
    kept = {key: view.query[key] for key in (*_NUMBERS, "events") if key in view.query}
    buttons = [
        _place_button(
            match.name,
            match.about,
            kept | {"name": match.name, "where": f"{match.latitude:f}, {match.longitude:f}"},
        )
        for match in matches
    ]
    several = len(matches) > 1
    return [
        html.P("Which one?" if several else "Is this the place?", className="reading"),
        html.Div(buttons, className="places"),
        html.P(f"{'None of these' if several else 'Not this one'}? {NOT_LISTED}", className="lead"),
    ]


def _download(view: View, progress: Progress) -> Any:
    store = study_store()
    with store.scratch() as folder:  # first, so that a read-only server asks no service
        if (key := view.query.get("place")) and "where" not in view.query:
            if key not in PLACES:
                raise InputError(f"The place must be one of {', '.join(PLACES)}.")
            place = PLACES[key]
        elif not (matches := find_places(view.query.get("where", "")))[0].certain:
            return _choice(view, matches)
        else:
            place = _place(view, matches[0])
        settings = store.adopt(download(place, Path(folder), progress), Path(folder).joinpath)
    return changing(open=f"./data?study={store.add(settings)}")


def _answer(view: View, progress: Progress) -> Any:
    advice = too_few_events_reason(view.study.catalog)
    if advice:
        return notice(advice, "warning")
    more = page_link(view, "The statistics, and whether the answer holds", "fit")
    return html.Div([*answers(fullest_verdict(view, progress)), more], className="stack")


def _update(view: View, progress: Progress) -> Any:
    store = study_store()
    with store.scratch() as folder:
        settings = store.read(view.query.get("study"))
        settings, names = update_study(settings, store.locate, Path(folder), progress)
        settings = with_files(settings, lambda n: store.keep(Path(folder) / n) if n in names else n)
    if LAG_REASON in settings.get("reasons", {}):
        return changing(open=f"./data?study={store.add(settings)}")
    forecast = settings["download"]["forecast"]
    query = {"study": store.add(settings), "coming": "file", "forecast": forecast}
    return changing(open=f"./outlook?{urlencode(query)}")


DOWNLOAD = Job("download", _download, STEPS)
ANSWER = Job("answer", _answer)
UPDATE = Job("update", _update)


def _settings(form: str, given: Mapping[str, Any]) -> html.Div:
    hints = {"min_magnitude": "any", "dwd_station": "none: Open-Meteo"}
    fields = []
    for name, label in _NUMBERS.items():
        value = f"{given[name]:g}" if name in given else ""
        id = entry_id(form, name, number=True)
        fields.append(text_field(label, value, id, hints.get(name, "automatic")))
    titles = {name: service.title for name, service in EVENT_SERVICES.items()}
    services = {AUTOMATIC: "automatic", **titles, "none": "None"}
    chosen = given.get("events", AUTOMATIC)
    menu = dropdown("Earthquakes from", services, chosen, entry_id(form, "events"))
    return html.Div([menu, *fields], className="entries")


def where_card(view: View) -> Any:
    """With a ready-made place in the link, its download starts by itself."""
    example = "Bad Reichenhall, or 47.76, 12.85"
    box = text_field("A place's name, or its coordinates", "", entry_id("where", "where"), example)
    opened = "study" not in view.query
    key = view.query.get("place", "")
    ready = PLACES.get(key) if opened else None
    details = {"form": "where", "query": f"place={key}" if ready else ""}
    auto = "now" if ready else ""
    start = job_controls(
        DOWNLOAD, "Get its answer", auto=auto, details=details, className="primary"
    )
    sites = [
        _place_button(site.name, site.published, {"place": key}) for key, site in SITES.items()
    ]
    return card(
        "Where?",
        html.Div([box, start], className="actions where"),
        html.P(f"{ready.name}. {ready.published}", className="reading") if ready else None,
        job_result(DOWNLOAD),
        disclosure("Choose the service, radius or years yourself", _settings("where", {})),
        disclosure("Or a well-known site", html.Div(sites, className="places"), open=opened),
        lead="This starts a new study, and needs the internet. Open-Meteo's weather (ERA5, CC BY "
        "4.0) is free for non-commercial use.",
        **data(form=""),
    )


def answer_cards(settings: Settings) -> list[Any]:
    """For a downloaded study: its verdict, and the ways to fetch it anew."""
    if not (source := settings.get("download")):
        return []
    years = {"first_year": source["first"].year, "last_year": (source["end"] - timedelta(1)).year}
    where = f"{source['latitude']:f}, {source['longitude']:f}"
    query = urlencode({"where": where, "name": settings.get("name", "")})
    action = {"job": DOWNLOAD.name, "form": "again", "query": query}
    again = [
        html.Summary("Change the service, radius or years"),
        _settings("again", {"events": "none", **source, **years}),
        button("Download again", action, className="primary"),
    ]
    reasons = settings.get("reasons", {})
    then = f"opens today's outlook with the {FORECAST_DAYS}-day weather forecast."
    late = None
    if LAG_REASON in reasons and "coverage" in settings.get("catalog", {}):
        then = "adds what has been listed since."
        late = notice(
            "This service lists earthquakes late, so they are known only before "
            f"{settings['catalog']['coverage'][1]}. For today's outlook, choose another service.",
            "warning",
        )
    fetched = card(
        "The download",
        late,
        job_result(UPDATE),
        html.Details(again, className="folded again", **data(form="")),
        lead=(
            f"It runs from {source['first']} to {source['end']}. An update keeps this revision, "
            f"and {then}"
        ),
        tools=job_controls(UPDATE, "Update to today"),
    )
    place = reasons.get(MATCH_REASON) or settings.get("name", "")
    verdict = job_card(ANSWER, "The answer", place, first=True)
    return [verdict, fetched] if "catalog" in settings else [fetched]
