"""Counts by day or by hour, declustered by Omori weights, and their slow trend."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from rainquake.model.aftershocks.omori import OmoriSums
from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.records.coverage import Span
from rainquake.model.study import Study

from .permutations import record_span, scored_days

_TREND_DAYS = 365
_K, _C, _P = 0.1, 0.05, 1.5
"""An Omori law in quiet gaps, the same for every catalogue. It was chosen on simulations."""
_SAMPLES_PER_STEP = 4
"""The times in a step at which to find what an event would have weighed."""


@dataclass(frozen=True, eq=False, kw_only=True)
class DeclusteredCounts:
    """By step. An event weighs 1 / (1 + 0.1 Σ (s + 0.05)^-1.5), over the times s since others.

    Those are in quiet gaps: the mean wait from a random moment, which no swarm shortens much.
    """

    covered: Flags
    counts: Floats
    weighted: Floats
    exposure: Floats
    """The weight that an event would have had in the step. So `weighted / exposure` is a rate."""
    event_weights: Floats
    event_steps: Integers
    magnitudes: Floats
    """One an event, and NaN where it is unknown."""
    steps_per_day: int = 1
    detected: Floats | float = 1.0
    """The share of the earthquakes that the network records."""

    @cached_property
    def trend(self) -> Floats:
        """What `weighted` would be under the slow trend alone."""
        recorded = self.detected * self.covered.astype(np.float64)
        return slow_trend(self.weighted, recorded, self.steps_per_day)

    def allowing_for(self, loss: Floats) -> "DeclusteredCounts":
        """For a network that records exp(-loss) of the earthquakes."""
        return replace(self, detected=np.exp(-loss)) if loss.any() else self

    def of_days(self, counted: Flags) -> "DeclusteredCounts":
        """With each of some days as one event, and no other."""
        ones = (counted & self.covered).astype(np.float64)
        days = np.flatnonzero(ones)
        return DeclusteredCounts(
            covered=self.covered,
            counts=ones,
            weighted=ones,
            exposure=self.covered.astype(np.float64),
            event_weights=np.ones(len(days)),
            event_steps=days,
            magnitudes=np.full(len(days), np.nan),
        )


def _smooth(values: Floats, steps_per_day: int) -> Floats:
    width = _TREND_DAYS * steps_per_day
    size = fft.next_fast_len(len(values) + 5 * width, real=True)
    gaussian = np.exp(-2 * (np.pi * width * fft.rfftfreq(size)) ** 2)
    return np.asarray(fft.irfft(fft.rfft(values, size) * gaussian, size)[: len(values)])


def slow_trend(counts: Floats, exposure: Floats, steps_per_day: int = 1) -> Floats:
    """The counts at a rate that changes only over years, as when a network does."""
    smoothed = np.maximum(_smooth(counts, steps_per_day), 1e-9)
    return exposure * smoothed / np.maximum(_smooth(exposure, steps_per_day), 1e-9)


def detrended(values: Floats, steps_per_day: int = 1) -> Floats:
    """Less a straight line, which a smooth would bend at the ends, and less the slow trend."""
    time = np.linspace(-1, 1, len(values))
    rest = values - values.mean() - time * (time @ values) / (time @ time)
    return rest - _smooth(rest, steps_per_day) / _smooth(np.ones(len(rest)), steps_per_day)


def declustered_counts(
    event_times: Floats, covered: Flags, magnitudes: Floats | None = None, steps_per_day: int = 1
) -> DeclusteredCounts:
    """For sorted times, in steps, that are covered. The clock stands still in the other steps."""
    steps = event_times.astype(np.int64)
    edges = np.append(0.0, np.cumsum(covered))
    # Events that share a time stamp still follow one another.
    clock = edges[steps] + event_times - steps + 1e-10 * steps_per_day * np.arange(len(steps))
    gaps = np.diff(clock, prepend=0.0, append=edges[-1])
    weights = np.empty(0)
    omori_sums = np.zeros(_SAMPLES_PER_STEP * int(edges[-1]))
    if len(steps):
        quiet_gap = float(gaps @ gaps / gaps.sum()) / 2
        sums = OmoriSums(clock / quiet_gap, np.zeros(len(steps)), _C)
        step = 1 / _SAMPLES_PER_STEP / quiet_gap
        weights = 1 / (1 + _K * sums.at_events(_C, 1.0, _P)[0])
        omori_sums = sums.on_grid(_C, _P, step / 2, step, len(omori_sums))
    exposure = np.zeros(len(covered))
    exposure[covered] = (1 / (1 + _K * omori_sums)).reshape(-1, _SAMPLES_PER_STEP).mean(axis=1)
    return DeclusteredCounts(
        covered=covered,
        counts=np.bincount(steps, minlength=len(covered)).astype(np.float64),
        weighted=np.bincount(steps, weights, len(covered)).astype(np.float64),
        exposure=exposure,
        event_weights=weights,
        event_steps=steps,
        magnitudes=np.full(len(steps), np.nan) if magnitudes is None else magnitudes,
        steps_per_day=steps_per_day,
    )


def study_declustered_counts(
    study: Study, span: Span | None = None, steps_per_day: int = 1
) -> DeclusteredCounts:
    """Of the fit and test periods, over a span that is by default the weather's."""
    span = span or record_span(study)
    events = study.events_in(study.periods.scored)
    days = study.event_days[events] + (study.periods.start - span[0]).days
    magnitudes = None if study.events is None else study.events.magnitudes
    return declustered_counts(
        days * steps_per_day,
        np.repeat(scored_days(study, span), steps_per_day),
        None if magnitudes is None else magnitudes[events],
        steps_per_day,
    )
