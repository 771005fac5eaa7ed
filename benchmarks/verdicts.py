"""The verdict's false alarms and power, on simulations whose physics is not ours.

The seeds here played no part in the design, which used those from 10,000 up.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from rainquake.data import hochstaufen_example
from rainquake.model import Study, tidal_periodicity
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.parallel import core_count
from rainquake.model.verdicts.evidence import gather_evidence
from rainquake.model.verdicts.findings import findings_of
from rainquake.model.verdicts.headline import headline_of
from rainquake.model.verdicts.ranking import Draws
from rainquake.model.verdicts.seasons import seasonal_test

from .lifelike import LINKS, PERIODS, STORES, TROUBLES, lifelike_study, shortened
from .lifelike_series import RECORDS, series_study
from .reporting import report

Columns = dict[str, Any]
Run = Callable[..., Columns]
FIRST_SEED = 0
_ORDERS = 999
_MOST_FALSE_ALARMS = 7
_UNLINKED = {
    "aftershocks and swarms alone": (),
    "an upgrade": ("upgrade",),
    "a trend": ("trend",),
    "an upgrade with a new gauge": ("upgrade", "gauge"),
    "a cycle that weather does not cause": ("season",),
    "rain and snow hide events": ("detection",),
    "all of those, and noisy days": TROUBLES,
}
_WITHOUT_CYCLE = list(_UNLINKED)[:4]
_QUESTIONS = ("wet_spells", "swarms", "storage", "tides", "headline")
_SHORT_DAYS = {"3 years": 1096, "4 years": 1461}


def _judged(make: Callable[[int], Study], seed: int) -> Columns:
    """For each question whether it says yes, and what else the tables need."""
    study = make(seed)
    evidence = gather_evidence(study, study.parameters, Draws(_ORDERS, seed))
    findings = findings_of(study, study.parameters, evidence)
    findings["headline"] = headline_of(findings, "", simulated=True)
    found: Columns = {}
    for key, finding in findings.items():
        test: Any = evidence.done.get(key)
        effect = getattr(test, "effect", None)
        found |= {
            key: finding.answer == "yes",
            f"{key}: no": finding.answer == "no",
            f"{key}: direction": finding.direction or 0,
            f"{key}: ratio": effect.ratio if effect else np.nan,
            f"{key}: detectable": effect.detectable if effect else np.nan,
            f"{key}: holds 1": bool(effect and effect.low <= 1 <= effect.high),
        }
    found["warned"] = getattr(evidence.tests["seasons"], "detection_changes", False)
    found["phase"] = getattr(evidence.tests["tides"], "phase_deg", np.nan)
    if study.weather and study.periods == PERIODS:
        found["Schuster"] = tidal_periodicity(study).schuster_p <= SIGNIFICANCE_LEVEL
        for name, days in _SHORT_DAYS.items():
            cycle = seasonal_test(shortened(study, days), draws=Draws(_ORDERS, seed))
            found[name] = cycle is not None and cycle.p_value <= SIGNIFICANCE_LEVEL
    return found


@contextmanager
def _simulations() -> Iterator[Run]:
    with ProcessPoolExecutor(core_count()) as pool:

        def run(count: int, make: Callable[..., Study] = lifelike_study, **case: Any) -> Columns:
            seeds = range(FIRST_SEED, FIRST_SEED + count)
            rows = list(pool.map(partial(_judged, partial(make, **case)), seeds, chunksize=5))
            return {key: np.array([row[key] for row in rows]) for key in rows[0]}

        yield run


def _percent(flags: Any) -> float:
    return float(100 * np.mean(flags))


def _print_table(title: str, rows: dict[str, Columns], keys: tuple[str, ...]) -> None:
    print(f"  {title:<42}", *(f"{key:>10}" for key in keys))
    for name, found in rows.items():
        print(f"    {name:<40}", *(f"{_percent(found[key]):10.1f}" for key in keys), flush=True)


def false_alarms() -> None:
    with _simulations() as run:
        nulls = {name: run(200, troubles=troubles) for name, troubles in _UNLINKED.items()}
        keys = (*_QUESTIONS, "seasons", *_SHORT_DAYS, "warned", "Schuster")
        _print_table("No link, 200 each: % that get a yes", nulls, keys)
        for key in _QUESTIONS:
            share = _percent([found[key] for found in nulls.values()])
            report(f"Over all kinds with no link: {key}", share, "%", at_most=_MOST_FALSE_ALARMS)
        for key in ("seasons", *_SHORT_DAYS):
            share = _percent([nulls[name][key] for name in _WITHOUT_CYCLE])
            report(f"Over the kinds with no cycle: {key}", share, "%", at_most=_MOST_FALSE_ALARMS)
        for key in ("wet_spells", "swarms", "storage"):
            share = _percent([found[f"{key}: holds 1"] for found in nulls.values()])
            report(f"The range of the effect holds 1: {key}", share, "%")
        fooled = nulls["rain and snow hide events"]
        warned = _percent(fooled["warned"][fooled["seasons"]])
        report("Cycles made by detection that get the warning", warned, "%")


def _report_link(
    name: str, found: Columns, key: str, sign: int = 0, target: float | None = None
) -> None:
    right = found[key] & (found[f"{key}: direction"] == sign)
    report(f"{name}: found", _percent(right), "%", at_least=target)
    wrong = f", wrong sign {_percent(found[key] & ~right):.1f} %" if sign else ""
    print(
        f"    headline {_percent(found['headline']):.1f} %{wrong}, called no "
        f"{_percent(found[f'{key}: no']):.1f} %, median ratio "
        f"{np.nanmedian(found[f'{key}: ratio']):.2f}"
    )


def _report_detectable(run: Run, key: str, link: str, per_year: int) -> None:
    stated = float(np.median(run(20, per_year=per_year)[f"{key}: detectable"]))
    found = run(100, effect=stated - 1, per_year=per_year, link=link)
    name = f"{link}, {per_year} a year, at the detectable ratio of {stated:.2f}: found"
    report(name, _percent(found[key]), "%")


def power() -> None:
    """Kinds that have a target get 200 or 500 catalogues, and the others 100."""
    with _simulations() as run:
        for link in LINKS:
            for effect, target in ((0.5, 35), (1.0, 75)):
                found = run(200, effect=effect, link=link)
                _report_link(f"{link}, +{effect:.0%}", found, "wet_spells", target=target)
        found = run(200, effect=1.0, troubles=TROUBLES)
        _report_link("bucket, +100%, with every trouble", found, "wet_spells", target=45)
        for link, sign in STORES.items():
            _report_link(f"{link}, +100%", run(500, effect=1.0, link=link), "storage", sign, 70)
        for link in ("dry ground", "load"):
            found = run(100, effect=1.0, link=link, troubles=TROUBLES)
            _report_link(f"{link}, +100%, with every trouble", found, "storage", STORES[link])
        found = run(100, effect=3.0, link="dry ground")
        _report_link("dry ground, +300%", found, "storage", -1)
        found = run(100, link="window", wet_swarms=1.5)
        _report_link("1.5 more swarms a year, after wet spells", found, "swarms")
        for per_year in (10, 40, 200):
            _report_detectable(run, "wet_spells", "bucket", per_year)
        _report_detectable(run, "storage", "load", 40)
        for lag_hours in (0.0, 3.1, 6.2):
            found = run(100, tide=0.3, tide_lag_hours=lag_hours)
            report(
                f"A tide of ±30 %, {lag_hours:g} hours late: found", _percent(found["tides"]), "%"
            )
            phase = np.angle(np.exp(1j * np.radians(found["phase"][found["tides"]])).mean(), True)
            print(f"    mean phase {phase:.0f}°, called no {_percent(found['tides: no']):.1f} %")
        cycles = {
            "a cycle of ±40 %": run(100, troubles=("season",)),
            "a season that is all but silent": run(100, cycle=2.0, per_year=25, troubles=()),
        }
        _print_table("% found", cycles, ("seasons", *_SHORT_DAYS, "seasons: no"))
        found = run(100, hochstaufen_example)
        report("The example's strength: found", _percent(found["wet_spells"]), "%", at_least=100)


def series() -> None:
    key = "series 1"
    with _simulations() as run:
        for record in RECORDS:
            unlinked, each = (partial(run, n, series_study, record=record) for n in (200, 100))
            nulls = {
                "an upgrade": unlinked(),
                "a cycle that the series does not cause": unlinked(troubles=("season",)),
                "every trouble": unlinked(troubles=TROUBLES),
            }
            _print_table(f"{record}; no link, 200 each", nulls, (key, "headline"))
            for name in (key, "headline"):
                share = _percent([found[name] for found in nulls.values()])
                report(f"False alarms: {name}", share, "%", at_most=_MOST_FALSE_ALARMS)
            _report_link("Doubled at high values", each(effect=1.0), key, 1)
            _report_link("Doubled at low values", each(effect=1.0, sign=-1), key, -1)
            _report_link("Doubled as it rises", each(effect=1.0, follows="change"), key, 1)


def calibration() -> None:
    false_alarms()
    power()
    series()
