"""Do the 95 % intervals cover the truth, and do the outlook's ranges hold?"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import numpy as np

from rainquake.data import hochstaufen_example, load_study
from rainquake.model import Study, estimate_uncertainty, forecast, outlook
from rainquake.model.cores import core_count
from rainquake.model.inference.profiles import interval
from rainquake.model.outlooks.ensemble import HORIZONS

from .reporting import SHARED_DATA, report

CATALOGUES = 100
_POISSON_DROP = 1.92


def _covered(seed: int) -> dict[str, float]:
    study = hochstaufen_example(seed)
    found, covered = estimate_uncertainty(study), {}
    for name, ends in found.intervals.items():
        truth = getattr(study.parameters, name)
        plain = interval(name, found.profiles[name], ends.best, _POISSON_DROP)
        covered[f"{name}, as if Poisson"] = float(plain.holds(truth))
        covered[f"{name}, widened"] = float(ends.holds(truth))
    scored = study.periods.scored
    true = forecast(replace(study, catalog=None)).expected[scored]
    low, high = (side[scored] for side in found.daily_band)
    covered["daily band, weighted by the true rate"] = float(
        np.average((low <= true) & (true <= high), weights=true)
    )
    low, high = found.cumulative_band
    covered["band on the total count"] = float(low[-1] <= true.sum() <= high[-1])
    return covered


def intervals() -> None:
    with ProcessPoolExecutor(core_count()) as pool:
        results = list(pool.map(_covered, range(2 * CATALOGUES)))
    for name in results[0]:
        report(
            f"Coverage in {len(results)}: {name}",
            100 * float(np.mean([r[name] for r in results])),
            "%",
        )


def _held(study: Study, origin: date) -> list[float]:
    """For each horizon: whether the range held, and how far an exact 90 % range would have."""
    found, results = outlook(study, origin=origin), []
    for horizon in found.horizons:
        counts, seen = found.counts_so_far[:, horizon.days - 1], horizon.observed or 0
        below, within = float(np.mean(counts < seen)), float(np.mean(counts <= seen)) + 1e-9
        share = max(min(within, 0.95) - max(below, 0.05), 0) / (within - below)
        results += [float(horizon.low <= seen <= horizon.high), share]
    return results


def _held_in_example(seed: int) -> list[float]:
    origin = date(2005, 1, 1) + timedelta(int(np.random.default_rng(seed).integers(2100)))
    return _held(hochstaufen_example(seed), origin)


def outlooks() -> None:
    """Counts are whole numbers, so a range holds more than 90 % where few events are expected."""
    with ProcessPoolExecutor(core_count()) as pool:
        cases = {"simulated": list(pool.map(_held_in_example, range(CATALOGUES)))}
        if (SHARED_DATA / "long_valley").exists():
            origins = [date(1992, 1, 1) + timedelta(91 * quarter) for quarter in range(20)]
            cases["Long Valley"] = list(
                pool.map(partial(_held, load_study(SHARED_DATA / "long_valley")), origins)
            )
    for name, results in cases.items():
        for days, (held, exact) in zip(
            HORIZONS, 100 * np.mean(results, axis=0).reshape(-1, 2), strict=True
        ):
            target = {"at_least": 85.0, "at_most": 95.0} if name == "simulated" else {}
            report(f"{len(results)} {name}, {days} days: the 90 % range held", held, "%", **target)
            report("The same, with ties at its ends shared out", exact, "%", **target)
