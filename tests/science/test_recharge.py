from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rainquake.data import read_weather
from rainquake.model import Parameters, Weather, forecast, verdict
from rainquake.model.stress.groundwater import discharge_level
from rainquake.model.stress.recharge import degree_day_release, measured_release, recharge_mm


def test_snow_waits_for_warmth():
    released = degree_day_release(
        np.array([10.0, 10, 0, 1, 0]), np.array([-5.0, 0, 2, 4, 9]), 3.0, 0.0
    )
    assert released.tolist() == [0, 0, 6, 13, 2]


@given(st.integers(0, 999), st.floats(0.5, 15))
def test_a_snowpack_delays_water_and_loses_none(seed, factor):
    random = np.random.default_rng(seed)
    fallen, warmth = (
        np.append(random.gamma(0.5, 8, 200), 0),
        np.append(random.normal(0, 8, 200), 1e6),
    )
    released = degree_day_release(fallen, warmth, factor, 0.0)
    assert (released.cumsum() <= fallen.cumsum() + 1e-9).all()
    assert released.sum() == pytest.approx(fallen.sum())


def test_a_false_spike_in_a_pillow_melts_nothing():
    assert measured_release(np.array([100.0] * 5 + [900] + [100] * 5), None).sum() == 0


def test_the_raw_pillow_gives_long_valleys_melt(shared):
    pillow = read_weather(shared / "long_valley" / "swe_KSP_daily.txt")
    melt = pd.Series(
        recharge_mm(pillow, Parameters(snow="measured")),
        pd.date_range(pillow.start, periods=pillow.days),
    )
    theirs = pd.read_csv(shared / "long_valley" / "melt.csv").rain_mm
    np.testing.assert_allclose(melt["1983":"1996"], theirs, atol=0.011)


def test_the_options_are_off_by_default_and_the_cap_caps(example):
    assert recharge_mm(example.weather, Parameters()) is example.weather.rain_mm
    assert (
        recharge_mm(
            example.weather, Parameters(runoff="capped", infiltration_cap_mm_per_day=20)
        ).max()
        == 20
    )


def test_a_measured_level_equal_to_the_modelled_one_gives_the_same_forecast(example):
    rain = example.weather.rain_mm / 1e3
    level = 412 + discharge_level(rain, rain[: example.spin_up_days].mean())[1:]
    well = replace(example, weather=Weather(start=example.weather.start, water_level_m=level))
    measured = Parameters(groundwater="measured")
    np.testing.assert_allclose(
        forecast(well, measured).expected, forecast(example).expected, rtol=1e-3
    )
    found = verdict(well, measured, surrogates=19)
    assert found.answer == "yes"
    assert found.forcing.question == "Does a rising water level bring earthquakes?"
    assert found.sentence.startswith("Yes. Simulated earthquakes were 15 times as frequent after")
