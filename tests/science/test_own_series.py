from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import rainquake as rq
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.stress.terms import stress_in_layer
from rainquake.model.study.presets import PRESETS
from rainquake.model.study.stresses import available_classes, class_stresses

PERIODS = rq.Periods(
    start="2020-01-01", fit=("2020-01-01", "2020-04-01"), test=("2020-04-01", "2020-07-01")
)
DAYS = pd.date_range("2020-01-01", "2020-06-30")
HOURS = pd.date_range("2020-01-01", "2020-07-01", freq="h")
MONTHS = pd.date_range("2020-01-01", periods=6, freq="MS") + pd.Timedelta(days=14)
BARE = rq.Study(name="Half a year", site=rq.Site(latitude=40, longitude=10), periods=PERIODS)


def expected(study, **changes):
    return rq.forecast(study, study.parameters.updated(**changes)).expected


def wave(times, **more):
    days = (times - times[0]) / pd.Timedelta(days=1)
    return pd.Series(np.sin(days.to_numpy() / 9), times, **more)


def test_a_steady_extra_stressing_gives_dieterichs_closed_form():
    ramp = pd.Series(0.02 * np.arange(183), DAYS.insert(0, DAYS[0] - pd.Timedelta(days=1)))
    study = BARE.with_series(ramp, "coulomb_stress", unit="kPa")
    law = {"a_sigma_kpa": 0.5, "stressing_rate_kpa_per_year": 1.0}
    slow, fast, days = 1 / 365.25, 0.02 + 1 / 365.25, np.arange(183)
    counts = 0.5 / slow * np.log(1 + slow / fast * np.expm1(fast * days / 0.5))
    found = expected(study, **law, background_rate_per_year=365.25)
    assert study.parameters.model == "OWN"
    assert found == pytest.approx(np.diff(counts), rel=1e-9)


def test_units_roles_and_datum_agree_and_series_add_up():
    kpa = wave(DAYS)
    same = [
        BARE.with_series(kpa.rename("CFS (kPa)"), "coulomb_stress"),
        BARE.with_series(kpa / 1000 + 30, "coulomb_stress", unit="MPa"),
        BARE.with_series(kpa / 100 / 0.4, "pore_pressure", unit="bar"),
        BARE.with_series(kpa / 9.81 / 0.4, "pore_pressure", unit="m"),
        BARE.with_series(250 * kpa, "coulomb_stress", unit="Pa")
        .with_series(kpa, "index")
        .with_series(0.75 * kpa, "coulomb_stress", unit="kPa"),
    ]
    for study in same[1:]:
        assert expected(study) == pytest.approx(expected(same[0]), rel=1e-7)
    loads = [
        BARE.with_series(size * kpa, "load", unit=unit)
        for size, unit in ((100, "mm"), (10, "cm"), (0.1, "m"), (9.81, "hPa"))
    ]
    for study in loads[1:]:
        assert expected(study) == pytest.approx(expected(loads[0]), rel=1e-9)
    assert len({study.fingerprint for study in [BARE, *same, *loads]}) == 10


def test_an_hourly_series_keeps_its_daily_cycle_on_top_of_a_large_trend():
    hours = np.arange(len(HOURS))
    cycle = np.cos(2 * np.pi * (hours - 15) / 24)
    study = BARE.with_series(pd.Series(cycle + 0.5 * hours, HOURS), "coulomb_stress", unit="kPa")
    terms = class_stresses(study, study.parameters)
    samples = 1e3 * (cycle + 0.5 * hours)
    half_hours = (samples[1:] + samples[:-1]) / 2
    assert stress_in_layer(terms, 0, 0).ravel() == pytest.approx(
        half_hours - half_hours[0], abs=1e-5
    )
    assert terms[1].bound_pa < 3000  # the trend is not among the hours

    study = BARE.with_series(pd.Series(cycle, HOURS), "coulomb_stress", unit="kPa")
    law = study.parameters.updated(a_sigma_kpa=1.0, stressing_rate_kpa_per_year=0.001)
    moments = 100 + (np.arange(24) + 0.5) / 24
    rates = rate_response(class_stresses(study, law), law, 182, moments).at_events[0]
    assert np.log(rates / rates[0]) == pytest.approx(
        (cycle[1:25] + cycle[:24] - cycle[:2].sum()) / 2, abs=1e-4
    )


@given(
    a_sigma=st.sampled_from([0.01, 0.3, 50.0]),
    model=st.sampled_from(["LD", "OWN", "TD+LD", "RA+LD+OWN", "ALL+LD+OWN"]),
)
def test_any_sum_of_hourly_and_daily_terms_is_integrated_as_by_the_plain_loop(
    example, a_sigma, model
):
    hours = pd.date_range("1999-01-01", periods=24 * 140 + 1, freq="h")
    noise = np.random.default_rng(1).normal(size=(2, len(hours))).cumsum(axis=1)
    days = ("1999-01-01", "1999-02-01"), ("1999-02-01", "1999-05-21")
    planes = rq.Planes(strike=[0, 70, 200], dip=[30, 60, 85], rake=[90, -90, 10])
    study = replace(
        example,
        site=replace(example.site, planes=planes),
        periods=rq.Periods(start="1999-01-01", fit=days[0], test=days[1]),
    )
    study = study.with_series(pd.Series(noise[0], hours), "load", unit="cm")
    study = study.with_series(pd.Series(noise[1], hours), "pore_pressure", unit="hPa")
    parameters = rq.Parameters(model=model, a_sigma_kpa=a_sigma, load_radius_km=2)
    terms, events = class_stresses(study, parameters), np.array([0.01, 3.6, 127.99, 128.4, 139.7])
    found = rate_response(terms, parameters, 140, events)
    daily, at_events = oracle.logarithmic_loop(terms, parameters, 140, events)
    np.testing.assert_allclose(found.daily, daily, rtol=1e-6, atol=1e-7)
    np.testing.assert_allclose(found.at_events, at_events, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize(
    ("times", "interpolation", "days_early", "words"),
    [
        (DAYS, "linear", 0, "no forecast looks ahead"),
        (MONTHS, "linear", 30, "looks ahead to the next value, by up to 30 days"),
        (MONTHS, "hold", 0, "no forecast looks ahead"),
        (HOURS, "hold", 0, "no forecast looks ahead"),
        (HOURS, "linear", 1, "by up to 1 hour"),
    ],
)
def test_a_forecast_looks_ahead_only_as_far_as_the_note_says(
    times, interpolation, days_early, words
):
    values, day = wave(times), pd.Timestamp("2020-04-15")
    before, after = (
        BARE.with_series(each, "coulomb_stress", unit="kPa", interpolation=interpolation)
        for each in (values, values + (times >= day))
    )
    changed = np.flatnonzero(~np.isclose(expected(before), expected(after), rtol=1e-9, atol=0))
    assert (day - DAYS[changed[0]]).days == days_early
    assert words in " ".join(before.remarks)


def test_uneven_unsorted_and_zoned_times_are_the_same_series():
    times = pd.to_datetime(["2020-01-01 00:00", "2020-01-03 07:00", "2020-02-05 01:00"])
    times = times.append(pd.date_range("2020-03-01 12:00", "2020-07-02", freq="5D"))
    values = wave(times)
    plain = rq.DriverSeries(values, "index")
    zoned = values.tz_localize("UTC").tz_convert("Asia/Tokyo").iloc[::-1]
    gappy = pd.concat([values, pd.Series([np.nan], pd.to_datetime(["2020-01-02"])), values[:1]])
    for other in (zoned, gappy, values.astype("Float64")):
        found = rq.DriverSeries(other, "index")
        assert found.times.tolist() == plain.times.tolist()
        assert found.values.tolist() == plain.values.tolist()
    by_month = pd.Series([1.0, 2.0], pd.period_range("2020-01", periods=2, freq="M"))
    assert str(rq.DriverSeries(by_month, "index").times[1]).startswith("2020-02-15")


@pytest.mark.parametrize(
    ("values", "more", "message"),
    [
        (wave(DAYS, name="storage"), {}, '"storage" has no unit. Set unit to one of mm, cm, m'),
        (wave(DAYS, name="rate (mm/day)"), {}, "seems to be a rate"),
        (wave(DAYS), {"unit": "furlong"}, 'is in "furlong", which is no unit of a load'),
        (wave(DAYS[5:]), {"unit": "m"}, "Start them on 2020-01-06 or later"),
        (wave(DAYS[:-1]), {"unit": "m"}, "End it on 2020-06-30 or earlier"),
        (
            wave(DAYS.delete(range(40, 99))),
            {"unit": "m"},
            "a gap of 60 days, from 2020-02-09 to 2020-04-09.*set max_gap_days = 60",
        ),
        (wave(DAYS).reset_index(drop=True), {"unit": "m"}, "needs dates or times"),
        (
            wave(DAYS.append(DAYS[:1])).cumsum(),
            {"unit": "m"},
            "two different values for 2020-01-01",
        ),
        (wave(DAYS).to_frame(), {"unit": "m"}, "Give one column"),
        ([1.0, 2.0], {"unit": "m"}, "needs a time for each value"),
        (wave(DAYS), {"unit": "m", "interpolation": "cubic"}, "one of linear, hold"),
    ],
)
def test_a_faulty_series_is_refused_with_its_cure(values, more, message):
    with pytest.raises(rq.InputError, match=message):
        BARE.with_series(values, "load", **more)


def test_a_lone_spike_gets_a_note_and_a_step_does_not():
    spiked, stepped = (
        wave(DAYS).mask(DAYS == "2020-03-15", -9999),
        wave(DAYS) + 500 * (DAYS > "2020-06-27"),
    )
    said = [" ".join(BARE.with_series(each, "index").remarks) for each in (spiked, stepped)]
    assert "jumps to -9999 on 2020-03-15" in said[0]
    assert "jumps" not in said[1]


def test_a_held_step_acts_from_its_hour_and_a_date_has_no_zone():
    step = pd.Series(
        [0.0, 1.0, 1.0],
        pd.to_datetime(["2020-01-01 00:00", "2020-03-01 23:00", "2020-07-01 00:00"]),
    )
    study = BARE.with_series(
        rq.DriverSeries(step, "coulomb_stress", unit="kPa", interpolation="hold")
    )
    rates = expected(study, a_sigma_kpa=1.0, background_rate_per_year=365.25)
    assert rates[60] == pytest.approx((23 + np.e) / 24, rel=1e-3)
    zoned = rq.DriverSeries(wave(DAYS).tz_localize("Asia/Tokyo"), "index")
    assert zoned.times.tolist() == DAYS.to_pydatetime().tolist()


def test_a_long_gap_is_bridged_when_asked_and_with_a_note():
    gappy = wave(DAYS.delete(range(40, 99)))
    study = BARE.with_series(gappy, "load", unit="m", max_gap_days=60)
    assert "Its longest gap, from 2020-02-09 to 2020-04-09" in " ".join(study.remarks)


def test_a_study_without_weather_takes_the_class_of_its_data_and_says_what_it_lacks(example):
    study = BARE.with_series(wave(DAYS), "index")
    assert [BARE.parameters.model, study.parameters.model] == ["TD", "TD"]
    assert "says nothing of the index" in " ".join(study.remarks)
    study = study.with_series(wave(DAYS), "load", unit="m")
    study = study.with_series(wave(DAYS), "pore_pressure", unit="kPa")
    assert available_classes(study, study.parameters) == ["TD", "LD", "OWN", "LD+OWN"]
    with pytest.raises(rq.InputError, match=r"needs rain data.*choose the class LD\+OWN"):
        expected(study, model="RA+LD")
    with pytest.raises(rq.InputError, match="stress or pore pressure data"):
        expected(example, model="OWN")
    with pytest.raises(rq.InputError, match="past years' weather, and this study has none"):
        rq.outlook(study)
    with pytest.raises(rq.InputError, match="Say what each series acts as"):
        replace(BARE, series=[wave(DAYS)])


@pytest.mark.parametrize(
    ("given", "name"),
    [("ld + ra", "RA+LD"), ("TD+TE+RA", "ALL"), ("OWN+ALL+LD", "ALL+LD+OWN"), ("TD+RA", "RA+TD")],
)
def test_a_class_is_any_sum_under_one_name(given, name):
    assert rq.Parameters(model=given).model == name


def test_an_outlook_does_not_see_a_series_beyond_its_first_day(example):
    days = pd.date_range("1995-01-01", "2010-12-31")
    unchecked = replace(example, catalog=None)
    steady, stepping = (
        rq.outlook(unchecked.with_series(values, "coulomb_stress", unit="kPa"), origin="2006-03-01")
        for values in (wave(days), wave(days) + (days >= "2006-03-01"))
    )
    assert steady.horizons == stepping.horizons
    assert "held at its last value" in " ".join(steady.notes)
    assert steady.horizons != rq.outlook(unchecked, origin="2006-03-01").horizons


RELEASED_SCORES = {
    "RA": (-127.6896835, -948.749561, 566.0755958),
    "TE": (-353.1974614, -1994.207341, 1301.53128),
    "TD": (-335.7404235, -2135.834945, 1833.256012),
    "RA+TE": (-132.0074769, -966.9395347, 515.9581659),
    "ALL, f_r 1": (-159.3234543, -1101.755635, 753.5400544),
}
"""Both periods' ln L and the test period's count, from the kernel that had three fixed drivers."""


@pytest.mark.parametrize("preset", RELEASED_SCORES)
def test_the_papers_classes_give_what_they_always_gave_whatever_series_lie_beside(example, preset):
    lake = wave(pd.date_range("1995-01-01", "2010-12-31"))
    found = rq.forecast(example.with_series(lake, "load", unit="m"), PRESETS[preset])
    scores = found.fit.log_likelihood, found.test.log_likelihood, found.test.expected
    assert scores == pytest.approx(RELEASED_SCORES[preset], rel=1e-8)


def test_groningen_matches_a_plain_daily_integration_and_fits_past_the_usual_range(controls):
    study = rq.load_study(controls / "groningen")
    found = rq.forecast(study)
    assert [found.fit.events, found.test.events] == [126, 218]
    assert found.test.expected == pytest.approx(201.5, rel=0.003)
    best = rq.fit(study, rq.Parameters(model="OWN", depth_top_km=2.8, depth_bottom_km=3.1))
    assert best.parameters.a_sigma_kpa == pytest.approx(1530, rel=0.03)
    assert best.test.expected == pytest.approx(346, rel=0.03)


@pytest.mark.parametrize(("name", "model"), [("moon", "TD"), ("new_madrid_grace", "LD")])
def test_the_other_controls_load_forecast_and_fit_as_they_are(controls, name, model):
    study = rq.load_study(controls / name)
    guess, best = rq.forecast(study), rq.fit(study)
    assert best.parameters.model == model
    assert best.fit.expected == pytest.approx(best.fit.events)
    assert best.fit.log_likelihood > guess.fit.log_likelihood
