"""Injection forecasts: the models, their tests, the weights and the hazard."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rainquake.data import read_catalog, read_flow
from rainquake.model import (
    Catalog,
    Flow,
    HazardSettings,
    InputError,
    Stimulation,
    b_around_shut_in,
    forecast_injection,
    injection_hazard,
    map_b_values,
)
from rainquake.model.aftershocks.cascades import omori_integral, with_cascades
from rainquake.model.aftershocks.omori import OmoriSums
from rainquake.model.injection.diffusion import _SHELLS, shell_counts
from rainquake.model.injection.experiment import MODELS, akaike_weights
from rainquake.model.injection.history import past_at
from rainquake.model.injection.seismogenic_index import lingering_volumes_m3
from rainquake.model.injection.wording import issue_at
from rainquake.model.statistics.consistency import likelihood_test, number_test

START = np.datetime64("2020-01-01", "us")


def at(days):
    return START + (np.asarray(days) * 86_400e6).astype("timedelta64[us]")


def shapiro_site(seed=0, per_m3=0.1, days=4.0):
    """10 L/s for a day and 20 for another, then a decay with exponent 3. b is 1.3."""
    random, cells = np.random.default_rng(seed), (np.arange(4000) + 0.5) / 1000
    litres = np.where(cells < 1, 10, 20) * np.minimum(2 / cells, 1) ** 3
    times = np.repeat(cells, random.poisson(per_m3 * litres * 86.4 / 1000))
    times = times + random.uniform(-5e-4, 5e-4, len(times))
    sizes = 1 + random.exponential(1 / (1.3 * math.log(10)), len(times))
    return Stimulation(
        catalog=Catalog(times=at(times), magnitudes=sizes),
        flow=Flow(times=at([0, 1, 2, 6]), rates_m3_per_s=[0.01, 0.02, 0, 0]),
        mc=1.0,
        days=days,
    )


@pytest.fixture(scope="module")
def site():
    return shapiro_site()


@pytest.fixture(scope="module")
def result(site):
    return forecast_injection(site)


def real_site(shared, name, mc):
    files = shared / name
    return Stimulation(
        catalog=read_catalog(files / "catalog.csv"), flow=read_flow(files / "injection.csv"), mc=mc
    )


def test_later_events_cannot_change_an_earlier_forecast(site, result):
    cut, catalog = 6, site.catalog
    before = catalog.times < at(site.edges[cut])
    swarm = at(site.edges[cut] + np.linspace(0, 0.5, 150))
    altered = Catalog(
        times=np.append(catalog.times[before], swarm),
        magnitudes=np.append(catalog.magnitudes[before], np.linspace(1.001, 4.2, 150)),
    )
    other_site = replace(site, catalog=altered, days=2.5)
    other, same = forecast_injection(other_site), cut - site.first_issue + 1
    for name in (*MODELS, "combined"):
        expected, changed = result.models[name].expected, other.models[name].expected
        assert np.array_equal(expected[:same], changed[:same])
        assert expected[same] != changed[same]
    for name in MODELS:
        assert np.array_equal(result.weights[name][:same], other.weights[name][:same])
        assert (
            result.models[f"{name}_fixed"].expected[0] != other.models[f"{name}_fixed"].expected[0]
        )
    for plan in result.ahead:
        chances = (
            injection_hazard(*pair, plan=plan).intensity_chance[:same]
            for pair in ((site, result), (other_site, other))
        )
        assert np.array_equal(*chances)


def test_the_last_forecast_knows_the_newest_earthquake(site):
    def so_far(*more):
        kept = site.catalog.select(site.catalog.times < at(1.1))
        times, sizes = (
            np.append(kept.times, at(more)),
            np.append(kept.magnitudes, [3.5] * len(more)),
        )
        running = replace(site, catalog=Catalog(times=times, magnitudes=sizes), days=None)
        return running, forecast_injection(running)

    (_, before), (running, after) = so_far(), so_far(1.2)
    assert np.timedelta64(0) < after.issued[-1] - at(1.2) <= np.timedelta64(15, "m")
    assert after.b_values[-1] < before.b_values[-1]
    assert after.observed.tolist() == before.observed.tolist()
    assert np.array_equal(after.ahead["planned"][:-1], before.ahead["planned"][:-1])
    assert [after.issued[issue_at(running, hours)] for hours in (28, 30)] == [
        at(1),
        after.issued[-1],
    ]


def test_short_records_of_flow_and_of_earthquakes(site):
    stages = Flow(times=at([0, 0.001]), rates_m3_per_s=[0.01, 0.02])
    assert replace(site, flow=stages, days=None).windows == 15
    log = Flow(times=at(np.linspace(0, 1, 100)), rates_m3_per_s=np.full(100, 0.01))
    early = replace(site, flow=log, days=None)
    assert early.issue_days[-1] == 2
    assert any("are in no forecast" in note for note in early.remarks)
    few = replace(site, catalog=site.catalog.select(np.arange(len(site.catalog)) % 30 == 0))
    assert forecast_injection(few).observed.sum() < 10


def test_the_true_model_is_recovered_and_earns_the_weight(site, result):
    found = result.models["shapiro_fixed"]
    assert found.parameters["per_m3"] == pytest.approx(0.1, rel=0.12)
    assert found.parameters["decay_exponent"] == pytest.approx(3, abs=0.5)
    assert found.parameters["seismogenic_index"] == pytest.approx(-1 + 1.3, abs=0.15)
    assert max(result.weights, key=lambda name: result.weights[name][-1]) == "shapiro"
    assert result.observed.sum() == (site.event_days >= site.edges[site.first_issue]).sum()
    mixed = sum(result.weights[name][:-1] * result.models[name].expected for name in MODELS)
    assert result.models["combined"].expected == pytest.approx(mixed)


def test_the_true_model_is_rejected_no_more_often_than_the_level_allows():
    rejected = []
    for seed in range(60):
        site = shapiro_site(seed)
        model, whole = MODELS["shapiro"], past_at(site, site.issue_cells[-1])
        cells = model.expected(model.fit(whole, None), past_at(site, 0), whole.flow)
        counts = np.histogram(site.event_days, site.edges)[0]
        rejected.append(np.minimum(*number_test(cells.reshape(-1, 24).sum(axis=1), counts)) < 0.025)
    assert 0.01 < np.mean(rejected) <= 0.05


def test_less_flow_means_fewer_earthquakes(site, result):
    pumping = site.edges[site.first_issue :] < 2
    planned, halved, shut = (result.ahead[plan] for plan in ("planned", "halved", "shut_in"))
    assert (shut[pumping] < halved[pumping]).all()
    assert (halved[pumping] < planned[pumping]).all()
    assert shut[~pumping] == pytest.approx(planned[~pumping])


def test_etas_finds_a_background_that_follows_the_flow():
    site = shapiro_site(per_m3=0.5, days=2.0)
    values = MODELS["etas_flow"].fit(past_at(site, site.issue_cells[-1]), None).values
    assert values["per_m3"] == pytest.approx(0.5, rel=0.15)


def test_aftershocks_inside_the_window_match_simulated_cascades():
    random, offspring, c, p, runs = np.random.default_rng(1), 0.03, 0.005, 1.3, 4000
    times, total = random.uniform(0, 0.25, random.poisson(24 * runs)), 0
    while len(times):
        total += len(times)
        room = omori_integral(0 * times, 0.25 - times, c, p)
        parents = np.repeat(np.arange(len(times)), random.poisson(offspring * room))
        reached = random.random(len(parents)) * room[parents]
        times = times[parents] + (c ** (1 - p) + (1 - p) * reached) ** (1 / (1 - p)) - c
    assert total / runs > 24 * 1.3
    assert with_cascades(np.ones(24), 0.25 / 24, offspring, c, p).sum() == pytest.approx(
        total / runs, rel=0.01
    )


@given(st.floats(1e-4, 1), st.floats(0, 3), st.floats(0.5, 2))
def test_the_pasts_aftershocks_match_the_plain_sum(c, alpha, p):
    random = np.random.default_rng(0)
    days, sizes = np.sort(random.uniform(0, 5, 60)), random.exponential(0.4, 60)
    ages = 5 + 0.01 * np.arange(11)[:, None] - days
    plain = omori_integral(ages[:-1], ages[1:], c, p) @ np.exp(alpha * sizes)
    assert OmoriSums(days, sizes).in_cells(c, alpha, p, 5, 0.01, 10) == pytest.approx(
        plain, rel=1e-5
    )


def test_shapiro_counts_volume_and_decays_as_a_power_of_time():
    ages = np.arange(100, 200) + 0.5
    for kept in (0.0, 0.5):
        volumes = lingering_volumes_m3(np.repeat([1.0, kept], 100), 1 / 86_400, 2.0)
        assert volumes[:100] == pytest.approx(1)
        assert volumes[100:] == pytest.approx(kept + (1 - kept) * (100 / ages) ** 2)


def test_shells_follow_dieterichs_law_for_a_steady_rise_in_pressure():
    cells, rise, loading = np.arange(201.0), 0.05, 1e-3
    counts = shell_counts(np.tile(cells, (len(_SHELLS), 1)), rise, loading, 3.0)
    total = np.log1p(loading / (rise + loading) * np.expm1((rise + loading) * cells)) / loading
    assert counts == pytest.approx(np.diff(total), rel=1e-8)


def test_the_n_test_takes_both_tails():
    at_least, at_most = number_test(np.array([10, 1e-3, 0.5]), np.array([15, 0, 1]))
    assert (at_least[0], at_most[0]) == pytest.approx((0.08346, 0.95126), abs=1e-5)
    assert min(at_least[1], at_most[1]) > 0.99
    assert at_most[2] == pytest.approx(0.910, abs=1e-3)


@pytest.mark.parametrize("observed", [(5, 2, 0), (11, 0, 1), (1, 4, 0), (4, 1, 0)])
def test_the_l_test_matches_the_exact_quantile(observed):
    expected = np.array([4.6, 1.3, 0.2])
    counts = np.indices((30, 15, 8)).reshape(3, -1).T
    chances = stats.poisson.pmf(counts, expected).prod(axis=1)
    exact = chances[chances <= stats.poisson.pmf(observed, expected).prod() * (1 + 1e-9)].sum()
    found = likelihood_test(expected, np.array(observed), np.random.default_rng(0))
    assert found == pytest.approx(exact, abs=0.015)


def test_akaike_weights_use_earlier_windows_only():
    weights = akaike_weights(np.array([[-1.0, -3.0], [-9.0, -1.0]]), np.array([2.0, 2.0]))
    assert weights[:, 0] == pytest.approx([0.5, 1 / (1 + math.exp(-2)), 1 / (1 + math.exp(6))])


def test_hazard_follows_the_closed_forms(site, result):
    settings = HazardSettings(
        magnitude=2.5, largest_magnitude=9, background_magnitude_per_year=36.525
    )
    found, counts, b = (
        injection_hazard(site, result, settings),
        result.ahead["planned"],
        result.b_values[:, None],
    )
    induced = counts * 10 ** (-b * 1.5)
    assert found.magnitude_chance == pytest.approx(1 - np.exp(-induced - [0.025, 0.1]), rel=1e-5)
    # Gaussian scatter on an exponential tail multiplies the rate by exp((βσ)² / 2).
    needed = (settings.intensity - settings.mean_intensity(0.0)) / settings.intensity_per_magnitude
    spread = b * math.log(10) * settings.intensity_scatter / settings.intensity_per_magnitude
    felt = counts * 10 ** (-b * (needed - 1)) * np.exp(spread**2 / 2)
    assert found.intensity_chance == pytest.approx(1 - np.exp(-felt), rel=1e-3)


def test_the_intensity_equation_is_that_of_ecos():
    a, b, alpha, beta = -0.67755, -0.00174, 0.7725, 1.0363
    for km in (3.0, 40.0):
        at_30_km = (3.4 - beta) / alpha
        published = at_30_km + a * math.log(km / 30) + b * (km - 30)
        assert HazardSettings(distance_km=km).mean_intensity(3.4) == pytest.approx(
            published, abs=2e-3
        )


def test_the_light_follows_the_users_thresholds(site, result):
    chances = 100 * injection_hazard(site, result).magnitude_chance[:, 1]
    amber, red = np.quantile(chances, (0.3, 0.7))
    settings = HazardSettings(light="magnitude", amber_percent=amber, red_percent=red)
    wanted = np.where(chances >= red, "red", np.where(chances >= amber, "amber", "green"))
    assert injection_hazard(site, result, settings).lights == tuple(wanted)
    assert len(set(wanted)) == 3


def test_inputs_that_cannot_work_are_named(site):
    late = Flow(times=at([400, 401]), rates_m3_per_s=[1.0, 0.0])
    for changes, cause in (
        ({"flow": late}, "does not overlap"),
        ({"mc": 6.0}, "Forecasts need 5 earthquakes"),
        ({"days": 200.0, "window_hours": 1}, "limit is 400"),
        ({"mc": math.nan}, "mc must lie"),
    ):
        with pytest.raises(InputError, match=cause):
            replace(site, **changes)
    with pytest.raises(InputError, match="never above zero"):
        Flow(times=at([0, 1]), rates_m3_per_s=[-1.0, 0.0])
    with pytest.raises(InputError, match="latitude, a longitude and a depth"):
        map_b_values(site)
    assert replace(site, days=250.0).hours == 18


def test_basel(shared):
    basel = real_site(shared, "basel", 0.9)
    assert basel.edges[-1] == 15
    assert abs(
        basel.times_at(basel.shut_in_day) - np.datetime64("2006-12-08T11:20")
    ) < np.timedelta64(2, "m")
    b = b_around_shut_in(basel)
    assert (b.before.value, b.after.value) == pytest.approx((1.58, 1.15), abs=0.05)
    assert (b.before.error, b.after.error) == pytest.approx((0.05, 0.07), abs=0.015)
    assert (b.before.events, b.after.events) == (693, 320)
    rings = [b.value for _, b in map_b_values(basel).rings]
    assert min(rings[:6]) > max(rings[6:])
    models = forecast_injection(basel).models
    assert max(MODELS, key=lambda name: models[name].log_likelihood) == "shapiro"
    assert models["etas_flow"].log_likelihood > models["etas"].log_likelihood + 20
