"""A whole region from the services: its earthquakes, and the weather on a grid above them."""

import json
import math
from dataclasses import astuple, dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.records.catalog import read_catalog
from rainquake.data.studies.suggested_settings import DEEPEST_KM
from rainquake.model import InputError
from rainquake.model.constants import KM_PER_DEGREE
from rainquake.model.progress import Progress, ignore_progress, partial_progress, reporting_progress
from rainquake.model.records.periods import years_later
from rainquake.model.scans.cells import Box
from rainquake.model.verdicts.permutation_test import MIN_EVENTS

from .fdsn import Rectangle, fetch_events, fewest_requests, without_deep_events
from .lag import listed_until
from .open_meteo import archive_calls, fetch_archive, today
from .places import AUTOMATIC, Place
from .quota import LIMITS
from .registry import EVENT_SERVICES, WEATHER_SERVICES, event_services_at, service

STEPS = {"Fetching the earthquakes": 0.0, "Fetching the weather": 0.3}
GRIDS = (0.25, 0.5, 1.0)
"""In degrees. The finest is ERA5's own."""
LIST_NAME = "stations.csv"
_LEAD_YEARS = 2
_MOST_POINTS = 1000
_LEAST_EVENTS = MIN_EVENTS // 4
"""A cell that can be tested has as many around one of the four points that it may lie between."""


@dataclass(frozen=True, kw_only=True)
class Area:
    """The years include the last. A box that crosses the date line has its east above 180."""

    box: Box
    first_year: int | None = None
    last_year: int | None = None
    min_magnitude: float | None = None
    events: str = AUTOMATIC
    grid_degrees: float = 0.5

    def __post_init__(self) -> None:
        if self.grid_degrees not in GRIDS:
            raise InputError("The weather's grid must be 0.25, 0.5 or 1 degree.")
        service(self.source, EVENT_SERVICES)
        _ = self.period
        if self.most_points > _MOST_POINTS:
            raise InputError(
                f"This region has {self.most_points:,} points of weather, and a download may have "
                f"{_MOST_POINTS:,}. Choose a smaller one, or a coarser grid."
            )

    @property
    def period(self) -> tuple[date, date]:
        """The years asked for, less the months that a slow service has not listed yet."""
        asked = Place(
            latitude=0,
            longitude=0,
            first_year=self.first_year,
            last_year=self.last_year,
            min_magnitude=self.min_magnitude,
        ).period
        return asked[0], listed_until(EVENT_SERVICES[self.source], asked)

    @property
    def weather_period(self) -> tuple[date, date]:
        return years_later(self.period[0], -_LEAD_YEARS), self.period[1]

    @property
    def source(self) -> str:
        """The most local service that covers the middle half of the region."""
        if self.events != AUTOMATIC:
            return self.events
        latitude, longitude = self.box.centre
        high = (self.box.north - self.box.south) / 4
        wide = (self.box.east - self.box.west) / 4
        corners = [
            event_services_at(latitude + up, longitude + across)
            for up in (-high, high)
            for across in (-wide, wide)
        ]
        return next(name for name in corners[0] if all(name in names for names in corners))

    @property
    def most_points(self) -> int:
        south, north, west, east = (round(edge / self.grid_degrees) for edge in astuple(self.box))
        return (north - south + 1) * (east - west + 1)

    @property
    def farthest_km(self) -> int:
        """From anywhere to a point of the grid."""
        return math.ceil(self.grid_degrees * KM_PER_DEGREE / math.sqrt(2))

    @property
    def rectangles(self) -> list[Rectangle]:
        western = replace(self.box, east=min(self.box.east, 180))
        eastern = replace(self.box, west=-180, east=self.box.east - 360)
        boxes = [box for box in (western, eastern) if box.west < box.east]
        return [Rectangle(self.source, box, self.min_magnitude) for box in boxes]


def box_between(south: float, north: float, west: float, east: float) -> Box:
    """An east below the west crosses the date line."""
    if not -90 <= south < north <= 90:
        raise InputError("The region must run from south to north, between -90 and 90 degrees.")
    if not (abs(west) <= 360 and abs(east) <= 540 and 0 < (width := (east - west) % 360) <= 180):
        raise InputError("The region must run from west to east, over at most 180 degrees.")
    west = (west + 180) % 360 - 180
    return Box(south, north, round(west, 6), round(west + width, 6))


@dataclass(frozen=True)
class DownloadCost:
    """At most, for the weather; at least, for the earthquakes."""

    event_requests: int
    points: int
    weather_requests: int
    calls: int
    sentence: str


def download_cost(area: Area) -> DownloadCost:
    each = archive_calls(area.weather_period)
    points = area.most_points
    calls = math.ceil(points * sum(each))
    events = fewest_requests(area.period) * len(area.rectangles)
    parts = {name: math.ceil(calls / limit) for name, (_, limit) in LIMITS.items()}
    pace = f"up to {parts['minute']} minute{'s' if parts['minute'] > 1 else ''}"
    if window := next((name for name in ("day", "hour") if parts[name] > 1), None):
        pace = (
            f"up to {parts[window]} {window}s: it stops when the quota is used up, and goes on "
            "from there when you start it again"
        )
    sentence = (
        f"For {area.period[0].year} to {(area.period[1] - date.resolution).year}, this takes "
        f"{events} or more requests to {EVENT_SERVICES[area.source].title}, and at most "
        f"{points * len(each):,} to Open-Meteo, for those of {points:,} grid points that have "
        f"earthquakes. They count as {calls:,} of its {LIMITS['day'][1]:,} free calls a day, and "
        f"need {pace}. Earthquakes deeper than {DEEPEST_KM:g} km, beyond the rain's reach, are "
        "left out."
    )
    source = EVENT_SERVICES[area.source]
    if source.lag_years and area.period[1] >= source.complete_until(today()):
        sentence += (
            f" The {source.title} lists earthquakes up to {source.lag_years} years late, so its "
            f"list is complete only before {source.complete_until(today())}."
        )
    return DownloadCost(events, points, points * len(each), calls, sentence)


def _download_events(area: Area, folder: Path, progress: Progress) -> Path:
    texts = [fetch_events(part, area.period, progress) for part in area.rectangles]
    texts = [shallow for text in texts if (shallow := without_deep_events(text, DEEPEST_KM))]
    if not texts:
        title = EVENT_SERVICES[area.source].title
        raise InputError(
            f"{title} has no earthquakes in this region and these years, down to {DEEPEST_KM:g} km."
        )
    path = folder / f"events-{area.source}.txt"
    write_atomically(path, b"".join([texts[0], *(text.partition(b"\n")[2] for text in texts[1:])]))
    return path


def _grid_points_with_events(events: Path, degrees: float) -> list[tuple[float, float]]:
    places = read_catalog(events).to_frame()[["latitude", "longitude"]].dropna()
    points = (places / degrees).round() * degrees + 0.0
    points["longitude"] = np.where(points["longitude"] == -180, 180, points["longitude"])
    counts = points.value_counts().sort_index()
    if counts.max() < _LEAST_EVENTS:
        raise InputError(f"Too few to tell: the region has only {len(places):,} earthquakes.")
    return list(counts.index[counts >= _LEAST_EVENTS])


def download_area(
    area: Area, folder: Path, progress: Progress = ignore_progress
) -> tuple[Path, list[Path]]:
    """Write the catalogue, the weather files and their list. Returns the first two.

    Every reply is kept for a week, so after a failure only the rest is asked for.
    """
    _, weather_at = STEPS.values()
    events = _download_events(area, folder, partial_progress(progress, 0, weather_at))
    points = _grid_points_with_events(events, area.grid_degrees)
    files: list[Path] = []
    for point in reporting_progress(points, partial_progress(progress, weather_at, 1)):
        try:
            reply = fetch_archive(point, area.weather_period, ignore_progress, paced=True)
        except InputError as error:
            raise InputError(
                f"{error} The earthquakes and {len(files)} of {len(points)} weather series are "
                "kept for a week: start the same download again, and it goes on from there."
            ) from None
        files.append(folder / f"weather{point[0]:+g}{point[1]:+g}.json")
        write_atomically(files[-1], json.dumps(reply).encode())
    stations = pd.DataFrame(points, columns=["latitude", "longitude"])
    stations.insert(0, "name", [f"ERA5 at {north:g}, {east:g}" for north, east in points])
    stations["file"] = [path.name for path in files]
    stations["credit"] = WEATHER_SERVICES["open-meteo"].credit
    write_atomically(folder / LIST_NAME, stations.to_csv(index=False, lineterminator="\n").encode())
    return events, files
