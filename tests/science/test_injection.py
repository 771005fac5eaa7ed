"""Injection forecasts: the models, their tests, the weights and the hazard."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rainquake.model import (
    Catalog,
    Flow,
    HazardSettings,
    InputError,
    b_around_shut_in,
    forecast_injection,
    injection_hazard,
    map_b_values,
)
from rainquake.model.aftershocks.cascades import expected_with_aftershocks, omori_integral
from rainquake.model.aftershocks.omori import OmoriSums
from rainquake.model.injection.diffusion import _SHELLS, shell_counts
from rainquake.model.injection.ensemble import (
    SHAPES,
    mixture_likelihood_test,
    mixture_number_test,
    update_weights,
)
from rainquake.model.injection.forecast_experiment import MODELS, akaike_weights
from rainquake.model.injection.futures import PLANS
from rainquake.model.injection.hazard_wording import describe_light, issue_at
from rainquake.model.injection.largest_event import largest_event
from rainquake.model.injection.ranking import describe_failures
from rainquake.model.injection.rate_models import history_at
from rainquake.model.injection.seismogenic_index import effective_volumes_m3
from rainquake.model.statistics.consistency import likelihood_test, number_test
from rainquake.model.statistics.negative_binomial import NegativeBinomialMixture
from stimulations import at, real_site, shapiro_site

pytestmark = pytest.mark.xdist_group("injection")


@pytest.fixture(scope="module")
def site():
    return shapiro_site()


@pytest.fixture(scope="module")
def result(site):
    return forecast_injection(site)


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
    for name in (*MODELS, "combined", "ensemble"):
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
        model, whole = MODELS["shapiro"], history_at(site, site.issue_cells[-1])
        cells = model.expected(model.fit(whole, None), history_at(site, 0), whole.flow)
        counts = np.histogram(site.event_days, site.edges)[0]
        rejected.append(np.minimum(*number_test(counts, cells.reshape(-1, 24).sum(axis=1))) < 0.025)
    assert 0.01 < np.mean(rejected) <= 0.05


def test_less_flow_means_fewer_earthquakes(site, result):
    pumping = site.edges[site.first_issue :] < 2
    planned, halved, shut = (result.ahead[plan] for plan in ("planned", "halved", "shut_in"))
    assert (shut[pumping] < halved[pumping]).all()
    assert (halved[pumping] < planned[pumping]).all()
    assert shut[~pumping] == pytest.approx(planned[~pumping])


def test_etas_finds_a_background_that_follows_the_flow():
    site = shapiro_site(per_m3=0.5, days=2.0)
    values = MODELS["etas_flow"].fit(history_at(site, site.issue_cells[-1]), None).values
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
    assert expected_with_aftershocks(
        np.ones(24), 0.25 / 24, offspring, c, p
    ).sum() == pytest.approx(total / runs, rel=0.01)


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
        volumes = effective_volumes_m3(np.repeat([1.0, kept], 100), 1 / 86_400, 2.0)
        assert volumes[:100] == pytest.approx(1)
        assert volumes[100:] == pytest.approx(kept + (1 - kept) * (100 / ages) ** 2)


def test_shells_follow_dieterichs_law_for_a_steady_rise_in_pressure():
    cells, rise, loading = np.arange(201.0), 0.05, 1e-3
    counts = shell_counts(np.tile(cells, (len(_SHELLS), 1)), rise, loading, 3.0)
    total = np.log1p(loading / (rise + loading) * np.expm1((rise + loading) * cells)) / loading
    assert counts == pytest.approx(np.diff(total), rel=1e-8)


def test_the_n_test_takes_both_tails():
    at_least, at_most = number_test(np.array([15, 0, 1]), np.array([10, 1e-3, 0.5]))
    assert at_least[0] == pytest.approx(0.08346, abs=1e-5)
    assert at_most[0] == pytest.approx(0.95126, abs=1e-5)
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

    def none(shares):
        """Each future is Poisson's, and stays so when it is thinned."""
        laws = result.counts["planned"][:2]
        return np.column_stack([stats.poisson.pmf(0, law.means * shares).mean(1) for law in laws])

    assert found.expected == pytest.approx(counts)
    quiet = none(10 ** (-b * 1.5)) * np.exp([-0.025, -0.1])
    assert found.magnitude_chance == pytest.approx(1 - quiet, rel=1e-5)
    # Gaussian scatter on an exponential tail multiplies the rate by exp((βσ)² / 2).
    needed = (settings.intensity - settings.mean_intensity(0.0)) / settings.intensity_per_magnitude
    spread = b * math.log(10) * settings.intensity_scatter / settings.intensity_per_magnitude
    felt = 10 ** (-b * (needed - 1)) * np.exp(spread**2 / 2)
    assert found.intensity_chance == pytest.approx(1 - none(felt), rel=1e-3)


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
    settings = HazardSettings(
        light="magnitude", amber_percent=amber, red_percent=red, amber_magnitude=9, red_magnitude=9
    )
    wanted = np.where(chances >= red, "red", np.where(chances >= amber, "amber", "green"))
    assert injection_hazard(site, result, settings).lights == tuple(wanted)
    assert len(set(wanted)) == 3


def test_a_large_earthquake_holds_the_light_for_its_hours_and_is_named(site, result):
    small = site.catalog.select(site.catalog.magnitudes < 2)
    shaken = replace(
        site,
        catalog=Catalog(
            times=np.append(small.times, at([1.1, 1.6])),
            magnitudes=np.append(small.magnitudes, [3.1, 2.2]),
        ),
    )
    settings = HazardSettings(amber_percent=100, red_percent=100, red_hours=18, amber_hours=24)
    found = injection_hazard(shaken, result, settings)
    lit = {
        day: light
        for day, light in zip(shaken.issue_days, found.lights, strict=True)
        if light != "green"
    }
    assert lit == dict.fromkeys((1.25, 1.5, 1.75), "red") | dict.fromkeys((2, 2.25, 2.5), "amber")
    said = describe_light(shaken, found, issue_at(shaken, 36))
    assert (
        "set by the M 3.1 earthquake of 2020-01-02 02:24, which holds it until 2020-01-02 20:24"
        in said
    )
    brief = injection_hazard(shaken, result, replace(settings, red_hours=1))
    assert brief.lights.count("red") == 1
    strict = replace(settings, red_percent=0.001)
    worst = injection_hazard(shaken, result, strict)
    assert "Red at 2020-01-03 00:00 UTC, set by the forecast" in describe_light(
        shaken, worst, issue_at(shaken, 48)
    )


def test_the_whole_plan_holds_what_then_comes(site, result):
    """Shapiro's law with an exponent of 3: the echo of 20 L/s from day 2 brings a day's more."""
    planned, halved, shut = (injection_hazard(site, result, plan=plan) for plan in PLANS)
    issue = issue_at(site, 36)
    assert site.remaining_days[issue] == pytest.approx(14.5)
    assert shut.remaining[issue, 0] < halved.remaining[issue, 0] < planned.remaining[issue, 0]
    assert (planned.remaining[:, 2] > planned.intensity_chance[:, 1]).all()
    late = issue_at(site, 72)
    median = planned.ranges[late, -1, 1]
    assert median == pytest.approx(172.8 * 4 * (1 / 9 - 1 / 17**2), rel=0.35)


def test_the_ensemble_holds_its_level_on_counts_that_scatter_widely():
    random, means = np.random.default_rng(0), np.tile([30.0, 10, 90, 300, 1], (400, 1))
    seen = random.poisson(30 * random.gamma(3, 1 / 3, 400))
    factors, weights = update_weights(means, seen)
    law = NegativeBinomialMixture(factors * means, SHAPES, weights)
    assert weights.sum(axis=(1, 2)) == pytest.approx(1)
    assert np.mean(mixture_number_test(law, seen) < 0.025) < 0.08
    assert np.mean(np.minimum(*number_test(seen, means[:, 0])) < 0.025) > 0.4
    assert np.exp(law[50].log_probability(np.arange(5000))).sum() == pytest.approx(1)
    # With a shape without end, the joint score is that of independent Poisson bins.
    sharp = NegativeBinomialMixture(np.array([[0.2]]), SHAPES, np.eye(len(SHAPES))[-1][None, None])
    shares, bins = np.array([0.7, 0.2, 0.1]), np.array([1, 0, 1])
    poisson = stats.poisson.logpmf(bins, 0.2 * shares).sum()
    assert mixture_likelihood_test(sharp, 0, shares, bins)[0] == pytest.approx(poisson, abs=0.01)


def test_magnitudes_that_follow_the_law_pass_and_a_cut_tail_is_flagged():
    sites = [shapiro_site(seed, per_m3=0.3) for seed in range(60)]
    found = [largest_event(site, -1, None, 7) for site in sites]
    bounded = [each for each in found if not each.tests.b_rejected]
    assert len(bounded) >= 55
    assert sum(each.so_far > each.statistical[0] for each in bounded) <= 7
    assert found[0].by_volume[1] == pytest.approx((math.log10(3e10 * 2592) - 9.1) / 1.5)
    cut = replace(sites[0], catalog=sites[0].catalog.select(sites[0].catalog.magnitudes < 2.3))
    flagged = largest_event(cut, -1, np.array([100.0]), 7)
    assert flagged.tests.misfit
    assert flagged.statistical == (None, None)
    assert flagged.to_come is None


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
    assert b.before.value == pytest.approx(1.58, abs=0.05)
    assert b.after.value == pytest.approx(1.15, abs=0.05)
    assert b.before.error == pytest.approx(0.05, abs=0.015)
    assert b.after.error == pytest.approx(0.07, abs=0.015)
    assert b.before.events == 693
    assert b.after.events == 320
    rings = [b.value for _, b in map_b_values(basel).rings]
    assert min(rings[:6]) > max(rings[6:])
    result = forecast_injection(basel)
    models = result.models
    assert max(MODELS, key=lambda name: models[name].log_likelihood) == "shapiro"
    assert models["etas_flow"].log_likelihood > models["etas"].log_likelihood + 20
    assert models["ensemble"].n_test_rejection_ratio <= 0.12
    assert models["ensemble"].log_likelihood > models["shapiro"].log_likelihood
    whole_plan = result.replays["whole_plan"]
    assert whole_plan.held.mean() >= 0.8
    assert whole_plan.within_factor_two.mean() >= 0.8
    assert describe_failures(basel, result) == []
    largest = basel.event_days[basel.excess.argmax()]
    after = (basel.issue_days > largest) & (basel.issue_days < largest + 3)
    assert set(np.array(injection_hazard(basel, result).lights)[after]) == {"red"}
