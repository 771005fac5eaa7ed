"""Bounds on the maximum magnitude (van der Elst, McGarr), and a binomial test of the b-value."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats
from rainquake.model.constants import SECONDS_PER_DAY, SIGNIFICANCE_LEVEL

from .completeness import rise_to_completeness
from .rate_models import history_at
from .stimulation import Stimulation

RECENT_EVENTS = 100
_SHEAR_MODULUS_PA = 3e10
_CONFIDENCE = 0.95
_LARGE_EVENTS = 10
"""The test takes the magnitude above which Gutenberg-Richter expects about this many."""
_SHARES = np.geomspace(1e-9, 0.999, 120)
_NOTHING = np.zeros(1)


def statistical_bound(
    b_value: float, least: float, cut: float, events: int = 0, to_come: Floats = _NOTHING
) -> float:
    """The largest event stays below this 19 times in 20 (after van der Elst et al. 2016).

    It is of so many known `events`, and of those in futures whose expected counts are `to_come`.
    Gutenberg-Richter runs from `least` to `cut`.

    >>> round(statistical_bound(1.74, 0.9, 7, 693), 1)
    3.3
    """
    none_larger = (1 - _SHARES) ** events * np.exp(-np.outer(_SHARES, to_come)).mean(axis=1)
    hazards = np.log(-np.log(np.clip(none_larger, 1e-300, 1 - 1e-15)))
    share = math.exp(np.interp(math.log(-math.log(_CONFIDENCE)), hazards, np.log(_SHARES)))
    beyond = 10 ** (-b_value * (cut - least))
    return min(least - math.log10(beyond + share * (1 - beyond)) / b_value, cut)


def volume_bound(volume_m3: float) -> float:
    """The moment magnitude of M₀ = G ΔV (McGarr 2014).

    >>> round(volume_bound(11_570), 1)
    3.6
    """
    return (math.log10(_SHEAR_MODULUS_PA * max(volume_m3, 1e-3)) - 9.1) / 1.5


@dataclass(frozen=True, kw_only=True)
class MagnitudeTests:
    """Whether one b-value describes the earthquakes known at an issue."""

    tested_from: float | None
    """The magnitude from which large events are counted; None while there are too few."""
    large_expected: float
    large_observed: int
    p_value: float | None
    """Two-sided, of that count under the b-value."""
    complete_from: float | None
    """A higher completeness magnitude, if small earthquakes are missing above the one in use."""

    @property
    def misfit(self) -> bool:
        return self.p_value is not None and self.p_value <= SIGNIFICANCE_LEVEL

    @property
    def b_rejected(self) -> bool:
        return self.misfit or self.complete_from is not None


def magnitude_tests(stimulation: Stimulation, issue: int) -> MagnitudeTests:
    history = history_at(stimulation, stimulation.issue_cells[issue])
    events = len(history.days)
    b = history.b_value
    step = stimulation.magnitude_step or 0.1
    above = step * round(math.log10(events / _LARGE_EVENTS) / b / step)
    share = 10 ** (-b * max(above, 0))
    observed = int((history.excess > above - 1e-6).sum())
    tails = special.bdtr(observed, events, share), special.bdtrc(observed - 1, events, share)
    tested = events >= RECENT_EVENTS
    rise = rise_to_completeness(history.excess, stimulation.magnitude_step)
    return MagnitudeTests(
        tested_from=stimulation.lowest_magnitude + above if tested else None,
        large_expected=events * share,
        large_observed=observed,
        p_value=min(2 * float(min(tails)), 1.0) if tested else None,
        complete_from=round(stimulation.lowest_magnitude + rise, 2) if rise else None,
    )


@dataclass(frozen=True, kw_only=True)
class LargestEvent:
    """As known at one issue. Each pair is for the operation so far, then with the whole plan.

    A statistical bound is None if its b-value is rejected, or its count cannot be forecast.
    """

    so_far: float
    statistical: tuple[float | None, float | None]
    to_come: float | None
    """The statistical bound on the earthquakes still to come."""
    by_volume: tuple[float, float]
    tests: MagnitudeTests


def largest_event(
    stimulation: Stimulation, issue: int, to_come: Floats | None, cut: float
) -> LargestEvent:
    """`to_come` has each future's expected count in the rest of the plan. No bound passes `cut`."""
    history = history_at(stimulation, stimulation.issue_cells[issue])
    events = len(history.days)
    tests = magnitude_tests(stimulation, issue)

    def by_count(known: int, futures: Floats | None) -> float | None:
        if futures is None or tests.b_rejected:
            return None
        return statistical_bound(history.b_value, stimulation.lowest_edge, cut, known, futures)

    def by_volume(flow: Floats) -> float:
        volume_m3 = float(np.maximum(flow, 0).sum()) * history.cell_days * SECONDS_PER_DAY
        return min(volume_bound(volume_m3), cut)

    planned_flow = np.append(history.flow, stimulation.remaining_plan(len(history.flow)))
    return LargestEvent(
        so_far=stimulation.lowest_magnitude + float(history.excess.max()),
        statistical=(by_count(events, _NOTHING), by_count(events, to_come)),
        to_come=by_count(0, to_come),
        by_volume=(by_volume(history.flow), by_volume(planned_flow)),
        tests=tests,
    )


def recent_b_values(stimulation: Stimulation) -> Floats:
    """At each issue, of the latest 100 earthquakes."""
    histories = [history_at(stimulation, cell) for cell in stimulation.issue_cells]
    return np.array([replace(h, excess=h.excess[-RECENT_EVENTS:]).b_value for h in histories])
