"""Tidal triggering: the real origin times are ranked among surrogates shifted by whole days.

Each month's earthquakes move together, so clusters stay whole and keep their time of day, while
the Moon's tides turn by about 25° a day. The Sun's, which share the day's period, get no credit.
"""

import itertools
from dataclasses import dataclass, field

import numpy as np

from rainquake.model.arrays import Flags, Floats, Integers
from rainquake.model.constants import HOURS_PER_DAY
from rainquake.model.results import Result
from rainquake.model.stress.coulomb import coulomb_stress, tidal_tensors
from rainquake.model.stress.drivers.tide import tidal_term
from rainquake.model.stress.terms import HourlyTerm
from rainquake.model.study import Parameters, Planes, Study

from .permutation_test import MIN_EVENTS
from .permutations import z_scores

_MONTH_DAYS = 30
"""Two cycles from springs to neaps."""
_MIN_MONTHS = 3
_SURROGATES = 1999
_BURST_DAYS = 0.125
_ORIENTATIONS = np.array(
    list(itertools.product(range(0, 360, 20), (30, 60, 90), range(-150, 181, 30))), dtype=float
)


@dataclass(frozen=True, kw_only=True)
class TidalTest(Result):
    """The test of tidal triggering, against 1,999 surrogate catalogues shifted by whole days.

    Attributes
    ----------
    p_value : float
        The share of the catalogues, the real one included, that score as high as the real one.
    at_floor : bool
        Whether no surrogate scored as high. The p-value is then an upper bound.
    orientations : int
        The fault planes searched over, which the p-value allows for; 0 for the study's own.
    real_score : float
        The tidal Coulomb stress at the earthquakes, in standard deviations above the mean of all
        the catalogues.
    scores : ndarray
        The same for each surrogate.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    p_value: float
    at_floor: bool
    orientations: int
    real_score: float
    scores: Floats = field(compare=False)


def _couplings(study: Study, parameters: Parameters, tide: HourlyTerm) -> Floats:
    if not study.site.planes.assumed:
        return np.asarray(tide.coupling_pa.mean(axis=0))
    strike, dip, rake = _ORIENTATIONS.T
    tensors = tidal_tensors(parameters.poisson_ratio, "plane_stress")
    planes = Planes(strike=strike, dip=dip, rake=rake)
    return coulomb_stress(tensors, planes, parameters.friction, parameters.skempton)


def no_tidal_test_reason(study: Study) -> str | None:
    days = study.event_days[_in_covered_months(study)]
    if len(days) < MIN_EVENTS or len(np.unique(_month_numbers(study, days))) < _MIN_MONTHS:
        return f"it needs {MIN_EVENTS} earthquakes, in {_MIN_MONTHS} different months"
    if np.unique(np.rint(days % 1 * 1440), return_counts=True)[1].max() > len(days) / 2:
        return "most of the earthquakes have no time of day"
    return None


def _month_numbers(study: Study, days: Floats) -> Integers:
    return ((days - study.periods.scored.start) // _MONTH_DAYS).astype(np.int64)


def _in_covered_months(study: Study) -> Flags:
    """The events in months that the catalogue covers whole."""
    covered = study.covered[study.periods.scored]
    by_month = covered[: len(covered) // _MONTH_DAYS * _MONTH_DAYS].reshape(-1, _MONTH_DAYS)
    return np.isin(_month_numbers(study, study.event_days), np.flatnonzero(by_month.all(axis=1)))


def tidal_test(study: Study, parameters: Parameters, seed: int = 0) -> TidalTest:
    """Is the Coulomb stress at the earthquakes higher than at their surrogates?

    It is summed in two ways, over every event and with bursts discounted, and the higher counts.
    """
    tide = tidal_term(study, parameters)
    days = study.event_days[_in_covered_months(study)]
    months, event_month = np.unique(_month_numbers(study, days), return_inverse=True)
    starts = study.periods.scored.start + _MONTH_DAYS * months[event_month]
    hours = (days % 1 * HOURS_PER_DAY).astype(np.int64)
    weights = np.ones(len(days)), -np.expm1(-np.diff(days, prepend=-np.inf) / _BURST_DAYS)
    sums = np.empty((len(weights), 3, len(months), _MONTH_DAYS))
    for shift in range(_MONTH_DAYS):
        shifted = starts + (days.astype(np.int64) - starts + shift) % _MONTH_DAYS
        for weighting, component in itertools.product(range(len(weights)), range(3)):
            strain = weights[weighting] * tide.series[component, hours, shifted]
            sums[weighting, component, :, shift] = np.bincount(event_month, strain)
    # No month may outweigh a usual one by much, whatever its shift.
    sums -= sums.mean(axis=3, keepdims=True)
    rms = np.sqrt((sums**2).mean(axis=(1, 3), keepdims=True))
    sums /= np.hypot(rms, 2 * np.median(rms, axis=2, keepdims=True)) + 1e-30
    shifts = np.random.default_rng(seed).integers(_MONTH_DAYS, size=(len(months), _SURROGATES + 1))
    shifts[:, 0] = 0
    totals = sum(sums[:, :, month, shift] for month, shift in enumerate(shifts))
    couplings = _couplings(study, parameters, tide)
    scores = z_scores((couplings @ totals).reshape(-1, _SURROGATES + 1)).max(axis=0)
    as_high = scores >= scores[0] - 1e-9
    return TidalTest(
        p_value=float(as_high.mean()),
        at_floor=not as_high[1:].any(),
        orientations=len(couplings) if study.site.planes.assumed else 0,
        real_score=float(scores[0]),
        scores=scores[1:],
    )
