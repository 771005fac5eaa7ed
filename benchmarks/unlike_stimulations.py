"""Simulated stimulations under four kinds of physics, which are not the forecasts' own laws.

Each has a schedule of steps, with a weak lead-in, cuts, pauses, bleed-off and brief later tests by
chance; rock whose productivity changes as the stimulated volume grows; and cascades of aftershocks.
"""

import math

import numpy as np
from scipy import signal, special

from rainquake.model import Catalog, Flow, Stimulation
from rainquake.model.arrays import Floats, Times

_START = np.datetime64("2000-01-01", "us")
_STEP_DAYS = 1 / 96
_QUIET_DAYS = 21
LEAST_MAGNITUDE = 1.0


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _schedule(random: np.random.Generator) -> Floats:
    """The flow in each step, in m³/s."""
    steps = round(_log_uniform(random, 3, 16) / _STEP_DAYS)
    stages = random.integers(1, 7)
    rates = np.cumsum(random.uniform(0.3, 1, stages))
    rates[1:] *= random.choice([1, 0.5, 0], stages - 1, p=[0.7, 0.2, 0.1])
    flow = 0.05 * rates[np.sort(random.choice(stages, steps))] / rates.max()
    flow = np.trim_zeros(flow, "b")
    days = np.arange(round(_QUIET_DAYS / _STEP_DAYS)) * _STEP_DAYS
    bleed_off = np.exp(-days / _log_uniform(random, 0.3, 3))
    share = random.choice([0, random.uniform(0.03, 0.25)])
    afterwards = -share * flow.sum() * bleed_off / bleed_off.sum()
    for step in random.integers(96, 6 * 96, random.choice([0, 0, 1, 3])):
        afterwards[step : step + random.integers(1, 8)] = random.uniform(0.2, 1) * flow.max()
    lead_in = np.full(random.choice([0, 0, int(random.integers(96, 5 * 96))]), 0.02 * flow.max())
    return np.concatenate((lead_in, flow, afterwards))


def _relaxing(flow: Floats, random: np.random.Generator) -> Floats:
    """The rate follows a power of the flow up at once, and down exponentially."""
    kept = math.exp(-_STEP_DAYS / _log_uniform(random, 0.15, 3))
    rates = np.maximum(flow, 0) ** random.uniform(0.5, 1.2)
    for step in range(1, len(rates)):
        rates[step] = max(rates[step], kept * rates[step - 1])
    return rates


def _tank(flow: Floats, random: np.random.Generator) -> Floats:
    """A power of the pressure in a leaking tank, above a threshold."""
    kept = math.exp(-_STEP_DAYS / _log_uniform(random, 0.15, 2))
    pressure = signal.lfilter([1 - kept], [1, -kept], flow)
    excess = np.maximum(pressure - random.uniform(0, 0.1) * pressure.max(), 0)
    return np.asarray(excess ** random.uniform(0.6, 1.7))


def _delayed(flow: Floats, random: np.random.Generator) -> Floats:
    """Each cubic metre brings its earthquakes by Omori's law."""
    ages = np.arange(len(flow)) * _STEP_DAYS
    kernel = (1 + ages / _log_uniform(random, 0.1, 1.5)) ** -random.uniform(1.5, 2.5)
    return np.asarray(np.maximum(signal.fftconvolve(flow, kernel)[: len(flow)], 0))


def _kaiser(flow: Floats, random: np.random.Generator) -> Floats:
    """Faults of all strengths in a fracture or a volume, which fail only at a new high pressure."""
    radii = np.geomspace(0.02, 12, 60)[:, None]
    scaled = radii / np.sqrt((np.arange(len(flow)) + 0.5) * _STEP_DAYS)
    dimension = random.choice([2, 3])
    response = special.exp1(scaled**2) if dimension == 2 else special.erfc(scaled) / radii
    changes = np.diff(flow, prepend=0)[None]
    pressure = signal.fftconvolve(changes, response, axes=1)[:, : len(flow)]
    strongest = _log_uniform(random, 0.03, 1) * pressure[20].max()
    weakest = _log_uniform(random, 0.003, 0.1) * strongest
    failed = np.clip(np.maximum.accumulate(pressure, axis=1), weakest, strongest) - weakest
    return np.asarray(np.diff((radii**dimension * failed).sum(axis=0), prepend=0))


PHYSICS = {"relaxing": _relaxing, "tank": _tank, "delayed": _delayed, "kaiser": _kaiser}


def _patchy(rates: Floats, random: np.random.Generator) -> Floats:
    """The cloud meets richer and poorer rock as it grows: large bodies, and small ones."""
    reached = np.cumsum(rates) / rates.sum()
    for bodies, scatter in ((5, random.uniform(0, 0.6)), (40, random.uniform(0, 0.5))):
        richness = random.normal(0, scatter, bodies)
        rates = rates * np.exp(np.interp(reached, np.linspace(0, 1, bodies), richness))
    return rates


def _with_aftershocks(
    days: Floats, b_value: float, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """All generations' days and magnitudes above the least."""
    branching, p = random.uniform(0.05, 0.5), random.uniform(1.1, 1.5)
    beta = b_value * math.log(10)
    generations = []
    while len(days):
        excess = random.exponential(1 / beta, len(days))
        generations.append((days, excess))
        parents = np.repeat(days, random.poisson(branching * 0.4 * np.exp(0.6 * beta * excess)))
        days = parents + 0.003 * random.pareto(p - 1, len(parents))
        days = days[days < 100]
    all_days, all_excess = np.hstack(generations)
    return all_days, all_excess


def _times(days: Floats) -> Times:
    return _START + (days * 86_400e6).astype("timedelta64[us]")


def simulated_stimulation(physics: str, seed: int) -> Stimulation:
    """With some 200 to 5,000 earthquakes, and a record that outlasts the whole plan."""
    random = np.random.default_rng([list(PHYSICS).index(physics), seed])
    flow = _schedule(random)
    rates = _patchy(PHYSICS[physics](flow, random), random)
    counts = random.poisson(_log_uniform(random, 200, 4000) * rates / rates.sum())
    days = (np.repeat(np.arange(len(flow)), counts) + random.random(counts.sum())) * _STEP_DAYS
    days, excess = _with_aftershocks(days, random.uniform(1, 1.6), random)
    return Stimulation(
        name=f"{physics} {seed}",
        catalog=Catalog(times=_times(days), magnitudes=LEAST_MAGNITUDE + excess, simulated=True),
        flow=Flow(
            times=_times(np.arange(len(flow), dtype=np.float64) * _STEP_DAYS), rates_m3_per_s=flow
        ),
        mc=LEAST_MAGNITUDE,
        days=len(flow) * _STEP_DAYS,
    )
