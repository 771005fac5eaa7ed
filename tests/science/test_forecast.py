from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rainquake.data import hochstaufen_example
from rainquake.model import Catalog, InputError, Parameters, fit, forecast
from rainquake.model.forecasts.wording import describe_forecast
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.seismicity.simulation import Clustering, simulate_events
from rainquake.model.statistics.scores import poisson_quantile, score
from rainquake.model.stress.groundwater import discharge_level
from rainquake.model.stress.pressure import loading_efficiency, poroelastic_pressure
from rainquake.model.stress.terms import DailyTerm
from rainquake.model.study.model_classes import MODEL_CLASSES
from rainquake.model.study.parameters import SPECS, unused_reason
from rainquake.model.study.presets import PRESETS
from rainquake.model.study.stresses import class_stresses


def by_day(result):
    return pd.Series(result.expected, result.dates)


@pytest.mark.parametrize(
    ("preset", "events", "day", "peak"),
    [
        ("RA", 244.7, "08-12", 9.1),
        ("RA+TE", 244.2, "08-13", 8.7),
        ("ALL, f_r 1", 242.6, "08-12", 3.2),
        ("ALL, f_r 100", 244.8, "08-12", 9.1),
        ("TD", 234.7, "08-12", 234.7 / 365),
        ("TE", 386, "08-31", None),
    ],
)
def test_table_2_on_the_real_weather(hochstaufen, preset, events, day, peak):
    year = by_day(forecast(hochstaufen, PRESETS[preset]))["2002"]
    assert year.sum() == pytest.approx(events, rel=0.003)
    if preset == "TD":  # it is flat
        assert year[f"2002-{day}"] > 0.985 * year.max()
    else:
        assert year.idxmax() == pd.Timestamp(f"2002-{day}")
    if peak is not None:
        assert year.max() == pytest.approx(peak, rel=0.03)


def test_the_reference_years_and_the_effect_of_beta(hochstaufen):
    years = by_day(forecast(hochstaufen))["2002":].resample("YE").sum()
    np.testing.assert_allclose(years, [245, 31, 165, 212, 113, 121, 77, 213, 80], atol=0.51)
    weak = forecast(hochstaufen, PRESETS["TE"].updated(thermal_expansion_per_k=3e-6))
    assert weak.fit.expected == pytest.approx(169, rel=0.01)


def figures(scores):
    return [scores.correlation, scores.gain, scores.gain_over_best_constant, scores.timing_gain]


def test_long_valley_reference(long_valley):
    result = forecast(long_valley)
    assert result.fit.events == 397
    assert result.test.events == 605
    assert result.fit.expected == pytest.approx(397, abs=0.51)
    assert result.test.expected == pytest.approx(212, abs=0.51)
    assert figures(result.fit) == pytest.approx([0.24, 1.20, 1.20, 1.20], abs=0.006)
    assert figures(result.test) == pytest.approx([0.50, 1.74, 0.95, 1.42], abs=0.006)
    assert "overall it is no better than a steady rate" in describe_forecast(result)


def test_sion_reference(sion):
    result = fit(sion)
    assert result.test.events == 223
    assert round(result.test.expected) == 955
    assert figures(result.test)[1:] == pytest.approx([1.00, 0.16, 1.00], abs=0.006)
    assert abs(result.test.correlation) < 0.03  # of a forecast that is flat to 0.1 %
    assert "no better than a steady rate" in describe_forecast(result)


@given(st.floats(0.1, 1000), st.sampled_from(["discharge", "anomaly"]))
def test_ra_is_invariant_when_f_r_a_sigma_and_loading_scale_together(example, factor, groundwater):
    plain = Parameters(groundwater=groundwater)
    scaled = plain.updated(
        amplification=factor, a_sigma_kpa=0.156 * factor, stressing_rate_kpa_per_year=0.987 * factor
    )
    np.testing.assert_allclose(
        forecast(example, scaled).expected, forecast(example, plain).expected, rtol=1e-9
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"model": "ALL"},
        {"groundwater": "anomaly"},
        {"pressure_model": "diffusion"},
        {"snow": "degree_day"},
    ],
    ids=str,
)
def test_tomorrows_weather_cannot_change_todays_forecast(example, changes):
    today, parameters = 2000, Parameters(**changes)
    later = np.arange(example.weather.days) >= example.spin_up_days + today
    weather = replace(
        example.weather,
        rain_mm=example.weather.rain_mm + 30 * later,
        temperature_c=example.weather.temperature_c + 20 * later,
    )
    before = forecast(example, parameters).expected
    after = forecast(replace(example, weather=weather), parameters).expected
    np.testing.assert_allclose(after[:today], before[:today], rtol=1e-9)
    assert after[today] > 1.01 * before[today]


def test_daily_steps_have_converged(example):
    rain = np.repeat(example.weather.rain_mm / 24e3, 24)
    level = discharge_level(rain, rain[: 1461 * 24].mean())
    pressure = poroelastic_pressure(
        level, np.linspace(500, 4000, 8), 10, loading_efficiency(0.5, 0.31), 3600
    )
    by_hour = Parameters(stressing_rate_kpa_per_year=0.987 / 24)
    fine = rate_response(
        [DailyTerm(0.4 * pressure[:, 1461 * 24 :])], by_hour, 4383 * 24, np.empty(0)
    )
    coarse = rate_response(class_stresses(example, Parameters()), Parameters(), 4383, np.empty(0))
    fine, coarse = fine.daily.mean(axis=0).reshape(-1, 24).mean(axis=1), coarse.daily.mean(axis=0)
    assert coarse.sum() == pytest.approx(fine.sum(), rel=1e-4)
    assert np.abs(coarse - fine).sum() < 0.01 * fine.sum()
    np.testing.assert_allclose(coarse, fine, rtol=0.07)


@pytest.mark.parametrize("model", MODEL_CLASSES)
@pytest.mark.parametrize("pressure_model", ["poroelastic", "diffusion"])
def test_a_parameter_is_greyed_exactly_when_it_has_no_effect(example, model, pressure_model):
    study = replace(
        example,
        catalog=None,
        periods=replace(example.periods, test=(date(2003, 1, 1), date(2003, 2, 1))),
    )
    base = Parameters(model=model, pressure_model=pressure_model)
    curve = forecast(study, base).expected
    for name, spec in SPECS.items():
        value = getattr(base, name)
        other = next(c for c in spec.choices if c != value) if spec.choices else 0.9 * value or 1
        same = np.allclose(forecast(study, base.updated(**{name: other})).expected, curve, 1e-10, 0)
        assert same == bool(unused_reason(name, base)), name


def test_the_gains_of_a_constant_forecast_follow_the_papers_counts():
    """The best constant rate for 2003-10 gains 2.46 over that of 2002."""
    days, rate = 2922, 625 / 2922
    observed = np.bincount(np.arange(625), minlength=days)
    scores = score(np.full(days, rate), observed, np.full(625, rate), 234 / 365)
    assert scores.correlation is None
    assert scores.gain == pytest.approx(2.46, abs=0.005)
    assert scores.gain_over_best_constant == pytest.approx(1)
    assert scores.timing_gain == pytest.approx(1)


def test_correlation_and_its_significance_match_scipy():
    random = np.random.default_rng(2)
    expected = random.uniform(0.9, 1.1, 300)
    observed = random.poisson(expected)
    scores, theirs = (
        score(expected, observed, np.repeat(expected, observed), 1.0),
        stats.pearsonr(expected, observed),
    )
    assert scores.correlation == pytest.approx(theirs.statistic)
    assert scores.correlation_significance == pytest.approx(1 - theirs.pvalue)


@pytest.mark.parametrize("probability", [0.025, 0.975])
def test_poisson_quantiles_match_scipy(probability):
    means = np.geomspace(1e-6, 1e5, 400)
    exact = stats.poisson.ppf(probability, means)
    assert (np.abs(poisson_quantile(means, probability) - exact) <= (exact >= 200)).all()


def test_the_default_example_was_picked_to_look_like_the_paper(example):
    weather, events = example.weather, example.catalog
    rain = pd.Series(weather.rain_mm, pd.date_range(weather.start, periods=weather.days))
    months = rain.groupby(rain.index.month).mean()
    assert rain.mean() * 365.25 == pytest.approx(1850, rel=0.01)
    assert months[[6, 7, 8]].mean() / months[[12, 1, 2]].mean() == pytest.approx(2, abs=0.2)
    assert rain.idxmax() == pd.Timestamp("2005-07-11")
    assert rain.max() == 155
    assert set(rain[rain > 100].index.year) == {2002, 2005}
    assert len(events) == pytest.approx(860, rel=0.03)
    assert np.log10(np.e) / (events.magnitudes.mean() - 0.2) == pytest.approx(0.93, abs=0.05)
    assert len(example.site.planes) == 50
    assert events.simulated
    assert weather.simulated
    assert "simulated" in describe_forecast(forecast(example))


def test_the_generator_is_seeded_and_makes_its_share_of_aftershocks(example):
    assert hochstaufen_example().fingerprint == example.fingerprint
    assert hochstaufen_example(1).fingerprint != example.fingerprint
    events = simulate_events(np.full((1, 3287), 20.0), Clustering(), np.random.default_rng(0))
    assert events.is_aftershock.mean() == pytest.approx(0.18, abs=0.015)


def test_a_fit_beats_a_grid_holds_what_it_is_told_and_never_sees_the_test_period(example):
    best = fit(example, hold=["diffusivity_m2_per_s"])
    assert best.parameters.diffusivity_m2_per_s == 10
    for a_sigma in np.geomspace(0.05, 1, 9):
        for loading in np.geomspace(0.3, 3, 9):
            trial = Parameters(a_sigma_kpa=a_sigma, stressing_rate_kpa_per_year=loading)
            assert forecast(example, trial).fit.log_likelihood <= best.fit.log_likelihood + 1e-3
    early = example.catalog.select(example.catalog.times < np.datetime64("2003-01-01"))
    blind = fit(replace(example, catalog=early), hold=["diffusivity_m2_per_s"])
    assert blind.parameters == best.parameters
    assert "none was recorded" in describe_forecast(blind)


def test_too_few_events_are_refused_by_name_but_still_forecast(example):
    sparse = replace(example, catalog=Catalog(times=["2005-07-12T03:00"]))
    with pytest.raises(InputError, match=r"at least 5 earthquakes.*holds 0"):
        fit(sparse)
    assert forecast(sparse).test.gain is None


def test_a_short_spin_up_is_warned_of(example):
    study = replace(example, periods=replace(example.periods, start=date(1995, 3, 1)))
    assert study.climate_days == (date(2003, 1, 1) - date(1995, 1, 1)).days
    assert any("Only 59 days" in remark for remark in study.remarks)
