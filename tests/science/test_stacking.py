from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import integrate

from rainquake.components.figures.catalogue import stacked_rate
from rainquake.data import read_catalog
from rainquake.model import Catalog, Coverage, InputError, Periods, Site, Study, fit, forecast
from rainquake.model.aftershocks.mainshocks import follow_mainshocks
from rainquake.model.aftershocks.omori_fit import decay_p_value
from rainquake.model.aftershocks.stacking import stack_aftershocks
from rainquake.model.aftershocks.stress_step import step_excess_days
from rainquake.model.aftershocks.wording import describe_stack
from rainquake.model.seismicity.simulation import Clustering, simulate_cascades

START = date(1970, 1, 1)


def day(number):
    return START + timedelta(number)


def study_with(catalog, length, outages=()):
    return Study(
        name="Sequences",
        site=Site(latitude=38.4, longitude=141.2),
        periods=Periods(start=START, fit=(START, day(1)), test=(day(1), day(length))),
        catalog=catalog,
        coverage=Coverage(excluded=tuple((day(first), day(end)) for first, end in outages)),
    )


def catalog_of(days, magnitudes):
    offsets = (np.array(days) * 864e8).astype("timedelta64[us]")
    return Catalog(times=np.datetime64(START, "us") + offsets, magnitudes=magnitudes)


def test_exposure_stops_at_outages_the_next_mainshock_and_the_end():
    days = [0.5, 1, 3.5, 6, 8.5, 9, 19, 26, 27]
    study = study_with(catalog_of(days, [3, 1, 1, 3, 4, 1, 1, 3, 1]), 30, [(3, 5)])
    followed = follow_mainshocks(study, 3, 10)
    assert followed.mainshocks.days_since(START).tolist() == [0.5, 8.5, 26]
    np.testing.assert_allclose(followed.near, [0, 4.5, 0, 0], atol=2e-5)
    np.testing.assert_allclose(followed.far, [2.5, 8, 10, 4])
    np.testing.assert_allclose(followed.lags, [0.5, 5.5, 8, 0.5, 1])


@pytest.mark.parametrize("outages", [(), [(n + 1, n + 4) for n in range(0, 2000, 40)]])
def test_known_sequences_give_back_k_c_p_and_the_background(outages):
    random = np.random.default_rng(0)
    k, c, p, background = 3.0, 0.01, 1.2, 0.5
    origins = np.arange(0.5, 2000, 20)
    most = c ** (1 - p) - (19 + c) ** (1 - p)
    parents = np.repeat(origins, random.poisson(k * most / (p - 1), 100))
    lags = (c ** (1 - p) - most * random.random(len(parents))) ** (1 / (1 - p)) - c
    days = np.concatenate([origins, parents + lags, random.uniform(0, 2000, 1000)])
    sizes = np.where(np.arange(len(days)) < 100, 5.0, 2.0)
    stack = stack_aftershocks(study_with(catalog_of(days, sizes), 2000, outages))
    assert len(stack.mainshocks) == 100
    assert stack.exposure_days.sum() == pytest.approx(1000 - 3 * len(outages), abs=0.01)
    assert stack.omori.p == pytest.approx(p, abs=3 * stack.omori.p_error)
    assert stack.omori.p_error < 0.05
    assert stack.omori.k == pytest.approx(k, rel=0.15)
    assert stack.omori.c == pytest.approx(c, rel=0.3)
    assert stack.omori.background_per_day == pytest.approx(background, abs=0.2)
    full = stack.counts > 100
    np.testing.assert_allclose(stack.omori_per_day[full], stack.observed_per_day[full], rtol=0.25)


def test_etas_holds_every_generation_and_its_direct_part_only_the_first():
    clustering = Clustering(aftershock_share=0.7, omori_c_days=0.001, omori_p=1.4)
    made = simulate_cascades(np.full((1, 4000), 0.2), clustering, np.random.default_rng(0))
    study = study_with(catalog_of(made.days, made.magnitudes), 4000, [(1000, 1200)])
    stack = stack_aftershocks(study, days=1)
    within = np.diff(clustering.share_within(stack.edges_days[[0, -1]], 4000))
    offspring = within * clustering.productivity(stack.mainshocks.magnitudes).sum()
    direct = stack.etas_direct_per_day @ stack.exposure_days
    total = stack.etas_per_day @ stack.exposure_days
    assert direct == pytest.approx(offspring[0], rel=0.2)
    assert total == pytest.approx(stack.counts.sum(), rel=0.1)
    assert total > 2 * direct


@pytest.mark.parametrize("step", [0.01, 1.0, 8.0])
def test_the_step_response_is_the_integral_of_dieterichs_rate(step):
    def excess(days):
        return 1 / (1 + np.expm1(-step) * np.exp(-days / 50)) - 1

    lags = np.array([0.001, 1, 50, 400])
    exact = [integrate.quad(excess, 0, lag, limit=200)[0] for lag in lags]
    np.testing.assert_allclose(step_excess_days(lags, step, 50), exact, rtol=1e-6)


def test_a_large_step_falls_as_one_over_time_and_a_small_one_falls_short(example):
    stack = stack_aftershocks(example)
    excess = (stack.rate_state_per_day - stack.omori.background_per_day)[:8]
    k = stack.stepped_share * stack.mean_per_day * example.parameters.relaxation_time_days
    edges = stack.edges_days[:9]
    np.testing.assert_allclose(excess, k * np.diff(np.log(edges)) / np.diff(edges), rtol=0.01)
    weak = stack_aftershocks(example, stress_step_kpa=0.001)
    assert weak.stepped_share == 1
    assert "too few aftershocks" in describe_stack(weak)[-1]


def test_values_that_are_not_fitted_say_so_everywhere(example):
    fitted = fit(example).parameters
    for parameters, status in (
        (None, "starting guess"),
        (fitted.updated(a_sigma_kpa=5), "what-if"),
        (fitted, "fitted"),
    ):
        stack = stack_aftershocks(example, parameters)
        assert set(stack.to_frame()["rate_state_values"]) == {status}
        assert status in describe_stack(stack)[-1]
        assert status == "fitted" or status in str(stacked_rate(stack))


def test_swarms_that_the_rain_drives_are_not_aftershocks(example):
    expected = forecast(example).expected[None, example.periods.scored]
    alone = Clustering(aftershock_share=0.0)
    stacks = []
    for seed in range(5):
        made = simulate_cascades(expected, alone, np.random.default_rng(seed))
        study = study_with(catalog_of(made.days, made.magnitudes), expected.size)
        stacks.append(stack_aftershocks(study))
    plain = [stack for stack in stacks if stack.omori is None]
    assert len(plain) >= 4
    assert describe_stack(plain[0])[0].startswith("No aftershocks show")
    assert plain[0].observed_per_day[-1] > 1.5 * plain[0].mean_per_day
    assert "rate_state_per_day" not in plain[0].to_frame()
    assert "Omori" not in str(stacked_rate(plain[0]))


def test_the_decays_p_value_is_uniform_at_a_steady_rate_with_uneven_exposure():
    random = np.random.default_rng(0)
    near, far = np.array([0, 0, 0.6]), np.array([0.1, 0.3, 5])
    p_values = []
    for _ in range(1000):
        lags = np.concatenate(
            [
                random.uniform(a, b, random.poisson(30 * (b - a)))
                for a, b in zip(near, far, strict=True)
            ]
        )
        p_values.append(decay_p_value(lags, near, far))
    np.testing.assert_allclose(np.quantile(p_values, [0.1, 0.5, 0.9]), [0.1, 0.5, 0.9], atol=0.04)


def test_miyagi_is_one_sequence_that_decays_as_sapps_etas_does(shared):
    catalog = read_catalog(shared / "miyagi" / "catalog.csv")
    stack = stack_aftershocks(study_with(catalog.select(catalog.magnitudes >= 2.5), 18), days=18)
    assert stack.mainshocks.magnitudes.tolist() == [6.2]
    assert stack.omori.p == pytest.approx(1.051735, abs=stack.omori.p_error)
    assert stack.omori.c == pytest.approx(0.0490276, rel=0.5)
    assert stack.etas_per_day @ stack.exposure_days == pytest.approx(stack.counts.sum(), rel=0.02)
    assert stack.aftershock_share > 0.9


def test_what_cannot_be_stacked_is_named(example):
    catalog = example.catalog
    dates = catalog.times.astype("datetime64[D]")
    for changed, options, cause in (
        (None, {}, "no catalogue"),
        (replace(catalog, magnitudes=None), {}, "gives none"),
        (replace(catalog, times=dates), {}, "only dates"),
        (catalog, {"min_magnitude": 9}, "No earthquake of magnitude 9"),
        (catalog, {"days": 0}, "days must lie between"),
        (catalog, {"stress_step_kpa": -1}, "stress_step_kpa must lie between"),
    ):
        with pytest.raises(InputError, match=cause):
            stack_aftershocks(replace(example, catalog=changed), **options)
