"""All that a stress is computed from: the site, its weather, its series and the periods."""

from dataclasses import dataclass
from datetime import timedelta

from rainquake.model.errors import InputError

from .periods import Periods
from .resampling import check_covers
from .series import DriverSeries
from .site import Site
from .weather import WEATHER_SERIES, Weather

MIN_SPIN_UP_DAYS = 365


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteRecords:
    """The part of a `Study` that a driver sees. It holds no earthquakes."""

    site: Site
    periods: Periods
    weather: Weather | None = None
    series: tuple[DriverSeries, ...] = ()

    def __post_init__(self) -> None:
        series = self.series
        listed = tuple(series) if isinstance(series, tuple | list) else (series,)
        if not all(isinstance(each, DriverSeries) for each in listed):
            raise InputError(
                'Say what each series acts as: series=[DriverSeries(values, acts_as="load")], or '
                'study.with_series(values, acts_as="load").'
            )
        object.__setattr__(self, "series", listed)
        weather, periods = self.weather, self.periods
        if weather and weather.start > periods.start:
            raise InputError(
                f"periods.start is {periods.start}, but the weather begins on {weather.start}."
            )
        if weather and weather.end < periods.end:
            raise InputError(
                f"periods.test runs to {periods.end}, but the weather's last day is "
                f"{weather.end - timedelta(1)}. End the period on {weather.end} or earlier."
            )
        for each in listed:
            check_covers(each, periods)

    @property
    def needed_weather(self) -> Weather:
        """The weather, for an analysis that cannot do without. It raises `InputError` if none."""
        if self.weather is None:
            raise InputError("This needs a record of the weather, and the study has none.")
        return self.weather

    @property
    def spin_up_days(self) -> int:
        """The days of weather before `periods.start`."""
        return (self.periods.start - self.weather.start).days if self.weather else 0

    @property
    def climate_days(self) -> int:
        """The leading days of weather that give the mean rain and the mean temperature."""
        if self.spin_up_days >= MIN_SPIN_UP_DAYS:
            return self.spin_up_days
        return self.spin_up_days + self.periods.span(self.periods.fit).stop


def series_acting_as(records: SiteRecords, *roles: str) -> list[DriverSeries]:
    return [series for series in records.series if series.acts_as in roles]


def missing_weather(records: SiteRecords, *names: str) -> str | None:
    """In words, the first of these fields of `Weather` that the records lack."""
    present = records.weather.series if records.weather else {}
    return next((WEATHER_SERIES[name] for name in names if name not in present), None)
