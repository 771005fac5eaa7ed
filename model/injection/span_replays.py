"""The forecast ranges beside what then came, and the spans that cannot be forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.results import Result
from rainquake.model.text import dataframe

from .futures import SPANS, catalogue_days_left, span_days
from .stimulation import Stimulation

_WIDEST_RANGE = 15
"""The ratio of a range's ends, beyond which it is no forecast."""
_FEW_EVENTS = 5
"""Added to both ends first, since 0 to 30 earthquakes is a forecast."""
_LEAST_HELD = 0.8
_ENOUGH_STARTS = 12
_TOO_WIDE = "too little is known yet to narrow down the number of earthquakes"
_MISSED = "the earlier forecasts here have missed too often"
_LEAST_SCORED_DAYS = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class SpanReplay(Result):
    """The forecasts of one span as planned, beside what came: one for each start with an outcome.

    A whole plan that outlasts the catalogue is scored as far as that reaches, if that is two days
    or more. Spans overlap, so neighbouring starts are not independent trials.

    Attributes
    ----------
    span : str
        "next_window", "next_day" or "whole_plan".
    start_days, end_days : ndarray
        In days since injection began.
    low, median, high : ndarray
        The 5, 50 and 95 % quantiles of the count that was forecast.
    observed : ndarray
        The count that came.
    stimulation : Stimulation or None
        The one behind it, for the figure.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.

    Examples
    --------
    >>> import rainquake as rq
    >>> from dataclasses import replace
    >>> stimulation = replace(rq.data.stimulation_example(), days=2.5)
    >>> next_day = rq.forecast_injection(stimulation).replays["next_day"]
    >>> float(next_day.end_days[-1]), bool(next_day.held.mean() > 0.8)
    (2.5, True)
    """

    span: str
    start_days: Floats
    end_days: Floats
    low: Floats
    median: Floats
    high: Floats
    observed: Integers
    stimulation: Stimulation | None = field(default=None, repr=False)

    @property
    def held(self) -> Flags:
        """Whether the count that came lay in the 90 % range."""
        return (self.low <= self.observed) & (self.observed <= self.high)

    @property
    def within_factor_two(self) -> Flags:
        """Whether the median was from half to twice the count that came."""
        return (self.median <= 2 * self.observed) & (self.observed <= 2 * self.median)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the forecasts and the outcomes, with one row for each start."""
        columns = {
            "start_day": self.start_days,
            "end_day": self.end_days,
            "low_events": self.low,
            "median_events": self.median,
            "high_events": self.high,
            "observed_events": self.observed,
            "held": self.held,
        }
        return dataframe(columns, simulated=self.simulated)


def replay_spans(
    stimulation: Stimulation, ranges: Floats, scored_ranges: Floats
) -> dict[str, SpanReplay]:
    """`scored_ranges` are the whole plan's, but only as far as the catalogue reaches."""
    days, magnitudes = stimulation.all_events
    days = days[magnitudes >= stimulation.lowest_edge - 1e-6]
    left = catalogue_days_left(stimulation)
    lengths = span_days(stimulation).T
    lengths[-1] = np.minimum(lengths[-1], left)
    scored = lengths <= left + 1e-9
    scored[-1] = left >= _LEAST_SCORED_DAYS
    by_span = *np.moveaxis(ranges, 1, 0)[:-1], scored_ranges
    replays = {}
    for span, length, kept, quantiles in zip(SPANS, lengths, scored, by_span, strict=True):
        starts = stimulation.issue_days[kept]
        ends = starts + length[kept]
        low, median, high = quantiles[kept].T
        replays[span] = SpanReplay(
            span=span,
            start_days=starts,
            end_days=ends,
            low=low,
            median=median,
            high=high,
            observed=np.searchsorted(days, ends) - np.searchsorted(days, starts),
            stimulation=stimulation,
        )
    return replays


def has_failed(replay: SpanReplay, days: Floats) -> Flags:
    """Whether, by each day, the ranges of the spans that were over had missed too often.

    Either most had missed, or those that do not overlap, and so are separate trials, had held
    significantly less often than four times in five.
    """

    def held_and_over(starts: list[int]) -> tuple[Integers, Integers]:
        over = np.searchsorted(replay.end_days[starts], days + 1e-9)
        return np.append(0, np.cumsum(replay.held[starts]))[over], over

    separate: list[int] = []
    for index, start in enumerate(replay.start_days):
        if not separate or start >= replay.end_days[separate[-1]] - 1e-9:
            separate.append(index)
    significant = special.bdtr(*held_and_over(separate), _LEAST_HELD) < SIGNIFICANCE_LEVEL
    held, over = held_and_over(list(range(len(replay.held))))
    return np.asarray(significant | ((over >= _ENOUGH_STARTS) & (2 * held < over)))


def refusals(
    planned_ranges: Floats, replays: Mapping[str, SpanReplay], days: Floats
) -> tuple[tuple[str, ...], ...]:
    """By issue and span, why it cannot be forecast, from what was known by then; or "" if it can.

    The plan itself decides for all plans, or only the reassuring ones would get a figure. The
    whole plan needs the next day too.
    """
    low, _, high = np.moveaxis(planned_ranges + _FEW_EVENTS, -1, 0)
    reasons = np.where(high > _WIDEST_RANGE * low, _TOO_WIDE, "").astype(object)
    for span, replay in replays.items():
        reasons[has_failed(replay, days), SPANS.index(span)] = _MISSED
    return tuple((window, day, day or whole_plan) for window, day, whole_plan in reasons)
