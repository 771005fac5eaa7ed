"""A study from nothing but a place: what to download, and the ready-made places."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from rainquake.data.atomic import write
from rainquake.data.bundle import Settings
from rainquake.data.example import PLANES_FILE
from rainquake.data.proposals import with_proposals
from rainquake.model.errors import InputError
from rainquake.model.progress import Progress, silent, stage
from rainquake.model.study import Site
from rainquake.model.years import years_later

from .fdsn import fetch_events
from .meteorology import ERA5_START, fetch_dwd, fetch_open_meteo
from .registry import EVENT_SERVICES, WEATHER_SERVICES, service

DEFAULT_YEARS = 20
_LEAD_YEARS = 7
"""Weather before the first earthquake: four years of spin-up, and three for the faults."""
_LONGEST_RADIUS_KM = 500.0


@dataclass(frozen=True, kw_only=True)
class Place:
    """Coordinates and dates, but no data. The years include the last."""

    latitude: float
    longitude: float
    first_year: int
    last_year: int
    name: str = ""
    radius_km: float = 20.0
    min_magnitude: float | None = None
    events: str | None = "usgs"
    dwd_station: int | None = None
    """Without one, the weather comes from Open-Meteo."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Further tables of the study file."""
    planes: Path | None = None

    def __post_init__(self) -> None:
        Site(latitude=self.latitude, longitude=self.longitude)
        if not ERA5_START.year <= self.first_year <= self.last_year <= date.today().year:
            raise InputError(
                f"The years must run forwards, between {ERA5_START.year} and this year."
            )
        if not 0 < self.radius_km <= _LONGEST_RADIUS_KM:
            raise InputError(f"The radius must be above 0 and at most {_LONGEST_RADIUS_KM:g} km.")
        if self.min_magnitude is not None and not -5 <= self.min_magnitude <= 10:
            raise InputError("The least magnitude must lie between -5 and 10.")
        if self.dwd_station is not None and not 0 < self.dwd_station < 100_000:
            raise InputError("A DWD station is a number of up to five digits.")


def _periods(start: int, fit: int, test: int, end: int) -> dict[str, Any]:
    first, middle, last = (date(year, 1, 1) for year in (fit, test, end))
    return {"start": date(start, 1, 1), "fit": (first, middle), "test": (middle, last)}


PLACES: Mapping[str, Place] = {
    "hochstaufen": Place(
        name="Mt. Hochstaufen: real weather, no catalogue",
        latitude=47.755,
        longitude=12.85,
        first_year=2002,
        last_year=2010,
        events=None,
        planes=PLANES_FILE,
        settings={
            "periods": _periods(1999, 2002, 2003, 2011),
            "parameters": {"a_sigma_kpa": 0.156, "background_rate_per_year": 156.8},
        },
    ),
    "long-valley": Place(
        name="Long Valley south rim: snowmelt",
        latitude=37.585,
        longitude=-118.885,
        first_year=1990,
        last_year=1996,
        radius_km=7.0,
        min_magnitude=1.0,
        events="ncedc",
        settings={
            "catalog": {
                "latitude_range": (37.55, 37.62),
                "longitude_range": (-118.95, -118.82),
                "max_depth_km": 1.5,
            },
            "periods": _periods(1987, 1990, 1995, 1997),
            "parameters": {"snow": "degree_day"},
        },
    ),
    "mt-hood": Place(
        name="Mt. Hood: rain and snowmelt",
        latitude=45.374,
        longitude=-121.695,
        first_year=1990,
        last_year=2021,
        radius_km=12.0,
        min_magnitude=1.0,
        settings={
            "periods": _periods(1987, 1990, 2006, 2022),
            "parameters": {"snow": "degree_day", "depth_bottom_km": 8.0},
        },
    ),
}


def download(place: Place, folder: Path, progress: Progress = silent) -> Settings:
    """Write the place's data into a folder, and return the settings of a study of them."""
    centre = (
        place.latitude,
        (place.longitude + 180) % 360 - 180 if place.longitude > 180 else place.longitude,
    )
    period = date(place.first_year, 1, 1), min(date(place.last_year + 1, 1, 1), date.today())
    settings: Settings = {"name": place.name or f"{centre[0]:g}°, {centre[1]:g}°", **place.settings}
    settings["site"] = {"latitude": centre[0], "longitude": centre[1]}
    files = {}
    if place.events:
        source = service(place.events, EVENT_SERVICES)
        name = f"events-{place.events}.txt"
        files[name] = fetch_events(
            source, centre, place.radius_km, period, place.min_magnitude, stage(progress, 0, 0.6)
        )
        settings["catalog"] = {"file": name, "credit": source.credit, **settings.get("catalog", {})}

    source = service("dwd" if place.dwd_station else "open-meteo", WEATHER_SERVICES)
    if place.dwd_station:
        weather = fetch_dwd(source, place.dwd_station, stage(progress, 0.6, 1))
    else:
        span = years_later(period[0], -_LEAD_YEARS), period[1]
        reply = fetch_open_meteo(source, centre, span, stage(progress, 0.6, 1))
        weather = {"weather-open-meteo.json": json.dumps(reply).encode()}
        if isinstance(reply.get("elevation"), int | float) and -500 < reply["elevation"] < 9000:
            settings["site"]["elevation_m"] = reply["elevation"]
    settings["weather"] = [{"file": name, "credit": source.credit} for name in weather]
    if place.planes:
        files[place.planes.name] = place.planes.read_bytes()
        settings["site"]["mechanisms"] = place.planes.name
    for name, content in (files | weather).items():
        write(folder / name, content)
    return with_proposals(settings, folder.joinpath)
