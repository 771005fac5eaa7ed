"""One cell as a study: its own completeness, coverage and snow, over the region's years."""

from datetime import date

import numpy as np

from rainquake.model.errors import InputError
from rainquake.model.records.coverage import Coverage, inferred_coverage
from rainquake.model.records.periods import Periods, anniversaries, years_later
from rainquake.model.statistics.completeness import first_complete_year_and_mc
from rainquake.model.stress.recharge import MIN_FROZEN_SHARE, frozen_share, settings_without_rain
from rainquake.model.study import Catalog, Parameters, Site, Study, Weather

from .cells import Box

_SPIN_UP_YEARS = 3


def parameters_for(weather: Weather) -> Parameters:
    snow = "degree_day" if (frozen_share(weather) or 0) >= MIN_FROZEN_SHARE else "none"
    return Parameters().updated(**{"snow": snow} | settings_without_rain(weather))


def cell_study(
    box: Box, events: Catalog, weather: Weather, region: Coverage, min_magnitude: float | None
) -> Study:
    """`region` ends where the scan's years do. Raises `InputError` if no whole year is left."""
    first = max(region.first, weather.start)
    ends = anniversaries(region.end, years_later(first, 1), min(region.end, weather.end))
    start_time, end_time = np.datetime64(first), np.datetime64(max(ends, default=first))
    uncut = events.select((events.times >= start_time) & (events.times < end_time))
    if not len(uncut):
        raise InputError("its earthquakes and its weather share no whole year")
    coverage = inferred_coverage(uncut.times).reaching(first, ends[-1])
    first = max(first, coverage.first)
    complete = uncut
    if min_magnitude is None and uncut.magnitudes is not None:
        year, min_magnitude = first_complete_year_and_mc(uncut.times, uncut.magnitudes)
        complete = uncut.select(uncut.magnitudes >= min_magnitude - 1e-6)
        if np.datetime64(str(year)) > uncut.times[0]:
            first = date(year, 1, 1)
    if (ends[-1] - first).days < 2:
        raise InputError("its earthquakes fall on one day")
    middle = first + (ends[-1] - first) / 2
    middle = date(middle.year + (middle.month > 6), 1, 1) if (middle - first).days > 365 else middle
    start = max(years_later(first, -_SPIN_UP_YEARS), weather.start + (first - weather.start) / 2)
    excluded = (*region.excluded, *coverage.excluded)
    return Study(
        name="Cell at {:.2f}, {:.2f}".format(*box.centre),
        site=Site(latitude=round(box.centre[0], 4), longitude=round(box.centre[1], 4)),
        weather=weather,
        catalog=complete,
        uncut_catalog=uncut,
        min_magnitude=min_magnitude,
        coverage=Coverage(first=first, end=min(coverage.end, region.end), excluded=excluded),
        periods=Periods(start=start, fit=(first, middle), test=(middle, ends[-1])),
        parameters=parameters_for(weather),
    )
