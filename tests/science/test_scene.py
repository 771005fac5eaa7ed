"""The scene's data, as the browser gets them, against the library and against closed forms."""

import base64

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from rainquake.components.figures import scene_strip
from rainquake.components.figures.scene import mountain
from rainquake.components.figures.scene_insets import sliding_block
from rainquake.model import Parameters, forecast
from rainquake.model.scenes import cases, pumping
from rainquake.model.scenes.faults import MOST_EARTHQUAKES, draw_faults, time_to_failure
from rainquake.model.scenes.line_up import CANDIDATES, line_up, playable_years
from rainquake.model.scenes.scene import study_scene
from rainquake.model.scenes.wave import days_shifted_per_cycle, wave_scene, whole_day_range
from rainquake.model.stress.terms import stress_in_layer
from rainquake.model.study.stresses import class_stresses

DAYS = slice(1300, 1400)


def unpacked(array):
    values = np.frombuffer(base64.b64decode(array["bdata"]), "<f4")
    return values.reshape([*map(int, array["shape"].split(","))]) if "shape" in array else values


@pytest.mark.parametrize("model", ["RA", "TE", "TD", "LD"])
def test_the_browser_gets_the_librarys_stress_and_forecast(example, model):
    parameters = example.parameters.updated(model=model, a_sigma_kpa=1.0)
    scene = study_scene(example, parameters, DAYS)
    stress = stress_in_layer(class_stresses(example, parameters), plane=0, layer=3)
    if model == "TD":  # the hours' values stand between the edges
        hours = stress[DAYS].ravel()
        stress = np.concatenate((hours[:1], (hours[1:] + hours[:-1]) / 2, hours[-1:]))
    else:
        stress = stress[DAYS.start : DAYS.stop + 1]
    stress = stress - stress[0]
    close = {"atol": 1e-5 * np.abs(stress).max()}

    field = mountain(scene)["field"]
    values = unpacked(field["values"])
    (at_2_km,) = values[np.isclose(np.linspace(0, field["bottom"], len(values)), 2.0)]
    np.testing.assert_allclose(at_2_km * (0.4 if model == "RA" else 1), stress, **close)
    inset = sliding_block(scene)
    parts = unpacked(inset["shear"]) + 0.4 * unpacked(inset["unclamping"])
    np.testing.assert_allclose(parts, stress, **close)

    library = forecast(example, parameters)
    line = unpacked(scene_strip.earthquake_row(scene, width=1)["line"])
    np.testing.assert_allclose(line.reshape(100, -1).sum(axis=1), library.expected[DAYS], rtol=1e-4)
    np.testing.assert_array_equal(
        scene.recorded.reshape(100, -1).sum(axis=1), library.observed[DAYS]
    )


def test_the_sky_the_strip_and_the_flashes_agree(example):
    scene = study_scene(example, example.parameters, DAYS)
    picture = mountain(scene)
    rain = example.weather.rain_mm[example.spin_up_days :][DAYS]
    np.testing.assert_allclose(unpacked(picture["sky"]["falling"]), rain, rtol=1e-6)
    np.testing.assert_allclose(unpacked(scene_strip.weather_row(scene)["bars"]), rain, rtol=1e-6)
    flashes = np.histogram(unpacked(picture["faults"]["slips"]), np.arange(0, 101, 5))[0]
    assert flashes.sum() > 50
    bars = unpacked(scene_strip.earthquake_row(scene, width=5)["bars"])
    np.testing.assert_array_equal(bars, flashes)
    at_the_ground = unpacked(picture["field"]["values"])[0]
    np.testing.assert_allclose(at_the_ground, 9810 * unpacked(picture["surface"]), atol=0.1)


def test_a_sudden_rise_spreads_down_as_an_error_function():
    case = cases.storm_case({0: 100}, 20)
    rock = Parameters(groundwater="anomaly", diffusivity_m2_per_s=2.0, skempton=0)
    scene = study_scene(case.study, rock, case.days)
    spread = special.erfc(1000 * scene.depths_km / np.sqrt(4 * 2.0 * 19.5 * 86_400))
    np.testing.assert_allclose(scene.field_pa[:, -1], 981 * spread, rtol=1e-3)


def drawn(rate, normal=1.0):
    depths = np.arange(1.0, len(rate) + 1)
    return draw_faults(rate, depths, dip=30, normal_per_step=normal, relaxation_steps=50)


def test_earthquakes_come_where_and_when_the_rate_says():
    rate = np.array([np.linspace(0, 6, 300), np.ones(300)])
    faults = drawn(rate + 1e-9, normal=2.0)
    shallow = faults.slip_steps[faults.depths_km[faults.slip_patches] == 1]
    deep = faults.slip_steps[faults.depths_km[faults.slip_patches] == 2]
    assert len(shallow) == pytest.approx(900, abs=90)
    assert len(deep) == pytest.approx(300, abs=52)
    assert stats.kstest((shallow / 300) ** 2, "uniform").pvalue > 0.01
    assert stats.kstest(deep / 300, "uniform").pvalue > 0.01


@settings(max_examples=30, derandomize=True)
@given(st.integers(1, 99), st.floats(1.01, 8))
def test_a_later_push_leaves_the_past_alone_and_brings_the_rest_forward(step, factor):
    steady = np.ones((3, 100))
    before, after = drawn(steady), drawn(np.where(np.arange(100) >= step, factor, steady))
    for patch in range(24):
        old, new = (each.slip_steps[each.slip_patches == patch] for each in (before, after))
        moved = np.where(old < step, old, step + (old - step) / factor)
        np.testing.assert_allclose(new[: len(old)], moved)


def test_a_dial_is_full_when_its_fault_slips():
    faults = drawn(np.ones((1, 20_000)), normal=0.01)
    just_before = faults.nearness[faults.slip_patches, faults.slip_steps.astype(int)]
    assert just_before.min() > 0.999
    assert faults.nearness.mean() == pytest.approx(0.5, abs=0.07)


def test_a_step_in_stress_brings_a_far_fault_forward_by_its_worth_of_loading():
    """A step of 2 Aσ is the loading of two relaxation times."""
    waits = time_to_failure(np.array([1e-6, 1e5]), np.exp([2.0, 2.0]), 50)
    np.testing.assert_allclose(waits, [1e-6 / np.exp(2), 1e5 - 100], rtol=1e-6)


def test_a_flood_of_earthquakes_is_thinned():
    faults = drawn(np.full((2, 100), 1e9))
    assert len(faults.slip_steps) == pytest.approx(MOST_EARTHQUAKES, rel=0.1)
    assert faults.drawn_share == pytest.approx(MOST_EARTHQUAKES / 1e11)


def test_a_quick_wave_sets_the_rate_and_a_slow_one_its_slope():
    tide, year, decade = (wave_scene(days, 0.3) for days in (12.4 / 24, 365.25, 3652.5))
    peak = np.exp(0.3 / 0.156) / np.i0(0.3 / 0.156)
    assert tide.relative_rate.max() == pytest.approx(peak, rel=0.02)
    assert days_shifted_per_cycle(decade) == pytest.approx(2 * 0.3 / 0.987 * 365.25, rel=0.02)
    assert whole_day_range(wave_scene(0.5, 0.3)) == pytest.approx((1, 1), abs=1e-3)
    assert whole_day_range(year)[1] == pytest.approx(year.relative_rate.max())
    np.testing.assert_allclose(tide.coulomb_pa(0), tide.field_pa[0], atol=1e-9)
    assert tide.coulomb_pa(0) @ tide.surface < 0, "stretching relieves a thrust"


def test_the_mohr_circle():
    dips = np.arange(0, 90.1, 0.25)
    clamping, shear = pumping.mohr_points(dips, 10)
    np.testing.assert_allclose(np.hypot(clamping - 45, shear), 25)
    assert dips[shear > pumping.FRICTION * clamping][[0, -1]] == pytest.approx([19, 40], abs=1)
    needed = [*map(pumping.pressure_to_slip_mpa, dips)]
    assert min(needed) == pytest.approx(55 - 25 * np.hypot(1, 0.6) / 0.6, abs=1e-3)
    assert dips[np.argmin(needed)] == pytest.approx(pumping.WEAKEST_DIP, abs=0.2)


def test_a_line_up_holds_the_true_year_once_and_anywhere(example):
    places = []
    for turn in range(200):
        found = line_up(example, turn)
        assert len({days.start for days in found.years}) == CANDIDATES
        places.append(found.true)
    assert stats.chisquare(np.bincount(places)).pvalue > 0.01
    turns = (line_up(example, turn) for turn in range(len(playable_years(example))))
    counts = [example.daily_counts[each.years[each.true]].sum() for each in turns]
    assert counts == sorted(counts, reverse=True)
    assert min(counts) >= 5
