"""The full ALL workload: 50 planes, 8 depths and 9 years of hours, from stresses to daily rates."""

import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit

import oracle
from rainquake.data import hochstaufen_example
from rainquake.model.arrays import Floats
from rainquake.model.parallel import core_count, on_all_cores
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.stress.terms import DailyTerm, HourlyTerm, Term, daily_stress
from rainquake.model.study.presets import PRESETS
from rainquake.model.study.stresses import class_stresses

from .reporting import report, seconds

DAYS, STATES = 3287, 50 * 8
STEPS = DAYS * 24
PARAMETERS = PRESETS["ALL, f_r 1"]
NO_EVENTS = np.empty(0)
ROOT = Path(__file__).parents[1]
_RELEASED_KERNEL = "bee9c7b:model/seismicity/kernel.py"
_ORION_HOME = ROOT / ".scratch" / "orion"
_ORION_PACKAGES = ("orion-seismic-forecast==0.5.3", "scipy==1.13.*", "numpy==1.26.*")


def _kernel_seconds(stresses: list[Term]) -> float:
    rate_response(stresses, PARAMETERS, DAYS, NO_EVENTS)
    return seconds(lambda: rate_response(stresses, PARAMETERS, DAYS, NO_EVENTS), 41)


@njit(nogil=True, error_model="numpy")
def _divide(values: Floats, rounds: int) -> None:
    for _ in range(rounds):
        for state in range(len(values)):
            values[state] = 1.5 / values[state]


def against_numpy() -> None:
    stresses = class_stresses(hochstaufen_example(), PARAMETERS)
    ours = _kernel_seconds(stresses)
    theirs = seconds(lambda: oracle.hourly_loop(stresses, PARAMETERS, DAYS), 3)
    daily = rate_response(stresses, PARAMETERS, DAYS, NO_EVENTS).daily
    difference = np.abs(daily / oracle.hourly_loop(stresses, PARAMETERS, DAYS)[0] - 1).max()
    shares = [STEPS // core_count()] * core_count()
    limit = seconds(
        lambda: list(on_all_cores(lambda rounds: _divide(np.ones(STATES), rounds), shares)), 21
    )
    report("Kernel", 1e3 * ours, "ms")
    report("Kernel, for each state-step", 1e9 * ours / STATES / STEPS, "ns")
    report("NumPy loop", theirs, "s")
    report("Faster than the NumPy loop", theirs / ours, "x", at_least=40)
    report("Largest relative difference from it", difference, at_most=1e-6)
    report("Time over that of one vector division a state-step, on all cores", ours / limit, "x")


def against_fixed_drivers() -> None:
    """Against the released kernel, whose arguments were rain, heat and tides themselves."""
    source = subprocess.check_output(["git", "show", _RELEASED_KERNEL], cwd=ROOT, text=True)
    released: dict[str, Any] = {}
    exec(source.replace("cache=True", "cache=False"), released)
    terms = rain, heat, tide = class_stresses(hochstaufen_example(), PARAMETERS)
    assert isinstance(tide, HourlyTerm)
    per_pa = 1 / (1e3 * PARAMETERS.a_sigma_kpa)
    loading = 1 / PARAMETERS.relaxation_time_days

    def batch(first: int) -> Floats:
        planes = slice(first, first + 13)
        couplings = (per_pa * term.coupling_pa[planes, 0] for term in (heat, tide))
        drivers = rain.series, heat.series, next(couplings), tide.series, next(couplings)
        counts, rates = np.zeros((8, DAYS)), np.zeros((8, 0))
        scales = per_pa * tide.bound_pa, per_pa, loading
        released["integrate"](*drivers, *scales, NO_EVENTS, counts, rates)
        return counts

    def before() -> Floats:
        return np.asarray(sum(on_all_cores(batch, range(0, 50, 13))) / (50 * loading))

    def now() -> Floats:
        return rate_response(terms, PARAMETERS, DAYS, NO_EVENTS).daily

    report("Largest relative difference", np.abs(now() / before() - 1).max(), at_most=1e-6)
    ratios = [seconds(now) / seconds(before) for _ in range(301)]
    report("Time over that of the released kernel", float(np.median(ratios)), "x", at_most=1.1)


def against_orion() -> None:
    """Orion needs older libraries, so it gets an environment of its own."""
    python, ready = _ORION_HOME / "bin" / "python", _ORION_HOME / "ready"
    if not ready.exists():
        subprocess.run([sys.executable, "-m", "venv", _ORION_HOME], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *_ORION_PACKAGES], check=True)
        ready.touch()
    stresses = class_stresses(hochstaufen_example(), PARAMETERS)
    parameters = PARAMETERS.updated(a_sigma_kpa=10.0, stressing_rate_kpa_per_year=10.0)
    slow, tide = daily_stress(stresses, 0), stresses[-1]
    assert slow is not None
    assert isinstance(tide, HourlyTerm)
    one: list[Term] = [DailyTerm(slow[3]), HourlyTerm(tide.series, tide.coupling_pa[:1])]
    # One history at the half hours, where the tide is sampled; Orion joins the samples by lines.
    days = np.append(0, (np.arange(STEPS) + 0.5) / 24)
    hourly = tide.on_plane(0)[:DAYS].ravel()
    stress_pa = np.interp(days, np.arange(slow.shape[1]), slow[3]) + np.append(hourly[0], hourly)
    exchange = _ORION_HOME / "exchange.npz"
    np.savez(
        exchange, days=days, stress_pa=stress_pa, a_sigma_pa=1e4, loading_pa_per_day=1e4 / 365.25
    )
    subprocess.run(
        [python, Path(__file__).with_name("orion_solver.py"), exchange],
        check=True,
        capture_output=True,
    )
    theirs = np.load(exchange)

    response = rate_response(one, parameters, DAYS, days[1:])
    daily = theirs["rate"][1:].reshape(DAYS, 24).mean(axis=1)
    report("Orion, for each state-step", 1e9 * theirs["seconds"] / STEPS, "ns")
    report(
        "Faster than Orion",
        theirs["seconds"] * STATES / _kernel_seconds(stresses),
        "x",
        at_least=1000,
    )
    report(
        "Largest relative difference, daily",
        np.abs(response.daily[0] / daily - 1).max(),
        at_most=1e-3,
    )
    report(
        "Largest relative difference, hourly",
        np.abs(response.at_events[0] / theirs["rate"][1:] - 1).max(),
        at_most=1e-3,
    )
