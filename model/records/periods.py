"""A study's fit and test periods, and whole years counted from any day."""

from collections.abc import Sized
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from rainquake.model.arguments import as_day
from rainquake.model.arrays import Times
from rainquake.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Periods:
    """The model's first day, the period that is fitted, and the later period that tests the fit.

    Days are UTC. Each may be given as a date, as ISO text, or as a time at midnight.

    Parameters
    ----------
    start : datetime.date
        The day on which the faults are in steady state. It is no later than the fit period's first.
    fit : (date, date)
        The first day of the fit period, and the day after its last.
    test : (date, date)
        The same for the test period, which begins no earlier than the fit period ends.

    Raises
    ------
    InputError
        If a value is not a whole day, a period is not two days in rising order, or `start`, `fit`
        and `test` are out of order.

    Examples
    --------
    >>> import rainquake as rq
    >>> periods = rq.Periods(
    ...     start="2001-01-01", fit=("2002-01-01", "2003-01-01"), test=("2003-01-01", "2004-01-01")
    ... )
    >>> periods.days
    1095
    >>> periods.span(periods.fit)
    slice(365, 730, None)
    """

    start: date
    fit: tuple[date, date]
    test: tuple[date, date]

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", as_day("periods.start", self.start))
        for name in ("fit", "test"):
            given = getattr(self, name)
            if isinstance(given, str) or not isinstance(given, Sized) or len(given) != 2:
                raise InputError(
                    f"periods.{name} must be two dates: its first day, and the day after its last."
                )
            first, last = (as_day(f"periods.{name}", day) for day in getattr(self, name))
            object.__setattr__(self, name, (first, last))
            if first >= last:
                raise InputError(f"periods.{name} must end after it begins, not {first} to {last}.")
        if self.start > self.fit[0]:
            raise InputError(
                f"periods.start ({self.start}) must not be later than periods.fit ({self.fit[0]})."
            )
        if self.test[0] < self.fit[1]:
            raise InputError(
                f"periods.test begins on {self.test[0]}, before periods.fit ends on {self.fit[1]}. "
                "A test needs days that the fit has not seen."
            )

    @property
    def end(self) -> date:
        """The day after the last of the test period."""
        return self.test[1]

    @property
    def days(self) -> int:
        """The number of days that the model runs for."""
        return (self.end - self.start).days

    @property
    def dates(self) -> Times:
        """Every day from `start` to the last of the test period."""
        return np.datetime64(self.start, "D") + np.arange(self.days)

    @property
    def scored(self) -> slice:
        """The days from the start of the fit period to the end of the test period."""
        return self.span((self.fit[0], self.end))

    def day(self, index: int) -> date:
        """Convert a day's index to its date.

        Parameters
        ----------
        index : int
            Days after `start`.

        Returns
        -------
        datetime.date
            The date of that day.
        """
        return self.start + timedelta(int(index))

    def span(self, period: tuple[date, date]) -> slice:
        """Convert a period to a slice of daily arrays, such as a forecast's `expected`.

        Parameters
        ----------
        period : (date, date)
            The first day, and the day after the last.

        Returns
        -------
        slice
            In days after `start`.
        """
        return slice((period[0] - self.start).days, (period[1] - self.start).days)


def years_later(day: date, years: int) -> date:
    """The same day of another year; 28 February for the 29th."""
    leap_day = (day.month, day.day) == (2, 29) and years != 0
    return day.replace(year=day.year + years, day=28 if leap_day else day.day)


def anniversaries(day: date, first: date, last: date) -> list[date]:
    """Every anniversary of a day from `first` to `last`, both included.

    >>> [str(day) for day in anniversaries(date(2011, 3, 1), date(1999, 6, 1), date(2001, 3, 1))]
    ['2000-03-01', '2001-03-01']
    """
    days = (years_later(day, year - day.year) for year in range(first.year, last.year + 1))
    return [each for each in days if first <= each <= last]
