"""Drawing a region on the map, what its download will take, and the download."""

from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from dash import html

from rainquake.components.figures.scans import region_picker
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import menu, number_field, set_button
from rainquake.components.frame.jobs import Job, instruct, job_controls, job_result
from rainquake.components.frame.panels import Panel
from rainquake.components.frame.studies import study_store
from rainquake.components.frame.uploads import LIST_SUFFIX
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import data, fold, live_chart, live_text
from rainquake.data.atomic import write
from rainquake.data.services.grids import (
    GRIDS,
    LIST_NAME,
    STEPS,
    Area,
    box_between,
    cost,
    download_area,
)
from rainquake.data.services.places import AUTOMATIC
from rainquake.data.services.registry import EVENT_SERVICES
from rainquake.model.errors import InputError
from rainquake.model.progress import Progress
from rainquake.model.scans.cells import Box
from rainquake.model.scans.region import ScanSettings

from .inputs import PREFIX

_KEY = "region_"
_EDGES = {"south": "South (°N)", "north": "North", "west": "West (°E)", "east": "East"}
_NUMBERS = {"first_year": "First year", "last_year": "Last year", "min_magnitude": "From magnitude"}


def _box(view: View) -> Box:
    edges = [edge for name in _EDGES if (edge := view.optional(_KEY + name)) is not None]
    if len(edges) < len(_EDGES):
        raise InputError("Drag a box on the map, or type its four edges.")
    return box_between(*edges)


def _area(view: View) -> Area:
    first, last, least = (view.optional(_KEY + name) for name in _NUMBERS)
    return Area(
        box=_box(view),
        first_year=None if first is None else int(first),
        last_year=None if last is None else int(last),
        min_magnitude=least,
        events=view.query.get(_KEY + "events", AUTOMATIC),
        grid_degrees=view.number(_KEY + "grid", Area.grid_degrees),
    )


def _picker(view: View) -> Figure:
    box = None
    try:
        box = _box(view)
        said = cost(_area(view)).sentence
    except InputError as error:
        said = str(error)
    south, north, west, east = (_KEY + name for name in _EDGES)
    return region_picker(box, {"x": [west, east], "y": [south, north]}) | {"texts": {"cost": said}}


def _download(view: View, progress: Progress) -> Any:
    store, area = study_store(), _area(view)
    with store.scratch() as scratch:
        folder = Path(scratch)
        events, weather = download_area(area, folder, progress)
        listing = folder / f"{len(weather)} files{LIST_SUFFIX}"
        write(listing, "\n".join(map(store.keep, weather)).encode())
        files = {"catalog": events, "stations": folder / LIST_NAME, "weather": listing}
        own = {kind: store.keep(path) for kind, path in files.items()} | {"service": area.source}
    if area.farthest_km > ScanSettings.max_distance_km:
        own["max_distance_km"] = str(area.farthest_km)
    kept = {key: text for key, text in view.query.items() if key.startswith((_KEY, "study"))}
    return instruct(open=f"./scan?{urlencode(kept | {PREFIX + k: v for k, v in own.items()})}")


DOWNLOAD = Job("download-region", _download)
PANELS: dict[str, Panel] = {"picker": _picker}


def download_card(*, opened: bool) -> Any:
    services = {
        AUTOMATIC: "automatic",
        **{name: each.title for name, each in EVENT_SERVICES.items()},
    }
    more = [
        *(number_field(_KEY + name, label) for name, label in _NUMBERS.items()),
        menu(_KEY + "events", "Earthquakes from", services, AUTOMATIC),
        menu(
            _KEY + "grid",
            "Weather every",
            {f"{d:g}": f"{d:g}°" for d in GRIDS},
            f"{Area.grid_degrees:g}",
        ),
    ]
    edges = [number_field(_KEY + name, label) for name, label in _EDGES.items()]
    clear = set_button("Whole world", dict.fromkeys((_KEY + name for name in _EDGES), ""))
    return fold(
        "Download a region",
        html.Div(
            live_chart(
                "picker",
                "Draw it",
                "The map closes in on your box. Draw again to refine it.",
                height=380,
            ),
            className="picker",
            **data(simulated=False),
        ),
        html.Div([*edges, clear], className="choices"),
        html.Details(
            [
                html.Summary("Choose the years, service or grid yourself"),
                html.Div(more, className="choices"),
            ],
            className="folded",
        ),
        live_text("cost", html.P, className="reading", role="status"),
        job_controls(DOWNLOAD, "Download and scan", primary=True, steps=STEPS),
        job_result(DOWNLOAD),
        lead=(
            "This needs the internet. Open-Meteo's weather (ERA5, CC BY 4.0) is free for "
            "non-commercial use."
        ),
        opened=opened,
    )


def is_drawing(view: View) -> bool:
    return any(key.startswith(_KEY) for key in view.query)
