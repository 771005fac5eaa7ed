"""Pressure fronts, against closed forms, simulated clouds and real stimulations."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import integrate

from rainquake.benchmarks import migrating
from rainquake.benchmarks.migrating import (
    STORM,
    Cloud,
    at_a_well,
    diffusing,
    raised_water_table,
    standing,
    steady_flow,
    under_a_storm,
    with_aftershocks,
)
from rainquake.components.figures.fronts import distance_against_time
from rainquake.data import read_catalog, read_flow
from rainquake.model import Coverage, Flow, InputError, Stimulation
from rainquake.model.fronts.envelope import SHARE_AROUND_A_WELL, SHARE_UNDER_A_STORM
from rainquake.model.fronts.front import pressure_front


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture
def well(random):
    return at_a_well(diffusing(random, steady_flow, 2000))


@pytest.fixture
def storm(random):
    return under_a_storm(diffusing(random, raised_water_table, 2000))


@pytest.mark.parametrize(
    ("pressure", "power", "share"),
    [(steady_flow, 2, SHARE_AROUND_A_WELL), (raised_water_table, 0, SHARE_UNDER_A_STORM)],
)
def test_the_share_behind_the_front_is_that_of_the_rise_in_pressure(pressure, power, share):
    def rise(r):
        return (pressure(r, 1 + 1e-5) - pressure(r, 1 - 1e-5)) * r**power

    behind, whole = (integrate.quad(rise, 0, end)[0] for end in (1, 6))
    assert behind / whole == pytest.approx(share, rel=1e-6)


@pytest.mark.parametrize("source", [at_a_well, under_a_storm])
def test_events_on_the_front_give_its_diffusivity_exactly(source):
    times = np.linspace(0.01, 0.99, 200)
    front = pressure_front(source(Cloud(times, np.outer(np.sqrt(times), (0, 0, 1)))), 2.0)
    truth = 0.5 if front.after_storm else 0.05
    assert front.diffusivity_m2_per_s == pytest.approx(truth, rel=1e-6)
    table = front.to_frame()
    assert table.estimated_front_m.to_numpy() == pytest.approx(front.distances_m, rel=1e-6)
    assert table.given_front_m.to_numpy() == pytest.approx(
        np.sqrt(8 * math.pi * 86400 * front.days)
    )
    assert front.share_behind_given == 1
    assert set(table["data"]) == {"simulated"}


def test_diffusing_clouds_give_their_diffusivity_and_no_caution(well, storm):
    for source, truth in ((well, 0.05), (storm, 0.5)):
        front = pressure_front(source)
        assert front.diffusivity_m2_per_s == pytest.approx(truth, rel=0.1)
        assert front.cautions == {}
        assert "simulated earthquakes spread" in front.sentence


def test_the_range_holds_the_truth_about_as_often_as_it_says(random):
    wells = (at_a_well(diffusing(random, steady_flow, 300)) for _ in range(100))
    lows, highs = np.array([pressure_front(each).range_m2_per_s for each in wells]).T
    assert np.mean((lows < 0.05) & (highs > 0.05)) >= 0.9
    assert np.median(highs / lows) < 1.6


def test_a_cloud_that_stands_still_has_no_front_even_with_aftershocks(random):
    clouds = (with_aftershocks(random, standing(random, 60), 0.9) for _ in range(150))
    fronts = [pressure_front(under_a_storm(cloud)) for cloud in clouds]
    still = [front for front in fronts if front.diffusivity_m2_per_s is None]
    assert len(still) >= 0.95 * len(fronts)
    assert all(front.sentence.startswith("No front can be seen") for front in still)
    assert "estimated_front_m" not in still[0].to_frame()


def test_a_cloud_whose_top_falls_quiet_has_no_front(random):
    times = random.random(500)
    depths = random.uniform(0.8 * times, 1)
    front = pressure_front(under_a_storm(Cloud(times, np.outer(depths, (0, 0, 1)))))
    assert front.p_value < 0.001
    assert front.diffusivity_m2_per_s is None


@pytest.mark.parametrize(
    "times", [np.empty(0), np.full(1, 0.5), np.full(50, 0.5), np.arange(50) / 50]
)
def test_few_tied_or_fixed_events_have_no_front_and_are_still_drawn(times):
    cloud = Cloud(np.append(times, -0.5), np.ones((len(times) + 1, 3)))
    front = pressure_front(under_a_storm(cloud), 1.0)
    assert front.sentence.startswith("No front can be seen")
    assert distance_against_time(front)["data"][-1]["name"] == "Given, 1 m²/s"


def _shifted(cloud, stretch=1, east=0):
    return replace(cloud, places=cloud.places * (stretch, 1, 1) + (east, 0, 0))


def _twice(cloud):
    return cloud + replace(cloud, times=cloud.times + 1e-6)


CAUTIONS = {
    "drift": lambda g: at_a_well(migrating.growing(g, 1)),
    "clustering": lambda g: at_a_well(_twice(diffusing(g, steady_flow))),
    "location_errors": lambda g: at_a_well(migrating.mislocated(g, diffusing(g, steady_flow), 0.2)),
    "flow": lambda g: at_a_well(diffusing(g, migrating.rising_flow), rising=True),
    "elongation": lambda g: at_a_well(_shifted(diffusing(g, steady_flow), stretch=3)),
    "well": lambda g: at_a_well(_shifted(diffusing(g, steady_flow), east=0.3)),
    "gap": lambda g: under_a_storm(diffusing(g, raised_water_table, layer=(0.4, 3))),
    "later_water": lambda g: under_a_storm(diffusing(g, migrating.second_storm), again=True),
    "background": lambda g: under_a_storm(
        diffusing(g, raised_water_table) + standing(g, 300, first=-3)
    ),
}


@pytest.mark.parametrize("name", CAUTIONS)
def test_each_misleading_case_gets_its_caution(name, random):
    assert name in pressure_front(CAUTIONS[name](random)).cautions


def test_the_storm_comes_from_the_rain_and_not_from_the_earthquakes(storm):
    rain = storm.weather.rain_mm.copy()
    rain[250:253] = 10, 120, 90
    wetter = replace(storm, weather=replace(storm.weather, rain_mm=rain))
    assert pressure_front(wetter).onset == np.datetime64(storm.periods.day(251))
    assert pressure_front(wetter, storm=str(STORM)).diffusivity_m2_per_s is not None
    outage = (storm.periods.day(260), storm.periods.day(270))
    broken = replace(wetter, coverage=replace(storm.coverage, excluded=(outage,)))
    assert pressure_front(broken).onset == np.datetime64(STORM)


def test_depths_count_from_the_ground(storm):
    lowered = pressure_front(storm, elevation_m=800).distances_m
    assert lowered == pytest.approx(pressure_front(storm).distances_m + 800)


def test_a_small_test_before_the_stimulation_does_not_start_the_clock(well):
    earlier = well.flow.times[0] - np.array([3, 2], "timedelta64[D]")
    flow = Flow(
        times=np.append(earlier, well.flow.times),
        rates_m3_per_s=np.append([0.001, 0], well.flow.rates_m3_per_s),
    )
    tested = pressure_front(replace(well, flow=flow, days=9))
    assert tested.diffusivity_m2_per_s == pressure_front(well).diffusivity_m2_per_s


def test_bad_input_names_its_cause(well, storm):
    week = Coverage(first=STORM, end=STORM + timedelta(7))
    for source, given, cause in (
        (well, {"diffusivity_m2_per_s": 0}, "above zero"),
        (well, {"days": math.nan}, "above zero"),
        (well, {"storm": STORM}, "are for a study"),
        (replace(well, catalog=replace(well.catalog, latitudes=None)), {}, "a latitude"),
        (storm.catalog, {}, "Study or Stimulation"),
        (storm, {"storm": date(1990, 1, 1)}, "must lie from 2001-01-01"),
        (storm, {"days": 400}, "must cover 407 days"),
        (replace(storm, coverage=week), {"storm": date(2001, 3, 1)}, "does not cover"),
        (replace(storm, weather=None), {}, "no rain"),
        (replace(storm, catalog=replace(storm.catalog, depths_km=None)), {}, "with depths"),
        (replace(storm, site=replace(storm.site, elevation_m=None)), {}, "elevation"),
    ):
        with pytest.raises(InputError, match=cause):
            pressure_front(source, **given)


def test_basels_front_lies_within_a_factor_of_two_of_the_published_diffusivity(shared):
    """Bachmann et al. (2012) take 0.05 m²/s. The flow rose, so a front must give less."""
    catalog = read_catalog(shared / "basel" / "catalog.csv")
    flow = read_flow(shared / "basel" / "injection.csv")
    front = pressure_front(Stimulation(catalog=catalog, flow=flow))
    assert 0.5 < front.diffusivity_m2_per_s / 0.05 < 0.75
    assert {"flow", "elongation"} <= front.cautions.keys()
    assert not front.used.all()
