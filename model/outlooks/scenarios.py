"""The weather to come: each past year's weather for the same dates, with a storm or a forecast."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rainquake.model.errors import InputError
from rainquake.model.records import Weather
from rainquake.model.years import anniversaries

HORIZON_DAYS = 90
_FEWEST_YEARS = 3


@dataclass(frozen=True, kw_only=True)
class Storm:
    """Rain that falls evenly over some days, in place of their usual rain."""

    total_mm: float
    days: int = 2
    starts_in_days: int = 0

    def __post_init__(self) -> None:
        if not (
            0 <= self.total_mm <= 5000
            and self.days >= 1
            and 0 <= self.starts_in_days <= HORIZON_DAYS - self.days
        ):
            raise InputError(
                f"A storm has 0 to 5,000 mm, and falls within the {HORIZON_DAYS} days."
            )


def possible_weather(
    record: Weather, origin: date, coming: Storm | Weather | None
) -> list[Weather]:
    """The record up to the origin, continued in one way for each earlier year."""
    today = (origin - record.start).days
    firsts = [(day - record.start).days for day in anniversaries(origin, record.start, origin)]
    firsts = [first for first in firsts if first + HORIZON_DAYS <= today]
    if len(firsts) < _FEWEST_YEARS:
        raise InputError(
            f"An outlook needs {_FEWEST_YEARS} earlier years of weather, and has {len(firsts)}."
        )
    past = np.arange(today)
    years = [record.reordered(np.append(past, first + np.arange(HORIZON_DAYS))) for first in firsts]
    return years if coming is None else [_overlaid(year, origin, coming) for year in years]


def _overlaid(weather: Weather, origin: date, coming: Storm | Weather) -> Weather:
    if isinstance(coming, Storm):
        start = date.fromordinal(origin.toordinal() + coming.starts_in_days)
        coming = Weather(start=start, rain_mm=np.full(coming.days, coming.total_mm / coming.days))
    first, last = max(coming.start, origin), min(coming.end, weather.end)
    if first >= last:
        raise InputError(
            f"The forecast file runs from {coming.start} to {coming.end}, outside the "
            f"{HORIZON_DAYS} days from {origin}. Start the outlook on a day that it covers."
        )
    shared = coming.series.keys() & weather.series.keys()
    if not shared:
        raise InputError(
            "This study is not driven by rain, or by anything else that the scenario gives."
        )
    changed = {name: weather.series[name].copy() for name in shared}
    for name, values in changed.items():
        source = coming.series[name][(first - coming.start).days : (last - coming.start).days]
        values[(first - weather.start).days : (last - weather.start).days] = source
    return replace(weather, **changed)
