"""Bringing a downloaded study up to now, with the weather's forecast."""

import copy
import hashlib
import json
from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from rainquake.data.atomic_writes import write_atomically
from rainquake.data.readers import errors_prefixed_with
from rainquake.data.readers.content import read_bytes
from rainquake.data.studies.bundle import Locator, Settings
from rainquake.data.studies.study_file import (
    build_study,
    from_settings,
    study_series,
    study_weather,
)
from rainquake.model import InputError
from rainquake.model.progress import Progress, ignore_progress, partial_progress
from rainquake.model.records.resampling import covered_days

from .dwd import fetch_dwd
from .fdsn import Circle, fetch_events, merge_revised
from .lag import leave_out_lag
from .open_meteo import Reply, fetch_archive, fetch_forecast, today
from .registry import EVENT_SERVICES, WEATHER_SERVICES, service

# How far back from the last download each is asked for again.
_EVENTS_REVISED = timedelta(365)
_WEATHER_REVISED = timedelta(92)
_ARCHIVE = "weather-open-meteo"
_RECENT = "weather-recent"


def _revised_since(source: Mapping[str, Any], entry: Mapping[str, Any]) -> date:
    """A slow service fills in earlier years, which a study with no coverage may all lack."""
    first: date = source["first"]
    events = service(source["events"], EVENT_SERVICES)
    if events.lag_years and "coverage" not in entry:
        return first
    return max(first, events.complete_until(source["end"]) - _EVENTS_REVISED)


def _update_events(source: Mapping[str, Any], since: date, path: Path, progress: Progress) -> bytes:
    circle = from_settings(Circle, source)
    end = today() + timedelta(1)
    with errors_prefixed_with(path):
        old = read_bytes(path)
    new = fetch_events(circle, (since, end), progress, fresh=True)
    if merged := merge_revised(old, new, since):
        return merged
    return fetch_events(circle, (source["first"], end), ignore_progress, fresh=True) or old


def _update_archive(source: Mapping[str, Any], path: Path, progress: Progress) -> Reply:
    with errors_prefixed_with(path):
        try:
            earlier = json.loads(read_bytes(path))
            since = date.fromisoformat(earlier["daily"]["time"][-1]) - _WEATHER_REVISED
        except (ValueError, LookupError, TypeError):
            raise InputError("It is no longer as Open-Meteo sent it.") from None
    centre = source["latitude"], source["longitude"]
    return fetch_archive(centre, (since, today()), progress, earlier)


def update_study(
    settings: Mapping[str, Any], locate: Locator, folder: Path, progress: Progress = ignore_progress
) -> tuple[Settings, list[str]]:
    """New settings, and the new files that they name, which are written into the folder.

    A file's name holds its checksum, so that none replaces one of an earlier revision.
    """
    if "download" not in settings:
        raise InputError(
            "This study does not record where it was downloaded from, so it cannot be updated. "
            "Download its place once more; that study can."
        )
    changed = copy.deepcopy(dict(settings))
    names: list[str] = []
    source = changed["download"]

    def add(name: str, content: bytes) -> str:
        checksum = hashlib.sha256(content).hexdigest()[:8]
        names.append(f"{Path(name).stem}-{checksum}{Path(name).suffix}")
        write_atomically(folder / names[-1], content)
        return names[-1]

    def locate_new_or_old(name: str) -> Path:
        return folder / name if name in names else locate(name)

    if {"events", "radius_km"} <= source.keys() and "catalog" in changed:
        entry = changed["catalog"]
        since = _revised_since(source, entry)
        share = partial_progress(progress, 0, 0.6)
        events = _update_events(source, since, locate(entry["file"]), share)
        entry["file"] = add(f"events-{source['events']}.txt", events)
        if "coverage" in entry:
            entry["coverage"] = entry["coverage"][0], today()
        source["end"] = today()
        leave_out_lag(changed, locate_new_or_old)
    station = source.get("dwd_station")
    replaced = (_RECENT, "tageswerte_") if station else _RECENT
    weather = [
        e for e in changed.get("weather", ()) if not locate(e["file"]).name.startswith(replaced)
    ]
    weather_progress = partial_progress(progress, 0.6, 0.9)
    archive = None
    for entry in weather:
        if (path := locate(entry["file"])).name.startswith(_ARCHIVE):
            archive = _update_archive(source, path, weather_progress)
            entry["file"] = add(f"{_ARCHIVE}.json", json.dumps(archive).encode())
    if station:
        for name, content in fetch_dwd(int(station), weather_progress, fresh=True).items():
            weather.append({"file": add(name, content), "credit": WEATHER_SERVICES["dwd"].credit})
    replies = fetch_forecast((source["latitude"], source["longitude"]), archive)
    recent, forecast = (json.dumps(reply).encode() for reply in replies)
    bridge = {"file": add(f"{_RECENT}.json", recent), "credit": WEATHER_SERVICES["forecast"].credit}
    changed["weather"] = [*weather, bridge]
    source |= {"end": today(), "forecast": add("forecast.json", forecast)}
    end = min(study_weather(changed, locate_new_or_old).end, today())
    for entry in changed.get("series", ()):  # no service renews those
        end = min(end, covered_days(study_series(entry, locate))[1])
    changed["periods"]["test"] = changed["periods"]["test"][0], end
    changed.get("reasons", {}).pop("periods", None)
    build_study(changed, locate_new_or_old)
    progress(1)
    return changed, names
