"""ETAS's speed and memory, and false alarms of Schuster's test and of the warning of blasts."""

import tracemalloc
from functools import partial

import numpy as np

import oracle
from rainquake.data import hochstaufen_example, read_catalog
from rainquake.data.records.blasts import working_hours_warning
from rainquake.model import Catalog, decluster, fit_etas, periodicity
from rainquake.model.aftershocks.etas import EtasLikelihood
from rainquake.model.seismicity.simulation import Clustering, simulate_events

from .reporting import SHARED_DATA, report, seconds

_LONG_VALLEY = SHARED_DATA / "long_valley" / "catalog.csv"
_POSITION = np.array([0.0, np.log(0.01), np.log(1e-3), 1.1, 1.05])
_CATALOGUES = 1000


def _sequence(events: int) -> EtasLikelihood:
    made = simulate_events(
        np.full((1, 3650), 1.1 * events / 3650), Clustering(), np.random.default_rng(0)
    )
    return EtasLikelihood(
        made.days[:events], made.magnitudes[:events], 0, made.days[events - 1] + 1e-6
    )


def _one_likelihood(sequence: EtasLikelihood) -> float:
    return seconds(partial(sequence.value_and_gradient, _POSITION, sequence.steady), 21)


def etas() -> None:
    small = _sequence(10_000)
    ours = _one_likelihood(small)
    direct = seconds(
        partial(
            oracle.etas_double_sum,
            small.days,
            small.sums.magnitudes,
            small.first,
            small.last,
            _POSITION,
        )
    )
    report("Likelihood and gradient of 10,000 events", 1e3 * ours, "ms")
    report("Faster than the NumPy double sum", direct / ours, "x", at_least=30)
    report("Ten times the events: time", _one_likelihood(_sequence(100_000)) / ours, "x")
    shares = [1 - decluster(hochstaufen_example(seed)).background_share for seed in range(20)]
    report(
        "Aftershock share found in 20 examples made with 18 %: mean",
        100 * float(np.mean(shares)),
        "%",
    )
    report("The same: standard deviation", 100 * float(np.std(shares)), "%")
    if not _LONG_VALLEY.exists():
        print("  Long Valley is skipped: ../shared/data is absent")
        return
    catalog = read_catalog(_LONG_VALLEY)
    report(
        f"Fit of Long Valley's {len(catalog):,} events",
        seconds(partial(fit_etas, catalog)),
        "s",
        at_most=60,
    )
    tracemalloc.start()
    fit_etas(catalog)
    report("Its peak memory", tracemalloc.get_traced_memory()[1] / 1e6, "MB", at_most=1000)
    tracemalloc.stop()


def false_alarms() -> None:
    """Clustered catalogues with no period at all. A test that holds is wrong in 5 % of them."""
    for share in (0.18, 0.6):
        catalogs = []
        for seed in range(_CATALOGUES):
            made = simulate_events(
                np.full((1, 3287), 860 / 3287),
                Clustering(aftershock_share=share),
                np.random.default_rng(seed),
            )
            catalogs.append(
                Catalog(
                    times=np.datetime64("2002-01-01", "us")
                    + (made.days * 864e8).astype("timedelta64[us]")
                )
            )
        for name, period in (("daily", 24.0), ("annual", 8765.82)):
            for length in (0.0, 36.0):
                alarms = np.mean(
                    [
                        periodicity(c, period, filter_hours=length).schuster_p <= 0.05
                        for c in catalogs
                    ]
                )
                report(
                    f"{share:.0%} aftershocks, {name}, filter of {length:g} h",
                    100 * float(alarms),
                    "%",
                )


def _warns_of_blasts(
    seed: int, events: int, aftershocks: float, missed_by_day: float, blasts: int
) -> bool:
    """Ten years at Greenwich. Blasts come on weekdays from 9 to 17 h, and are put at 0 to 3 km."""
    random = np.random.default_rng(seed)
    clustering = Clustering(aftershock_share=aftershocks, omori_c_days=0.01, omori_p=1.2)
    rate = np.full((1, 3650), events * (1 - aftershocks) / 3650)
    days = simulate_events(rate, clustering, random).days
    by_day = np.abs(days % 1 - 0.5) < 0.25
    days = days[random.random(len(days)) >= missed_by_day * by_day]
    depths = np.append(random.uniform(0, 12, len(days)), random.uniform(0, 3, blasts))
    weekdays = 7 * random.integers(0, 521, blasts) + random.integers(0, 5, blasts)
    days = np.append(days, weekdays + random.uniform(9, 17, blasts) / 24)
    times = np.datetime64("2001-01-01", "us") + (days * 864e8).astype("timedelta64[us]")
    return working_hours_warning(times, np.zeros(len(days)), depths) is not None


def blast_warnings() -> None:
    """How often the warning of working hours comes, without blasts and with them."""
    clean = [(n, share, 0.0, 0) for n in (100, 1000, 10_000) for share in (0.0, 0.6, 0.9)]
    mixed = [(1000, 0.6, 0.3, blasts) for blasts in (0, 50, 100, 200)]
    for case in (*clean, *mixed, (100, 0.6, 0.3, 50)):
        warned = np.mean([_warns_of_blasts(seed, *case) for seed in range(_CATALOGUES)])
        name = "{:,} events, {:.0%} aftershocks, {:.0%} missed by day, {} blasts".format(*case)
        report(name, 100 * float(warned), "%", at_most=None if case[-1] else 1)
