"""Whole years, counted from any day."""

from datetime import date


def years_later(day: date, years: int) -> date:
    """The same day of another year; 28 February for the 29th."""
    leap_day = (day.month, day.day) == (2, 29) and years != 0
    return day.replace(year=day.year + years, day=day.day - leap_day)


def anniversaries(day: date, first: date, last: date) -> list[date]:
    """Every anniversary of a day from `first` to `last`, both included.

    >>> [str(day) for day in anniversaries(date(2011, 3, 1), date(1999, 6, 1), date(2001, 3, 1))]
    ['2000-03-01', '2001-03-01']
    """
    days = (years_later(day, year - day.year) for year in range(first.year, last.year + 1))
    return [each for each in days if first <= each <= last]
