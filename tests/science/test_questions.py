"""The verdict's further questions: stored water, series, swarms, short seasons and tidal phase."""

from dataclasses import replace

import numpy as np
import pytest

from rainquake.benchmarks.lifelike import lifelike_study, shortened
from rainquake.benchmarks.lifelike import spells as red_noise
from rainquake.benchmarks.lifelike_series import series_study
from rainquake.data import load_study
from rainquake.model import DriverSeries, Parameters, Planes, Weather, verdict
from rainquake.model.verdicts.evidence import gather_evidence
from rainquake.model.verdicts.findings import findings_of, lines_of
from rainquake.model.verdicts.headline import headline_of
from rainquake.model.verdicts.ranking import Draws
from rainquake.model.verdicts.seasons import seasonal_test
from rainquake.model.verdicts.tides import tidal_test
from samples import with_events


def asked(study):
    evidence = gather_evidence(study, study.parameters, Draws(999))
    findings = findings_of(study, study.parameters, evidence)
    return findings | {"headline": headline_of(findings, "", simulated=True)}


@pytest.mark.parametrize(
    ("link", "direction", "words"),
    [("dry ground", -1, "driest|least"), ("load", 1, "wettest|most")],
)
def test_a_fourfold_rise_with_the_store_is_found_with_its_sign(link, direction, words):
    for seed in range(3):
        found = asked(lifelike_study(seed, 3.0, link=link))
        assert found["storage"].answer == "yes"
        assert found["storage"].direction == direction
        assert any(word in found["storage"].sentence for word in words.split("|"))
        assert found["headline"].answer == "yes"
        assert "stored water" in found["headline"].sentence
        assert ("more when it is lower" in found["headline"].sentence) == (direction < 0)


def test_a_no_to_wet_spells_denies_nothing_else():
    found = asked(lifelike_study(0, 3.0, link="dry ground", per_year=200))
    assert found["wet_spells"].answer == "no"
    assert "after wet spells" in found["wet_spells"].sentence
    assert found["headline"].sentence.startswith("Yes.")


@pytest.mark.parametrize(
    ("dip", "rake", "predicted", "words"),
    [(30, 90, -1, "would do that"), (60, -90, 1, "is unexpected")],
)
def test_weight_clamps_a_thrust_and_loads_a_slippery_normal_fault(dip, rake, predicted, words):
    study = lifelike_study(0, 3.0, link="unloading")
    study = study.with_parameters(study.parameters.updated(friction=0.1))
    planes = Planes(strike=[0.0], dip=[dip], rake=[rake])
    study = replace(study, site=replace(study.site, planes=planes))
    evidence = gather_evidence(study, study.parameters, Draws(999))
    assert evidence.tests["storage"].direction == -1
    assert evidence.tests["storage"].predicted_direction == predicted
    assert words in findings_of(study, study.parameters, evidence)["storage"].sentence


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("record", "years"), [("12 years, monthly", 12), ("8 months, hourly", 0)])
def test_a_series_is_tested_either_way_under_the_null_that_its_length_allows(record, years, sign):
    found = verdict(series_study(0, record, 3.0, sign=sign), robustness=False)
    assert found.series[0].years == years
    assert found.findings["series 1"].answer == "yes"
    assert found.findings["series 1"].direction == sign
    assert "“Gauge”" in found.headline.sentence
    assert found.outcome == "not tested"
    assert found.p_value is None


def test_a_short_series_with_no_link_gives_even_p_values():
    studies = (series_study(seed, "8 months, hourly") for seed in range(20))
    p_values = np.array([asked(study)["series 1"].p_value for study in studies])
    assert (p_values <= 0.05).sum() <= 3
    assert 0.3 < p_values.mean() < 0.7


def test_a_series_that_is_only_a_trend_never_gets_a_no(example):
    times = np.datetime64("1995-01-01") + np.arange(example.weather.days)
    ramp = DriverSeries(np.arange(len(times), dtype=float), "index", times=times, name="Ramp")
    study = replace(with_events(example, np.full(len(times), 0.6)), series=(ramp,))
    assert asked(study)["series 1"].answer == "cannot tell"


def test_without_weather_a_load_answers_for_stored_water_on_one_line():
    study = series_study(0, "12 years, monthly", 3.0)
    found = asked(replace(study, series=(replace(study.series[0], acts_as="load", unit="mm"),)))
    assert found["storage"].p_value == found["series 1"].p_value
    assert found["storage"].direction == 1
    assert sum("“Gauge”" in line.sentence for line in lines_of(found.values())) == 2, "headline too"


def test_a_no_to_a_series_leaves_its_usual_seasons_open_and_namesakes_are_numbered():
    study = series_study(0, "12 years, hourly")
    study = replace(lifelike_study(0, per_year=400), series=study.series * 2)
    found = asked(study)
    assert found["series 2"].answer == "no"
    assert "“Gauge 2” was high, or low, for the season" in found["series 2"].sentence


@pytest.mark.parametrize(("sign", "spells"), [(1, "in warm spells"), (-1, "in cold spells")])
def test_a_link_with_heat_names_its_direction(example, sign, spells):
    anomaly = red_noise(20, np.random.default_rng(0), example.weather.days)
    weather = Weather(start=example.weather.start, temperature_c=10 + 3 * anomaly)
    study = with_events(replace(example, weather=weather), 0.3 * np.exp(0.6 * sign * anomaly))
    found = verdict(study, surrogates=999, robustness=False)
    assert found.effect.direction == sign
    assert found.effect.low > 1.5
    assert spells in found.sentence
    assert spells in found.findings["swarms"].sentence
    assert found.forcing.most == ("warmest" if sign > 0 else "coldest")


@pytest.mark.parametrize(("model", "same"), [("RA", True), ("TE", False)])
def test_a_full_store_is_called_the_same_link_as_wet_spells_but_not_as_heat(example, model, same):
    anomaly = red_noise(20, np.random.default_rng(0), example.weather.days)
    weather = Weather(
        start=example.weather.start, rain_mm=np.exp(anomaly), temperature_c=20 + 3 * anomaly
    )
    study = with_events(replace(example, weather=weather), 0.3 * np.exp(0.6 * anomaly))
    found = asked(study.with_parameters(study.parameters.updated(model=model)))
    assert found["wet_spells"].answer == found["storage"].answer == "yes"
    assert ("the same link" in found["storage"].sentence) == same


def test_swarms_after_wet_spells_are_found():
    studies = (lifelike_study(seed, link="window", wet_swarms=4) for seed in range(15))
    assert sum(asked(study)["swarms"].answer == "yes" for study in studies) >= 10


def test_a_strong_season_shows_in_four_years():
    studies = (shortened(lifelike_study(seed, troubles=(), cycle=2.0), 1461) for seed in range(8))
    tests = [seasonal_test(study) for study in studies]
    assert {test.years for test in tests} == {4}
    assert sum(test.p_value <= 0.05 for test in tests) >= 6


def test_a_season_is_set_against_each_driver_and_names_no_cause(example):
    days = np.arange(example.weather.days)

    def wave(peak_day):
        return np.cos(2 * np.pi * (days - peak_day) / 365.25)

    noise = np.random.default_rng(0).normal(0, 2, len(days))
    weather = replace(example.weather, temperature_c=10 + 9 * wave(196) + noise)
    study = with_events(replace(example, weather=weather), 0.6 + 0.4 * wave(256))
    found = verdict(study, surrogates=999, robustness=False)
    lags = {cycle.name: cycle.lag_days for cycle in found.cycles}
    assert lags["temperature"] == pytest.approx(60, abs=10)
    assert "weeks after temperature (July)" in found.findings["seasons"].detail
    assert "cannot name its cause" in found.findings["seasons"].sentence
    assert "seasons" not in found.headline.sentence, "a season is no link"


@pytest.mark.parametrize("lag_hours", [0.0, 3.1, 6.2])
def test_a_tide_is_found_at_any_phase_and_the_phase_is_measured(lag_hours):
    study = lifelike_study(0, tide=0.4, tide_lag_hours=lag_hours, per_year=300)
    found = tidal_test(study, Parameters(), Draws(999))
    assert found.p_value < 0.01
    o1_deg, m2_deg = (360 * lag_hours / period for period in (25.82, 12.42))
    assert o1_deg - 15 < found.phase_deg < m2_deg + 15


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("hong_kong", "wet_spells"),
        ("mont_blanc", "seasons"),
        ("new_madrid_grace", "series 1"),
        ("baker", "seasons"),
        ("axial", "tides"),
        ("moon", "series 1"),
    ],
)
def test_the_published_links_are_found(controls, name, key):
    assert asked(load_study(controls / name / "study.toml"))[key].answer == "yes"


def test_the_link_at_rainier_rests_on_one_swarm_and_is_not_denied(controls):
    found = asked(load_study(controls / "rainier" / "study.toml"))
    assert found["swarms"].answer != "no"
    assert found["headline"].answer != "no"
