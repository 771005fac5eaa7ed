"""A series on the model's days and hours: its interpolation, its gaps and its look-ahead."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.errors import InputError

from .periods import Periods
from .series import DriverSeries

_DAY = np.timedelta64(1, "D")
_HALF_HOURS = (np.arange(HOURS_PER_DAY) + 0.5) / HOURS_PER_DAY
"""As shares of a day."""
_HOURLY_STEP_DAYS = 0.5
_NOTED_GAP_STEPS = 2.5
_LONGEST_GAP_STEPS = 4
_FEWEST_FOR_SPIKES = 10
_SPIKE_SPREADS = 5
_BRIDGED_GAP_DAYS = 35.0
"""So that a series may change from daily to monthly."""


def _has_dates_only(series: DriverSeries) -> bool:
    return bool((series.times == series.times.astype("datetime64[D]")).all())


def sample_days(series: DriverSeries, start: date) -> Floats:
    """When each value is reached, in days after `start`. A date's is reached as that day ends."""
    return np.asarray((series.times - np.datetime64(start)) / _DAY + float(_has_dates_only(series)))


def _usual_step_days(series: DriverSeries) -> float:
    return float(np.median(np.diff(series.times) / _DAY))


def is_hourly(series: DriverSeries) -> bool:
    """Whether it can hold a daily cycle, or has steps within its days."""
    if series.interpolation == "hold" and not _has_dates_only(series):
        return True
    return bool(np.diff(series.times).min() / _DAY <= _HOURLY_STEP_DAYS)


def values_at(series: DriverSeries, start: date, days: Floats) -> Floats:
    """At times in days after `start`. Beyond its ends it keeps the first or the last value."""
    known = sample_days(series, start)
    if series.interpolation == "linear":
        return np.asarray(np.interp(days, known, series.values))
    return series.values[np.maximum(np.searchsorted(known, days, side="right") - 1, 0)]


def at_half_hours(edges: Floats) -> Floats:
    """By day and hour, what is linear between the edges of the days."""
    return np.asarray(edges[:-1, None] + np.diff(edges)[:, None] * _HALF_HOURS)


def by_day_and_hour(series: DriverSeries, periods: Periods) -> tuple[Floats, Floats | None]:
    """Its change since `periods.start` at the days' edges, and what the hours add to that.

    The second is by hour and day, at the half hours, and None unless the series is hourly. A trend
    so stays out of the hours, where the rate-and-state loop is quick only for small stresses.
    """
    if not is_hourly(series):
        edges = values_at(series, periods.start, np.arange(periods.days + 1.0))
        return edges - edges[0], None
    hours = values_at(series, periods.start, _HALF_HOURS[:, None] + np.arange(periods.days))
    edges = np.append(hours[0, 0], hours[-1])
    rest = hours - at_half_hours(edges).T
    return edges - edges[0], np.ascontiguousarray(rest)


def known_before(series: DriverSeries, day: date, held_days: int) -> DriverSeries:
    """Without the values from a day on. The last one left is held until some days after it."""
    known = series.times < np.datetime64(day)
    known[0] = True
    times = np.append(series.times[known], np.datetime64(day + timedelta(held_days)))
    values = np.append(series.values[known], series.values[known][-1])
    return replace(series, values=values, times=times, max_gap_days=np.inf)


def _day(series: DriverSeries, position: int) -> date:
    day: date = series.times[position].astype("datetime64[D]").item()
    return day


def _in_words(days: float) -> str:
    """
    >>> [_in_words(days) for days in (1 / 144, 1 / 24, 1.0, 30.4)]
    ['10 minutes', '1 hour', '1 day', '30 days']
    """
    hours = days * HOURS_PER_DAY
    amount, unit = (days, "day") if hours > 23.5 else (hours, "hour")
    if hours < 0.99:
        amount, unit = max(60 * hours, 1), "minute"
    return f"{amount:,.0f} {unit}{'' if round(amount) == 1 else 's'}"


def _longest_step(series: DriverSeries, periods: Periods) -> tuple[float, str]:
    """Of those that reach into the periods: its days, and its dates in words."""
    known = sample_days(series, periods.start)
    steps = np.where((known[1:] > 0) & (known[:-1] < periods.days), np.diff(known), 0)
    at = int(steps.argmax())
    return float(steps[at]), f"from {_day(series, at)} to {_day(series, at + 1)}"


def covered_days(series: DriverSeries) -> tuple[date, date]:
    """The first day that it covers, and the day after the last.

    Each end may be held for one usual step, so that values dated mid-month cover whole months.
    """
    first = _day(series, 0)
    step = _usual_step_days(series)
    known = sample_days(series, first)
    last_step = 0.0 if step == 1 and _has_dates_only(series) else step
    earliest = min(np.ceil(known[0] - step - 1e-6), 0)
    return first + timedelta(earliest), first + timedelta(np.floor(known[-1] + last_step + 1e-6))


def check_covers(series: DriverSeries, periods: Periods) -> None:
    """Raise, with the cure, unless it spans the periods without a long gap."""
    first, end = covered_days(series)
    span = f'The series "{series.name}" runs from {_day(series, 0)} to {_day(series, -1)}'
    if first > periods.start:
        raise InputError(
            f"{span}, but the periods start on {periods.start}. Start them on {first} or later, "
            "or extend the series."
        )
    if end < periods.end:
        raise InputError(
            f"{span}, but the test period runs to {periods.end}. End it on {end} or earlier, "
            "or extend the series."
        )
    gap_days, dates = _longest_step(series, periods)
    usual = max(_LONGEST_GAP_STEPS * _usual_step_days(series), _BRIDGED_GAP_DAYS)
    if gap_days > (series.max_gap_days or usual):
        raise InputError(
            f'The series "{series.name}" has a gap of {_in_words(gap_days)}, {dates}. Fill '
            f"it, keep the periods clear of it, or set max_gap_days = {np.ceil(gap_days):.0f} to "
            "bridge it."
        )


def describe_spike(series: DriverSeries) -> str | None:
    """Names a lone value far from the rest, which is most likely a code for a gap."""
    values = series.values
    if len(values) < _FEWEST_FOR_SPIKES:
        return None
    low, high = np.quantile(values, (0.1, 0.9), method="nearest")
    beside = np.pad(values, 1, mode="reflect")
    jumps = np.minimum(np.abs(values - beside[:-2]), np.abs(values - beside[2:]))
    at = int(np.where((values < low) | (values > high), jumps, 0).argmax())
    if not jumps[at] > _SPIKE_SPREADS * (high - low) > 0:
        return None
    return (
        f'"{series.name}" jumps to {values[at]:g} on {_day(series, at)}, far from the others. '
        "If that stands for a gap, remove it or set missing_value."
    )


def describe_interpolation(series: DriverSeries, periods: Periods) -> str:
    """How its values are joined, and how far that lets a forecast look ahead."""
    step_days, dates = _longest_step(series, periods)
    usual_days = _usual_step_days(series)
    ahead_days = step_days - float(_has_dates_only(series))
    said = f'"{series.name}" has about one value every {_in_words(usual_days).removeprefix("1 ")}.'
    if series.acts_as == "index":
        return f"{said} As an index, it puts no stress on the faults."
    if series.interpolation == "hold":
        said += " Each is held until the next, so no forecast looks ahead."
    elif ahead_days <= 0:
        said += " Each is reached in a straight line as its day ends, so no forecast looks ahead."
    else:
        said += (
            " Straight lines join them, so a forecast looks ahead to the next value, by up to "
            f'{_in_words(ahead_days)}. To avoid that, set interpolation to "hold".'
        )
    if step_days > _NOTED_GAP_STEPS * usual_days:
        said += f" Its longest gap, {dates}, is bridged in the same way."
    if (series.times == series.times.astype("datetime64[M]")).all():
        said += (
            " All are dated on the first of a month. If they are monthly means, date them "
            "mid-month, or they act half a month early."
        )
    return said
