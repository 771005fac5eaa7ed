"""The compiled loop that integrates Dieterich's (1994) law over planes, depths and days.

With s = S / Aσ and K = exp(s), the law has the solution R / r = K / G, where
G = 1 + ∫K dt / t_a, and the expected count in an interval is r t_a times the growth of ln G.
The slow stress is linear within a day. The tide, which here stands for any hourly term, is
constant within an hour. So a day's ∫K is a polynomial in exp(slope per hour): one multiply-add for
each state and hour, with no division.
Days are independent until G is summed, so the inner loops run over days and vectorise.

Exponents are kept apart from their factors, and a block of days that would still overflow is
summed in logarithms. exp and log are written out here because LLVM cannot vectorise calls to
the C library, and in this file because numba's cache does not notice edits to another.
"""

import math

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.parallel import compiled

_HOURS = 24
_BLOCK = 128
"""Days at a time: one plane's tide factors then stay in the first-level cache."""
_SAFE = 200.0
"""Three exponents of this size multiply without overflow."""

_TWO_52 = 2.0**52
_ROUNDER = _TWO_52 + 1023
"""Adding this rounds to an integer and leaves it, as a biased exponent, in the lowest bits."""
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(11, 0, -1))
_ATANH_SERIES = tuple(2 / power for power in range(17, 0, -2))

_compiled = compiled(error_model="numpy", fastmath={"contract"})


@_compiled
def _exp_parts(x: float) -> tuple[float, float]:
    """2ᵏ and exp(x - k ln 2) - 1, for x within ±700."""
    shifted = x * (1 / math.log(2.0)) + _ROUNDER
    rest = x - (shifted - _ROUNDER) * math.log(2.0)
    c, square = _EXP_SERIES, rest * rest
    odd = ((((c[0] * square + c[2]) * square + c[4]) * square + c[6]) * square + c[8]) * square
    even = ((((c[1] * square + c[3]) * square + c[5]) * square + c[7]) * square + c[9]) * square
    bits = np.float64(shifted).view(np.int64) << 52
    return np.int64(bits).view(np.float64), odd * rest + rest + even


@_compiled
def _clipped(x: float) -> float:
    x = x if x > -700.0 else -700.0
    return x if x < 700.0 else 700.0


@_compiled
def _exp(x: float) -> float:
    power, excess = _exp_parts(_clipped(x))
    return power * excess + power


@_compiled
def _exp_and_mean(x: float) -> tuple[float, float]:
    """exp(x), and its mean over the interval from 0 to x, which is (exp(x) - 1) / x."""
    x = x if x != 0.0 else 1e-100
    power, excess = _exp_parts(_clipped(x))
    return power * excess + power, (power * excess + (power - 1.0)) / x


@_compiled
def _mean_exp(x: float) -> float:
    return _exp_and_mean(x)[1]


@_compiled
def _log1p(x: float) -> float:
    """ln(1 + x) for finite x >= 0."""
    exponent = np.float64((1.0 + x) * math.sqrt(2.0)).view(np.int64) >> 52
    power = np.int64(exponent << 52).view(np.float64)
    k = np.int64(exponent | 0x4330000000000000).view(np.float64) - _ROUNDER
    ratio = (x + (1.0 - power)) / (x + (1.0 + power))
    c, square = _ATANH_SERIES, ratio * ratio
    fourth = square * square
    even = (((c[0] * fourth + c[2]) * fourth + c[4]) * fourth + c[6]) * fourth + c[8]
    odd = ((c[1] * fourth + c[3]) * fourth + c[5]) * fourth + c[7]
    return k * math.log(2.0) + ratio * (even + odd * square)


@_compiled
def _tide(strain: Floats, coupling: Floats, hour: int, day: int) -> float:
    total = 0.0
    for component in range(len(coupling)):
        total += coupling[component] * strain[component, hour, day]
    return total


@_compiled
def _fill_tide_factors(
    factors: Floats, strain: Floats, coupling: Floats, first: int, days: int
) -> None:
    """exp(tide) for a block, flat, hour after hour. The tide must lie within ±`_SAFE`."""
    # The body tide's three components take one pass. Any that are lacking count as 0.
    b, c = min(1, len(coupling) - 1), min(2, len(coupling) - 1)
    of_a, of_b, of_c = coupling[0], coupling[b] if b else 0.0, coupling[c] if c > b else 0.0
    for hour in range(_HOURS):
        for i in range(days):
            day = np.uint64(first + i)
            tide = of_a * strain[0, hour, day] + of_b * strain[b, hour, day]
            factors[hour * _BLOCK + i] = tide + of_c * strain[c, hour, day]
        for more in range(3, len(coupling)):
            scale = coupling[more]
            for i in range(days):
                factors[hour * _BLOCK + i] += scale * strain[more, hour, np.uint64(first + i)]
        factors[hour * _BLOCK + days : (hour + 1) * _BLOCK] = 0.0
    for i in range(_HOURS * _BLOCK):
        power, excess = _exp_parts(factors[i])
        factors[i] = power * excess + power


@_compiled
def _log_hour_sum(strain: Floats, coupling: Floats, day: int, hours: int, slope: float) -> float:
    """ln Σ exp(tide + slope · hour) over a day's first hours, for exponents of any size."""
    top = -np.inf
    for hour in range(hours):
        top = max(top, _tide(strain, coupling, hour, day) + slope * hour)
    total = 0.0
    for hour in range(hours):
        below = _tide(strain, coupling, hour, day) + slope * hour - top
        if below > -40.0:
            total += _exp(below)
    return top + math.log(total)


@_compiled
def _day_integrals(
    exponent: Floats, factor: Floats, stress: Floats, days: int, loading: float
) -> None:
    """∫K dt / t_a = factor · exp(exponent) for each day, without tides."""
    for i in range(days):
        exponent[i] = stress[i] if stress[i] > stress[i + 1] else stress[i + 1]
        factor[i] = loading * _mean_exp(-abs(stress[i + 1] - stress[i]))


@_compiled
def _tidal_day_integrals(
    exponent: Floats,
    factor: Floats,
    growth: Floats,
    stress: Floats,
    tide: Floats,
    days: int,
    loading: float,
) -> int:
    """The same with tides: the first hour's integral times Σ exp(tide) · growthʰᵒᵘʳ.

    Returns the number of days that are too steep for that sum.
    """
    steep = 0
    for i in range(days):
        steep += abs(stress[i + 1] - stress[i]) > _SAFE
        exponent[i] = stress[i]
    for i in range(days):
        growth[i], factor[i] = _exp_and_mean((stress[i + 1] - stress[i]) * (1 / _HOURS))
    for i in range(days):
        square = growth[i] * growth[i]
        even, odd = 0.0, 0.0
        for pair in range(_HOURS // 2):
            even = even * square + tide[(_HOURS - 2 - 2 * pair) * _BLOCK + i]
            odd = odd * square + tide[(_HOURS - 1 - 2 * pair) * _BLOCK + i]
        factor[i] *= loading * (1 / _HOURS) * (even + odd * growth[i])
    return steep


@_compiled
def _accumulate(
    counts: Floats, exponent: Floats, factor: Floats, grown: Floats, log_g: float, days: int
) -> float:
    """Add each day's growth of ln G to `counts`, and return ln G after the block.

    Leaves G at the start of day i as grown[i] · exp(exponent[i]).
    """
    unsafe = 0
    for i in range(days):
        unsafe += exponent[i] - log_g > _SAFE
    if unsafe:
        for i in range(days):
            log_gain = exponent[i] + math.log(factor[i]) - log_g
            exponent[i], grown[i] = log_g, 1.0
            growth = max(log_gain, 0.0) + _log1p(_exp(-abs(log_gain)))
            counts[i] += growth
            log_g += growth
        return log_g
    for i in range(days):
        factor[i] *= _exp(exponent[i] - log_g)
        exponent[i] = log_g
    total = 1.0
    for i in range(days):
        grown[i] = total
        total += factor[i]
    for i in range(days):
        counts[i] += _log1p(factor[i] / grown[i])
    return log_g + math.log(total)


@_compiled
def _add_event_rates(rates: Floats, terms: Floats, step: float, tidal: bool) -> None:
    """Add R / r = K / G, where G has three parts. The terms were gathered so that this vectorises.

    Their rows are the factor and exponent of G / K at the day's start, the same for the day's whole
    hours, and the slope of the last step with the share of it that has passed.
    """
    for i in range(len(rates)):
        terms[0, i] *= _exp(terms[1, i])
    for i in range(len(rates) if tidal else 0):
        terms[0, i] += step * _mean_exp(-abs(terms[4, i])) * terms[2, i] * _exp(terms[3, i])
    for i in range(len(rates)):
        rates[i] += 1.0 / (terms[0, i] + step * terms[5, i] * _mean_exp(-terms[4, i] * terms[5, i]))


@_compiled
def _fill_slow_stress(
    stress: Floats,
    series: Floats,
    rows: Integers,
    coupling: Floats,
    first: int,
    days: int,
    loading: float,
) -> None:
    """The daily terms' change since the block's first edge, plus the tectonic stress."""
    if len(rows) == 0:
        for i in range(days + 1):
            stress[i] = loading * np.int32(i)
        return
    # Most classes have one or two terms, and those take a single pass.
    second = min(1, len(rows) - 1)
    a, b = np.uint64(rows[0]), np.uint64(rows[second])
    of_a, of_b = coupling[0], coupling[second] if second else 0.0
    origin = of_a * series[a, first] + of_b * series[b, first]
    for i in range(days + 1):
        edge = np.uint64(first + i)
        slow = of_a * series[a, edge] + of_b * series[b, edge]
        stress[i] = slow - origin + loading * np.int32(i)
    for term in range(2, len(rows)):
        row, scale = np.uint64(rows[term]), coupling[term]
        origin = series[row, first]
        for i in range(days + 1):
            stress[i] += scale * (series[row, np.uint64(first + i)] - origin)


@_compiled
def integrate(
    series: Floats,
    rows: Integers,
    slow_coupling: Floats,
    strain: Floats,
    tide_coupling: Floats,
    tide_bound: float,
    loading: float,
    event_days: Floats,
    counts: Floats,
    rates: Floats,
) -> None:
    """Add, over planes, each day's growth of ln G to `counts` and R / r at the events to `rates`.

    The daily terms are rows of `series`, by day edge; `rows` picks them by depth and term. The
    hourly ones are in `strain`, by component, hour and day, which is empty if there are none. The
    couplings, by plane, depth and term or component, turn both into units of Aσ. The hourly
    coupling may have one depth for all. `loading` is a day's tectonic stress in those units.
    `counts` is by depth and day, and `rates` by depth and event.
    """
    depths, all_days = counts.shape
    tidal, strong_tide = strain.size > 0, tide_bound > _SAFE
    steps = _HOURS if tidal else 1
    step = loading / steps
    stress, tide = np.empty(_BLOCK + 1), np.empty(_HOURS * _BLOCK)
    exponent, factor = np.empty(_BLOCK), np.empty(_BLOCK)
    grown, growth = np.empty(_BLOCK), np.empty(_BLOCK)
    # ln G less the slow stress at the start of the block. R = r at first, whatever the tide.
    states = np.zeros((len(slow_coupling), depths))
    tide_depths = tide_coupling.shape[1]
    for plane in range(len(states) if tidal else 0):
        for depth in range(depths):
            states[plane, depth] = _tide(strain, tide_coupling[plane, depth % tide_depths], 0, 0)

    for first in range(0, all_days, _BLOCK):
        days = min(_BLOCK, all_days - first)
        early, late = np.searchsorted(event_days, first), np.searchsorted(event_days, first + days)
        terms = np.empty((6, late - early))
        for plane in range(len(states)):
            coupling = tide_coupling[plane, 0]
            for depth in range(depths):
                if tidal and depth < tide_depths:
                    coupling = tide_coupling[plane, depth]
                    if not strong_tide:
                        _fill_tide_factors(tide, strain, coupling, first, days)
                scales = slow_coupling[plane, depth]
                _fill_slow_stress(stress, series, rows[depth], scales, first, days, loading)

                if not tidal:
                    _day_integrals(exponent, factor, stress, days, loading)
                elif strong_tide or _tidal_day_integrals(
                    exponent, factor, growth, stress, tide, days, loading
                ):
                    for i in range(days):
                        slope = (stress[i + 1] - stress[i]) / _HOURS
                        if strong_tide or abs(stress[i + 1] - stress[i]) > _SAFE:
                            hours = _log_hour_sum(strain, coupling, first + i, _HOURS, slope)
                            exponent[i] = stress[i] + max(slope, 0.0) + hours
                            factor[i] = step * _mean_exp(-abs(slope))
                log_g = _accumulate(
                    counts[depth, first:], exponent, factor, grown, states[plane, depth], days
                )
                states[plane, depth] = log_g - stress[days]

                for event in range(early, late):
                    day = int(event_days[event])
                    i, elapsed = day - first, (event_days[event] - day) * steps
                    hour, slope = int(elapsed), (stress[i + 1] - stress[i]) * (1 / steps)
                    log_k = slope * elapsed + (_tide(strain, coupling, hour, day) if tidal else 0.0)
                    shift, total = max(slope, 0.0) - log_k, 0.0
                    if hour and (strong_tide or abs(stress[i + 1] - stress[i]) > _SAFE):
                        shift += _log_hour_sum(strain, coupling, day, hour, slope)
                        total = 1.0
                    else:
                        for earlier in range(hour - 1, -1, -1):
                            total = total * growth[i] + tide[earlier * _BLOCK + i]
                    row = event - early
                    terms[0, row], terms[1, row] = grown[i], exponent[i] - stress[i] - log_k
                    terms[2, row], terms[3, row] = total, shift
                    terms[4, row], terms[5, row] = slope, elapsed - hour
                if late > early:
                    _add_event_rates(rates[depth, early:late], terms, step, tidal)
