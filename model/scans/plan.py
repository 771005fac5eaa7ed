"""Planning a scan: which earthquakes and years count, and which weather each cell gets."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import MAGNITUDE_SLACK
from rainquake.model.errors import InputError
from rainquake.model.records.coverage import Coverage, inferred_coverage
from rainquake.model.records.periods import anniversaries, years_later
from rainquake.model.study import Catalog, Weather
from rainquake.model.verdicts.permutation_test import MIN_EVENTS, describe_too_few

from .cell_tests import Batch, Cell
from .cells import cut_into_cells
from .region import Region, ScanSettings
from .shared_permutations import SharedPermutations, shared_permutations
from .station_choice import StationChooser, km_from_events, whole_years

_BATCH_CELLS = 16
_LEAD_YEARS = 4


@dataclass(frozen=True, eq=False)
class ScanPlan:
    batches: list[Batch]
    untested: list[Cell]
    coverage: Coverage
    permutations: SharedPermutations
    notes: list[str]


def select_events(catalog: Catalog, settings: ScanSettings) -> Catalog:
    """Those that have a place, and pass the settings' limits."""
    assert catalog.latitudes is not None
    assert catalog.longitudes is not None
    keep = np.isfinite(catalog.latitudes + catalog.longitudes)
    if settings.min_magnitude is not None:
        if catalog.magnitudes is None:
            raise InputError("A least magnitude is set, but the catalogue gives no magnitude.")
        keep &= catalog.magnitudes >= settings.min_magnitude - MAGNITUDE_SLACK
    elif catalog.magnitudes is not None:
        keep &= np.isfinite(catalog.magnitudes)
    if settings.max_depth_km is not None:
        if catalog.depths_km is None:
            raise InputError("A greatest depth is set, but the catalogue gives no depth.")
        keep &= catalog.depths_km <= settings.max_depth_km
    if not keep.any():
        raise InputError(f"These limits keep none of the {len(catalog):,} earthquakes.")
    return catalog.select(keep)


def _scan_coverage(region: Region, records: list[Weather]) -> Coverage:
    """It ends with the catalogue's last calendar year, or else where the latest weather does."""
    earliest, latest = region.catalog.times[[0, -1]].astype("datetime64[D]").tolist()
    span = date(earliest.year, 1, 1), date(latest.year + 1, 1, 1)
    coverage = (region.coverage or inferred_coverage(region.catalog.times)).reaching(*span)
    records = [each for each in records if each.start <= latest and each.end > earliest]
    if not records:
        period = f"{earliest} to {latest}"
        raise InputError(f"The earthquakes ({period}) and the weather do not overlap.")
    first = max(coverage.first, span[0], min(each.start for each in records))
    ends = [min(each.end, span[1]) for each in records]
    # Years are counted back from the end, so a series that stops a day early would lose one.
    end = min(day for day in ends if day > years_later(max(ends), -1))
    if end <= first:
        raise InputError("The weather ends before the catalogue's coverage begins.")
    after = [(coverage.end, end)] if coverage.end < end else []
    excluded = (*coverage.excluded, *after)
    return Coverage(first=first, end=end, excluded=excluded, notes=coverage.notes)


def _near_records(region: Region, events_km: Floats, settings: ScanSettings) -> list[Weather]:
    """Those that could serve a cell; if none can, all, so that the fault is named later."""
    reach = settings.max_distance_km + settings.cell_km + 8
    pairs = [(s.weather, km) for s, km in zip(region.stations, events_km, strict=True) if s.weather]
    return [weather for weather, km in pairs if km <= reach] or [weather for weather, _ in pairs]


def _trim_weather(weather: Weather, permutations: SharedPermutations, end: date) -> Weather:
    """Only what the permutations need, which is quicker."""
    first = years_later(end, permutations.years[0] - _LEAD_YEARS - end.year)
    last = years_later(end, permutations.years[-1] + 1 - end.year)
    days = slice(*(max((day - weather.start).days, 0) for day in (first, last)))
    series = {name: values[days] for name, values in weather.series.items()}
    return replace(weather, start=weather.start + timedelta(days.start), **series)


def plan_scan(region: Region, settings: ScanSettings) -> ScanPlan:
    selected = select_events(region.catalog, settings)
    events_km = km_from_events(region.stations, selected)
    coverage = _scan_coverage(region, _near_records(region, events_km, settings))
    days = np.floor(selected.days_since(coverage.first)).astype(np.int64)
    covered = coverage.mask(coverage.first, (coverage.end - coverage.first).days)
    in_span = (days >= 0) & (days < len(covered))
    events = selected.select(in_span & covered[np.clip(days, 0, len(covered) - 1)])
    if not len(events):
        raise InputError("None of these earthquakes falls in the years that have weather.")
    edges = anniversaries(coverage.end, years_later(coverage.first, -1), coverage.end)
    with_events = {a.year for a, b in pairwise(edges) if coverage.mask(a, (b - a).days).any()}
    chooser = StationChooser(region.stations, coverage.end, with_events)
    if not chooser.any_usable:
        message = "The earthquakes and the weather share no whole year."
        raise InputError(" ".join([message, *chooser.notes(events_km)]))

    cells, remote_note = _cells_with_weather(chooser, events, settings)
    notes = [*coverage.notes, *chooser.notes(events_km)]
    if outside := len(selected) - len(events):
        notes.append(
            f"Earthquakes on days without weather or coverage are left out: {outside:,} of "
            f"{len(selected):,}."
        )
    if remote_note:
        notes.append(remote_note)
    cells_by_station = Counter(cell.station_number for cell, _ in cells)
    notes += [
        f"The weather of {station.name} cannot be read, which costs {cells_by_station[n]:,} of "
        f"the cells. {station.problem}"
        for n, station in enumerate(region.stations)
        if station.weather is None
    ]
    testable: dict[int, list[tuple[Cell, Catalog]]] = {}
    for cell, members in cells:
        if not cell.reason:
            testable.setdefault(cell.station_number, []).append((cell, events.select(members)))
    used = [region.stations[n] for n in testable] or region.stations
    with_weather = {year for station in used for year in whole_years(station, coverage.end)}
    cell_count = sum(map(len, testable.values()))
    permutations = shared_permutations(with_events, with_weather, cell_count, settings.seed)
    batches = []
    for number, station_cells in testable.items():
        weather = region.stations[number].weather
        assert weather is not None
        weather = _trim_weather(weather, permutations, coverage.end)
        for first in range(0, len(station_cells), _BATCH_CELLS):
            group = station_cells[first : first + _BATCH_CELLS]
            batches.append(Batch(weather, group, coverage, permutations, settings.min_magnitude))
    untested = [cell for cell, _ in cells if cell.reason]
    return ScanPlan(batches, untested, coverage, permutations, notes)


def _cells_with_weather(
    chooser: StationChooser, events: Catalog, settings: ScanSettings
) -> tuple[list[tuple[Cell, Integers]], str | None]:
    """Those with weather near enough, and a note on the others."""
    assert events.latitudes is not None
    assert events.longitudes is not None
    cells, remote = [], []
    for box, members in cut_into_cells(events.latitudes, events.longitudes, settings.cell_km):
        number, km = chooser.nearest(box.centre, settings.max_distance_km)
        if km > settings.max_distance_km:
            remote.append((len(members), km))
            continue
        station = chooser.stations[number]
        reason = ""
        if len(members) < MIN_EVENTS:
            reason = describe_too_few(len(members))
        elif station.weather is None:
            reason = "its weather cannot be read"
        cell = Cell(
            latitude=box.centre[0],
            longitude=box.centre[1],
            events=len(members),
            min_magnitude=settings.min_magnitude,
            station=station.name,
            station_km=km,
            reason=reason,
            box=box,
            station_number=number,
        )
        cells.append((cell, members))
    within = f"within {settings.max_distance_km:g} km"
    if not cells:
        raise InputError(
            f"No cell has weather {within}: the nearest is {min(km for _, km in remote):,.0f} km "
            "away. Check the order and the signs of the stations' coordinates, or raise "
            "max_distance_km."
        )
    testable = sum(count >= MIN_EVENTS for count, _ in remote)
    note = (
        f"Cells with no weather {within} are left out: {len(remote):,}, of which {testable:,} have "
        f"{MIN_EVENTS} earthquakes or more."
    )
    return cells, note if remote else None
