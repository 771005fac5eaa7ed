"""Starting a study from a latitude and longitude, or from a ready-made place."""

from datetime import date
from pathlib import Path
from typing import Any

from dash import html

from rainquake.components.frame.controls import native_input
from rainquake.components.frame.jobs import Job, instruct, job_controls, job_result
from rainquake.components.frame.studies import study_store
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import card, data
from rainquake.data.services.places import DEFAULT_YEARS, PLACES, Place, download
from rainquake.data.services.registry import EVENT_SERVICES
from rainquake.model.errors import InputError
from rainquake.model.progress import Progress


def _place(view: View) -> Place:
    if name := view.query.get("place"):
        if name not in PLACES:
            raise InputError(f"The place must be one of {', '.join(PLACES)}.")
        return PLACES[name]
    if not (view.query.get("latitude") and view.query.get("longitude")):
        raise InputError("Give a latitude and a longitude, or pick a ready-made place.")
    year, events = date.today().year, view.query.get("events", "usgs")
    return Place(
        latitude=view.number("latitude", 0),
        longitude=view.number("longitude", 0),
        radius_km=view.number("radius_km", Place.radius_km),
        first_year=int(view.number("first_year", year - DEFAULT_YEARS)),
        last_year=int(view.number("last_year", year - 1)),
        min_magnitude=view.number("min_magnitude", 0) if view.query.get("min_magnitude") else None,
        events=None if events == "none" else events,
        dwd_station=int(view.number("dwd_station", 0)) or None,
    )


def _download(view: View, progress: Progress) -> Any:
    store = study_store()
    with store.scratch() as folder:
        settings = store.adopt(
            download(_place(view), Path(folder), progress), Path(folder).joinpath
        )
    return instruct(open=f"./data?study={store.add(settings)}")


DOWNLOAD = Job("download", _download)


def download_card() -> Any:
    def field(label: str, name: str, hint: object = "") -> html.Label:
        return html.Label(
            [label, native_input(type="text", name=name, placeholder=hint)], className="entry"
        )

    year = date.today().year
    services = {name: service.title for name, service in EVENT_SERVICES.items()} | {"none": "None"}
    menu = html.Select(
        [html.Option(title, value=name) for name, title in services.items()], name="events"
    )
    fields = [
        field("Place's latitude (°N)", "latitude"),
        field("Place's longitude (°E)", "longitude"),
        field("Radius (km)", "radius_km", f"{Place.radius_km:g}"),
        field("First year", "first_year", year - DEFAULT_YEARS),
        field("Last year", "last_year", year - 1),
        field("From magnitude", "min_magnitude", "any"),
        html.Label(["Earthquakes from", menu], className="entry"),
        field("DWD station number", "dwd_station", "none: Open-Meteo"),
    ]
    places = [
        html.Button(place.name, **data(run=DOWNLOAD.name, details=f"place={key}"))
        for key, place in PLACES.items()
    ]
    return card(
        "Or download a place",
        html.Div(fields, className="entries"),
        html.Div(
            [
                job_controls(DOWNLOAD, "Download", primary=True),
                html.Span("Ready-made:", className="lead"),
                html.Div(places, className="chips"),
            ],
            className="actions",
        ),
        job_result(DOWNLOAD),
        lead="This starts a new study, and needs the internet. Open-Meteo's weather (ERA5, CC BY "
        "4.0) is free for non-commercial use.",
        **data(form=""),
    )
