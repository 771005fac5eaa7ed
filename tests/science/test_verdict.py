from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rainquake.data.example import simulate_catalog
from rainquake.model import Catalog, Parameters, Periods, Weather, verdict
from rainquake.model.statistics.residuals import residuals
from rainquake.model.verdicts.rolling import rolling_forecasts
from rainquake.model.verdicts.surrogates import reordered_days, surrogate_test


def answers(found):
    return {check.key: check.passed for check in found.checks}


def test_the_example_is_supported_and_its_aftershocks_are_seen(example):
    found = verdict(example, surrogates=39)
    assert (found.supported, found.p_value) == (True, 1 / 40)
    assert (
        answers(found).items()
        >= {
            "surrogates": True,
            "forecasts": True,
            "numbers": True,
            "aftershocks": True,
            "residuals": False,
        }.items()
    )
    assert found.sentence.startswith("Yes")
    assert "simulated" in found.sentence


def test_sion_is_not_supported(sion):
    found = verdict(sion)
    assert (found.outcome, found.supported) == ("not supported", False)
    assert found.p_value > 0.3
    assert found.sentence.startswith("No")
    assert answers(found)["forecasts"] is False


def test_seasons_and_clusters_alone_give_even_p_values(example):
    seasons = np.tile(0.03 + 0.02 * np.cos(2 * np.pi * (np.arange(3287) - 210) / 365.25), (8, 1))
    studies = [
        replace(example, catalog=simulate_catalog(example, seasons, np.random.default_rng(seed)))
        for seed in range(12)
    ]
    p_values = [
        surrogate_test(study, Parameters(), 19, seed).p_value for seed, study in enumerate(studies)
    ]
    assert sum(p <= 0.05 for p in p_values) <= 2
    assert 0.3 < np.mean(p_values) < 0.75


@pytest.mark.parametrize(
    ("first", "last", "events", "lacking"),
    [(2001, 2004, None, "3 whole years of weather"), (1995, 2011, 12, "12 earthquakes")],
)
def test_a_short_record_is_called_too_short(example, first, last, events, lacking):
    days = slice(*((date(year, 1, 1) - example.weather.start).days for year in (first, last)))
    study = replace(
        example,
        weather=Weather(start=date(first, 1, 1), rain_mm=example.weather.rain_mm[days]),
        periods=Periods(
            start=date(2001, 6, 1),
            fit=example.periods.fit,
            test=(date(2003, 1, 1), date(last, 1, 1)),
        ),
        catalog=example.catalog.select(np.arange(len(example.catalog)) < (events or 10**6)),
    )
    found = verdict(study)
    assert (found.outcome, found.supported, found.p_value) == ("too short", False, None)
    assert "too short to tell" in found.sentence
    assert lacking in found.sentence


@given(st.permutations(range(4)))
def test_a_surrogate_keeps_each_day_in_its_season(order):
    edges = [10, 375, 741, 1106, 1471]
    source = reordered_days(edges, np.array(order), 1500)
    assert np.abs((source - np.arange(1500) + 100) % 365.25 - 100).max() < 2
    assert len(set(source)) >= 1499


def test_later_earthquakes_cannot_change_an_earlier_rolling_forecast(example):
    short = replace(
        example, periods=replace(example.periods, test=(date(2003, 1, 1), date(2006, 1, 1)))
    )
    cut = replace(
        short, catalog=example.catalog.select(example.catalog.times < np.datetime64("2004-01-01"))
    )
    whole, blind = (
        [year.scores.expected for year in rolling_forecasts(s, Parameters())] for s in (short, cut)
    )
    assert whole[:2] == blind[:2]
    assert whole[2] != blind[2]


def test_residual_tests_match_scipy():
    times = np.sort(np.random.default_rng(4).uniform(0, 200, 200))
    found = residuals(times, 200)
    assert found.p_even == pytest.approx(stats.kstest(times / 200, "uniform").pvalue, abs=0.01)
    assert found.p_independent == pytest.approx(
        stats.kstest(np.diff(times, prepend=0), "expon").pvalue, abs=0.01
    )


def test_one_forecast_year_that_misses_fails_the_number_test(example):
    periods = replace(example.periods, test=(date(2003, 1, 1), date(2004, 1, 1)))
    crowded = Catalog(
        times=np.append(example.catalog.times, np.repeat(np.datetime64("2003-05-05"), 200))
    )
    assert (
        answers(verdict(replace(example, periods=periods, catalog=crowded), surrogates=19))[
            "numbers"
        ]
        is False
    )
