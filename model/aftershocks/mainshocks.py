"""Which earthquakes are mainshocks, and the covered time and the earthquakes that follow them."""

import math
from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.constants import MAGNITUDE_SLACK, SECONDS_PER_DAY
from rainquake.model.errors import InputError
from rainquake.model.records.coverage import true_runs
from rainquake.model.study import Catalog, Study

FIRST_LAG_DAYS = 1 / SECONDS_PER_DAY
_LARGEST_SHARE = 0.05
_FEWEST_LARGEST, _MOST_LARGEST = 10, 100


@dataclass(frozen=True, eq=False, kw_only=True)
class MainshockWindows:
    """Mainshocks, each followed for up to `days`. A lag is the time since the latest, in days."""

    mainshocks: Catalog
    min_magnitude: float
    days: float
    lags: Floats
    """Of each earthquake that follows one."""
    near: Floats
    far: Floats
    """The lags at which each span of covered time begins and ends."""
    origins: Floats
    magnitudes: Floats
    """Of each span's mainshock. Origins are in days after the study's `periods.start`."""


def _usual_threshold(magnitudes: Floats) -> float:
    """That of the largest twentieth, but of 10 to 100 earthquakes."""
    known = np.sort(magnitudes[np.isfinite(magnitudes)])
    count = min(max(round(_LARGEST_SHARE * len(known)), _FEWEST_LARGEST), _MOST_LARGEST)
    return math.floor(10 * known[-count:][0] + MAGNITUDE_SLACK) / 10


def is_mainshock(times: Floats, magnitudes: Floats, least: float, days: float) -> Flags:
    """Only the past decides, since a rule that looked ahead would bias the rate that follows.

    >>> is_mainshock(np.array([0.0, 1, 2, 20]), np.array([3.0, 2, 4, 2]), 2, 10).tolist()
    [True, False, True, True]
    """
    flags = magnitudes >= least - MAGNITUDE_SLACK
    large = np.flatnonzero(flags)
    sizes = magnitudes[large]
    for position, first in enumerate(np.searchsorted(times[large], times[large] - days)):
        flags[large[position]] = not (sizes[first:position] >= sizes[position]).any()
    return flags


def _watched(origins: Floats, days: float, covered: Flags) -> tuple[Integers, Floats, Floats]:
    """Each span of covered time that follows a mainshock: its mainshock, and its two lags.

    A mainshock is followed until the next, so that no time counts twice.
    """
    runs = np.array(true_runs(covered))
    last = np.minimum(np.diff(origins, append=np.inf), days)
    near = np.maximum(runs[:, 0] - origins[:, None], FIRST_LAG_DAYS)
    far = np.minimum(runs[:, 1] - origins[:, None], last[:, None])
    return np.nonzero(near < far)[0], near[near < far], far[near < far]


def _stackable_events(study: Study) -> Catalog:
    """Those of the fit and test periods, or `InputError` if they lack what a stack needs."""
    if study.events is None:
        raise InputError("A stack needs earthquakes, and this study has no catalogue.")
    events = study.events.select(study.event_days >= study.periods.scored.start)
    if not len(events):
        raise InputError("A stack needs earthquakes, and the fit and test periods have none.")
    if events.magnitudes is None or np.isnan(events.magnitudes).all():
        raise InputError("Mainshocks are told by their magnitudes, and the catalogue gives none.")
    if (events.times == events.times.astype("datetime64[D]")).all():
        raise InputError("A stack needs the time of day, and the catalogue gives only dates.")
    return events


def follow_mainshocks(study: Study, min_magnitude: float | None, days: float) -> MainshockWindows:
    events, history = _stackable_events(study), study.catalog
    assert events.magnitudes is not None
    assert history is not None
    assert history.magnitudes is not None
    least = _usual_threshold(events.magnitudes) if min_magnitude is None else min_magnitude
    times, all_times = (each.days_since(study.periods.start) for each in (events, history))
    is_main = is_mainshock(all_times, history.magnitudes, least, days) & np.isin(all_times, times)
    origins = all_times[is_main]
    owners, near, far = _watched(origins, days, study.covered)
    if not len(owners):
        raise InputError(
            f"No earthquake of magnitude {least:g} or more is a mainshock. The largest of the fit "
            f"and test periods has {np.nanmax(events.magnitudes):.3g}."
        )
    latest = np.searchsorted(origins, times) - 1
    lags = (times - origins[latest])[latest >= 0]
    lags = lags[(lags > FIRST_LAG_DAYS) & (lags <= days)]

    return MainshockWindows(
        mainshocks=history.select(is_main),
        min_magnitude=least,
        days=days,
        lags=lags,
        near=near,
        far=far,
        origins=origins[owners],
        magnitudes=history.magnitudes[is_main][owners],
    )
