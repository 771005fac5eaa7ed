"""Downloading a study for a place: its catalogue, its weather, and settings to suit them."""

import copy
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.studies.bundle import Settings
from rainquake.data.studies.proposals import propose_periods, with_site_and_periods
from rainquake.data.studies.study_file import selected_events, study_catalog, study_weather
from rainquake.data.studies.suggested_settings import DEEPEST_KM, with_suggestions
from rainquake.model import Catalog, InputError, Site
from rainquake.model.arrays import Times
from rainquake.model.progress import Progress, ignore_progress, partial_progress
from rainquake.model.records.periods import years_later
from rainquake.model.text.phrases import listed
from rainquake.model.verdicts.permutation_test import MIN_EVENTS

from .dwd import fetch_dwd
from .fdsn import Circle, fetch_events
from .gazetteer import format_coordinates
from .lag import leave_out_lag, listed_until
from .open_meteo import ERA5_START, fetch_archive, height_m, today
from .registry import EVENT_SERVICES, WEATHER_SERVICES, event_services_at, service

AUTOMATIC = "automatic"
DEFAULT_YEARS = 20
MATCH_REASON = "site.latitude"
"""The key under [reasons] that says which place a name was taken for."""
STEPS = {"Fetching the earthquakes": 0.0, "Fetching the weather": 0.6, "Choosing the settings": 0.9}
"""Each with the share of the progress at which it begins."""
WHAT_TO_TRY = (
    "Try a larger radius, more years, a lower magnitude, another service, or a local network's "
    "catalogue."
)
_RADII_KM = (15.0, 30.0, 60.0)
_LONGEST_RADIUS_KM = 500.0
_ENOUGH_EVENTS = 300
"""About half of them lie above completeness, and a verdict on fewer can seldom tell."""
_ENOUGH_YEARS = 8
"""Some national services hold only their last few years."""
_LEAD_YEARS = 7
"""Weather before the first earthquake: four years of spin-up, and three for the faults."""


@dataclass(frozen=True, kw_only=True)
class Place:
    """Coordinates and dates, but no data. The years include the last. What is None is chosen."""

    latitude: float
    longitude: float
    first_year: int | None = None
    last_year: int | None = None
    name: str = ""
    taken_for: str = ""
    """A sentence on which place the user's words were taken for."""
    published: str = ""
    radius_km: float | None = None
    min_magnitude: float | None = None
    events: str | None = AUTOMATIC
    """A service's name; None for no catalogue."""
    dwd_station: int | None = None
    """Without one, the weather comes from Open-Meteo."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Further tables of the study file."""
    planes: Path | None = None

    def __post_init__(self) -> None:
        Site(latitude=self.latitude, longitude=self.longitude)
        if not ERA5_START.year <= self.years[0] <= self.years[1] <= today().year:
            raise InputError(
                f"The years must run forwards, between {ERA5_START.year} and this year."
            )
        if self.radius_km is not None and not 0 < self.radius_km <= _LONGEST_RADIUS_KM:
            raise InputError(f"The radius must be above 0 and at most {_LONGEST_RADIUS_KM:g} km.")
        if self.min_magnitude is not None and not -5 <= self.min_magnitude <= 10:
            raise InputError("The least magnitude must lie between -5 and 10.")
        if self.dwd_station is not None and not 0 < self.dwd_station < 100_000:
            raise InputError("A DWD station is a number of up to five digits.")

    @property
    def years(self) -> tuple[int, int]:
        latest = max(today().year - 1, self.first_year or 0)
        last = latest if self.last_year is None else self.last_year
        first = max(last + 1 - DEFAULT_YEARS, ERA5_START.year)
        return first if self.first_year is None else self.first_year, last

    @property
    def period(self) -> tuple[date, date]:
        return date(self.years[0], 1, 1), min(date(self.years[1] + 1, 1, 1), today())

    @property
    def centre(self) -> tuple[float, float]:
        longitude = self.longitude - 360 if self.longitude > 180 else self.longitude
        return self.latitude, longitude


def _catalog_entry(circle: Circle) -> Settings:
    credit = EVENT_SERVICES[circle.events].credit
    entry: Settings = {"file": f"events-{circle.events}.txt", "credit": credit}
    if circle.overshoots:
        entry["radius_km"] = circle.radius_km
        if circle.min_magnitude is not None:
            entry["min_magnitude"] = circle.min_magnitude
    return entry


def _usable_times(circle: Circle, period: tuple[date, date], text: bytes, path: Path) -> Times:
    """Of a reply's earthquakes that a study would count. The path is written, then removed."""
    if not text:
        return np.array([], "datetime64[us]")
    site = {"latitude": circle.latitude, "longitude": circle.longitude}
    trial = {"catalog": _catalog_entry(circle) | {"file": path.name}, "site": site}
    write_atomically(path, text)
    events, keep, _ = selected_events(trial, path.parent.joinpath)
    path.unlink()
    frame = events.frame[keep]
    end = np.datetime64(listed_until(EVENT_SERVICES[circle.events], period))
    unusable = frame["typed_by_text"] | (frame["depth_km"] > DEEPEST_KM) | (frame["time"] > end)
    return frame["time"][~unusable].to_numpy()


def _is_long_enough(times: Times, period: tuple[date, date]) -> bool:
    days = min(365 * _ENOUGH_YEARS, (period[1] - period[0]).days // 2)
    return bool(np.ptp(times) >= np.timedelta64(days, "D"))


def _download_events(
    place: Place, folder: Path, progress: Progress
) -> tuple[Circle, dict[str, str]]:
    """Write the events of the smallest circle and most local service that have enough."""
    names = event_services_at(*place.centre) if place.events == AUTOMATIC else [str(place.events)]
    radii = _RADII_KM if place.radius_km is None else (place.radius_km,)
    circles = [Circle(n, *place.centre, km, place.min_magnitude) for km in radii for n in names]
    replies: dict[Circle, bytes] = {}
    counts: dict[Circle, int] = {}
    failures: dict[str, InputError] = {}
    enough: list[Circle] = []
    for number, circle in enumerate(circles):
        if enough and circle.radius_km > enough[0].radius_km:
            break
        if circle.events in failures:
            continue
        share = partial_progress(progress, 1 - 0.5**number, 1 - 0.5 ** (number + 1))
        try:
            text = replies[circle] = fetch_events(circle, place.period, share)
            trial_file = folder / f"{circle.events}-{number}.txt"
            times = _usable_times(circle, place.period, text, trial_file)
        except InputError as error:
            failures[circle.events] = error
            continue
        counts[circle] = len(times)
        if len(times) >= _ENOUGH_EVENTS:
            enough.append(circle)
            if _is_long_enough(times, place.period):
                enough = [circle]
                break
    if not any(counts.values()):
        if failures:
            raise next(iter(failures.values()))
        titles = listed(EVENT_SERVICES[name].title for name in names)
        unused = (
            f" All that is listed is left out: blasts, events deeper than {DEEPEST_KM:g} km, which "
            "the weather cannot reach, and those too recent for the list to be complete."
        )
        raise InputError(
            f"Too few to tell: {titles} {'has' if len(names) == 1 else 'have'} no earthquakes "
            f"within {radii[-1]:g} km of {place.name or format_coordinates(*place.centre)} "
            f"from {place.years[0]} to {place.years[1]}.{unused if any(replies.values()) else ''} "
            f"{WHAT_TO_TRY}"
        )
    best = enough[0] if enough else max(counts, key=lambda circle: counts[circle])
    write_atomically(folder / _catalog_entry(best)["file"], replies[best])
    return best, _describe_search(place, best, counts[best], failures)


def _describe_search(
    place: Place, best: Circle, count: int, failures: Mapping[str, InputError]
) -> dict[str, str]:
    reasons = {}
    if place.events == AUTOMATIC:
        source = EVENT_SERVICES[best.events]
        why = "which had the fullest record of the services tried"
        if source.regions and best.events == event_services_at(*place.centre)[0]:
            why = "the most local service here"
        sentences = [f"Earthquakes from {source.title}, {why}.", *map(str, failures.values())]
        reasons["download.events"] = " ".join(sentences)
    if place.radius_km is None:
        tried = ", ".join(f"{km:g}" for km in _RADII_KM)
        if count >= _ENOUGH_EVENTS:
            why = f"the least of {tried} km that holds {_ENOUGH_EVENTS}"
        else:
            why = f"up to {_RADII_KM[-1]:g} km, no circle holds more"
        reasons["download.radius_km"] = (
            f"Within {best.radius_km:g} km, with {count:,} usable events of any size: {why}."
        )
    return reasons


def _download_weather(place: Place, settings: Settings, progress: Progress) -> dict[str, bytes]:
    credit = service("dwd" if place.dwd_station else "open-meteo", WEATHER_SERVICES).credit
    more: Settings = {}
    if place.dwd_station:
        files = fetch_dwd(place.dwd_station, progress)
    else:
        span = years_later(place.period[0], -_LEAD_YEARS), place.period[1]
        reply = fetch_archive(place.centre, span, progress)
        files = {"weather-open-meteo.json": json.dumps(reply).encode()}
        point = [reply.get(key) for key in ("latitude", "longitude")]
        if (height := height_m(reply)) is not None:
            settings["site"]["elevation_m"] = height
            settings["reasons"]["site.elevation_m"] = (
                f"The ground at {height:,.0f} m above sea level, its mean over the 25 km or so "
                "that the weather stands for. The temperatures are for that height too, not for a "
                "summit or a valley floor."
            )
        if all(isinstance(degrees, int | float) for degrees in point):
            more["point"] = tuple(point)
    settings["weather"] = [{"file": name, "credit": credit, **more} for name in files]
    return files


def too_few_events_reason(catalog: Catalog | None) -> str | None:
    if catalog is None or len(catalog) >= MIN_EVENTS:
        return None
    return (
        f"Too few to tell: a verdict needs {MIN_EVENTS} earthquakes, and this has {len(catalog)}. "
        f"{WHAT_TO_TRY}"
    )


def download(place: Place, folder: Path, progress: Progress = ignore_progress) -> Settings:
    """Write the place's data into a folder, and return the settings of a study of them."""
    _, weather_at, choices_at = STEPS.values()
    settings: Settings = {"name": place.name or format_coordinates(*place.centre)}
    settings |= copy.deepcopy(dict(place.settings))
    settings["site"] = {"latitude": place.centre[0], "longitude": place.centre[1]}
    settings["reasons"] = {MATCH_REASON: place.taken_for} if place.taken_for else {}
    first, end = place.period
    source = {**settings["site"], "first": first, "end": end, "dwd_station": place.dwd_station}
    if place.published:
        settings["site"]["published"] = place.published
    if place.events:
        if place.events != AUTOMATIC:
            service(place.events, EVENT_SERVICES)
        share = partial_progress(progress, 0, weather_at)
        circle, reasons = _download_events(place, folder, share)
        settings["reasons"] |= reasons
        settings["catalog"] = _catalog_entry(circle) | settings.get("catalog", {})
        source |= vars(circle)
    settings["download"] = {key: value for key, value in source.items() if value is not None}
    if place.events:
        leave_out_lag(settings, folder.joinpath)
    progress(weather_at)
    files = _download_weather(place, settings, partial_progress(progress, weather_at, choices_at))
    if place.planes:
        files[place.planes.name] = place.planes.read_bytes()
        settings["site"]["mechanisms"] = place.planes.name
    for name, content in files.items():
        write_atomically(folder / name, content)
    # These raise with the true cause, where a proposal would only be left out.
    weather = study_weather(settings, folder.joinpath)
    settings = with_suggestions(settings, folder.joinpath)
    catalog = study_catalog(settings, folder.joinpath)[0] if place.events else None
    if too_few_events_reason(catalog):
        settings.setdefault("periods", vars(propose_periods(weather, None)).copy())
    settings = with_site_and_periods(settings, folder.joinpath)
    if "periods" not in settings:
        propose_periods(weather, catalog)
    progress(1)
    return settings
