from datetime import date

import numpy as np
import pytest

from rainquake.data import load_study
from rainquake.model import InputError, forecast
from samples import STUDY, weather_frame

MINIMAL = """
[site]
latitude = 47.755
longitude = 12.85
[weather]
file = "weather.csv"
[periods]
fit = [2002-01-01, 2003-01-01]
test = ["2003-01-01", "2011-01-01"]
"""


def test_a_study_file_gives_the_same_forecast_as_the_data_it_was_written_from(study_file, example):
    study = load_study(study_file)
    np.testing.assert_allclose(forecast(study).expected, forecast(example).expected, rtol=1e-9)
    assert any("strike 90°, dip 60°, rake 90°" in remark for remark in study.remarks)
    assert load_study(study_file.parent).fingerprint == study.fingerprint


def test_only_the_weather_the_site_and_the_periods_are_required(study_file):
    study_file.write_text(MINIMAL, encoding="utf-16")
    study = load_study(study_file)
    result = forecast(study)
    assert study.periods.start == date(1998, 7, 2)
    assert result.observed is None
    assert result.test.gain is None
    assert any("only the shape" in remark for remark in study.remarks)


def test_files_marked_simulated_make_a_simulated_study(study_file):
    study_file.write_text(STUDY.replace('"catalog.csv"', '"catalog.csv"\nsimulated = true'))
    assert load_study(study_file).simulated


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "latitude =",
            "lattitude =",
            'no key "site.lattitude". The nearest known one is "latitude"',
        ),
        ("[periods]", "[period]", 'nearest known one is "periods"'),
        ("a_sigma_kpa", "a_sigma", 'nearest known one is "a_sigma_kpa"'),
        ("[site]", "[site]\nmin_magnitude = 1", r"belongs under \[catalog\]"),
        ("= 47.755", "= 47,755", "line 5"),
        ("= 47.755", "= 147.755", "site.latitude must lie between -90 and 90"),
        ("= 47.755", '= "north"', "site.latitude must be a number"),
        ("= 47.755", "= nan", "site.latitude must be a number"),
        ("longitude = 12.85", "", "site.longitude is missing"),
        ("format = 1", "format = 2", "newer Rainquake"),
        ("= 0.156", "= -1", "parameters.a_sigma_kpa must lie between 0.01 and 100000 kPa"),
        ("= 0.156", "= true", "a_sigma_kpa must be a number"),
        ('"RA"', '"RAIN"', r"one of RA, TE, TD, RA\+TE, ALL"),
        ('"RA"', '"RA"\nsnow = "measured"', "needs snow water"),
        ('"weather.csv"', '"gone.csv"', "gone.csv: There is no such file"),
        ('"weather.csv"', '"catalog.csv"', "holds earthquakes, not weather"),
        ('"catalog.csv"', '"weather.csv"', "holds weather, not earthquakes"),
        ("2011-01-01", "2012-01-01", "last day is 2010-12-31"),
        ("1999-01-01", "1990-01-01", "weather begins on 1995-01-01"),
        ("[2003-01-01, 2011", "[2002-06-01, 2011", "before periods.fit ends"),
        ("[2002-01-01, 2003-01-01]", "[2003-01-01, 2002-01-01]", "must end after it begins"),
        ("[2002-01-01, 2003-01-01]", "[2002, 2003]", "periods.fit must be a date"),
        ("[site]", "[site]\ndepth_range_km = [4, 1]", "site.depth_range_km"),
        ("[catalog]", "[catalog]\nmin_magnitude = 9", "keeps none of its"),
        ("[catalog]", "[catalog]\nlatitude_range = [48, 47]", "south to north"),
    ],
)
def test_a_wrong_study_file_is_refused_with_its_key_or_line(study_file, old, new, message):
    study_file.write_text(STUDY.replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        load_study(study_file)


def test_long_valley_counts_what_it_leaves_out(long_valley):
    notes = " ".join(long_valley.remarks)
    assert (
        "16 events are left out as not earthquakes: 15 qb (quarry blast), 1 ex (explosion)" in notes
    )
    assert "In the whole file, 707 events are left out for having no magnitude" in notes


def test_a_last_day_that_the_rows_only_touch_is_a_gap_and_the_study_opens(study_file, example):
    """SNOTEL reads its gauge at the start of a day, so the last day's rain is not yet known."""
    end = load_study(study_file).periods.test[1]
    days = weather_frame(example)
    days = days[days.date.dt.date < end]
    totals = days.rain_mm.cumsum().shift(fill_value=0)
    header = "Precipitation Accumulation (mm) Start of Day Values"
    days[["date"]].assign(**{header: totals}).to_csv(
        study_file.with_name("weather.csv"), index=False
    )
    weather = load_study(study_file).weather
    assert weather.rain_mm[:-1] == pytest.approx(days.rain_mm[:-1].to_numpy())
    assert any("rain is missing on 1 day" in note for note in weather.notes)
