from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import rainquake as rq
from rainquake.model.inference.tables import describe_ranking
from rainquake.model.stress.coulomb import disc_load_tensors
from rainquake.model.stress.drivers.load import load_coupling, weather_load_mm
from rainquake.model.stress.recharge import snowpack_mm
from rainquake.model.stress.storage import (
    potential_evaporation_mm,
    solar_radiation,
    stored_water_mm,
)
from rainquake.model.stress.terms import daily_stress
from rainquake.model.study.stresses import class_stresses, describe_driver

THRUST, NORMAL, STRIKE_SLIP = (0, 30, 90), (0, 60, -90), (0, 90, 0)
AT_2_KM = rq.Parameters(model="LD", load_radius_km=5, depth_top_km=2, depth_bottom_km=2)


def on_planes(study, *planes):
    strike, dip, rake = np.array(planes, float).T
    site = replace(study.site, planes=rq.Planes(strike=strike, dip=dip, rake=rake))
    return replace(study, site=site)


def stress(study, parameters, **changes):
    return daily_stress(class_stresses(study, parameters.updated(**changes)), 0)


def point_loads(depth, radius, nu):
    """Boussinesq's solution, summed over small squares of the disc. Tension is positive."""
    side = 2 * radius / 1200
    x, y = np.meshgrid(*[np.arange(-radius + side / 2, radius, side)] * 2)
    x, y = x[np.hypot(x, y) < radius], y[np.hypot(x, y) < radius]
    r, distance = np.hypot(x, y), np.sqrt(x * x + y * y + depth**2)
    bulge = (1 - 2 * nu) / (distance * (distance + depth))
    radial = 3 * r**2 * depth / distance**5 - bulge
    hoop = bulge - (1 - 2 * nu) * depth / distance**3
    north = radial * (x / r) ** 2 + hoop * (y / r) ** 2
    vertical = 3 * depth**3 / distance**5
    return -(side**2) / (2 * np.pi) * np.array([north.sum(), north.sum(), vertical.sum()])


@pytest.mark.parametrize(("depth", "radius", "nu"), [(2, 5, 0.31), (0.5, 10, 0.1), (8, 2, 0.45)])
def test_the_disc_is_a_sum_of_point_loads(depth, radius, nu):
    tensor = disc_load_tensors(np.array([float(depth)]), radius, nu)[0]
    assert tensor == pytest.approx(np.diag(point_loads(depth, radius, nu)), abs=2e-4)


def test_a_load_quiets_thrusts_and_loads_normal_faults(example):
    coupling = load_coupling(on_planes(example, THRUST, NORMAL, STRIKE_SLIP), AT_2_KM)
    assert coupling[:, 0] == pytest.approx([-0.469, 0.170, -0.030], abs=5e-4)


@pytest.mark.parametrize(
    ("planes", "words"),
    [
        ([THRUST], "relieves this plane: a metre of water moves it 4.6 kPa away from failure"),
        ([NORMAL, NORMAL], "loads all 2 planes: a metre of water moves them 1.67 kPa towards"),
        ([THRUST, NORMAL], "loads 1 of these 2 planes and relieves the other 1"),
    ],
)
def test_the_page_says_whether_weight_loads_or_relieves(example, planes, words):
    assert words in describe_driver(on_planes(example, *planes), AT_2_KM, "load")


def test_the_suns_radiation_is_that_of_fao_56s_example_8():
    day = np.array(["2001-09-03"], "datetime64[D]")
    assert solar_radiation(-20, day) == pytest.approx(32.2, abs=0.05)
    assert potential_evaporation_mm(np.array([15.0]), -20, day) == pytest.approx(2.63, abs=0.01)
    assert potential_evaporation_mm(np.array([-6.0]), -20, day) == 0
    year = np.datetime64("2001-01-01") + np.arange(365)
    assert all((solar_radiation(latitude, year) >= 0).all() for latitude in (-90, 80, 90))


def test_the_store_fills_as_a_linear_reservoir_and_never_runs_below_empty():
    days = np.arange(201)
    filling = stored_water_mm(np.full(200, 3.0), 50.0, 0.0)
    assert filling == pytest.approx(150 * (1 - np.exp(-days / 50)))
    assert stored_water_mm(np.full(200, -3.0), 50.0, 20.0)[10:].tolist() == [0] * 191


def test_falling_snow_adds_its_own_weight_and_melting_it_adds_none():
    temperature = np.repeat([-10.0, -4.9], [100, 100])  # too cold for much to evaporate
    rain = np.repeat([5.0, 0.0], [100, 100])
    study = rq.Study(
        name="Winter",
        site=rq.Site(latitude=60, longitude=0),
        weather=rq.Weather(start=date(2001, 10, 1), rain_mm=rain, temperature_c=temperature),
        periods=rq.Periods(
            start="2001-10-01", fit=("2001-10-01", "2001-11-01"), test=("2001-11-01", "2002-04-19")
        ),
    )
    given = rq.Parameters(
        snow="degree_day", snow_threshold_c=-8, melt_mm_per_k_day=15, drainage_days=1000
    )
    load = weather_load_mm(study, given)
    assert load[100] == pytest.approx(500)
    assert snowpack_mm(study.weather, given)[112] == pytest.approx(0, abs=1e-9)
    assert 490 < load[112] < 500


def test_tomorrows_weather_does_not_change_todays_load(snowy):
    rain = snowy.weather.rain_mm.copy()
    rain[snowy.spin_up_days + 2000 :] += 20
    wetter = replace(snowy, weather=replace(snowy.weather, rain_mm=rain))
    before, after = (weather_load_mm(study, snowy.parameters) for study in (snowy, wetter))
    assert np.flatnonzero(before != after)[0] == 2001


def test_beside_rain_the_weight_of_a_lake_gives_the_poroelastic_solution_once(example):
    """Rain's pressure under the lake's level, plus a wide load's stress on the rock itself."""
    days = pd.date_range(example.weather.start, periods=example.weather.days)
    level = pd.Series(np.sin(np.arange(len(days)) / 40), days)
    lake = replace(example, weather=replace(example.weather, water_level_m=level.to_numpy()))
    lake = on_planes(lake, THRUST).with_series(level, "load", unit="m")
    given = AT_2_KM.updated(groundwater="measured", load_radius_km=1000, diffusivity_m2_per_s=0.01)
    nu, mu = given.poisson_ratio, given.friction
    horizontal, (sin, cos) = (1 + 2 * nu) / 2, (0.5, np.sqrt(0.75))
    on_rock = -(1 - horizontal) * sin * cos - mu * (horizontal * sin**2 + cos**2)
    weight = 9810 * level.to_numpy()[lake.spin_up_days - 1 :]
    load = stress(lake, given, model="RA+LD") - stress(lake, given, model="RA")
    assert load[0] == pytest.approx(on_rock * (weight - weight[0]), rel=0.005, abs=1e-6)


def test_beside_rain_snow_keeps_its_pressure_and_pure_diffusion_leaves_the_load_whole(snowy):
    given = snowy.parameters.updated(load_radius_km=1000)
    beside_rain = stress(snowy, given, model="RA+LD") - stress(snowy, given, model="RA")
    left_out = (stress(snowy, given) - beside_rain)[0]
    snow = snowpack_mm(snowy.weather, given)[snowy.spin_up_days - 1 :]
    liquid = weather_load_mm(snowy, given) - snow
    undrained = given.friction * given.skempton * 2 * (1 + given.poisson_ratio) / 3
    assert left_out == pytest.approx(undrained * 9.81 * (liquid - liquid[0]), rel=0.01, abs=1e-6)
    given = given.updated(pressure_model="diffusion")
    apart = stress(snowy, given, model="RA") + stress(snowy, given)
    assert stress(snowy, given, model="RA+LD") == pytest.approx(apart)


@pytest.mark.parametrize("seed", range(3))
def test_the_fit_finds_that_the_snow_example_is_a_load_and_not_rain(seed):
    study = rq.snow_load_example(seed)
    load, rain = (rq.fit(study, study.parameters.updated(model=model)) for model in ("LD", "RA"))
    assert study.simulated
    assert load.fit.log_likelihood > rain.fit.log_likelihood + 50
    assert load.test.timing_gain > 1.2 > rain.test.timing_gain
    assert load.parameters.a_sigma_kpa == pytest.approx(study.parameters.a_sigma_kpa, rel=0.25)


def test_the_comparison_says_in_words_which_class_it_is(snowy):
    one_plane = on_planes(snowy, (20, 35, 90))
    said = describe_ranking(rq.compare_classes(one_plane))
    assert said.startswith("LD (weight of water and snow) fits best")
    assert "Rain (RA) is far behind" in said
    assert "In the test period its timing gains 1." in said


def test_the_outlook_of_a_load_follows_the_coming_weather(snowy):
    unchecked = replace(snowy, catalog=None)
    storm = rq.Storm(total_mm=400, days=2, starts_in_days=0)
    usual, buried = (rq.outlook(unchecked, origin="2015-10-01", scenario=s) for s in (None, storm))
    assert buried.horizons[1].expected < 0.5 * usual.horizons[1].expected
