"""Reading a study file and the data files that it names."""

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from rainquake.data.logos import Logo, read_logo
from rainquake.data.readers import ReadOptions, errors_prefixed_with
from rainquake.data.readers.content import read_bytes
from rainquake.data.records.catalog import Selection, as_catalog, selection_mask
from rainquake.data.records.events import Events
from rainquake.data.records.parsed_file import ParsedFile, parse_file
from rainquake.data.records.series import as_series, with_value_column
from rainquake.data.records.weather import weather_from
from rainquake.model import Catalog, DriverSeries, InputError, Periods, Weather
from rainquake.model.arguments import wrong_type
from rainquake.model.arrays import Flags
from rainquake.model.records.coverage import Coverage, inferred_coverage
from rainquake.model.records.resampling import covered_days
from rainquake.model.records.series import ROLES
from rainquake.model.records.site import DEFAULT_PLANE, Site
from rainquake.model.records.site_records import SiteRecords
from rainquake.model.stress.recharge import settings_without_rain
from rainquake.model.study.model_classes import default_class
from rainquake.model.study.parameters import Parameters, changed_names
from rainquake.model.study.study import ScanSelection, Study

from .bundle import STUDY_NAME, Locator, Settings, unpack_bundle, with_files
from .presentation import Presentation, presentation_in, without_slides
from .schema import parse_settings

CHOSEN = "Chosen from the data: "
_NO_FRICTION_LAW = "The study sets no Aσ or Ṡ, so they start at Mt. Hochstaufen's values."
_NO_BACKGROUND_RATE = (
    "The study sets no background_rate_per_year, so Mt. Hochstaufen's is used: only the shape of "
    "the forecast has meaning."
)


def load_study(path: str | os.PathLike[str]) -> Study:
    """Load a study from its TOML file, with the data files that it names.

    The tables `[site]` and `[periods]` are required. `[weather]` and any number of `[[series]]`
    name what drives the faults; tides need neither. `[catalog]` names and selects the earthquakes,
    and `[parameters]` sets those of the model. Paths are relative to the file.

    Parameters
    ----------
    path : str or path-like
        A study file, the folder that holds a study.toml, or an exported zip.

    Returns
    -------
    Study
        With `notes` on how its files were read, and their checksums.

    Raises
    ------
    InputError
        If the file is missing or no valid TOML, a key is unknown, missing or out of range, a data
        file cannot be read, the selection keeps no earthquake, or the weather or a series lacks
        the days or the data that the periods and parameters need.

    Examples
    --------
    >>> import rainquake as rq
    >>> import pandas as pd
    >>> from pathlib import Path
    >>> days = pd.date_range("1995-01-01", "2003-12-31")
    >>> pd.DataFrame({"date": days, "rain_mm": 5.0}).to_csv("rain.csv", index=False)
    >>> _ = Path("study.toml").write_text('''
    ... name = "Steady rain"
    ... site = { latitude = 47.755, longitude = 12.85 }
    ... weather = { file = "rain.csv" }
    ... periods = { fit = [2002-01-01, 2003-01-01], test = [2003-01-01, 2004-01-01] }
    ... ''')
    >>> study = rq.load_study("study.toml")
    >>> study.name, study.weather.days == len(days), study.catalog is None
    ('Steady rain', True, True)
    """
    if not isinstance(path, str | os.PathLike):
        raise wrong_type("path", (str, Path), path)
    with open_study(Path(path)) as (settings, locate):
        return build_study(settings, locate)


@contextmanager
def open_study(path: Path) -> Iterator[tuple[Settings, Locator]]:
    """A study's settings, and the way to its files for as long as this is open."""
    path = path / STUDY_NAME if path.is_dir() else path
    with errors_prefixed_with(path):
        content = read_bytes(path)
        if content.startswith(b"PK") or path.suffix.lower() == ".zip":
            with tempfile.TemporaryDirectory() as folder:
                settings = {"name": path.stem} | unpack_bundle(content, Path(folder))
                yield settings, Path(folder).joinpath
        else:
            settings = {"name": path.resolve().parent.name} | parse_settings(content)
            yield settings, lambda name: path.parent / name.replace("\\", "/")


def load_presentation(path: Path, logo: Logo | None = None) -> tuple[Presentation, Logo | None]:
    """A study's choices for its slides, and its own logo unless another is given."""
    with open_study(path) as (settings, locate):
        presentation = presentation_in(settings)
        if presentation.logo and not logo:
            logo = read_logo(locate(presentation.logo))
        return presentation, logo


def from_settings(kind: Any, settings: Mapping[str, Any]) -> Any:
    """An instance of a dataclass, from those settings that are its fields."""
    return kind(**{row.name: settings[row.name] for row in fields(kind) if row.name in settings})


def entry_options(entry: Mapping[str, Any]) -> ReadOptions:
    """Of a [catalog], [weather] or [[series]] table, or of the mechanisms of the [site]."""
    plain = {name.removeprefix("mechanism_"): value for name, value in entry.items()}
    return with_value_column(from_settings(ReadOptions, plain), entry.get("column"))


def parse_entry(kind: str, entry: Mapping[str, Any], locate: Locator) -> ParsedFile:
    name = entry["mechanisms" if kind == "mechanisms" else "file"]
    return parse_file(locate(name), kind, entry_options(entry))


def _checksums(settings: Mapping[str, Any], locate: Locator) -> Iterator[tuple[str, str]]:
    """The name and SHA-256 of each data file."""
    entries = [(kind, e, "file") for kind in ("weather", "series") for e in settings.get(kind, ())]
    entries.append(("catalog", settings.get("catalog", {}), "file"))
    entries.append(("mechanisms", settings["site"], "mechanisms"))
    for kind, entry, key in entries:
        if key in entry:
            yield locate(entry[key]).name, parse_entry(kind, entry, locate).sha256


def outdated_reasons(own: Parameters, new: Parameters) -> set[str]:
    """The keys of `[reasons]` whose values `new` replaces. The top's reason covers both depths."""
    paths = {f"parameters.{name}" for name in changed_names(own, new)}
    return paths | {path.replace("depth_bottom", "depth_top") for path in paths}


def with_current_notes(study: Study, parameters: Parameters) -> Study:
    """The study with these parameters, and without its notes on values that they replace."""
    outdated = outdated_reasons(study.parameters, parameters)
    reasons = (study.settings or {}).get("reasons", {})
    stale = {CHOSEN + reasons[path] for path in outdated & reasons.keys()}
    if outdated & {"parameters.a_sigma_kpa", "parameters.stressing_rate_kpa_per_year"}:
        stale.add(_NO_FRICTION_LAW)
    if "parameters.background_rate_per_year" in outdated:
        stale.add(_NO_BACKGROUND_RATE)
    notes = tuple(note for note in study.notes if note not in stale)
    return replace(study, parameters=parameters, notes=notes)


def build_study(settings: Mapping[str, Any], locate: Locator) -> Study:
    """A study from checked settings that are complete."""
    place = settings["site"]
    planes = DEFAULT_PLANE
    if "mechanisms" in place:
        planes = parse_entry("mechanisms", place, locate).content()
    site = from_settings(Site, {**place, "planes": planes})
    if not has_a_driver(settings):
        raise InputError(
            '[weather] is missing. Add it or a [[series]], or for tides alone set model = "TD" '
            "under [parameters]."
        )
    weather = study_weather(settings, locate) if "weather" in settings else None
    series = tuple(study_series(entry, locate) for entry in settings.get("series", ()))
    catalog, notes = study_catalog(settings, locate) if "catalog" in settings else (None, [])
    if "mechanisms" in place:
        doubts = parse_entry("mechanisms", place, locate).table.doubts
        notes += [f"{locate(place['mechanisms']).name}: {doubt}" for doubt in doubts]

    threshold = settings.get("catalog", {}).get("min_magnitude")
    unlimited = {**settings, "catalog": {**settings.get("catalog", {}), "min_magnitude": None}}
    uncut = None if threshold is None else study_catalog(unlimited, locate)[0]

    given = dict(settings.get("parameters", {}))
    if "depth_range_km" in place:
        top, bottom = place["depth_range_km"]
        given = {"depth_top_km": top, "depth_bottom_km": bottom} | given
    start = _default_start(weather, series, settings["periods"]["fit"][0])
    periods = Periods(**{"start": start} | settings["periods"])
    model = default_class(SiteRecords(site=site, weather=weather, series=series, periods=periods))
    given = (settings_without_rain(weather) if weather else {}) | {"model": model} | given
    try:
        parameters = Parameters(**given)
    except InputError as error:
        raise InputError(f"site.depth_range_km or [parameters]: {error}") from None
    if not given.keys() & {"a_sigma_kpa", "stressing_rate_kpa_per_year"}:
        notes.append(_NO_FRICTION_LAW)
    if catalog is None and "background_rate_per_year" not in given:
        notes.append(_NO_BACKGROUND_RATE)

    notes += [f"Published: {place['published']}"] if "published" in place else []
    notes += [f"{CHOSEN}{reason}" for reason in settings.get("reasons", {}).values()]

    study = Study(
        name=settings.get("name") or "Unnamed study",
        site=site,
        weather=weather,
        catalog=catalog,
        min_magnitude=threshold,
        uncut_catalog=uncut,
        coverage=None if catalog is None else study_coverage(settings, locate),
        series=series,
        periods=periods,
        parameters=parameters,
        search=ScanSelection(**settings["search"]) if "search" in settings else None,
        notes=tuple(notes),
        checksums=tuple(_checksums(settings, locate)),
        settings=with_files(without_slides(settings), lambda name: locate(name).name),
    )
    if reason := study.missing_data_reason(parameters):
        raise InputError(f"[parameters]: {reason}")
    return study


def has_a_driver(settings: Mapping[str, Any]) -> bool:
    """Whether they give weather or a series, or choose a class, which may need neither."""
    return (
        "weather" in settings or "series" in settings or "model" in settings.get("parameters", {})
    )


def _default_start(weather: Weather | None, series: Sequence[DriverSeries], fitted: date) -> date:
    """Halfway through the weather before the fit period, and no earlier than any series."""
    starts = [covered_days(each)[0] for each in series]
    if weather:
        starts.append(weather.start + (fitted - weather.start) / 2)
    return min(max(starts, default=fitted), fitted)


def study_series(entry: Mapping[str, Any], locate: Locator) -> DriverSeries:
    column = parse_entry("series", entry, locate).content()
    with errors_prefixed_with(locate(entry["file"])):
        if "acts_as" not in entry:
            raise InputError(f"Say what this series is. Set acts_as to one of {', '.join(ROLES)}.")
        series = as_series(column, entry)
    return replace(series, notes=(*series.notes, *_credit(entry, series.name)))


def study_weather(settings: Mapping[str, Any], locate: Locator) -> Weather:
    """A first or last day of the periods counts as a gap if a file's rows only touch it."""
    periods = settings.get("periods", {})
    edges = [periods.get("start"), periods["test"][1] - timedelta(1)] if periods else []
    tables, notes, touched = [], [], set()
    for entry in settings["weather"]:
        measured = parse_entry("weather", entry, locate).content()
        tables.append(measured.daily)
        touched |= {day.normalize() for day in measured.rows.index[[0, -1]]}
        notes += [f"{locate(entry['file']).name}: {note}" for note in measured.notes]
        notes += _credit(entry, "Weather")
    simulated = any(_simulated("weather", entry, locate) for entry in settings["weather"])
    needed = [day for day in touched if day.date() in edges]
    return weather_from(tables, list(dict.fromkeys(notes)), simulated=simulated, needed=needed)


def selected_events(
    settings: Mapping[str, Any], locate: Locator
) -> tuple[Events, Flags, list[str]]:
    """Every event of the catalogue's file, which of them the study keeps, and notes on that."""
    entry = settings["catalog"]
    site = settings.get("site", {})
    events = parse_entry("catalog", entry, locate).content()
    centre = site.get("latitude", 0.0), site.get("longitude", 0.0)
    return events, *selection_mask(events, from_settings(Selection, entry), centre)


def study_catalog(settings: Mapping[str, Any], locate: Locator) -> tuple[Catalog, list[str]]:
    entry = settings["catalog"]
    events, keep, notes = selected_events(settings, locate)
    if not keep.any():
        raise InputError(f"The selection under [catalog] keeps none of its {len(keep):,} events.")
    catalog = as_catalog(events, keep, simulated=_simulated("catalog", entry, locate))
    return catalog, notes + _credit(entry, "Earthquakes")


def study_coverage(settings: Mapping[str, Any], locate: Locator) -> Coverage:
    """As the study sets it, or else inferred from all of the file's events, selected or not."""
    entry = settings["catalog"]
    if "coverage" in entry:
        coverage = Coverage(first=entry["coverage"][0], end=entry["coverage"][1])
    else:
        frame = parse_entry("catalog", entry, locate).content().frame
        coverage = inferred_coverage(frame["time"].to_numpy())
    return replace(coverage, excluded=(*coverage.excluded, *entry.get("excluded", ())))


def _simulated(kind: str, entry: Mapping[str, Any], locate: Locator) -> bool:
    return bool(entry.get("simulated")) or parse_entry(kind, entry, locate).table.simulated


def _credit(entry: Mapping[str, Any], what: str) -> list[str]:
    return [f"{what}: {entry['credit']}"] if entry.get("credit") else []
