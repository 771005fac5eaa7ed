"""Which region a view is about, and the card in which a visitor gives their own files."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dash import html

from rainquake import __version__
from rainquake.components.hosting.cache import cached
from rainquake.components.hosting.sweeps import sweep_mapper
from rainquake.components.page_parts.forms import (
    AwaitedFileError,
    attached,
    attached_all,
    file_zones,
    folded_form,
    form_field,
    pointing_fields,
    pointing_of,
    reading_menu,
    reopen_button,
)
from rainquake.components.page_parts.uploads import attachment_to, list_to
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import fold
from rainquake.data.examples.region import region_example
from rainquake.data.readers.in_memory import as_file
from rainquake.data.readers.options import ReadOptions
from rainquake.data.records.catalog import read_catalog
from rainquake.data.regions.loading import load_region
from rainquake.data.regions.stations import StationEntry, read_station_list
from rainquake.data.services.registry import EVENT_SERVICES
from rainquake.model.fingerprints import fingerprint
from rainquake.model.progress import Progress, ignore_progress, partial_progress
from rainquake.model.scans.region import Region, ScanSettings
from rainquake.model.scans.scan import Scan, scan_region

PREFIX = "scan_"
STEPS = {"Reading": 0.0, "Testing the cells": 0.25}
_ZONES = {
    "catalog": ("Catalogue", "With latitudes and longitudes"),
    "stations": ("Station list", "name, latitude, longitude, file"),
    "weather": ("Weather files", "All that the list names, at once"),
}
_NUMBERS = {
    "cell_km": ("Cell size (km)", f"{ScanSettings.cell_km:g}"),
    "min_magnitude": ("From magnitude", "each cell's own"),
    "max_depth_km": ("Down to (km below sea level)", "all depths"),
    "max_distance_km": ("Weather within (km)", f"{ScanSettings.max_distance_km:g}"),
}
_MENUS = ("date_order", "depth_unit", "depth_positive", "rain_unit", "temperature_unit")
_COLUMNS = ("time", "latitude", "longitude", "magnitude", "rain")
_CATALOGS_TABLE = PREFIX + "catalog_"


def listed_in(path: Path) -> list[StationEntry]:
    with as_file(path):
        return read_station_list(path)


UPLOADS = {
    PREFIX + "catalog": attachment_to(
        PREFIX + "catalog", read_catalog, settable=True, scan_service=""
    ),
    PREFIX + "stations": attachment_to(PREFIX + "stations", listed_in),
    # One that cannot be read costs its cells, and must not stop the others.
    PREFIX + "weather": attachment_to(PREFIX + "weather", lambda path: None),
    PREFIX + "weather_list": list_to(PREFIX + "weather"),
}


@dataclass(frozen=True)
class Files:
    """Stored files, whose paths hold the hashes of their content."""

    catalog: Path
    stations: Path
    weather: Path
    options: ReadOptions
    credit: str

    @property
    def fingerprint(self) -> str:
        return fingerprint(self, __version__)

    def region(self, progress: Progress) -> Region:
        weather = attached_all(self.weather)
        region = load_region(self.catalog, self.stations, self.options, weather, progress)
        credits = [f"Earthquakes: {self.credit}"] if self.credit else []
        return replace(region, notes=(*region.notes, *credits))


def has_files(view: View) -> bool:
    return any(view.query.get(PREFIX + kind) for kind in _ZONES)


def files_of(view: View) -> Files | None:
    """None for the simulated region."""
    if not has_files(view):
        return None
    catalog, stations, weather = (attached(view, PREFIX + kind) for kind in _ZONES)
    if not (catalog and stations and weather):
        missing = [
            label.lower()
            for kind, (label, _) in _ZONES.items()
            if not view.query.get(PREFIX + kind)
        ]
        raise AwaitedFileError(f"Now add the {' and the '.join(missing)}.")
    given: dict[str, Any] = {
        name: view.query.get(PREFIX + name) or None for name in (*_MENUS, "time_zone")
    }
    columns = {
        role: view.query[key]
        for role in _COLUMNS
        if view.query.get(key := f"{PREFIX}{role}_column")
    }
    source = EVENT_SERVICES.get(view.query.get(PREFIX + "service", ""))
    options = ReadOptions(columns=columns, **given, **pointing_of(view.query, _CATALOGS_TABLE))
    return Files(catalog, stations, weather, options, source.credit if source else "")


def settings_of(view: View) -> ScanSettings:
    given: dict[str, Any] = {n: text for n in _NUMBERS if (text := view.query.get(PREFIX + n))}
    for name, text in given.items():
        with suppress(ValueError):  # the settings refuse text, under the field's own name
            given[name] = float(text)
    return ScanSettings(**given)


def scan_of(view: View, progress: Progress = ignore_progress) -> Scan:
    files = files_of(view)
    settings = settings_of(view)
    source = files or region_example()
    _, testing = STEPS.values()

    def compute() -> Scan:
        reading = partial_progress(progress, 0, testing)
        region = source if isinstance(source, Region) else source.region(reading)
        return scan_region(region, settings, partial_progress(progress, testing, 1), sweep_mapper())

    return cached(source, ("scan", settings), compute)


def own_keys(view: View) -> dict[str, str]:
    return {key: text for key, text in view.query.items() if key.startswith(PREFIX)}


def settings_card(view: View, *, opened: bool) -> Any:
    fields = [form_field(view, PREFIX + name, *words) for name, words in _NUMBERS.items()]
    form = folded_form("Cells and earthquakes", fields, opened=True)
    return fold(
        "Settings", form, lead="The q-values do not correct for trying several.", opened=opened
    )


def files_card(view: View, *, opened: bool) -> Any:
    fields = [form_field(view, PREFIX + "time_zone", "Catalogue's time zone", "UTC", number=False)]
    fields += [reading_menu(view, PREFIX, name) for name in _MENUS]
    for role in _COLUMNS:
        key = f"{PREFIX}{role}_column"
        fields.append(form_field(view, key, f"Column for {role}", "as found", number=False))
    fields.append(pointing_fields(view, _CATALOGS_TABLE, "Catalogue's"))
    zones = {PREFIX + kind: words for kind, words in _ZONES.items()}
    back = reopen_button("Back to the example", own_keys(view))
    return fold(
        "Your own region",
        file_zones(view, zones, [PREFIX + "weather"]),
        folded_form("How the files are read", fields),
        html.Div(back) if has_files(view) else None,
        lead="Bring a catalogue, and a weather file for each station.",
        opened=opened,
    )
