"""A sensible site and periods for data that come without them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from rainquake.model import Catalog, DriverSeries, InputError, Weather
from rainquake.model.records.periods import Periods, years_later
from rainquake.model.records.resampling import covered_days
from rainquake.model.records.site_records import MIN_SPIN_UP_DAYS
from rainquake.model.text.number_formats import format_period

from .bundle import Locator, Settings
from .study_file import has_a_driver, study_catalog, study_series, study_weather

_SHORTEST_OVERLAP_DAYS = 20
_STEADY_YEARS = 3
"""Time for the faults to forget that they started in steady state."""


def _shared_days(
    weather: Weather | None, series: Sequence[DriverSeries], catalog: Catalog | None
) -> tuple[date, date]:
    """The first day that all drivers cover, and the day after the last. Tides cover any."""
    spans = {f'the series "{each.name}"': covered_days(each) for each in series}
    if weather:
        spans["the weather"] = weather.start, weather.end
    if catalog is not None:
        earliest, latest = catalog.times[[0, -1]].astype("datetime64[D]").tolist()
        for name, (first, end) in spans.items():
            if earliest >= end or latest < first:
                raise InputError(
                    f"The earthquakes ({earliest} to {latest}) and {name} ({first} to "
                    f"{end - timedelta(1)}) do not overlap."
                )
    elif not spans:
        raise InputError("With tides alone, a study takes its periods from a catalogue. Add one.")
    firsts, ends = zip((date.min, date.max), *spans.values(), strict=True)
    return max(firsts), min(ends)


def propose_periods(
    weather: Weather | None, catalog: Catalog | None, series: Sequence[DriverSeries] = ()
) -> Periods:
    """Fit on the first half of the time that all records cover, and test on the second."""
    spun_up, last = _shared_days(weather, series, catalog)
    first = spun_up
    if weather:
        spin_up = timedelta(min(MIN_SPIN_UP_DAYS, weather.days // 4))
        spun_up = max(spun_up, weather.start + spin_up)
        first = max(first, weather.start + 2 * spin_up)
    if catalog is not None:
        earliest, latest = catalog.times[[0, -1]].astype("datetime64[D]").tolist()
        # A catalogue that is a few events short of a whole year most likely covers that year.
        slack = timedelta(min(5 * (latest - earliest).days // len(catalog), 90))
        opening, closing = date(earliest.year, 1, 1), date(latest.year + 1, 1, 1)
        first = max(first, opening if earliest - opening <= slack else earliest)
        last = min(last, closing if closing - latest <= slack else latest + timedelta(1))
    if (last - first).days < _SHORTEST_OVERLAP_DAYS and (series or not weather):
        raise InputError(
            f"The records share fewer than {_SHORTEST_OVERLAP_DAYS} days, which is too few to fit "
            "and test. Add longer ones, or remove the shortest."
        )
    if (last - first).days < _SHORTEST_OVERLAP_DAYS:
        raise InputError(
            f"After the weather's spin-up, fewer than {_SHORTEST_OVERLAP_DAYS} days are left to "
            "fit and test. Add weather from the years before the earthquakes."
        )
    middle = first + (last - first) / 2
    if last.year - first.year >= 5:
        first = first if first.timetuple().tm_yday <= 10 else date(first.year + 1, 1, 1)
        middle = date((first.year + last.year + 1) // 2, 1, 1)
    # Faults may remember all of a rising stress, so a series acts from its first day.
    start = spun_up if series else max(spun_up, years_later(first, -_STEADY_YEARS))
    return Periods(start=start, fit=(first, middle), test=(middle, last))


def driving_records(
    settings: Mapping[str, Any], locate: Locator
) -> tuple[Weather | None, list[DriverSeries]]:
    """The weather, and each series as an index, since a draft's may lack their role or unit."""
    weather = study_weather(settings, locate) if "weather" in settings else None
    entries = settings.get("series", ())
    return weather, [study_series({**entry, "acts_as": "index"}, locate) for entry in entries]


def on_covered_days(catalog: Catalog, entry: Mapping[str, Any]) -> Catalog:
    """Its events on the days that its [catalog] table covers; all, if there are none."""
    days = catalog.times.astype("datetime64[D]")
    first, end = entry.get("coverage", (date.min, date.max))
    keep = np.ones(len(catalog), dtype=bool)
    for gap in ((date.min, first), *entry.get("excluded", ()), (end, date.max)):
        keep &= (days < np.datetime64(gap[0])) | (days >= np.datetime64(gap[1]))
    return catalog.select(keep) if keep.any() else catalog


def with_site_and_periods(settings: Mapping[str, Any], locate: Locator) -> Settings:
    """Fill in the site and the periods where they are missing and the data suggest them."""
    filled = {**settings, "site": dict(settings.get("site", {}))}
    with suppress(InputError):
        catalog = None
        if "catalog" in filled:
            catalog = study_catalog(filled, locate)[0]
            epicentres = {"latitude": catalog.latitudes, "longitude": catalog.longitudes}
            for name, degrees in epicentres.items():
                if degrees is not None and np.isfinite(degrees).any():
                    median = np.nanquantile(degrees, 0.5, method="nearest")
                    filled["site"].setdefault(name, round(float(median), 3))
        if has_a_driver(filled) and "periods" not in filled:
            weather, series = driving_records(filled, locate)
            entry = filled.get("catalog", {})
            covered = None if catalog is None else on_covered_days(catalog, entry)
            periods = propose_periods(weather, covered, series)
            if "coverage" in entry and periods.test[0] < entry["coverage"][1] < periods.end:
                periods = replace(periods, test=(periods.test[0], entry["coverage"][1]))
            filled["periods"] = vars(periods).copy()
            reason = (
                f"Fit on {format_period(periods.fit)} and test on {format_period(periods.test)}: "
                "the two halves of the time that the records share."
            )
            filled["reasons"] = filled.get("reasons", {}) | {"periods": reason}
    return filled
