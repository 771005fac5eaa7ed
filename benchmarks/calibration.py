"""Does the verdict hold its level, and do the 95 % intervals cover the truth?"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import numpy as np

from rainquake.data import hochstaufen_example, load_study
from rainquake.data.example import EXAMPLE_EVENTS, simulate_catalog
from rainquake.model import Study, estimate_uncertainty, forecast, outlook
from rainquake.model.constants import LEVEL
from rainquake.model.cores import core_count
from rainquake.model.inference.profiles import interval
from rainquake.model.outlooks.ensemble import HORIZONS
from rainquake.model.verdicts.surrogates import surrogate_test
from rainquake.model.verdicts.verdict import tested_model

from .reporting import SHARED_DATA, report

CATALOGUES = 100
_POISSON_DROP = 1.92


def unlinked(seed: int) -> Study:
    """Aftershock clusters, and a summer three times as busy as winter, with no link to the rain."""
    study = hochstaufen_example(seed)
    days = np.arange(study.periods.scored.stop - study.periods.scored.start)
    seasons = np.tile(1 + 0.5 * np.cos(2 * np.pi * (days - 210) / 365.25), (8, 1))
    random = np.random.default_rng([seed, 1])
    return replace(
        study, catalog=simulate_catalog(study, EXAMPLE_EVENTS * seasons / seasons.sum(), random)
    )


def _supported(study: Study, seed: int) -> bool:
    return surrogate_test(study, tested_model(study, study.parameters), seed=seed).p_value <= LEVEL


def _false_alarm(seed: int) -> bool:
    return _supported(unlinked(seed), seed)


def _detection(seed: int) -> bool:
    return _supported(hochstaufen_example(seed), seed)


def verdicts() -> None:
    with ProcessPoolExecutor(core_count()) as pool:
        false = sum(pool.map(_false_alarm, range(1000, 1000 + 2 * CATALOGUES))) / (2 * CATALOGUES)
        report(
            f"No link to rain: called supported, of {2 * CATALOGUES}", 100 * false, "%", at_most=8
        )
        found = sum(pool.map(_detection, range(CATALOGUES))) / CATALOGUES
        report(f"Driven by rain: called supported, of {CATALOGUES}", 100 * found, "%", at_least=90)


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
