"""A sensible site and periods for data that come without them."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import numpy as np

from rainquake.model import Catalog, InputError, Weather
from rainquake.model.records.periods import Periods, years_later
from rainquake.model.records.site_records import MIN_SPIN_UP_DAYS
from rainquake.model.text.number_formats import format_period

from .bundle import Locator, Settings
from .study_file import study_catalog, study_weather

_SHORTEST_OVERLAP_DAYS = 20
_STEADY_YEARS = 3
"""Time for the faults to forget that they started in steady state."""


def propose_periods(weather: Weather, catalog: Catalog | None) -> Periods:
    """Fit on the first half of the time that both records cover, and test on the second."""
    spun_up = weather.start + timedelta(min(MIN_SPIN_UP_DAYS, weather.days // 4))
    first = spun_up + (spun_up - weather.start)
    last = weather.end
    if catalog is not None:
        earliest, latest = catalog.times[[0, -1]].astype("datetime64[D]").tolist()
        if earliest >= weather.end or latest < weather.start:
            raise InputError(
                f"The earthquakes ({earliest} to {latest}) and the weather ({weather.start} to "
                f"{weather.end - timedelta(1)}) do not overlap."
            )
        # A catalogue that is a few events short of a whole year most likely covers that year.
        slack = timedelta(min(5 * (latest - earliest).days // len(catalog), 90))
        opening, closing = date(earliest.year, 1, 1), date(latest.year + 1, 1, 1)
        first = max(first, opening if earliest - opening <= slack else earliest)
        last = min(last, closing if closing - latest <= slack else latest + timedelta(1))
    if (last - first).days < _SHORTEST_OVERLAP_DAYS:
        raise InputError(
            f"After the weather's spin-up, fewer than {_SHORTEST_OVERLAP_DAYS} days are left to "
            "fit and test. Add weather from the years before the earthquakes."
        )
    middle = first + (last - first) / 2
    if last.year - first.year >= 5:
        first = first if first.timetuple().tm_yday <= 10 else date(first.year + 1, 1, 1)
        middle = date((first.year + last.year + 1) // 2, 1, 1)
    start = max(spun_up, years_later(first, -_STEADY_YEARS))
    return Periods(start=start, fit=(first, middle), test=(middle, last))


def _without_excluded_days(catalog: Catalog | None, settings: Mapping[str, Any]) -> Catalog | None:
    if catalog is None:
        return None
    times = catalog.times
    for first, end in settings["catalog"].get("excluded", ()):
        times = times[(times < np.datetime64(first)) | (times >= np.datetime64(end))]
    return Catalog(times=times) if len(times) else catalog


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
        if "weather" in filled and "periods" not in filled:
            weather = study_weather(filled, locate)
            periods = propose_periods(weather, _without_excluded_days(catalog, filled))
            filled["periods"] = vars(periods).copy()
            reason = (
                f"Fit on {format_period(periods.fit)} and test on {format_period(periods.test)}: "
                "the two halves of the time that the records share."
            )
            filled["reasons"] = filled.get("reasons", {}) | {"periods": reason}
    return filled
