"""Reading a study file and the data files that it names."""

import os
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.parameters import Parameters
from ..model.records import Catalog, Weather
from ..model.study import DEFAULT_PLANE, Periods, Site, Study
from .catalog import Selection, as_catalog, select
from .events import events_from
from .measurements import measurements_from
from .mechanisms import read_mechanisms
from .readers.content import as_utf8, read_bytes
from .readers.opening import naming, open_table
from .readers.options import ReadOptions
from .study_schema import checked
from .weather import weather_from

Locator = Callable[[str], Path]
"""Turns the name of a data file, as a study gives it, into a path."""


def load_study(path: str | os.PathLike[str]) -> Study:
    """Open a study file (TOML), or the folder that holds a study.toml."""
    path = Path(path)
    path = path / "study.toml" if path.is_dir() else path
    with naming(path):
        settings = {"name": path.resolve().parent.name} | parse_settings(read_bytes(path))
        return build_study(settings, lambda name: path.parent / name.replace("\\", "/"))


def parse_settings(data: bytes) -> dict[str, Any]:
    try:
        return checked(tomllib.loads(as_utf8(data).decode()))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"This is not valid TOML: {error}.") from None


def pick(kind: Any, settings: Mapping[str, Any]) -> Any:
    """An instance of a dataclass, from those settings that are its fields."""
    return kind(**{row.name: settings[row.name] for row in fields(kind) if row.name in settings})


def build_study(settings: Mapping[str, Any], locate: Locator) -> Study:
    """A study from checked settings."""
    place = settings["site"]
    planes = DEFAULT_PLANE
    if "mechanisms" in place:
        options = ReadOptions(columns=place.get("mechanism_columns", {}))
        planes = read_mechanisms(locate(place["mechanisms"]), options)
    site = pick(Site, {**place, "planes": planes})
    weather = _weather(settings["weather"], locate)
    catalog, notes = None, list[str]()
    if "catalog" in settings:
        catalog, notes = _catalog(settings["catalog"], locate, site)

    given = dict(settings.get("parameters", {}))
    if "depth_range_km" in place:
        top, bottom = place["depth_range_km"]
        given = {"depth_top_km": top, "depth_bottom_km": bottom} | given
    # A record without rain can only be meant for what it does hold.
    if weather.rain_mm is None and weather.water_level_m is not None:
        given.setdefault("groundwater", "measured")
    elif weather.rain_mm is None and weather.snow_water_mm is not None:
        given.setdefault("snow", "measured")
    elif weather.rain_mm is None:
        given.setdefault("model", "TE")
    try:
        parameters = Parameters(**given)
    except InputError as error:
        raise InputError(f"site.depth_range_km or [parameters]: {error}") from None
    if not given.keys() & {"a_sigma_kpa", "stressing_rate_kpa_per_year"}:
        notes.append("The study sets no Aσ or Ṡ, so they start at Mt. Hochstaufen's values.")
    if catalog is None and "background_rate_per_year" not in given:
        notes.append(
            "The study sets no background_rate_per_year, so Mt. Hochstaufen's is used: "
            "only the shape of the forecast has meaning."
        )

    first_fitted = settings["periods"]["fit"][0]
    halfway = min(weather.start + (first_fitted - weather.start) / 2, first_fitted)
    study = Study(
        name=settings.get("name") or "Unnamed study",
        site=site,
        weather=weather,
        catalog=catalog,
        periods=Periods(**{"start": halfway} | settings["periods"]),
        parameters=parameters,
        notes=tuple(notes),
    )
    if reason := study.why_not(parameters):
        raise InputError(f"[parameters]: {reason}")
    return study


def _weather(files: list[dict[str, Any]], locate: Locator) -> Weather:
    tables, notes = [], []
    for entry in files:
        path = locate(entry["file"])
        with naming(path):
            measured = measurements_from(open_table(path, pick(ReadOptions, entry)))
        tables.append(measured.daily)
        notes += [f"{path.name}: {note}" for note in measured.notes] + _credit(entry, "Weather")
    return weather_from(tables, notes, simulated=any(entry.get("simulated") for entry in files))


def _catalog(entry: dict[str, Any], locate: Locator, site: Site) -> tuple[Catalog, list[str]]:
    path, selection = locate(entry["file"]), pick(Selection, entry)
    with naming(path):
        events = events_from(open_table(path, pick(ReadOptions, entry)))
        keep, notes = select(events, selection, (site.latitude, site.longitude))
        if not keep.any():
            raise InputError(
                f"The selection under [catalog] keeps none of its {len(keep):,} events."
            )
    catalog = as_catalog(events, keep, simulated=entry.get("simulated", False))
    return catalog, notes + _credit(entry, "Earthquakes")


def _credit(entry: Mapping[str, Any], what: str) -> list[str]:
    return [f"{what}: {entry['credit']}"] if entry.get("credit") else []
