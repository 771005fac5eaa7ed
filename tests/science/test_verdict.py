from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from rainquake import plot
from rainquake.benchmarks.lifelike import TROUBLES, lifelike_study
from rainquake.data.examples.hochstaufen import simulate_catalog
from rainquake.model import Catalog, Parameters, Periods, Weather, verdict
from rainquake.model.statistics.residuals import residuals
from rainquake.model.verdicts.answers import answer_to
from rainquake.model.verdicts.declustered_counts import declustered_counts
from rainquake.model.verdicts.permutation_test import permutation_test, too_short_reason
from rainquake.model.verdicts.permutations import YearPermutations, year_days
from rainquake.model.verdicts.ranking import Draws
from rainquake.model.verdicts.rolling_forecasts import rolling_forecasts
from rainquake.model.verdicts.seasons import seasonal_test
from rainquake.model.verdicts.tides import no_tidal_test_reason, tidal_test
from rainquake.model.verdicts.wetness import RESERVOIR_TIMES_DAYS, wetness_indices
from samples import with_events
from shared_calls import once


def answers(found):
    return {check.key: check.passed for check in found.checks}


def test_the_picked_example_is_supported_and_its_aftershocks_are_seen(example):
    found = verdict(example, surrogates=39)
    assert found.supported is True
    assert found.p_value == 1 / 40
    for key in ("surrogates", "forecasts", "numbers", "aftershocks"):
        assert answers(found)[key] is True, key
    assert answers(found)["residuals"] is False
    assert found.outcome == "supported"
    assert found.answer == "yes"
    assert found.sentence.startswith("Yes. Simulated earthquakes were 15 times as frequent")
    assert "p ≤ 0.025" in found.findings["wet_spells"].detail
    assert found.effect.low > 2


def test_sion_is_not_supported(sion):
    found = verdict(sion, robustness=False)
    assert found.outcome == "not supported"
    assert found.supported is False
    assert found.p_value > 0.3
    assert found.answer == "cannot tell"
    assert found.sentence.startswith("Cannot tell. No clear link shows, but this record could")
    assert answers(found)["forecasts"] is False


def test_seasons_and_clusters_alone_give_even_p_values(example):
    seasons = np.tile(0.03 + 0.02 * np.cos(2 * np.pi * (np.arange(3287) - 210) / 365.25), (8, 1))
    studies = [
        replace(example, catalog=simulate_catalog(example, seasons, np.random.default_rng(seed)))
        for seed in range(12)
    ]
    p_values = [
        permutation_test(study, Parameters(), Draws(19, seed)).p_value
        for seed, study in enumerate(studies)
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
    assert found.outcome == "too short"
    assert found.answer == "cannot tell"
    assert found.supported is False
    assert found.p_value is None
    assert found.sentence.startswith("Cannot tell. This study has ")
    assert lacking in found.sentence
    assert set(answers(found).values()) == {None}


@given(st.permutations(range(4)), st.integers(0, 99))
def test_the_sums_are_those_over_weather_that_is_really_reordered(order, seed):
    counts, series = np.random.default_rng(seed).random((2, 1500))
    days = np.array([10, 375, 741, 1106])[:, None] + np.arange(365)
    moved = series.copy()
    moved[days] = series[days[list(order)]]
    years = YearPermutations(days, np.ones(4, bool), np.array([order]))
    assert years.sums(counts, series[None])[0, 0] == pytest.approx((counts * moved)[days].sum())


def test_the_sentence_and_the_bar_give_the_effect_one_range(example):
    found = once(verdict)(example)
    effect, error = found.effect, plot(found).data[-1].error_y
    assert effect.ratio + error.array[0] == pytest.approx(effect.high)
    assert effect.ratio - error.arrayminus[0] == pytest.approx(effect.low)
    assert f"range: {effect.low:.1f} to {effect.high:.0f})" in found.findings["wet_spells"].detail


def test_a_surrogate_keeps_each_day_in_its_season(example):
    days = year_days(example)
    assert np.abs((days - days[0] + 100) % 365.25 - 100).max() < 2
    assert len(np.unique(days)) >= example.weather.days - 4


def test_the_indices_are_two_stores_in_series():
    rain = np.random.default_rng(0).exponential(3, 2000)
    for index, stores in zip(wetness_indices(rain), RESERVOIR_TIMES_DAYS, strict=True):
        held = rain - rain.mean()
        for kept in np.exp(-1 / np.array(stores)):
            held = signal.lfilter([1 - kept], [1, -kept], held)
        assert index == pytest.approx(held, abs=1e-6)


def test_a_swarm_weighs_little_and_weight_over_exposure_is_the_background_rate():
    random = np.random.default_rng(1)
    steady, covered = np.sort(random.uniform(0, 6000, 1200)), np.ones(6000, bool)
    plain = declustered_counts(steady, covered)
    assert plain.weighted.sum() / plain.exposure.sum() == pytest.approx(0.2, rel=0.05)
    swarm = declustered_counts(
        np.sort(np.append(steady, random.uniform(3000, 3002, 2000))), covered
    )
    assert swarm.weighted.sum() < plain.weighted.sum() + 5
    assert swarm.weighted.sum() / swarm.exposure.sum() == pytest.approx(0.2, rel=0.05)


def p_values(seeds, **case):
    studies = [lifelike_study(seed, **case) for seed in seeds]
    return np.array([permutation_test(s, s.parameters, Draws(199)).p_value for s in studies])


def test_links_with_other_physics_are_found_and_troubles_alone_are_not():
    assert (p_values(range(12), effect=2.0) <= 0.05).sum() >= 9
    unlinked = p_values(range(20), troubles=TROUBLES)
    assert (unlinked <= 0.05).sum() <= 3
    assert 0.35 < unlinked.mean() < 0.7


def test_a_planted_effect_lies_in_its_range_and_is_told_from_none_and_from_too_few(example):
    index = wetness_indices(example.weather.rain_mm)[2]
    wet, steady = index > np.quantile(index[-3287:], 0.9), np.ones(len(index))
    tests = [
        permutation_test(with_events(example, rate), Parameters(), Draws(999))
        for rate in (0.6 * (steady + wet), 0.6 * steady, 0.02 * steady)
    ]
    planted, none, few = (test.effect for test in tests)
    assert 1.5 < planted.low < 2 < planted.high < 2.7
    assert planted.delay_days == 33
    assert planted.by_wetness[:9] == pytest.approx(np.ones(9), rel=0.25)
    assert planted.by_wetness[9] == planted.ratio
    assert none.low < 1 < none.high
    assert none.detectable < 1.7 < 3 < few.detectable
    assert [answer_to(test) for test in tests] == ["yes", "no", "cannot tell"]


def test_a_cycle_is_dated_and_one_that_detection_makes_is_flagged(example):
    summer = np.cos(2 * np.pi * (np.arange(example.weather.days) - 196) / 365.25)
    true = seasonal_test(with_events(example, 0.4 + 0.2 * summer))
    assert true.p_value < 0.01
    assert true.peak_month == "July"
    assert true.detection_changes is False
    events = with_events(example, np.full(len(summer), 0.6)).catalog
    hidden = events.magnitudes < 0.15 * (
        1 - summer[events.days_since(example.weather.start).astype(int)]
    )
    false = seasonal_test(replace(example, catalog=events.select(~hidden)))
    assert false.p_value < 0.05
    assert false.detection_changes is True
    assert false.large_month in ("December", "January", "February")


def test_the_rate_by_month_follows_a_planted_peak(example):
    dates = np.datetime64(example.weather.start) + np.arange(example.weather.days)
    months = dates.astype("datetime64[M]").astype(int) % 12
    planted = 1 + 0.5 * np.cos(2 * np.pi * (np.arange(12) - 3) / 12)
    found = np.array(seasonal_test(with_events(example, 0.6 * planted[months])).by_month)
    # Nine years give a month about 160 events, so its rate has an error of 0.1 at most.
    assert found == pytest.approx(planted, abs=0.3)
    assert found.mean() == pytest.approx(1, abs=0.05)
    wave = 2 * np.mean(found * np.exp(2j * np.pi * np.arange(12) / 12))
    assert np.angle(wave) * 12 / (2 * np.pi) == pytest.approx(3, abs=0.5), "April"
    assert abs(wave) == pytest.approx(0.5, abs=0.15)


@pytest.mark.parametrize("tide", [0.0, 0.4])
def test_the_tidal_p_is_the_rank_of_the_real_score_among_its_copies(tide):
    found = tidal_test(lifelike_study(0, tide=tide, per_year=200), Parameters(), Draws(1999))
    as_high = (found.scores >= found.real_score).sum()
    assert len(found.scores) == 1999
    assert found.p_value == pytest.approx((1 + as_high) / 2000)
    assert found.at_floor == (as_high == 0)
    assert (found.real_score > np.quantile(found.scores, 0.99)) == (tide > 0)


def test_the_tidal_test_finds_a_tide_and_is_not_fooled_by_clusters_or_quiet_nights():
    def p_value(seed, **case):
        return tidal_test(lifelike_study(seed, **case), Parameters(), Draws(1999, seed)).p_value

    assert p_value(0, tide=0.4, per_year=200) < 0.01
    unlinked = np.array([p_value(seed, troubles=["night"]) for seed in range(16)])
    assert (unlinked <= 0.05).sum() <= 3
    assert 0.3 < unlinked.mean() < 0.7


def test_what_cannot_be_asked_says_why(example):
    dry = replace(example, weather=replace(example.weather, rain_mm=0 * example.weather.rain_mm))
    assert "rain is the same in every year" in too_short_reason(dry, Parameters())
    assert any("never rains" in remark for remark in dry.remarks)
    dated = replace(example, catalog=Catalog(times=example.catalog.times.astype("datetime64[D]")))
    assert "no time of day" in no_tidal_test_reason(dated)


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
