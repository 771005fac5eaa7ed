"""The earthquakes after a storm or around a well, by time since the onset and distance."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.constants import M_PER_KM, SECONDS_PER_DAY
from rainquake.model.errors import InputError
from rainquake.model.injection.flow import Flow
from rainquake.model.injection.stimulation import Stimulation
from rainquake.model.injection.well import hypocentres, offsets_from_well_m
from rainquake.model.stress.recharge import recharge_mm
from rainquake.model.study import Catalog, Study

STORM_WINDOW_DAYS = 30
STORM_DAYS = 7
_ONSET_SHARE = 0.1
_TEST_SHARE = 0.05
_PAUSE_DAYS = 0.25


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud:
    """Located events after the onset. Those up to `span_days` count for the front."""

    onset: np.datetime64
    span_days: float
    times: Times
    days: Floats
    distances_m: Floats
    errors_m: Floats
    """Of the depths; NaN where the catalogue gives none."""
    offsets_m: Floats | None = None
    """East, north and down from the well."""

    @property
    def used(self) -> Flags:
        return self.days <= self.span_days


def _days_since(onset: np.datetime64, times: Times) -> Floats:
    return (times - onset) / np.timedelta64(1, "D")


def _errors_m(catalog: Catalog) -> Floats:
    errors = catalog.depth_errors_km
    return np.full(len(catalog), np.nan) if errors is None else M_PER_KM * errors


def has_water(study: Study) -> bool:
    weather = study.weather
    if weather is None or study.missing_series(study.parameters, "rain"):
        return False
    return weather.rain_mm is not None or study.parameters.snow == "measured"


def daily_water_mm(study: Study) -> Floats:
    """Rain and snowmelt on each day from `periods.start`."""
    water = recharge_mm(study.needed_weather, study.parameters)
    return water[study.spin_up_days :][: study.periods.days]


def wettest_storm(study: Study, span_days: float) -> date:
    """The first day with a tenth of the wettest week's water. The catalogue must cover the span."""
    if not has_water(study):
        raise InputError("The study has no rain to find a storm in. Give the storm's date.")
    water = daily_water_mm(study)
    needed = STORM_DAYS + math.ceil(span_days)
    whole = np.convolve(study.covered, np.ones(min(needed, len(water))), "valid") == needed
    if not whole.any():
        raise InputError(
            f"To find a storm, the catalogue must cover {needed} days on end. Take fewer days, or "
            "give the storm's date."
        )
    totals = np.where(whole, sliding_window_view(water, STORM_DAYS).sum(1)[: len(whole)], 0)
    first = int(totals.argmax())
    if not totals[first] > 0:
        raise InputError("It never rains while the catalogue runs, so there is no storm.")
    wet = water[first : first + STORM_DAYS] >= _ONSET_SHARE * totals[first]
    return study.periods.day(first + int(wet.argmax()))


def storm_cloud(
    study: Study, storm: date | None, span_days: float | None, elevation_m: float | None
) -> Cloud:
    events, periods = study.events, study.periods
    if events is None or events.depths_km is None or not np.isfinite(events.depths_km).any():
        raise InputError("A front after a storm needs a catalogue with depths.")
    elevation_m = study.site.elevation_m if elevation_m is None else elevation_m
    if elevation_m is None or not math.isfinite(elevation_m):
        raise InputError(
            "A front starts at the ground, and catalogues count depth from sea level. Give the "
            "ground's elevation (elevation_m); 0 if these depths are below the ground already."
        )
    span_days = span_days or STORM_WINDOW_DAYS
    storm = storm or wettest_storm(study, span_days)
    first = (storm - periods.start).days
    if not 0 <= first < periods.days:
        last = periods.end - timedelta(1)
        raise InputError(f"The storm must lie from {periods.start} to {last}, not on {storm}.")
    if not study.covered[first]:
        raise InputError(f"The catalogue does not cover the storm's day, {storm}.")
    span_days = min(span_days, periods.days - first)
    onset = np.datetime64(storm, "us")
    days = _days_since(onset, events.times)
    kept = (days > 0) & (days <= span_days) & np.isfinite(events.depths_km)
    return Cloud(
        onset=onset,
        span_days=span_days,
        times=events.times[kept],
        days=days[kept],
        distances_m=M_PER_KM * events.depths_km[kept] + elevation_m,
        errors_m=_errors_m(events)[kept],
    )


def injected_by(flow: Flow, onset: np.datetime64, days: Floats) -> Floats:
    """The volume put in by each of some days after the onset, in m³. The last rate goes on."""
    edges = _days_since(onset, flow.times)
    edges = np.append(edges, max(edges[-1], days.max()) + 1)
    volumes = np.maximum(flow.rates_m3_per_s, 0) * np.diff(edges) * SECONDS_PER_DAY
    return np.interp(days, edges, np.append(0, np.cumsum(volumes)))


def injection_onset(stimulation: Stimulation) -> np.datetime64:
    """The first flow, unless that is a small test with a pause after it."""
    flow = stimulation.flow
    days = stimulation.days_at(flow.times)
    flowing = np.flatnonzero(flow.rates_m3_per_s > 0)
    pauses = days[flowing[1:]] - days[flowing[:-1] + 1]
    starts = np.append(flowing[0], flowing[1:][pauses >= _PAUSE_DAYS])
    moments = np.append(days[starts], stimulation.issue_days[-1])
    volumes = injected_by(flow, stimulation.start, moments)
    onset: np.datetime64 = flow.times[starts[volumes[:-1] <= _TEST_SHARE * volumes[-1]][-1]]
    return onset


def well_cloud(stimulation: Stimulation, span_days: float | None) -> Cloud:
    """It has the events after shut-in too, which by default do not count."""
    catalog = stimulation.catalog
    onset = injection_onset(stimulation)
    lag_days = float((onset - stimulation.start) / np.timedelta64(1, "D"))
    end = (stimulation.days or float(stimulation.issue_days[-1])) - lag_days
    span_days = min(span_days or (stimulation.shut_in_day or math.inf) - lag_days, end)
    days = _days_since(onset, catalog.times)
    places = hypocentres(catalog)
    kept = (days > 0) & (days <= end) & np.isfinite(places).all(axis=1)
    if not kept.any():
        raise InputError("A front needs earthquakes with a latitude, a longitude and a depth.")
    offsets_m = offsets_from_well_m(places[kept], stimulation.well)
    return Cloud(
        onset=onset,
        span_days=span_days,
        times=catalog.times[kept],
        days=days[kept],
        distances_m=np.linalg.norm(offsets_m, axis=1),
        errors_m=_errors_m(catalog)[kept],
        offsets_m=offsets_m,
    )
