"""Catalogue coverage: the days on which an earthquake would have been recorded, and gaps."""

import itertools
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from rainquake.model.arguments import as_day
from rainquake.model.arrays import Flags, Integers, Times
from rainquake.model.constants import DAYS_PER_YEAR
from rainquake.model.errors import InputError

Span = tuple[date, date]
"""The first day, and the day after the last."""
_MIN_EVENT_DAYS = 10
"""With earthquakes on fewer days, no gap can be judged."""
_SEASONAL_SHARE = 0.5


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """The days on which a catalogue would have recorded an earthquake.

    It runs from `first` to the day before `end`, less the `excluded` spans. Other days are
    unknown, not quiet: no likelihood, score or mean rate counts them.

    Parameters
    ----------
    first : datetime.date, default date.min
        The first covered day.
    end : datetime.date, default date.max
        The day after the last covered one.
    excluded : tuple of (date, date), default ()
        Gaps, such as outages of the network: the first day of each, and the day after its last.
    slack_days : int, default 0
        For ends that were inferred from the events: a gap of up to this many days before or after
        the catalogue is taken as quiet, and not as missing.
    notes : tuple of str, default ()
        What was assumed in inferring it.

    Raises
    ------
    InputError
        If the whole span or an excluded one does not end after it begins.

    Examples
    --------
    >>> import rainquake as rq
    >>> from datetime import date
    >>> coverage = rq.Coverage(first=date(2000, 1, 2), end=date(2000, 1, 4))
    >>> coverage.mask(date(2000, 1, 1), 4).tolist()
    [False, True, True, False]
    """

    first: date = date.min
    end: date = date.max
    excluded: tuple[Span, ...] = ()
    slack_days: int = 0
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "first", as_day("first", self.first))
        object.__setattr__(self, "end", as_day("end", self.end))
        gaps = tuple(tuple(as_day("excluded", day) for day in span) for span in self.excluded)
        object.__setattr__(self, "excluded", gaps)
        for first, end in ((self.first, self.end), *self.excluded):
            if first >= end:
                raise InputError(
                    f"A span of the coverage must end after it begins, not {first} to {end}."
                )

    def mask(self, start: date, days: int) -> Flags:
        """Flag the covered days in a run of days.

        Parameters
        ----------
        start : datetime.date
            The first day of the run.
        days : int
            Its length.

        Returns
        -------
        numpy.ndarray of bool
            One flag a day, true where the day is covered.
        """
        covered = np.ones(days, dtype=bool)
        for span in ((date.min, self.first), *self.excluded, (self.end, date.max)):
            covered[slice(*(min(max((day - start).days, 0), days) for day in span))] = False
        return covered

    def reaching(self, first: date, end: date) -> "Coverage":
        """Extend each end to a given day, if that lies at most `slack_days` beyond it.

        Parameters
        ----------
        first : datetime.date
            The day to extend back to.
        end : datetime.date
            The day after the last one to extend to.

        Returns
        -------
        Coverage
            A copy, which is never shorter.
        """
        return replace(
            self,
            first=first if 0 < (self.first - first).days <= self.slack_days else self.first,
            end=end if 0 < (end - self.end).days <= self.slack_days else self.end,
        )


def true_runs(flags: Flags) -> list[tuple[int, int]]:
    """The start and stop of each run of true values.

    >>> true_runs(np.array([True, False, True, True]))
    [(0, 1), (2, 4)]
    """
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def inferred_coverage(times: Times) -> Coverage:
    """From the first event to the last, less the gaps around whole missing years.

    A year is missing if it is empty, where a usual one has events in half of its months.
    """
    days = np.unique(times.astype("datetime64[D]"))
    if len(days) < _MIN_EVENT_DAYS:
        return Coverage()
    gaps = np.diff(days).astype(np.int64)
    months = np.unique(days.astype("datetime64[M]")).astype(np.int64)
    active_months = np.median(np.unique(months // 12, return_counts=True)[1])
    missing = (np.diff(days.astype("datetime64[Y]").astype(np.int64)) > 1) & (active_months >= 6)
    excluded = tuple(
        (days[at].item() + timedelta(1), days[at + 1].item()) for at in np.flatnonzero(missing)
    )
    ordinary = gaps[~missing]
    numbers = (days - days[0]).astype(np.int64)
    covered = Coverage(excluded=excluded).mask(days[0].item(), int(numbers[-1]) + 1)
    unusual = _is_unusual_gap(ordinary)
    silences = np.column_stack((numbers[:-1] + 1, numbers[1:]))[~missing][unusual]
    unusual[unusual] = [
        not _returns_each_year(first, stop, numbers, covered) for first, stop in silences
    ]
    longest = ordinary[~unusual].max()
    return Coverage(
        first=days[0].item(),
        end=days[-1].item() + timedelta(1),
        excluded=excluded,
        # Rates that follow the weather give long lulls, and an end often falls in one.
        slack_days=int(max(2 * longest, 5 * ordinary.mean())),
        notes=tuple(
            f"The catalogue has no event from {first} to {end - timedelta(1)}, which includes a "
            "whole year, so those days are taken as missing and not as quiet. If they were quiet, "
            "set catalog.coverage."
            for first, end in excluded
        ),
    )


def _is_unusual_gap(gap_days: Integers) -> Flags:
    fifth_longest = np.sort(gap_days)[-min(5, len(gap_days))]
    return np.asarray(gap_days > max(30, 20 * gap_days.mean(), 4 * fifth_longest))


def _returns_each_year(first: int, stop: int, event_days: Integers, covered: Flags) -> bool:
    """Whether the days of a silence have under half the activity of the rest in other years."""
    days = np.arange(len(covered))
    active = np.isin(days, event_days)
    in_season = (days - first) % DAYS_PER_YEAR < stop - first
    other_years = covered & in_season & ((days < first) | (days >= stop))
    rest = covered & ~in_season
    if other_years.sum() < (stop - first) / 2 or not rest.any():
        return False
    return bool(active[other_years].mean() < _SEASONAL_SHARE * active[rest].mean())


def coverage_remarks(coverage: Coverage, period: Span, times: Times) -> list[str]:
    """The days of a period that are not covered, and gaps that suggest more such days."""
    start, end = period
    remarks = list(coverage.notes)
    covered = coverage.mask(start, (end - start).days)

    def format_days(first: int, stop: int) -> str:
        return f"{start + timedelta(first)} to {start + timedelta(stop - 1)}"

    if not covered.all():
        spans = ", ".join(format_days(*run) for run in true_runs(~covered))
        how = " This is inferred from its events; catalog.coverage sets it."
        remarks.append(
            f"The catalogue does not cover {spans}. Those {(~covered).sum():,} days "
            f"count in no fit, score or mean rate.{how if coverage.slack_days else ''}"
        )
    days = (np.unique(times.astype("datetime64[D]")) - np.datetime64(start)).astype(np.int64)
    days = days[(days >= 0) & (days < len(covered))]
    if len(days) >= _MIN_EVENT_DAYS:
        unusual = _is_unusual_gap(np.diff(np.cumsum(covered)[days]))
        seasonal = []
        for before, after in itertools.compress(itertools.pairwise(days.tolist()), unusual):
            if _returns_each_year(before + 1, after, days, covered):
                seasonal.append(format_days(before + 1, after))
            else:
                remarks.append(
                    f"There is no earthquake from {format_days(before + 1, after)}, far too long "
                    "for this catalogue's rate. If the network was down, list those days under "
                    "catalog.excluded."
                )
        if seasonal:
            remarks.append(
                f"The same season is quiet each year, and silent from {seasonal[0]}. It counts as "
                "quiet, unless you leave those days out of the coverage."
            )
    return remarks
