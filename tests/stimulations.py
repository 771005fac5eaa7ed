"""Stimulations for tests: one simulated by Shapiro's law, and the real ones."""

import math

import numpy as np

from rainquake.data import read_catalog, read_flow
from rainquake.model import Catalog, Flow, Stimulation

START = np.datetime64("2020-01-01", "us")


def at(days):
    return START + (np.asarray(days) * 86_400e6).astype("timedelta64[us]")


def shapiro_site(seed=0, per_m3=0.1, days=4.0):
    """10 L/s for a day and 20 for another, then a decay with exponent 3. b is 1.3."""
    random, cells = np.random.default_rng(seed), (np.arange(4000) + 0.5) / 1000
    litres = np.where(cells < 1, 10, 20) * np.minimum(2 / cells, 1) ** 3
    times = np.repeat(cells, random.poisson(per_m3 * litres * 86.4 / 1000))
    times = times + random.uniform(-5e-4, 5e-4, len(times))
    sizes = 1 + random.exponential(1 / (1.3 * math.log(10)), len(times))
    return Stimulation(
        catalog=Catalog(times=at(times), magnitudes=sizes),
        flow=Flow(times=at([0, 1, 2, 6]), rates_m3_per_s=[0.01, 0.02, 0, 0]),
        mc=1.0,
        days=days,
    )


def real_site(shared, name, mc):
    files = shared / name
    catalog, flow = (next(files.glob(f"{stem}.csv*")) for stem in ("catalog", "injection"))
    return Stimulation(catalog=read_catalog(catalog), flow=read_flow(flow), mc=mc)
