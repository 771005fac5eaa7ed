"""Plain NumPy versions of the compiled loops, which share no code with them.

The rate-state loops run over hours, vectorised over planes and depths.
"""

import numpy as np


def _histories(stresses, days):
    """Slow stress by day edge, plane and depth, and the hourly stress likewise by hour, in Pa."""
    slow, tide = np.zeros((days + 1, 1, 1)), np.zeros((days * 24, 1, 1))
    for term in stresses:
        if term.series.ndim == 2:
            slow = slow + term.series.T[: days + 1, None] * term.coupling_pa
        else:
            hours = term.series.transpose(2, 1, 0)[:days].reshape(days * 24, -1)
            tide = tide + np.einsum("hc,pzc->hpz", hours, term.coupling_pa)
    states = np.broadcast_shapes(slow.shape[1:], tide.shape[1:])
    slow = np.broadcast_to(slow, (days + 1, *states))
    return slow, tide


def hourly_loop(stresses, parameters, days, event_days=()):
    """R / r by depth and day, and by depth and event.

    Each hour is a jump to that hour's tide, then the exact solution for a linear rise.
    """
    a_sigma = parameters.a_sigma_kpa * 1e3
    loading = 1 / parameters.relaxation_time_days
    slow, tide = _histories(stresses, days)
    jumps = np.diff(tide, axis=0, prepend=tide[:1]) / a_sigma
    inverse = np.ones(slow.shape[1:])  # γ Ṡ = r / R
    daily, at_events, waiting = [], [], list(event_days)[::-1]

    def ramp(state, slope, time):
        return state * np.exp(-slope * time) - loading * np.expm1(-slope * time) / slope

    for day in range(days):
        slope = (slow[day + 1] - slow[day]) / a_sigma + loading
        decay, refill = np.exp(-slope / 24), ramp(0.0, slope, 1 / 24)
        growth = 1.0
        for hour in range(24 * day, 24 * day + 24):
            inverse = inverse * np.exp(-jumps[hour])
            while waiting and waiting[-1] * 24 < hour + 1:
                at_events.append((1 / ramp(inverse, slope, waiting.pop() - hour / 24)).mean(axis=0))
            kept = inverse * decay
            inverse = kept + refill
            growth = growth * (inverse / kept)
        daily.append(np.log(growth).mean(axis=0) / loading)
    return np.array(daily).T, np.array(at_events).T


def printed_scheme(stresses, parameters, days):
    """R / r by day from eq. 8 of Hainzl et al. (2013), hourly, summed by the trapezoid rule."""
    a_sigma = parameters.a_sigma_kpa * 1e3
    half_step = 1 / parameters.relaxation_time_days / 48
    slow, _ = _histories(stresses, days)
    inverse, daily = np.ones(slow.shape[1:]), np.zeros(days)
    for day in range(days):
        decay = np.exp(-(slow[day + 1] - slow[day]) / a_sigma / 24 - 2 * half_step)
        for _ in range(24):
            before, inverse = inverse, (inverse + half_step) * decay + half_step
            daily[day] += (1 / before + 1 / inverse).mean() / 48
    return daily


def logarithmic_loop(stresses, parameters, days, event_days):
    """The same as `hourly_loop` in logarithms, for stresses thousands of times Aσ."""
    a_sigma = parameters.a_sigma_kpa * 1e3
    loading = 1 / parameters.relaxation_time_days
    slow, tide = (part / a_sigma for part in _histories(stresses, days))
    slow = slow - slow[0] + loading * np.arange(days + 1)[:, None, None]
    slope = np.repeat(np.diff(slow, axis=0), 24, axis=0)
    log_k = np.repeat(slow[:-1], 24, axis=0) + tide - tide[0]
    log_k += slope * (np.arange(24 * days) % 24)[:, None, None] / 24

    def log_integral(hours, time):
        rise = slope[hours] * time
        share = -np.expm1(-np.abs(rise)) / np.abs(slope[hours])
        return log_k[hours] + np.maximum(rise, 0) + np.log(loading * share)

    gains = np.concatenate([np.zeros_like(log_k[:1]), log_integral(slice(None), 1 / 24)])
    log_g = np.logaddexp.accumulate(gains, axis=0)
    hours = (event_days * 24).astype(int)
    since = (event_days - hours / 24)[:, None, None]
    then = np.logaddexp(log_g[hours], log_integral(hours, since))
    at_events = np.exp(log_k[hours] + slope[hours] * since - then)
    return np.diff(log_g[::24], axis=0).mean(axis=1).T / loading, at_events.mean(axis=1).T


def etas_double_sum(days, magnitudes, first, last, position):
    """ln L and its gradient by ln μ, ln K, ln c, α and p, summed pair by pair. p is not 1."""
    (mu, k, c), (alpha, p) = np.exp(position[:3]), position[3:]
    sizes, value, gradient = k * np.exp(alpha * magnitudes), 0.0, np.zeros(5)
    for day in days[(days >= first) & (days < last)]:
        earlier = slice(np.searchsorted(days, day))
        lags = day - days[earlier] + c
        logs = np.log(lags)
        terms = sizes[earlier] * np.exp(-p * logs)
        rate = mu + terms.sum()
        value += np.log(rate)
        gradient += (
            np.array(
                [
                    mu,
                    rate - mu,
                    -p * c * terms @ (1 / lags),
                    terms @ magnitudes[earlier],
                    -terms @ logs,
                ]
            )
            / rate
        )
    sizes, magnitudes, days = sizes[days < last], magnitudes[days < last], days[days < last]
    near, far, q = np.maximum(first - days, 0) + c, last - days + c, 1 - p
    totals = sizes * (far**q - near**q) / q
    by_p = totals / q - sizes * (far**q * np.log(far) - near**q * np.log(near)) / q
    steady = mu * (last - first)
    gradient -= [
        steady,
        totals.sum(),
        c * sizes @ (far**-p - near**-p),
        totals @ magnitudes,
        by_p.sum(),
    ]
    return value - steady - totals.sum(), gradient
