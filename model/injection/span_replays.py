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

from .futures import SPANS, Futures, catalogue_days_left, count_ranges, span_days
from .stimulation import Stimulation

WIDEST_RANGE = 15
"""The ratio of a range's ends, beyond which it is no forecast."""
_FEW_EVENTS = 5
"""Added to both ends first, since 0 to 30 earthquakes is a forecast."""
_LEAST_HELD = 0.8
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


def replay_spans(stimulation: Stimulation, futures: Futures) -> dict[str, SpanReplay]:
    days, magnitudes = stimulation.all_events
    days = days[magnitudes >= stimulation.lowest_edge - 1e-6]
    left = catalogue_days_left(stimulation)
    lengths = span_days(stimulation).T
    lengths[-1] = np.minimum(lengths[-1], left)
    scored = lengths <= left + 1e-9
    scored[-1] = left >= _LEAST_SCORED_DAYS
    totals = *np.moveaxis(futures.totals["planned"], 1, 0)[:-1], futures.scored_totals
    replays = {}
    for span, length, kept, total in zip(SPANS, lengths, scored, totals, strict=True):
        starts = stimulation.issue_days[kept]
        ends = starts + length[kept]
        low, median, high = count_ranges(total[kept]).T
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


def too_wide(ranges: Floats) -> Flags:
    """`ranges` has the low, the median and the high in its last axis."""
    return ranges[..., -1] + _FEW_EVENTS > WIDEST_RANGE * (ranges[..., 0] + _FEW_EVENTS)


def has_failed(replay: SpanReplay, days: Floats) -> Flags:
    """Whether, by each day, the ranges had held significantly less often than four times in five.

    Only spans that do not overlap count, so that the binomial test has separate trials.
    """
    separate: list[int] = []
    for index, start in enumerate(replay.start_days):
        if not separate or start >= replay.end_days[separate[-1]] - 1e-9:
            separate.append(index)
    trials = np.searchsorted(replay.end_days[separate], days + 1e-9)
    held = np.append(0, np.cumsum(replay.held[separate]))[trials]
    return np.asarray(special.bdtr(held, trials, _LEAST_HELD) < SIGNIFICANCE_LEVEL)


def forecastable_spans(
    ranges: Floats, planned_ranges: Floats, replays: Mapping[str, SpanReplay], days: Floats
) -> Flags:
    """By issue and span, from what was known by then. The whole plan needs the next day too.

    A plan with less flow is never too uncertain while the plan itself is not, which bounds it.
    """
    refused = too_wide(ranges) & too_wide(planned_ranges)
    for span, replay in replays.items():
        refused[:, SPANS.index(span)] |= has_failed(replay, days)
    refused[:, -1] |= refused[:, -2]
    return ~refused
